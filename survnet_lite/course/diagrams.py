"""The lessons' pictures of networks, beyond what ``draw`` shows by itself."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import compress, cycle, pairwise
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
from .charts import Round

Ids = Iterable[Hashable]
Point = tuple[float, float]
CENTRED: dict[str, Any] = {"ha": "center", "va": "center", "color": INK}
BELOW: dict[str, Any] = {"loc": "outside lower center", "ncols": 8, "frameon": False}  # a legend


def three_levels(net: Network, built: Ids, attacked: Ids) -> None:
    """One play of the game: build, attack, reroute."""
    flow = operate(net, built, attacked)
    panels = new_panels(1, 3, (11.5, 3.1))
    moves = {
        "1. The designer builds": _marked(net, flow.built, ()),
        "2. The attacker destroys": _marked(net, flow.built, flow.attacked),
        "3. The operator reroutes": flow,
    }
    for ax, (title, move) in zip(panels, moves.items(), strict=True):
        draw(move, ax=ax, candidates=ax is panels[0], edge_labels=False)
        ax.set_title(title, fontsize=13)
    _one_legend(panels)


def side_by_side(
    results: Mapping[str, Result], edge_labels: bool = False, candidates: bool = False
) -> None:
    """Results in two columns, each under its title."""
    rows = (len(results) + 1) // 2
    panels = new_panels(rows, 2, (9.5, 3.1 * rows + 0.3))
    for ax in panels:
        ax.set_axis_off()
    for ax, (title, result) in zip(panels, results.items(), strict=False):
        draw(result, ax=ax, title=title, edge_labels=edge_labels, candidates=candidates)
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
    """Each node's dual variable. The nodes below the highest value are shaded."""
    low = alpha < alpha.max() - 1e-9
    ax = draw(net, _marked(net, (), attacked, compress(net.node_ids, low)), ax=new_axes((8.5, 4.8)))
    points = layout.positions(net)
    for node, value in enumerate(alpha):
        across, up = np.sign(_free_direction(net, points, node).round(0)).astype(int)
        ax.annotate(
            f"α = {round(value, 9) + 0:g}".replace("-", "−"),
            points[node],
            xytext=(across * (8 if up else 23), up * 19),
            textcoords="offset points",
            ha=["right", "center", "left"][across + 1],
            va=["top", "center", "bottom"][up + 1],
            weight="bold",
            color=INK,
        )
    (left, right), (bottom, top) = ax.get_xlim(), ax.get_ylim()
    width, height = right - left, top - bottom
    ax.set_xlim(left - 0.06 * width, right + 0.1 * width)
    ax.set_ylim(bottom - 0.04 * height, top + 0.04 * height)


def layers(net: Network, alpha: Vector) -> None:
    """The nodes' dual variables as bars that hang from zero, sliced into layers."""
    ax, places = new_axes((8, 3)), np.arange(len(alpha))
    levels = np.unique([0, *alpha])[::-1]
    for (top, bottom), hatch in zip(pairwise(levels), cycle(["", "//", ".."])):
        side = alpha <= bottom
        cap = (net.capacity * net.existing) @ abs(net.incidence.T @ side)
        members = ", ".join(map(str, compress(net.node_ids, side)))
        label = (
            f"layer T = {{{members}}}, thickness {top - bottom:g}\n"
            f"need(T) = {-net.supply @ side:g}, cap(T) = {cap:g}"
        )
        look: dict[str, Any] = {"color": SHORT_FILL, "edgecolor": INK, "hatch": hatch}
        ax.bar(places[side], bottom - top, 0.8, top, label=label, **look)
        ax.axhline(bottom, color=GREY, linestyle=":", zorder=0)
    ax.axhline(0, color=INK)
    ax.set(xlim=(-0.5, len(alpha) - 0.5), ylim=(1.1 * levels[-1], 0), ylabel="dual variable α")
    ax.set_yticks(levels)
    ax.set_xticks(places, [str(id) for id in net.node_ids])
    ax.tick_params(bottom=False, labelbottom=False, labeltop=True)
    ax.spines["bottom"].set_visible(False)
    key: dict[str, Any] = {"frameon": False, "labelspacing": 2, "handleheight": 2}
    ax.legend(loc="center left", bbox_to_anchor=(1, 0.5), **key)


def named_edges(net: Network) -> Axes:
    """The network with each edge's name, beside its capacity and any cost of building it."""
    ax = draw(net, ax=new_axes((7.5, 2.2 if net.existing.all() else 2.8)), edge_labels=False)
    texts = [f"{e.id}: {e.capacity:g}" + f", cost {e.cost:g}" * (not e.existing) for e in net.edges]
    _label_edges(ax, net, np.ones(len(texts), bool), texts)
    return ax


def attack_costs(flow: Result) -> None:
    """An attack and the short side that it leaves, with the cost of attacking each edge."""
    net = flow.network
    ax = draw(_marked(net, (), flow.attacked, flow.cut), edge_labels=False)
    texts = [f"r = {cost:g}" for cost in net.attack_cost[net.existing]]
    _label_edges(ax, net, net.existing, texts, lifted=net.indicator(flow.attacked) > 0)


def fractional(net: Network, x: Vector) -> None:
    """A relaxed design: each candidate is as thick as the fraction of it that is built."""
    used = ~net.existing & (x > 1e-6)
    ax = draw(net, _marked(net, (), ()), edge_labels=False)
    lines = _label_edges(ax, net, used, [f"x = {share:.2f}" for share in x[used]], GREEN)
    for line, share in zip(lines, x[used], strict=True):
        ax.plot(*line.T, color=GREEN, linewidth=1 + 6 * share, zorder=3)
    _one_legend([ax], Line2D([], [], color=GREEN, linewidth=3, label="partly built"))


def source_and_sink(net: Network, rho: Vector, d: Vector) -> None:
    """The network between a source and a sink, with the cut ``rho`` and the attack ``d``."""
    side, points = rho > 0.5, layout.positions(net)
    ax = new_axes((9, 5.6))
    draw(net, _marked(net, (), net.chosen(d), compress(net.node_ids, side)), ax=ax)
    low, high = points.min(axis=0), points.max(axis=0)
    (width, height), middle = high - low, (low[0] + high[0]) / 2
    # Source and sink are wide bars, so that every arc has a lane and a landing of its own.
    levels = {True: high[1] + 0.3 * height, False: low[1] - 0.35 * height}
    for point, supply, short in zip(points, net.supply, side, strict=True):
        if not supply:
            continue
        level = levels[supply > 0]
        in_line = abs(points[:, 0] - point[0]) < 0.12 * width
        blocking = np.sum(in_line & ((points[:, 1] - point[1]) * supply > 0))
        lane = point[0] - 0.072 * width * blocking * np.sign(point[0] - middle)
        bend = point[1] + np.sign(supply) * 0.15 * height
        crosses = short == (supply > 0)
        look = {"color": ORANGE, "ls": DASH_DOT, "lw": 3} if crosses else {"color": BLUE, "ls": ":"}
        ax.plot([point[0], lane, lane], [point[1], bend, level], zorder=0.5, **look)
        spot = level - np.sign(supply) * 0.14 * height
        _arrow(ax, (lane, spot + 0.02 * height), (lane, spot - 0.03 * height), look["color"])
        _tag(ax, (lane + 0.028 * width, spot), f"{abs(supply):g}", fontsize=8.5)
    for name, level, fill in [
        ("source", levels[True], "white"),
        ("sink", levels[False], SHORT_FILL),
    ]:
        ends = low[0] - 0.04 * width, high[0] + 0.04 * width
        ax.fill_between(ends, level - 0.05 * height, level + 0.05 * height, fc=fill, ec=INK)
        ax.text(middle, level, name, weight="bold", **CENTRED)
    ax.set_ylim(levels[False] - 0.1 * height, levels[True] + 0.1 * height)
    _one_legend([ax], Line2D([], [], color=BLUE, ls=":", label="source or sink arc"))


def flowchart() -> None:
    """The loop of delayed scenario generation."""
    ax = new_axes((8.5, 3.3))
    steps = {
        "master": (0, 2, "Master (RMP)\nbest design x under the\nBenders cuts so far", SUPPLY_FILL),
        "oracle": (3.3, 2, "Oracle (NDP)\nthe worst attack d\non that design", SHORT_FILL),
        "test": (6.6, 2, "Is its shortage\nmore than θ?", "white"),
        "stop": (9.4, 2, "x is\noptimal", "white"),
        "list": (6.6, 0, "Add d to the\nlist of scenarios", "white"),
        "cuts": (2.4, 0, "Subproblems\none LP for each\nlisted scenario", SUPPLY_FILL),
    }
    boxes = {
        name: ax.text(x, y, text, bbox={"boxstyle": "round,pad=0.6", "fc": fill}, **CENTRED)
        for name, (x, y, text, fill) in steps.items()
    }
    for start, end, label, spot in [
        ("master", "oracle", "x", (1.68, 2.2)),
        ("oracle", "test", "d", (5.05, 2.2)),
        ("test", "stop", "no", (8.2, 2.2)),
        ("test", "list", "yes", (6.95, 1)),
        ("list", "cuts", "", (0, 0)),
        ("cuts", "master", "violated\nBenders cuts", (0.3, 0.75)),
    ]:
        link = {"patchA": boxes[start].get_bbox_patch(), "patchB": boxes[end].get_bbox_patch()}
        _arrow(ax, steps[start][:2], steps[end][:2], lw=1.6, shrinkA=2, shrinkB=2, **link)
        ax.text(*spot, label, style="italic", **CENTRED)
    ax.set(xlim=(-1.4, 10.2), ylim=(-0.7, 2.7))
    ax.set_axis_off()


def _free_direction(net: Network, points: Vector, node: int) -> Vector:
    """A unit vector from the node, halfway across the widest angle between its existing edges."""
    starts, ends = net.ends[:, net.existing]
    offsets = points[[*ends[starts == node], *starts[ends == node]]] - points[node]
    angles = np.sort(np.arctan2(offsets[:, 1], offsets[:, 0])) if len(offsets) else np.zeros(1)
    gaps = np.diff(angles, append=angles[0] + 2 * np.pi).round(6)
    middle = angles[gaps.argmax()] + gaps.max() / 2
    return np.array([np.cos(middle), np.sin(middle)])


def _arrow(ax: Axes, tail: Point, head: Point, colour: Any = GREY, **more: Any) -> None:
    look = {"arrowstyle": "-|>", "color": colour, "mutation_scale": 16, "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", head, tail, arrowprops=look | more, zorder=9)


def _tag(ax: Axes, spot: Point, text: str, rim: str = "none", **more: Any) -> None:
    """Text on a white ground, over whatever is there."""
    box = {"boxstyle": "round,pad=0.15", "fc": "white", "ec": rim}
    ax.annotate(text, spot, bbox=box, zorder=8, **CENTRED, **more)


def _label_edges(
    ax: Axes,
    net: Network,
    edges: Mask,
    texts: Sequence[str],
    rim: str = "none",
    lifted: Mask | None = None,
) -> Vector:
    """Write on ``edges``, or just above those that are ``lifted``, and return their lines."""
    points = layout.positions(net)
    lines = layout.curves(net, points, net.existing | edges)[edges]
    lifts = np.zeros(len(lines)) if lifted is None else 15 * lifted[edges]
    for line, text, lift in zip(lines, texts, lifts, strict=True):
        place: dict[str, Any] = {"xytext": (0, lift), "textcoords": "offset points"}
        _tag(ax, tuple(line[layout.CURVE_POINTS // 2]), text, rim, fontsize=9, **place)
    return lines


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
    panels[0].figure.legend(list(handles.values()), list(handles), fontsize=9, **BELOW)
