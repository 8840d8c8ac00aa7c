"""Name the mistake behind a wrong result, but only on evidence."""

import inspect
import re
import traceback
from collections.abc import Callable
from typing import Any

import cvxpy as cp
import numpy as np

from ..network import Network
from .answers import Wrong
from .running import Run
from .trials import with_attack_costs

Guess = Callable[[Run], Any]  # is this run as the mistake would leave it?

ONE_WAY = "That is the answer if each edge carries flow one way only. It can carry it either way."
ONE_WAY_BACK = "That is the answer if flow goes one way only. An edge needs two constraints."
TAKE_NUMBERS = ("shortage", "benders_cut", "general_ndp", "strong_ndp", "__call__")  # an oracle's
# Most of cvxpy's errors have no type of their own, so we know them by their words.
COMPARED = "To compare numbers, take a variable's .value. In a constraint, write <= or >=."
CONSTANT = (
    "A constraint has no variable in it, so it is just True or False. Is it on a .value or a "
    "design, in place of the variable?"
)
CVXPY_SAYS = {
    "Strict inequalities": COMPARED,
    "truth value of a constraint": COMPARED,
    "invalid constraint of type <class 'bool": CONSTANT,
    "invalid constraint of type <class 'numpy.bool": CONSTANT,
    "invalid constraint of type <class 'numpy.ndarray": CONSTANT,
    "DCP": (
        "The model must be linear; 'DCP' is cvxpy's word for its rules. Do you multiply two "
        "variables?"
    ),
}
STAR = (
    "Between two vectors, cvxpy takes your * for a matrix product. Entry by entry, use "
    "cp.multiply. But if both hold variables, the product is not linear, and must leave the model."
)


def like(judge: Callable[..., Any], **changes: Any) -> Guess:
    """The guess that the learner solved another problem: the one that ``judge`` marks.

    It may be the exercise's own judge with other arguments, as in ``like(judge, budget=0)``, or
    any function of the result and the case that raises ``Wrong``. One wrong solution would not do
    in its place, since that problem too may have several optima.
    """

    def fits(run: Run) -> bool:
        given = inspect.signature(judge).bind(run.got, *run.case)
        try:
            if changes:
                judge(**given.arguments | changes)
            else:
                judge(*given.args)
        except (Wrong, TypeError, ValueError, IndexError, OverflowError):  # any kind of result
            return False
        return True

    return fits


def usual(judge: Callable[..., Any]) -> dict[str, Guess]:
    """The guesses for every exercise. One fits only if the judge has its argument."""

    def negated(got: Any, *case: Any) -> None:
        judge(-got, *case)

    def unit_attack_costs(got: Any, net: Network, *rest: Any) -> None:
        judge(got, with_attack_costs(net, [1]), *rest)

    def all_built(run: Run) -> bool:
        return like(judge, x=np.ones(len(run.case[0].edges)))(run)

    return {
        "The size is right, and the sign is wrong.": like(negated),
        ONE_WAY: like(judge, way=1),
        "That is the answer if x is 1 on every edge. Use x.": all_built,
        "That is the answer if nothing is attacked. Use d.": like(judge, d=0),
        "That is the answer if nothing is attacked.": like(judge, budget=0),
        "That is the answer if only existing edges can be attacked.": like(judge, immune=True),
        "That is the answer if every edge costs 1 to attack. Use r.": like(unit_attack_costs),
    }


def continuous(run: Run) -> list[Any]:
    """The variables of the last model that need not be 0 or 1."""
    every = run.model.variables() if run.model else []
    return [v for v in every if not v.attributes["boolean"]]


def status(run: Run) -> str:
    """What the solver said of the last model."""
    return (run.model and run.model.status or "").replace("_", " ")


def seen_in(run: Run, message: str) -> str:
    """What this one run shows to be amiss, in any exercise. ``message`` is the complaint."""
    if run.work_left < 0:
        return ""
    net, error, model = run.case[0], run.error, run.model
    frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__ if error else None)][1:]
    for frame in frames[1:]:
        x = frame.f_locals.get("x")
        if frame.f_code.co_name in TAKE_NUMBERS and isinstance(x, cp.Expression):
            return "You pass a variable to a function that takes numbers. Pass its .value."
        cuts = frame.f_locals.get("cuts") if frame.f_code.co_name == "solve_rmp" else None
        if isinstance(cuts, list) and any(map(np.isscalar, cuts)):
            return "Each item of cuts must be a pair. Add one by cuts.append((constant, slope))."
    if "inhomogeneous" in str(error) and frames:  # NumPy's word for a number beside a vector
        for name, value in frames[0].f_locals.items():
            if isinstance(value, tuple) and [np.isscalar(part) for part in value] == [True, False]:
                return f"`{name}` holds two results. To take the second, write `_, {name} = ...`."
    if run.read_no_value and model is None:
        return "You read a .value before anything is solved, so it is None. Call solve first."
    lacking = isinstance(error, AttributeError) and isinstance(error.obj, cp.Expression)
    if lacking and hasattr(np.ndarray, getattr(error, "name", None) or ""):
        return "You treat a variable as an array of numbers. After solving, take its .value."
    for words, guess in CVXPY_SAYS.items():
        if words in str(error):
            return guess
    if run.starred:
        return STAR
    if "infeasible" in status(run) or "unbounded" in status(run):
        seen = f"The solver finds your last model {status(run)}, so each .value is None."
        if "unbounded" in status(run):
            seen += " Is a constraint missing, or a sign such as nonneg=True?"
        return seen
    if run.read_no_value:
        return "You read a value that no solve has set, so it is None. A MILP sets no dual_value."
    if _mixes_sizes(str(error), len(net.nodes), len(net.edges)):
        return "A vector over nodes meets one over edges. A @ takes edges, and A.T @ takes nodes."
    if isinstance(error, TypeError) and not frames:
        return "Keep the arguments that the exercise gives the function."
    results = [run.got, *run.got] if isinstance(run.got, tuple | list) else [run.got]
    fractional = (np.array_equal(v.value, result) for v in continuous(run) for result in results)
    if "only 0 and 1" in message and any(fractional):
        return "You return the value of a variable that lacks boolean=True."
    if message.endswith("got None."):
        return "The function ends without a result. Is a return missing?"
    return ""


def _mixes_sizes(error: str, nodes: int, edges: int) -> bool:
    """Whether an error is about shapes, and names both of these sizes."""
    named = {int(number) for number in re.findall(r"\d+", error)}
    return (
        ("broadcast" in error or "dimension" in error)
        and nodes != edges
        and {nodes, edges} <= named
    )
