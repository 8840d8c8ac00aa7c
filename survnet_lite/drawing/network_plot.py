"""``draw``: a grey network, with whatever matters on top."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patches import BoxStyle
from matplotlib.patheffects import withStroke

from ..errors import NetworkError
from ..network import Mask, Network, Vector, check_network, in_service
from ..results import Design, Flow, Result
from . import labels, layout
from .style import BLUE, DASH_DOT, GREEN, GREY, INK, ORANGE, RED, SHORT_FILL, SUPPLY_FILL, new_axes

# Beyond these counts, text and arrows would collide.
BOXED_NODES, ARROW_NODES, NAMED_NODES, LABELLED_EDGES = 14, 40, 60, 26
TEXT: dict[str, Any] = {"ha": "center", "va": "center", "color": INK, "parse_math": False}

# name in the legend: colour, dashes, width. A later role is drawn on top, and wins.
EDGE_ROLES = {
    "existing": (GREY, "-", 1.2),
    "candidate": (GREEN, ":", 1.3),
    "flow": (BLUE, "-", 2.0),
    "built": (GREEN, "-", 3.2),
    "bottleneck": (ORANGE, DASH_DOT, 3.0),
    "attacked": (RED, "--", 2.0),
}
ROUNDED = BoxStyle.Round(pad=0.5)(-0.5, -0.5, 1, 1, 1)  # a marker in the shape of a node's box
# name in the legend: marker, fill of a box, fill of a dot
NODE_ROLES = {
    "junction": ("o", "#EEEEEE", "#BBBBBB"),
    "demand": ("o", "white", "white"),
    "supply": ("s", SUPPLY_FILL, BLUE),
    "short side": ("D", SHORT_FILL, ORANGE),
}


def draw(
    net: Network | Result,
    result: Result | None = None,
    *,
    built: Iterable[Hashable] = (),
    attacked: Iterable[Hashable] = (),
    candidates: bool = False,
    ax: Axes | None = None,
    title: str | None = None,
    edge_labels: bool = True,
    legend: bool = True,
) -> Axes:
    """Draw a network, or a flow, attack or design on it, and return the axes.

    Labels give capacities, or flow/capacity for a flow. They are left out where they would not
    fit. Nodes without coordinates are placed automatically, and long names are shortened.

    Args:
        net: The network. A result alone will do too.
        result: What ``operate``, ``worst_attack`` or ``design`` returned.
        built: More candidate edges to show as built.
        attacked: More edges to show as destroyed.
        candidates: Whether to show unbuilt candidates beside a result too.
        ax: The Matplotlib axes to draw on; by default a new figure's.
        title: A title, as plain text.
        edge_labels: Whether to label the edges of a small network.
        legend: Whether to add a legend.
    """
    if isinstance(net, Result):
        result = net
        net = result.network
    check_network(net)
    if result is not None and not isinstance(result, Result):
        raise NetworkError(
            f"A {type(result).__name__} is no result. Pass built=, attacked= or ax= by name."
        )
    edges = _edge_roles(net, result, built, attacked)
    if candidates or not result:
        edges[edges == ""] = "candidate"
    points = layout.positions(net)
    lines = layout.curves(net, points, edges != "")
    scale = float(np.clip((30 / len(net.nodes)) ** 0.3, 0.25, 1))
    margin = (0.07 if len(net.nodes) <= BOXED_NODES else 0.03) * (np.ptp(points, axis=0).max() or 1)
    everything = np.vstack([points, *lines[edges != ""]])
    low, high = everything.min(axis=0) - margin, everything.max(axis=0) + margin
    size = _figure_size(points)
    zoom = 72 * float(min((np.array(size) - (0.2, 0.5)) / (high - low)))  # points per unit
    boxed, short = _boxes_fit(net, zoom * points), _short_side(net, result)

    if ax is None:
        ax = new_axes(size)
    handles = _draw_edges(ax, lines, edges, scale)
    handles += _draw_nodes(ax, net, short, points, scale, boxed)
    if not boxed:
        _draw_names(ax, net, short, points, lines[edges != ""], zoom)
    if isinstance(result, Flow) and len(net.nodes) <= ARROW_NODES:
        _draw_arrows(ax, lines, np.array([result.flows.get(id, 0) for id in net.edge_ids]), edges)
    if edge_labels and boxed and (edges != "").sum() <= LABELLED_EDGES:
        shown = np.flatnonzero((edges != "") & (edges != "attacked")).tolist()
        texts = [_edge_label(net, result, edge, edges[edge]) for edge in shown]
        _draw_edge_labels(ax, net, texts, lines[shown], points, zoom)
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
    ax.set_axis_off()
    if title:
        ax.set_title(title, fontsize=11, parse_math=False)
    if legend:
        place: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, 0.01)}
        columns = len(handles) if len(handles) <= 5 else 4
        ax.legend(handles=handles, ncols=columns, frameon=False, fontsize=8.5, **place)
    return ax


def _figure_size(points: Vector) -> tuple[float, float]:
    width = 7.0 if len(points) <= ARROW_NODES else 9.0 if len(points) <= 500 else 11.0
    across, up = np.ptp(points, axis=0)
    return width, float(np.clip(0.85 * width * up / (across or 1) + 1.3, 2.2, 0.85 * width))


def _short_side(net: Network, result: Result | None) -> Mask:
    cut = set(result.cut if result else ())
    return np.array([id in cut for id in net.node_ids])


def _edge_roles(
    net: Network, result: Result | None, built: Iterable[Hashable], attacked: Iterable[Hashable]
) -> np.ndarray:
    """Each edge's key in EDGE_ROLES, or "" for a candidate that plays no part."""
    standing, destroyed = in_service(net, built), net.indicator(attacked) > 0
    roles = np.where(net.existing, "existing", "").astype(object)
    if result:
        standing |= in_service(net, result.built)
        destroyed |= net.indicator(result.attacked) > 0
    if isinstance(result, Flow):
        roles[[bool(result.flows.get(id)) for id in net.edge_ids]] = "flow"
    beaten = isinstance(result, Design) and result.status == "infeasible"
    roles[standing & ~net.existing] = "candidate" if beaten else "built"
    sides = _short_side(net, result)[net.ends]
    roles[standing & (sides[0] != sides[1]) & (roles != "built")] = "bottleneck"
    roles[destroyed] = "attacked"
    return roles


def _draw_edges(ax: Axes, lines: Vector, roles: np.ndarray, scale: float) -> list[Line2D]:
    handles = []
    for role, (colour, dashes, width) in EDGE_ROLES.items():
        if not len(chosen := lines[roles == role]):
            continue
        # The few edges that tell the story stay bold, however large the network.
        thin = scale if role in ("existing", "candidate", "flow") else max(scale, 0.7)
        style: dict[str, Any] = {"color": colour, "linestyle": dashes, "linewidth": width * thin}
        ax.add_collection(LineCollection(list(chosen), zorder=1 if thin == scale else 3, **style))
        if role == "attacked":
            cross: dict[str, Any] = {"marker": "X", "markersize": 11, "markeredgecolor": "white"}
            middles = chosen[:, layout.CURVE_POINTS // 2]
            ax.plot(*middles.T, color=colour, linestyle="none", zorder=6, **cross)
            style |= cross
        handles.append(Line2D([], [], label=role, **style))
    return handles


def _box_texts(net: Network) -> list[str]:
    amounts = [f"\n{'+' if b > 0 else '−'}{labels.amount(abs(b))}" if b else "" for b in net.supply]
    return [labels.short_name(id) + text for id, text in zip(net.node_ids, amounts, strict=True)]


def _boxes_fit(net: Network, page: Vector) -> bool:
    if len(net.nodes) > BOXED_NODES:
        return False
    halves = labels.half_sizes(_box_texts(net), 9) + 5
    return bool(labels.overlaps(page, halves, page, halves).max() == 1)  # each meets only itself


def _draw_nodes(
    ax: Axes, net: Network, short: Mask, points: Vector, scale: float, boxed: bool
) -> list[Line2D]:
    roles = np.select([net.supply > 0, net.supply < 0], ["supply", "demand"], "junction")
    roles = np.where(short, "short side", roles)
    handles = []
    for role, (marker, box_fill, dot_fill) in NODE_ROLES.items():
        members = np.flatnonzero(roles == role)
        if not len(members):
            continue
        style: dict[str, Any] = {"linestyle": "none", "mec": INK, "marker": marker, "mfc": dot_fill}
        if boxed:
            style |= {"marker": "s" if role == "supply" else ROUNDED, "mfc": box_fill, "ms": 9}
            texts, rim = _box_texts(net), 1.8 if role == "short side" else 0.8
            for index in members:
                shape = "square" if net.supply[index] > 0 else "round"
                box = {"boxstyle": f"{shape},pad=0.3", "fc": box_fill, "ec": INK, "lw": rim}
                x, y = points[index]
                ax.text(x, y, texts[index], fontsize=9, bbox=box, zorder=5, **TEXT)
        else:
            rare = role == "short side" and len(members) <= NAMED_NODES
            size = 7 if rare else 7 * scale
            ax.plot(*points[members].T, ms=size, mew=0.7 * scale, zorder=5 if rare else 2, **style)
        if role != "junction" or not boxed:
            handles.append(Line2D([], [], label=role, **style))
    return handles


def _draw_names(
    ax: Axes, net: Network, short: Mask, points: Vector, lines: Vector, zoom: float
) -> None:
    """Names beside the dots, the short side first. On a large network, only a small short side."""
    order = np.lexsort((-np.abs(net.supply), ~short)).tolist()
    if len(order) > NAMED_NODES:
        order = order[: short.sum()] if short.sum() <= 5 else []
    names = {node: labels.short_name(net.node_ids[node]) for node in order}
    zoom *= 0.85  # names that stick out make Matplotlib shrink the axes
    halo = [withStroke(linewidth=2.5, foreground="white")]
    for node, offset in labels.name_offsets(names, zoom * points, zoom * lines, 8).items():
        shift: dict[str, Any] = {"xytext": tuple(offset), "textcoords": "offset points"}
        spot = tuple(points[node])
        ax.annotate(names[node], spot, fontsize=8, zorder=7, path_effects=halo, **shift, **TEXT)


def _draw_edge_labels(
    ax: Axes, net: Network, texts: list[str], lines: Vector, points: Vector, zoom: float
) -> None:
    """Label the edges, but for those so short that a node would hide part of the number."""
    boxes = labels.half_sizes(_box_texts(net), 9)
    for text, spot in zip(texts, layout.label_spots(lines, points), strict=True):
        half = labels.half_sizes([text], 8.5)
        if not labels.overlaps(zoom * spot[None], half, zoom * points, boxes).any():
            box = {"boxstyle": "round,pad=0.12", "fc": "white", "ec": "none"}
            ax.text(spot[0], spot[1], text, fontsize=8.5, bbox=box, zorder=4, **TEXT)


def _draw_arrows(ax: Axes, lines: Vector, flows: Vector, roles: np.ndarray) -> None:
    for edge in np.flatnonzero(flows):
        line = lines[edge] if flows[edge] > 0 else lines[edge][::-1]
        head = {"arrowstyle": "-|>", "color": EDGE_ROLES[roles[edge]][0], "mutation_scale": 17}
        head |= {"shrinkA": 0, "shrinkB": 0}
        ax.annotate("", tuple(line[15]), tuple(line[14]), arrowprops=head, zorder=3.5)


def _edge_label(net: Network, result: Result | None, index: int, role: str) -> str:
    edge = net.edges[index]
    capacity = labels.amount(edge.capacity)
    if isinstance(result, Flow):
        return f"{labels.amount(abs(result.flows.get(edge.id, 0)), 4)}/{capacity}"
    priced = role in ("candidate", "built")
    return f"{capacity}, cost {labels.amount(edge.cost)}" if priced else capacity
