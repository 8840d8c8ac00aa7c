import cvxpy as cp
import highspy
import numpy as np
import pytest
import scipy.sparse as sp

import survnet_lite as sn
from survnet_lite.solving import clock, solver


@pytest.mark.parametrize("sense", [cp.Minimize, cp.Maximize])
def test_cvxpy_still_prepares_its_data_as_we_read_it(sense):
    pick, level, free = cp.Variable(3, boolean=True), cp.Variable(nonneg=True), cp.Variable()
    objective = sense(pick @ np.array([3, -2, 4]) + level - free / 2 + 7)
    problem = cp.Problem(objective, [cp.sum(pick) + level <= 2.5, free == level - 2 * pick[0] - 1])
    expected = problem.solve(solver=cp.HIGHS), pick.value, free.value
    pick.value = free.value = None
    try:
        *_, last = solver.follow(problem)
        assert last.bound == pytest.approx(expected[0])  # with the constant
        assert problem.value == pytest.approx(expected[0])
        assert pick.value == pytest.approx(expected[1]) and free.value == pytest.approx(expected[2])
    except Exception as error:
        pytest.fail(f"cvxpy {cp.__version__} has changed: fix solver.follow. {error!r}")


def test_an_integer_variable_is_not_relaxed():
    count = cp.Variable(integer=True)
    solver.finish(solver.follow(cp.Problem(cp.Maximize(count), [2 * count <= 7])))
    assert count.value == pytest.approx(3)


def one_row(entry, least):
    return solver.new_highs([1], sp.csr_array([[entry]]), ([least], [np.inf]), ([0], [1]), [1])


def test_a_failure_never_blames_the_users_numbers():
    with pytest.raises(sn.NetworkError, match=r"refused.*not of your data"):
        one_row(1e16, 1)
    with pytest.raises(sn.NetworkError, match=r"'Infeasible'.*not of your data"):
        solver.finish(solver.prove(one_row(1.0, 2)))


@pytest.mark.parametrize("step", ["run", "resetThreadScheduler"])
def test_an_error_in_the_solvers_thread_reaches_the_caller(monkeypatch, step):
    def broken(*_):
        raise OSError(step)

    monkeypatch.setattr(highspy.Highs, step, broken)
    with pytest.raises(OSError, match=step), clock.running(60):  # fail, and do not hang
        solver.finish(solver.run(one_row(1.0, 1)))


def test_a_model_that_is_solved_is_not_solved_again(monkeypatch):
    runs, run = [], solver.run
    monkeypatch.setattr(solver, "run", lambda highs: runs.append(highs) or run(highs))
    solver.finish(solver.prove(one_row(1.0, 1)))
    assert len(runs) == 1


def test_a_retry_may_run_out_of_nodes():
    status = highspy.HighsModelStatus
    ends = [status.kUnknown, status.kSolutionLimit, status.kUnknown]

    class Highs(highspy.Highs):
        runs = 0

        def run(self):
            self.runs += 1

        def getModelStatus(self):
            return ends[min(self.runs, 3) - 1]

    with pytest.raises(solver.OutOfNodes):
        solver.finish(solver.prove(Highs()))
