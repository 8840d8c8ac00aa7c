"""Run a learner's function on one case: watch what it solves, and stop it if it solves for ever.

A loop that solves nothing is left to the Stop button, or to the time limit of `run.py mark`.
"""

import copy
import sys
import traceback
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import Any
from unittest.mock import patch

import cvxpy as cp

# Work is counted and not timed, so a slow or busy machine fails no right answer. A solve costs one
# unit for each constraint, so that a model which grows in every round is stopped in good time.
WORK_OF_AN_LP = 10  # the least that a solve costs
VALUES = {cp.Variable: "value", cp.atoms.atom.Atom: "value", cp.Problem: "value"}
VALUES[cp.Constraint] = "dual_value"
BEHIND_A_WARNING = ("cvxpy", "scipy", "warnings", "_py_warnings")


class Endless(BaseException):
    """The work ran out. It is no ``Exception``, so that most of a learner's handlers let it by."""


@dataclass
class Run:
    """One call, and what came of it."""

    case: tuple
    got: Any = None
    error: BaseException | None = None
    starred: bool = False  # it wrote a * that cvxpy took for a matrix product
    model: cp.Problem | None = None  # the last that it gave to a solver
    read_no_value: bool = False  # it read a .value that was None
    work_left: int = 0


def run(function: Callable[..., Any], case: tuple) -> Run:
    """Call ``function`` on a copy of the case, so that it cannot change what is judged."""
    net, *arguments = case
    copies = copy.deepcopy(arguments)
    # An oracle records its calls, so the judge needs the copy that the learner has used.
    pairs = zip(arguments, copies, strict=True)
    judged = [used if callable(used) else original for original, used in pairs]
    result = Run((net, *judged), work_left=_work_allowed(len(net.edges)))
    notebook = getattr(function, "__globals__", None)
    with warnings.catch_warnings(), _watching(result, notebook):
        try:
            result.got = function(net, *copies)
        except (Exception, Endless) as error:
            result.error = error
    return result


def _work_allowed(edges: int) -> int:
    """Enough for an LP for each set of edges and each attack on two of them, and 500 more."""
    edges = min(edges, 8)
    designs, attacks = 2**edges, edges**2 / 2
    return WORK_OF_AN_LP * (500 + int(designs * attacks))


@contextmanager
def _watching(result: Run, notebook: dict | None) -> Iterator[None]:
    """Meanwhile, cvxpy tells ``result`` of each solve, and of two slips in the notebook."""
    solve = cp.Problem.solve

    def counted(model: cp.Problem, *arguments: Any, **options: Any) -> Any:
        result.model = model
        result.work_left -= max(WORK_OF_AN_LP, len(model.constraints))
        if result.work_left < 0:
            raise Endless
        return solve(model, *arguments, **options)

    def noted(original: Any) -> property:
        def read(owner: Any) -> Any:
            value = original.fget(owner)
            result.read_no_value |= value is None and sys._getframe(1).f_globals is notebook
            return value

        return property(read, original.fset)

    def warned(message: Any, *details: Any) -> None:
        if "matrix multiplication" not in str(message):
            return
        callers = (frame.f_globals for frame, _ in traceback.walk_stack(sys._getframe(1)))
        author = next(g for g in callers if not g.get("__name__", "").startswith(BEHIND_A_WARNING))
        result.starred |= author is notebook

    with ExitStack() as patches:
        patches.enter_context(patch.object(warnings, "showwarning", warned))
        patches.enter_context(patch.object(cp.Problem, "solve", counted))
        for kind, name in VALUES.items():
            patches.enter_context(patch.object(kind, name, noted(getattr(kind, name))))
        yield
