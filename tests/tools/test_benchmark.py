import json
import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import fields

import pytest

import survnet_lite as sn
from tools.benchmark import outside, targets
from tools.benchmark.__main__ import RESULTS, measure
from tools.benchmark.cases import SECTIONS, Case


def stored(section):
    return json.loads(RESULTS.read_text())[section]["runs"]


@pytest.mark.parametrize("k", [1, 2])
def test_the_outside_baseline_solves_the_same_problem(k, tmp_path):
    net = sn.load("triangle").with_candidates(k)
    # HiGHS fixes its number of threads for each calling thread, and other tests have used this one.
    with ThreadPoolExecutor(1) as fresh_thread:
        answer = fresh_thread.submit(outside.highs(net, k, 60, tmp_path)).result()
    assert (answer["status"], answer["cost"]) == ("optimal", pytest.approx(sn.design(net, k).cost))


@pytest.mark.skipif(not hasattr(os, "wait4"), reason="the benchmark needs Linux or macOS")
@pytest.mark.long
def test_a_run_is_measured():
    run = measure(Case("cutset", "ieee30", 1))
    assert (run["instance"], run["edges"], run["status"], run["cost"]) == (1, 82, "optimal", 458)
    assert run["seconds"] > 0 and 20 < run["peak_mb"] < 5000


@pytest.mark.parametrize("section", json.loads(RESULTS.read_text()))
def test_the_stored_runs_are_the_benchmarks_cases(section):
    names = {field.name for field in fields(Case)}
    cases = [Case(**{name: run[name] for name in names & run.keys()}) for run in stored(section)]
    assert cases == SECTIONS[section]


@pytest.mark.parametrize(
    "fault", [{"cost": 1117}, {"status": "time_limit"}, {"seconds": 30}, {"peak_mb": 1001}]
)
def test_a_bad_run_misses_a_target(fault):
    runs = stored("paper")
    before = sum(met for met, _ in targets.paper(runs))
    targets.by_method(runs, "cutset")[1].update(fault)
    assert sum(met for met, _ in targets.paper(runs)) < before


@pytest.mark.parametrize(
    "fault",
    [{"status": "time_limit", "lower_bound": 1}, {"early_cost": 1e9}, {"survives": False}],
)
def test_a_bad_run_misses_a_target_of_the_projects(fault):
    runs = stored("projects")
    before = sum(met for met, _ in targets.in_time(runs))
    runs[0].update(fault)
    assert sum(met for met, _ in targets.in_time(runs)) < before


def test_no_stored_bound_from_outside_contradicts_ours():
    ours = {(run["grid"], run["seed"]): run for run in stored("projects")}
    for run in stored("outside"):
        own = ours[run["grid"], run["seed"]]
        assert run.get("lower_bound", 0) <= own["cost"] + 0.01
        assert own["lower_bound"] <= run.get("cost", own["cost"]) + 0.01
