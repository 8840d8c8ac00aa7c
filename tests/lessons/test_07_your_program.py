"""The final program on networks that it has not seen, and the runs that the lessons quote."""

import json
import math
import re
from dataclasses import replace
from itertools import compress, pairwise
from random import Random

import numpy as np
import pytest

import survnet_lite as sn
from survnet_lite.course import models
from survnet_lite.course.lab_files import lab_file
from tests.sweeps import each_seed
from tools import lesson_runs

from .cells import cell_with
from .small_networks import affordable, binary, designs, drawn, unserved, worst


def awkward(seed):
    """Any units, with twins, loops, lonely nodes, spare supply, and empty or unlimited edges."""
    rng = Random(seed)
    unit, size = rng.choice([1, 1, 1e-5, 0.1, 1e7]), rng.randint(2, 5)
    b = [rng.choice([0, -1, -3, -4, 2]) for _ in range(size - 1)]
    b.append(max(0, -sum(b)) + rng.choice([0, 0, 3]))
    edges = []
    while len(edges) < 9:
        ends = rng.sample(range(size), 2) if rng.random() < 0.95 else (0, 0)
        capacity = unit * rng.choice([0, 1, 2, 3, 4, 4, 7, 7, math.inf])
        kind = sn.Edge(0, *ends, capacity, rng.randint(0, 5), existing=len(edges) < 3)
        edges += [replace(kind, id=len(edges) + n) for n in range(rng.choice([1, 1, 2]))]
    nodes = [sn.Node(n, unit * supply) for n, supply in enumerate(b)]
    exact = sn.Network(
        [sn.Node(n, supply) for n, supply in enumerate(b)],
        [replace(e, capacity=round(min(e.capacity / unit, 99))) for e in edges],
    )
    return sn.Network(nodes, edges), exact, rng.choice([0, 1, 1, 2])


@each_seed(6, 300)
def test_it_is_exact_on_any_network_or_says_that_none_survives(seed):
    net, exact, k = awkward(seed)
    safe = [x for x in designs(exact) if worst(exact, x, k, unserved) == 0]
    if not safe:
        with pytest.raises(ValueError, match="No design survives"):
            models.cheapest_design(net, k)
    else:
        x = models.cheapest_design(net, k)
        assert x.tolist() in np.array(safe).tolist()
        assert net.build_cost @ x == min(np.array(safe) @ net.build_cost)


@pytest.mark.parametrize("change", [{"attack_cost": 2}, {"reverse_capacity": 0}])
def test_a_network_outside_the_model_is_refused(change):
    valley = sn.load("valley")
    net = sn.Network(valley.nodes, [replace(valley.edges[0], **change), *valley.edges[1:]])
    with pytest.raises(ValueError, match="two-way, with one capacity and an attack cost of 1"):
        models.cheapest_design(net, 1)


@each_seed(2, 20)
def test_a_short_set_has_a_short_piece_and_no_safe_design_breaks_the_count(seed):
    _, net, k = awkward(seed)
    for x in designs(net)[::5]:
        for T in binary(len(net.nodes))[1:]:
            if models.is_short(net, x, T, k):
                assert any(models.is_short(net, x, P, k) for P in models.components(net, T))
            else:
                assert abs(net.incidence.T @ T) @ x >= models.lines_needed(net, T, k)


@each_seed(2, 10)
def test_the_races_models_agree_with_brute_force(seed):
    net = sn.Network(drawn(seed).nodes, [replace(e, attack_cost=1) for e in drawn(seed).edges])
    x, k = net.existing * 1.0, seed % 3
    harm = max(unserved(net, x - d) for d in affordable(net, k))
    for model in lesson_runs.PRINTED(net, x, k), lesson_runs.SIDES(net, x, k):
        assert model.solve("HIGHS") == pytest.approx(harm, abs=1e-4)
    for share in 1, 0.1:
        assert (lesson_runs.general_model(net, x, k, share).solve("HIGHS") > 1e-6) == (harm > 0)


@pytest.mark.parametrize("name", lesson_runs.LOOPS)
@pytest.mark.long
def test_each_stored_loop_runs_and_a_stopped_run_is_no_proof(name):
    loop, valley = lesson_runs.LOOPS[name][0], sn.load("valley")
    run = lesson_runs.timed(loop, valley, 1, math.inf)
    assert (run["proved"], run["km"]) == (True, 120)
    assert not lesson_runs.timed(loop, valley, 1, 0)["proved"]


def test_the_stored_runs_are_those_of_the_tool_and_agree_with_the_package():
    stored, north = json.loads(lab_file("lesson_runs.json").read_text()), sn.load("north_germany")
    assert list(stored["loops"]) == list(lesson_runs.LOOPS)
    assert {s: list(m) for s, m in stored["race"].items()} == {
        s: list(m) for s, m in lesson_runs.RACE.items()
    }
    for k in 2, 3, 4:
        optimum = sn.design(north.with_candidates(k), k).cost
        for run in filter(None, (loop.get(str(k)) for loop in stored["loops"].values())):
            assert run["km"] == optimum if run["proved"] else run["km"] <= optimum


def test_what_the_prose_says_of_the_stored_loops():
    loops = json.loads(lab_file("lesson_runs.json").read_text())["loops"]
    *lesson_05, dozen, pieces, order, count = loops.values()
    seconds = [loop["2"]["seconds"] for loop in lesson_05]
    assert min(seconds) > max(0.85 * max(seconds), 2 * dozen["2"]["seconds"])
    assert max(loop["3"]["km"] for loop in [*lesson_05, dozen]) < 0.75 * 2539
    assert dozen["3"]["rounds"] > 200 and round(count["3"]["seconds"]) == 13
    for run in (loop["3"] for loop in lesson_05):
        assert dozen["3"]["km"] < run["km"] and 1.7 < dozen["3"]["rounds"] / run["rounds"] < 2.3
    assert pieces["3"]["proved"] and 2 * dozen["4"]["km"] < pieces["4"]["km"] < 3609 / 2
    assert order["4"]["proved"] and order["3"]["rounds"] < pieces["3"]["rounds"] / 2
    assert all(0.4 <= count[k]["rounds"] / order[k]["rounds"] <= 0.6 for k in "34")
    assert count["4"]["proved"] and count["4"]["seconds"] < 30


def test_what_the_prose_says_of_the_race():
    highs, scip = json.loads(lab_file("lesson_runs.json").read_text())["race"].values()
    untuned, general, tuned, printed, sides, scip_printed, sides_first, scip_sides = (
        np.array([[np.median(seeds) for seeds in grid.values()] for grid in model.values()])
        for model in [*highs.values(), *scip.values()]
    )  # by grid and budget
    limit = lesson_runs.RACE_LIMIT
    assert all(tuned[:, 0] < sides[:, 0]) and (tuned[:, 1:] <= general[:, 1:]).all()
    for on_attacks in tuned, printed:
        assert (np.diff(on_attacks) >= 0).all() and all(on_attacks[1, 2:] == limit)
        assert all(on_attacks[:, 3] / on_attacks[:, 0] > 5 * sides[:, 3] / sides[:, 0])
    assert all(untuned[0, 1:3] / general[0, 1:3] > 2.5) and all(untuned[:, 3] == limit)
    assert all(general[:, 3] == limit) and all(sides[:, 3] < 2) and printed[1, 3] == limit
    two_losses = [model[0, 1] for model in (general, printed, sides)]
    assert max(two_losses) < 1.5 * min(two_losses)
    assert np.all(sides_first < 1.5 * scip_sides + 0.05)
    assert all(scip_printed[:, 3] > 5 * sides_first[:, 3])
    plain, first, _ = ([*model["ieee118"].values()] for model in scip.values())
    assert max(seeds[0] for seeds in plain) < 3 and np.max(first) < 2


def test_the_example_of_pieces_lists_what_the_function_returns():
    names = ["Dam", "City", "Wind"]
    row = sn.Network(map(sn.Node, names), [sn.Edge(a, a, b, 1, 1) for a, b in pairwise(names)])
    kept = cell_with("07_your_program", "**Write it 7.A.**")
    found = models.pieces(row, np.array([0, 1.0, 0]))
    assert set(re.findall("{(.*?)}", kept)) == {", ".join(compress(names, T)) for T in found}
