"""No inequality cuts off a surviving design, and each cuts off some fractional one."""

import itertools
import math
import random

import numpy as np
import pytest

import survnet_lite as sn
from survnet_lite.fast.design import inequalities
from survnet_lite.fast.design.covering_milp import Covering
from survnet_lite.fast.design.cut_pool import Pool
from survnet_lite.fast.design.inequalities import families, separate, two_sizes
from survnet_lite.solving.problem import Problem
from tests.against_brute_force.checks import case
from tests.brute_force import subsets, with_directions

FAMILIES = ["knapsack", "rounded", "two sizes", "harmonic", "lifted two sizes", "lifted harmonic"]
DESIGNS = np.array(list(itertools.product([0, 1], repeat=8)))


def one_boundary(seed):
    """A pool with one set behind eight edges, and every design that protects it."""
    rng = random.Random(seed)
    need, budget = rng.choice([6, 10, rng.uniform(3, 20)]), rng.choice([0, 1, 2, 3])
    capacities = [rng.choice([rng.randint(1, 12), rng.uniform(0.5, 12)]) for _ in range(4)]
    costs = rng.choice([[1], [1], [1, 1, math.inf], [0, 1, 2], [0.6, 1, math.pi / 2]])
    edges = [
        sn.Edge(n, "a", "b", rng.choice(capacities), 1, rng.choice(costs), existing=n < seed % 3)
        for n in range(8)
    ]
    net = with_directions(sn.Network([sn.Node("a", need), sn.Node("b", -need)], edges), seed)
    allowed = rng.choice([0, 0, 0.5])
    pool = Pool(Problem(net, budget, "total", allowed))
    pool.add([0b10])
    attacks = DESIGNS[np.where(DESIGNS, net.attack_cost, 0).sum(axis=1) <= budget]
    left = ((DESIGNS * net.capacity) @ (1 - attacks).T).min(axis=1)
    return pool, DESIGNS[(left >= need * (1 - allowed)) & (net.existing <= DESIGNS).all(axis=1)]


@pytest.fixture(scope="module")
def trials():
    rng, found = np.random.default_rng(0), []
    for pool, survivors in map(one_boundary, range(200)):
        for _ in range(5 if len(pool.sets.need) and len(survivors) else 0):
            x = np.maximum(rng.uniform(-0.6, 1.3, 8).clip(0, 1), pool.problem.net.existing)
            found.append((pool, survivors, x))
    return found


@pytest.mark.parametrize("family", FAMILIES)
def test_a_family_cuts_off_no_surviving_design(trials, family):
    violated = 0
    for pool, survivors, x in trials:
        row, holds = dict(zip(FAMILIES, families(pool, pool.sets, x), strict=True))[family]
        if holds[0]:
            assert (survivors[:, pool.sets.edge] @ row).min() >= 1 - 1e-12
            violated += x[pool.sets.edge] @ row < 0.99
    assert violated >= 50


def test_the_harmonic_row_takes_over_from_too_many_corners(trials, monkeypatch):
    monkeypatch.setattr(inequalities, "MOST_LARGE", 0)
    test_a_family_cuts_off_no_surviving_design(trials, "two sizes")


def chained(pool):
    later = np.flatnonzero(pool.before >= 0)
    return pool.before[later], later


def in_order(pool, designs):
    """Those that build each chain from the front."""
    return designs[(designs[:, chained(pool)[0]] >= designs[:, chained(pool)[1]]).all(axis=1)]


@pytest.mark.parametrize(("need", "a", "b"), [(70, 3, 2), (150, 5, 2.5)])
def test_two_sizes_gives_the_first_side_of_the_hull(need, a, b):
    """With lines of 40 and 120 and one loss, the row is small / a + large / b >= 1."""
    edges = [sn.Edge(n, "a", "b", [40, 120][n % 2], 1, existing=False) for n in range(12)]
    net = sn.Network([sn.Node("a", need), sn.Node("b", -need)], edges)
    pool = Pool(Problem(net, 1, "total"))
    pool.add([0b10])
    capacity = net.capacity[pool.sets.edge]
    row = two_sizes(pool.sets, np.minimum(capacity / need, 1), np.ones(12))
    assert row == pytest.approx(np.where(capacity == 40, 1 / a, 1 / b))


def test_the_chosen_row_cuts_off_the_point_and_no_surviving_design(trials):
    count = 0
    for pool, survivors, x in trials:
        for row in separate(pool, pool.sets, x)[0].toarray():
            assert row @ x < 1 <= (in_order(pool, survivors) @ row).min() + 1e-9
            count += 1
    assert count >= 200


def test_chains_keep_a_twin_of_every_surviving_design(trials):
    moved = 0
    for pool, survivors, _ in trials[::5]:
        ordered = survivors.copy()
        for _, (first, second) in itertools.product(range(8), zip(*chained(pool), strict=True)):
            ordered[:, [second, first]] = np.sort(ordered[:, [second, first]], axis=1)
        assert set(map(tuple, ordered)) <= set(map(tuple, survivors))
        moved += (ordered != survivors).any()
    assert moved >= 50


def test_a_chain_starts_with_its_existing_and_then_its_cheapest_edges():
    edges = [sn.Edge(cost, "a", "b", 5, cost, existing=cost == 9) for cost in (3, 9, 1, 2)]
    net = sn.Network([sn.Node("a", 5), sn.Node("b", -5)], edges)
    pairs = np.array(net.edge_ids)[np.array(chained(Pool(Problem(net, 1, "total"))))].T
    assert set(map(tuple, pairs)) == {(9, 1), (1, 2), (2, 3)}


@pytest.mark.long
def test_no_row_that_reaches_the_master_cuts_off_a_surviving_design(monkeypatch):
    """This takes in the row that asks for one more edge, and every goal but the penalty."""
    added, checked, add = [], 0, Covering.add
    monkeypatch.setattr(Covering, "add", lambda self, rows: added.append(rows) or add(self, rows))
    for net, problem, truth in map(case, range(1000, 1200)):
        added.clear()
        problem.pop("penalty", None)
        sn.design(net, **problem, method="cutset")
        rows = [row for some in added for row in some.toarray()]
        designs = np.array([net.existing + net.indicator(b) for b in subsets(net.candidates)])
        pool = Pool(Problem(net, problem["budget"], problem["measure"]))
        for x in in_order(pool, designs) if rows else ():
            if (rows @ x).min() < 1 - 1e-9:
                assert truth.worst(net.chosen(x)) > problem.get("allowed_shortage", 0)
        checked += len(rows)
    assert checked >= 100
