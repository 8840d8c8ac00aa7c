"""What --url adds. test_alone.py runs the result."""

import base64
import json

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell

from tools import cloud, handout, notebooks

from .links import broken_links

URL = "https://github.com/uni/course"
REPO = cloud.Repository(URL)
COLAB = "https://colab.research.google.com/github/uni/course/blob"


@pytest.mark.parametrize(
    "address, requirement",
    [
        (f" {URL}/ ", f"git+{URL}"),
        (f"git+{URL}.git", f"git+{URL}"),
        ("www.GitHub.com/uni/course", f"git+{URL}"),
        ("git@github.com:uni/course.git", f"git+{URL}"),
        (f"{URL}/tree/spring", f"git+{URL}@spring"),
        (f"{URL}@terms/spring", f"git+{URL}@terms/spring"),
        ("https://gitlab.com/a/b/c/-/tree/v1", "git+https://gitlab.com/a/b/c@v1"),
        ("https://git.uni.example:8443/or.git", "git+https://git.uni.example:8443/or.git"),
        ("file:///srv/tree/my course", "git+file:///srv/tree/my%20course"),
    ],
)
def test_an_address_is_read_as_people_copy_it(address, requirement):
    repo = cloud.repository(address)
    assert repo.requirement == requirement and cloud.repository(requirement) == repo


@pytest.mark.parametrize(
    "address, message",
    [
        ("", "not the address"),
        ("uni/course", "not the address"),
        ("https://github.com/uni", "not the top"),
        (f"{URL}/tree/main/handout", "not the top"),
        (f"{URL}/blob/main/README.md", "not the top"),
        ("https://uni.github.io/course/", "GitHub Pages"),
        ("https://me:word@github.com/uni/course", "password"),
        ("https://github.com/uni/$course", r"holds '\$'"),
    ],
)
def test_an_address_that_students_could_not_use_is_refused(address, message):
    with pytest.raises(ValueError, match=message):
        cloud.repository(address)


def test_only_a_service_that_can_reach_the_repository_is_linked():
    def links(address):
        return cloud.launch_links(cloud.repository(address), "notebooks/a.ipynb")

    opens = "urlpath=lab/tree/notebooks/a.ipynb"
    assert links(f"{URL}@v1") == {
        "Colab": f"{COLAB}/v1/notebooks/a.ipynb",
        "Binder": f"https://mybinder.org/v2/gh/uni/course/v1?{opens}",
    }
    assert links("https://gitlab.com/a/b") == {
        "Binder": f"https://mybinder.org/v2/git/https%3A%2F%2Fgitlab.com%2Fa%2Fb/HEAD?{opens}"
    }
    assert links("file:///srv/course") == {}


def test_a_notebook_that_goes_alone_keeps_its_links_and_pictures(tmp_path, write_notebook):
    text = "# A\n\n[b](b.ipynb) [term](../docs/g.md#cut) ![map](../docs/m.png) `x[i](b.ipynb)`"
    path = write_notebook(tmp_path / "notebooks/a.ipynb", new_markdown_cell(text), new_code_cell())
    write_notebook(tmp_path / "notebooks/b.ipynb")
    (tmp_path / "docs").mkdir()
    for name in ("g.md", "m.png"):
        (tmp_path / "docs" / name).write_bytes(b"bytes")
    stored = json.loads(path.read_text())
    copy = cloud.portable(stored, REPO, "notebooks/a.ipynb", tmp_path, alone=True)
    assert stored == json.loads(path.read_text())
    title, launch, body = "".join(copy["cells"][1]["source"]).split("\n\n")
    assert title == "# A" and f"({COLAB}/gh-pages/notebooks/a.ipynb)" in launch
    assert body == (
        f"[b]({COLAB}/gh-pages/notebooks/b.ipynb) [term]({URL}/blob/HEAD/docs/g.md#cut) "
        f"![map](data:image/png;base64,{base64.b64encode(b'bytes').decode()}) `x[i](b.ipynb)`"
    )


@pytest.mark.long
def test_a_handout_has_one_install_cell_and_links_only_with_an_address(tmp_path):
    without, first, second = (tmp_path / name for name in ("without", "first", "second"))
    handout.main([str(without)])
    handout.main([str(first), "--url", "https://github.com/last/year"])
    handout.write(second, first, REPO)
    assert broken_links(second) == []
    readme = (second / "README.md").read_text(encoding="utf-8")
    assert f"({COLAB}/HEAD/notebooks/00_start_here.ipynb)" in readme and "last/year" not in readme
    for path in notebooks(second):
        name = path.relative_to(second).as_posix()
        notebook, plain = nbformat.read(path, 4), nbformat.read(without / name, 4)
        nbformat.validate(notebook)
        install, opening, *_ = notebook.cells
        assert f'"git+{URL}"' in install.source and len(notebook.cells) == len(plain.cells) + 1
        assert opening.source.count("mybinder.org") == 1
        assert f"({COLAB}/HEAD/{name})" in opening.source
        assert not any(word in nbformat.writes(plain) for word in ("%pip", "mybinder", COLAB[:30]))
