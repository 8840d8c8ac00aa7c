"""The lab's own cells against brute force, its hardness proof, and the runs that it quotes."""

import json
from dataclasses import replace
from itertools import combinations
from random import Random
from unittest.mock import patch

import cvxpy as cp
import networkx as nx
import numpy as np
import pytest

import survnet_lite as sn
from survnet_lite.course.lab_files import lab_file
from tests.sweeps import each_seed
from tools import master_runs
from tools.master_runs import CASES, METHODS, SEEDS

from .small_networks import affordable, binary, designs, needy_sets, network
from .test_07_your_program import awkward


@pytest.fixture(scope="module")
def lab():
    return master_runs.definitions()


def much_to_build(seed):
    """Four nodes, a line or two, and nine candidates. Most such networks can be made safe."""
    rng = Random(seed)
    supplies = [-rng.randint(1, 6), -rng.randint(1, 6), rng.randint(-4, 4)]
    supplies.append(max(0, -sum(supplies)) + rng.choice([0, 3]))
    ends, existing = [*combinations(range(4), 2)] * 2, rng.randint(1, 2)
    edges = [
        sn.Edge(n, *pair, rng.randint(2, 11), rng.randint(1, 9), existing=n < existing)
        for n, pair in enumerate(rng.sample(ends, existing + 9))
    ]
    net = sn.Network([sn.Node(*node) for node in enumerate(supplies)], edges)
    return net, net, 1 + seed % 2


def left_by_the_worst_attack(net, across, xs, k):
    return ((xs * across) @ (1 - affordable(net, k)).T).min(axis=-1)


@pytest.mark.parametrize("family", [much_to_build, awkward])
@each_seed(2, 40)
@pytest.mark.long
def test_every_method_finds_a_cheapest_safe_design_or_says_that_none_exists(lab, family, seed):
    net, exact, k = family(seed)
    safe = designs(exact)
    for need, across in zip(*needy_sets(exact), strict=True):
        safe = safe[left_by_the_worst_attack(exact, across, safe, k) >= need]
    for method in METHODS.values():
        if len(safe) == 0:
            with pytest.raises(ValueError, match="No design survives"):
                method(lab, net, k)
        else:
            x = method(lab, net, k)
            assert x.tolist() in safe.tolist()
            assert net.build_cost @ x == min(safe @ net.build_cost)


@each_seed(1, 20)
def test_a_block_allows_what_every_attack_allows_even_of_a_fractional_design(lab, seed):
    net, _, k = much_to_build(seed)
    for T in binary(4)[1:-1:3]:
        across, need = net.capacity * abs(net.incidence.T @ T), -net.supply @ T
        x = np.random.default_rng(seed).choice([0, 0.3, 0.5, 1, 1], len(net.edges))
        scale = cp.Variable()  # the least multiple of x that the block allows
        block = lab["block"](net, scale * x, None, T, k)
        least = lab["solve"](cp.Minimize(scale), [scale >= 0, *block])
        left = left_by_the_worst_attack(net, across, x, k)
        expected = 0 if need <= 0 else need / left if left else np.inf
        assert least == pytest.approx(expected)


@each_seed(2, 20)
def test_rounding_keeps_every_design_that_the_benders_cut_keeps(lab, seed):
    net, _, k = much_to_build(seed)
    every, seen = designs(net), 0
    for need, across in zip(*needy_sets(net), strict=True):
        for d in affordable(net, k):
            kept = every[every @ (across * (1 - d)) >= need]
            for a, right in lab["roundings"](net, across * (1 - d), need):
                assert (kept @ a >= right).all()
                seen += 1
    assert seen


def test_a_design_that_is_short_within_scips_tolerance_is_never_returned(lab):
    lines = [("Plant", "Town", 3000), ("Plant", "Town", 2000)]
    spare = [("Plant", "Town", 1000), ("Plant", "Town", 6000)]
    net = network({"Plant": 6000.0001, "Town": -6000.0001}, lines, spare)
    costs = zip(net.edges, [0, 0, 1, 5], strict=True)
    net = sn.Network(net.nodes, [replace(edge, cost=cost) for edge, cost in costs])
    assert lab["one_tree"](net, 0).tolist() == [1, 1, 0, 1]
    with pytest.raises(RuntimeError, match="too close"):
        lab["loop_in_scip"](net, 0, {})


@pytest.mark.long
def test_the_labs_loop_tries_the_same_designs_as_notebook_07s(lab):
    def tried(program):
        seen = []

        def solve_master(*arguments):
            seen.append(lab_master(*arguments).tolist())
            return np.array(seen[-1])

        with patch.dict(program.__globals__, solve_master=solve_master):
            program(sn.load("valley"), 2)
        return seen

    lab_master = lab["solve_master"]
    ours = tried(lab["loop"])
    assert len(ours) > 2 and ours == tried(lab["cheapest_design"])


@each_seed(3, 40)
def test_the_network_of_the_hardness_proof_fails_exactly_if_the_graph_has_a_clique(seed):
    graph, k = nx.gnm_random_graph(6, 5 + seed % 7, seed), 3 + seed % 2
    demand = {town: 2 * graph.degree[town] - 2 * (k - 1) + 1 / k for town in graph}
    huge = 2 + sum(map(abs, demand.values()))
    lines = [(*pair, 1) for pair in graph.edges] * 2 + [("Plant", town, huge) for town in graph]
    net = network({"Plant": huge} | {town: -d for town, d in demand.items()}, lines)
    need, across = needy_sets(net)
    left = np.sort(across, axis=1)[:, :-k].sum(axis=1)
    assert (left < need - 1e-9).any() == (max(map(len, nx.find_cliques(graph))) >= k)


def test_the_tool_counts_a_run(lab):
    run = master_runs.timed(lab, "one tree, SCIP", sn.load("valley"), 1)
    assert run["cost"] == 120 and 0 < run["calls"] <= run["designs"]
    assert run["oracle_seconds"] <= run["seconds"]


@pytest.mark.parametrize("case", [pytest.param(case, marks=pytest.mark.long) for case in CASES])
def test_the_stored_runs_are_those_of_the_tool_and_agree_with_the_package(lab, case):
    stored = json.loads(lab_file("master_runs.json").read_text())
    assert list(stored) == list(CASES) and list(stored[case]) == list(METHODS)
    optimum = sn.design(*master_runs.instance(lab, case, 0)).cost
    for runs in stored[case].values():
        assert [run["cost"] for run in runs] == [optimum] * len(SEEDS)


def test_the_stored_runs_show_what_the_lab_says_of_them():
    """This reads the file and times nothing. After new runs, rewrite the lab's text with it."""
    north, north_empty, valley_empty = (
        {
            method: {key: np.array([run[key] for run in runs]) for key in runs[0]}
            for method, runs in case.items()
        }
        for case in json.loads(lab_file("master_runs.json").read_text()).values()
    )
    loop, blocks, rounding, scip, like_the_tree, tree = METHODS

    def less(case, one, other, key="seconds"):
        return case[one][key].max() < case[other][key].min()

    assert (valley_empty[blocks]["seconds"] < valley_empty[loop]["seconds"]).all()
    assert less(north, loop, blocks) and less(north_empty, loop, blocks)
    assert less(valley_empty, tree, like_the_tree) and less(north, like_the_tree, tree)
    assert not less(north_empty, tree, like_the_tree) and not less(north_empty, like_the_tree, tree)
    assert less(north_empty, tree, loop) and less(north_empty, scip, loop)
    for case in north, north_empty, valley_empty:
        assert less(case, blocks, loop, "designs") and less(case, loop, rounding)
        assert case[rounding]["designs"] == pytest.approx(case[loop]["designs"], rel=0.1)
        assert less(case, like_the_tree, tree, "designs")
        assert less(case, like_the_tree, tree, "calls")
        in_the_oracle = case[loop]["oracle_seconds"] / case[loop]["seconds"]
        assert (in_the_oracle > 0.5).all() if case is north else (in_the_oracle < 0.2).all()
