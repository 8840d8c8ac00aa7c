"""The node sets that the master knows, laid out so that NumPy can check them all at once."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..clock import Clock
from ..network import ROUNDING, Mask, Vector
from ..shortage import TOLERANCE, Instance
from .plan import Integers, corridors
from .tables import to_mask


@dataclass(frozen=True)
class Boundaries:
    """The boundary edges of some node sets, one set after another: an *entry* for each edge."""

    need: Vector  # for each set, the capacity that must survive
    size: Integers  # for each set, how many entries it has; never zero
    edge: Integers

    @cached_property
    def owner(self) -> Integers:
        return self.spread(np.arange(len(self.size)))

    @cached_property
    def start(self) -> Integers:
        return np.cumsum(self.size) - self.size

    def spread(self, by_set: np.ndarray) -> np.ndarray:
        return np.repeat(by_set, self.size)

    def sum(self, by_entry: Vector) -> Vector:
        return np.add.reduceat(by_entry, self.start)

    def max(self, by_entry: Vector) -> Vector:
        return np.maximum.reduceat(by_entry, self.start)

    def running(self, by_entry: np.ndarray) -> np.ndarray:
        """Cumulative sums that start again with each set."""
        total = np.cumsum(by_entry)
        return total - self.spread((total - by_entry)[self.start])

    def select(self, sets: Mask) -> "Boundaries":
        return Boundaries(self.need[sets], self.size[sets], self.edge[self.spread(sets)])


class Pool:
    """Sets that the existing edges do not protect, with their edges in the attacker's order.

    A *chain* is a corridor's edges of one capacity and attack cost, the existing and the cheapest
    first. Its edges are interchangeable, so some optimal design builds each chain from the front.
    """

    GRAIN = 2**30  # parts of the budget, so that running sums of attack costs are exact

    def __init__(self, instance: Instance, allowed: float, clock: Clock) -> None:
        self.instance, self.allowed, self.clock = instance, allowed, clock
        net, capacity = instance.net, instance.capacity
        costs = np.where(instance.attackable, net.attack_cost, np.inf)
        shares = costs / (instance.budget * (1 + TOLERANCE) or 1)
        self.price = np.minimum(np.ceil(shares * self.GRAIN), 2 * self.GRAIN).astype(np.int64)
        self.reach = self.GRAIN
        finite = np.unique(costs[instance.attackable])
        self.equal = len(finite) == 1 and finite[0] > 0
        if self.equal:  # count edges
            self.reach = int(min(instance.budget * (1 + TOLERANCE) / finite[0], len(costs)))
            self.price = np.where(instance.attackable, 1, self.reach + 1)
        kind = np.array([corridors(instance)[1], capacity, costs])
        damage = np.where(instance.attackable, capacity / np.maximum(self.price, 0.5), -1)
        order = np.lexsort((net.build_cost, ~net.existing, *kind, -damage))
        self.order = order[capacity[order] > 0]
        same = (kind[:, self.order[1:]] == kind[:, self.order[:-1]]).all(axis=0)
        self.previous = np.full(len(capacity), -1)  # the edge before each in its chain
        self.previous[self.order[1:][same]] = self.order[:-1][same]
        self.ends = net.ends[:, self.order]
        self.known: set[int] = set()
        self.sets = Boundaries(np.zeros(0), np.zeros(0, np.intp), np.zeros(0, np.intp))

    def boundaries(self, sides: Mask) -> Boundaries:
        """One set for each row of ``sides`` that needs anything from outside."""
        instance = self.instance
        need = -(sides @ instance.supply)
        excused = self.allowed * (need if instance.proportional else instance.demand)
        # Ask for a hair less, so that no row cuts off what Instance.breach would let pass.
        noise = 2 * TOLERANCE * np.abs(need) + 4 * ROUNDING * (sides @ np.abs(instance.supply))
        need = need - excused - noise
        crossing = sides[:, self.ends[0]] != sides[:, self.ends[1]]
        keep = (need > 0) & crossing.any(axis=1)
        owner, position = np.nonzero(crossing[keep])
        return Boundaries(need[keep], np.bincount(owner), self.order[position])

    def add(self, sets: Iterable[int]) -> int:
        """Take in new sets, and count those that are kept."""
        new = sorted(set(sets) - self.known)
        self.known.update(new)
        batches, count = [self.sets], len(self.sets.need)
        batch = max(1, 2**21 // (len(self.order) + len(self.instance.supply)))
        for first in range(0, len(new), batch):
            self.clock.check()
            sides = [to_mask(n, len(self.instance.supply)) for n in new[first : first + batch]]
            found = self.boundaries(np.array(sides))
            batches.append(found.select(self.short(found, self.instance.net.existing)))
        parts = zip(*((b.need, b.size, b.edge) for b in batches), strict=True)
        self.sets = Boundaries(*map(np.concatenate, parts))
        return len(self.sets.need) - count

    def attack(self, sets: Boundaries, x: Mask) -> Mask:
        """The entries that a greedy attacker destroys. With equal attack costs none does better."""
        standing = x[sets.edge]
        return standing & (sets.running(self.price[sets.edge] * standing) <= self.reach)

    def attack_on(self, sets: Boundaries, worth: Vector) -> Mask:
        """The same for a fractional design, whose entries have this ``worth``."""
        price = self.price[sets.edge]
        damage = np.where(price <= self.reach, worth / np.maximum(price, 0.5), 0)
        order = np.argsort(
            sets.owner - damage / sets.spread(2 * sets.max(damage) + 1e-300), kind="stable"
        )
        attacked = np.zeros(len(order), bool)
        attacked[order] = sets.running(price[order]) <= self.reach
        return attacked

    def short(self, sets: Boundaries, x: Mask) -> Mask:
        """The sets that the greedy attack on design ``x`` leaves short."""
        survives = x[sets.edge] & ~self.attack(sets, x)
        return sets.sum(self.instance.capacity[sets.edge] * survives) < sets.need
