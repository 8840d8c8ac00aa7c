"""The models of the lab on other threats, held to brute force on small networks."""

import math
from dataclasses import replace
from functools import partial
from itertools import combinations, product
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import survnet_lite as sn
from survnet_lite.course.lab_files import lab_file
from tests.brute_force import subsets
from tests.exercises.lessons import EXERCISES
from tests.sweeps import each_seed

from .small_networks import cut, network, random_network


@pytest.fixture(scope="module")
def lab():
    return SimpleNamespace(**EXERCISES["OT.1"].namespace())


def small(seed):
    return random_network(seed, candidates=4, most=7)


def harm(net, alive, lost=None):
    """The avoidable harm with these edges in service, and without the node ``lost``."""
    b = {node.id: node.supply for node in net.nodes if node.id != lost}
    usable = [e for e in net.edges if e.id in alive and lost not in (e.source, e.target)]
    lacks = [
        -sum(b[n] for n in T) - sum(e.capacity for e in cut(net, T) if e in usable)
        for T in subsets(tuple(b))
    ]
    return max(lacks) - max(0, -sum(b.values()))


def flood(net, built, k, hard=()):
    ends = {e.id: frozenset([e.source, e.target]) for e in net.edges}
    floods = combinations(set(ends.values()), min(k, len(set(ends.values()))))
    return max(harm(net, [e for e in built if e in hard or ends[e] not in f]) for f in floods)


def fire(net, built):
    return max(harm(net, built, lost) for lost in [None, *net.node_ids])


def designs(net):
    for built in subsets(net.candidates):
        yield net.build_cost @ net.indicator(built), net.chosen(net.existing) + tuple(built)


def assert_cheapest(net, worst, solve):
    least = min((cost for cost, built in designs(net) if not worst(built)), default=None)
    if least is None:
        with pytest.raises(ValueError, match="No design survives"):
            solve()
    else:
        x = solve()
        assert (net.build_cost @ x, worst(net.chosen(x))) == (least, 0)
    return least


@each_seed(4, 40)
def test_the_oracles_their_cuts_and_the_rechecks_find_the_worst_loss(lab, seed):
    net = small(seed)
    x = np.maximum(net.existing, np.random.default_rng(seed).random(10) < 0.5) * 1.0
    G, built = lab.corridors(net), net.chosen(x)
    for oracle, worst_cut, threat, truth in [
        (lab.group_ndp, lab.group_cut, (G, 1), flood(net, built, 1)),
        (lab.group_ndp, lab.group_cut, (G, 2), flood(net, built, 2)),
        (lab.substation_ndp, lab.substation_cut, (), fire(net, built)),
    ]:
        found, T = oracle(net, x, *threat)
        offer, need = worst_cut(net, x, T, *threat)
        assert [found, need - offer @ x] == pytest.approx([truth, truth], abs=1e-5)
    assert lab.group_harms(net, x, G).max() == flood(net, built, 1)
    assert list(lab.avoidable_harms(net, x)) == [harm(net, built, n) for n in net.node_ids]


@pytest.mark.long
def test_the_designs_are_the_cheapest(lab):
    seen = set()
    for seed in range(12):
        net = small(seed)
        G = lab.corridors(net)
        for name, worst, arguments, threat in [
            ("flood", lambda b, net=net: flood(net, b, 1), "group", {"G": G, "k": 1}),
            ("floods", lambda b, net=net: flood(net, b, 2), "group", {"G": G, "k": 2}),
            ("fire", lambda b, net=net: fire(net, b), "substation", {}),
            (
                "likely",
                lambda b, net=net, rare=G[0]: flood(net, b, 1, net.chosen(rare)),
                "group",
                {"G": G[1:], "k": 1},
            ),
        ]:
            parts = getattr(lab, f"{arguments}_ndp"), getattr(lab, f"{arguments}_cut")
            least = assert_cheapest(net, worst, partial(lab.design_against, net, *parts, **threat))
            seen.add((name, "none" if least is None else "builds" if least else "safe"))
    assert seen >= set(product(["flood", "fire", "likely"], ["none", "builds"]))


def test_a_set_can_be_short_of_avoidable_harm_when_no_piece_is(lab):
    new = {"existing": False, "cost": 1}
    edges = [("Dam", town, 1) for town in "AB"] + [("Wind", town, 4) for town in "AB"]
    net = network({"Dam": 4, "Wind": 4, "A": -4, "B": -4}, [*edges, ("Dam", "A", 4, new)])
    x = net.existing * 1.0
    cuts = [lab.substation_cut(net, x, np.array([0, 0, *T])) for T in [(1, 1), (1, 0), (0, 1)]]
    assert [need > offer @ x for offer, need in cuts] == [True, False, False]
    assert lab.design_against(net, lab.substation_ndp, lab.substation_cut).all()


@each_seed(4, 40)
def test_the_plan_that_hardens_or_builds_is_the_cheapest(lab, seed):
    net, k = random_network(seed, candidates=2, most=7), 1 + seed % 2
    price = np.random.default_rng(seed).integers(1, 9, 8)
    plans = [
        (cost + price @ net.indicator(hard), built, hard)
        for cost, built in designs(net)
        for hard in subsets(built)
    ]
    plans.sort(key=lambda plan: plan[0])
    least = next((cost for cost, built, hard in plans if not flood(net, built, k, hard)), None)
    if least is None:
        with pytest.raises(ValueError, match="No plan survives"):
            lab.harden_or_build(net, price, lab.corridors(net), k)
        return
    x, h = lab.harden_or_build(net, price, lab.corridors(net), k)
    assert (net.build_cost @ x + price @ h, (h <= x).all()) == (least, True)
    assert not flood(net, net.chosen(x), k, net.chosen(h))
    for T in subsets(net.node_ids):  # the inequality of exercise OT.A
        need, lines = -sum(n.supply for n in net.nodes if n.id in T), cut(net, T)
        if need > 0:
            n = math.ceil(need / max(e.capacity for e in lines))
            assert net.indicator(e.id for e in lines) @ (x + k / n * h) >= k + n - 1e-9


def test_the_margin_covers_the_exact_mean_of_about_95_samples_in_100(lab):
    net, q = small(0), 0.3
    x, G = net.existing * 1.0, lab.corridors(net)
    every = np.array(list(product([0, 1], repeat=len(G))))
    harms = np.array([harm(net, net.chosen(x * (1 - z @ G))) for z in every])
    chances = np.where(every, q, 1 - q).prod(axis=1)
    drawn = np.random.default_rng(0).choice(len(every), (400, 200), p=chances)
    sampled = lab.storm_harms(net, x, every[drawn.ravel()] @ G).reshape(drawn.shape)
    assert (sampled == harms[drawn]).all()
    covered = [abs(mean - chances @ harms) <= off for mean, off in map(lab.estimate, sampled)]
    assert 0.91 < np.mean(covered) < 0.99


@pytest.mark.long
def test_each_design_whose_harm_is_printed_is_the_only_cheapest(lab):
    """Otherwise the lab's output would depend on the solver's choice among equals."""
    north = sn.load("north_germany").with_candidates(1)
    table = pd.read_csv(lab_file("north_germany_routes.csv"))
    routes = [sn.Edge(**row, existing=False) for row in table.to_dict("records")]
    grid = sn.Network(north.nodes, [*north.edges, *routes])
    G = lab.corridors(grid)
    q = (G * [edge.cost for edge in grid.edges]).max(axis=1) / 5000
    cases = [(net, np.eye(len(net.edges))) for net in (north, grid)]
    cases += [(grid, G[q >= e]) for e in (0, 0.005, 0.01)]
    for net, groups in cases:
        best = lab.design_against(net, lab.group_ndp, lab.group_cut, G=groups, k=1)
        # Costs are whole. With a small surcharge on this design, any equal one would win.
        surcharge = best / 100
        edges = [replace(e, cost=e.cost + s) for e, s in zip(net.edges, surcharge, strict=True)]
        dearer = sn.Network(net.nodes, edges)
        again = lab.design_against(dearer, lab.group_ndp, lab.group_cut, G=groups, k=1)
        assert (again == best).all()
