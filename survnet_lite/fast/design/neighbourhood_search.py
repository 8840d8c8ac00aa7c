"""Large neighbourhood search for better designs, in turns with the proof by branch and cut."""

from collections.abc import Generator

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import dijkstra

from ...solving.driver import Bound, Event, Events
from .branch_and_cut import Exploration, Tree
from .cutset_master import SeparatingMaster

VISIT = 60  # branches in one neighbourhood, at first


def search_and_prove(master: SeparatingMaster) -> Events:
    """Take turns: choose again around a few nodes of the best design, and raise the bound.

    The longer it is since a design was bettered, the wider the search and the longer each turn.
    """
    problem, net, rng = master.problem, master.problem.net, np.random.default_rng(0)
    whole, nearby = Tree(master, proving=True), Tree(master, proving=False)
    proof, failures, size, count = whole.explore(whole.latest), 0, 3.0, len(net.nodes)
    lengths = sp.csr_array((problem.costs + 1, tuple(net.ends)), (count, count))
    while True:
        best = master.best
        distance = dijkstra(lengths, directed=False, indices=rng.integers(count))
        near = np.argsort(distance * rng.uniform(1, 2, count))[: round(size)]
        free = np.isin(net.ends, near).any(axis=0) & ~net.existing
        stuck = 2 * failures // count
        visit = VISIT * 2 ** min(stuck, 4)
        finished = yield from _advance(nearby.explore((best & ~free, best | free)), visit)
        if stuck:  # a better design may lie far away, where the bound is least
            yield from _advance(nearby.explore(whole.latest), VISIT)
        size = min(max(size + (0.3 if finished else -0.3), 2), count)
        failures = failures + 1 if master.best is best else 0
        if (yield from _advance(proof, 1 + visit * failures // count)):
            yield Bound(problem.cost(master.best))  # every branch is closed
            yield master.round(master.best)
            return
        if not failures:
            yield master.round(master.best)


def _advance(search: Exploration, branches: int) -> Generator[Event, None, bool]:
    """Go on for so many branches, and say whether the search has ended."""
    for event in search:
        if event:
            yield event
        elif not (branches := branches - 1):
            return False
    return True
