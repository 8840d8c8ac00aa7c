import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tools import ROOT, environment, launcher


def run(*args):
    return subprocess.run([sys.executable, *args], cwd=ROOT, capture_output=True, text=True)


def test_help_lists_every_command():
    usage = run("run.py", "--help").stdout
    assert all(f"run.py {name}" in usage for name in [*launcher.COMMANDS, "handout"])


def test_an_unknown_command_gets_a_suggestion():
    result = run("run.py", "tset")
    assert result.returncode == 1
    assert "no command 'tset'. Did you mean 'test'?" in result.stderr


def test_an_old_python_gets_advice():
    pretend = (
        "import runpy, sys; sys.version_info = (3, 10); runpy.run_path('run.py', {}, '__main__')"
    )
    result = run("-c", pretend)
    assert result.returncode == 1
    assert result.stderr.startswith("survnet-lite needs Python 3.11 or newer")


def test_arguments_are_passed_on(monkeypatch):
    assert launcher.choose([], "") == launcher.LAB
    assert launcher.choose(["--port=9"], "").module == [*launcher.LAB.module, "--port=9"]
    test = launcher.choose(["test", "-k", "flow"], "").module
    assert "--nbval" in test and test[-2:] == ["-k", "flow"]
    monkeypatch.chdir(ROOT / "notebooks")
    path = launcher.choose(["refresh", "01_flow_lp.ipynb"], "").module[-1]
    assert Path(path) == ROOT / "notebooks" / "01_flow_lp.ipynb"


class Checkout:
    """A checkout in which venv and pip are recorded, not run."""

    def __init__(self, root):
        self.root, self.online = root, True
        root.mkdir()
        for name in ("pyproject.toml", "constraints.txt"):
            shutil.copy(ROOT / name, root)

    def start(self, *extras):
        self.steps = []
        environment.prepare(self.root, set(extras))
        return self.steps

    def call(self, command, cwd):
        if command[2] == "venv":
            self.steps.append("new venv" if "--clear" in command else "venv")
            if "--clear" in command:
                shutil.rmtree(command[-1])
            for python in (command[-1] / "bin/python", command[-1] / "Scripts/python.exe"):
                python.parent.mkdir(parents=True, exist_ok=True)
                python.touch()
        elif command[2] == "pip":
            self.steps.append(command[-1])
            return 0 if self.online else 1
        return 0


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    checkout = Checkout(tmp_path / "course")
    monkeypatch.setattr(subprocess, "call", checkout.call)
    return checkout


def test_each_extra_is_installed_once(checkout):
    assert checkout.start("course") == ["venv", ".[course]"]
    assert checkout.start("course") == []
    assert checkout.start("site") == [".[site]"]
    assert checkout.start("course", "site") == []


@pytest.mark.parametrize("name", ["pyproject.toml", "constraints.txt"])
def test_changed_requirements_are_installed(checkout, name):
    checkout.start("course", "site")
    with open(checkout.root / name, "a") as file:
        file.write("# changed\n")
    assert checkout.start("course") == [".[course]"]
    assert checkout.start("site") == [".[site]"]


def test_a_moved_checkout_gets_a_new_environment(checkout):
    checkout.start("course")
    checkout.root = checkout.root.rename(checkout.root.with_name("moved"))
    assert checkout.start("course") == ["new venv", ".[course]"]


def test_an_install_that_was_cut_short_starts_afresh(checkout):
    checkout.online = False
    with pytest.raises(SystemExit, match="run the same command again"):
        checkout.start("course")
    checkout.online = True
    assert checkout.start("course") == ["new venv", ".[course]"]


def test_a_failed_extra_leaves_the_course_working_offline(checkout):
    checkout.start("course")
    checkout.online = False
    with pytest.raises(SystemExit):
        checkout.start("site")
    assert checkout.start("course") == []
