"""The checks of notebook 03: the designer's problem."""

from functools import partial
from math import comb
from random import Random
from typing import Any

import cvxpy as cp
import numpy as np

from ..network import Network, Vector
from . import reference as ref
from .answers import Wrong, best_choice, built_by, listed, marked, parts, same_number
from .designs import (
    BARGAINS,
    CHAIN,
    DECOY,
    LAST,
    ONE_FLOW,
    OTHER_METHODS,
    REGION,
    SLIGHT,
    SURVIVABLE,
    one_flow,
    random_survivable,
    survivor,
)
from .guesses import like
from .marking import Marked, OnCases, by_hand
from .reference import NOISE, Ids
from .running import Run
from .trials import PAIR, SPARE, TIE, network, random_marks, random_network, with_attack_costs
from .write_it import master_optimum


def _all_forced(run: Run) -> bool:
    net, model = run.case[0], run.model
    least = model.value if model and isinstance(model.objective, cp.Minimize) else None
    return least is not None and np.isclose(least, net.build_cost.sum())


def _cost_in_objective(run: Run) -> bool:
    charged = run.model is not None and len(run.model.objective.variables()) > 1
    return charged and like(_best_for_money, money=0)(run)


def _thresholds() -> Marked:
    net = network(
        "Plant 10, City -10", "Plant City 10, Plant City 4", "Plant City 3 6, Plant City 6 24"
    )
    worst = {built: ref.worst(net, built, 1) for built in ref.subsets(net.candidates)}
    safe = min(ref.cost(net, built) for built in worst if worst[built] <= NOISE)
    ties = {b: (safe - ref.cost(net, b)) / gamma for b, gamma in worst.items() if gamma > NOISE}
    whole = max(ties.values())
    # The relaxation needs part of each candidate, and buys it once it pays for itself.
    cheaper, costlier = (net.demand * net.build_cost / net.capacity)[2:]
    return (whole, costlier), {
        "That beats building nothing. Does it beat every other design?": (ties[()], costlier),
        "The relaxation then builds the small line. Is that enough?": (whole, cheaper),
        "The relaxation can build part of a line. What does a unit of it save?": (whole, whole),
        "Buying all six units then beats buying none. Is the last unit worth it?": (whole, 30),
    }


def _spending_limits() -> list[tuple]:
    # The large line gives the most for its cost, but leaves money that buys nothing.
    odd = network("Plant 12, Town -12", "Plant Town 12", "Plant Town 4 2," * 3 + "Town Plant 7 3")
    cases = [(LAST, 1, 2), (TIE, 1, 3), (TIE, 1, 4), (PAIR, 2, 9)]
    return [*cases, (odd, 1, 6), (REGION, 1, 3), (DECOY, 2, 2)]


def _random_spending_limit(rng: Random) -> tuple | None:
    net, budget = random_network(rng, edges=7), rng.choice([1, 1, 2])
    helps = ref.worst(net, net.candidates, budget) < ref.worst(net, (), budget)
    return (net, budget, rng.randint(3, 12)) if helps else None


def _best_for_money(got: Any, net: Network, budget: int, money: float, way: int = 0) -> None:
    def score(built: Ids) -> float:
        return ref.worst(net, built, budget, way) if ref.cost(net, built) <= money else np.inf

    x, worst = parts(got, "x", "worst")
    best_choice(built_by(x, net), net.candidates, score, "worst shortage", "costs too much")
    same_number(worst, score(built_by(x, net)), "the worst shortage")


def _storms() -> list[tuple]:
    # A rare storm pays for the detour, whose three edges are of no use one by one.
    detour = network(
        "Plant 5, A 0, B 0, Town -5",
        "Plant Town 5",
        "Plant A 5 1, A B 5 1, B Town 5 1, Plant Town 5 4",
    )
    rare = (detour, [detour.indicator([]), detour.indicator(["e1"])], np.array([0.95, 0.05]), 100)
    return [*((TIE, [TIE.indicator(["e1"])], np.ones(1), p) for p in (7, 12)), rare]


def _random_storms(rng: Random) -> tuple | None:
    net, chances = random_network(rng), rng.choice([[0.9, 0.1], [0.1, 0.7, 0.2], [0.3, 0.1, 0.6]])
    storms = [random_marks(rng, net, 0.3) for _ in chances]
    case = (net, storms, np.array(chances), rng.choice([8, 15, 30, 60]))
    mean, worst = (ref.best(net, partial(_loss, *case, worst)) for worst in (False, True))
    return case if mean and mean != worst else None


def _loss(net: Network, storms: list, chances: Vector, p: float, worst: bool, built: Ids) -> float:
    losses = [ref.shortage(net, ref.design(net, built) * (1 - d)) for d in storms]
    return ref.cost(net, built) + p * float(max(losses) if worst else chances @ losses)


def _mean(got: Any, net: Network, storms: list, q: Vector, p: float, worst: bool = False) -> None:
    score = partial(_loss, net, storms, q, p, worst)
    best_choice(built_by(got, net), net.candidates, score, "objective")


def _hardening_costs() -> list[tuple]:
    weak = network("Plant 10, Town -10", "Plant Town 2", "Plant Town 10 5, Plant Town 10 5")
    thin = network("Plant 5, A 0, B 0, Town -5", "Plant A 5, B A 5, B Town 5", "Plant Town 5 9")
    cases = [(weak, 1, 1), (TIE, 1, 4), (PAIR, 2, 12), (PAIR, 2, 2), (CHAIN, 1, 9), (thin, 1, 2)]
    return [*cases, (SLIGHT, 1, 1), (BARGAINS, 1, 9), (REGION, 1, 2), (DECOY, 2, 1)]


def _build_or_harden(got: Any, net: Network, budget: int, price: float) -> None:
    every = ref.attacks(net.attack_cost, budget)

    def score(paid: Ids) -> float:
        hard = net.indicator(paid) * net.existing
        return ref.objective(net, every * (1 - hard), np.inf, paid) + price * hard.sum()

    x, h = parts(got, "x", "h")
    hardened = marked(h, net.edge_ids, "h")
    if new := tuple(id for id in hardened if id in net.candidates):
        raise Wrong(f"Expected only existing edges to be hardened, got {listed(new)}.")
    best_choice(hardened + built_by(x, net), net.edge_ids, score, "cost")


def _guards() -> list[tuple]:
    """No attack spends the whole budget; three edges fall at once; none can; one edge is safe."""
    weak = network("Plant 10, Town -10", "Plant Town 4", "Plant Town 6 2, Plant Town 10 5")
    three = network("Plant 9, Town -9", "Plant Town 9," * 3, "Plant Town 9 2, Town Plant 9 5")
    idle = network("Plant 10, Town -10, Hub 0", "Plant Town 10, Plant Hub 1", "Plant Town 10 2")
    return [
        (with_attack_costs(TIE, [2]), 3),
        (three, 3),
        (network("Plant 9, Town -9", "Plant Town 9", "Plant Town 9 2"), 1),  # all edges but one
        (with_attack_costs(weak, [2]), 1),
        (with_attack_costs(idle, [1, 1, 4]), 3),
    ]


def _best_against(got: Any, net: Network, budget: int, spend_all: bool = False) -> None:
    """Require the best design under the lesson's penalty, against the attacks that are listed."""
    scenarios = ref.attacks(net.attack_cost, budget)
    if spend_all:
        scenarios = scenarios[scenarios @ net.attack_cost == budget]
    penalised = partial(ref.objective, net, scenarios, 1000)
    score = penalised if len(scenarios) else partial(ref.cost, net)
    best_choice(built_by(got, net), net.candidates, score, "objective")


def _one_small_line() -> Marked:
    cost, p, served = 4, 20, 6 / 10
    return cost + p * (1 - served), {
        "Add the cost of building the line.": p * (1 - served),
        "That is only the cost. Add the penalty for the worst attack, on the old line.": cost,
        "The penalty is on the fraction that is not served.": cost + p * served,
        "The shortage is a fraction of the demand, not a number of units.": cost + p * (10 - 6),
    }


def _offered_flows() -> Marked:
    offered, best = [0.5, 0.1, 0, 0.2], 1 - 6 / 10
    return (max(offered), best), {
        "Theta is at least each shortage, and not their sum.": (sum(offered), best),
        "The solver may choose better flows. What can small 1 carry?": (max(offered),) * 2,
        "No flow serves the town in full once the old line is lost.": (max(offered), 0),
    }


def _town_against_two() -> Marked:
    town = network("P 10, T -10", "P T 10", "P T 6 4, P T 6 4, P T 20 9")
    best = ref.best(town, partial(ref.objective, town, ref.attacks(town.attack_cost, 2), np.inf))
    return ref.cost(town, best), {
        "That builds only the small lines. What if the old line and one of them are lost?": 8,
        "That builds only the big line. The attacker may destroy it, and the old line too.": 9,
        "With one small line and the big one, what is left after the worst attack?": 13,
    }


def _dual_bound() -> Marked:
    capacity, lines = 10, 5 / 2
    whole, fractional = capacity * int(lines), capacity * lines
    return (whole, fractional), {
        "A dual bound holds for fractional attacks too. What can they remove?": (whole, whole),
        "A real attack destroys whole lines.": (fractional, fractional),
        "That bound is valid, but the budget constraint proves a lower one.": (whole, 3 * capacity),
    }


def _size() -> Marked:
    m, pairs = 4, comb(4, 2)
    shared, own = m + 1, 2 * m + 1
    return (pairs, shared + pairs * own), {
        "The order of the two edges does not matter.": (2 * pairs, shared + 2 * pairs * own),
        "Count x and theta too.": (pairs, pairs * own),
        "Count theta too.": (pairs, m + pairs * own),
        "Each edge has two flows, one in each direction.": (pairs, shared + pairs * (m + 1)),
        "Each scenario has its own shortage too.": (pairs, shared + pairs * 2 * m),
    }


def _two_rivals() -> Marked:
    safe, cost, shortage = 50, np.array([0, 40]), np.array([0.5, 0.05])
    needed = (safe - cost) / shortage
    return needed.max(), {
        "That beats one rival. The safe design must beat both.": needed.min(),
        "Divide the rival's saving by its shortage, not the safe design's cost.": safe
        / shortage[1],
        "Divide the rival's saving by its shortage, not its own cost.": cost[1] / shortage[1],
    }


def _relaxed_town() -> Marked:
    demand, small, big = 10, 4 / 6, 18 / 20
    return demand * min(small, big), {
        "That buys the big line's capacity. Which line has the cheaper unit now?": demand * big,
        "That builds both small lines whole. The relaxation may build a fraction.": 12 * small,
        "One small line gives only 6 units, and 10 are needed.": 6 * small,
    }


def _scenario_case(net: Network, budget: int, p: float) -> tuple:
    every = ref.attacks(net.attack_cost, budget)
    return net, list(every[every.sum(axis=1) == budget]), p


def _scenario_cases() -> list[tuple]:
    cases = [(TIE, [], 9), (SPARE, [SPARE.indicator(["e1"])], 4), _scenario_case(PAIR, 2, 20)]
    cases += [_scenario_case(CHAIN, 1, 20)]
    return cases + [_scenario_case(net, k, 1000) for net, k in SURVIVABLE]


def _random_scenarios(rng: Random) -> tuple | None:
    case = random_survivable(rng, budgets=[1])
    return case and _scenario_case(case[0], 1, rng.choice([15, 60]))


def _extensive(got: Any, net: Network, scenarios: list, p: float, way: int = 0) -> None:
    def worst(built: Ids) -> float:
        alive = (ref.design(net, built) * (1 - d) for d in scenarios)
        return max((ref.shortage(net, edges, way) for edges in alive), default=0)

    master_optimum(got, net, p, worst, "objective")


EXERCISES = {
    "3.A": OnCases(
        _extensive,
        _scenario_cases,
        _random_scenarios,
        {
            "That is the answer if nothing is attacked. Use d.": like(
                lambda got, net, scenarios, p: _extensive(got, net, [0 * d for d in scenarios], p)
            ),
            ONE_FLOW: lambda run: len(run.case[1]) < 2 or one_flow(run),
            "That is the answer for the last scenario alone. Add each one's constraints.": like(
                lambda got, net, scenarios, p: _extensive(got, net, scenarios[-1:], p)
            ),
            "That is the answer if a shortage costs nothing. Is theta at least each gamma?": {
                "scenarios": []
            },
        },
        count=4,
    ),
    "3.a": by_hand(_one_small_line),
    "3.b": by_hand(_dual_bound),
    "3.c": by_hand(_size),
    "3.d": by_hand(_two_rivals),
    "3.e": by_hand(_relaxed_town),
    "3.f": by_hand(_offered_flows),
    "3.g": by_hand(_town_against_two),
    "3.1": by_hand(_thresholds),
    "3.2": OnCases(
        _best_for_money,
        _spending_limits,
        _random_spending_limit,
        {
            ONE_FLOW: one_flow,
            "That is the answer with no spending limit.": {"money": np.inf},
            "Cost belongs in a constraint here, not in the objective.": _cost_in_objective,
        },
    ),
    "3.3": OnCases(
        survivor,
        lambda: SURVIVABLE,
        random_survivable,
        {
            ONE_FLOW: one_flow,
            "Your model pays for every candidate, in every case. Is an unbuilt edge's capacity "
            "negative when it is attacked?": _all_forced,
            **OTHER_METHODS,
        },
    ),
    "3.4": OnCases(
        _mean,
        _storms,
        _random_storms,
        {
            ONE_FLOW: one_flow,
            "That design is best for the worst storm. Give each its own gamma.": {"worst": True},
            "That design is best if the shortages are simply added.": like(
                lambda got, net, storms, q, p: _mean(got, net, storms, np.ones_like(q), p)
            ),
            "That design is best if all storms are equally likely.": like(
                lambda got, net, storms, q, p: _mean(got, net, storms, np.ones_like(q) / len(q), p)
            ),
        },
        count=16,
    ),
    "3.5": OnCases(
        _build_or_harden,
        _hardening_costs,
        lambda rng: (case := random_survivable(rng)) and (*case, rng.choice([0.5, 1.5, 2.5, 5])),
        {
            ONE_FLOW: one_flow,
            "That plan is best if hardening never pays. Does h restore an edge?": {"price": 1000},
            "That plan is best if hardening is free.": {"price": 0},
        },
    ),
    "3.9": OnCases(
        survivor,
        lambda: [*_guards(), (SLIGHT, 1), (CHAIN, 1), (BARGAINS, 1), (REGION, 1), (DECOY, 2)],
        partial(random_survivable, budgets=(2, 3), priced=True),
        {
            "That is the answer if an attack must spend the whole budget.": like(
                _best_against, spend_all=True
            ),
            "That is the answer if the budget counts edges. Use r.": like(
                lambda got, net, budget: _best_against(got, with_attack_costs(net, [1]), budget)
            ),
            **OTHER_METHODS,
        },
        count=4,
    ),
}
