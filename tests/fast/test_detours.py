import itertools
import random

import pytest

import survnet_lite as sn
from survnet_lite.fast.attack import auto, elimination
from survnet_lite.network import in_service
from survnet_lite.solving.oracles import worst_breach
from survnet_lite.solving.problem import Problem
from tests.against_brute_force.checks import case
from tests.sweeps import each_seed
from tools.benchmark import families

from .networks import lattice, mid_sized


@pytest.fixture
def only_detours(monkeypatch):
    """Every network is too wide for tables, and there is no MILP to fall back on."""
    monkeypatch.setattr(elimination, "MOST_ENTRIES", 0)
    monkeypatch.setattr(auto, "TURNS", {})
    monkeypatch.setattr(auto, "TURNS_IF_UNEQUAL", {})
    monkeypatch.setitem(sn.api.ORACLES["auto"].keywords, "milp", lambda *_: None)


def check_attack(seed):
    (net, problem, truth), rng = case(seed), random.Random(seed)
    built = [id for id in net.candidates if rng.random() < 0.7]
    attack = sn.worst_attack(net, problem["budget"], built, measure=problem["measure"])
    assert attack.shortage == pytest.approx(truth.worst(built))
    assert set(attack.attacked) in truth.attacks


@each_seed(100, 600)
def test_the_worst_attack_agrees_with_brute_force(only_detours, seed):
    check_attack(seed)


@each_seed(30, 200)
def test_the_milp_takes_over_where_detours_give_up(monkeypatch, seed):
    monkeypatch.setattr(elimination, "MOST_ENTRIES", 0)
    monkeypatch.setattr(auto, "Detours", lambda *_: itertools.count(1))  # they only ever pause
    monkeypatch.setattr(auto, "TURNS", {1: 1, 2: None})
    check_attack(seed)


@pytest.mark.parametrize("measure", ["proportional", "total"])
def test_detours_go_on_where_the_milp_runs_out_of_nodes(monkeypatch, measure):
    net = sn.load("ieee118").with_candidates(3)
    built, turns = sn.design(net, 3).built, []

    def milp(problem, nodes):
        def oracle(capacity):
            turns.append(nodes)
            return sn.api._strong_oracle(problem, nodes)(capacity)

        return oracle

    monkeypatch.setattr(elimination, "MOST_ENTRIES", 0)
    monkeypatch.setattr(auto, "TURNS", {1: 1, 2: 2})
    problem = Problem(net, 3, measure)
    oracle = auto.auto_oracle(problem, milp)
    for _ in range(2):  # a turn that was lost is not given again
        assert worst_breach(problem, oracle, in_service(net, built)).shortage == 0
        assert turns == [1, 2]


@each_seed(15, range(300, 380))
def test_the_design_agrees_with_brute_force(only_detours, seed):
    net, problem, truth = case(seed)
    optimum = truth.optimum(problem.get("allowed_shortage", 0), problem.get("penalty"))
    assert sn.design(net, **problem).objective == pytest.approx(optimum)


@pytest.mark.parametrize("measure", ["proportional", "total"])
@each_seed(10, 50)
def test_the_worst_attack_agrees_with_elimination(only_detours, monkeypatch, seed, measure):
    rng, net = random.Random(seed), mid_sized(seed, nodes=30).with_candidates(2)
    built = rng.sample(net.candidates, rng.choice([20, 60, 100]))
    budget = [rng.choice([2, 3]), 3, 1.5, 2, 1.2][seed % 5]  # to suit each kind of attack cost
    found = sn.worst_attack(net, budget, built, measure=measure)
    monkeypatch.undo()
    expected = sn.worst_attack(net, budget, built, "elimination", measure)
    assert found.shortage == pytest.approx(expected.shortage)
    assert net.attack_cost[net.indicator(found.attacked) > 0].sum() <= budget + 1e-9


@pytest.mark.parametrize(
    ("grid", "k", "goal", "cost"),
    [
        ("wecc179", 2, {}, 4268),
        ("ieee30", 3, {}, 6865),
        ("ieee118", 2, {"measure": "total", "allowed_shortage": 0.03}, 709),
    ],
)
def test_a_grid_gets_its_known_optimum(only_detours, grid, k, goal, cost):
    assert sn.design(sn.load(grid).with_candidates(k), k, **goal).cost == cost


def test_auto_needs_no_milp_for_a_wide_network_or_odd_costs(monkeypatch):
    monkeypatch.setitem(sn.api.ORACLES["auto"].keywords, "milp", lambda *_: None)
    assert sn.design(families.lattice(20, 2, 1), 2).cost == 227
    assert sn.design(families.odds("ieee118", 3, 1), 9).cost == 5492
    net = lattice(20).with_candidates(9)
    assert sn.worst_attack(net, 6, net.candidates).shortage == 0
