"""A notebook, copied to an empty folder, installs the package from a git repository and runs.

By default one lab starts, offline, on this environment's libraries. With the variable COLAB set,
every notebook runs whole, in an environment that is downloaded at Colab's versions.
"""

import json
import os
import shutil
import subprocess
import sysconfig
import venv
from pathlib import Path

import nbformat
import pytest
from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpecManager
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell

from tools import ROOT, cloud, handout, notebooks

WHOLE = bool(os.environ.get("COLAB"))
COLAB = """cvxpy==1.6.7 highspy==1.15.1 ipywidgets==7.7.1 ipython==7.34.0 ipykernel==6.17.1
    numpy==2.0.2 scipy==1.16.3 pandas==2.2.2 matplotlib==3.10.0 networkx==3.6.1 setuptools"""
# Colab has imported some of these before the first cell, so a new version would need a restart.
VERSIONS = """
from importlib.metadata import version
print(*map(version, "ipywidgets ipykernel numpy scipy pandas matplotlib".split()))
"""
WHERE = "import sys, survnet_lite; assert survnet_lite.__file__.startswith(sys.prefix)"

ONE_LAB = pytest.param(ROOT / "notebooks/labs/your_own_network.ipynb", marks=pytest.mark.long)

pytestmark = pytest.mark.skipif(
    os.name == "nt" or not shutil.which("git"), reason="needs git, Unix"
)


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    folder = tmp_path_factory.mktemp("our course")
    handout.write(folder, repo=cloud.repository(folder.as_uri()))
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    alone = {k: v for k, v in os.environ.items() if not k.startswith("GIT_")}
    for step in (["init"], ["add", "."], ["commit", "--message=course", "--no-gpg-sign"]):
        subprocess.run(git + step, cwd=folder, env=alone, check=True, capture_output=True)
    return folder


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """Run a notebook in a folder, with a Python that has the libraries but not the package."""
    home = tmp_path_factory.mktemp("machine").resolve()
    venv.create(home, symlinks=True, with_pip=WHOLE)
    python = home / "bin" / "python"
    env = {k: v for k, v in os.environ.items() if k not in ("PYTHONPATH", "MPLBACKEND")}
    if WHOLE:
        subprocess.run([python, "-m", "pip", "install", *COLAB.split()], env=env, check=True)
    else:
        env |= {"PIP_NO_INDEX": "1", "PIP_NO_BUILD_ISOLATION": "false"}  # false turns it off
        packages = Path(sysconfig.get_path("purelib", "venv", {"base": str(home)}))
        for library in Path(sysconfig.get_path("purelib")).iterdir():
            if "survnet" not in library.name and library.name != "__pycache__":
                (packages / library.name).symlink_to(library)
    (home / "python3").mkdir()
    argv = [str(python), "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    (home / "python3/kernel.json").write_text(json.dumps({"argv": argv, "language": "python"}))

    def run(notebook, folder):
        kernel = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[str(home)]))
        client = NotebookClient(notebook, km=kernel, timeout=None, startup_timeout=600)
        client.execute(cwd=str(folder), env=env, cleanup_kc=True)

    return run


def printed(cell):
    return "".join(output.get("text", "") for output in cell.outputs)


@pytest.mark.parametrize(
    "path",
    notebooks() if WHOLE else [ONE_LAB],
    ids=lambda path: path.stem,
)
def test_a_notebook_runs_alone(path, published, run, tmp_path):
    if path not in notebooks():
        pytest.skip("course.toml leaves it out")
    notebook = nbformat.read(published / path.relative_to(ROOT), 4)
    install, *cells = notebook.cells
    if not WHOLE:
        last = next(
            n for n, c in enumerate(cells) if "execution_count" in c and "lab_file(" in c.source
        )
        cells = cells[: last + 1]
    before, after, again = map(new_code_cell, [VERSIONS, VERSIONS, install.source])
    notebook.cells = [before, install, after, *cells, new_code_cell(WHERE), again]
    run(notebook, tmp_path)
    assert printed(before) == printed(after) != ""
    assert again.outputs == [], "it installed a second time"
    assert [
        out.text for c in cells for out in c.get("outputs", []) if out.get("name") == "stderr"
    ] == []
