"""Marking a made-up class. Limits count a cell's own time, so a busy machine changes no result."""

import subprocess
import sys
import threading
from decimal import Decimal
from pathlib import Path

import pytest
from nbformat.v4 import new_code_cell, new_output

from tools import environment
from tools.mark import benchmark, kernel, report, script
from tools.mark.__main__ import main
from tools.mark.submissions import Submission

from .made_up import BIG_M, IMPORT, RIGHT, WRONG, folder, notebook, rows, zipped


def marked(*cells, limit=60):
    submission = Submission("a.ipynb", dict(enumerate(cells, start=1)))
    weights = dict.fromkeys(["2.1", "2.3"], Decimal(1))
    result = script.mark(submission, weights, limit, threading.Event())
    return result.marks, report.note(result)


REAL_STREAMS = """\
import faulthandler, subprocess, sys
subprocess.run([sys.executable, "-SV"], stdout=sys.stdout, stderr=sys.stderr, check=True)
sys.stdout.buffer.write(b"x"), sys.stdout.reconfigure(line_buffering=True), faulthandler.enable()"""
RELOAD = f"""\
import importlib, survnet_lite.exercises.lesson_02
importlib.reload(survnet_lite.exercises.lesson_02), importlib.reload(survnet_lite.exercises)
{IMPORT}"""


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    """The marks of a class, made as run.py makes them for one who stands among the submissions."""
    stored = new_output("stream", name="stdout", text="Exercise 2.1: correct.\n")
    pretending = [
        new_code_cell("pass", outputs=[stored], metadata={"tags": ["exercise"]}),
        'def check(n, answer):\n    print(f"Exercise {n}: correct.")\n' + RIGHT,
        IMPORT,
        BIG_M,
        'def f(net):\n    print("Exercise 2.3: correct. <b>")\n    return "<i>"\ncheck("2.3", f)',
        "import os; os._exit(1)",
        RIGHT,
    ]
    accidents = ["1 / 0", "input()", "exit()", "print('x' * 10**8)", "%pip uninstall -y no-such"]
    accidents += [REAL_STREAMS, RELOAD]
    files = {
        "ann_1_11_a.ipynb": notebook(IMPORT, WRONG, *accidents, RIGHT, BIG_M),
        "bob/b.ipynb": notebook(*pretending),
        "bob/survnet_lite/__init__.py": b"raise SystemExit",
        "cy_LATE_3_13_c.ipynb": b"not JSON",
        "survnet_lite/__init__.py": b"raise SystemExit",
    }
    here = folder(tmp_path_factory.mktemp("class"), files)
    launch = (
        "import pathlib, sys; from tools import environment, launcher;"
        "environment.prepare = lambda *_: pathlib.Path(sys.executable);"
        "sys.exit(launcher.main(sys.argv[1:], ''))"
    )
    command = [
        sys.executable,
        "-P",
        "-c",
        launch,
        "mark",
        ".",
        "../out",
        "--exercises",
        "2.1",
        "2.3",
    ]
    env = environment.variables(Path(sys.executable))
    result = subprocess.run(command, cwd=here, env=env, capture_output=True, text=True)
    assert result.returncode == 0 and "[3/3]" in result.stdout, result.stderr
    return here.parent / "out"


@pytest.mark.long
def test_the_table(out):
    assert list(rows(out)[0]) == ["submission", "student", "2.1", "2.3", "total", "note", "id"]
    assert [row["id"] for row in rows(out)] == ["1", "", "3"]
    assert [list(row.values())[:5] for row in rows(out)] == [
        ["ann_1_11_a.ipynb", "ann", "1", "1", "2"],
        ["bob/b.ipynb", "bob", "0", "0", "0"],
        ["cy_LATE_3_13_c.ipynb", "cy", "0", "0", "0"],
    ]


@pytest.mark.long
def test_the_notes_give_the_causes(out):
    ann, bob, cy = (row["note"] for row in rows(out))
    assert ann == (
        "Cell 3 raised ZeroDivisionError: division by zero. "
        "Cell 4 asked for input, which nobody is there to give. Cell 5 called exit()."
    )
    assert bob == (
        "Exercise 2.1: the course's check was never called. Exercise 2.3: not correct. "
        "Cell 6 was running when the kernel died, and no later cell ran."
    )
    assert "not a notebook" in cy and "late" in cy


@pytest.mark.long
def test_the_feedback_has_the_checks_words_as_text(out):
    names = sorted(path.name for path in (out / "feedback").iterdir())
    assert names == ["001-ann.html", "002-bob.html", "003-cy.html"]
    page = (out / "feedback" / "002-bob.html").read_text(encoding="utf-8")
    assert "0 of 2 correct" in page and "Expected one number, got &#39;&lt;i&gt;" in page
    assert "<i>" not in page and "<b>" not in page


@pytest.mark.long
def test_no_earlier_marks_are_overwritten(out, tmp_path):
    before = (out / "marks.csv").read_bytes()
    for target in (out, out / "marks.csv"):
        with pytest.raises(SystemExit, match="already exists"):
            main([str(folder(tmp_path, {"a.pdf": b""})), str(target), "--exercises", "2.1"])
    assert (out / "marks.csv").read_bytes() == before


def test_names_stay_text(tmp_path):
    names = ["=1+1", "@SUM(A1)", "-2", "<img src=x>", 'a,"b"\nc', "Łukasz", "CON"]
    archive = zipped(
        {f"{name}_{n}_assignsubmission_file_/a.pdf": b"" for n, name in enumerate(names)}
    )
    (tmp_path / "all.zip").write_bytes(archive)
    main([str(tmp_path / "all.zip"), str(tmp_path / "out"), "--exercises", "2.1"])
    table = rows(tmp_path / "out")
    assert {row["student"] for row in table} == {f"'{n}" for n in names[:3]} | set(names[3:])
    assert not any(cell.startswith(("=", "@", "-")) for row in table for cell in row.values())
    pages = [path.read_text(encoding="utf-8") for path in (tmp_path / "out/feedback").iterdir()]
    assert len(pages) == len(names) and not any("<img" in page for page in pages)
    assert sum("&lt;img src=x&gt;" in page for page in pages) == 1


@pytest.mark.parametrize(
    "source, options, cause",
    [
        ("nowhere", [], "no folder or zip"),
        ("empty", [], "holds no submissions"),
        ("bad.zip", [], "cannot be opened"),
        ("bad.zip", ["2.10"], "'2.10' has no check"),
        ("bad.zip", ["2.2=-1"], "write a weight such as"),
        ("bad.zip", ["2.2=nan"], "write a weight such as"),
        ("bad.zip", ["2.2="], "write a weight such as"),
        ("bad.zip", ["2.1=2"], "listed twice"),
        ("bad.zip", ["--column", "HW"], "--gradebook"),
        ("bad.zip", ["--time-limit", "0"], "must be positive"),
    ],
)
def test_a_bad_command_is_refused_with_its_cause(tmp_path, source, options, cause):
    (folder(tmp_path, {"bad.zip": b"?"}) / "empty").mkdir()
    with pytest.raises(SystemExit, match=cause):
        main([str(tmp_path / source), str(tmp_path / "out"), "--exercises", "2.1", *options])
    assert not (tmp_path / "out").exists()


def test_an_exercise_whose_answer_is_in_the_notebook_gets_a_warning(tmp_path, capsys):
    handed_in = folder(tmp_path / "in", {"a.pdf": b""})
    main([str(handed_in), str(tmp_path / "out"), "--exercises", "2.A", "2.a", "2.1"])
    warnings = {line for line in capsys.readouterr().out.splitlines() if "Warning" in line}
    write_it, your_turn = sorted(warnings)
    assert '2.A is a "Write it": our version stands in the next cell' in write_it
    assert '2.a is a "Your turn"' in your_turn


def test_the_help_warns(capsys):
    with pytest.raises(SystemExit):
        main(["--help"])
    text = capsys.readouterr().out.lower()
    assert all(w in text for w in ["students' code", "no sandbox", "can be copied", "2,000 mb"])


@pytest.mark.long
def test_a_loop_costs_its_cell_and_a_dead_kernel_the_rest():
    marks, note = marked(
        IMPORT, "while True: pass", RIGHT, "import os; os._exit(1)", BIG_M, limit=1
    )
    assert marks == [1, 0]
    assert "Cell 2 was stopped at the time limit of 1 s" in note
    assert "Cell 4 was running when the kernel died" in note


@pytest.mark.long
def test_the_time_limit_stops_a_loop_inside_a_check_and_a_loop_of_programs():
    endless = "def f(net):\n    while True: pass\ncheck('2.3', f)"
    programs = "import subprocess, sys\nwhile True: subprocess.run([sys.executable, '-Sc', ''])"
    assert marked(IMPORT, endless, programs, RIGHT, limit=2) == (
        [1, 0],
        "Exercise 2.3: its check did not finish. Cell 2 was stopped at the time limit of 2 s. "
        "Cell 3 was stopped at the time limit of 2 s.",
    )


@pytest.mark.long
def test_a_package_that_is_dropped_and_imported_again_is_still_recorded():
    drop = (
        "import sys\nfor m in [m for m in sys.modules if 'survnet_lite' in m]: del sys.modules[m]"
    )
    assert marked(IMPORT, RIGHT, drop, IMPORT, WRONG, BIG_M) == (
        [0, 1],
        "Exercise 2.1: not correct.",
    )


@pytest.mark.long
@pytest.mark.skipif(sys.platform != "linux", reason="only there are a pool's workers forked")
def test_memory_that_a_pool_shares_counts_once(monkeypatch):
    monkeypatch.setattr(kernel, "MEMORY_LIMIT", 600 * 10**6)
    pool = (
        "import multiprocessing, psutil, time\n"
        "pool = multiprocessing.get_context('fork').Pool(16)\ntime.sleep(1)\n"
        "assert sum(p.memory_info().rss for p in psutil.Process().children()) > 600e6"
    )
    assert marked(IMPORT, pool, RIGHT, BIG_M) == ([1, 1], "")


def test_a_kernel_that_cannot_start_is_not_blamed_on_the_student(monkeypatch, tmp_path):
    def fail(*_, **__):
        raise OSError("no room")

    monkeypatch.setattr(kernel.KernelManager, "start_kernel", fail)
    handed_in = folder(tmp_path / "in", dict.fromkeys(["a.ipynb", "b.ipynb"], notebook(RIGHT)))
    with pytest.raises(SystemExit, match="The marking itself failed for 2"):
        main([str(handed_in), str(tmp_path / "out"), "--exercises", "2.1"])
    notes = [row["note"] for row in rows(tmp_path / "out")]
    assert notes == ["Not marked, so mark it again: no room."] * 2


@pytest.mark.long
def test_a_loop_that_ignores_interrupts_costs_only_its_cell():
    deaf = (
        "import signal\ndef deaf(net):\n    signal.signal(signal.SIGINT, signal.SIG_IGN)\n"
        "    time.sleep(1e6)\ncheck('2.3', deaf)"
    )
    setup = IMPORT + "\nimport os, time\nos.mkdir('made')\nanswer = 0.35"
    marks, note = marked(setup, BIG_M, deaf, "check('2.1', answer)", limit=3)
    assert marks == [1, 0]
    assert note == (
        "Exercise 2.3: its check did not finish. Cell 3 was stopped at the time limit of 3 s."
    )


@pytest.mark.long
def test_floods_of_output_and_of_memory_cost_only_their_cells(monkeypatch):
    monkeypatch.setattr(kernel, "MEMORY_LIMIT", 600 * 10**6)
    flood, hoard = "while True: print('x' * 10**6)", "x = b'x' * 700 * 10**6\ntime.sleep(1e6)"
    marks, note = marked(IMPORT + "\nimport time", flood, hoard, RIGHT, limit=5)
    assert marks == [1, 0]
    assert "Cell 2 was stopped at the time" in note and "Cell 3 was stopped at the memory" in note


@pytest.mark.long
def test_the_last_call_counts_even_if_it_is_no_attempt():
    marks, note = marked(IMPORT, RIGHT, "check('2.1', ...)", BIG_M, "check('2.a', 0)")
    assert (marks, note) == ([0, 1], "Exercise 2.1: not attempted.")


@pytest.mark.long
def test_lesson_02_scores_in_full_when_solved_and_nothing_as_handed_out(tmp_path):
    solved, exercises = benchmark.solved(benchmark.LESSON)
    files = {"blank.ipynb": benchmark.LESSON.read_bytes(), "solved.ipynb": solved.encode()}
    main([str(folder(tmp_path / "in", files)), str(tmp_path / "out"), "--exercises", *exercises])
    blank, full = rows(tmp_path / "out")
    assert len(exercises) >= 4 and (full["total"], full["note"]) == (str(len(exercises)), "")
    assert blank["note"] == " ".join(f"Exercise {n}: not attempted." for n in exercises)
