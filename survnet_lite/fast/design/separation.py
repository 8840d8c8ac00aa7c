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
            self.add([from_mask(self.flow.short_side()) for _ in harmful])
        return len(self.pool.known.keys) > before

    def known_breach(self, x: Mask) -> Breach:
        """A breach that the goal does not accept, if one can be found without the oracle."""
        self.search(x)
        breach = self.pool.breach(x)
        if self.problem.accepts(breach) and self.replay_attacks(x):
            return self.pool.breach(x)
        return breach

    def add(self, sets: Iterable[int]) -> None:
        self.pool.add(other for nodes in sets for other in self.suspects.relatives(nodes))

    def ask_oracle(self, x: Mask) -> Breach:
        """The worst breach that ``challenge`` finds. Each set that fails joins the pool."""
        found = challenge(self.problem, self.oracle, x)
        worst = worst_of(self.problem, found)
        if self.problem.accepts(worst):
            return worst
        self.add(from_mask(breach.side) for breach in found)
        self.attacks.update(tuple(np.flatnonzero(breach.attacked).tolist()) for breach in found)
        return worst
