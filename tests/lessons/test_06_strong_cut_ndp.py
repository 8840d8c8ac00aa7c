"""Lesson 06's worked numbers, and the solutions of its exercises on paper."""

from dataclasses import replace
from math import comb

import cvxpy as cp
import numpy as np
import pytest
from pytest import approx

import survnet_lite as sn
from survnet_lite.course.models import general_ndp, solve

from .cells import lesson
from .small_networks import affordable, drawn, needy_sets, unserved, worst

CELLS = lesson("06_strong_cut_ndp")
printed_ndp, strong_oracle = CELLS["printed_ndp"], CELLS["strong_oracle"]
drawn_problems = pytest.mark.parametrize(
    "net, budget", [(drawn(seed), 1 + seed % 3) for seed in range(12)]
)


def test_the_numbers_of_the_two_relaxations():
    valley = sn.load("valley")
    assert needy_sets(valley)[0].min() == 5
    assert general_ndp(valley, valley.existing, 0.3, M=1 / 5, relax=True)[0] == approx(1)
    dam = valley.indicator(["Dam-Mill", "Dam-Hub", "Dam-Farm"])
    assert unserved(valley, valley.existing - dam) == 70
    assert printed_ndp(valley, valley.existing, 1, relax=True)[0] == approx(70 / 3)


def test_the_integrality_gap_can_be_three_quarters_of_the_demand():
    net = CELLS["parallel_lines"](4, demand=30)
    assert worst(net, net.existing, 3, unserved) == 0
    assert printed_ndp(net, net.existing, 3, relax=True)[0] == approx(22.5)


def test_with_one_of_eight_lines_destroyed_three_sevenths_of_the_city_are_claimed():
    model = CELLS["strong_model"](CELLS["parallel_lines"](8, 120), np.ones(8), 4, binary=[])
    destroyed = model.var_dict["d"][0] == 1
    assert solve(model.objective, [*model.constraints, destroyed]) == approx(120 * 3 / 7)


def test_a_false_harm_remains_until_four_of_eight_lines_are_destroyed_or_four_survive():
    model = CELLS["strong_model"](CELLS["parallel_lines"](8, 120), np.ones(8), 4, binary=[])
    for destroyed in range(5):
        for surviving in range(5):
            values = [1] * destroyed + [0] * surviving
            fixed = [model.var_dict["d"][e] == value for e, value in enumerate(values)]
            bound = solve(model.objective, [*model.constraints, *fixed])
            assert (bound > 1e-6) == (destroyed < 4 and surviving < 4)
            if surviving < 2:  # the cases of the lesson's picture
                assert CELLS["eight_lines_bound"](destroyed, surviving) == approx(bound)


@drawn_problems
def test_with_unit_costs_the_sides_alone_give_the_worst_attack(net, budget):
    net = sn.Network(net.nodes, [replace(edge, attack_cost=1) for edge in net.edges])
    x = np.ones(len(net.edges))
    x[budget] = 0
    harm, T = CELLS["strong_ndp"](net, x, budget)
    assert harm == approx(worst(net, x, budget, unserved), abs=1e-4)
    assert -net.supply @ T - CELLS["offered"](net, x, T, budget) @ x == approx(harm, abs=1e-4)


def test_the_search_on_sides_is_the_one_traced_by_hand():
    tree = CELLS["search"](CELLS["parallel_lines"](4, demand=60), 2, "rho")
    assert tree == approx({(): 30, (0,): 0, (1,): 30, (1, 0): 0, (1, 1): 0})


@pytest.mark.parametrize("k", [2, 3])
def test_the_search_on_attacks_has_a_leaf_for_every_attack(k):
    tree = CELLS["search"](CELLS["parallel_lines"](2 * k, demand=30 * k), k, "d")
    assert sum((*path, 0) not in tree for path in tree) == comb(2 * k, k)


def test_the_rounds_of_dinkelbachs_method_on_the_village():
    village = sn.load("village")
    for theta, harm, lane in [(0, 49, 0), (49 / 99, 50 / 99, 1)]:
        found, d = printed_ndp(CELLS["scaled"](village, 1 - theta), village.existing, 1)
        assert (found, d[0]) == (approx(harm, abs=1e-4), lane)


@drawn_problems
def test_raising_theta_finds_the_worst_gamma(net, budget):
    assert strong_oracle(net, net.existing, budget)[0] == approx(worst(net, net.existing, budget))


def continuous_sides(net, budget, whole_attacks):
    """The general NDP for the total measure, with M = 1/D. Its rho, -D alpha, is continuous."""
    A, D, edges = net.incidence, net.demand, len(net.edges)
    alpha = cp.Variable(len(net.nodes), bounds=[-1 / D, 0])
    beta = cp.Variable((2, edges), nonpos=True)
    d = cp.Variable(edges, boolean=whole_attacks)
    rows = [A.T @ alpha + beta[0] <= d / D, -A.T @ alpha + beta[1] <= d / D]
    rows += [d >= 0, d <= 1, net.attack_cost @ d <= budget]
    return D * solve(cp.Maximize(net.supply @ alpha + net.capacity @ (beta[0] + beta[1])), rows)


@drawn_problems
def test_6_6_the_change_of_letters(net, budget):
    bound = printed_ndp(net, net.existing, budget, relax=True)[0]
    assert continuous_sides(net, budget, whole_attacks=False) == approx(bound, abs=1e-6)


@drawn_problems
def test_6_5_the_sides_need_not_be_binary(net, budget):
    truth = worst(net, net.existing, budget, unserved)
    assert continuous_sides(net, budget, whole_attacks=True) == approx(truth, abs=1e-4)


@drawn_problems
def test_6_6_a_small_m_alone_is_no_stronger(net, budget):
    general = general_ndp(net, net.existing, budget, 1 / net.demand, relax=True)[0]
    assert general >= printed_ndp(net, net.existing, budget, relax=True)[0] / net.demand - 1e-8


def test_6_6_and_can_be_weaker():
    village = sn.load("village")
    edges = [replace(e, capacity=0.5) if e.id == "lane" else e for e in village.edges]
    net = sn.Network(village.nodes, edges)
    assert general_ndp(net, net.existing, 0, 1 / 100, relax=True)[0] == approx(0.5)
    assert printed_ndp(net, net.existing, 0, relax=True)[0] / 100 == approx(0.005)


@drawn_problems
def test_6_7_the_bound_is_the_best_lottery_and_some_attack_comes_close(net, budget):
    every = affordable(net, np.inf)
    costs, harms = every @ net.attack_cost, np.array([unserved(net, 1 - d) for d in every])
    bound = printed_ndp(net, net.existing, budget, relax=True)[0]
    chance = cp.Variable(len(costs), nonneg=True)
    lottery = solve(cp.Maximize(harms @ chance), [cp.sum(chance) == 1, costs @ chance <= budget])
    assert bound == approx(lottery, abs=1e-6)

    flows, z = net.demand - harms, net.demand - bound + 1e-6
    assert ((costs <= budget) & (flows <= 2 * z) | (costs <= 2 * budget) & (flows <= z)).any()
