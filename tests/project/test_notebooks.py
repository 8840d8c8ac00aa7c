"""The stored notebooks are fit to read, and nbval really compares them."""

import json
import re
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from nbval.plugin import find_comment_markers, find_metadata_tags

from tools import ROOT, WIDGET, environment, notebooks
from tools.launcher import NBVAL

from .going_back import name_traffic

LESSONS = [
    "00_start_here",
    "01_flow_lp",
    "02_bilevel_ndp",
    "03_extensive_form",
    "04_benders",
    "05_dsg",
    "06_strong_cut_ndp",
    "07_your_program",
]
MACHINE_PATH = re.compile(
    r"(?<![\w.])/(home|Users|root|tmp|var|opt|usr|work)/|\b[A-Z]:\\\\|-packages"
)


@pytest.fixture(params=notebooks(), ids=lambda path: path.stem)
def notebook(request):
    return nbformat.read(request.param, as_version=4)


@pytest.fixture
def code(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def test_the_opening_the_six_lessons_and_the_close_are_found():
    assert [name for name in LESSONS if not (ROOT / f"notebooks/{name}.ipynb").exists()] == []
    listed = [path.stem for path in notebooks() if path.stem in LESSONS]
    assert listed and listed == sorted(listed)


def test_notebook_is_valid_and_opens_anywhere(notebook):
    nbformat.validate(notebook)
    assert notebook.metadata.kernelspec.name == "python3"
    assert "widgets" not in notebook.metadata
    assert WIDGET not in nbformat.writes(notebook), "`python run.py refresh` removes live widgets"


def test_every_cell_was_run_in_order(code):
    # nbval does not compare a cell that has no execution count.
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))


def test_only_timings_and_widgets_escape_comparison(code):
    for cell in code:
        options = dict([*find_metadata_tags(cell.metadata), *find_comment_markers(cell.source)])
        may_vary = {"timing", "widget"} & set(cell.metadata.get("tags", []))
        assert options == {} or (may_vary and options == {"check": False}), cell.source


def test_no_error_or_warning_is_stored(code):
    for cell in code:
        for output in cell.outputs:
            assert output.output_type != "error" and output.get("name") != "stderr", cell.source


def test_no_path_of_a_machine_is_stored(notebook):
    for cell in notebook.cells:
        assert not MACHINE_PATH.search(json.dumps(cell.source)), cell.source
        for output in cell.get("outputs", []):
            texts = [v for k, v in output.get("data", {}).items() if k.startswith("text/")]
            assert not MACHINE_PATH.search(json.dumps([output.get("text"), texts])), cell.source


def test_no_cell_needs_a_file_beside_the_notebook(code):
    for cell in code:
        assert not re.search(r"""["'](data|\.\.)/""", cell.source), "use lab_file(NAME)"


def test_no_formula_runs_over_several_lines_of_a_quote(notebook):
    # JupyterLab would typeset the quote's > signs as part of it.
    for cell in notebook.cells:
        assert all(line.count("$$") != 1 for line in re.findall(r"^>.*", cell.source, re.M))


def test_a_numbered_formula_is_shown_in_the_notebook_of_its_number(notebook):
    text = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    prose = re.sub(r"```.*?```|\$\$.*?\$\$|\$.*?\$|`.*?`", "", text, flags=re.S)
    for lesson, number in set(re.findall(r"\(([1-7])\.(\d)\)", prose)):
        home = (ROOT / f"notebooks/{LESSONS[int(lesson)]}.ipynb").read_text("utf-8")
        assert f"tag{{{lesson}.{number}}}" in home, f"({lesson}.{number}) is cited, but not shown"


def test_only_exercises_stand_under_that_heading(notebook):
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    exercises = prose.partition("\n## Exercises\n")[2].partition("\n## ")[0]
    assert re.findall(r"(?m)^### (?!Exercise ).*", exercises) == []


def test_a_deeper_section_runs_without_the_others(notebook):
    """Links send a reader straight to one, after the main path and the opening of the part."""
    deeper, section, set_in = False, None, {}
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            deeper |= "## Going deeper" in cell.source.splitlines()
            section = [section, *re.findall(r"(?m)^### .*", cell.source)][-1] if deeper else None
        elif deeper:
            traffic = list(name_traffic(compile(cell.source, "cell", "exec")))
            set_in |= {name: section for action, name in traffic if action == "set"}
            assert [n for _, n in traffic if set_in.get(n) not in (None, section)] == []


def test_every_figure_has_alt_text(code):
    for cell in code:
        if any(kind.startswith("image/") for o in cell.outputs for kind in o.get("data", {})):
            assert cell.metadata.get("mystnb", {}).get("image", {}).get("alt"), cell.source


def nbval(notebook, path):
    nbformat.write(notebook, path)
    command = [sys.executable, "-m", "pytest", *NBVAL, "--color=no", path.name]
    env = environment.variables(Path(sys.executable))
    return subprocess.run(command, cwd=path.parent, env=env, capture_output=True, encoding="utf-8")


@pytest.mark.long
def test_a_changed_number_fails(tmp_path):
    lesson = nbformat.read(ROOT / "notebooks" / "01_flow_lp.ipynb", as_version=4)
    last, output = next(
        (n, output)
        for n, cell in enumerate(lesson.cells)
        for output in cell.get("outputs", [])
        if re.search(r"\d", output.get("text", ""))
    )
    del lesson.cells[last + 1 :]
    unchanged = nbval(lesson, tmp_path / "unchanged.ipynb")
    assert unchanged.returncode == 0, unchanged.stdout

    output.text = re.sub(r"\d", lambda digit: str((int(digit[0]) + 1) % 10), output.text, count=1)
    changed = nbval(lesson, tmp_path / "changed.ipynb")
    assert "mismatch 'stdout'" in changed.stdout and "1 failed" in changed.stdout, changed.stdout
    assert changed.returncode == 1
