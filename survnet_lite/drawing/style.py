"""One look for every figure. The colours are Okabe and Ito's, safe for colour-blind readers."""

from typing import Any

from matplotlib.axes import Axes

BLUE, GREEN = "#0072B2", "#009E73"
ORANGE, RED, PURPLE = "#E69F00", "#D55E00", "#CC79A7"
INK, GREY, PALE = "#222222", "#8C8C8C", "#C8C8C8"
SUPPLY_FILL, SHORT_FILL = "#D6ECF8", "#FBDC96"
DASH_DOT = (0, (3, 1, 1, 1))  # short enough to show in a legend, even when the line is thick

# For the curves of a chart, in order. Each differs in line and marker as well as colour.
SERIES: list[dict[str, Any]] = [
    {"color": BLUE, "linestyle": "-", "marker": "o"},
    {"color": RED, "linestyle": "--", "marker": "s"},
    {"color": GREEN, "linestyle": "-.", "marker": "^"},
    {"color": PURPLE, "linestyle": ":", "marker": "D"},
]


def new_panels(
    rows: int = 1, columns: int = 1, size: tuple[float, float] = (7.5, 4.0)
) -> list[Axes]:
    """The axes of a new figure, row by row."""
    import matplotlib.pyplot as plt  # chooses a backend, so only when a figure is wanted

    _, grid = plt.subplots(rows, columns, figsize=size, layout="constrained", squeeze=False)
    for ax in grid.flat:
        ax.spines[["top", "right"]].set_visible(False)
    return list(grid.flat)


def new_axes(size: tuple[float, float] = (7.5, 4.0)) -> Axes:
    """The only axes of a new figure."""
    return new_panels(size=size)[0]
