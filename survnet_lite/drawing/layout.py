"""Where things go: nodes without coordinates, parallel edges, and edge labels."""

from collections import defaultdict
from functools import lru_cache

import numpy as np
import scipy.sparse as sp
from scipy.linalg import orthogonal_procrustes
from scipy.sparse.csgraph import laplacian, shortest_path
from scipy.sparse.linalg import spsolve
from scipy.spatial.distance import cdist

from ..network import Mask, Network, Vector

PIVOTS = 50
REFINED_UP_TO = 4000  # nodes; refining needs all pairs of them
CURVE_POINTS = 21
DETOURS_UP_TO = 500  # nodes, and pairs of them with an edge


def positions(net: Network) -> Vector:
    """An (x, y) for each node. Its own coordinates are kept, unless another node has them too."""
    given = np.array([(node.x, node.y) for node in net.nodes], dtype=float)
    known = ~np.isnan(given[:, 0])
    placed = known.any() and np.ptp(given[known], axis=0).any()
    if placed and known.all():
        return _spread(given)
    pairs = frozenset(map(tuple, np.sort(net.ends.T).tolist()))
    free = _stress_layout(len(net.nodes), pairs)
    return _spread(_anchored(free, given, known, net.ends)) if placed else free


def loosened(net: Network, points: Vector) -> Vector:
    """Crowded points, moved apart until the edges are about equally long."""
    hops = _hops(len(points), net.ends)
    centred = points - points.mean(axis=0)
    return _refined(centred * hops.max() / np.ptp(points, axis=0).max(), hops)


def _anchored(free: Vector, given: Vector, known: Mask, ends: np.ndarray) -> Vector:
    """Turn and scale a free layout onto the map, then bend it so that the known nodes fit."""
    ours, theirs = free[known] - free[known].mean(axis=0), given[known] - given[known].mean(axis=0)
    turn, _ = orthogonal_procrustes(ours, theirs)
    scale = np.linalg.norm(theirs) / np.linalg.norm(ours)
    points = scale * (free - free[known].mean(axis=0)) @ turn + given[known].mean(axis=0)
    # Each other node moves by the mean of its neighbours' moves. Islands stay.
    joined = sp.csr_array((np.ones(ends.shape[1]), tuple(ends)), shape=(len(free),) * 2)
    rows = sp.csr_array(laplacian(joined + joined.T) + 1e-9 * sp.eye_array(len(free)))[~known]
    pull = -rows[:, known] @ (given[known] - points[known])
    points[~known] += spsolve(rows[:, ~known].tocsc(), pull)
    points[known] = given[known]
    return points


def _spread(points: Vector) -> Vector:
    """Nodes at one place, as in one city, go on a small ring around it."""
    _, place, counts = np.unique(points, axis=0, return_inverse=True, return_counts=True)
    radius = np.ptp(points, axis=0).max() * min(0.05, 0.15 / np.sqrt(len(points)))
    for shared in np.flatnonzero(counts > 1):
        turns = 0.5 + 2 * np.pi * np.arange(counts[shared]) / counts[shared]
        points[place.ravel() == shared] += radius * np.column_stack([np.cos(turns), np.sin(turns)])
    return points


@lru_cache(maxsize=4)
def _stress_layout(size: int, pairs: frozenset[tuple[int, int]]) -> Vector:
    """Points whose distances imitate the number of hops: pivot MDS, then stress majorisation."""
    if size < 3:
        return np.eye(2)[:size] * (1, 0)
    ends = np.array(sorted(pairs)).reshape(-1, 2).T
    random = np.random.default_rng(0)
    refine = size <= REFINED_UP_TO
    pivots = random.permutation(size)[:PIVOTS]
    hops = _hops(size, ends, None if refine else pivots)
    squares = (hops[pivots] if refine else hops).T ** 2
    squares = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    left, strength, _ = np.linalg.svd(squares, full_matrices=False)
    points = left[:, :2] * np.sqrt(strength[:2])
    points = points * hops.max() / np.ptp(points) + random.normal(scale=0.1, size=(size, 2))
    return _refined(points, hops) if refine else points


def _hops(size: int, ends: np.ndarray, sources: np.ndarray | None = None) -> Vector:
    graph = sp.csr_array((np.ones(ends.shape[1]), tuple(ends.astype(np.int32))), shape=(size, size))
    hops = shortest_path(graph, directed=False, unweighted=True, indices=sources)
    hops[np.isinf(hops)] = 0.7 * hops[np.isfinite(hops)].max() + 1  # islands lie nearby
    return hops


def _refined(points: Vector, hops: Vector) -> Vector:
    np.fill_diagonal(hops, np.inf)
    pull = (1 / hops).astype(np.float32)
    weights = pull**2
    total = weights.sum(axis=1, keepdims=True)
    for _ in range(int(np.clip(3e8 / len(points) ** 2, 30, 500))):
        push = pull / (cdist(points, points).astype(np.float32) + 1e-6)
        own, points = push.sum(axis=1, keepdims=True) * points, points.astype(np.float32)
        points = (own + (weights - push) @ points) / total
    return points.astype(float)


def curves(net: Network, points: Vector, shown: Mask) -> Vector:
    """A polyline for each edge. It bows out to keep clear of its parallels and of other nodes."""
    low, high = np.sort(net.ends, axis=0)
    corridors = defaultdict(list)
    for edge in sorted(np.flatnonzero(shown), key=lambda edge: not net.existing[edge]):
        corridors[low[edge], high[edge]].append(edge)
    start, end = points[net.ends]
    along = points[high] - points[low]
    length = np.linalg.norm(along, axis=1, keepdims=True)
    span = np.ptp(points, axis=0).max() or 1
    reach = np.clip(0.17 * length, 0, 0.06 * span)
    step = along[:, ::-1] * (-1, 1) / np.maximum(length, 1e-12 * span) * reach
    room = span * min(0.04, 0.11 / np.sqrt(len(points)))
    rank, bow = np.zeros((2, len(net.edges)))
    for (i, j), edges in corridors.items():
        rank[edges] = np.arange(len(edges))
        bow[edges] = np.ceil(rank[edges] / 2) * np.where(rank[edges] % 2, 1, -1)
        if i != j and max(len(points), len(corridors)) <= DETOURS_UP_TO:
            others = np.delete(points, [i, j], axis=0)
            bow[edges] = _clear_bows(points[i], points[j], step[edges[0]], others, room, len(edges))
    t = np.linspace(0, 1, CURVE_POINTS)[None, :, None]
    sideways = step * bow[:, None]
    lines = (1 - t) * start[:, None] + t * end[:, None] + 4 * t * (1 - t) * sideways[:, None]
    # An edge from a node to itself is a circle that points away from the middle.
    loops, radius = low == high, span * min(0.05, 0.2 / np.sqrt(len(points)))
    outward = np.angle((start[loops] - points.mean(axis=0)) @ (1, 1j)) + 1.7 * rank[loops]
    circles = radius * np.exp(1j * outward)[:, None] * (1 - np.exp(2j * np.pi * t[..., 0]))
    lines[loops] += np.stack([circles.real, circles.imag], axis=2)
    return lines


def _clear_bows(
    start: Vector, end: Vector, step: Vector, others: Vector, room: float, count: int
) -> list[float]:
    """How many steps each of ``count`` parallel edges bows out, as few as keep ``room`` free.

    An edge through a third node would seem to end there.
    """
    sizes = np.arange(1, count + 2)[:, None] - (0, 0.4)  # a whole step, then a flatter one
    options = np.r_[0, np.outer(sizes, (1, -1)).ravel()]
    t = np.linspace(0, 1, 3 * CURVE_POINTS)[1:-1, None]
    tried = (1 - t) * start + t * end + 4 * t * (1 - t) * step * options[:, None, None]
    # No bow can avoid a node that stands right beside an end.
    from_ends = cdist(others, [start, end]).min(axis=1)
    others = others[(from_ends > room) & (from_ends < np.linalg.norm(end - start) + room)]
    clearance = cdist(tried.reshape(-1, 2), others).min(axis=1, initial=room)
    clearance = clearance.reshape(len(options), -1).min(axis=1)
    bows: list[float] = []
    for option in options[np.argsort(-clearance, kind="stable")]:
        if all(abs(option - taken) > 0.5 for taken in bows):
            bows.append(option)
    return bows[:count]


def label_spots(lines: Vector, points: Vector) -> list[Vector]:
    """A point on each line, as near its middle as keeps clear of nodes and other labels."""
    room = 0.055 * np.ptp(points, axis=0).max()
    spots = list(lines[:, CURVE_POINTS // 2])
    for index, line in enumerate(lines):
        options = line[[10, 9, 11, 8, 12, 7, 13, 6, 14]]
        others = np.array([*points, *spots[:index], *spots[index + 1 :]])
        clearance = cdist(options * (0.7, 1), others * (0.7, 1)).min(axis=1)  # labels are wide
        spots[index] = options[np.minimum(clearance, room).argmax()]
    return spots
