"""Valid inequalities for a node set: a rounded knapsack against one attack, counts against all.

A *row* holds one inequality, ``row @ x >= 1``, for each of many sets: a number for each entry.
An edge's *share* is what it can carry into the set, as a fraction of the need, and at most 1.
"""

from collections.abc import Iterator

import numpy as np
import scipy.sparse as sp

from ...network import Mask, Vector
from ...solving import clock
from .cut_pool import BUDGET, Boundaries, Pool

VIOLATION = 1e-3  # a row that is violated by less is not worth adding
EPSILON = 1e-6
MOST_LARGE = 8  # a set that needs more large edges than this gains little from counting them


def restrict(sets: Boundaries, weight: Vector, given: Mask) -> tuple[Vector, Mask]:
    """Suppose that the entries ``given`` survive: the others' shares of what is then needed.

    It also returns the sets that still need anything. The rest get no inequality.
    """
    left = sets.need - sets.sum(weight * given)
    share = weight * ~given / sets.spread(np.where(left > 0, left, np.inf))
    return np.minimum(share, 1), left > 0


def rounded(sets: Boundaries, row: Vector, unit: Vector) -> Vector:
    """The mixed-integer rounding of ``row``, counted in each set's ``unit``."""
    count = 1 / np.maximum(unit, EPSILON)
    whole = np.ceil(count - EPSILON)
    last = sets.spread(np.minimum(count - whole + 1, 1))
    part, units = np.modf(row * sets.spread(count))
    return (units + np.minimum(part / last, 1)) / sets.spread(whole)


def two_sizes(sets: Boundaries, share: Vector, k: Vector) -> Vector:
    """Round each share up to one of two sizes, and count: small + rate * large >= its least value.

    That holds for any rate. The least is at a *corner*: only small edges; or else ``k`` large ones
    to be destroyed, 0, 1, 2, ... more large ones, and small ones for the rest. We take the rate
    at which the first corner ties with another.
    """
    most, large = sets.max(k)[:, None], share == sets.spread(sets.max(share))
    big = sets.max(share)[:, None]
    little = np.maximum(sets.max(share * ~large)[:, None], EPSILON)
    more = np.arange(MOST_LARGE + 1)
    rest = np.maximum(np.ceil((1 - more * big) / little - EPSILON), 0)
    # The counts, with a row for each set and a column for each corner.
    smalls, larges = np.hstack([rest[:, :1] + most, rest]), np.hstack([0 * most, most + more])

    rate = ((smalls[:, :1] - smalls) / np.maximum(larges, 1)).max(axis=1, initial=1)
    least_count = (smalls + rate[:, None] * larges).min(axis=1)
    copies = (share > 0) * (1 + sets.spread(most[:, 0]) - k)  # a safe edge counts k + 1 times
    row = copies * np.where(large, sets.spread(rate), 1) / sets.spread(least_count)
    return np.where(sets.spread(rest[:, -1] > 0), harmonic(share, k), row)  # too many corners


def harmonic(share: Vector, k: Vector | int) -> Vector:
    """If the least share destroyed is t, the ``k`` destroyed edges give kt / (1 + kt) or more,
    and the survivors 1 / (1 + kt) or more."""
    return share / (1 + k * share)


def families(pool: Pool, sets: Boundaries, x: Vector) -> Iterator[tuple[Vector, Mask]]:
    """Rows that the fractional design ``x`` may violate, each with the sets that it holds for."""
    value, price = x[sets.edge], pool.price[sets.edge]
    weight = np.minimum(sets.inflow, sets.spread(sets.need))
    fractional = (value > EPSILON) & (value < 1 - EPSILON)
    exposed = price <= BUDGET

    # Against one attack, a greedy one, the survivors must carry the need: a knapsack row.
    damage = exposed * weight * value / price
    order = np.lexsort((-damage, sets.spread(sets.start)))  # within each set, the most first
    attacked = np.zeros(len(order), bool)
    attacked[order] = sets.running(price[order]) <= BUDGET
    share, holds = restrict(sets, weight * ~attacked, value > 1 - EPSILON)
    yield share, holds
    yield rounded(sets, share, sets.max(share * fractional * (share < 1))), holds

    # Against all attacks at once: the budget pays for any k of a set's exposed edges.
    highest_price = sets.max(np.where(exposed, price, 1))
    k = exposed * sets.spread(np.minimum(BUDGET // highest_price, sets.size))
    small = weight < sets.spread(sets.max(weight * fractional))
    for given in ~exposed, ~exposed | small:
        share, holds = restrict(sets, weight, given & (value > 0.5))
        yield two_sizes(sets, share, k), holds
        yield harmonic(share, k), holds


def separate(pool: Pool, sets: Boundaries, x: Vector) -> tuple[sp.csr_array, np.ndarray]:
    """For each set, the inequality that cuts deepest into ``x``, if any does; and those sets."""
    value, existing = x[sets.edge], pool.problem.net.existing[sets.edge]
    best, depth = np.zeros(len(value)), np.zeros(len(sets.need))
    first = pool.before[sets.edge] < 0  # of its chain
    chains = np.flatnonzero(first)[np.cumsum(first) - 1]
    for row, holds in families(pool, sets, x):
        clock.check()
        left = 1 - sets.sum(row * existing)
        row = np.minimum(row * ~existing / sets.spread(np.maximum(left, EPSILON)), 1)
        # An edge is built only after those before it in its chain, so they need only sum to 1.
        before = np.cumsum(row) - row
        earlier_in_chain = before - before[chains]
        row = np.minimum(row, np.maximum(1 - earlier_in_chain, 0))
        violation = 1 - sets.sum(row * value)
        distance = violation / np.sqrt(sets.sum(row * row) + EPSILON)
        better = holds & (left > EPSILON) & (violation > VIOLATION) & (distance > depth)
        depth[better] = distance[better]
        np.copyto(best, row, where=sets.spread(better))
    rows = sp.csr_array((best, sets.edge, np.append(sets.start, len(best))), (len(depth), len(x)))
    rows = rows[np.flatnonzero(depth)]
    rows.eliminate_zeros()
    return rows, sets.nodes[depth > 0]
