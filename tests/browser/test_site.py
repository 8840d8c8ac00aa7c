"""The built site, opened from disk with no network, as a reader would see it."""

import pytest
from playwright.sync_api import expect

import survnet_lite
from survnet_lite import exercises
from tools import ROOT, notebooks, site

SOURCES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")), *notebooks()]
PAGES = [path.relative_to(ROOT).with_suffix(".html").as_posix() for path in SOURCES]


@pytest.fixture(scope="module")
def visit(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site") / "pages"
    assert site.build(ROOT, folder) == []
    return lambda page, name: page.goto(f"{folder.as_uri()}/{name}")


@pytest.mark.parametrize("name", PAGES)
def test_mathematics_and_figures_render(page, visit, name):
    visit(page, name)
    expect(page.locator(".math:not(:has(mjx-container))")).to_have_count(0)
    # MathJax boxes a syntax error, and writes an unknown command in red.
    assert page.locator("mjx-merror, mjx-mtext[style*='red']").all_text_contents() == []
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")


def test_the_navigation_reaches_every_page(page, visit):
    visit(page, "index.html")
    links = page.locator(".sidebar-tree a").evaluate_all("a => a.map(a => a.getAttribute('href'))")
    assert set(links) == {*PAGES, "docs/api.html"} - {"README.html"}


def test_a_solution_is_folded_until_clicked(page, visit):
    visit(page, "notebooks/01_flow_lp.html")
    solution = page.locator("details", has=page.locator("summary", has_text="Solution")).first
    expect(solution.locator(".highlight").first).to_be_hidden()
    solution.locator("summary").click()
    expect(solution.locator(".highlight").first).to_be_visible()


def test_search_finds_a_lesson(page, visit):
    visit(page, "index.html")
    page.locator("input.sidebar-search").fill("Benders")
    page.keyboard.press("Enter")
    expect(page.locator("#search-results a[href*='04_benders']").first).to_be_visible()


def test_the_reference_has_every_exported_name(page, visit):
    visit(page, "docs/api.html")
    documented = set(page.locator("dt.sig").evaluate_all("terms => terms.map(term => term.id)"))
    for module in (survnet_lite, exercises):
        assert {f"{module.__name__}.{name}" for name in module.__all__} <= documented


@pytest.mark.parametrize(
    "html, fault",
    [
        ('<a href="gone.html">x</a>', "broken link to gone.html"),
        ('<a href="#gone">x</a>', "broken link to #gone"),
        ('<script src="https://cdn.invalid/m.js"></script>', "needs the internet"),
        ('<img src="a.html">', "no alt text"),
        ("<p>the shortage $x + y$ is</p>", "raw LaTeX: $x + y$"),
        (r"<summary>\gamma</summary>", r"raw LaTeX: \gamma"),
    ],
)
def test_the_page_check_finds_faults(tmp_path, html, fault):
    sound = r'<a id="top" href="#top">$5 or $6</a> <span class="math">\(\gamma\)</span>'
    (tmp_path / "a.html").write_text(sound + html)
    (found,) = site.faults(tmp_path)
    assert fault in found
