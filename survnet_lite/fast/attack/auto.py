"""The choice among the oracles: elimination if its tables fit, else detours and a MILP by turns."""

from collections.abc import Callable, Iterator
from functools import cache, partial

from ...errors import NetworkError
from ...network import Mask, Vector
from ...solving.oracles import Oracle
from ...solving.problem import Problem
from ...solving.solver import OutOfNodes
from .detours import Detours
from .elimination import elimination_oracle

# Once detours have tried so many attacks for each kind of edge, the MILP gets so many nodes.
# Its last turn has no limit, since detours keep every attack in memory.
TURNS: dict[int, int | None] = {10: 10, 100: 100, 1000: None}
TURNS_IF_UNEQUAL: dict[int, int | None] = {300: None}  # unequal attack costs make the MILP slow


def auto_oracle(problem: Problem, milp: Callable[[Problem, int | None], Oracle]) -> Oracle:
    try:
        return elimination_oracle(problem)
    except NetworkError:
        turns = dict(TURNS if problem.threat.equal_costs else TURNS_IF_UNEQUAL)
        milp_within = cache(partial(milp, problem))

    def oracle(capacity: Vector) -> Iterator[tuple[Mask, Mask]]:
        harmed = False
        for found in Detours(problem, capacity):
            if not isinstance(found, int):
                harmed = True
                yield found
            elif found in turns:
                if harmed and problem.proportional:  # any harmful attack will do
                    return
                try:  # the MILP is slow to prove that nothing does harm, but not to find the most
                    yield from milp_within(None if harmed else turns[found])(capacity)
                    return
                except OutOfNodes:
                    del turns[found]  # the next design will be much like this one

    return oracle
