"""A primal heuristic for the strong NDP: grow one side of a cut greedily, a node at a time."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import partial

import numpy as np

from ...network import Mask, Vector
from ...solving import clock
from ...solving.problem import Problem

STEPS = 10  # nodes that are added to each start
LONGEST_RIM = 20  # a side with more neighbours stops growing


def harmful_sides(
    problem: Problem, b: Vector, capacity: Vector, k: int, earlier: Iterable[Mask] = ()
) -> Iterator[Mask]:
    """Sets that are short without their ``k`` largest entering edges.

    A demand grows into such a set, and a supply into the complement of one. Both sides of each
    ``earlier`` cut grow too. It proves nothing.
    """
    supply, total = b.tolist(), b.sum()
    # By whether the growing side is the short one, and by node: the far end and the capacity.
    links: dict[tuple[bool, int], list[tuple[int, float]]] = defaultdict(list)
    for (source, target), (forward, backward) in zip(
        problem.net.ends.T.tolist(), capacity.T.tolist(), strict=True
    ):
        for tail, head, u in (source, target, forward), (target, source, backward):
            if u:
                links[True, head].append((tail, u))
                links[False, tail].append((head, u))

    def margin(short: bool, nodes: set[int]) -> float:
        crossing = [u for node in nodes for far, u in links[short, node] if far not in nodes]
        crossing.sort()
        inside = sum([supply[node] for node in nodes])
        return (inside if short else total - inside) + sum(crossing[: max(len(crossing) - k, 0)])

    growing = [(amount < 0, {node}) for node, amount in enumerate(supply) if amount]
    for side in earlier:
        growing += [(short, set(np.flatnonzero(side == short).tolist())) for short in (True, False)]
    for _ in range(STEPS):
        grown = {}
        for short, nodes in growing:
            clock.check()
            if margin(short, nodes) < 0:
                yield np.isin(np.arange(len(b)), list(nodes)) == short
        for short, nodes in growing:
            rim = {far for node in nodes for far, _ in links[short, node]} - nodes
            if 0 < len(rim) <= LONGEST_RIM:
                best = min((nodes | {far} for far in sorted(rim)), key=partial(margin, short))
                grown[short, frozenset(best)] = short, best
        growing = list(grown.values())
