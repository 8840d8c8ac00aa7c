"""Every method, on seeded random networks, against tests/brute_force.py."""

import math
import random
from collections import Counter

import numpy as np
import pytest

import survnet_lite as sn
from survnet_lite.api import METHODS, ORACLES
from tests.brute_force import BruteForce, random_problem

SEEDS = range(300)


def case(seed):
    net, problem = random_problem(seed)
    return net, problem, BruteForce(net, problem["budget"], problem["measure"])


def some(ids, seed):
    rng = random.Random(seed)
    return [id for id in ids if rng.random() < 0.4]


def close(value):
    return pytest.approx(value, rel=1e-7, abs=1e-12)


def cut_shortage(result):
    """The shortage that the result's own cut proves."""
    net, side = result.network, set(result.cut)
    if not side:
        return 0
    need = -sum(node.supply for node in net.nodes if node.id in side)
    left = sum(
        e.capacity
        for e in net.edges
        if (e.existing or e.id in result.built)
        and e.id not in result.attacked
        and (e.source in side) != (e.target in side)
    )
    return (need - left) / (need if result.measure == "proportional" else net.demand)


@pytest.mark.parametrize("seed", SEEDS)
def test_operate(seed):
    net, problem, truth = case(seed)
    built, attacked = some(net.candidates, seed), some(net.edge_ids, -seed - 1)[:2]
    flow = sn.operate(net, built, attacked, problem["measure"])
    assert flow.shortage == close(truth.shortage(built, attacked))
    assert cut_shortage(flow) == close(flow.shortage)

    flows, slack = np.array([flow.flows[id] for id in net.edge_ids]), 1e-9 * net.demand
    alive = (net.existing + net.indicator(built)) * (1 - net.indicator(attacked))
    assert np.all(np.abs(flows) <= np.where(alive, net.capacity, 0) + slack)
    if flow.measure == "proportional":
        assert np.all(net.incidence @ flows <= net.supply * (1 - flow.shortage) + slack)
    else:
        unserved = np.maximum(net.incidence @ flows - net.supply, 0).sum()
        assert unserved == pytest.approx(flow.shortage * net.demand, abs=slack)


@pytest.mark.parametrize("seed", SEEDS)
def test_worst_attack(seed):
    net, problem, truth = case(seed)
    built = some(net.candidates, seed)
    for method in ORACLES:
        try:
            attack = sn.worst_attack(net, problem["budget"], built, method, problem["measure"])
        except sn.NetworkError:
            assert method == "elimination" and math.pi / 4 in net.attack_cost
            continue
        assert attack.shortage == close(truth.worst(built)), method
        assert set(attack.attacked) in truth.attacks, method
        assert truth.shortage(built, attack.attacked) == close(attack.shortage), method
        assert cut_shortage(attack) == close(attack.shortage), method


@pytest.mark.parametrize("seed", SEEDS)
def test_design(seed):
    net, problem, truth = case(seed)
    best = truth.optimum(problem.get("allowed_shortage", 0.0), problem.get("penalty"))
    methods = [m for m in METHODS if m != "cutset" or "penalty" not in problem]
    choices = [{"method": method} for method in [*methods, "auto"]]
    for choice in [*choices, {"method": "dsg", "oracle": ["dual", "enumerate"][seed % 2]}]:
        design = sn.design(net, **problem, **choice)
        assert design.status == ("optimal" if best < math.inf else "infeasible"), choice
        assert design.objective == design.lower_bound == close(best), choice
        assert design.cost == close(sum(e.cost for e in net.edges if e.id in design.built)), choice
        assert design.shortage == close(truth.worst(design.built)), choice
        assert set(design.attacked) in truth.attacks, choice
        assert cut_shortage(design) == close(design.shortage), choice
        for step in design.history:
            assert step.lower_bound <= best * (1 + 1e-6) <= step.upper_bound * (1 + 2e-6), choice


def test_the_random_problems_cover_every_kind():
    kinds = Counter()
    for net, problem, truth in map(case, SEEDS):
        best = truth.optimum(problem.get("allowed_shortage", 0.0), problem.get("penalty"))
        kinds.update([problem["measure"], *(set(problem) - {"budget", "measure"})])
        kinds["infeasible"] += best == math.inf
        kinds["must build"] += 0 < best < math.inf
        kinds["spare supply"] += net.supply.sum() > 1e-6 * net.demand
        kinds["unattackable"] += math.inf in net.attack_cost
        kinds["uneven"] += len(set(net.attack_cost)) > 1
        kinds["rescaled"] += net.demand > 1e6
    assert len(kinds) == 10 and min(kinds.values()) >= 20, kinds
