"""Cost plus a penalty on shortage, by the epsilon-constraint method: ever less shortage is allowed.

If every design within an allowance costs c or more, then to beat the objective z it needs a
shortage under (z - c) / penalty. That is the next allowance.
"""

from contextlib import closing
from dataclasses import replace
from itertools import islice

from ...solving.driver import Advice, Bound, Events, Method, Round, Solution
from ...solving.oracles import Oracle, worst_breach
from ...solving.problem import Problem
from ...solving.units import TOLERANCE, exceeds

RESOLUTION = 1e-14  # a shortage is a difference of floats, so closer ones cannot be told apart
GOOD, MOST_EVENTS = 0.2, 150  # the first solve proves nothing, so it ends at this gap or length
MANY_SOLVES = Advice(
    "A penalty takes a solve for each shortage that is worth its cost: "
    "give gap=0.02, or use allowed_shortage."
)


def with_penalty(method: Method, problem: Problem, oracle: Oracle) -> Events:
    """Lets a method that needs an allowed shortage take a penalty too."""
    if (penalty := problem.penalty) is None:
        yield from method(problem, oracle)
        return
    yield MANY_SOLVES
    extremes = problem.everything, problem.net.existing
    safest, free = (Solution(x, worst_breach(problem, oracle, x)) for x in extremes)
    yield free
    upper = min(problem.objective(known.x, known.worst) for known in (safest, free))
    least, counts = safest.worst.shortage, (0, 0)

    def target() -> float:
        """The lower bound that would end the search."""
        return min(upper, upper / (1 + problem.gap) * (1 + TOLERANCE))

    # A good design of the least shortage comes first, since it rules out most allowances.
    if exceeds(target(), penalty * least):
        with closing(method(replace(problem, allowed=least, penalty=None), oracle)) as events:
            slack = 1 + max(problem.gap, GOOD)
            for event in islice(events, MOST_EVENTS):
                match event:
                    case Solution(x, worst) if worst.certain <= least:
                        yield event
                        upper = min(upper, problem.objective(x, worst))
                    case Bound(cost) if upper <= slack * (cost + penalty * least):
                        break

    allowed, least_cost = free.worst.shortage, 0.0
    while allowed >= safest.worst.certain and exceeds(target(), least_cost + penalty * least):
        allowed, cheapest = min(allowed, (target() - least_cost) / penalty), safest
        with closing(method(replace(problem, allowed=allowed, penalty=None), oracle)) as events:
            for event in events:
                match event:
                    case Bound(value):
                        least_cost = max(least_cost, value)
                        yield Bound(min(target(), least_cost + penalty * least))
                    case Solution(x, worst) if worst.certain <= allowed:
                        yield event
                        upper = min(upper, problem.objective(x, worst))
                        cheapest = min(cheapest, event, key=lambda found: problem.cost(found.x))
                    case Round(scenarios=scenarios, cuts=cuts):
                        counts = scenarios, cuts
                if not exceeds(problem.cost(cheapest.x), least_cost):  # only less shortage can win
                    allowed = min(cheapest.worst.certain, allowed) * (1 - TOLERANCE) - RESOLUTION
                    break
                if (upper - least_cost) / penalty < (least + allowed) / 2:  # a long stride is sure
                    break
            else:  # it ended without a proof, which the driver will report
                return
        yield Round(cheapest.x, cheapest.worst, *counts)
    yield Bound(target())
