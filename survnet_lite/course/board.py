"""What the games and the replay share: controls above a picture, and a still for static pages."""

import base64
import html
import io
from collections.abc import Iterable
from typing import Any

import ipywidgets as widgets
from matplotlib.figure import Figure

DPI = 100


class Board(widgets.VBox):
    """A column of widgets that shows as the picture ``still`` wherever there is no kernel."""

    def __init__(self, children: Iterable[widgets.Widget], *, still: bytes, caption: str) -> None:
        super().__init__(tuple(children))
        self._still, self._caption = bytes(still), caption

    def _repr_mimebundle_(self, **kwargs: Any) -> dict[str, Any]:
        return {
            **super()._repr_mimebundle_(**kwargs),
            "image/png": base64.b64encode(self._still).decode(),
            "text/plain": f"{self._caption} Run this cell in Jupyter to use the controls.",
        }


def picture() -> widgets.Image:
    layout = widgets.Layout(max_width="100%", align_self="flex-start", object_fit="contain")
    return widgets.Image(format="png", layout=layout)


def png(figure: Figure) -> bytes:
    """The figure at its full size, so that the page does not jump from one move to the next."""
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=DPI, facecolor="white")
    return buffer.getvalue()


def lines(first: str, *rest: str) -> str:
    """Plain sentences as HTML, the first in bold. Names in them stay text."""
    body = "<br>".join([f"<b>{html.escape(first)}</b>", *map(html.escape, rest)])
    return f'<div role="status" style="line-height:1.5; min-height:4.5em">{body}</div>'


def percent(fraction: float) -> str:
    """A percentage that is never rounded to all or nothing."""
    shown = f"{100 * fraction:.1f}".removesuffix(".0")
    if 0 < fraction < 1:
        shown = {"0": "under 0.1", "100": "over 99.9"}.get(shown, shown)
    return f"{shown}%"
