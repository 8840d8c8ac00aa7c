"""my_program.py: what is saved, what the lessons then run, and that nothing is lost."""

import contextlib
import io
import itertools
import linecache
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from survnet_lite.course import models, program, program_file
from survnet_lite.course.definitions import statements
from survnet_lite.exercises.trials import LINE
from tests.exercises.lessons import WRITE_ITS
from tools import NO_PROGRAM, ROOT

from .printed_design import cost_and_shortage

IMPORTS = """
import cvxpy as cp
import numpy as np
import survnet_lite as sn
from survnet_lite.course.program import from_your_program, keep, unless_you_wrote_it
from survnet_lite.exercises import check
"""
CELLS = itertools.count()


class Notebook:
    """A kernel's names, in which `inspect` can find the source of each cell."""

    def __init__(self):
        self.names = {"__name__": "__main__"}
        self.run(IMPORTS)

    def run(self, source):
        name = f"<cell {next(CELLS)}>"
        linecache.cache[name] = len(source), None, source.splitlines(keepends=True), name
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            exec(compile(source, name, "exec"), self.names)
        return printed.getvalue()

    def passes(self, name, body, before=""):
        """As if this function had passed its check."""
        return self.run(f"{before}\ndef {name}(*args):\n    {body}\nkeep({name!r}, {name})")

    def in_use(self, name):
        said = self.run(f"({name},) = from_your_program({name!r})")
        return self.names[name], said


@pytest.fixture
def file(tmp_path, monkeypatch):
    (tmp_path / "notebooks" / "labs").mkdir(parents=True)
    monkeypatch.chdir(tmp_path / "notebooks")
    monkeypatch.delenv(program_file.SWITCH)
    monkeypatch.setattr(program, "_unsaved", {})
    return tmp_path / "notebooks" / "my_program.py"


def alone(file):
    names = {"__name__": "my_program"}
    exec(file.read_text("utf-8"), names)
    return names


def test_the_tools_use_the_same_switch():
    assert {program_file.SWITCH: "off"} == NO_PROGRAM


def test_with_nothing_written_ours_runs_and_no_file_is_made(file):
    dsg, said = Notebook().in_use("dsg")
    assert said == "In use: our solve_dual, benders_cut, solve_rmp, dsg.\n"
    assert dsg(LINE, 0, 100, lambda net, x, k: (models.shortage(net, x, 0 * x), 0 * x))[0].all()
    assert not file.exists()


def test_what_passes_is_saved_and_a_wrong_attempt_leaves_it_in_use(file):
    task, lesson = WRITE_ITS["1.A"], Notebook()
    lesson.run("from survnet_lite.course.models import solve")
    assert "Saved `shortage`" in lesson.run(task.solution.replace("balance", "kirchhoff"))
    saved = file.read_bytes()
    assert "not yet" in lesson.run(task.solution.replace("f_bwd <= w", "f_bwd >= 0"))
    assert file.read_bytes() == saved

    assert lesson.run(task.cells[2].source).startswith("In use: your shortage.")
    assert "kirchhoff" in lesson.names["shortage"].__code__.co_varnames
    assert alone(file)["shortage"](LINE, LINE.existing, LINE.indicator([])) == 0.4
    assert "def solve(objective, constraints):  # ours" in file.read_text()


def test_ours_is_never_saved_as_the_students(file):
    lesson = Notebook()
    lesson.run(WRITE_ITS["1.A"].cells[2].source)
    assert "Nothing new" in lesson.run("keep('shortage', shortage)") and not file.exists()


def test_our_function_calls_the_students(file):
    Notebook().passes("solve_dual", "return 0, np.array([0, -7])")
    benders_cut, said = Notebook().in_use("benders_cut")
    assert benders_cut(LINE, LINE.existing, LINE.indicator([]))[0] == 70
    assert said.startswith("In use: your solve_dual; our benders_cut.")


def test_a_function_written_later_takes_the_place_of_ours(file):
    Notebook().passes("benders_cut", "return solve_dual(*args)")
    assert "def solve_dual(net, x, d):  # ours" in file.read_text()
    Notebook().passes("solve_dual", "return 'mine'")
    assert alone(file)["benders_cut"]() == "mine" and file.read_text().count("def solve_dual") == 1
    assert not file.with_suffix(".old").exists()


def test_helpers_constants_and_imports_come_along(file):
    before = "from math import ceil as up\nfrom functools import cache\nTINY = 0.25\n"
    before += "@cache\ndef helper(v=TINY):\n    return up(v) + np.pi"
    assert "Saved" in Notebook().passes("shortage", "return helper()", before)
    assert alone(file)["shortage"]() == pytest.approx(4.14159)


@pytest.mark.parametrize(
    "before, body, named",
    [
        ("valley = sn.load('valley')", "return valley.demand", "`valley`"),
        ("twice = lambda v: 2 * v", "return twice(1)", "`twice`"),
        ("class Box: pass", "return Box()", "`Box`"),
        ("", "return sn.design(*args)", "`sn.design`"),
        ("from survnet_lite import worst_attack", "return worst_attack(*args)", "survnet_lite"),
        ("from survnet_lite.course import models", "return models.solve", "survnet_lite.course"),
        ("def components(): return 1", "return components()", "another `components`"),
    ],
)
def test_what_cannot_come_along_is_named(before, body, named, file):
    lesson = Notebook()
    said = lesson.passes("shortage", body, before)
    assert "is not saved" in said and named in said and not file.exists()
    assert lesson.in_use("shortage")[1].startswith("In use: your shortage.")


def test_a_helper_may_change_unless_another_function_relies_on_it(file):
    for value in 1, 2:
        Notebook().passes("shortage", "return helper()", f"def helper(): return {value}")
    said = Notebook().passes("solve_rmp", "return helper()", "def helper(): return 3")
    assert "another `helper`" in said and alone(file)["shortage"]() == 2


@pytest.mark.parametrize("ending, start", [("\n", ""), ("\r\n", "\ufeff")])
def test_saving_keeps_every_hand_edit(ending, start, file):
    Notebook().passes("shortage", "return 1")
    Notebook().passes("solve_rmp", "return 2")
    notes = "\n# Grüße\x0c\ndef mine():\n    return '''\n\ndef shortage(): pass'''\n\ninput()"
    edited = file.read_text("utf-8").replace("return 2", "return 22  # better") + notes
    file.write_bytes((start + edited.replace("\n", ending)).encode())

    assert Notebook().in_use("solve_rmp")[0]() == 22  # and input() is not called
    assert "my_program.old" in Notebook().passes("shortage", "return 11")
    expected = edited.replace("return 1\n", "return 11\n") + "\n"
    assert file.read_bytes().decode() == expected.replace("\n", ending)
    assert "return 1\n" in file.with_suffix(".old").read_text()


def test_the_way_back_to_ours_loses_nothing(file):
    Notebook().passes("shortage", "return 'mine'")
    file.write_text(file.read_text().replace("USE_OURS = False", "USE_OURS = True"))
    shortage, said = Notebook().in_use("shortage")
    assert shortage is models.shortage and said == "In use: our shortage.\n"
    assert alone(file)["shortage"]() == "mine"


@pytest.mark.parametrize(
    "content, cause",
    [
        (b"x = 1\ndef shortage(:\n", "line 2"),
        ("# Grüße".encode("cp1252"), "UnicodeDecodeError"),
        ("x = 1".encode("utf-16"), "UnicodeDecodeError"),
        (b"\0", "null bytes"),
        (b"return 1", "line 1"),
    ],
)
def test_a_broken_file_is_named_and_left_alone(content, cause, file):
    file.write_bytes(content)
    shortage, said = Notebook().in_use("shortage")
    assert shortage is models.shortage and cause in said and "In use: our shortage" in said

    lesson = Notebook()
    assert cause in lesson.passes("shortage", "return 'mine'")
    assert lesson.in_use("shortage")[0]() == "mine"
    assert [path.read_bytes() for path in file.parent.glob("my_*")] == [content]


def test_a_file_that_fails_as_it_runs_stops_no_lesson(file):
    file.write_text("import no_such_library\ndef shortage(): return no_such_library")
    shortage, said = Notebook().in_use("shortage")
    assert shortage is models.shortage and "no_such_library" in said


def test_a_read_only_file_stays_as_it_is(file):
    Notebook().passes("shortage", "return 1")
    file.chmod(0o444)
    assert "read-only" in Notebook().passes("shortage", "return 2")
    assert alone(file)["shortage"]() == 1


def test_notebooks_that_save_at_once_lose_nothing(file):
    def save(name):
        program_file.save({name: statements(f"def {name}():\n    return {name!r}")[0]}, name)

    with ThreadPoolExecutor(len(program_file.WRITE_IT)) as pool:
        list(pool.map(save, program_file.WRITE_IT))
    assert all(alone(file)[name]() == name for name in program_file.WRITE_IT)


def test_a_lock_left_by_a_crash_is_named(file, monkeypatch):
    monkeypatch.setattr(program_file.time, "sleep", lambda seconds: None)
    file.with_suffix(".lock").mkdir()
    assert "my_program.lock" in Notebook().passes("shortage", "return 1")


@pytest.mark.parametrize("folder", ["..", "labs"])
def test_the_file_is_found_from_the_folders_around_it(folder, file, monkeypatch):
    monkeypatch.chdir(folder)
    Notebook().passes("shortage", "return 1")
    assert file.exists()


def test_switched_off_it_is_neither_read_nor_written(file, monkeypatch):
    file.write_text("broken(")
    monkeypatch.setenv(program_file.SWITCH, "off")
    assert Notebook().in_use("shortage")[1] == "In use: our shortage.\n"
    assert Notebook().passes("shortage", "return 1") == ""
    Notebook().run(WRITE_ITS["7.C"].cells[2].source)
    assert [path.read_text() for path in file.parent.glob("my_*")] == ["broken("]


@pytest.mark.long
def test_the_last_notebook_completes_the_program_for_one_who_wrote_nothing(file):
    Notebook().run(WRITE_ITS["7.C"].cells[2].source)
    assert "survnet_lite.course" not in file.read_text()
    printed = subprocess.check_output([sys.executable, file, "1"], cwd=ROOT, text=True)
    assert printed.startswith("N-1: 569 km of new line\n")
    assert cost_and_shortage(printed, 1) == (569, 0)
