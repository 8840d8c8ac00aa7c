"""Keep the tests to the listed notebooks, and away from a student's my_program.py."""

import gc
import os
from pathlib import Path

import pytest

from tools import NO_PROGRAM, ROOT, contents, one_thread

os.environ.update(NO_PROGRAM)
os.environ["PYTHONSTARTUP"] = one_thread.__file__  # for the kernels; importing it served us
COURSE = pytest.StashKey[contents.Contents]()


def pytest_configure(config):
    try:
        config.stash[COURSE] = contents.read(ROOT)
    except contents.ListError as error:
        raise pytest.UsageError(str(error)) from None


def pytest_ignore_collect(collection_path, config):
    """pytest does not ask about a notebook that its command line names."""
    listed = config.stash[COURSE].notebooks
    if collection_path.suffix == ".ipynb" and collection_path.resolve() not in map(
        Path.resolve, listed
    ):
        return True


def pytest_collection_finish():
    gc.freeze()  # or each full collection walks through all the tests and libraries again


def pytest_terminal_summary(terminalreporter, config):
    course = config.stash[COURSE]
    others = [path for path in course.unlisted if path.suffix == ".ipynb"]
    opening = f"Not in {contents.FILE}, so tested only if you name them:"
    terminalreporter.write(course.named(opening, others))
