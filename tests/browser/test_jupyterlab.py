"""A student's first hour, in real JupyterLab started as run.py starts it."""

import re
import shutil
import subprocess
import sys
import threading
from pathlib import Path
from urllib.parse import urlsplit

import nbformat
import pytest
from playwright.sync_api import expect

from survnet_lite.course.game import CAPTION
from survnet_lite.course.program_file import SWITCH
from tests.browser.playing import edge, win_the_attack_game
from tests.exercises.lessons import WRITE_ITS
from tools import ROOT, environment, launcher, notebooks
from tools.site.check import LATEX

LESSON = "notebooks/02_bilevel_ndp.ipynb"
AS_STORED = "notebooks/02_as_stored.ipynb"
GAME = """import survnet_lite as sn
from survnet_lite.course.game import attack_game
attack_game(sn.load("valley"), 2)"""


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    return tmp_path_factory.mktemp("course")


@pytest.fixture(scope="module")
def address(course, tmp_path_factory):
    """The address that JupyterLab prints, serving a copy of the notebooks."""
    home = tmp_path_factory.mktemp("home")
    shutil.copytree(ROOT / "notebooks", course / "notebooks")
    shutil.copytree(ROOT / "docs", course / "docs")
    shutil.copyfile(course / LESSON, course / AS_STORED)
    # With no stored outputs, whatever the test sees must come from the live kernel.
    lesson = nbformat.read(course / LESSON, as_version=4)
    for cell in lesson.cells:
        if cell.cell_type == "code":
            cell.update(outputs=[], execution_count=None)
    lesson.cells.append(nbformat.v4.new_code_cell("pass"))  # a collapsed last cell shows no number
    nbformat.write(lesson, course / LESSON)

    env = environment.variables(Path(sys.executable))
    env.pop(SWITCH, None)  # the copy has a my_program.py of its own
    env |= {f"JUPYTER_{kind}_DIR": str(home / kind) for kind in ("CONFIG", "DATA", "RUNTIME")}
    command = [sys.executable, "-m", *launcher.choose(["--no-browser", "--port=0"], "").module]
    with subprocess.Popen(
        command, cwd=course, env=env, stderr=subprocess.PIPE, text=True
    ) as server:
        try:
            log = ""
            while not (printed := re.search(r"http://\S+token=\w+", log)):
                line = server.stderr.readline()
                assert line, f"JupyterLab stopped:\n{log}"
                log += line
            # Keep reading, or the server would stall once the pipe was full.
            threading.Thread(target=server.stderr.read, daemon=True).start()
            yield printed[0]
        finally:
            server.terminate()


def wait_for_the_kernel(page):
    # The toolbar's circle says "idle" before there is a kernel, and cells run then are dropped.
    expect(page.locator("#jp-main-statusbar")).to_contain_text("(ipykernel) | Idle")


def open_notebook(page, address, path, workspace):
    url = urlsplit(address)
    page.goto(f"http://{url.netloc}/lab/workspaces/{workspace}/tree/{path}?{url.query}")
    wait_for_the_kernel(page)


def choose(page, menu, command):
    page.get_by_role("menuitem", name=menu, exact=True).click()
    page.locator(f".lm-Menu-item[data-command='{command}']").click()


def run_new_notebook(page, address, path, *sources):
    notebook = nbformat.read(ROOT / LESSON, 4)
    notebook.cells = [nbformat.v4.new_code_cell(source) for source in sources]
    nbformat.write(notebook, path)
    open_notebook(page, address, path.name, workspace=path.stem)
    choose(page, "Run", "runmenu:run-all")


def save_and_restart(page, path):
    with page.expect_response(lambda r: r.request.method == "PUT" and path in r.url):
        choose(page, "File", "docmanager:save")
    choose(page, "Kernel", "kernelmenu:restart")
    with page.expect_response(lambda response: "/restart" in response.url):
        page.locator(".jp-Dialog .jp-mod-accept").click()


def test_it_is_local_and_needs_the_token(page, address):
    url = urlsplit(address)
    assert url.hostname == "127.0.0.1"
    contents = f"http://{url.netloc}/api/contents"
    assert page.goto(contents).status == 403
    assert page.goto(f"{contents}?{url.query}").status == 200


def test_it_opens_on_the_first_notebook_without_a_pop_up(page, address):
    page.goto(address)
    expect(page.locator(".jp-mod-current.lm-TabBar-tab")).to_have_text("00_start_here.ipynb")
    wait_for_the_kernel(page)
    assert page.get_by_text("Jupyter news").count() == 0


def test_a_lesson_runs_and_its_game_is_won_and_outlives_the_kernel_as_a_picture(page, address):
    open_notebook(page, address, LESSON, workspace="game")
    choose(page, "Run", "runmenu:run-all")

    code = [c for c in nbformat.read(ROOT / LESSON, 4).cells if c.cell_type == "code"]
    last = page.locator(".jp-InputPrompt", has_text=f"[{len(code) + 1}]:")
    trouble = page.locator("[data-mime-type='application/vnd.jupyter.stderr']")
    expect(last.or_(trouble).first).to_be_attached()
    assert trouble.all_inner_texts() == []
    expect(page.locator(".jp-MarkdownOutput mjx-container").first).to_be_visible()
    assert page.locator("mjx-merror").count() == 0
    figure = page.locator(".jp-RenderedImage img").first
    expect(figure).to_be_visible()
    assert figure.evaluate("image => image.naturalWidth") > 100

    board, still = page.locator(".survnet-board"), page.locator(".survnet-still img")
    # JupyterLab lays out only the cells in sight, so the board has no map until it is seen.
    board.scroll_into_view_if_needed()
    expect(edge(board, "Hub-City")).to_be_visible()
    board.evaluate("board => board.scrollIntoView({block: 'center'})")
    win_the_attack_game(page, board)
    expect(board).to_be_in_viewport(ratio=0.999)
    expect(still).to_be_hidden()
    expect(page.get_by_text(CAPTION)).to_be_hidden()

    save_and_restart(page, LESSON)
    board.get_by_role("button", name="Reset").click()
    expect(board).to_contain_text("The kernel has restarted")

    open_notebook(page, address, LESSON, workspace="reloaded")
    page.locator(".jp-CodeCell", has_text="attack_game(").first.scroll_into_view_if_needed()
    expect(page.get_by_text("model not found")).to_be_attached()  # JupyterLab has given up
    expect(page.get_by_text("model not found")).to_be_hidden()
    expect(still).to_be_visible()
    expect(page.get_by_text(CAPTION)).to_be_visible()


def test_the_game_needs_no_cell_before_it_and_leaves_one_picture_with_a_hint(page, address):
    # The other cells keep their stored outputs, so Jupyter does not trust the saved notebook.
    open_notebook(page, address, AS_STORED, workspace="first")
    cell = page.locator(".jp-CodeCell", has_text="attack_game(").first
    cell.locator(".jp-InputPrompt").click()
    page.keyboard.press("Control+Enter")
    expect(edge(cell, "Hub-City")).to_be_visible()

    save_and_restart(page, AS_STORED)
    open_notebook(page, address, AS_STORED, workspace="again")
    cell.scroll_into_view_if_needed()
    expect(cell.locator(".jp-RenderedImage img")).to_be_visible()  # since it is not trusted
    expect(cell.locator("img:visible")).to_have_count(1)
    expect(page.get_by_text("model not found")).to_be_hidden()
    expect(cell.get_by_text(CAPTION)).to_be_visible()

    cell.locator(".jp-InputPrompt").click()  # the hint's advice works
    page.keyboard.press("Control+Enter")
    expect(edge(cell, "Hub-City")).to_be_visible()
    expect(cell.get_by_text(CAPTION)).to_be_hidden()


@pytest.mark.parametrize("lesson", ["02_bilevel_ndp", "05_dsg"])
def test_shift_enter_leaves_the_game_in_sight(page, address, lesson):
    page.set_viewport_size({"width": 1280, "height": 800})
    open_notebook(page, address, f"notebooks/{lesson}.ipynb", workspace=f"sight-{lesson}")
    page.locator(".jp-CodeCell .cm-content").first.click()
    page.keyboard.press("Shift+Enter")
    expect(edge(page, "Hub-City")).to_be_visible()
    expect(page.locator(".survnet-board")).to_be_in_viewport(ratio=0.99)


def test_a_board_keeps_its_own_keys_and_leaves_jupyter_the_rest(page, address, course):
    replay = "from survnet_lite.course.replay import replay\n"
    replay += "replay(sn.design(sn.load('valley'), 2, 'dsg'))"
    run_new_notebook(page, address, course / "keys.ipynb", GAME, replay, "'the end'")
    cells = page.locator(".jp-CodeCell")
    game, rounds = cells.nth(0), cells.nth(1)
    active = re.compile("jp-mod-active")

    def save():
        with page.expect_response(lambda r: r.request.method == "PUT" and "keys.ipynb" in r.url):
            page.keyboard.press("Control+s")

    slider = rounds.get_by_role("slider")
    slider.click(position={"x": 2, "y": 8})
    page.keyboard.press("ArrowUp")
    expect(rounds).to_contain_text("Round 2 of")
    save()
    rounds.get_by_role("button", name="Next").click()
    page.keyboard.press("Enter")
    expect(rounds).to_contain_text("Round 4 of")
    expect(rounds).to_have_class(active)

    edge(game, "Hub-City").click()
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(game).to_contain_text("Spent 2 of 2")
    expect(game).to_have_class(active)
    save()
    page.keyboard.press("Shift+Enter")
    expect(game.locator(".jp-InputPrompt")).to_have_text("[4]:")
    expect(rounds).to_have_class(active)
    expect(game).to_contain_text("Spent 0 of 2")


def test_a_game_tells_a_busy_kernel_from_a_dead_one(page, address, course):
    wait = "import os, time\nwhile not os.path.exists('go'): time.sleep(0.1)"
    run_new_notebook(page, address, course / "busy.ipynb", GAME, wait)

    board = page.locator(".survnet-board")
    edge(board, "Hub-City").click()
    expect(board.locator("[data-tone=waiting]")).to_contain_text("The kernel is busy")
    (course / "go").touch()
    expect(board).to_contain_text("Spent 1 of 2")  # the move was kept

    choose(page, "Kernel", "kernelmenu:shutdown")
    expect(page.locator("#jp-main-statusbar")).to_contain_text("No Kernel")
    edge(board, "Dam-Hub").click()
    expect(board.locator("[data-tone=refused]")).to_contain_text("restarted or stopped")


def test_a_written_function_is_saved_and_the_next_lesson_runs_it(page, address, course):
    def run(text, typed=None, nth=0):
        exactly = re.compile(re.escape(text))  # or "4.B" would find Your turn 4.b
        cell = page.locator(".jp-CodeCell", has_text=exactly).nth(nth)
        cell.scroll_into_view_if_needed()
        cell.locator(".jp-OutputPrompt, .jp-OutputArea-output").last.click()  # selects the cell
        if typed:
            cell.locator(".cm-content").click()
            page.keyboard.press("Control+a")
            page.keyboard.insert_text(typed)
        page.keyboard.press("Control+Enter")
        return cell

    open_notebook(page, address, "notebooks/04_benders.ipynb", workspace="writing")
    expect(run("from_your_program(")).to_contain_text(re.compile(r"\[1\]:.*In use: our", re.S))
    right = WRITE_ITS["4.B"].solution
    wrong = right.replace("p * theta", "theta")
    expect(run('check("4.B"', wrong)).to_contain_text("Exercise 4.B: not yet")
    assert not (course / "notebooks" / "my_program.py").exists()
    expect(run('check("4.B"', right)).to_contain_text("Saved `solve_rmp`")
    ours = run("@unless_you_wrote_it", nth=1)
    expect(ours.locator(".jp-InputPlaceholder")).to_be_visible()  # collapsed
    expect(ours).to_contain_text("In use: your solve_rmp")

    open_notebook(page, address, "notebooks/05_dsg.ipynb", workspace="next")
    expect(run("from_your_program(")).to_contain_text("In use: your solve_rmp")
    (course / "notebooks" / "my_program.py").unlink()


@pytest.mark.parametrize("document", ["bibliography.md", "data.md"])
def test_a_link_opens_a_document_at_its_heading(page, address, document):
    open_notebook(page, address, "notebooks/00_start_here.ipynb", workspace=document[:-3])
    link = page.locator(f".jp-MarkdownOutput a[href*='{document}'][href*='#']").last
    name = urlsplit(link.get_attribute("href")).fragment
    link.click()
    heading = page.locator(f".jp-MarkdownViewer [data-jupyter-id='{name}']")
    expect(heading).to_be_attached()
    # On a busy machine, the first click may scroll before the document is laid out.
    page.locator(".lm-DockPanel-tabBar .lm-TabBar-tab", has_text="00_start_here").click()
    link.click()
    expect(heading).to_be_in_viewport()


@pytest.mark.parametrize("path", notebooks(), ids=lambda path: path.stem)
def test_every_formula_is_typeset(page, address, path):
    # JupyterLab and the site read Markdown differently, so each needs its own check.
    open_notebook(page, address, path.relative_to(ROOT).as_posix(), workspace=path.stem)
    prose = [c for c in nbformat.read(path, 4).cells if c.cell_type == "markdown"]
    rendered = page.locator(".jp-MarkdownOutput")
    expect(rendered).to_have_count(len(prose))
    expect(rendered.filter(has_text=LATEX)).to_have_count(0)
    assert page.locator("mjx-merror").count() == 0
