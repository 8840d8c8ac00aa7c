"""A student fills in every "Write it" cell, runs the lessons in order, and keeps the program."""

import os
import re
import subprocess
import sys

import nbformat
import pytest
from nbclient import NotebookClient

from survnet_lite.course.program_file import SWITCH
from survnet_lite.exercises.write_it import NAMES
from tests.course.printed_design import cost_and_shortage
from tests.exercises.lessons import WRITE_ITS
from tests.exercises.test_write_it import OTHER_FORMULATIONS
from tools import ROOT, models

# The saved program may use the package only to hold a network.
ALONE = """
import runpy, sys
import survnet_lite as sn
sn.design = sn.worst_attack = sn.operate = None
sys.modules["survnet_lite.course"] = sys.modules["survnet_lite.exercises"] = None
runpy.run_path("my_program.py", run_name="__main__")
"""


@pytest.mark.long
def test_the_whole_course_runs_on_the_students_functions(tmp_path):
    env = {name: value for name, value in os.environ.items() if name != SWITCH}
    printed = ""
    for path in (ROOT / lesson for lesson in models.LESSONS):
        notebook = nbformat.read(path, 4)
        for cell in notebook.cells:
            if "write-it" in cell.metadata.get("tags", []):
                number = re.search(r'check\("(.+?)"', cell.source)[1]
                other = OTHER_FORMULATIONS.get(number)
                check = cell.source.splitlines()[-1]
                cell.source = other + check if other else WRITE_ITS[number].solution
        client = NotebookClient(notebook, timeout=None, startup_timeout=600, kernel_name="python3")
        client.execute(cwd=str(tmp_path), env=env)
        printed += "".join(o.get("text", "") for c in notebook.cells for o in c.get("outputs", []))

    assert re.findall(r"Saved `(\w+)`", printed) == list(NAMES.values())
    assert not re.search(r"In use:.*\bour ", printed)
    assert "N-4: 3,609 km" in printed
    alone = subprocess.check_output([sys.executable, "-c", ALONE], cwd=tmp_path, env=env, text=True)
    assert alone.startswith("N-4: 3,609 km of new line\n")
    assert cost_and_shortage(alone, 4) == (3609, 0)
