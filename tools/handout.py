"""Write a copy of the course without its solutions, for students."""

import argparse
import json
import re
import shutil
import tempfile
from pathlib import Path

from tools import ROOT, notebooks

# Besides the notebooks, only what is named here goes out. So the tests of the exercises, the
# git history and any answer keys that an instructor keeps in the checkout stay behind.
SHIPPED = [
    "run.py",
    "README.md",
    "LICENSE",
    "pyproject.toml",
    "constraints.txt",
    "environment.yml",
    ".gitignore",
    "docs/*.md",
    "docs/*.rst",
    "docs/**/*.png",
    "docs/**/*.svg",
    "notebooks/labs/data/**/*",
    "survnet_lite/**/*",
    "tools/**/*",
    "tests/__init__.py",
    "tests/benchmarks/**/*",
]
ANSWERED = re.compile(r"^Exercise \S+: (?!not attempted)", re.M)  # what a check prints for one


def write(target: Path, root: Path = ROOT) -> int:
    """Write the handout, whole or not at all, and return the number of solutions left out."""
    target = target.resolve()
    if target.exists() and (not target.is_dir() or any(target.iterdir())):
        raise ValueError(f"{target} already exists, and may hold work. Name a new folder.")
    if target == Path.cwd():
        raise ValueError(f"{target} is the current folder. Name a new folder inside it.")
    for folder in ("notebooks", "survnet_lite", "tools", "tests", "docs"):
        if target.is_relative_to(root / folder):
            raise ValueError(f"{target} is inside the course's {folder}/. Name a folder elsewhere.")

    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".handout-", dir=target.parent) as scratch:
        draft = Path(scratch) / "course"

        def place(path: Path) -> Path:
            copy = draft / path.relative_to(root)
            copy.parent.mkdir(parents=True, exist_ok=True)
            return copy

        for path in (path for pattern in SHIPPED for path in root.glob(pattern)):
            litter = {"__pycache__", ".ipynb_checkpoints"} & set(path.relative_to(root).parts)
            if path.is_file() and not litter:
                shutil.copyfile(path, place(path))
        removed = sum(_copy_without_solutions(path, place(path)) for path in notebooks(root))
        if target.exists():
            target.rmdir()  # fails if someone has put a file there meanwhile
        draft.rename(target)
    return removed


def _copy_without_solutions(source: Path, copy: Path) -> int:
    try:
        notebook = json.loads(source.read_text(encoding="utf-8"))
        cells = notebook["cells"]
    except (ValueError, KeyError) as error:
        raise ValueError(f"{source} is not a valid notebook ({error}). Mend or move it.") from None

    notebook["cells"] = []
    for number, cell in enumerate(cells, start=1):
        tags = cell["metadata"].get("tags", [])
        if "solution" in tags and "hint" not in tags:
            continue
        if "<summary>Solution" in "".join(cell["source"]):
            raise ValueError(
                f"Cell {number} of {source.name} holds a solution that would go out. "
                "Give the solution a cell of its own, tagged `solution` and not `hint`."
            )
        if any(ANSWERED.search("".join(out.get("text", ""))) for out in cell.get("outputs", [])):
            raise ValueError(
                f"Cell {number} of {source.name} holds an answer that would go out. "
                "Make the handout from a copy of the course in which nobody has worked."
            )
        if "solution" in tags:
            tags.remove("solution")
        notebook["cells"].append(cell)
    text = json.dumps(notebook, indent=1, ensure_ascii=False)
    copy.write_text(text + "\n", encoding="utf-8", newline="\n")
    return len(cells) - len(notebook["cells"])


def main(args: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="python run.py handout", description=__doc__)
    parser.add_argument("target", metavar="DIR", type=Path, help="a new or empty folder")
    target = parser.parse_args(args).target
    try:
        removed = write(target)
    except (ValueError, OSError) as error:
        raise SystemExit(f"No handout was written: {error}") from None
    print(f"Wrote the course to {target}, with its hints and without its {removed} solutions.")
    print("Students start it there with: python run.py")
    return 0
