"""Separation: filling the pool with short sets, by the cheapest means that finds any.

First comes a heuristic, then a minimum cut under each attack that did harm before, then the oracle.
"""

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from ...network import Mask, Vector
from ...solving import clock
from ...solving.max_flow import GRAIN, MaxFlow
from ...solving.oracles import Oracle, challenge, worst_of
from ...solving.problem import Breach, Problem
from ..node_sets import from_mask
from .cut_pool import Pool
from .heuristic_separation import Suspects


class Separator:
    @clock.timing("oracle")
    def __init__(self, problem: Problem, oracle: Oracle) -> None:
        self.problem, self.oracle = problem, oracle
        self.pool, self.suspects = Pool(problem), Suspects(problem)
        self.pool.add(self.suspects.small_sets())
        self.attacks = {tuple[int, ...]()}  # that did harm before

    @cached_property
    def flow(self) -> MaxFlow:
        return MaxFlow(self.problem)

    @clock.timing("oracle")
    def search(self, x: Vector | Mask) -> None:
        self.pool.add(self.suspects.at(x))

    @clock.timing("subproblem")
    def replay_attacks(self, x: Vector | Mask) -> bool:
        """Whether minimum cuts find a new set, in a dense core that the heuristic leaves out."""
        problem, before = self.problem, len(self.pool.known.keys)
        if problem.allowed < 1 and len(self.suspects.tables.buckets) < len(problem.supply):
            self.flow.refit(problem.stretched(x, problem.allowed))
            limit = problem.excused * GRAIN
            harmful = (attack for attack in sorted(self.attacks) if self.flow.lose(attack) > limit)
            self.add(self.flow.short_side() for _ in harmful)
        return len(self.pool.known.keys) > before

    def breach(self, x: Mask, ask_oracle: bool = True) -> Breach:
        """A breach that the goal does not accept, whose set is then in the pool; or else the worst.

        Without the oracle, it may overlook one.
        """
        problem = self.problem
        self.search(x)
        worst = self.pool.breach(x)
        if problem.accepts(worst) and self.replay_attacks(x):
            worst = self.pool.breach(x)
        if problem.accepts(worst) and ask_oracle:
            found = challenge(problem, self.oracle, x)
            if not problem.accepts(worst := worst_of(problem, found)):
                self.add(breach.side for breach in found)
                self.attacks.update(tuple(np.flatnonzero(b.attacked).tolist()) for b in found)
        return worst

    def add(self, sides: Iterable[Mask]) -> None:
        self.pool.add(other for side in sides for other in self.suspects.relatives(from_mask(side)))
