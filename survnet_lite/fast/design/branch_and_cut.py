"""Branch and cut in one tree, for masters whose LP relaxation is far below their optimum.

HiGHS takes no new row in mid-search, so each set that the master lacks would cost it a whole tree.
Here it solves only the LPs, and rows come and go as the branches need them. It branches by
pseudocosts, with strong branching until they are reliable, and fixes edges by reduced cost.
"""

import heapq
import itertools
import math
from collections.abc import Generator, Iterator

import numpy as np
import scipy.sparse as sp

from ...network import Mask, Vector
from ...solving import clock
from ...solving.driver import Bound, Event
from ...solving.solver import DUAL, RETRIES, SolverFailed, add_rows, set_options
from ...solving.units import TOLERANCE
from .cutset_master import SeparatingMaster

PASSES, AT_ONCE, VIOLATION = 2, 15, 0.02  # of bringing rows into the LP at one branch
PATIENCE = 10  # LPs that a row may be slack in before it leaves
EVERY = 10  # branches between two searches for new rows
TRUSTED, TRIALS = 8, 8  # a few edges are tried outright, while their record is shorter than this
MOST_OPEN = 200_000  # beyond so many open branches, the search goes depth first
WARM: dict[str, float | str] = {"presolve": "off", "simplex_strategy": DUAL}
CLOSED = "kInfeasible", "kObjectiveBound"

Branch = tuple[Mask, Mask]  # the edges that must be built, and those that may be
Exploration = Iterator[Event | None]  # None is the pause before each branch


class Tree:
    """It takes the least bound first if it is ``proving``, and otherwise dives for designs."""

    def __init__(self, master: SeparatingMaster, proving: bool) -> None:
        self.master, self.problem, self.covering = master, master.problem, master.covering
        self.lp, self.proving = self.covering.new_lp(), proving
        existing, costs = self.problem.net.existing, self.problem.net.build_cost
        self.latest: Branch = existing, self.problem.everything
        set_options(self.lp, simplex_scale_strategy=0)
        set_options(self.lp, simplex_dual_edge_weight_strategy=1)  # quick to start again
        self.kept, self.idle = self.lp.getNumRow(), np.zeros(0, int)  # for each row that came later
        # What forbidding and what building each edge have added to the bound, and how often.
        self.gain, self.count = np.zeros((2, 2, len(costs)))
        self.branches = itertools.count()
        self.step = 0.999 * math.gcd(*map(int, costs)) if (costs % 1 == 0).all() else 0
        self._update_cutoff()

    def _update_cutoff(self) -> None:
        """In the solver's units: the best design's cost, and the most for a better one."""
        best, unit = self.problem.cost(self.master.best), self.problem.cost_unit
        self.upper = best / unit
        self.cutoff = (best - max(self.step, best * TOLERANCE)) / unit if best else -1

    def explore(self, start: Branch) -> Exploration:
        """Search all of ``start``."""
        order = itertools.count(1)
        heap: list[tuple[float, int, float, Branch, tuple[int, int, float] | None]]
        heap = [(0.0, 0, 0.0, start, None)]
        while heap:
            rank, _, parent_bound, branch, made = heapq.heappop(heap)
            if parent_bound > self.cutoff:
                continue
            if self.proving and rank >= 0:
                yield Bound(parent_bound * self.problem.cost_unit)
            self.latest = branch
            yield None
            self._update_cutoff()
            bound, x = yield from self._tighten(branch)
            if made:
                self._learn(*made, bound - parent_bound)
            if x is None:
                continue
            # An edge whose reduced cost is more than the room below the cutoff stays as it is.
            reduced = np.array(self.lp.getSolution().col_dual)
            room = max(self.cutoff - bound, TOLERANCE)
            stays_built, stays_out = (reduced < -room) & (x == 1), (reduced > room) & (x == 0)
            branch = branch[0] | stays_built, branch[1] & ~stays_out
            edge = self._choose(branch, x, bound)
            for built in (0, 1) if x[edge] > 0.5 else (1, 0):
                number = next(order)
                rank = bound if self.proving and len(heap) < MOST_OPEN else -number
                made = built, edge, abs(built - x[edge])
                heapq.heappush(heap, (rank, -number, bound, _split(branch, edge, built), made))

    def _tighten(self, branch: Branch) -> Generator[Event, None, tuple[float, Vector | None]]:
        """The bound of a branch, and its LP's solution unless the branch is now closed."""
        seek = next(self.branches) % EVERY == 0
        for passes in itertools.count():
            if (bound := self._bound(branch)) > self.cutoff:
                break
            solution = self.lp.getSolution()
            x = np.clip(solution.col_value, *branch)
            slack = np.array(solution.row_value[self.kept :]) > 1 + 1e-5
            self.idle = (self.idle + 1) * slack
            whole = np.abs(x - x.round()).max() <= TOLERANCE
            if (lack := 1 - self.covering.rows @ x).max(initial=0) < VIOLATION:
                if whole and not (yield from self.master.test(x > 0.5)):
                    self._update_cutoff()
                    break
                if seek and not whole:
                    seek = False
                    self.master.search(x)
                    self.master.cut(x, only=self.master.barely_safe(x))
                lack = 1 - self.covering.rows @ x
            if not whole and (passes >= PASSES or lack.max(initial=0) < VIOLATION):
                return bound, x
            worst = np.argsort(-lack)[:AT_ONCE]
            self._swap_in(self.covering.rows[worst[lack[worst] > VIOLATION / 2]])
        return bound, None

    def _swap_in(self, rows: sp.csr_array) -> None:
        leaving = self.idle > PATIENCE
        if leaving.sum() > PATIENCE:
            self.lp.deleteRows(leaving.sum(), np.flatnonzero(leaving) + self.kept)
            self.idle = self.idle[~leaving]
        self.idle = np.append(self.idle, np.zeros(rows.shape[0], int))
        add_rows(self.lp, rows, 1, np.inf)

    def _bound(self, branch: Branch) -> float:
        """The LP's optimum, or just over the cutoff if it is no less."""
        clock.check()
        low, high = np.array(branch, float)
        self.lp.changeColsBounds(len(low), np.arange(len(low)), low, high)
        for options in WARM, *RETRIES:
            set_options(self.lp, objective_bound=self.cutoff, **options)
            self.lp.run()
            if (status := self.lp.getModelStatus().name) in CLOSED:
                return self.upper
            if status == "kOptimal":
                return min(self.lp.getObjectiveValue(), self.upper)
            self.lp.clearSolver()
        raise SolverFailed("HiGHS could not solve an LP relaxation")

    def _learn(self, built: int, edge: int, change: float, gain: float) -> None:
        self.gain[built, edge] += max(gain, 0) / max(change, 1e-3)
        self.count[built, edge] += 1

    def _choose(self, branch: Branch, x: Vector, bound: float) -> int:
        """The fractional edge that is likely to raise the bound most on both sides."""
        edges = np.flatnonzero(np.abs(x - x.round()) > TOLERANCE)
        change = np.array([x, 1 - x])

        def ranked() -> np.ndarray:
            usual = self.gain.sum() / max(self.count.sum(), 1)
            rate = np.where(self.count, self.gain / np.maximum(self.count, 1), usual)
            down, up = (rate * change + 1e-5 * bound)[:, edges]  # the expected gains
            return edges[np.argsort(-down * up)]

        trusted = self.count.min(axis=0) >= (TRUSTED if self.proving else 2)
        untried = [edge for edge in ranked() if not trusted[edge]]
        for edge, built in itertools.product(untried[:TRIALS], (0, 1)):
            gain = self._bound(_split(branch, edge, built)) - bound
            self._learn(built, edge, change[built, edge], gain)
        return int(ranked()[0])


def _split(branch: Branch, edge: int, built: int) -> Branch:
    must, may = branch[0].copy(), branch[1].copy()
    must[edge] = may[edge] = built
    return must, may
