"""The "Write it" cells: each waits for an attempt, takes any right model, and names a slip."""

import contextlib

import pytest

from survnet_lite.course import program
from survnet_lite.exercises.write_it import NAMES
from tests.sweeps import sample

from .lessons import WRITE_ITS

SIGNED_FLOW = """
def shortage(net, x, d):
    f, served = cp.Variable(len(x)), cp.Variable()
    limit = net.capacity * x * (1 - d)
    rows = [net.incidence @ f <= served * net.supply, cp.abs(f) <= limit, served <= 1]
    return 1 - solve(cp.Maximize(served), rows)
"""
DUAL_FROM_THE_SOLVER = """
def solve_dual(net, x, d):
    f, gamma = cp.Variable(len(x)), cp.Variable(nonneg=True)
    balance = net.incidence @ f <= net.supply * (1 - gamma)
    bound = solve(cp.Minimize(gamma), [balance, cp.abs(f) <= net.capacity * x * (1 - d)])
    return bound, -balance.dual_value
"""
ONE_BETA = """
def general_ndp(net, x, budget, M):
    alpha = cp.Variable(len(net.nodes), nonpos=True)
    counted, d = cp.Variable(len(x), nonneg=True), cp.Variable(len(x), boolean=True)
    rows = [cp.abs(net.incidence.T @ alpha) <= counted + M * d, net.supply @ alpha <= 1]
    rows += [net.attack_cost @ d <= budget]
    return solve(cp.Maximize(net.supply @ alpha - (net.capacity * x) @ counted), rows), d.value
"""
SHARED_THETA = """
def extensive_form(net, scenarios, p):
    x, theta = cp.Variable(len(net.edges), boolean=True), cp.Variable(nonneg=True)
    rows = [x >= net.existing]
    for d in scenarios:
        f = cp.Variable(len(d))
        limit = cp.multiply(net.capacity * (1 - d), x)
        rows += [net.incidence @ f <= net.supply * (1 - theta), cp.abs(f) <= limit]
    objective = solve(cp.Minimize(net.build_cost @ x + p * theta), rows)
    return x.value, theta.value, objective
"""
NEWEST_CUT_ONLY = """
def dsg(net, budget, p, oracle):
    cuts, rounds = [], []
    while True:
        x, theta, lower = solve_rmp(net, cuts, p)
        gamma, d = oracle(net, x, budget)
        upper = net.build_cost @ x + p * gamma
        rounds.append(dict(x=x, d=d, gamma=gamma, lower=lower, upper=upper))
        if upper <= lower + p * 1e-5:
            return x, rounds
        cuts.append(benders_cut(net, x, d))
"""
AS_THE_PAPER_HAS_IT = """
def strong_ndp(net, x, k):
    b, rho = net.supply, cp.Variable(len(net.nodes), boolean=True)
    d, omega = cp.Variable(len(x), bounds=[0, 1]), cp.Variable(len(x), nonneg=True)
    cut = np.maximum(b, 0) @ rho + (net.capacity * x) @ omega + np.maximum(-b, 0) @ (1 - rho)
    rows = [cp.abs(net.incidence.T @ rho) <= omega + d, cp.sum(d) <= k]
    return net.demand - solve(cp.Minimize(cut), rows), rho.value
"""
OTHER_FORMULATIONS = {
    "1.A": SIGNED_FLOW,
    "1.B": DUAL_FROM_THE_SOLVER,
    "2.A": ONE_BETA,
    "3.A": SHARED_THETA,
    "5.A": NEWEST_CUT_ONLY,
    "6.A": AS_THE_PAPER_HAS_IT,
}
# Each changes our version, and must get these words in its verdict.
SLIPS = [
    ("1.A", "f_bwd <= w", "f_bwd >= 0", "nothing limits f_bwd"),
    ("1.A", "b * (1 - gamma)", "b", "Is 1 - gamma in the balance"),
    ("1.A", "<= b *", ">= b *", "Spare supply needs <="),
    ("1.A", "<= b *", "== b *", "Spare supply needs <="),
    ("1.A", "(f_fwd - f_bwd)", "f_fwd", "one way only"),
    ("1.B", ", b @ alpha <= 1", "", "unbounded"),
    ("1.B", "-A.T @ alpha + beta_bwd <= 0, ", "", "one way only"),
    ("1.B", "bound, alpha.value", "bound, -alpha.value", "alpha <= 0"),
    ("2.A", "M * d", "d", "Use the argument M"),
    ("2.A", "M * d", "0", "nothing is attacked"),
    ("2.A", "r @ d", "cp.sum(d)", "Use r"),
    ("2.A", "r @ d <= budget,", "", "no limit on the attack"),
    ("2.A", "(u * x) @", "u @", "Use x"),
    ("2.A", "d.value.round()", "d.value > 0.5", "not True and False"),
    ("2.A", "(u * x) @", "(u * x * (1 - d)) @", "not linear"),
    ("2.A", "(u * x) @", "cp.multiply(u * x, 1 - d) @", "multiply two variables"),
    ("3.A", "cp.multiply(u * (1 - d), x)", "u * x * (1 - d)", "use cp.multiply"),
    ("3.A", "            gamma <= theta,\n", "", "theta at least each gamma"),
    ("3.A", "x >= net.existing, ", "", "x >= net.existing"),
    ("3.A", "u * (1 - d)", "u", "nothing is attacked"),
    ("4.A", "-u * (1 - d)", "u * (1 - d)", "wrong sign"),
    ("4.A", "-u * (1 - d)", "-u * x * (1 - d)", "today's x"),
    ("4.A", "-u * (1 - d)", "-u", "attacked edge must have no slope"),
    ("4.A", "b @ alpha", "_", "whole objective"),
    ("4.A", "_, alpha =", "alpha =", "`_, alpha = ...`"),
    ("4.B", "[x >= net.existing]", "[]", "x >= net.existing"),
    ("4.B", "+ p * theta", "+ theta", "p = 1"),
    ("4.B", "cp.Variable(nonneg=True)", "cp.Variable()", "unbounded"),
    ("4.B", "cp.Variable(nonneg=True)", "cp.Variable()", "nonneg=True"),
    ("5.A", "gamma <= theta + 1e-5", "gamma >= theta", "first round"),
    ("5.A", "cuts.append((constant, slope))", "cuts += (constant, slope)", "must be a pair"),
    ("6.A", "omega = cp.Variable(len(u), nonneg=True)", "omega = cp.Variable(len(u))", "nonneg"),
    ("6.A", "d = cp.Variable(len(u), nonneg=True)", "d = cp.Variable(len(u))", "nonneg"),
    ("6.A", "cp.Variable(len(b), boolean=True)", "cp.Variable(len(b), bounds=[0, 1])", "binary"),
    ("6.A", " omega >= -A.T @ rho - d,", "", "one way only"),
    ("6.A", "rho.value.round()", "1 - rho.value.round()", "other side"),
    ("6.B", "    while True:", "    k -= k > 0\n    while True:", "one loss fewer"),
    ("6.B", "_, T = strong", "T = strong", "`_, T = ...`"),
    ("7.A", "found.append(1 - R)", "pass", "only the components"),
    ("7.A", "1 - P", "1 - T", "outside each P"),
    ("7.A", "append(1 - R)", "append(R)", "not R itself"),
    ("7.B", "np.ceil", "np.floor", "round down"),
    ("7.B", "k + ", "", "Add the k lines"),
    ("7.B", "capacity.max()", "capacity.sum()", "not by their sum"),
    ("7.B", " - 1e-9", "", "1e-9"),
    ("7.C", "lines_needed(net, T, k)", "lines_needed(net, found, k)", "asks too much"),
]


@pytest.fixture(autouse=True)
def nothing_has_passed(monkeypatch):
    monkeypatch.setattr(program, "_unsaved", {})


def verdict(number, function):
    return WRITE_ITS[number].run(f"{function}\ncheck({number!r}, {NAMES[number]})")


def changed(number, old, new):
    assert old in (ours := WRITE_ITS[number].solution)
    return WRITE_ITS[number].run(ours.replace(old, new))


@pytest.mark.parametrize("task", WRITE_ITS.values(), ids=list(WRITE_ITS))
def test_it_is_stored_unanswered_with_our_version_folded_beneath(task):
    text, scaffold, ours, _ = task.cells
    assert text.source.startswith(f"**Write it {task.number}.** ")
    assert ours.metadata.tags == ["reference"] and ours.metadata.jupyter.source_hidden
    assert all(f"def {NAMES[task.number]}(" in cell.source for cell in (scaffold, ours))
    assert task.run(task.scaffold).startswith(f"Exercise {task.number}: not attempted")


@pytest.mark.parametrize("number", sample([[number] for number in WRITE_ITS], 6))
def test_our_version_passes(number):
    assert (
        WRITE_ITS[number].run(WRITE_ITS[number].solution).startswith(f"Exercise {number}: correct")
    )


@pytest.mark.parametrize("number, function", sample(OTHER_FORMULATIONS.items(), 6))
def test_another_formulation_passes(number, function):
    assert verdict(number, function).rstrip().endswith("cases.")


@pytest.mark.parametrize("number, old, new, cause", sample(SLIPS, 12))
def test_a_slip_is_named(number, old, new, cause):
    said = changed(number, old, new)
    assert ": not yet" in said and cause in said.partition("The smallest case")[0]


@pytest.mark.long
@pytest.mark.parametrize("number", WRITE_ITS)
def test_the_failing_case_can_be_pasted(number):
    task, name = WRITE_ITS[number], NAMES[number]
    names = task.namespace()
    said = task.run(f"def {name}(*case):\n    return 'wrong'\ncheck({number!r}, {name})", names)
    exec(task.solution.rpartition("check(")[0], names)
    *setup, call = said.partition("to paste and run:")[2].strip().splitlines()
    exec("\n".join(setup), names)
    with contextlib.suppress(ValueError):  # the smallest case may be one that nothing survives
        eval(call, names)
    assert call.startswith(f"{name}(small, ") and names["small"].edges


@pytest.mark.long
def test_a_right_but_slow_answer_passes_with_advice():
    said = changed(
        "6.A", "d = cp.Variable(len(u), nonneg=True)", "d = cp.Variable(len(u), boolean=True)"
    )
    assert ": correct" in said and "only the sides have to be binary" in said


@pytest.mark.parametrize("number, vector", [("1.B", "w"), ("4.B", "slope")])
def test_a_star_for_a_matrix_product_passes_with_advice(number, vector):
    said = changed(number, f"{vector} @", f"{vector} *")
    assert ": correct" in said and "write @" in said


def test_a_star_in_an_earlier_function_is_not_blamed_on_this_one():
    earlier, names = WRITE_ITS["1.B"].namespace(), WRITE_ITS["4.A"].namespace()
    exec(WRITE_ITS["1.B"].solution.replace("w @", "w *").rpartition("check(")[0], earlier)
    names["solve_dual"] = earlier["solve_dual"]
    said = WRITE_ITS["4.A"].run(WRITE_ITS["4.A"].solution.replace("-u *", "-u * x *"), names)
    assert "today's x" in said and "cp.multiply" not in said


@pytest.mark.long
def test_a_loop_must_say_that_no_design_survives():
    hushed = WRITE_ITS["6.B"].solution.rpartition("check(")[0].replace("dsg_on_sets", "inner")
    hushed += "def dsg_on_sets(net, k):\n    try:\n        return inner(net, k)\n"
    hushed += "    except ValueError:\n        return np.ones(len(net.edges))"
    assert "raise ValueError" in verdict("6.B", hushed)


def test_a_failing_case_with_benders_cuts_can_be_pasted():
    said = changed("4.B", "p * theta", "theta").partition("to paste and run:")[2]
    cuts = []
    exec(said, WRITE_ITS["4.B"].namespace() | {"solve_rmp": lambda *case: cuts.extend(case[1])})
    assert cuts and all(slope.ndim == 1 for _, slope in cuts)


@pytest.mark.parametrize("stop", ["upper <= lower + 1e-4", "gamma <= theta + 1e-9"])
def test_a_loop_that_a_solvers_noise_would_keep_running_is_refused(stop):
    loop = NEWEST_CUT_ONLY.replace("upper <= lower + p * 1e-5", stop)
    assert "would never end" in verdict("5.A", loop)
