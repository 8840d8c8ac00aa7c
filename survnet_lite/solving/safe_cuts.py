"""Keeping Benders cuts exact, in spite of the solver's tolerances.

A cut is kept as the short node set T that it came from, and never as a solver's dual values. The
solver gets a coarse copy that errs on the lenient side, and its answers are rechecked exactly.
"""

from collections.abc import Callable, Generator, Iterable

import cvxpy as cp
import numpy as np
import scipy.sparse as sp

from ..network import Mask, Vector
from .driver import Bound, Event, Solution
from .oracles import Oracle, fixed_attack, worst_breach, worst_of
from .problem import Breach, Problem
from .solver import SolverFailed, finish, follow
from .units import TOLERANCE, exceeds

# What a master's solve yields, and then returns: a design, and the shortage that it expects.
Proposal = Generator[Event, None, tuple[Mask, float]]

GRID = 2**16  # shares are rounded up to parts of this, so that none is nearly, but not quite, 1
STEEPEST = 2**10  # a cut's constant, in the solver's units of theta
OPTIONS = {"mip_feasibility_tolerance": 1e-8, "dual_feasibility_tolerance": 1e-10}


def solve_for_cut(
    problem: Problem, dsp: cp.Problem, alpha: cp.Variable, x: Mask, d: Mask
) -> Breach:
    """Solve a DSP, and read its alpha as a node set: one of its level sets is optimal too."""
    try:
        finish(follow(dsp))
        values = np.asarray(alpha.value)
        level_sets = (values <= level for level in np.unique(values))
        worst = worst_of(problem, (problem.breach(x, side, d) for side in level_sets))
    except SolverFailed:
        worst = worst_breach(problem, fixed_attack(problem, d), x)
    # The cut must not count on an attacked edge, even on one that x does not build.
    return Breach(worst.side, d & (problem.inflow(worst.side) > 0), worst.shortage, worst.certain)


class Cuts:
    """Each says theta >= weight * (1 - shares @ x), where a share is an edge's part of T's need."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.penalty = problem, problem.penalty or 0.0
        self.known: dict[bytes, Breach] = {}
        self.weights = [0.0]  # cvxpy takes no empty matrix, so the first row is theta >= 0
        self.shares = [sp.csr_array((1, len(problem.costs)))]
        self.unit = 1.0  # the shortage that the solver sees as theta = 1

    def add(self, breaches: Iterable[Breach]) -> None:
        problem = self.problem
        for breach in breaches:
            key = breach.side.tobytes() + breach.attacked.tobytes()
            supplies = problem.supply[breach.side]
            need = float(problem.required(-supplies.sum(), np.abs(supplies).sum()))
            if key not in self.known and need > 0:
                # No share passes 1, or a huge edge that is built to 1e-6 would carry it all.
                shares = np.minimum(self._surviving(breach) / need, 1)
                weight = 1.0 if problem.proportional else need / problem.demand
                self._add_row(weight, np.ceil(shares * GRID) / GRID)
            self.known[key] = breach

    @property
    def cost_of_theta(self) -> float:
        return self.penalty * self.unit / self.problem.cost_unit

    def shortage(self, theta: cp.Variable) -> cp.Expression:
        """What a flow LP may lose. It errs on the lenient side, as the cuts do."""
        return self.problem.allowed + 2 * TOLERANCE + self.unit * theta

    def coefficients(self) -> tuple[Vector, sp.csr_array]:
        """The constants and slopes of all the cuts."""
        weights = np.array(self.weights)
        if self.problem.penalty is None:  # theta is 0, so any positive weight says the same
            constants = np.sign(weights)
        else:
            constants = np.minimum(weights / self.unit, STEEPEST)
        return constants, -sp.diags_array(constants) @ sp.vstack(self.shares, format="csr")

    def solve_and_recheck(
        self, model: Callable[[], cp.Problem], variable: cp.Variable, oracle: Oracle | None = None
    ) -> Proposal:
        """The optimum of ``model``, judged exactly: by ``oracle``, or else by the known cuts.

        If the solver thinks too well of a design, a no-good cut, which has no fractions, says:
        build one more edge into T, or own up to the loss.
        """
        problem, tried = self.problem, set[bytes]()
        self.unit = 1.0
        self._shrink_unit(problem.everything, self._judge(problem.everything, oracle))
        while True:
            for bound, solution in follow(model(), **OPTIONS):
                yield Bound(bound * problem.cost_unit)
                if oracle and solution is not None:
                    x = np.asarray(variable.value) > 0.5
                    yield Solution(x, worst_breach(problem, oracle, x))
            x = np.asarray(variable.value) > 0.5
            worst = self._judge(x, oracle)
            objective = problem.objective(x, worst)
            # The solver's own value is good enough if it is right, or has seen the no-good cut.
            seen = x.tobytes() in tried or not exceeds(objective, bound * problem.cost_unit)
            if problem.accepts(worst) and (seen or problem.penalty is None):
                yield Bound(objective)
                return x, worst.shortage
            tried.add(x.tobytes())
            self._shrink_unit(x, worst)
            self._add_row(worst.shortage, ((self._surviving(worst) > 0) & ~x).astype(float))

    def _judge(self, x: Mask, oracle: Oracle | None) -> Breach:
        problem = self.problem
        if oracle:
            return worst_breach(problem, oracle, x)
        found = [problem.breach(x, known.side, known.attacked) for known in self.known.values()]
        return worst_of(problem, [b for b in found if not problem.accepts(b)] or found)

    def _shrink_unit(self, x: Mask, worst: Breach) -> None:
        """A unit of theta should cost no more than the optimum may, or it drowns the costs."""
        if 0 < (objective := self.problem.objective(x, worst)) < self.penalty * self.unit:
            self.unit = objective / self.penalty

    def _surviving(self, breach: Breach) -> Vector:
        return self.problem.inflow(breach.side) * ~breach.attacked

    def _add_row(self, weight: float, shares: Vector) -> None:
        self.weights.append(weight)
        self.shares.append(sp.csr_array(shares[np.newaxis]))
