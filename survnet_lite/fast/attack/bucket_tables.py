"""Bucket elimination (nonserial dynamic programming) for the attacker's problem.

Each node is inside the set T or outside it. The *margin* of T is its supply plus the capacity that
can still enter it: a sum of one-node and two-node terms, and negative when T is short.
A node's table holds the least sum of all terms eliminated so far beneath it, for each budget
spent on them (axis 0, "at most") and each choice of sides for its neighbours (an axis each).
"""

from collections.abc import Iterable
from functools import reduce
from itertools import accumulate

import numpy as np

from ...network import Mask, Vector
from ...solving import clock
from ...solving.corridors import Integers
from ...solving.problem import Problem
from .min_fill import Bucket

# A bucket, the budget to spend beneath it, and the sides of its node and then of its neighbours.
Entry = tuple[int, int, tuple[int, ...]]


def convolve(first: Vector, second: Vector) -> Vector:
    """The least sum of two tables, over all ways to share each budget between them."""
    clock.check()
    least = first[0] + second
    for spent in range(1, len(first)):
        np.minimum(least[spent:], first[spent] + second[:-spent], out=least[spent:])
    return least


def share(curves: list[list[float]], budget: int) -> list[int]:
    """What to spend on each of the falling ``curves`` for the least sum. Nothing is wasted."""
    shares = [curve.index(curve[budget]) for curve in curves]
    if sum(shares) <= budget:
        return shares
    tables = np.array(curves)[:, : budget + 1]
    earlier = list(accumulate(tables[:-1], convolve, initial=np.zeros(budget + 1)))
    for index in reversed(range(len(curves))):
        totals = earlier[index][budget::-1] + tables[index, : budget + 1]
        shares[index] = int(totals.argmin())
        budget -= shares[index]
    return shares


class Tables:
    """One table for each bucket. ``update`` recomputes only those that new capacities change."""

    def __init__(self, problem: Problem, buckets: list[Bucket], steps: Integers, budget: int):
        self.buckets, self.budget, self.supply = buckets, budget, problem.padded_supply
        # The arc and the attack cost of each direction of each edge.
        self.arc, self.steps = problem.corridors.arcs.ravel(), np.tile(steps, 2)
        self.left = np.full((len(problem.corridors.tails), budget + 1), np.nan)
        order = np.argsort(self.arc, kind="stable")
        rank = np.arange(len(order)) - np.searchsorted(self.arc[order], self.arc[order])
        self.layers = [order[rank == n] for n in range(rank.max(initial=-1) + 1)]
        self.owner = np.full(len(self.left) // 2, -1)  # the bucket of each corridor, if it has one
        self.parent: dict[int, int] = {}
        for index, bucket in enumerate(buckets):
            self.owner[[arc // 2 for arc in bucket.arcs.values()]] = index
            self.parent |= dict.fromkeys(bucket.children, index)
        self.table: dict[int, Vector] = {}
        self.inside: dict[int, Mask] = {}  # whether the table's entry puts the node inside T
        self.alone = np.zeros((len(buckets), 2))  # the node outside, or inside, against all around
        self.traced: list[dict[Entry, int]] = [{} for _ in buckets]
        # For each child, where its own neighbours stand among this bucket's nodes.
        self.axes: list[list[list[int]]] = []
        for bucket in buckets:
            place = [bucket.node, *bucket.neighbours].index
            self.axes.append([[*map(place, buckets[c].neighbours)] for c in bucket.children])

    def update(self, capacity: Vector) -> None:
        left = self._capacity_left(capacity.ravel())
        changed = np.flatnonzero((left != self.left).any(axis=1))
        self.left = left
        # For each arc and budget, by the side of its head and then by that of its tail.
        self.crossing = np.zeros((*left.shape, 2, 2))
        self.crossing[..., 1, 0], self.crossing[..., 0, 1] = left, left[np.arange(len(left)) ^ 1]
        for index in set(self.owner[changed // 2].tolist()):
            while self.table.pop(index, None) is not None:  # it is stale, and so is its parent
                index = self.parent.get(index, -1)
        for index in range(len(self.buckets)):
            if index not in self.table:
                self._eliminate(index)

    def _capacity_left(self, capacity: Vector) -> Vector:
        """For each arc and budget, the least capacity that an attack leaves: a knapsack."""
        left = np.zeros_like(self.left)
        for layer in self.layers:  # at most one edge on each arc
            edges = layer[capacity[layer] > 0]
            arcs = self.arc[edges]
            before = np.arange(self.budget + 1) - self.steps[edges, None]
            destroyed = np.where(before >= 0, left[arcs[:, None], np.maximum(before, 0)], np.inf)
            left[arcs] = np.minimum(left[arcs] + capacity[edges, None], destroyed)
        return left

    def _eliminate(self, index: int) -> None:
        bucket, terms = self.buckets[index], []
        width = len(bucket.neighbours)

        def spread(table: Vector, axes: Iterable[int]) -> Vector:
            shape = [self.budget + 1] + [1] * (width + 1)
            for axis in axes:
                shape[axis + 1] = 2
            return table.reshape(shape)

        for far, arc in bucket.arcs.items():
            terms.append(spread(self.crossing[arc], (0, 1 + bucket.neighbours.index(far))))
        for child, axes in zip(bucket.children, self.axes[index], strict=True):
            terms.append(spread(self.table[child], axes))
        terms.sort(key=np.size)
        total = reduce(convolve, terms) if terms else np.zeros((self.budget + 1, 2))
        outside, inside = total[:, 0], total[:, 1] + self.supply[bucket.node]
        self.alone[index] = outside.item(-1), inside[-1].item(0)
        self.inside[index], self.traced[index] = inside < outside, {}
        self.table[index] = np.minimum(outside, inside, out=inside)

    def best(self, index: int, budget: int, sides: tuple[int, ...]) -> Entry:
        """The entry that puts a bucket's node on its better side."""
        return index, budget, (int(self.inside[index].item(budget, *sides)), *sides)

    def trace(self, start: Entry) -> int:
        """The nodes, of this bucket and those beneath it, that an entry puts inside T."""
        stack: list[tuple[Entry, list[Entry] | None]] = [(start, None)]
        while stack:
            entry, parts = stack.pop()
            index, _, sides = entry
            if parts is not None:
                beneath = sum(self.traced[part[0]][part] for part in parts)
                self.traced[index][entry] = beneath | sides[0] << self.buckets[index].node
            elif entry not in self.traced[index]:
                parts = self._parts(*entry)
                stack += [(entry, parts), *((part, None) for part in parts)]
        return self.traced[start[0]][start]

    def _parts(self, index: int, budget: int, sides: tuple[int, ...]) -> list[Entry]:
        """The entries of the children that an entry was summed from."""
        bucket = self.buckets[index]
        asked = [
            (child, tuple([sides[axis] for axis in axes]))
            for child, axes in zip(bucket.children, self.axes[index], strict=True)
        ]
        shares = [0] * len(asked)
        if budget and asked:  # a curve is a table's entries for these sides, by budget
            curves = [self.table[child].T[around[::-1]].tolist() for child, around in asked]
            for far, arc in bucket.arcs.items():
                if sides[0] != sides[1 + bucket.neighbours.index(far)]:
                    curves.append(self.left[arc if sides[0] else arc ^ 1].tolist())
            shares = share(curves, budget)
        return [
            self.best(child, q, around) for (child, around), q in zip(asked, shares, strict=False)
        ]
