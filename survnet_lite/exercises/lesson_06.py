"""The checks of notebook 06: the attacker's problem as a cut."""

from collections.abc import Callable
from functools import partial
from random import Random
from typing import Any

import numpy as np
from scipy.optimize import linprog

from ..network import Network, Vector
from . import reference as ref
from .answers import TOLERANCE, Wrong, numbers, parts, same_number
from .designs import REGION, random_survivable
from .guesses import ONE_WAY_BACK, Guess, continuous, like
from .marking import Marked, OnCases, by_hand
from .running import Run, run
from .trials import (
    BACKED_UP,
    LINE,
    POCKET,
    SPARE,
    TIE,
    UNEVEN,
    network,
    random_attack,
    random_design,
    with_attack_costs,
)
from .write_it import (
    DESIGN_SLIPS,
    Designs,
    WithAdvice,
    design_cases,
    plain_marks,
    plain_number,
    surviving_design,
)

FRACTION = "That is a fraction. Return the amount of demand that goes unserved."
SERVED = "That is the cut's capacity, the demand that is served. Return the rest."


def _misread(judge: Callable[..., None]) -> dict[str, Guess]:
    return {
        FRACTION: like(lambda got, net, *rest: judge(got * net.demand, net, *rest)),
        SERVED: like(lambda got, net, *rest: judge(net.demand - got, net, *rest)),
        "That is the answer if the budget is rounded up.": like(
            lambda got, net, x, budget, *rest: judge(got, net, x, np.ceil(budget), *rest)
        ),
    }


def _source_sink_cut() -> Marked:
    edges, destroyed, inside, outside = sum([15, 15, 15, 10]), 30, 40 + 25, 10 + 10 + 15
    return edges + outside, {
        "That is the lines alone. The arcs to the sink from outside T cross the cut too.": edges,
        "Hub-City is destroyed, so it does not count.": edges + outside + destroyed,
        "The sink arcs that cross are those from outside T, not inside.": edges + inside,
        "The Mine is now outside T, so its arc to the sink crosses too.": edges + outside - 15,
        "That is the harm that T shows. Give the capacity of the cut.": inside - edges,
    }


def _fraction_of_an_attack() -> Marked:
    capacity, d, difference, big_m = 30, 0.05, 1 / 50, 1 / 5
    shares = np.array([(difference - big_m * d) / difference, 1 - d])
    return capacity * shares, {
        "Those are shares of the line. Multiply by its capacity.": shares,
        "Give the capacity that still counts, not what is removed.": capacity * (1 - shares),
        "The whole line goes if M is 1. Use the text's M = 1/5.": (0, capacity * (1 - d)),
        "That is the text's answer, for d = 0.1. Here d is 0.05.": (0, capacity * (1 - 0.1)),
        "Give the general NDP first.": capacity * shares[::-1],
        "Divide beta by 0.02, its value with no attack.": capacity * shares * [difference, 1],
    }


def _unaffordable_attack() -> Marked:
    lines, capacity, demand, budget = 4, 30, 30, 3
    truth, side = max(0, demand - (lines - budget) * capacity), budget / lines
    return (truth, demand * side), {
        "That is t, the City's side. The harm is the demand times t.": (truth, side),
        "The budget is now 3, so t can be more than a half.": (truth, demand / 2),
        "The demand is now 30.": (truth, 60 * side),
        "Give the truth first.": (demand * side, truth),
    }


def _fixed_sides() -> Marked:
    need, lines, budget = 65, np.array([40, 30, 20, 10]), 2
    left = np.sort(lines)[:-budget].sum()
    return need - left, {
        "That is the capacity that is left. Subtract it from the net demand.": left,
        "That is the capacity that is destroyed. What is left?": lines.sum() - left,
        "Spreading the budget over all four lines removes less.": need - lines.sum() / 2,
        "The budget buys two lines.": need - lines.sum() + lines.max(),
    }


def _bound_after_branching() -> Marked:
    demand, lines, budget = 120, 8, 4
    t = (budget - 1) / (lines - 1)
    wrong_fractions = {
        "That is the bound before branching.": budget / lines,
        "Line 1 has used a budget of 1.": budget / (lines - 1),
        "Line 1 is destroyed, so only seven lines share the rest.": (budget - 1) / lines,
    }
    return (t, demand * t), {
        **{hint: (wrong, demand * wrong) for hint, wrong in wrong_fractions.items()},
        "Only the fraction t of the City's demand is in T.": (t, demand),
    }


def _coefficients() -> Marked:
    capacity, built = np.array([30, 20, 15, 40]), np.array([1, 1, 1, 0])
    left = capacity * (np.arange(4) != np.argmax(capacity * built))
    return left, {
        "The attacker wastes nothing on a line that is not built.": capacity * built,
        "A candidate keeps its coefficient: x says whether it counts.": left * built,
        "A destroyed line has the coefficient 0.": capacity,
    }


def _scaled_harm() -> Marked:
    need, capacity, theta = 50, 30, np.array([0.2, 0.5])
    truth = (1 - theta) * need - capacity
    return truth, {
        "Scale only the net demand. The capacity stays.": (1 - theta) * (need - capacity),
        "Scale by 1 - theta, not by theta.": theta * need - capacity,
        "Keep the sign: a negative number means capacity to spare.": np.maximum(truth, 0),
    }


def _dinkelbach() -> Marked:
    net = network(
        "Plant 100, City -80, Town -15, Village -5",
        "Plant City 56, Plant City 56, Plant Town 9, Plant Town 6, "
        "Plant Village 4, Plant Village 1",
    )
    options, steps = 1 - ref.attacks(net.attack_cost, 1), [0.0]
    for _ in range(3):
        supply = (1 - steps[-1]) * net.supply
        steps.append(ref.shortage(net, max(options, key=lambda x: ref.unserved(net, x, supply))))
    truth = np.array(steps[1:])
    return truth, {
        "The strong NDP looks for the most units unserved, not the largest share.": truth[::-1],
        "Theta is the share that is lost, not the share that is served.": 1 - truth,
        "Theta is the attack's proportional shortage, not its total one.": (0.24, 0.09, 0.04),
        "Divide the first loss by its set's net demand, not by all demand.": (0.24, *truth[1:]),
    }


def _unserved(
    got: Any, net: Network, x: Vector, budget: float, price: float = np.inf, way: int = 0
) -> None:
    same_number(got, _most_unserved(net, x, budget, price, way))


def _most_unserved(net: Network, x: Vector, budget: float, price: float, way: int = 0) -> float:
    """Over all attacks on edges, and on generators at this ``price``."""
    b, price = net.supply, min(price, budget + 1)
    return max(
        ref.unserved(net, x * (1 - ref.attacks(net.attack_cost, left)), b * (1 - off), way)
        for off in ref.attacks(np.where(b > 0, price, budget + 1), budget)
        for left in [budget - price * off.sum()]
    )


def _budgets() -> list[tuple]:
    # Only the Farm's line does harm alone, but the Town's three do more together.
    backed_up = network("Plant 10, Farm -1, Town -9", "Plant Farm 1," + "Plant Town 9," * 3)
    cases: list[tuple] = [(net, budget) for net in (LINE, TIE) for budget in (0, 1)]
    cases += [(backed_up, 3), (with_attack_costs(POCKET, [2]), 1.5)]  # the last buys nothing
    return [(net, np.ones(len(net.edges)), budget) for net, budget in cases]


def _random_budget(rng: Random) -> tuple | None:
    (net, x), budget = random_design(rng, priced=True), rng.choice([1, 2, 2.5, 3])
    before, after = (_most_unserved(net, x, spent, np.inf, way=1) for spent in (0, budget))
    return (net, x, budget) if before < after < net.demand else None


def _random_outage(rng: Random) -> tuple | None:
    net, x = random_design(rng, nodes=5, edges=9, priced=True)
    budget, price = rng.randint(1, 4), rng.choice([0.5, 1, 2, 3])
    alone = [(net, x, budget, np.inf), (with_attack_costs(net, [9]), x, budget, price)]
    mixed = max(_most_unserved(*case) for case in alone) < _most_unserved(net, x, budget, price)
    return (net, x, budget, price) if mixed else None  # edges and generators must both be hit


def _outages() -> list[tuple]:
    twins = network("Dam 6, Wind 6, Town -10", "Dam Town 9, Wind Dam 9, Town Wind 9")
    passing = network("Dam 9, Wind 3, Town -10", "Dam Wind 20, Wind Town 20, Wind Town 20")
    three = network("Dam 3, Wind 3, Sun 3, Town -9", "Dam Town 3, Wind Town 3, Sun Town 3")
    cases: list[tuple] = [(twins, 1, 0.5), (twins, 1, 1), (passing, 1, 1)]
    cases += [(three, 1.5, 0.5), (POCKET, 1, 2)]
    cases += [(LINE, budget, 2) for budget in (1.5, 2, 99)]  # the last cannot all be spent
    return [(with_attack_costs(net, (2, 1, 3)), net.capacity**0, *rest) for net, *rest in cases]


def _false_alarm(answer: Any) -> str:
    demand, budget = 10, 3
    capacities, costs, claim = parts(answer, "capacities", "attack_costs", "claim")
    u, r = numbers(capacities, (3,), "the capacities"), numbers(costs, (3,), "the attack costs")
    if min(*u, *r) < 0 or (r % 1).any():
        raise Wrong("Expected whole attack costs, and no negative number.")
    if (left := u.sum() - (ref.attacks(r, budget) @ u).max()) < demand - ref.NOISE:
        raise Wrong(f"Your lines do not survive: a real attack leaves a capacity of {left:g}.")
    if not (relaxed := linprog(-u, A_ub=[r], b_ub=[budget], bounds=(0, 1))).success:
        raise Wrong("Your numbers are too large for the solver. Small ones will do.")
    alarm = demand - u.sum() - relaxed.fun
    if alarm <= TOLERANCE:
        raise Wrong(
            "Your lines survive, but the colleague's model says so too. It needs some budget "
            "unspent by the worst real attack, and little capacity to spare."
        )
    try:
        return by_hand(lambda: (alarm, {FRACTION: alarm / demand, SERVED: demand - alarm}))(claim)
    except Wrong as wrong:
        raise Wrong(f"The lines do raise a false alarm. Now fix the claim. {wrong}") from None


def _sides() -> list[tuple]:
    four = network("Plant 60, City -60", "Plant City 30," * 4)  # fractional sides find harm here
    together = network(
        "Plant 9, Wind 2, Town -6, Farm -5",
        "Plant Town 6, Farm Plant 5, Town Farm 9, Wind Farm 9, Town Wind 9",
    )
    cases = [(LINE, 0), (SPARE, 1), (four, 2), (BACKED_UP, 2), (UNEVEN, 1), (together, 1)]
    cases += [(TIE, 3), (POCKET, 0), (REGION, 1)]
    return [(net, net.existing * 1.0, k) for net, k in cases]


def _most_harm(got: Any, net: Network, x: Vector, budget: int, way: int = 0) -> None:
    harm, T = parts(got, "harm", "T")
    alive = x * (1 - ref.attacks(net.attack_cost, budget))
    plain_number(harm, truth := ref.unserved(net, alive, net.supply, way), "the harm")
    across = net.capacity * abs(net.incidence.T @ (T := plain_marks(T, net.node_ids, "T")))
    if not way and (lacks := -net.supply @ T - (alive @ across).min()) < truth - TOLERANCE:
        raise Wrong(
            f"The harm is right, but the harm to the set that you return is {lacks:.6g}.",
            "That is the other side of the cut." * bool(net.supply @ T > 0),
        )


def _no_binaries(run: Run) -> bool:
    return run.model is not None and not run.model.is_mixed_integer()


def _wrong_only_below_zero(run: Run) -> bool:
    values = [v.value for v in continuous(run) if v.value is not None]
    return like(_most_harm)(run) or any(np.min(value) < -1e-6 for value in values)


def _binary_attack(function: Any) -> str:
    model = run(function, (TIE, TIE.existing * 1.0, 1)).model
    binary = sum(v.size for v in model.variables() if v.attributes["boolean"]) if model else 0
    slow = "But only the sides have to be binary. With more, the large runs below will be slow."
    return slow * (binary > len(TIE.nodes))


EXERCISES = {
    "6.A": WithAdvice(
        _most_harm,
        _sides,
        lambda rng: (case := random_attack(rng, priced=False)) and case[:3],
        {
            FRACTION: like(
                lambda got, net, x, k: _most_harm((got[0] * net.demand, got[1]), net, x, k)
            ),
            SERVED: like(
                lambda got, net, x, k: _most_harm((net.demand - got[0], got[1]), net, x, k)
            ),
            ONE_WAY_BACK: {"way": -1},
            "The sides must be binary: use boolean=True.": _no_binaries,
            "A variable is negative. Both d and omega need nonneg=True.": _wrong_only_below_zero,
        },
        count=8,
        advice=_binary_attack,
    ),
    "6.B": Designs(surviving_design, design_cases, random_survivable, DESIGN_SLIPS, count=3),
    "6.a": by_hand(_source_sink_cut),
    "6.b": by_hand(_fraction_of_an_attack),
    "6.c": by_hand(_unaffordable_attack),
    "6.d": by_hand(_fixed_sides),
    "6.e": by_hand(_scaled_harm),
    "6.f": by_hand(_bound_after_branching),
    "6.g": by_hand(_coefficients),
    "6.1": by_hand(_dinkelbach),
    "6.2": OnCases(
        partial(_unserved, way=1),
        _budgets,
        _random_budget,
        {
            **_misread(partial(_unserved, way=1)),
            "That is the answer with every edge reversed. Which ones feed T?": {"way": -1},
            "That is the answer for two-way edges. Only one into T can feed it.": {"way": 0},
        },
    ),
    "6.3": _false_alarm,
    "6.4": OnCases(
        _unserved,
        _outages,
        _random_outage,
        {
            **_misread(_unserved),
            "That is the answer if no generator is attacked.": {"price": np.inf},
            "That is the answer if a generator costs 1. Use the argument price.": {"price": 1},
        },
        count=16,
    ),
}
