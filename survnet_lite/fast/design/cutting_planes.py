"""The cut-set method's main loop: cutting planes, with constraint generation over node sets.

The master knows only some sets, so its optimum is a lower bound. Repairing that optimum until the
oracle passes it gives an upper bound, and shows the master the sets that it lacked. Where a first
LP and design show that this would be slow, it hands over to a single branch-and-cut tree.
"""

from contextlib import suppress

from ...network import Mask, Vector
from ...solving.driver import Advice, Events
from ...solving.oracles import Oracle
from ...solving.problem import Problem
from ...solving.solver import SolverFailed
from .cutset_master import SeparatingMaster
from .greedy import Greedy
from .inequalities import EPSILON
from .neighbourhood_search import search_and_prove

FIRST_PASSES = 10
WIDE_GAP = 1.03  # the first rounded design over the LP bound
FAR_OFF = 1.2  # the first design that survives, over that bound
LOSSES_ADD_UP = Advice(
    "Under measure='total', losses far apart add up, which makes the last per cent slow to prove: "
    "give gap=0.02, or use 'proportional'."
)
WEAK_BOUND = Advice(
    "Many layouts cost nearly the same, so good designs come early and the proof late: "
    "give gap=0.05, or offer fewer candidates."
)


def cutset(problem: Problem, oracle: Oracle) -> Events:
    master = SeparatingMaster(problem, oracle)
    if master.disjoint:
        yield LOSSES_ADD_UP
    relaxed = yield from master.relax(FIRST_PASSES)
    if _needs_one_tree(master, relaxed):  # the rest may be slow, so give an answer first
        for solution in Greedy(master.separator).build():
            master.best = solution.x
            yield solution
    relaxed = yield from master.relax()
    guess, _ = master.repair(relaxed > 0.5, also=abs(relaxed - relaxed.round()) > EPSILON)
    yield from master.make_safe(guess, only_add=True)
    if _needs_one_tree(master, relaxed, guess):
        yield WEAK_BOUND
        with suppress(SolverFailed):  # the loop below asks other things of HiGHS
            yield from search_and_prove(master)
            return
    while True:
        x = yield from master.covering.solve(start=master.best)
        breach = (yield from master.make_safe(x)) if master.improves(x) else None
        yield master.round(x, breach)
        if not master.improves(x):
            return
        yield from master.relax()


def _needs_one_tree(master: SeparatingMaster, relaxed: Vector, guess: Mask | None = None) -> bool:
    """Whether most of the open choices hang together, and each optimum is likely to fail on a new
    set, which would make HiGHS start again. Before there is a ``guess``, assume a weak bound."""
    net = master.problem.net
    costs, sizes = master.problem.costs, [len(e) for _, e in master.covering.blocks(relaxed)]
    one_block = sum(sizes) < 2 * max(sizes, default=0)
    many_sets = len(master.pool.sets.need) > 2 * sum(sizes)
    weak_bound = guess is None or costs @ guess > WIDE_GAP * (costs @ relaxed)
    far_off = guess is not None and costs @ master.best > FAR_OFF * (costs @ relaxed)
    unjoined = net.existing.sum() < len(net.nodes) - 1  # too few edges exist to join the nodes
    return one_block and bool(unjoined or (weak_bound and many_sets) or far_off)
