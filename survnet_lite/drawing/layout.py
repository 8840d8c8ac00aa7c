"""Where things go: nodes without coordinates, parallel edges, and edge labels."""

from collections import Counter
from functools import lru_cache

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import cdist

from ..network import Mask, Network, Vector

PIVOTS = 50
REFINED_UP_TO = 4000  # nodes; refining needs all pairs of them
CURVE_POINTS = 21


def positions(net: Network) -> Vector:
    """An (x, y) for each node. Its own coordinates are kept."""
    given = np.array([(node.x, node.y) for node in net.nodes], dtype=float)
    known = ~np.isnan(given[:, 0])
    if known.all():
        return given
    pairs = frozenset(map(tuple, np.sort(net.ends.T).tolist()))
    free = _stress_layout(len(net.nodes), pairs)
    if known.sum() < 2:
        return free
    # Carry each unplaced node along with its nearest placed ones, at the map's scale.
    scale = (np.ptp(given[known], axis=0).max() or 1) / (np.ptp(free, axis=0).max() or 1)
    weights = (cdist(free[~known], free[known]) + 1e-6) ** -3
    weights /= weights.sum(axis=1, keepdims=True)
    offset = free[~known] - weights @ free[known]
    given[~known] = weights @ given[known] + scale * offset
    return given


@lru_cache(maxsize=4)
def _stress_layout(size: int, pairs: frozenset[tuple[int, int]]) -> Vector:
    """Points whose distances imitate the number of hops: pivot MDS, then stress majorisation."""
    if size < 3:
        return np.eye(2)[:size] * (1, 0)
    ends = np.array(sorted(pairs), dtype=np.int32).reshape(-1, 2).T
    graph = sp.csr_array((np.ones(len(pairs)), tuple(ends)), shape=(size, size))
    random = np.random.default_rng(0)
    refine = size <= REFINED_UP_TO
    pivots = random.permutation(size)[:PIVOTS]
    hops = shortest_path(graph, directed=False, unweighted=True, indices=None if refine else pivots)
    hops[np.isinf(hops)] = 0.7 * hops[np.isfinite(hops)].max() + 1  # islands lie nearby
    squares = (hops[pivots] if refine else hops).T ** 2
    squares = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    left, strength, _ = np.linalg.svd(squares, full_matrices=False)
    points = left[:, :2] * np.sqrt(strength[:2])
    points = points * hops.max() / np.ptp(points) + random.normal(scale=0.1, size=(size, 2))
    if refine:
        np.fill_diagonal(hops, np.inf)
        pull = (1 / hops).astype(np.float32)
        weights = pull**2
        total = weights.sum(axis=1, keepdims=True)
        for _ in range(int(np.clip(3e8 / size**2, 30, 500))):
            push = pull / (cdist(points, points).astype(np.float32) + 1e-6)
            own, points = push.sum(axis=1, keepdims=True) * points, points.astype(np.float32)
            points = (own + (weights - push) @ points) / total
    return points.astype(float)


def curves(net: Network, points: Vector, shown: Mask) -> Vector:
    """A polyline for each edge. Of parallel edges one is straight, and the rest bow out."""
    low, high = np.sort(net.ends, axis=0)
    seen: Counter[tuple[int, int]] = Counter()
    rank = np.zeros(len(net.edges))
    for edge in sorted(np.flatnonzero(shown), key=lambda edge: not net.existing[edge]):
        rank[edge] = seen[low[edge], high[edge]]
        seen[low[edge], high[edge]] += 1
    start, end = points[net.ends]
    along = points[high] - points[low]
    length = np.linalg.norm(along, axis=1, keepdims=True)
    reach = np.clip(0.17 * length, 0, 0.06 * np.ptp(points, axis=0).max())
    bow = np.ceil(rank / 2) * np.where(rank % 2, 1, -1)
    sideways = along[:, ::-1] * (-1, 1) / np.maximum(length, 1e-12) * reach * bow[:, None]
    t = np.linspace(0, 1, CURVE_POINTS)[None, :, None]
    return (1 - t) * start[:, None] + t * end[:, None] + 4 * t * (1 - t) * sideways[:, None]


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


def clear_direction(net: Network, points: Vector, node: int) -> Vector:
    """A unit vector into the widest gap between a node's edges, where its name can go."""
    east, north = (points[net.ends[::-1][net.ends == node]] - points[node]).T
    angles = np.sort(np.arctan2(north, east)) if len(east) else np.zeros(1)
    gaps = np.diff(angles, append=angles[0] + 2 * np.pi)
    middle = (angles + gaps / 2)[gaps.argmax()]
    return np.array([np.cos(middle), np.sin(middle)])
