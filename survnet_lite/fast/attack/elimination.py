"""The elimination oracle: exact, and linear in the size of a network of small treewidth."""

from collections.abc import Iterator

import numpy as np

from ...errors import NetworkError
from ...network import Mask, Vector
from ...solving.oracles import Oracle
from ...solving.problem import Problem
from ..node_sets import to_mask
from .bucket_tables import Tables, share
from .min_fill import min_fill

MOST_STEPS = 100
MOST_ENTRIES = 2**25  # in all tables together: under 1 GB, with the work space
MOST_WORK = 2**28  # entries times steps: a few seconds a call


def elimination_oracle(problem: Problem) -> Oracle:
    """It raises a ``NetworkError``, before it allocates, if the tables would be too large."""
    steps, budget, exact = problem.threat.in_steps(MOST_STEPS)
    if not exact:
        raise NetworkError(
            f"method='elimination' needs attack costs that are whole multiples of one step, and "
            f"a budget of at most {MOST_STEPS} steps. Round the costs, or use 'strong' or 'auto'."
        )
    room = min(MOST_ENTRIES, MOST_WORK // (budget + 1)) // (budget + 1)
    buckets = min_fill(problem, widest=room.bit_length() - 1)
    if len(buckets) < len(problem.supply) or sum(2 ** len(b.neighbours) for b in buckets) > room:
        raise NetworkError(
            f"This network is too wide for method='elimination' at a budget of "
            f"{problem.budget:g}: its tables would pass {room * (budget + 1):,} entries. "
            "Use 'strong' or 'auto'."
        )
    tables = Tables(problem, buckets, steps, budget)
    roots = [index for index, bucket in enumerate(buckets) if not bucket.neighbours]

    def oracle(capacity: Vector) -> Iterator[tuple[Mask, Mask]]:
        tables.update(capacity)
        spent = share([tables.table[root].tolist() for root in roots], budget)  # on each island
        entries = (tables.best(root, q, ()) for root, q in zip(roots, spent, strict=True))
        side = to_mask(sum(map(tables.trace, entries)), len(buckets))

        # The tables keep the sides only, so solve the knapsack on this one cut again.
        inflow = problem.inflow(side, capacity)
        targets = np.flatnonzero(inflow)
        curves = inflow[targets, None] * (np.arange(budget + 1) < steps[targets, None])
        attacked = np.zeros(len(inflow), bool)
        attacked[targets] = share(curves.tolist(), budget) >= steps[targets]
        yield side, attacked

    return oracle
