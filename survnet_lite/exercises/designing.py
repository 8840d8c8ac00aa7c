"""The exercises of notebooks 03 and 05: the designer's problem."""

import math
from typing import Any

import numpy as np

from ..api import design, worst_attack
from ..network import Network, Vector
from . import reference as ref
from .marking import TOLERANCE, Score, Wrong, best_choice, by_hand, ids_among, on_cases, parts
from .networks import CHAIN, DETOUR, DIAMOND, NETWORKS, PAIR, network, with_attack_costs
from .operating import ONE_WAY, X_MINUS_D
from .reference import NOISE, Ids

SURVIVABLE = [(PAIR, 1), (PAIR, 2), *((net, 1) for net in NETWORKS[1:]), (CHAIN, 2)]


def _cost_if_safe(net: Network, attacks: Vector, way: int = 0) -> Score:
    def score(built: Ids) -> float:
        safe = ref.shortage(net, ref.design(net, built) * (1 - attacks), way) <= NOISE
        return ref.cost(net, built) if safe else math.inf

    return score


def cheapest_survivor(got: Any, net: Network, budget: float) -> None:
    """Require a cheapest design that no attack leaves short."""
    every = ref.attacks(net.attack_cost, budget)
    slips = {
        "That design is best if only existing edges can be attacked.": _cost_if_safe(
            net, every * net.existing
        ),
        X_MINUS_D: lambda built: float(built != net.candidates),
        ONE_WAY: _cost_if_safe(net, every, way=1),
    }
    best_choice(got, net.candidates, _cost_if_safe(net, every), "cost", slips)


def _threshold() -> tuple[Any, dict[str, Any]]:
    net = network(
        "Plant 10, City -10", "Plant City 10, Plant City 4", "Plant City 3 5, Plant City 6 20"
    )
    safe = design(net, 1).cost
    ties = {
        built: (safe - ref.cost(net, built)) / gamma
        for built in ref.subsets(net.candidates)
        if (gamma := ref.worst(net, built, 1)) > NOISE
    }
    return max(ties.values()), {
        "That beats building nothing. Does it beat every other design?": ties[()],
        "The penalty is paid on a fraction of the demand, so it must exceed the cost.": safe,
    }


def _best_for_money(got: Any, net: Network, budget: int, money: float) -> None:
    def score(built: Ids, money: float = money, way: int = 0) -> float:
        return ref.worst(net, built, budget, way) if ref.cost(net, built) <= money else math.inf

    slips = {
        "Is the spending limit among your constraints?": lambda built: score(built, math.inf),
        "Cost belongs in a constraint here, not in the objective.": lambda b: ref.cost(net, b),
        ONE_WAY: lambda built: score(built, way=1),
    }
    best_choice(got, net.candidates, score, "worst shortage", slips, fault="costs too much")


def _storms() -> list[tuple]:
    storms = [((), 0.7), (("e1",), 0.2), (("e1", "c2"), 0.1)]
    return [(net, storms, p) for net in NETWORKS for p in (12, 45)]


def _on_average(got: Any, net: Network, storms: list[tuple[Ids, float]], p: float) -> None:
    def losses(built: Ids) -> list[float]:
        x = ref.design(net, built)
        return [ref.shortage(net, x * (1 - net.indicator(ids))) for ids, _ in storms]

    def score(combine: Any) -> Score:
        return lambda built: ref.cost(net, built) + p * combine(losses(built))

    slips = {
        "That design is best for the worst storm. Give each storm its own gamma.": score(max),
        "That design is best if the shortages are simply added. Weight them.": score(sum),
        "That design is best if all storms are equally likely.": score(np.mean),
    }
    expected = score(np.array([chance for _, chance in storms]).dot)
    best_choice(got, net.candidates, expected, "objective", slips)


def _build_or_harden(got: Any, net: Network, budget: int, price: float) -> None:
    every = ref.attacks(net.attack_cost, budget)

    def score(paid: Ids, price: float = price) -> float:
        hard = net.indicator(paid) * net.existing
        return _cost_if_safe(net, every * (1 - hard))(paid) + price * hard.sum()

    slips = {
        "That plan is best if hardening does not pay. Does h restore an attacked edge?": (
            lambda paid: score(paid, 1000)
        ),
        "That plan is best if hardening is free.": lambda paid: score(paid, 0),
    }
    best_choice(got, net.edge_ids, score, "cost", slips)


def _second_round() -> tuple[Any, dict[str, Any]]:
    nodes, candidates = "Plant 10, City -10", "Plant City 10 4, Plant City 6 5, Plant City 5 7"
    # Round 1 destroys both existing lines. On two nodes, its one cut is exact for that attack.
    master = design(network(nodes, "", candidates), 0, penalty=100)
    net = network(nodes, "Plant City 8, Plant City 6", candidates)
    lower, loss = master.objective, 100 * worst_attack(net, 2, master.built).shortage
    return (lower, master.cost + loss), {
        "The upper bound is a design's whole objective: its cost too.": (lower, loss),
        "The oracle may attack the line that has just been built.": (lower, lower),
        "Round 2's design gives a better upper bound than round 1's.": (lower, 100),
    }


def _with_proof(got: Any, net: Network, budget: int) -> None:
    built, scenarios = parts(got, "built", "scenarios")
    cheapest_survivor(built, net, budget)
    if not isinstance(scenarios, list | tuple | set):
        raise Wrong(f"Expected a list of scenarios, got a {type(scenarios).__name__}.")
    rows = np.array([net.indicator(ids_among(ids, net.edge_ids)) for ids in [(), *scenarios]])
    if rows.sum(axis=1).max() > budget:
        raise Wrong(f"Expected scenarios within the budget of {budget}, got {scenarios}.")
    if len(scenarios) >= math.comb(len(net.edges), budget):
        raise Wrong(f"Expected only the scenarios that the oracle finds, got {len(scenarios)}.")
    score = _cost_if_safe(net, rows)
    rival = min(ref.subsets(net.candidates), key=score)
    if score(rival) < score(tuple(built)) - TOLERANCE:
        raise Wrong(
            f"Expected scenarios that rule out every cheaper design; {rival} survives {scenarios}.",
            ["Return every scenario that the master was given."],
        )


def _penalised(got: Any, net: Network, budget: int, p: float) -> None:
    def score(built: Ids) -> float:
        return ref.cost(net, built) + p * ref.worst(net, built, budget)

    slips: dict[str, Score] = {
        "With so small a p, some shortage is worth bearing. Compare it with theta, not zero.": (
            _cost_if_safe(net, ref.attacks(net.attack_cost, budget))
        ),
        "Had the bounds met when the loop stopped? One attack can need several cuts.": lambda _: 0,
    }
    best_choice(got, net.candidates, score, "objective", slips)


def _two_standards(got: Any, net: Network, allowed: float) -> None:
    def score(single: float, double: float) -> Score:
        def cost(built: Ids) -> float:
            excess = max(ref.worst(net, built, 1) - single, ref.worst(net, built, 2) - double)
            return ref.cost(net, built) if excess <= NOISE else math.inf

        return cost

    slips = {
        "That design is best if two failures do not count. Ask the oracle twice.": score(0, 1),
        "That design is best if one failure may cause shortage too.": score(allowed, allowed),
        "That design is best if two failures may cause no shortage.": score(0, 0),
    }
    best_choice(got, net.candidates, score(0, allowed), "cost", slips, fault="misses a standard")


EXERCISES = {
    "3.1": by_hand(_threshold),
    "3.2": on_cases(_best_for_money, lambda: [(n, 1, money) for n in NETWORKS for money in (4, 7)]),
    "3.3": on_cases(cheapest_survivor, lambda: SURVIVABLE),
    "3.4": on_cases(_on_average, _storms),
    "3.5": on_cases(
        _build_or_harden, lambda: [(n, 1, price) for n in NETWORKS[:5] for price in (2, 6)]
    ),
    "5.1": by_hand(_second_round),
    "5.2": on_cases(_with_proof, lambda: SURVIVABLE),
    "5.3": on_cases(
        _penalised,
        lambda: [(PAIR, 2, 100), (PAIR, 1, 6), (DETOUR, 1, 100), (with_attack_costs(CHAIN), 2, 12)],
    ),
    "5.4": on_cases(
        _two_standards, lambda: [(PAIR, 0.65), (PAIR, 0.45), (CHAIN, 0.5), (DIAMOND, 0.65)]
    ),
}
