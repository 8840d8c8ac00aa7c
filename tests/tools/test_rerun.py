"""The loops of the lab on the paper's experiments, and the runs that it and the docs quote."""

import signal

import cvxpy as cp
import numpy as np
import pytest

from tests.lessons.small_networks import designs, network, random_network, unserved, worst
from tests.lessons.test_07_your_program import awkward
from tests.sweeps import each_seed
from tools import ROOT
from tools.benchmark.cases import OPTIMA
from tools.rerun.__main__ import measure, stored
from tools.rerun.ladder import RUNGS
from tools.rerun.meter import Meter
from tools.rerun.plan import LADDER, PLAN
from tools.rerun.second_opinion import least_cost

from .performance_page import PAGE, table


def cheapest(net, k):
    safe = [x for x in designs(net) if worst(net, x, k, unserved) == 0]
    return min((net.build_cost @ x for x in safe), default=None)


def ring():
    lines = [("a", "b", 4, {"cost": 5}), ("b", "c", 3, {"cost": 2}), ("c", "a", 2, {"cost": 3})]
    return network({"a": 6, "b": -2, "c": -4}, lines)


@pytest.fixture(scope="module")
def ring_optimum():
    return cheapest(ring().with_candidates(2), 2)


@pytest.mark.parametrize("name", RUNGS)
@pytest.mark.long
def test_every_rung_finds_the_optimum(name, ring_optimum):
    net = ring().with_candidates(2)
    x = RUNGS[name](Meter(), net, 2)
    assert worst(net, x, 2, unserved) == 0 and net.build_cost @ x == ring_optimum > 0


def test_the_second_opinion_finds_the_optimum(ring_optimum):
    pytest.importorskip("pyscipopt")
    assert least_cost(ring(), 2) == ring_optimum


@each_seed(3, 150)
def test_the_labs_loop_is_exact_or_says_that_no_design_survives(seed):
    net, exact, k = awkward(seed)
    program = Meter().program
    if (least := cheapest(exact, k)) is None:
        with pytest.raises(ValueError, match="No design survives"):
            program.design_with_repair(net, k, program.bundled_ndp)
    else:
        x = program.design_with_repair(net, k, program.bundled_ndp)
        assert worst(exact, x, k, unserved) == 0 and net.build_cost @ x == least


@each_seed(3, 100)
def test_bundles_change_no_harm(seed):
    """Some bundles have more than k lines, and some have fewer."""
    grid, k = random_network(seed, most=2), 1 + seed % 3
    net = grid.with_candidates(2)
    x = np.maximum(net.existing, np.random.default_rng(seed).random(len(net.edges)) < 0.2)
    harm, _ = Meter().program.bundled_ndp(net, x, k)
    assert harm == pytest.approx(float(worst(net, x, k, unserved)), abs=1e-4)


def test_a_scenario_is_an_attack_for_which_a_cut_is_written():
    """An attack counts once, and testing a set counts for nothing."""
    net = network({"a": 1, "b": -1}, [("a", "b", 1, {"cost": 1})]).with_candidates(1)
    meter, town = Meter(), np.array([0.0, 1.0])
    assert meter.program.is_short(net, net.existing, town, 1) and not meter.scenarios
    for design in [1, 0], [0, 1], [1, 0]:
        meter.program.offered(net, np.array(design), town, 1)
    assert meter.scenarios == {(0,), (1,)}


def test_a_repair_is_not_taken_for_a_lower_bound():
    net, meter = ring().with_candidates(1), Meter()
    x = cp.Variable(len(net.edges), boolean=True)
    meter.program.solve_master(net, x, [x >= net.existing])
    repaired = meter.program.solve_master(net, x, [x >= 1])
    assert net.build_cost @ repaired == 10 and meter.facts["lower_bound"] == 0


@pytest.mark.long
@pytest.mark.skipif(not hasattr(signal, "SIGPROF"), reason="measuring needs Linux or macOS")
def test_a_run_is_proved_or_is_stopped_with_its_bound():
    run = measure("count", 1, 100)
    assert (run["proved"], run["lower_bound"]) == (True, 458)
    run = measure("Algorithm 2 as printed", 12, 3)
    assert not run["proved"] and run["seconds"] == 3 and 0 <= run["lower_bound"] < 10443


def test_the_stored_runs_are_the_planned_ones():
    assert {key: run["limit"] for key, run in stored().items()} == PLAN


def test_no_stored_run_contradicts_the_known_optimum():
    for (_, instance), run in stored().items():
        optimum = OPTIMA[instance - 1]
        assert run["lower_bound"] == optimum if run["proved"] else run["lower_bound"] <= optimum


def seconds(run):
    stopped = f"> {run['limit']}, at {run['lower_bound']:.0f}"
    return f"{run['seconds']:.1f}" if run["proved"] else stopped


def test_the_docs_table_of_the_twelve_is_the_stored_one():
    runs, rows = stored(), []
    for n in range(1, 13):
        printed, loop = runs["Algorithm 2 as printed", n], runs["solver options", n]
        counts = [str(loop["oracle_calls"]), str(loop["scenarios"])]
        rows.append([str(n), str(OPTIMA[n - 1]), seconds(printed), seconds(loop), *counts])
    assert table("| Instance | Least cost | Algorithm 2") == rows


def test_the_docs_total_is_the_stored_one():
    total = sum(stored()["solver options", n]["seconds"] for n in range(1, 13))
    assert f"in {total:.0f} CPU seconds together" in " ".join(PAGE.split())
    assert total < 360 and "under six CPU minutes" in (ROOT / "README.md").read_text("utf-8")


def test_what_the_lab_says_of_the_ladder():
    runs, names = stored(), list(RUNGS)

    def gains(first, last):
        """The instances on which the time at least halves."""
        return {n for n in LADDER if runs[first, n]["seconds"] >= 2 * runs[last, n]["seconds"]}

    assert gains(names[0], "only the sides binary") == {4}
    assert [name for name in names if not runs[name, 7]["proved"]] == names[:2]
    assert [round(100 * runs[name, 7]["lower_bound"] / OPTIMA[6]) for name in names[:2]] == [86, 94]
    assert gains("sets for scenarios", "count") == {7}
    assert gains("count", "repair") == set()
    assert runs["count", 10]["seconds"] >= 2 * runs["repair", 10]["seconds"]
    assert gains("repair", "bundles") == {3}
    assert gains("bundles", "solver options") == {2, 4, 7}
    assert gains("solver options", "variable elimination") == set(LADDER)
    assert gains(names[0], "solver options") == {3, 4, 7}


def test_what_the_lab_says_of_the_twelve():
    names = "Algorithm 2 as printed", "solver options"
    printed, loop = ([stored()[name, n] for n in range(1, 13)] for name in names)
    assert [run["proved"] for run in printed] == [True] * 4 + [False] * 8
    assert round(max(run["scenarios"] for run in loop), -2) == 500
    assert all(run["oracle_seconds"] > run["seconds"] / 2 for run in loop[:11])
    assert loop[11]["master_seconds"] == pytest.approx(loop[11]["oracle_seconds"], rel=0.1)


def test_no_one_part_of_the_printed_algorithm_always_leads():
    printed = [stored()["Algorithm 2 as printed", n] for n in (2, 3, 4)]
    leads = [run["oracle_seconds"] > run["subproblem_seconds"] for run in printed]
    assert leads == [True, False, True]
