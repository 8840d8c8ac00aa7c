"""The master problem: a pool of node sets, and the rows of the covering MILP that they give."""

from collections.abc import Generator

import numpy as np
import scipy.sparse as sp

from ...network import Mask, Vector
from ...solving.driver import Event, Round, Solution
from ...solving.oracles import Oracle
from ...solving.problem import Breach, Problem
from .aggregated_inequality import DisjointSets
from .covering_milp import Covering
from .cut_pool import Pool
from .inequalities import EPSILON, harmonic, separate
from .separation import Separator

LP_PASSES = 100  # in each round
BARELY = 1.3  # as a multiple of a set's need
MOST_SHARES = 4  # into which the budget and the allowance are split


class Master:
    """It knows only the sets that are put into its pool."""

    def __init__(self, pool: Pool) -> None:
        self.problem, self.pool = pool.problem, pool
        self.covering, self.disjoint = Covering(self.problem, pool.before), list[DisjointSets]()
        self.losses = self.problem.threat.most_losses()
        self.best = self.problem.everything  # the cheapest design that is known to survive

    def cut(self, x: Vector | Mask, only: Mask | None = None) -> int:
        """Add rows that ``x`` violates, from all sets or ``only`` some. Return how many."""
        sets = self.pool.sets if only is None else self.pool.sets.select(only)
        rows, _ = separate(self.pool, sets, x.astype(float))
        return sum(map(self.covering.add, [rows, *(some.row(x) for some in self.disjoint)]))

    def barely_safe(self, x: Vector | Mask) -> Mask:
        """The sets that are likely to have a row that ``x`` violates."""
        sets = self.pool.sets
        share = np.minimum(sets.inflow / sets.spread(sets.need), 1)
        return sets.sum(harmonic(share, self.losses) * x[sets.edge]) < BARELY

    def cut_off(self, x: Mask) -> int:
        """Add a row for each set that the design ``x`` leaves short."""
        return self.cut(x, only=self.pool.lack(self.pool.sets, x) > 0)

    def add_no_good(self, x: Mask, breach: Breach) -> None:
        """Ask for one more edge into the set: no tolerance lets ``x`` slip through this row."""
        helpful = (self.problem.inflow(breach.side) > 0) & ~breach.attacked & ~x
        self.covering.add(sp.csr_array(helpful[np.newaxis] * 1.0))

    def relax(self, passes: int = LP_PASSES) -> Generator[Event, None, Vector]:
        """The optimum of the LP relaxation, with the rows that it violates added."""
        for _ in range(passes):
            x = yield from self.covering.relax()
            if not self.cut(x) and not self.cut_new_sets(x):
                break
        return x

    def cut_new_sets(self, x: Vector) -> int:
        return 0

    def repair(self, x: Mask, also: Mask, only_add: bool = False) -> tuple[Mask, Mask]:
        """Choose again in the corridors of the rows that ``x`` violates, and of the edges ``also``.

        Return the new design, which meets every row, and the edges that were free to change.
        """
        rows, corridor = self.covering.rows, self.problem.corridors.of_edge
        wanted = rows[np.flatnonzero(rows @ x < 1 - EPSILON / 10)].indices
        free = np.isin(corridor, np.append(corridor[also], corridor[wanted]))
        return self.covering.repair(x, free & ~x if only_add else free), free

    def improves(self, x: Mask) -> bool:
        return self.problem.cost(x) < self.problem.cost(self.best)


class SeparatingMaster(Master):
    """It finds short sets of its own, and has the oracle test a design only when they all pass."""

    def __init__(self, problem: Problem, oracle: Oracle) -> None:
        self.separator = Separator(problem, oracle)
        super().__init__(self.separator.pool)
        if 0 < problem.excused < problem.demand:
            counts = range(2, min(self.losses, MOST_SHARES) + 1)
            self.disjoint = [DisjointSets(problem, oracle, shares) for shares in counts]

    def search(self, x: Vector | Mask) -> None:
        for separator in self.separator, *(some.separator for some in self.disjoint):
            separator.search(x)

    def cut_new_sets(self, x: Vector) -> int:
        self.search(x)
        self.search(x > 0.5)  # a small fraction of a large edge hides sets from the heuristic
        return self.cut(x) or (self.cut(x) if self.separator.replay_attacks(x) else 0)

    def test(self, x: Mask) -> Generator[Event, None, Breach | None]:
        """Find a breach of ``x`` and add rows against it, or else keep ``x`` if it is the best."""
        for some in self.disjoint:
            some.separator.search(x)
        improves = self.improves(x)
        breach = self.separator.breach(x, ask_oracle=improves)
        if not self.problem.accepts(breach):
            self.cut_off(x)
            self.add_no_good(x, breach)
            return breach
        if improves:
            self.best = x
            yield Solution(x, breach)
        return None

    def make_safe(self, x: Mask, only_add: bool = False) -> Generator[Event, None, Breach | None]:
        """Repair ``x`` where it fails until it survives, and return the first breach found."""
        first = breach = yield from self.test(x)
        free = np.zeros_like(x)
        while breach:
            yield from self.covering.relax()  # the new rows raise the bound
            x, free = self.repair(x, free, only_add)
            breach = yield from self.test(x)
        return first

    def round(self, x: Mask, breach: Breach | None = None) -> Round:
        sets, rows = len(self.pool.sets.need), self.covering.rows.shape[0]
        return Round(x, breach or self.problem.unharmed, scenarios=sets, cuts=rows)
