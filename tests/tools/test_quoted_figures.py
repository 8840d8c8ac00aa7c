"""The benchmark's figures in docs/performance.md and the README are those of its stored runs."""

import json
import re

import pytest

from tools import ROOT
from tools.benchmark.__main__ import RESULTS

from .performance_page import PAGE, table

README = (ROOT / "README.md").read_text(encoding="utf-8")
STORED = json.loads(RESULTS.read_text())


def runs(sections, **wanted):
    every = [run for section in sections.split() for run in STORED[section]["runs"]]
    return [run for run in every if all(run.get(key) == value for key, value in wanted.items())]


def one(sections, **wanted):
    (run,) = runs(sections, **wanted)
    return run


def shows(text, *values):
    """Whether the text's numbers are these, to the digits that it gives."""
    numbers = re.findall(r"\d+(?:\.\d+)?", text.replace(",", ""))
    return len(numbers) == len(values) and all(
        abs(float(number) - value) <= 0.50001 * 10 ** -len(number.partition(".")[2])
        for number, value in zip(numbers, values, strict=True)
    )


def shows_time(text, run):
    if run["status"] in ("optimal", "infeasible", "within_gap"):
        return not text.startswith(">") and shows(text, run["seconds"])
    return text == {"time_limit": f"> {run['cap']}", "refused": "refused"}[run["status"]]


@pytest.mark.parametrize(
    "heading, columns",
    [
        (
            "| Instance | Grid",
            [("paper", "cutset", ""), ("dsg", "dsg", ""), ("strong", "dsg", "")]
            + [("paper", method, "") for method in ("dsg", "benders", "ef")],
        ),
        (
            "| Instance | As printed",
            [("oracles", "strong", form) for form in ("printed", "sides", "")]
            + [("oracles", "elimination", "")],
        ),
    ],
)
def test_the_twelve_instances(heading, columns):
    rows = table(heading)
    assert [int(row[0]) for row in rows] == list(range(1, 13))
    for instance, row in enumerate(rows, 1):
        for text, (section, method, form) in zip(row[-len(columns) :], columns, strict=True):
            assert shows_time(text, one(section, instance=instance, method=method, form=form))


def test_the_extensive_form_in_other_solvers():
    for instance, highs, highs_mb, scip, scip_mb, ours in table("| Instance | HiGHS"):
        for method, seconds, mb in ("highs", highs, highs_mb), ("scip", scip, scip_mb):
            run = one("solvers", instance=int(instance), method=method)
            assert shows_time(seconds, run) and shows(mb, run["peak_mb"])
        assert shows(ours, one("paper", instance=int(instance), method="ef")["peak_mb"])


def test_the_larger_grids():
    for case, k, edges, cost, seconds, mb, attack in table("| Case | k"):
        same = runs("large wide three projects", grid=case.split("`")[1], k=int(k))
        assert any(
            shows_time(seconds, run)
            and shows(f"{edges} {cost} {mb}", run["edges"], run["cost"], run["peak_mb"])
            and (not attack or shows(attack, run["attack_seconds"]))
            for run in same
        ), case


def test_the_large_budgets():
    for measure, *times in table("| Measure | k = 3"):
        for k, text in enumerate(times, 3):
            assert shows_time(text, one("budgets", k=k, options={"measure": measure.strip('`"')}))


def test_the_networks_built_from_nothing():
    for places, seed, cost, _, _, seconds, *outside in table("| Places | Seed"):
        case = {"grid": f"greenfield {places}", "seed": int(seed)}
        run = one("projects", **case)
        assert shows_time(seconds, run)
        assert cost == "infeasible" == run["status"] or shows(cost, run["cost"])
        for text, other in zip(outside, runs("outside", **case), strict=False):
            assert shows(text, other["lower_bound"], other["cost"])


def test_the_early_answers():
    rows = table("| Problem | Stopped")
    answers = runs("early", method="cutset")
    stars = [run for run in answers if run["grid"].startswith("star")]
    *stopped, with_penalty = (run for run in answers if run not in stars)
    for (problem, _, result, other), run in zip(rows, stopped, strict=True):
        assert shows(result, run["lower_bound"], run["cost"]), problem
        for hybrid in runs("early", method="dsg", grid=run["grid"], seed=run["seed"]):
            assert shows(other, hybrid["lower_bound"], hybrid["cost"]), problem
    _, when, _, other = rows[-1]
    assert shows(when.partition("after")[2], stopped[-1]["seconds"])
    assert shows(other.partition("after")[2], with_penalty["seconds"])
    quoted = re.search(r"leaves is proved in (.*?) seconds", PAGE)[1]
    assert shows(quoted, *(run["seconds"] for run in stars))


def test_the_projects_that_are_always_proved():
    for family, _, _, quoted in table("| Family | What it is")[:2]:
        name = family.strip("`").partition("(")[0]
        times = [run["seconds"] for run in runs("projects") if run["grid"].startswith(name)]
        assert shows(quoted, min(times), max(times))


@pytest.mark.parametrize("page", [PAGE, README], ids=["performance", "readme"])
def test_the_time_of_the_default_method_on_all_twelve(page):
    quoted = re.search(r"default method\b.*?takes ([\d.]+) seconds", page, re.S)[1]
    assert shows(quoted, sum(run["seconds"] for run in runs("paper", method="cutset")))


def test_the_readmes_largest_grid():
    quoted = re.search(r"[\d,]+-bus grid from any two losses in \d+ seconds", README)[0]
    run = one("wide", grid="case9241_pegase", k=2)
    assert shows(quoted, run["nodes"], run["seconds"])
