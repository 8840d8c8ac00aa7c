from dataclasses import replace
from functools import partial

import pytest

import survnet_lite as sn
from survnet_lite.fast.design import branch_and_cut, cutting_planes, neighbourhood_search
from survnet_lite.fast.design.cutset_master import SeparatingMaster
from survnet_lite.fast.design.epsilon_constraint import with_penalty
from survnet_lite.solving.clock import TimeUp
from tests.against_brute_force import checks, test_hard_numbers
from tests.stops import stop_at_check
from tests.sweeps import each_seed
from tools.benchmark.families import greenfield


@pytest.fixture
def always_a_tree(monkeypatch):
    """It also starts from building everything, so that it has to find the optimum itself."""

    def method(problem, oracle):
        return neighbourhood_search.search_and_prove(SeparatingMaster(problem, oracle))

    recipe = replace(sn.api.RECIPES["cutset"], method=partial(with_penalty, method))
    monkeypatch.setitem(sn.api.RECIPES, "cutset", recipe)


@each_seed(25, range(400, 500))
def test_it_agrees_with_brute_force(always_a_tree, seed):
    checks.check_design(seed)


@each_seed(15, 100)
def test_it_keeps_one_part_in_a_billion(always_a_tree, seed):
    test_hard_numbers.check_design(seed)


@pytest.mark.long
@pytest.mark.parametrize(("seed", "budget"), [(1, 1), (2, 1), (3, 1), (4, 2), (5, 0)])
@pytest.mark.parametrize("most_open", [2, branch_and_cut.MOST_OPEN])
def test_the_proof_alone_agrees_with_dsg(always_a_tree, monkeypatch, seed, budget, most_open):
    monkeypatch.setattr(branch_and_cut, "MOST_OPEN", most_open)
    monkeypatch.setattr(neighbourhood_search, "VISIT", 1)  # too few branches to find a design
    net = greenfield(8, seed)
    assert sn.design(net, budget).cost == sn.design(net, budget, "dsg", oracle="auto").cost


def test_a_grid_with_twins_needs_no_tree(monkeypatch):
    monkeypatch.setattr(cutting_planes, "search_and_prove", None)
    assert sn.design(sn.load("ieee30").with_candidates(4), 4).status == "optimal"


def test_an_early_stop_gives_a_good_design_an_honest_bound_and_advice(monkeypatch):
    net = greenfield(16, 3)
    stop_at_check(monkeypatch, 8000, TimeUp)
    design = sn.design(net, 1)
    monkeypatch.undo()
    assert design.status == "time_limit" and "gap=" in design.advice
    assert 0.85 * 6072 < design.lower_bound <= 6072 <= design.cost < 1.15 * 6072
    assert sn.worst_attack(net, 1, design.built, "enumerate").shortage == 0


@pytest.mark.long
@pytest.mark.parametrize(("places", "seed", "gap"), [(16, 2, 0.2), (30, 1, 0.1)])
def test_a_penalty_adds_few_lps_to_a_gap(monkeypatch, places, seed, gap):
    """A poor first design would leave the search among designs that the penalty makes too dear."""
    solved, bound = [], branch_and_cut.Tree._bound

    def counted(tree, branch):
        solved[-1] += 1
        assert len(solved) == 1 or solved[1] < 3 * solved[0]
        return bound(tree, branch)

    monkeypatch.setattr(branch_and_cut.Tree, "_bound", counted)
    for penalty in None, 1e5:
        solved.append(0)
        assert sn.design(greenfield(places, seed), 1, gap=gap, penalty=penalty).lower_bound > 0
