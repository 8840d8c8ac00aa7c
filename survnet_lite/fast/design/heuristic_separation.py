"""Heuristic separation, by bucket elimination of limited width and by one-node moves.

It finds many node sets that a design may leave short, and proves nothing.
"""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from ...network import Mask, Vector
from ...solving import clock
from ...solving.problem import Problem
from ..attack.bucket_tables import Tables
from ..attack.min_fill import min_fill
from ..node_sets import Graph, Seen, members

WIDEST = 12
MOST_STEPS = 12
MOST_NEIGHBOURS = 7  # of the middle node of a small set of three
LONGEST_RIM = 30  # nodes at the boundary of a set that is varied


class Suspects:
    """Reads one set for each node from elimination tables, which may leave out a dense core."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.graph = problem, Graph(problem)
        self.supply, self.spare = problem.supply.tolist(), problem.supply.sum()
        steps, budget, _ = problem.threat.in_steps(MOST_STEPS)
        self.tables = Tables(problem, min_fill(problem, WIDEST), steps, budget)
        self.beneath: list[int] = []  # the nodes of each bucket and of those beneath it
        self.supply_beneath = np.zeros(len(self.tables.buckets))
        for index, bucket in enumerate(self.tables.buckets):
            clock.check()
            self.beneath.append(sum(self.beneath[c] for c in bucket.children) | 1 << bucket.node)
            below = self.supply_beneath[bucket.children].sum()
            self.supply_beneath[index] = below + self.tables.supply[bucket.node]
        self.seen, self.varied = Seen(), Seen()

    def small_sets(self) -> Iterator[int]:
        """Connected sets of up to three nodes that are short of supply, or whose complement is."""
        degree = [near.bit_count() for near in self.graph.near]
        pairs = self.problem.corridors.tails.reshape(-1, 2).tolist()
        groups = [{node} for node in range(len(degree))]
        groups += [{i, j} for i, j in pairs if max(degree[i], degree[j]) <= LONGEST_RIM]
        if not self.problem.allowed:  # or sets of three can make the proof several times slower
            for node, near in enumerate(self.graph.near):
                if degree[node] <= MOST_NEIGHBOURS:
                    groups += [{node, *two} for two in combinations(members(near), 2)]
        for group in groups:
            clock.check()
            nodes, supply = sum(1 << node for node in group), sum(self.supply[n] for n in group)
            if supply < 0 or supply > self.spare:
                yield nodes if supply < 0 else self.graph.everything ^ nodes

    def at(self, x: Vector | Mask) -> Iterator[int]:
        """Sets not seen before that ``x``, which may be fractional, may leave short.

        A connected set has one node that is eliminated last, and lies beneath it. So ask each
        bucket for its worst set with the node inside and all neighbours outside, and the reverse.
        """
        problem, tables = self.problem, self.tables
        if problem.allowed >= 1:
            return
        tables.update(problem.stretched(x, problem.allowed))
        margins = tables.alone.copy()
        margins[:, 0] += tables.supply.sum() - self.supply_beneath
        for index, side in np.argwhere(margins < -problem.excused).tolist():
            clock.check()
            against = (1 - side,) * len(tables.buckets[index].neighbours)
            nodes = tables.trace((index, tables.budget, (side, *against)))
            above = 0 if side else self.graph.everything ^ self.beneath[index]
            yield from self.relatives(nodes | above)

    def relatives(self, nodes: int) -> Iterator[int]:
        """The connected parts of a set, also with their holes filled, and the sets next to them."""
        graph = self.graph
        if not self.seen.is_new(nodes):
            return
        if self.problem.excused:  # each part can be within the allowance, and their sum not
            yield from self._vary(nodes)
        for part in graph.components(nodes):
            yield from self._vary(part)
            if -sum([self.supply[node] for node in members(part)]) > self.spare:
                for rest in graph.components(graph.everything ^ part):
                    yield from self._vary(graph.everything ^ rest)

    def _vary(self, nodes: int) -> Iterator[int]:
        """A set, and those that differ from it by one node: once it is safe, they fail next."""
        if not self.varied.is_new(nodes):
            return
        yield nodes
        smaller = min(nodes, self.graph.everything ^ nodes, key=int.bit_count)
        outer_rim = self.graph.neighbours(smaller)
        if outer_rim.bit_count() < LONGEST_RIM:
            inner_rim = self.graph.neighbours(outer_rim) & smaller
            rim = outer_rim | inner_rim
            if rim.bit_count() <= LONGEST_RIM:
                yield from (nodes ^ (1 << node) for node in members(rim))
