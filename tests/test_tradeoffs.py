"""The trade-off and its inverse, against brute force, and on executors."""

import _thread
import math
import multiprocessing
import random
import signal
import sys
import threading
import time
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure

import survnet_lite as sn
from survnet_lite import tradeoffs
from tests.brute_force import BruteForce, random_problem, subsets
from tests.stops import stop_at_check
from tests.sweeps import each_seed

NET = sn.load("valley")
LEVELS = [0, 0.1, 0.3]


@pytest.fixture(scope="module")
def curve():
    return sn.tradeoff(NET, [1, 2, 4], LEVELS, measure="total")


@each_seed(10, 40)
def test_both_questions_against_brute_force(seed):
    net, problem = random_problem(seed)
    budgets, measure = {0, problem["budget"]}, problem["measure"]
    curve = sn.tradeoff(net, budgets, LEVELS, measure=measure)
    plans = {ids: net.build_cost @ net.indicator(ids) for ids in subsets(net.candidates)}
    investment = random.Random(seed).choice(sorted(plans.values())[:20])
    answers = curve.least_shortage(investment)
    assert set(answers) == budgets
    for budget, answer in answers.items():
        truth = BruteForce(net, budget, measure)
        for allowed in LEVELS:
            assert curve.designs[budget, allowed].objective == pytest.approx(truth.optimum(allowed))
        spend = investment * (1 + 1e-9)
        least = min(truth.worst(ids) for ids, cost in plans.items() if cost <= spend)
        assert answer.status == "optimal" and plans[answer.built] <= spend
        assert answer.objective == answer.shortage == pytest.approx(least)
        assert truth.worst(answer.built) == pytest.approx(least)


def test_an_unlimited_investment_does_as_well_as_building_everything(curve):
    for budget, answer in curve.least_shortage(math.inf).items():
        worst = sn.worst_attack(NET, budget, NET.candidates, measure="total")
        assert answer.shortage == pytest.approx(worst.shortage)


def test_the_table(curve):
    frame = curve.to_frame().set_index(["budget", "allowed_shortage"])
    assert len(frame) == 9 and frame.loc[(2, 0), "cost"] == sn.design(NET, 2).cost
    assert frame.loc[(4, 0), ["status", "cost"]].tolist() == ["infeasible", math.inf]
    costs = [f"{sn.design(NET, budget).cost:g}" for budget in (1, 2)]
    assert repr(curve).splitlines()[1].split() == ["0%", *costs, "infeasible"]
    assert "<td>infeasible</td>" in curve._repr_html_()


def test_the_plot_and_the_table_mark_what_is_not_proved(curve):
    stopped = replace(curve.designs[2, 0], status="time_limit", lower_bound=300)
    curve = replace(curve, designs=curve.designs | {(2, 0): stopped})
    assert f"300 to {stopped.cost:g}" in repr(curve)
    ax = Figure().subplots()
    assert curve.plot(ax) is ax
    assert [line.get_label()[:8] for line in ax.lines] == ["budget 1", "budget 2", "budget 4"]
    assert list(ax.lines[0].get_ydata()) == [curve.designs[1, level].cost for level in LEVELS]
    assert ax.collections[0].get_segments()[0].tolist() == [[0, 300], [0, stopped.cost]]


def test_a_time_limit_proves_nothing(curve):
    hurried = sn.tradeoff(NET, 2, time_limit=0)
    assert set(hurried.to_frame()["status"]) == {"time_limit"}
    unknown = hurried.least_shortage(200, time_limit=0)[2]
    assert (unknown.status, unknown.cost) == ("time_limit", math.inf)
    early, least = (curve.least_shortage(300, time_limit=limit)[2] for limit in (0, None))
    assert early.status == "time_limit" and early.cost <= 300
    assert early.lower_bound < least.shortage <= early.shortage


def test_an_unproved_point_borrows_from_its_neighbours(curve, monkeypatch):
    def design(net, budget, **options):
        limit = 0 if options["allowed_shortage"] == LEVELS[1] else None
        return sn.design(net, budget, **options | {"time_limit": limit})

    monkeypatch.setattr(tradeoffs, "design", design)
    found = sn.tradeoff(NET, [1, 2], LEVELS, measure="total").designs[2, LEVELS[1]]
    strict, truth, lax = (curve.designs[2, level] for level in LEVELS)
    assert (found.status, found.built, found.shortage) == ("time_limit", strict.built, 0)
    assert 0 < lax.cost == found.lower_bound <= truth.cost <= found.objective == strict.cost


def test_a_gap_shows_as_a_range_and_leaves_the_least_shortage_exact(curve):
    rough = sn.tradeoff(NET, [1, 2, 4], LEVELS, measure="total", gap=0.5)
    unproved = {p: found for p, found in rough.designs.items() if found.status == "within_gap"}
    assert unproved
    for point, found in unproved.items():
        assert found.lower_bound <= curve.designs[point].cost <= found.cost
        assert found.cost <= 1.5 * found.lower_bound
        assert f"{found.lower_bound:.6g} to {found.cost:g}" in repr(rough)
    assert len(rough.plot(Figure().subplots()).collections[0].get_segments()) == len(unproved)
    exact = curve.least_shortage(200)
    for budget, answer in rough.least_shortage(200).items():
        assert answer.status == "optimal"
        assert answer.shortage == pytest.approx(exact[budget].shortage)


def test_a_gap_that_a_neighbour_closes_is_a_proof(monkeypatch):
    def design(net, budget, **options):
        found = sn.design(net, budget, **options)
        strict = options["allowed_shortage"] == 0
        return replace(found, status="within_gap", lower_bound=1) if strict else found

    monkeypatch.setattr(tradeoffs, "design", design)
    closed, still_open = (sn.tradeoff(NET, 2, [0, lax]).designs[2, 0] for lax in (1e-6, 1))
    assert (closed.status, closed.lower_bound) == ("optimal", closed.cost)
    assert (still_open.status, still_open.lower_bound) == ("within_gap", 1)


def test_bounds_that_contradict_each_other_are_an_error(curve, monkeypatch):
    def design(net, budget, **options):
        found = sn.design(net, budget, **options)
        if options["allowed_shortage"] == 0:
            return replace(found, status="within_gap", lower_bound=1)
        return replace(found, cost=1e6, objective=1e6, lower_bound=1e6)

    monkeypatch.setattr(tradeoffs, "design", design)
    with pytest.raises(sn.NetworkError, match="nothing is proved"):
        sn.tradeoff(NET, 2, [0, 0.1])
    false = replace(curve.designs[2, 0.3], cost=1e6, objective=1e6, lower_bound=1e6)
    with pytest.raises(sn.NetworkError, match="nothing is proved"):
        replace(curve, designs=curve.designs | {(2, 0.3): false}).least_shortage(1e5)


def spawning_pool(workers):
    return ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"))


@pytest.mark.parametrize(
    "pool", [ThreadPoolExecutor, pytest.param(spawning_pool, marks=pytest.mark.long)]
)
def test_an_executor_gives_the_same_answers(pool, curve):
    with pool(2) as executor:
        shared = sn.tradeoff(NET, [1, 2, 4], LEVELS, measure="total", executor=executor)
        answers = shared.least_shortage(200, executor=executor)
        with pytest.raises(sn.NetworkError, match="Unknown measure"):
            sn.tradeoff(NET, 1, measure="sum", executor=executor)
    assert repr(shared) == repr(curve)
    for budget, answer in curve.least_shortage(200).items():
        assert answers[budget].shortage == pytest.approx(answer.shortage)


@pytest.mark.parametrize("measure", ["proportional", "total"])
def test_a_least_shortage_near_the_tolerance_is_found(measure):
    offers = [(999.99, 1), (999.9999, 2), (1000, 3)]
    edges = [sn.Edge(cost, "a", "b", u, cost, existing=False) for u, cost in offers]
    net = sn.Network([sn.Node("a", 1000), sn.Node("b", -1000)], edges)
    (design,) = sn.tradeoff(net, 0, [0], measure=measure).least_shortage(2).values()
    assert (design.built, design.shortage) == ((2,), pytest.approx(1e-7))


def test_an_interrupted_design_ends_the_sweep(monkeypatch):
    def design(net, budget, **options):
        found = sn.design(net, budget, **options)
        return replace(found, status="interrupted") if budget == 2 else found

    monkeypatch.setattr(tradeoffs, "design", design)
    curve = sn.tradeoff(NET, [1, 2, 3], [0, 0.1])
    assert list(curve.designs) == [(1, 0), (1, 0.1), (2, 0)] and "not run" in repr(curve)


def test_stop_at_any_moment_ends_the_search_for_the_least_shortage(monkeypatch):
    curve = sn.tradeoff(NET, [1, 2], [0])
    for moment in range(0, 100, 4):
        checks = stop_at_check(monkeypatch, moment, KeyboardInterrupt)
        statuses = [found.status for found in curve.least_shortage(1).values()]
        assert next(checks) > moment and statuses[-1] == "interrupted"


def test_a_numpy_scalar_is_one_number():
    assert list(sn.tradeoff(NET, np.int64(1), np.float64(0)).designs) == [(1, 0)]
    with pytest.raises(sn.NetworkError, match="budgets is array.*give a number"):
        sn.tradeoff(NET, np.array(1), [0])


def test_stop_as_windows_sends_it_keeps_what_has_ended_and_cancels_the_rest():
    # There the kernel calls interrupt_main(), which wakes no thread that waits without a timeout.
    futures = [Future(), Future(), Future()]
    futures[1].set_result(sn.design(NET, 2))
    handed, submitted, returned = iter(futures), threading.Event(), threading.Event()

    class Slow(Executor):
        def submit(self, job):
            submitted.set()
            return next(handed)

    def stop():
        main = threading.main_thread().ident
        submitted.wait()
        while sys._current_frames()[main].f_code.co_name != "wait":
            time.sleep(0.01)
        _thread.interrupt_main()
        if not returned.wait(60):  # fail, where a broken sweep would hang
            futures[0].set_result(futures[1].result())

    threading.Thread(target=stop, daemon=True).start()
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell may ignore it
    try:
        curve = sn.tradeoff(NET, [1, 2, 3], 0, executor=Slow())
    finally:
        returned.set()
        signal.signal(signal.SIGINT, handler)
    assert list(curve.designs) == [(2, 0)]
    assert futures[0].cancelled() and futures[2].cancelled()


@pytest.mark.parametrize(
    "options, message",
    [
        ({"budgets": []}, "no budgets"),
        ({"budgets": [1, -1]}, "budgets is negative"),
        ({"budgets": "12"}, "budgets is '12'"),
        ({"budgets": 1, "allowed_shortages": [0, 5]}, "allowed_shortages is 5"),
        ({"budgets": 1, "executor": 4}, "ProcessPoolExecutor"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(sn.NetworkError, match=message):
        sn.tradeoff(NET, **options)


def test_a_negative_investment_is_named(curve):
    with pytest.raises(sn.NetworkError, match="investment is negative"):
        curve.least_shortage(-1)
