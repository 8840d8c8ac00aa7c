import os
import re
import subprocess
import sys

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output

from survnet_lite.exercises import check
from tests.made_up_course import list_all
from tools import ROOT, contents, handout, notebooks
from tools.outgoing import Outgoing

from .links import broken_links


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    folder = tmp_path_factory.mktemp("instructor")
    subprocess.run([sys.executable, ROOT / "run.py", "handout", "term 1"], cwd=folder, check=True)
    return folder / "term 1"


def cells(root):
    texts = map(Outgoing(root).read, notebooks(root))
    return [cell for text in texts for cell in nbformat.reads(text.decode(), 4).cells]


def solutions():
    tagged = [(cell.source, cell.metadata.get("tags", [])) for cell in cells(ROOT)]
    return [source for source, tags in tagged if "solution" in tags and "hint" not in tags]


def test_everything_but_the_solutions_is_kept(course):
    removed = solutions()
    assert removed
    kept = [cell.source for cell in cells(ROOT) if cell.source not in removed]
    assert [cell.source for cell in cells(course)] == kept
    assert any("<summary>Hint" in source for source in kept)


def test_no_file_holds_a_solution(course):
    texts = [cell.source for cell in cells(course)]
    texts += [p.read_text("utf-8") for p in course.rglob("*") if p.suffix in (".py", ".md")]
    blocks = [b for source in solutions() for b in re.findall(r"```python\n(.*?)```", source, re.S)]
    on_paper = [source for source in solutions() if "```python" not in source]
    assert blocks and on_paper
    blocks += [max(source.split("\n\n"), key=len) for source in on_paper]
    assert [block for block in blocks if any(block in text for text in texts)] == []
    assert not (course / "tests").exists() and not (course / ".git").exists()


@pytest.mark.long
def test_it_stands_on_its_own(course):
    assert broken_links(course) == [] and (course / "CITATION.cff").is_file()
    for path in (ROOT / "survnet_lite").rglob("*.*"):
        assert path.suffix == ".pyc" or (course / path.relative_to(ROOT)).exists()
    for path in contents.read(ROOT).files:
        assert (course / path.relative_to(ROOT)).exists()
    assert subprocess.call([sys.executable, "-S", "run.py", "--help"], cwd=course) == 0


def test_the_tools_that_go_out_need_no_test(course):
    imports = re.compile(r"^\s*(from|import) tests\b", re.M)
    assert [p.name for p in course.rglob("*.py") if imports.search(p.read_text("utf-8"))] == []


@pytest.mark.skipif(os.name == "nt", reason="Windows has no modes")
def test_others_may_read_it_as_they_may_any_new_folder(course, tmp_path):
    (tmp_path / "new").mkdir()
    assert course.stat().st_mode & 0o777 == (tmp_path / "new").stat().st_mode & 0o777


@pytest.fixture
def small(tmp_path, write_notebook):
    root = tmp_path / "course"
    write_notebook(root / "notebooks" / "01.ipynb", new_markdown_cell("# Flows"))
    return list_all(root)


def test_keys_checkpoints_and_the_lecturers_program_stay_behind(small, tmp_path, write_notebook):
    write_notebook(small / "notebooks" / ".ipynb_checkpoints" / "01-checkpoint.ipynb")
    for folder in (small, small / "notebooks"):
        (folder / "answer_key.csv").write_text("student,cost")
        (folder / "my_program.py").write_text("USE_OURS = False")
    (tmp_path / "empty").mkdir()
    handout.write(tmp_path / "empty", small)
    assert {path.name for path in (tmp_path / "empty").rglob("*.*")} == {"01.ipynb", "course.toml"}


def test_nobodys_work_is_overwritten(small, tmp_path):
    work = tmp_path / "out" / "mine.txt"
    work.parent.mkdir()
    work.write_text("a week of work")
    for target in (work, work.parent, small):
        with pytest.raises(ValueError, match="already exists"):
            handout.write(target, small)
    assert list(work.parent.iterdir()) == [work] and work.read_text() == "a week of work"


def test_it_is_not_written_among_its_own_sources(small):
    with pytest.raises(ValueError, match="inside the course"):
        handout.write(small / "notebooks" / "out", small)


def test_an_untagged_solution_stops_it_and_nothing_is_left(small, tmp_path, write_notebook):
    untagged = new_markdown_cell("<details><summary>Solution</summary>42</details>")
    write_notebook(small / "notebooks" / "02.ipynb", untagged)
    with pytest.raises(ValueError, match="Cell 1 of 02.ipynb holds a solution"):
        handout.write(tmp_path / "out", list_all(small))
    assert list(tmp_path.iterdir()) == [small]


def test_an_instructors_own_answer_stops_it(small, tmp_path, write_notebook, capsys):
    def store(answer):
        check("1.1", answer)
        verdict = new_output("stream", name="stdout", text=capsys.readouterr().out)
        write_notebook(small / "notebooks" / "02.ipynb", new_code_cell(outputs=[verdict]))

    store(...)
    handout.write(tmp_path / "untouched", list_all(small))
    store(0.5)
    with pytest.raises(ValueError, match="Cell 1 of 02.ipynb holds an answer"):
        handout.write(tmp_path / "answered", small)
