"""The exercises of notebooks 02 and 06: the attacker's problem."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from ..api import operate, worst_attack
from ..network import Network, Vector
from . import reference as ref
from .marking import TOLERANCE, Wrong, best_choice, by_hand, numbers, on_cases, same_number
from .networks import DETOUR, DIAMOND, MESH, NETWORKS, half_built, network, with_attack_costs
from .operating import ONE_WAY, UNBUILT
from .reference import Ids

COUNTED = "That is the answer if every edge costs 1 to attack. Use r."
NO_ATTACK = "That is the answer if nothing is attacked. Does d loosen a constraint?"


def _knapsack() -> tuple[Any, dict[str, Any]]:
    net = network("Plant 20, City -20", "Plant City 9, Plant City 6, Plant City 5, Plant City 4")
    priced = with_attack_costs(net, (3, 2, 2, 2))
    truth, greedy = worst_attack(priced, 4).shortage, operate(net, attacked=["e1"]).shortage
    return truth, {
        "That is the greedy attack, and it leaves some of the budget unspent.": greedy,
        "The two largest lines cost more than the budget.": worst_attack(net, 2).shortage,
        "That is the fraction served.": 1 - truth,
        "Give a fraction of the demand.": truth * net.demand,
    }


def _targets() -> list[tuple]:
    priced = [with_attack_costs(net) for net in NETWORKS]
    return [(net, half_built(net), target) for net in priced for target in (0.35, 0.85)]


def _cheapest_attack(got: Any, net: Network, x: Vector, target: float) -> None:
    def price(ids: Ids, r: Vector = net.attack_cost, x: Vector = x, way: int = 0) -> float:
        d = net.indicator(ids)
        return float(r @ d) if ref.shortage(net, x * (1 - d), way) >= target else math.inf

    slips = {
        ONE_WAY: lambda ids: price(ids, way=1),
        UNBUILT: lambda ids: price(ids, x=np.ones_like(x)),
        COUNTED: lambda ids: price(ids, r=np.ones_like(x)),
    }
    best_choice(got, net.edge_ids, price, "attack cost", slips, fault="does too little harm")


def _small_needs() -> list[tuple]:
    shrunk = [
        Network(
            [replace(node, supply=node.supply / 64) for node in net.nodes],
            [replace(edge, capacity=edge.capacity / 64) for edge in net.edges],
        )
        for net in NETWORKS[2:4]
    ]
    narrow = network("Dam 9.75, Wind 2, Town -10", "Dam Town 10, Town Dam 10, Wind Town 2")
    return [(net, half_built(net), 1) for net in (*NETWORKS, *shrunk, narrow)]


def _big_m(got: Any, net: Network, x: Vector, budget: float) -> None:
    alive = x * (1 - ref.attacks(net.attack_cost, budget))
    truth, value = ref.shortage(net, alive), numbers(got)
    if ref.shortage(net, x) + TOLERANCE < value < truth - TOLERANCE:
        hint = "Too small a big-M understates the damage. Which set T has the least positive need?"
        raise Wrong(f"Expected {truth:.6g}, got {value:.6g}.", [hint])
    slips = {NO_ATTACK: ref.shortage(net, x), ONE_WAY: ref.shortage(net, alive, way=1)}
    same_number(got, truth, slips)


def _junction_cases() -> list[tuple]:
    star = network(
        "Plant 10, North 0, Hub 0, South 0, Town -10",
        "Plant North 4, Town North 4, Hub Plant 5, Hub Town 9, Plant South 2, South Town 8",
    )
    detour = (DETOUR, 1 - DETOUR.indicator(["e1", "c3"]), 1)
    return [detour, *((net, half_built(net), k) for net in (DIAMOND, star, MESH) for k in (1, 2))]


def _junctions(got: Any, net: Network, x: Vector, count: int) -> None:
    def damage(ids: Ids, ends: slice = slice(2)) -> float:
        down = np.array([id in ids for id in net.node_ids])[net.ends[ends]].any(axis=0)
        return ref.shortage(net, x * ~down) if len(ids) <= count else -math.inf

    hint = "A failed junction takes down the edges that start there and those that end there"
    slips = {
        f"{hint}: you may have missed the second kind.": lambda ids: damage(ids, slice(0, 1)),
        f"{hint}: you may have missed the first kind.": lambda ids: damage(ids, slice(1, 2)),
    }
    junctions = tuple(node.id for node in net.nodes if node.supply == 0)
    best_choice(got, junctions, damage, "shortage", slips, fault="is too many", maximise=True)


def _dinkelbach() -> tuple[Any, dict[str, Any]]:
    net = network(
        "Plant 100, City -80, Town -15, Village -5", "Plant City 62, Plant Town 7, Plant Village 1"
    )
    sides, across = ref.cuts(net)
    need, cap, steps = -(sides @ net.supply), across.sum(axis=1), [0.0]
    for _ in range(3):
        side = np.argmax((1 - steps[-1]) * need - cap)
        steps.append(1 - cap[side] / need[side])
    alone = sorted(1 + net.capacity / net.supply[1:])
    return steps[1:], {
        "T need not be a single place, or even connected.": alone,
        "Each theta is 1 - cap(T) / need(T), not the ratio itself.": 1 - np.array(steps[1:]),
    }


def _budgets() -> list[tuple]:
    priced = [(with_attack_costs(net), budget) for net in NETWORKS for budget in (1, 2.5)]
    return [(net, half_built(net), k) for net, k in [*((net, 1) for net in NETWORKS), *priced]]


def _total_slips(net: Network, x: Vector, budget: float, way: int) -> tuple[float, dict[str, Any]]:
    spared = 1 - ref.attacks(net.attack_cost, budget)
    truth = ref.total(net, x * spared, way)
    return truth, {
        "Divide by all demand.": truth * net.demand,
        NO_ATTACK: ref.total(net, x, way),
        UNBUILT: ref.total(net, spared, way),
        COUNTED: ref.total(net, x * (1 - ref.attacks(np.ones_like(x), budget)), way),
    }


def _one_way(got: Any, net: Network, x: Vector, budget: float) -> None:
    truth, slips = _total_slips(net, x, budget, way=1)
    for way, hint in [
        (0, "That is the answer for two-way edges. Only an edge that points into T can feed it."),
        (-1, "That is the answer with every edge reversed. A.T @ rho is +1 on an edge leaving T."),
    ]:
        slips = {hint: _total_slips(net, x, budget, way)[0], **slips}
    same_number(got, truth, slips)


def _whole_attacks(got: Any, net: Network, x: Vector, budget: float) -> None:
    truth, slips = _total_slips(net, x, budget, way=0)
    slips |= {ONE_WAY: _total_slips(net, x, budget, way=1)[0]}
    value = numbers(got)
    if value > truth + TOLERANCE and not np.isclose(value, list(slips.values())).any():
        slips = {"No real attack does that much harm. Print d.value.": value}
    same_number(got, truth, slips)


def _stations() -> list[tuple]:
    three = network(
        "Dam 8, Wind 5, Gas 4, Town -7, Farm -3",
        "Dam Town 5, Dam Farm 4, Town Wind 5, Gas Farm 4, Farm Town 3",
    )
    pairs = [(net, price) for net in (*NETWORKS[::2], three) for price in (1, 2, 3)]
    return [(net, half_built(net), 2, price) for net, price in pairs]


def _outages(got: Any, net: Network, x: Vector, budget: float, price: float) -> None:
    def damage(budget: float, price: float) -> float:
        b = net.supply
        return max(
            ref.unserved(net, x * (1 - ref.attacks(net.attack_cost, left)), b * (1 - off))
            for off in ref.attacks(np.where(b > 0, price, budget + 1), budget)
            for left in [budget - price * off.sum()]
        )

    slips = {
        "That is the answer if no station is attacked.": damage(budget, budget + 1) / net.demand,
        "That is the answer if a station costs 1. Use its price.": damage(budget, 1) / net.demand,
        "Divide by all demand.": damage(budget, price),
    }
    same_number(got, damage(budget, price) / net.demand, slips)


EXERCISES = {
    "2.1": by_hand(_knapsack),
    "2.2": on_cases(_cheapest_attack, _targets),
    "2.3": on_cases(_big_m, _small_needs),
    "2.4": on_cases(_junctions, _junction_cases),
    "6.1": by_hand(_dinkelbach),
    "6.2": on_cases(_one_way, _budgets),
    "6.3": on_cases(_whole_attacks, _budgets),
    "6.4": on_cases(_outages, _stations),
}
