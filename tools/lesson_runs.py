"""Make the runs that notebooks 06 and 07 quote: the race of the oracles, and the loops.

docs/performance.md gives the command and the method.
"""

import argparse
import json
import tempfile
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from time import process_time
from typing import Any
from unittest.mock import patch

import cvxpy as cp
import highspy
import numpy as np

import survnet_lite as sn
from survnet_lite.course import models
from survnet_lite.network import Network, Vector
from tools import ROOT
from tools.rerun.ladder import NO_COUNT, NO_ORDER, sides_ndp

STORED = ROOT / "notebooks" / "labs" / "data" / "lesson_runs.json"
RACE_LIMIT, LOOP_LIMIT, SEEDS = 20, 90, (0, 1, 2)
PENALTY = 1_000_000


class TimeUp(Exception):
    pass


def general_model(net: Network, x: Vector, k: int, share: float | None = 1) -> cp.Problem:
    """Lesson 02's model. M is 1 over the step of the supplies, or a ``share`` over all demand.

    Lesson 06 proves that the second misses no unsafe design.
    """
    step = np.gcd.reduce(np.round(100 * net.supply).astype(int)) / 100  # they have two decimals

    def stop(*model: Any) -> None:
        raise TimeUp(cp.Problem(*model))

    with patch.object(models, "solve", stop):
        try:
            models.general_ndp(net, x, k, M=share / net.demand if share else 1 / step)
        except TimeUp as stopped:
            return stopped.args[0]
    raise AssertionError("general_ndp solved nothing.")


def strong_model(net: Network, x: Vector, k: int, binary_attack: bool) -> cp.Problem:
    """Lesson 06's model. The paper's differs only in that its attack is binary."""
    A, b, u = net.incidence, net.supply, net.capacity
    rho = cp.Variable(len(b), name="rho", boolean=True)
    d = cp.Variable(len(u), boolean=binary_attack, nonneg=not binary_attack)
    omega = cp.Variable(len(u), nonneg=True)
    constraints = [omega >= A.T @ rho - d, omega >= -A.T @ rho - d, cp.sum(d) <= k, d <= x]
    return cp.Problem(cp.Maximize(-b @ rho - (u * x) @ omega), constraints)


def highs(model: cp.Problem, seed: int, wall_limit: float = 1.1 * RACE_LIMIT) -> float:
    """The CPU seconds that HiGHS needs to prove an optimum of 0, or the limit."""
    data, chain, _ = model.get_problem_data(cp.HIGHS)  # building the model is not timed
    options = {"mip_rel_gap": 0, "time_limit": wall_limit, "random_seed": seed, "threads": 1}
    highspy.Highs.resetGlobalScheduler(True)  # or the threads of an earlier solve would stay
    start = process_time()
    result = chain.solve_via_data(model, data, solver_opts=options)
    seconds = process_time() - start
    if seconds >= RACE_LIMIT:
        return RACE_LIMIT
    if result["model_status"] == "kTimeLimit":  # a busy machine gave it less than its due
        return highs(model, seed, 2 * wall_limit)
    assert result["model_status"] == "kOptimal"
    assert abs(result["info"].objective_function_value) < 1e-3
    return seconds


def scip(model: cp.Problem, seed: int, sides_first: bool = False) -> float:
    """The same for SCIP, with no presolve, cutting planes or heuristics to hide the branching."""
    from pyscipopt import SCIP_PARAMSETTING, Model

    solver = Model()
    solver.hideOutput()
    with tempfile.TemporaryDirectory() as folder:
        model.solve(solver=cp.HIGHS, time_limit=0, write_model_file=f"{folder}/model.mps")
        solver.readProblem(f"{folder}/model.mps")
    for switch in solver.setPresolve, solver.setSeparating, solver.setHeuristics:
        switch(SCIP_PARAMSETTING.OFF)
    solver.setParams({"timing/clocktype": 1, "limits/time": RACE_LIMIT})  # CPU seconds
    solver.setParams({"randomization/permutationseed": seed, "randomization/permutevars": True})
    solver.setObjlimit(-1e-4)  # the file minimises minus the harm, and we look only for harm
    for variable in solver.getVars():
        if sides_first and variable.name.startswith("rho"):
            solver.chgVarBranchPriority(variable, 1)
    solver.optimize()
    assert solver.getStatus() in ("infeasible", "timelimit")  # no attack does harm
    return min(solver.getSolvingTime(), RACE_LIMIT)


PRINTED, SIDES = (partial(strong_model, binary_attack=binary) for binary in (True, False))
RACE: dict[str, dict[str, tuple[Callable, Callable]]] = {
    "HiGHS, with its default search": {
        "general NDP, lesson 02's M": (partial(general_model, share=None), highs),
        "general NDP, M = 1/D": (general_model, highs),
        "general NDP, M = 0.1/D": (partial(general_model, share=0.1), highs),
        "strong NDP, as printed": (PRINTED, highs),
        "strong NDP, only sides binary": (SIDES, highs),
    },
    "SCIP, with its main tools off": {
        "strong NDP, as printed": (PRINTED, scip),
        "as printed, sides branched first": (PRINTED, partial(scip, sides_first=True)),
        "strong NDP, only sides binary": (SIDES, scip),
    },
}


def race() -> dict[str, Any]:
    """By solver, model, grid and budget: the seconds for each seed."""
    runs: dict[str, Any] = {solver: {name: {} for name in RACE[solver]} for solver in RACE}
    for grid in ("north_germany", "ieee118"):
        for k in (1, 2, 3, 4):
            net = sn.load(grid).with_candidates(k)
            x = net.existing + net.indicator(sn.design(net, k).built)
            for solver, entries in RACE.items():
                for name, (model, prove) in entries.items():
                    seconds = [round(prove(model(net, x, k), seed), 2) for seed in SEEDS]
                    runs[solver][name].setdefault(grid, {})[k] = seconds
                    print(grid, k, solver, name, seconds, flush=True)
    return runs


def small_m_oracle(net: Network, x: Vector, k: int) -> tuple[float, Vector]:
    _, d = models.general_ndp(net, x, k, M=1 / net.demand)
    return models.shortage(net, x, d), d


def strong_oracle(net: Network, x: Vector, k: int) -> tuple[float, Vector]:
    _, d = sides_ndp(net, x, k)
    return models.shortage(net, x, d), d


def lesson_05(net: Network, k: int, oracle: Callable) -> Vector:
    x, rounds = models.dsg(net, k, PENALTY, oracle)
    assert rounds[-1]["gamma"] < 1e-3
    return x


def without(net: Network, k: int, **ideas: Callable) -> Vector:
    """Notebook 07's program, with these of its functions made to do nothing."""
    with patch.multiple(models, **ideas):
        return models.cheapest_design(net, k)


LOOPS: dict[str, tuple[Callable[[Network, int], Vector], tuple[int, ...]]] = {
    "lesson 05: general NDP, M = 1": (
        partial(lesson_05, oracle=partial(models.general_ndp, M=1)),
        (2, 3),
    ),
    "lesson 05: general NDP, M = 1/D": (partial(lesson_05, oracle=small_m_oracle), (2, 3)),
    "lesson 05: your strong NDP": (partial(lesson_05, oracle=strong_oracle), (2, 3)),
    "lesson 06's loop": (models.dsg_on_sets, (2, 3, 4)),
    "and pieces": (partial(without, **NO_ORDER, **NO_COUNT), (3, 4)),
    "and order": (partial(without, **NO_COUNT), (3, 4)),
    "and count": (models.cheapest_design, (3, 4)),
}


def timed(loop: Callable[[Network, int], Vector], net: Network, k: int, limit: float) -> dict:
    """Run a loop of the lessons unchanged, but stop it at the limit with its lower bound."""
    start, run = process_time(), {"proved": False, "km": 0.0, "rounds": 0}

    def solve(objective: Any, constraints: list[Any]) -> float:
        problem = cp.Problem(objective, constraints)
        left = max(0.0, limit - (process_time() - start))
        problem.solve(solver=cp.HIGHS, mip_rel_gap=0, time_limit=left)
        if problem.status == cp.USER_LIMIT or not left:
            raise TimeUp
        if isinstance(objective, cp.Minimize) and problem.is_mixed_integer():  # a master
            run.update(km=round(float(problem.value), 1), rounds=run["rounds"] + 1)
        return round(float(problem.value), 9) + 0.0

    with patch.object(models, "solve", solve), suppress(TimeUp):
        assert np.isclose(net.build_cost @ loop(net, k), run["km"], atol=0.1)
        run["proved"] = True
    return run | {"seconds": round(process_time() - start, 1)}


def loops() -> dict[str, Any]:
    runs: dict[str, Any] = {}
    for name, (loop, budgets) in LOOPS.items():
        for k in budgets:
            net = sn.load("north_germany").with_candidates(k)
            runs.setdefault(name, {})[k] = timed(loop, net, k, LOOP_LIMIT)
            print(name, k, runs[name][k], flush=True)
    return runs


if __name__ == "__main__":
    parts = {"race": race, "loops": loops}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts, help="keep the other part as it is stored")
    only = parser.parse_args().only
    warnings.filterwarnings("ignore", "Solution may be inaccurate")  # said of a stopped search
    new = {name: part() for name, part in parts.items() if only in (None, name)}
    stored = json.loads(STORED.read_text()) if STORED.exists() else {}
    STORED.write_text(json.dumps(stored | new, indent=1) + "\n", newline="\n")
