"""The lessons' pictures of networks, beyond what ``draw`` shows by itself."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from .. import draw, operate
from ..drawing import layout
from ..drawing.style import (
    BLUE,
    DASH_DOT,
    GREEN,
    GREY,
    INK,
    ORANGE,
    SHORT_FILL,
    SUPPLY_FILL,
    new_axes,
    new_panels,
)
from ..network import Mask, Network, Vector
from ..results import Result
from .models import Round

Ids = Iterable[Hashable]
CENTRED: dict[str, Any] = {"ha": "center", "va": "center", "color": INK}


def three_levels(net: Network, built: Ids, attacked: Ids) -> None:
    """One play of the game: build, attack, reroute."""
    flow = operate(net, built, attacked)
    panels = new_panels(1, 3, (11.5, 3.1))
    bare: dict[str, Any] = {"edge_labels": False}
    draw(net, built=flow.built, ax=panels[0], **bare)
    draw(net, _marked(net, flow.built, flow.attacked), ax=panels[1], **bare)
    draw(net, flow, ax=panels[2], **bare)
    titles = ["1. The designer builds", "2. The attacker destroys", "3. The operator reroutes"]
    for ax, title in zip(panels, titles, strict=True):
        ax.set_title(title, fontsize=13)
    _one_legend(panels)


def side_by_side(results: Mapping[str, Result], edge_labels: bool = False) -> None:
    """Results in two columns, each under its title."""
    rows = (len(results) + 1) // 2
    panels = new_panels(rows, 2, (9.5, 3.1 * rows + 0.3))
    for ax in panels:
        ax.set_axis_off()
    for ax, (title, result) in zip(panels, results.items(), strict=False):
        draw(result, ax=ax, title=title, edge_labels=edge_labels)
    _one_legend(panels[: len(results)])


def designs(net: Network, built: Mapping[str, Ids]) -> None:
    """One or more designs, each under its name and its cost."""
    results = {
        f"{name}: cost {net.build_cost @ net.indicator(ids):g}": _marked(net, ids, ())
        for name, ids in built.items()
    }
    if len(results) > 1:
        return side_by_side(results)
    for title, result in results.items():
        draw(result, title=title)


def round_by_round(net: Network, rounds: Sequence[Round]) -> None:
    """Each round's design, under the attack that the oracle found for it."""
    results = {}
    for number, r in enumerate(rounds, 1):
        attacked = net.chosen(r["d"]) if r["gamma"] > 1e-6 else ()
        flow = operate(net, net.chosen(r["x"] - net.existing), attacked)
        title = f"Round {number}: cost {net.build_cost @ r['x']:g}, worst shortage {r['gamma']:.1%}"
        results[title] = _marked(net, flow.built, attacked, flow.cut)
    side_by_side(results)


def prices(net: Network, alpha: Vector, attacked: Ids) -> None:
    """Each node's dual price. Those below the highest are shaded."""
    low = alpha < alpha.max() - 1e-9
    ax = draw(net, _marked(net, (), attacked, _names(net, low)))
    points = layout.positions(net)
    for node, price in enumerate(alpha):
        above = points[node, 1] > points[:, 1].min()
        place: dict[str, Any] = {"xytext": (0, 25 if above else -25), "textcoords": "offset points"}
        box = {"boxstyle": "round,pad=0.15", "fc": "white", "ec": "none", "alpha": 0.9}
        text = f"α = {round(price, 9) + 0:g}".replace("-", "−")
        ax.annotate(text, points[node], bbox=box, weight="bold", zorder=8, **place, **CENTRED)
    bottom, top = ax.get_ylim()
    ax.set_ylim(bottom - 0.06 * (top - bottom), top + 0.06 * (top - bottom))


def fractional(net: Network, x: Vector) -> None:
    """A relaxed design: each candidate is as thick as the fraction of it that is built."""
    used = ~net.existing & (x > 1e-6)
    ax = draw(net, _marked(net, (), ()), edge_labels=False)
    lines = layout.curves(net, layout.positions(net), net.existing | used)[used]
    spots = layout.label_spots(lines, layout.positions(net))
    for line, spot, share in zip(lines, spots, x[used], strict=True):
        ax.plot(*line.T, color=GREEN, linewidth=1 + 6 * share, zorder=3)
        box = {"boxstyle": "round,pad=0.15", "fc": "white", "ec": GREEN}
        ax.text(spot[0], spot[1], f"x = {share:.2f}", bbox=box, fontsize=9, zorder=6, **CENTRED)
    _one_legend([ax], Line2D([], [], color=GREEN, linewidth=3, label="partly built"))


def source_and_sink(net: Network, rho: Vector, d: Vector) -> None:
    """The network between a source and a sink, with the cut ``rho`` and the attack ``d``."""
    side, points = rho > 0.5, layout.positions(net)
    ax = new_axes((8.5, 5.6))
    draw(net, _marked(net, (), net.chosen(d), _names(net, side)), ax=ax)
    low, high = points.min(axis=0), points.max(axis=0)
    middle, reach = 0.45 * low[0] + 0.55 * high[0], 0.42 * (high[1] - low[1])
    ends = {1: np.array([middle, high[1] + reach]), -1: np.array([middle, low[1] - reach])}
    for point, supply, short in zip(points, net.supply, side, strict=True):
        if not supply:
            continue
        end, crosses = ends[int(np.sign(supply))], short == (supply > 0)
        # Source arcs swing round the outside, and sink arcs gather in the middle.
        corner = np.array([point[0], end[1]]) if supply > 0 else point + (end - point) * (0.85, 0.3)
        t = np.linspace(0, 1, 30)[:, None]
        arc = (1 - t) ** 2 * point + 2 * t * (1 - t) * corner + t**2 * end
        look = {"color": ORANGE, "ls": DASH_DOT, "lw": 3} if crosses else {"color": BLUE, "ls": ":"}
        ax.plot(*arc.T, zorder=0.5, **look)
        head, tail = (arc[12], arc[13]) if supply > 0 else (arc[20], arc[19])
        tip = {"arrowstyle": "-|>", "color": look["color"], "mutation_scale": 16, "shrinkA": 0}
        ax.annotate("", head, tail, arrowprops=tip | {"shrinkB": 0})
        box = {"boxstyle": "round,pad=0.12", "fc": "white", "ec": "none"}
        spot = arc[20 if supply > 0 else 7]
        ax.text(spot[0], spot[1], f"{abs(supply):g}", bbox=box, fontsize=8.5, **CENTRED)
    for sign, name, fill in [(1, "source", "white"), (-1, "sink", SHORT_FILL)]:
        rim = {"boxstyle": "round,pad=0.5", "fc": fill, "ec": INK, "lw": 1.5}
        ax.text(ends[sign][0], ends[sign][1], name, bbox=rim, weight="bold", zorder=5, **CENTRED)
    ax.set_ylim(low[1] - 1.25 * reach, high[1] + 1.25 * reach)
    _one_legend([ax], Line2D([], [], color=BLUE, ls=":", label="source or sink arc"))


def flowchart() -> None:
    """The loop of delayed scenario generation."""
    ax = new_axes((8.5, 3.3))
    steps = {
        "master": (0, 2, "Master (RMP)\nthe best design x\nunder the cuts so far", SUPPLY_FILL),
        "oracle": (3.3, 2, "Oracle (NDP)\nthe worst attack d\non that design", SHORT_FILL),
        "test": (6.6, 2, "Is its shortage\nmore than θ?", "white"),
        "stop": (9.4, 2, "x is\noptimal", "white"),
        "list": (6.6, 0, "Add d to the\nlist of scenarios", "white"),
        "cuts": (2.4, 0, "Subproblems (DSP)\none LP for each\nlisted scenario", SUPPLY_FILL),
    }
    boxes = {
        name: ax.text(x, y, text, bbox={"boxstyle": "round,pad=0.6", "fc": fill}, **CENTRED)
        for name, (x, y, text, fill) in steps.items()
    }
    for start, end, label, spot in [
        ("master", "oracle", "x, θ", (1.68, 2.2)),
        ("oracle", "test", "d", (5.05, 2.2)),
        ("test", "stop", "no", (8.2, 2.2)),
        ("test", "list", "yes", (6.95, 1)),
        ("list", "cuts", "", (0, 0)),
        ("cuts", "master", "violated cuts", (0.35, 0.8)),
    ]:
        link = {"patchA": boxes[start].get_bbox_patch(), "patchB": boxes[end].get_bbox_patch()}
        arrow = {"arrowstyle": "-|>", "color": GREY, "lw": 1.6, "mutation_scale": 16, **link}
        ax.annotate("", steps[end][:2], steps[start][:2], arrowprops=arrow, zorder=9)
        ax.text(*spot, label, style="italic", **CENTRED)
    ax.set(xlim=(-1.4, 10.2), ylim=(-0.7, 2.7))
    ax.set_axis_off()


def _names(net: Network, side: Mask) -> list[Hashable]:
    return [id for id, inside in zip(net.node_ids, side, strict=True) if inside]


def _marked(net: Network, built: Ids, attacked: Ids, cut: Ids = ()) -> Result:
    """Something for ``draw`` to show, without any flow."""
    marks: dict[str, Any] = {"built": tuple(built), "attacked": tuple(attacked), "cut": tuple(cut)}
    return Result(network=net, measure="proportional", shortage=0.0, **marks)


def _one_legend(panels: Sequence[Axes], *more: Line2D) -> None:
    """Replace the panels' legends by one beneath them all."""
    handles: dict[str, Any] = {}
    for ax in panels:
        if legend := ax.get_legend():
            labels = (text.get_text() for text in legend.get_texts())
            handles |= dict(zip(labels, legend.legend_handles, strict=True))
            legend.remove()
    handles |= {str(handle.get_label()): handle for handle in more}
    place: dict[str, Any] = {"loc": "outside lower center", "ncols": min(len(handles), 8)}
    panels[0].figure.legend(
        list(handles.values()), list(handles), frameon=False, fontsize=9, **place
    )
