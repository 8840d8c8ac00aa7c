"""What an oracle promises, and the two questions that are put to one.

An oracle is given capacities, shaped as ``Problem.capacity``. It yields node sets T, each with an
affordable attack, as it finds them. If need(T) - cap(T) can be positive, one of them makes it so;
under "total", one of them makes it greatest. Only ``Problem.breach`` says how bad each is.
"""

from collections.abc import Callable, Iterable, Iterator

from ..errors import Fault
from ..network import Mask, Vector
from . import clock
from .max_flow import min_cut
from .problem import Breach, Problem
from .units import exceeds

Oracle = Callable[[Vector], Iterator[tuple[Mask, Mask]]]
REMEMBERED = 16  # questions: more than it takes to find one design's worst breach


def audited(problem: Problem, oracle: Oracle) -> Oracle:
    """``oracle``, held to the budget. It remembers its last complete answers, so that a question
    can be repeated at no cost, as the driver does with each of a method's."""
    answers: dict[bytes, list[tuple[Mask, Mask]]] = {}

    def ask(capacity: Vector) -> Iterator[tuple[Mask, Mask]]:
        key, found = capacity.tobytes(), []
        for side, attacked in answers[key] if key in answers else oracle(capacity):
            check_budget(problem, attacked)
            found.append((side, attacked))
            yield side, attacked
        answers[key] = found
        if len(answers) > REMEMBERED:
            del answers[next(iter(answers))]

    return ask


def check_budget(problem: Problem, attacked: Mask) -> None:
    if exceeds(cost := problem.net.attack_cost[attacked].sum(), problem.threat.reach):
        raise Fault(f"An attack costs {cost:.10g}, over the budget of {problem.budget:.10g}")


def worst_of(problem: Problem, breaches: Iterable[Breach]) -> Breach:
    return max(breaches, key=lambda breach: breach.shortage, default=problem.unharmed)


def breaches_above(problem: Problem, oracle: Oracle, x: Mask, level: float) -> Iterator[Breach]:
    """Breaches of ``x`` with a shortage over ``level``: at least one, if there is any."""
    if level >= 1 or not problem.demand:
        return
    if not problem.net.edges:  # every demand is cut off, and a solver takes no empty model
        oracle = fixed_attack(problem, x)
    # No name holds the oracle's generator, so that an exception closes it, and stops its solver.
    for side, attacked in oracle(problem.stretched(x, level)):
        if (breach := problem.breach(x, side, attacked)).certain > level:
            yield breach


def ever_worse(problem: Problem, oracle: Oracle, x: Mask) -> Iterator[Breach]:
    """Breaches of ``x``, each worse than the last, up to the worst.

    A proportional shortage is a ratio, so this is Dinkelbach's method: ask for more than the worst
    shortage so far, until there is no more.
    """
    worst = 0.0
    while True:
        level = worst
        for breach in breaches_above(problem, oracle, x, level):
            if breach.shortage > worst:
                worst = breach.shortage
                yield breach
            if worst == 1:
                return
        if worst == level or not problem.proportional:
            return


@clock.timing("oracle")
def worst_breach(problem: Problem, oracle: Oracle, x: Mask) -> Breach:
    return worst_of(problem, ever_worse(problem, oracle, x))


@clock.timing("oracle")
def challenge(problem: Problem, oracle: Oracle, x: Mask) -> list[Breach]:
    """Breaches of ``x`` that the goal does not accept or, if there are none, just the worst."""
    if problem.penalty is not None:
        return [worst_breach(problem, oracle, x)]
    failures = list(breaches_above(problem, oracle, x, problem.allowed))
    return failures or [worst_breach(problem, oracle, x)]


def fixed_attack(problem: Problem, attacked: Mask) -> Oracle:
    """The oracle of an attacker who has chosen: all that is left to find is the minimum cut."""
    return lambda capacity: iter([(min_cut(problem, capacity * ~attacked), attacked)])
