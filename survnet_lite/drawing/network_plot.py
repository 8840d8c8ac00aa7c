"""``draw``: a grey network, with whatever matters on top."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from ..errors import NetworkError
from ..network import Mask, Network, Vector, check_network, in_service
from ..results import Design, Flow, Result
from . import layout
from .style import BLUE, GREEN, GREY, INK, ORANGE, RED, SHORT_FILL, SUPPLY_FILL, new_axes

BOXED_NODES, NAMED_NODES, LABELLED_EDGES = 14, 40, 26  # beyond these counts, text would collide
TEXT: dict[str, Any] = {"ha": "center", "va": "center", "color": INK, "parse_math": False}

# name in the legend: colour, dashes, width. A later role is drawn on top, and wins.
EDGE_ROLES = {
    "existing": (GREY, "-", 1.2),
    "candidate": (GREEN, ":", 1.3),
    "flow": (BLUE, "-", 2.0),
    "built": (GREEN, "-", 3.2),
    "bottleneck": (ORANGE, "-.", 3.0),
    "attacked": (RED, "--", 2.0),
}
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
    ax: Axes | None = None,
    title: str | None = None,
    edge_labels: bool = True,
    legend: bool = True,
) -> Axes:
    """Draw a network, or a flow, attack or design on it, and return the axes.

    Labels give capacities, or flow/capacity for a flow. They are left out where they would not
    fit. Nodes without coordinates are placed automatically.

    Args:
        net: The network. A result alone will do too.
        result: What ``operate``, ``worst_attack`` or ``design`` returned.
        built: More candidate edges to show as built.
        attacked: More edges to show as destroyed.
        ax: The Matplotlib axes to draw on; by default a new figure's.
        title: A title, as plain text.
        edge_labels: Whether to label the edges of a small network.
        legend: Whether to add a legend.
    """
    if isinstance(net, Result):
        net, result = net.network, net
    check_network(net)
    if result is not None and not isinstance(result, Result):
        raise NetworkError(
            f"A {type(result).__name__} is no result. Pass built=, attacked= or ax= by name."
        )
    edges = _edge_roles(net, result, built, attacked)
    points = layout.positions(net)
    lines = layout.curves(net, points, edges != "")
    scale = float(np.clip((30 / len(net.nodes)) ** 0.3, 0.25, 1))
    if ax is None:
        ax = new_axes(_figure_size(points))
    handles = _draw_edges(ax, lines, edges, scale) + _draw_nodes(ax, net, result, points, scale)
    if isinstance(result, Flow) and len(net.nodes) <= NAMED_NODES:
        _draw_arrows(ax, lines, np.array([result.flows.get(id, 0) for id in net.edge_ids]), edges)
    if edge_labels and len(net.nodes) <= BOXED_NODES and (edges != "").sum() <= LABELLED_EDGES:
        shown = np.flatnonzero((edges != "") & (edges != "attacked"))
        for edge, spot in zip(shown, layout.label_spots(lines[shown], points), strict=True):
            box = {"boxstyle": "round,pad=0.12", "fc": "white", "ec": "none"}
            text = _edge_label(net, result, edge, edges[edge])
            ax.text(spot[0], spot[1], text, fontsize=8.5, bbox=box, zorder=4, **TEXT)

    margin = (0.07 if len(net.nodes) <= BOXED_NODES else 0.03) * (np.ptp(points, axis=0).max() or 1)
    everything = np.vstack([points, *lines[edges != ""]])
    low, high = everything.min(axis=0) - margin, everything.max(axis=0) + margin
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
    width = 7.0 if len(points) <= NAMED_NODES else 9.0 if len(points) <= 500 else 11.0
    across, up = np.ptp(points, axis=0)
    return width, float(np.clip(0.85 * width * up / (across or 1) + 1.3, 2.2, 0.85 * width))


def _short_side(net: Network, result: Result | None) -> Mask:
    cut = set(result.cut if result else ())
    return np.array([id in cut for id in net.node_ids])


def _edge_roles(
    net: Network, result: Result | None, built: Iterable[Hashable], attacked: Iterable[Hashable]
) -> np.ndarray:
    """Each edge's key in EDGE_ROLES, or "" to hide it."""
    standing, destroyed = in_service(net, built), net.indicator(attacked) > 0
    roles = np.where(net.existing, "existing", "" if result else "candidate").astype(object)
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


def _draw_nodes(
    ax: Axes, net: Network, result: Result | None, points: Vector, scale: float
) -> list[Line2D]:
    roles = np.select([net.supply > 0, net.supply < 0], ["supply", "demand"], "junction")
    roles = np.where(_short_side(net, result), "short side", roles)
    boxed, handles = len(net.nodes) <= BOXED_NODES, []
    for role, (marker, box_fill, dot_fill) in NODE_ROLES.items():
        members = np.flatnonzero(roles == role)
        if not len(members):
            continue
        rare = role == "short side" and len(members) <= NAMED_NODES
        style: dict[str, Any] = {"linestyle": "none", "mec": INK, "marker": marker, "mfc": dot_fill}
        if boxed:
            style |= {"marker": "s" if role == "supply" else "o", "mfc": box_fill}
            for index in members:
                node, shape = net.nodes[index], "square" if net.supply[index] > 0 else "round"
                rim = 1.8 if role == "short side" else 0.8
                box = {"boxstyle": f"{shape},pad=0.3", "fc": box_fill, "ec": INK, "lw": rim}
                text = f"{node.id}\n{node.supply:+g}" if node.supply else str(node.id)
                x, y = points[index]
                ax.text(x, y, text.replace("\n-", "\n−"), fontsize=9, bbox=box, zorder=5, **TEXT)
        else:
            size = 7 if rare else 7 * scale
            ax.plot(*points[members].T, ms=size, mew=0.7 * scale, zorder=5 if rare else 2, **style)
            if len(net.nodes) <= NAMED_NODES or (rare and len(members) <= 3):
                for index in members:
                    away = tuple(11 * layout.clear_direction(net, points, index))
                    shift: dict[str, Any] = {"xytext": away, "textcoords": "offset points"}
                    name = str(net.node_ids[index])
                    ax.annotate(name, tuple(points[index]), fontsize=8, zorder=7, **shift, **TEXT)
        if role != "junction" or not boxed:
            handles.append(Line2D([], [], label=role, **style))
    return handles


def _draw_arrows(ax: Axes, lines: Vector, flows: Vector, roles: np.ndarray) -> None:
    for edge in np.flatnonzero(flows):
        line = lines[edge] if flows[edge] > 0 else lines[edge][::-1]
        head = {"arrowstyle": "-|>", "color": EDGE_ROLES[roles[edge]][0], "mutation_scale": 17}
        head |= {"shrinkA": 0, "shrinkB": 0}
        ax.annotate("", tuple(line[15]), tuple(line[14]), arrowprops=head, zorder=3.5)


def _edge_label(net: Network, result: Result | None, index: int, role: str) -> str:
    edge = net.edges[index]
    capacity = f"{edge.capacity:g}".replace("inf", "∞")
    if isinstance(result, Flow):
        return f"{abs(result.flows.get(edge.id, 0)):.4g}/{capacity}"
    return f"{capacity}, cost {edge.cost:g}" if role in ("candidate", "built") else capacity
