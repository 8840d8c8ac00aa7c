"""Running HiGHS so that its progress can be followed, and a time limit or an interrupt stops it."""

import math
import queue
import threading
from collections.abc import Iterator
from typing import Any, NamedTuple

import cvxpy as cp
import highspy
import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult

from ..errors import Fault
from ..network import Vector
from . import clock

# What to try afresh, in turn, when a model fails. Huge costs can trip a warm start, or the dual
# simplex method itself; and rounding does most of its harm in presolve.
DUAL, PRIMAL = 1, 4
RETRIES: list[dict[str, float | str]] = [
    {"presolve": presolve, "simplex_strategy": strategy}
    for strategy in (DUAL, PRIMAL)
    for presolve in ("on", "off")
]
# For models whose solutions are easy to come by. There, these only cost time.
NO_HEURISTICS: dict[str, float] = {
    "mip_allow_restart": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
}


class SolverFailed(Fault):
    """HiGHS did not find the optimum of a model of ours, all of which have one."""


class OutOfNodes(Exception):
    """HiGHS has used up its ``mip_max_nodes``."""


class Progress(NamedTuple):
    """A higher bound on a MILP, and perhaps a better solution."""

    bound: float
    solution: Vector | None = None


def new_highs(
    cost: ArrayLike,
    matrix: sp.sparray,
    rows: tuple[ArrayLike, ArrayLike],
    columns: tuple[ArrayLike, ArrayLike],
    integer: ArrayLike,
    **options: float | str,
) -> highspy.Highs:
    """A silent HiGHS, set to prove optimality, for min cost @ z within (lower, upper) bounds.

    One value may stand for all the rows, or for all the columns.
    """
    highs = highspy.Highs()
    set_options(highs, **{"output_flag": False, "mip_rel_gap": 0.0, "mip_abs_gap": 0.0} | options)
    size = matrix.shape[1]
    cost, lower, upper = (np.full(size, values, float) for values in (cost, *columns))
    _check(highs.addCols(size, cost, lower, upper, 0, [], [], []))  # their entries come by row
    highs.changeColsIntegrality(size, np.arange(size), np.full(size, integer, np.uint8))
    add_rows(highs, sp.csr_array(matrix), *rows)
    return highs


def add_rows(highs: highspy.Highs, rows: sp.csr_array, lower: ArrayLike, upper: ArrayLike) -> None:
    count = rows.shape[0]
    limits = np.full(count, lower, float), np.full(count, upper, float)
    _check(highs.addRows(count, *limits, rows.nnz, rows.indptr, rows.indices, rows.data))


def _check(status: highspy.HighsStatus) -> None:
    if status == highspy.HighsStatus.kError:
        raise SolverFailed("HiGHS refused the model")


def set_options(highs: highspy.Highs, **options: float | str) -> None:
    for option, value in options.items():
        if highs.setOptionValue(option, value) == highspy.HighsStatus.kError:
            raise RuntimeError(f"HiGHS {highs.version()} has no option {option}={value!r}.")


def run(highs: highspy.Highs) -> Iterator[Progress]:
    """Run HiGHS. However this ends, HiGHS has stopped by then.

    Python sees no interrupt while it waits inside a library, so HiGHS gets its own thread.
    """
    stop, told = threading.Event(), -math.inf
    news = queue.SimpleQueue[Progress | BaseException | None]()  # the last says how it ended

    def poll(event: Any) -> None:
        nonlocal told
        event.data_in.user_interrupt = stop.is_set()
        if told < (bound := event.data_out.mip_dual_bound) < math.inf:
            told = bound + 1e-4 * abs(bound)
            news.put(Progress(bound))

    def improved(event: Any) -> None:
        news.put(Progress(-math.inf, np.array(event.data_out.mip_solution)))

    def work() -> None:
        try:
            highs.cbMipInterrupt.subscribe(poll)
            highs.cbMipImprovingSolution.subscribe(improved)
            highs.run()
            highs.cbMipInterrupt.unsubscribe(poll)
            highs.cbMipImprovingSolution.unsubscribe(improved)
            highs.resetThreadScheduler(False)  # as highspy does, against a deadlock on Windows
        except BaseException as error:
            news.put(error)
        else:
            news.put(None)

    clock.check()
    # A fresh thread has its own HiGHS scheduler, so the number of threads may be set.
    set_options(highs, threads=1, time_limit=highs.getRunTime() + clock.remaining())
    worker = threading.Thread(target=work)  # no daemon: exiting under HiGHS aborts Python
    try:
        worker.start()
        while True:
            try:
                item = news.get(timeout=0.1)
            except queue.Empty:
                clock.check()
                continue
            if item is None:
                break
            if isinstance(item, BaseException):
                raise item
            yield item
    finally:
        stop.set()
        highs.setOptionValue("time_limit", 0.0)  # an LP or a presolve never calls ``poll``
        while worker.is_alive():
            worker.join(0.1)  # on Windows, a second Stop cannot end a wait that has no end
    if highs.getModelStatus() == highspy.HighsModelStatus.kTimeLimit:
        raise clock.TimeUp


def prove(highs: highspy.Highs) -> Iterator[Progress]:
    """``run`` to optimality. The last progress holds the optimum."""
    for options in {}, *RETRIES:
        set_options(highs, **options)
        yield from run(highs)
        if (status := highs.getModelStatus()) == highspy.HighsModelStatus.kOptimal:
            yield Progress(highs.getObjectiveValue(), np.array(highs.getSolution().col_value))
            return
        if status == highspy.HighsModelStatus.kSolutionLimit:
            raise OutOfNodes
        highs.clearSolver()
    raise SolverFailed(f"HiGHS ended with the status '{highs.modelStatusToString(status)}'")


def follow(model: cp.Problem, **options: float | str) -> Iterator[Progress]:
    """``prove`` for cvxpy. Each solution is left in the variables; each bound is on the objective.

    cvxpy has no public way to stop a solve or to watch its bound. So this function, and no other,
    depends on the data that cvxpy prepares for SciPy: min c @ z, with G z <= h and A z = b.
    """
    clock.check()
    data, chain, inverse = model.get_problem_data(cp.SCIPY)
    size, constant = len(data["c"]), inverse[-1][cp.settings.OFFSET]
    sign = 1 if isinstance(model.objective, cp.Minimize) else -1

    def given(key: str, otherwise: Any) -> Any:
        return otherwise if data.get(key) is None else data[key]

    binary = np.isin(np.arange(size), data["bool_vars_idx"])
    integer = binary | np.isin(np.arange(size), data["int_vars_idx"])
    lower = np.maximum(given("lower_bounds", -math.inf), np.where(binary, 0, -math.inf))
    upper = np.minimum(given("upper_bounds", math.inf), np.where(binary, 1, math.inf))
    matrix = sp.vstack([given(key, sp.csc_array((0, size))) for key in "AG"])
    b, h = given("b", []), given("h", [])
    rows = np.append(b, np.full(len(h), -math.inf)), np.append(b, h)
    for bound, z in prove(new_highs(data["c"], matrix, rows, (lower, upper), integer, **options)):
        if z is not None:
            model.unpack_results(OptimizeResult(status=0, x=z, fun=data["c"] @ z), chain, inverse)
        yield Progress(sign * (bound + constant), z)


def finish(solve: Iterator[Progress]) -> None:
    """Let a solve run to its end, unwatched."""
    for _ in solve:
        pass
