"""Inequalities that hold for every design that protects a node set.

Each family takes the boundaries of many sets and a fractional design, and gives one inequality
``coefficients @ x >= 1`` for each set: a coefficient for each entry.
"""

from collections.abc import Iterator

import numpy as np
import scipy.sparse as sp

from ..network import Mask, Vector
from .pool import Boundaries, Pool

VIOLATION = 1e-3
SLIVER = 1e-6


def concede(sets: Boundaries, weight: Vector, given: Mask) -> tuple[Vector, Vector]:
    """Suppose that the entries ``given`` stand. The others, as fractions of the need that is left."""
    left = sets.need - sets.sum(weight * given)
    useful = left > 0
    return np.minimum(weight * ~given / sets.spread(np.where(useful, left, np.inf)), 1), useful


def rounded(sets: Boundaries, share: Vector, unit: Vector) -> Vector:
    """The mixed-integer rounding of ``share @ x >= 1``, counted in each set's ``unit``."""
    count = 1 / np.maximum(unit, SLIVER)
    whole = np.ceil(count - SLIVER)
    part = sets.spread(np.minimum(count - whole + 1, 1))
    units = share * sets.spread(count)
    floor = np.floor(units)
    return np.minimum((floor + np.minimum((units - floor) / part, 1)) / sets.spread(whole), 1)


def candidates(pool: Pool, sets: Boundaries, x: Vector) -> Iterator[tuple[Vector, Mask]]:
    value, existing = x[sets.edge], pool.instance.net.existing[sets.edge]
    weight = np.minimum(pool.instance.capacity[sets.edge], sets.spread(sets.need))
    fractional = (value > SLIVER) & (value < 1 - SLIVER)
    for attacked in pool.attack(sets, x > 0.5), pool.attack_on(sets, weight * value):
        for given in existing, value > 1 - SLIVER, value > 0.5:
            share, useful = concede(sets, weight * ~attacked, given)
            yield share, useful
            yield rounded(sets, share, sets.max(share * fractional * (share < 1))), useful
    if pool.equal:
        k = pool.reach
        safe = pool.price[sets.edge] > k
        big = sets.spread(sets.max(weight * fractional))
        small = sets.spread(-sets.max(np.where(fractional, -weight, -np.inf)))
        for given in (
            safe & existing,
            (weight < small) & (value > 0.5),
            (weight < big) & (value > 0.5),
        ):
            share, useful = concede(sets, weight, given)
            fewest = np.ceil(1 / np.maximum(sets.max(share), SLIVER) - SLIVER)
            yield (share > 0) * np.where(safe, k + 1, 1) / sets.spread(k + fewest), useful
            harmonic = np.where(safe, share, share / (1 + k * share))
            yield harmonic, useful
            yield rounded(sets, harmonic, sets.max(harmonic)), useful
            yield rounded(sets, harmonic, sets.max(harmonic * fractional)), useful


def separate(pool: Pool, sets: Boundaries, x: Vector) -> sp.csr_array:
    """For each set, the inequality that ``x`` violates most, if any."""
    if not len(sets.need):
        return sp.csr_array((0, len(x)))
    value, existing = x[sets.edge], pool.instance.net.existing[sets.edge]
    best, depth = np.zeros(len(value)), np.zeros(len(sets.need))
    for row, useful in candidates(pool, sets, x):
        left = 1 - sets.sum(row * existing)
        useful = useful & (left > SLIVER)
        row = np.minimum(row * ~existing / sets.spread(np.where(useful, left, 1)), 1)
        violation = 1 - sets.sum(row * value)
        distance = violation / np.sqrt(sets.sum(row * row) + SLIVER)
        better = useful & (violation > VIOLATION) & (distance > depth)
        depth[better] = distance[better]
        np.copyto(best, row, where=sets.spread(better))
    rows = sp.csr_array((best, sets.edge, np.append(sets.start, len(best))), (len(depth), len(x)))
    rows = rows[np.argsort(-depth, kind="stable")[: np.count_nonzero(depth)]]
    rows.eliminate_zeros()
    return rows
