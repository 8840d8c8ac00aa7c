"""course.toml, and what leaves the checkout by it."""

import os
import shutil
import subprocess
import sys

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell

from tests.made_up_course import list_all
from tools import ROOT, contents, handout, models, notebooks
from tools.launcher import NBVAL
from tools.outgoing import Outgoing

from .links import broken_links


@pytest.mark.skipif(not (ROOT / ".git").exists() or not shutil.which("git"), reason="needs git")
def test_no_file_that_git_tracks_is_forgotten():
    command = ["git", "ls-files", "-z", *contents.FOLDERS]
    tracked = subprocess.check_output(command, cwd=ROOT, encoding="utf-8").split("\0")
    course, text = contents.read(ROOT), (ROOT / contents.FILE).read_text(encoding="utf-8")
    assert "docs/glossary.md" in tracked
    forgotten = [n for n in map(course.name, course.unlisted) if n in tracked and n not in text]
    assert forgotten == [], "Give each a line in course.toml, after a # if it is to stay behind."


@pytest.fixture
def root(tmp_path, write_notebook):
    root = tmp_path / "course"
    text = "# A\n\nSee [the *lab*](labs/b%20c.ipynb#B), [terms](../docs/g.md) and `x[i](y)`."
    write_notebook(root / "notebooks/a.ipynb", new_markdown_cell(text))
    write_notebook(root / "notebooks/labs/b c.ipynb", new_markdown_cell("# B"))
    (root / "docs").mkdir()
    (root / "docs/g.md").write_text("| [Lab](../notebooks/labs/b%20c.ipynb) |")
    (root / "README.md").write_text("[Lab](notebooks/labs/b%20c.ipynb), [all](notebooks/labs/)")
    return list_all(root)


def files(folder):
    return sorted(p.relative_to(folder).as_posix() for p in folder.rglob("*") if p.is_file())


def test_what_is_not_listed_stays_behind_and_is_named(root, tmp_path, write_notebook):
    listed = files(root)
    secrets = ["docs/exam.png", "docs/exam_key.md", "notebooks/exam.ipynb"]
    secrets += ["notebooks/labs/data/exam.csv"]
    for name in [*secrets, "notebooks/my_program.py", "notebooks/.ipynb_checkpoints/exam.ipynb"]:
        write_notebook(root / name)
    with open(root / "course.toml", "a") as file:
        file.write('# "notebooks/exam.ipynb",\n')
    handout.write(tmp_path / "out", root)
    assert files(tmp_path / "out") == listed
    assert not any("exam" in (tmp_path / "out" / name).read_text() for name in listed)
    assert Outgoing(root).notice().split("\n  ")[1:] == [*secrets[:-1], f"{secrets[-1]}\n"]


def test_a_notebook_among_the_tools_is_named_as_going_out(root, write_notebook):
    write_notebook(root / "tools/exam.ipynb")
    assert "shared whole, with these notebooks:\n  tools/exam.ipynb" in Outgoing(root).notice()


@pytest.mark.parametrize("deleted", [False, True])
def test_links_to_a_dropped_lab_become_its_words(root, tmp_path, deleted):
    if deleted:
        (root / "notebooks/labs/b c.ipynb").unlink()
    handout.write(tmp_path / "out", list_all(root, notebooks=["notebooks/a.ipynb"]))
    assert broken_links(tmp_path / "out") == []
    (cell,) = nbformat.read(tmp_path / "out/notebooks/a.ipynb", 4).cells
    assert cell.source == "# A\n\nSee the *lab*, [terms](../docs/g.md) and `x[i](y)`."
    assert (tmp_path / "out/README.md").read_text() == "Lab, all"
    assert "  notebooks/labs/b c.ipynb\n" in Outgoing(root).notice()


def test_so_do_those_in_the_reference_of_the_package(root):
    (page := root / "docs/api.rst").write_text(":doc:`the lab </notebooks/a>` :doc:`g` :doc:`h`")
    listed = list_all(root, notebooks=["notebooks/labs/b c.ipynb"])
    assert Outgoing(listed).read(page) == b"the lab :doc:`g` h"


@pytest.mark.long
def test_the_course_stands_without_its_labs_and_its_pages_of_docs(tmp_path):
    Outgoing(ROOT).write(root := tmp_path / "course")
    lessons = [f"notebooks/{path.name}" for path in notebooks() if path.parent.name != "labs"]
    course = contents.read(root)
    kept = [course.name(path) for path in [*course.data, *course.docs] if path.suffix != ".md"]
    handout.write(tmp_path / "out", list_all(root, notebooks=lessons, data=kept, docs=[]))
    assert broken_links(tmp_path / "out") == [] and not list(tmp_path.glob("out/*/labs/*.ipynb"))


@pytest.mark.parametrize(
    "cell, message",
    [
        (new_markdown_cell("![A map](labs/data/map.png)"), "shows"),
        (new_markdown_cell('<img alt="A map" src="labs/data/map.png">'), "shows"),
        (new_code_cell('lab_file("map.png")'), "opens"),
    ],
)
def test_what_a_notebook_needs_must_be_listed(root, write_notebook, cell, message):
    write_notebook(root / "notebooks/a.ipynb", cell)
    needed = "notebooks/labs/data/map.png"
    with pytest.raises(ValueError, match=f"a.ipynb {message} {needed}, and there is no such file"):
        Outgoing(root)
    write_notebook(root / needed)
    with pytest.raises(ValueError, match=f"{needed}, which course.toml does not list"):
        Outgoing(root)
    assert root / needed in Outgoing(list_all(root, data=[needed])).files


A = 'notebooks = ["notebooks/a.ipynb"]\n'


@pytest.mark.parametrize(
    "text, message",
    [
        ('notebooks = ["notebooks/A.ipynb"]', "A.ipynb in .* Did you mean notebooks/a.ipynb"),
        ('notebooks = ["a.ipynb"]', "Did you mean notebooks/a.ipynb"),
        ('notebooks = ["notebooks/*"]', "Name each file in full"),
        (A + 'docs = ["docs/../README.md"]', "no file docs/../README.md"),
        (A + 'lecturor = "Me"', "no setting lecturor. Did you mean lecturer"),
        (A + "term = 2027", "Put the term in quotes"),
        (A + 'docs = "docs/g.md"', "must be a list"),
        (A + 'docs = ["docs/g.md"\n"docs/h.md"]', r"cannot be read: .*line 3"),
        (A + 'docs = ["docs/g.md"]\ndata = ["docs/g.md"]', "docs/g.md is listed twice"),
        (A + 'data = ["notebooks/labs/b c.ipynb"]', "is a notebook"),
        ('notebooks = ["docs/g.md"]', "is no notebook"),
        (A + 'lecturer = "Zoë"', "not in UTF-8"),
        ("", "lists no notebook"),
        (None, "course.toml is missing"),
    ],
)
def test_a_fault_in_the_list_is_named_and_nothing_is_written(root, tmp_path, text, message):
    (root / "course.toml").unlink()
    if text is not None:
        (root / "course.toml").write_text(text, encoding="cp1252")
    with pytest.raises(contents.ListError, match=message):
        handout.write(tmp_path / "out", root)
    assert list(tmp_path.iterdir()) == [root]


def test_the_handouts_list_keeps_the_order_and_any_name(root, tmp_path):
    order, name = ["notebooks/labs/b c.ipynb", "notebooks/a.ipynb"], 'Zoë "\\" O\'Neil\n李'
    text = (list_all(root, notebooks=order, lecturer=name) / "course.toml").read_text("utf-8")
    (root / "course.toml").write_text(text, encoding="utf-8-sig", newline="\r\n")  # as by Notepad
    handout.write(tmp_path / "out", root)
    copy = contents.read(tmp_path / "out")
    assert (copy.lecturer, list(map(copy.name, copy.notebooks))) == (name, order)


def test_our_functions_outlast_a_lesson_that_is_dropped(tmp_path, capsys):
    Outgoing(ROOT).write(tmp_path)
    list_all(tmp_path, notebooks=["notebooks/00_start_here.ipynb"])
    for lesson in models.LESSONS[-2:]:
        models.write(tmp_path)
        assert (tmp_path / models.TARGET).read_bytes() == (ROOT / models.TARGET).read_bytes()
        (tmp_path / lesson).unlink(missing_ok=True)
    assert "stays as it is" in capsys.readouterr().out


@pytest.mark.long
def test_the_tests_name_an_exam_and_do_not_take_it_up(root, write_notebook):
    write_notebook(root / "notebooks/a.ipynb", new_code_cell("1"))
    write_notebook(root / "notebooks/exam.ipynb", new_code_cell("2"))
    shutil.copytree(ROOT / "tools", root / "tools")
    shutil.copy(ROOT / "conftest.py", root)
    command = [sys.executable, "-m", "pytest", *NBVAL, "--collect-only", "-q", "notebooks"]
    env = os.environ | {"PYTHONPATH": str(root)}
    said = subprocess.check_output(command, cwd=root, env=env, text=True)
    assert "a.ipynb::" in said and "exam.ipynb::" not in said
    assert "tested only if you name them:\n  notebooks/exam.ipynb" in said
