"""``draw``: a grey network, with whatever matters on top."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import BoxStyle
from matplotlib.patheffects import withStroke
from matplotlib.transforms import IdentityTransform

from ..errors import NetworkError
from ..network import Network, Vector, check_network
from ..results import Result
from . import labels, layout
from .scene import Scene, close_up, whole
from .style import (
    BLUE,
    DASH_DOT,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PALE,
    PURPLE,
    RED,
    SHORT_FILL,
    SUPPLY_FILL,
    new_axes,
)

# Beyond these counts, text and arrows would collide.
BOXED_NODES, ARROW_NODES, NAMED_NODES, LABELLED_EDGES = 14, 40, 60, 26
FEW = 30  # nodes: a group this small is named, however large the network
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
HEAD, HALF_HEAD = [0.6, -0.5 + 0.42j, -0.5 - 0.42j], [0.7, -0.6 + 0.65j, -0.6]  # corners, x + iy
ROUNDED = BoxStyle.Round(pad=0.5)(-0.5, -0.5, 1, 1, 1)  # a marker in the shape of a node's box
# name in the legend: marker, fill of a box, fill of a box on the short side, fill of a dot
NODE_ROLES = {
    "junction": ("o", "#EEEEEE", SHORT_FILL, "#BBBBBB"),
    "demand": ("o", "white", SHORT_FILL, "white"),
    "supply": ("s", SUPPLY_FILL, SUPPLY_FILL, BLUE),
}


def draw(
    net: Network | Result,
    result: Result | None = None,
    *,
    built: Iterable[Hashable] = (),
    attacked: Iterable[Hashable] = (),
    candidates: bool = False,
    around: Iterable[Hashable] | None = None,
    ax: Axes | None = None,
    title: str | None = None,
    edge_labels: bool = True,
    legend: bool = True,
) -> Axes:
    """Draw a network, or a flow, attack or design on it, and return the axes.

    Labels give capacities, or flow/capacity for a flow. They are left out where they would not
    fit. A large network names only the ends of its attacked and built edges and its short side,
    where those are few. A hollow arrowhead marks a one-way edge, and a half one the direction
    with more capacity. Nodes without coordinates are placed automatically.

    Args:
        net: The network. A result alone will do too.
        result: What ``operate``, ``worst_attack`` or ``design`` returned.
        built: More candidate edges to show as built.
        attacked: More edges to show as destroyed.
        candidates: Whether to show unbuilt candidates beside a result too.
        around: Node ids, for a close-up of these nodes and their neighbours.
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
    scene = whole(net, result, built, attacked, candidates or not result)
    if around is not None:
        scene = close_up(scene, around)
        tight = 0.6 * _frame(scene.points)[-1]  # the edges' labels need room too
        if 1 < len(scene.points) <= NAMED_NODES and not _boxes_fit(scene, tight):
            scene.points = layout.loosened(scene.net, scene.points)
    points, shown = scene.points, scene.roles != ""
    lines = layout.curves(scene.net, points, shown)
    scale = float(np.clip((30 / len(points)) ** 0.3, 0.25, 1))
    size, low, high, zoom = _frame(points, lines[shown])
    boxed = _boxes_fit(scene, zoom)
    if scene.exits:
        low, high = low - 14 / zoom, high + 14 / zoom

    if ax is None:
        ax = new_axes(size)
    handles = _draw_edges(ax, lines, scene.roles, scale)
    handles += _draw_directions(ax, scene, lines, scale)
    handles += _draw_exits(ax, scene, zoom)
    handles += _draw_nodes(ax, scene, scale, boxed)
    handles += _draw_short_side(ax, scene, scale, boxed)
    if not boxed:
        _draw_names(ax, scene, lines[shown], zoom)
    if edge_labels and boxed and shown.sum() <= LABELLED_EDGES:
        _draw_edge_labels(ax, scene, lines, zoom)
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
    ax.set_axis_off()
    if title:
        ax.set_title(title, fontsize=11, parse_math=False)
    if legend:
        place: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, 0.01)}
        columns = len(handles) if len(handles) <= 5 else 4
        ax.legend(handles=handles, ncols=columns, frameon=False, fontsize=8.5, **place)
    return ax


def _frame(
    points: Vector, lines: Iterable[Vector] = ()
) -> tuple[tuple[float, float], Vector, Vector, float]:
    """The figure's size, two corners of the picture, and the points that one unit takes."""
    width = 7.0 if len(points) <= 30 else 9.0 if len(points) <= 500 else 11.0
    across, up = np.ptp(points, axis=0)
    size = width, float(np.clip(0.85 * width * up / (across or 1) + 1.3, 2.2, 0.85 * width))
    margin = (0.07 if len(points) <= BOXED_NODES else 0.03) * (max(across, up) or 1)
    everything = np.vstack([points, *lines])
    low, high = everything.min(axis=0) - margin, everything.max(axis=0) + margin
    return size, low, high, 72 * float(min((np.array(size) - (0.2, 0.5)) / (high - low)))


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


def _draw_directions(ax: Axes, scene: Scene, lines: Vector, scale: float) -> list[Line2D]:
    """Solid arrowheads for flows, and hollow ones for edges whose two capacities differ."""

    def heads(signs: Vector, step: int, shape: list[complex], size: float, fill: str = "") -> None:
        edges = np.flatnonzero(signs)
        along = np.where(signs[edges, None, None] > 0, lines[edges], lines[edges, ::-1]) @ (1, 1j)
        corners = np.exp(1j * np.angle(along[:, step + 1] - along[:, step - 1]))[:, None] * shape
        colours = [EDGE_ROLES[role][0] for role in scene.roles[edges]]
        triangles = PolyCollection(
            list(np.dstack([corners.real, corners.imag])),
            sizes=[size**2],
            offsets=np.column_stack([along[:, step].real, along[:, step].imag]),
            offset_transform=ax.transData,
            transform=IdentityTransform(),
            facecolors=fill or colours,
            edgecolors=INK if fill else colours,
            linewidths=0.8 * scale,
            zorder=3.5,
        )
        ax.add_collection(triangles, autolim=False)

    if scene.flows is not None and scene.flows.any() and len(scene.points) <= ARROW_NODES:
        heads(scene.flows, 14, HEAD, 8)
    forward, back = scene.net.capacity, scene.net.reverse_capacity
    larger = ((forward > back) * 1.0 - (forward < back)) * (scene.roles != "")
    one_way = np.minimum(forward, back) == 0
    handles = []
    for label, shape, signs in (
        ("one way", HEAD, larger * one_way),
        ("more capacity this way", HALF_HEAD, larger * ~one_way),
    ):
        if signs.any():
            heads(signs, 15 if scene.flows is None else 5, shape, 9 * scale, "white")
            marker: Any = [(corner.real, corner.imag) for corner in (*shape, *shape[:2])]
            key: dict[str, Any] = {"color": GREY, "mec": INK, "mfc": "white", "ms": 10}
            handles.append(Line2D([], [], label=label, marker=marker, **key))
    return handles


def _draw_exits(ax: Axes, scene: Scene, zoom: float) -> list[Line2D]:
    """In a close-up, a stub for each edge that leaves it, or its node would seem a dead end."""
    for node, direction in scene.exits:
        stub = scene.points[node] + np.outer((0, 34 / zoom), direction)
        ax.plot(*stub.T, color=PALE, zorder=0, clip_on=False)
    return [Line2D([], [], color=PALE, label="to other nodes")] if scene.exits else []


def _box_texts(scene: Scene) -> list[str]:
    amounts = [
        f"\n{'+' if b > 0 else '−'}{labels.amount(abs(b))}" if b else "" for b in scene.supply
    ]
    names = map(labels.short_name, scene.net.node_ids)
    return [name + amount for name, amount in zip(names, amounts, strict=True)]


def _boxes_fit(scene: Scene, zoom: float) -> bool:
    if len(scene.points) > BOXED_NODES:
        return False
    page, halves = zoom * scene.points, labels.half_sizes(_box_texts(scene), 9) + 5
    return bool(labels.overlaps(page, halves, page, halves).max() == 1)  # each meets only itself


def _draw_nodes(ax: Axes, scene: Scene, scale: float, boxed: bool) -> list[Line2D]:
    roles = np.select([scene.supply > 0, scene.supply < 0], ["supply", "demand"], "junction")
    handles = []
    for role, (marker, box_fill, short_fill, dot_fill) in NODE_ROLES.items():
        members = np.flatnonzero(roles == role)
        if not len(members):
            continue
        style: dict[str, Any] = {"linestyle": "none", "mec": INK, "marker": marker, "mfc": dot_fill}
        if boxed:
            style |= {"marker": "s" if role == "supply" else ROUNDED, "mfc": box_fill, "ms": 9}
            texts, shape = _box_texts(scene), "square" if role == "supply" else "round"
            for index in members:
                box = {"boxstyle": f"{shape},pad=0.3", "fc": box_fill, "ec": INK, "lw": 0.8}
                if scene.short[index]:
                    box |= {"fc": short_fill, "ec": ORANGE, "lw": 2.4}
                x, y = scene.points[index]
                ax.text(x, y, texts[index], fontsize=9, bbox=box, zorder=5, **TEXT)
        else:
            ax.plot(*scene.points[members].T, ms=7 * scale, mew=0.7 * scale, zorder=4, **style)
        if role != "junction" or not boxed:
            handles.append(Line2D([], [], label=role, **style))
    return handles


def _draw_short_side(ax: Axes, scene: Scene, scale: float, boxed: bool) -> list[Line2D]:
    """A disc behind each dot of the short side; if that is most of them, a ring round the rest."""
    if not scene.short.any():
        return []
    label, marked = "short side", scene.short
    style: dict[str, Any] = {"linestyle": "none", "marker": "o", "mec": ORANGE, "mfc": SHORT_FILL}
    if boxed:
        style["marker"] = ROUNDED
        return [Line2D([], [], label=label, ms=9, mew=1.8, **style)]
    if 2 / 3 < marked.mean() < 1:
        label, marked = "short side: all but these", ~marked
        style |= {"mec": PURPLE, "mfc": "none", "mew": 2}
    size = 14 * (max(scale, 0.9) if marked.sum() <= FEW else scale)
    ax.plot(*scene.points[marked].T, ms=size, zorder=2, **style)
    return [Line2D([], [], label=label, ms=11, **style)]


def _draw_names(ax: Axes, scene: Scene, lines: Vector, zoom: float) -> None:
    """Names beside the dots. Those that a result speaks of come first, and in bold."""
    groups: list[Any] = [scene.centre]
    groups += [np.unique(scene.net.ends[:, scene.roles == role]) for role in ("attacked", "built")]
    groups += [np.flatnonzero(scene.short if scene.short.mean() <= 2 / 3 else ~scene.short)]
    story = [node for group in groups if len(group) <= FEW for node in group]
    others = np.argsort(-np.abs(scene.supply), kind="stable")
    order = [*story, *others] if len(others) <= NAMED_NODES else story
    names = {node: labels.short_name(scene.net.node_ids[node]) for node in order}
    zoom *= 0.85  # names that stick out make Matplotlib shrink the axes
    places = labels.name_offsets(names, set(story), zoom * scene.points, zoom * lines, 8.5)
    for node, (offset, far) in places.items():
        leader = {"arrowstyle": "-", "color": INK, "lw": 0.6, "shrinkA": 0, "shrinkB": 3}
        ax.annotate(
            names[node],
            tuple(scene.points[node]),
            tuple(offset),
            textcoords="offset points",
            arrowprops=leader if far else None,
            bbox={"boxstyle": "square,pad=0.05", "fc": "none", "ec": "none"},
            fontsize=8,
            weight="bold" if node in story else "normal",
            path_effects=[withStroke(linewidth=2.5, foreground="white")],
            zorder=7,
            **TEXT,
        )


def _draw_edge_labels(ax: Axes, scene: Scene, lines: Vector, zoom: float) -> None:
    """Label the edges, but for those so short that a node would hide part of the number."""
    boxes = labels.half_sizes(_box_texts(scene), 9)
    shown = np.flatnonzero((scene.roles != "") & (scene.roles != "attacked")).tolist()
    for edge, spot in zip(shown, layout.label_spots(lines[shown], scene.points), strict=True):
        text = _edge_label(scene, edge)
        half = labels.half_sizes([text], 8.5)
        if not labels.overlaps(zoom * spot[None], half, zoom * scene.points, boxes).any():
            box = {"boxstyle": "round,pad=0.12", "fc": "white", "ec": "none"}
            ax.text(spot[0], spot[1], text, fontsize=8.5, bbox=box, zorder=4, **TEXT)


def _edge_label(scene: Scene, edge: int) -> str:
    """Capacity, after any flow and before any cost. Unequal directions get a line each."""
    net = scene.net
    flow = 0.0 if scene.flows is None else scene.flows[edge]

    def load(carried: float, capacity: float) -> str:
        used = "" if scene.flows is None else f"{labels.amount(carried, 4)}/"
        return used + labels.amount(capacity)

    forward, back = net.capacity[edge], net.reverse_capacity[edge]
    if forward == back or min(forward, back) == 0:
        text = load(abs(flow), max(forward, back))
    else:
        source, target = scene.points[net.ends[:, edge]]
        text = f"{labels.arrow(target - source)} {load(max(0, flow), forward)}\n"
        text += f"{labels.arrow(source - target)} {load(max(0, -flow), back)}"
    if scene.flows is None and scene.roles[edge] in ("candidate", "built"):
        text += f", cost {labels.amount(net.edges[edge].cost)}"
    return text
