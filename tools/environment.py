"""Make the virtual environment, and install into it only when something has changed."""

import hashlib
import json
import os
import subprocess
import sys
from pathlib import Path

# Matplotlib may announce its first font scan on stderr. Let that happen here, not in a notebook.
WARM_UP = "import matplotlib.font_manager"


def prepare(root: Path, extras: set[str]) -> Path:
    """Return the Python of ``root/.venv``, with the package and these extras installed."""
    folder = root / ".venv"
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    stamp = folder / "installed.json"
    # An environment holds absolute paths, and serves one version of Python.
    home = [str(root), *sys.version_info[:2]]
    recipe = hashlib.sha256(
        (root / "pyproject.toml").read_bytes() + (root / "constraints.txt").read_bytes()
    ).hexdigest()

    try:
        state = json.loads(stamp.read_text(encoding="utf-8"))
    except (OSError, ValueError):
        state = {}
    if state.get("home") != home or not python.exists():
        clear = ["--clear"] if stamp.exists() else []  # never empty a folder that we did not make
        _step("Making the environment .venv", [sys.executable, "-m", "venv", *clear, folder], root)
        stamp.write_text("{}", encoding="utf-8")
        state = {}

    installed = set(state["extras"]) if state.get("recipe") == recipe else set()
    if not extras <= installed:
        target = f".[{','.join(sorted(extras))}]"
        pip = [python, "-m", "pip", "install", "--disable-pip-version-check", "--prefer-binary"]
        pip += [] if sys.stdout.isatty() else ["--quiet"]  # progress is for people, not for logs
        pip += ["--constraint", "constraints.txt", "--editable", target]
        _step(f"Installing {target} (once; it needs the internet and a few minutes)", pip, root)
        _step("Finding fonts", [python, "-c", WARM_UP], root)
        # Written last, so that an install that was cut short is done again.
        state = {"home": home, "recipe": recipe, "extras": sorted(installed | extras)}
        stamp.write_text(json.dumps(state), encoding="utf-8")
    return python


def variables(python: Path) -> dict[str, str]:
    """Return the environment variables under which this Python runs our commands."""
    env = dict(os.environ)
    env["PATH"] = os.pathsep.join([str(python.parent), env.get("PATH", os.defpath)])
    env["JUPYTER_PREFER_ENV_PATH"] = "1"  # our kernel, even if the user has another "python3"
    env.pop("MPLBACKEND", None)  # any backend but the kernel's own would hide the figures
    # Our matrices are small, and the tests already run a process on each core.
    for library in ("OMP", "OPENBLAS", "MKL"):
        env.setdefault(f"{library}_NUM_THREADS", "1")
    return env


def _step(what: str, command: list[str | Path], root: Path) -> None:
    print(f"{what} ...", flush=True)
    if subprocess.call(command, cwd=root) != 0:
        raise SystemExit(
            "That step failed, for the reason given above. Mend it and run the same command again."
            "\nIf a package would not compile, this Python is too new for it: use Python 3.13."
        )
