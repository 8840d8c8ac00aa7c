"""The master's covering MILP in HiGHS: the cheapest x with ``rows @ x >= 1``."""

from collections.abc import Generator

import highspy
import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components

from ...network import Mask, Vector
from ...solving.corridors import Integers
from ...solving.driver import Bound, Event
from ...solving.problem import Problem
from ...solving.solver import NO_HEURISTICS, add_rows, finish, new_highs, prove, run
from ...solving.units import TOLERANCE

# Every solve starts from a good design. Fewer cuts of HiGHS's own, and less trial branching, make
# its nodes cheaper.
OPTIONS = NO_HEURISTICS | {
    "mip_heuristic_effort": 0.0,
    "mip_pool_soft_limit": 50,
    "mip_pscost_minreliable": 1,
}
# A repair need only be good, so it is rounded off at the root.
REPAIR_OPTIONS = OPTIONS | {
    "mip_heuristic_run_rens": True,
    "mip_max_nodes": 1,
    "mip_rel_gap": 0.002,
}


class Covering:
    """It breaks symmetry too: an edge is built only if the one ``before`` it in its chain is."""

    def __init__(self, problem: Problem, before: Integers) -> None:
        self.problem, self.existing = problem, problem.net.existing
        later = np.flatnonzero((before >= 0) & ~self.existing[before])
        identity = sp.eye_array(len(self.existing), format="csr")
        self.in_order = identity[before[later]] - identity[later]
        self.rows, self.lp = identity[:0], self.new_lp()
        self.solved: dict[bytes, Mask] = {}  # by a block's rows: most outlast a round unchanged

    def new_lp(self) -> highspy.Highs:
        """The LP with no rows yet, but for those that order the chains."""
        return new_highs(self.problem.costs, self.in_order, (0, np.inf), (self.existing, 1), False)

    def add(self, rows: sp.csr_array) -> int:
        if rows.shape[0]:
            self.rows = sp.vstack([self.rows, rows], format="csr")
            add_rows(self.lp, rows, 1, np.inf)
        return rows.shape[0]

    def relax(self) -> Generator[Event, None, Vector]:
        """The optimum of the LP relaxation."""
        finish(prove(self.lp))
        yield Bound(self.lp.getObjectiveValue() * self.problem.cost_unit)
        return np.clip(self.lp.getSolution().col_value, 0, 1)

    def solve(self, start: Mask) -> Generator[Event, None, Mask]:
        """The optimum, block by block."""
        problem, (matrix, least) = self.problem, self._system()
        x = yield from self.relax()
        for rows, edges in self.blocks(x):
            if (key := rows.tobytes()) not in self.solved:
                x[edges] = 0
                other_blocks = float(problem.costs @ x)
                block = self._milp(matrix[rows], least[rows], edges, start, OPTIONS)
                for bound, _ in prove(block):
                    yield Bound((other_blocks + bound) * problem.cost_unit)
                self.solved[key] = np.array(block.getSolution().col_value) > 0.5
            x[edges] = self.solved[key]
        yield Bound(problem.cost(x > 0.5))
        return x > 0.5

    def repair(self, x: Mask, free: Mask) -> Mask:
        """A cheap design that differs from ``x`` only on the edges ``free``. It proves no bound."""
        (matrix, least), free = self._system(), free & ~self.existing
        least, repaired = least - matrix @ (x & ~free), x | free
        rows = np.flatnonzero(least > matrix.minimum(0) @ free + TOLERANCE)  # those that can fail
        highs = self._milp(
            matrix[rows], least[rows], np.flatnonzero(free), repaired, REPAIR_OPTIONS
        )
        finish(run(highs))
        if highs.getSolution().value_valid:  # or else building all of them will have to do
            repaired[free] = np.array(highs.getSolution().col_value) > 0.5
        return repaired

    def blocks(self, x: Vector) -> list[tuple[Integers, Integers]]:
        """The rows and edges of each independent part where ``x`` is fractional, smallest first.

        One search tree over several parts would be about as large as the product of theirs.
        """
        matrix = self._system()[0]
        both = sp.block_array([[None, matrix], [sp.csr_array(matrix.shape[::-1]), None]])
        of_row, of_edge = np.split(connected_components(both)[1], [matrix.shape[0]])
        wanted = set(of_edge[np.abs(x - x.round()) > TOLERANCE])
        order = sorted(wanted, key=np.bincount(of_edge).__getitem__)
        return [(np.flatnonzero(of_row == b), np.flatnonzero(of_edge == b)) for b in order]

    def _system(self) -> tuple[sp.csr_array, Vector]:
        least = np.repeat([0.0, 1.0], [self.in_order.shape[0], self.rows.shape[0]])
        return sp.vstack([self.in_order, self.rows], format="csr"), least

    def _milp(
        self, rows: sp.sparray, least: Vector, edges: Integers, start: Mask, options: dict
    ) -> highspy.Highs:
        costs = self.problem.costs[edges]
        highs = new_highs(costs, rows[:, edges], (least, np.inf), (0, 1), True, **options)
        highs.setSolution(len(edges), np.arange(len(edges)), start[edges].astype(float))
        return highs
