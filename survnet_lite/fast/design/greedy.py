"""The first heuristic: build cheapest augmenting paths, and then drop edges by reverse delete.

With no attack and unlimited capacities, this is the shortest-path heuristic for Steiner trees.
"""

import heapq
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...network import Mask
from ...solving import clock
from ...solving.driver import Solution
from ...solving.max_flow import GRAIN
from ...solving.oracles import Oracle
from ...solving.problem import Problem
from .separation import Separator


def tidy(problem: Problem, oracle: Oracle, best: Solution) -> Iterator[Solution]:
    """Ever cheaper designs that are no less safe than ``best``, for a solve that was stopped."""
    allowed = problem.allowed if problem.penalty is None else best.worst.shortage
    goal = replace(problem, allowed=allowed, penalty=None)
    greedy = Greedy(Separator(goal, oracle))
    return greedy.build() if best.x.all() else greedy.reverse_delete(best.x)


class Greedy:
    def __init__(self, separator: Separator) -> None:
        self.separator, self.pool, self.problem = separator, separator.pool, separator.problem
        problem, self.flow = self.problem, separator.flow
        self.capacity = problem.stretched(problem.everything, min(problem.allowed, 1 - 1e-12))
        # The candidates on each arc, the cheapest first: the edge, its cost and its capacity there.
        self.offers: list[list[tuple[int, float, float]]] = [[] for _ in problem.corridors.tails]
        for edge in np.argsort(problem.costs, kind="stable").tolist():
            for arc, u in zip(
                problem.corridors.arcs[:, edge], self.capacity[:, edge].tolist(), strict=True
            ):
                if u and not problem.net.existing[edge]:
                    self.offers[arc].append((edge, problem.costs.item(edge), u * GRAIN))

    def build(self) -> Iterator[Solution]:
        """From the existing edges, answer each harmful attack with the cheapest paths."""
        problem, pool, x = self.problem, self.pool, self.problem.net.existing.copy()
        self._answer(x, [])
        while not problem.accepts(breach := self.separator.breach(x)):
            before, short = x.sum(), pool.sets.select(pool.lack(pool.sets, x) > 0)
            destroyed = np.split(pool.attack(short, x), short.start[1:])  # for each set
            by_set = zip(np.split(short.edge, short.start[1:]), destroyed, strict=True)
            attacks = [np.flatnonzero(breach.attacked), *(edges[hit] for edges, hit in by_set)]
            for attack in dict.fromkeys(tuple(edges.tolist()) for edges in attacks):
                self._answer(x, list(attack))
            if x.sum() == before:  # it is short by a rounding error
                x |= problem.inflow(breach.side) > 0
        yield Solution(x, breach)
        yield from self.reverse_delete(x)

    def reverse_delete(self, x: Mask) -> Iterator[Solution]:
        """Drop each edge that no known set needs, the most expensive first, and test the rest."""
        problem, pool = self.problem, self.pool
        built = np.flatnonzero(x & ~problem.net.existing)
        needed = np.zeros_like(x)
        while True:
            trial, tight = x.copy(), pool.sets.select(pool.sets.max(x[pool.sets.edge]) > 0)
            for edge in built[np.argsort(problem.costs[built], kind="stable")][::-1]:
                if not needed[edge]:
                    clock.check()
                    trial[edge] = False
                    crossed = tight.select(tight.max(tight.edge == edge) > 0)
                    if (pool.lack(crossed, trial) > 0).any() or not self._serves_intact(trial):
                        trial[edge] = True
            if (trial == x).all():
                return
            if problem.accepts(breach := self.separator.breach(trial)):
                yield Solution(trial, breach)
                return
            if problem.accepts(pool.breach(trial)):  # the pool cannot see why, so would try again
                needed |= problem.inflow(breach.side) > 0

    def _serves_intact(self, x: Mask) -> bool:
        if self.flow.refit(self.capacity * x) <= self.problem.excused * GRAIN:
            return True
        self.separator.add([self.flow.short_side()])
        return False

    def _answer(self, x: Mask, attack: list[int]) -> None:
        """Add edges to ``x`` until it withstands this attack."""
        self.flow.refit(self.capacity * x)
        while self.flow.lose(attack) > self.problem.excused * GRAIN:
            if not (path := self._cheapest_path(x)):
                return
            x[path] = True
            self.flow.refit(self.capacity * x)

    def _cheapest_path(self, x: Mask) -> list[int]:
        """Dijkstra, from unserved demand back to spare supply. An arc with room costs nothing."""
        flow, reached = self.flow, set()
        wanted = -min(flow.spare[node] for node in flow.lacking)
        heap = [(0.0, node, list[int]()) for node in sorted(flow.lacking)]
        while heap:
            cost, node, path = heapq.heappop(heap)
            if flow.spare[node] > 0:
                return path
            if node in reached:
                continue
            reached.add(node)
            for arc, tail in flow.into[node]:
                if tail in reached:
                    continue
                if flow.room[arc] > 0:
                    heapq.heappush(heap, (cost, tail, path))
                elif offers := [(e, c, u) for e, c, u in self.offers[arc] if not x[e]]:
                    # An edge that is too small is charged for as many as it would take.
                    more, edge = min((c * max(wanted / u, 1), e) for e, c, u in offers)
                    heapq.heappush(heap, (cost + more, tail, [*path, edge]))
        return []
