"""N-k contingency screening by rerouting: exact at any width, and quick if k is small.

Keep one flow. The *detour* of an attack is the change that repairs the flow, and its *load* on an
arc is the room that the attack and the detour take up there. Attacks whose loads fit together on
every arc do no new harm together. Any that overload an arc are tried as one larger attack, which
gets a detour of its own. So every attack splits into tried ones that fit together.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np

from ...network import Mask, Vector
from ...solving import clock
from ...solving.max_flow import MaxFlow
from ...solving.problem import Problem

UNSERVED = -1  # as an arc: its room is the most that any attack so far has left unserved

# Parallel edges of one capacity and attack cost are of one *kind*. An attack is a list of kinds.
Attack = tuple[int, ...]
Users = list[list[tuple[int, float, Attack]]]  # of an arc, by size: load, attack cost and attack


class Detours:
    """An oracle's answers, with pauses at which the caller may give up."""

    def __init__(self, problem: Problem, capacity: Vector) -> None:
        capacity = capacity * (problem.net.attack_cost > 0)  # a free attack is always made
        standing = capacity.sum(axis=0) > 0
        most, flow = problem.threat.most_losses(standing), MaxFlow(problem)
        flow.refit(capacity)
        self.problem, self.flow, self.most = problem, flow, most
        costs, alike = problem.net.attack_cost.tolist(), defaultdict(list)
        likeness = [*zip(problem.corridors.arcs[0].tolist(), *capacity.tolist(), strict=True)]
        for edge in np.flatnonzero(standing & problem.threat.attackable).tolist():
            alike[likeness[edge], costs[edge]].append(edge)
        self.kinds = list(alike.values())
        self.costs = [costs[edges[0]] for edges in self.kinds]
        self.cheapest, self.tried = min(self.costs, default=0), 0
        self.room = [*flow.slack(), 0]
        self.users: dict[int, Users] = defaultdict(lambda: [[] for _ in range(most)])

    def __iter__(self) -> Iterator[tuple[Mask, Mask] | int]:
        """The short set and the edges of each harmful attack that is tried.

        A number is a pause: how many larger attacks have been tried so far for each kind.
        """
        flow, intact, failed = self.flow, self.flow.unserved(), False
        for size in range(self.most + 1):
            for attack in self._attacks(size):
                if isinstance(attack, int):
                    yield attack
                    continue
                unserved = flow.lose([self.kinds[kind][0] for kind in attack])
                if unserved > (intact if attack else 0):
                    failed = True
                    yield flow.short_side(), self._edges(attack)
                    self.room[UNSERVED] = max(self.room[UNSERVED], unserved - intact)
                    if self.problem.proportional:  # any failure will do, so this one need not grow
                        continue
                cost = sum([self.costs[kind] for kind in attack])
                if 0 < size < self.most and cost + self.cheapest <= self.problem.threat.reach:
                    harm = {UNSERVED: unserved - intact} if unserved > intact else {}
                    for arc, load in (flow.slack_used() | harm).items():
                        self.users[arc][size].append((load, cost, attack))
            if failed and self.problem.proportional and size != 1:
                return

    def _attacks(self, size: int) -> Iterator[Attack | int]:
        """No edge; each edge; and from size 2 on, the attacks whose parts overload an arc."""
        if size < 2:
            yield from [(kind,) for kind in range(len(self.kinds))] if size else [()]
            return
        # These are tried as they are found, since each that does more harm rules out others.
        for attack in self._overloads(UNSERVED, size):
            yield from self._count()
            yield attack
        found = set[Attack]()
        for arc in self.users:
            for attack in self._overloads(arc, size):
                if attack not in found:
                    found.add(attack)
                    yield from self._count()
        yield from sorted(found)

    def _count(self) -> list[int]:
        self.tried += 1
        return [] if self.tried % len(self.kinds) else [self.tried // len(self.kinds)]

    def _overloads(self, arc: int, size: int) -> Iterator[Attack]:
        """The affordable unions, of ``size`` edges, of users that are just too much for ``arc``."""
        clock.check()
        users = self.users[arc]
        heaviest = [0] * size  # the greatest load that users with so many edges can add up to
        for n in range(1, size):
            users[n].sort(reverse=True)
            split = [heaviest[part] + heaviest[n - part] for part in range(1, n)]
            heaviest[n] = max([users[n][0][0] if users[n] else 0, *split])

        def grow(union: Attack, load: int, cost: float, last: int, start: int) -> Iterator[Attack]:
            """Add users of size ``last``, from number ``start`` on, or smaller ones."""
            for n in range(min(size - len(union), last), 0, -1):
                rest = size - len(union) - n
                for index in range(start if n == last else 0, len(users[n])):
                    more, price, attack = users[n][index]
                    if load + more + heaviest[rest] <= self.room[arc]:
                        break
                    if cost + price + rest * self.cheapest > self.problem.threat.reach:
                        continue
                    if not rest:
                        whole = tuple(sorted(union + attack))
                        if all(whole.count(kind) <= len(self.kinds[kind]) for kind in whole):
                            yield whole
                    elif load + more <= self.room[arc]:
                        clock.check()
                        yield from grow(union + attack, load + more, cost + price, n, index)

        return grow((), 0, 0.0, size - 1, 0)

    def _edges(self, attack: Attack) -> Mask:
        attacked = self.problem.net.attack_cost == 0
        for kind, count in Counter(attack).items():
            attacked[self.kinds[kind][:count]] = True
        return attacked
