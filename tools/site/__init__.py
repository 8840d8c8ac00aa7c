"""The course as static pages, built by Sphinx and MyST-NB from the stored notebooks and docs."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from tools.site.check import faults


def build(root: Path, target: Path) -> list[str]:
    """Build the course in ``root`` into ``target``, and return what is wrong with the pages."""
    with tempfile.TemporaryDirectory() as scratch:
        pages = Path(scratch) / "html"
        sphinx = [sys.executable, "-m", "sphinx", "--quiet", "--fail-on-warning"]
        sphinx += ["--conf-dir", str(Path(__file__).parent), "--doctree-dir", f"{scratch}/trees"]
        warned = subprocess.call([*sphinx, str(root), str(pages)], cwd=root) != 0
        if not (pages / "README.html").exists():
            return ["Sphinx stopped, for the reason given above."]
        shutil.copyfile(pages / "README.html", pages / "index.html")
        shutil.rmtree(target, ignore_errors=True)
        shutil.copytree(pages, target)
    return (["Sphinx gave the warnings above."] if warned else []) + faults(target)
