"""Run a learner's answer, compare it with the truth, and say what went wrong."""

import copy
import linecache
import math
import traceback
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

import cvxpy as cp
import numpy as np

from ..network import Network, Vector
from .reference import Ids, subsets

TOLERANCE = 1e-4
Marker = Callable[[Any], str]
Score = Callable[[Ids], float]
UNSOLVED = (
    "The model may have no optimum, and then each .value is None. Print what solve returns: a "
    "minimisation gives inf if infeasible and -inf if unbounded, and a maximisation the reverse."
)
STAR = "On cvxpy vectors, * is a matrix product. To multiply entry by entry, use cp.multiply."


class NotAttempted(Exception):
    """The answer is still ``...``."""


class Wrong(Exception):
    """The answer is wrong. Each hint names a mistake that would explain it."""

    def __init__(self, message: str, hints: Iterable[str] = ()) -> None:
        self.message, self.hints = message, list(hints)

    def __str__(self) -> str:
        guess = f"\nA guess at the cause: {self.hints[0]}" if self.hints else ""
        return self.message + guess


def require_attempt(value: Any) -> None:
    """Stop if ``value``, or a part of it, is still ``...``."""
    if any(part is ... for part in (value if isinstance(value, tuple | list) else [value])):
        raise NotAttempted


def by_hand(solve: Callable[[], tuple[Any, Mapping[str, Any]]]) -> Marker:
    """Mark numbers, without giving them away. ``solve`` returns the truth and the usual slips."""

    def mark(answer: Any) -> str:
        truth, slips = solve()
        got = numbers(answer, np.shape(truth))
        right = np.isclose(got, truth, rtol=1e-3)
        if right.all():
            return "correct."
        count = f"{right.sum()} of your {right.size} numbers match."
        hints = (hint for hint, slip in slips.items() if np.allclose(got, slip, rtol=1e-2))
        raise Wrong(count if right.size > 1 else f"It is not {got:g}.", hints)

    return mark


def on_cases(judge: Callable[..., None], cases: Callable[[], Iterable[tuple]]) -> Marker:
    """Mark a function. A case is its arguments, network first; ``judge`` gets result and case."""

    def mark(function: Any) -> str:
        if not callable(function):
            raise Wrong(f"Give the function itself, without calling it, not {_brief(function)}.")
        ordered = sorted(cases(), key=lambda case: (len(case[0].nodes), len(case[0].edges)))
        failures = _failures(function, judge, ordered)
        for case, wrong in failures:
            if wrong.hints:
                # A mistake can explain one case by chance. Name it only if it explains half.
                every = [wrong, *(later for _, later in failures)]
                fits = {h: sum(h in other.hints for other in every) for h in wrong.hints}
                best = max(fits, key=fits.__getitem__)
                wrong.hints = [best] if 2 * fits[best] >= len(every) else []
            code = _reproduction(function, *case)
            raise Wrong(f"{wrong}\n\nThe smallest case that fails, to paste and run:\n\n{code}")
        return f"correct in all {len(ordered)} cases."

    return mark


def numbers(got: Any, shape: tuple[int, ...] = (), name: str = "") -> Vector:
    """``got`` as finite numbers of this shape."""
    wanted = (f"{shape[0]} numbers" if shape else "one number") + (name and f" for {name}")
    try:
        values = np.asarray(got)
        if any(isinstance(value, Fraction) for value in values.flat):
            values = values.astype(float)
    except (TypeError, ValueError):
        values = np.asarray(None)
    if values.dtype.kind not in "biuf" or values.size != math.prod(shape):
        raise _wrong_type(wanted, got)
    if not np.isfinite(values).all():
        raise Wrong(f"Expected {wanted}, got {_brief(got)}, which is not finite.", [UNSOLVED])
    return values.astype(float).reshape(shape)


def parts(got: Any, *names: str) -> Sequence[Any]:
    """``got`` as a tuple with one part for each name."""
    if not isinstance(got, tuple | list) or len(got) != len(names):
        raise _wrong_type(f"({', '.join(names)})", got)
    return got


def marked(got: Any, ids: Ids, name: str) -> Ids:
    """The ``ids`` that ``got``, a 0/1 vector, marks."""
    if isinstance(got, tuple | list | set) and all(isinstance(part, str) for part in got):
        hint = "Return the vector itself. net.indicator makes one from edge ids."
        raise Wrong(f"Expected {len(ids)} numbers for {name}, got {_brief(got)}.", [hint])
    values = numbers(got, (len(ids),), name)
    if not np.allclose(values, values > 0.5, atol=TOLERANCE):
        raise Wrong(
            f"Expected only 0 and 1 in {name}, got {(values.round(3) + 0).tolist()}.",
            ["Is the variable declared with boolean=True?"],
        )
    return tuple(id for id, value in zip(ids, values, strict=True) if value > 0.5)


def same_number(got: Any, truth: float, slips: Mapping[str, float], name: str = "") -> None:
    """Require the true value. ``slips`` maps a hint to the value that its mistake would give."""
    value = numbers(got, (), name)
    if abs(value - truth) > TOLERANCE:
        slips = {"The size is right. Look for a wrong sign.": -truth, **slips}
        hints = (hint for hint, slip in slips.items() if abs(value - slip) <= TOLERANCE)
        wanted = f"{truth:.6g}" + (name and f" for {name}")
        raise Wrong(f"Expected {wanted}, got {value.round(9) + 0:.6g}.", hints)


def best_choice(
    chosen: Ids,
    allowed: Ids,
    score: Score,
    what: str,
    slips: Mapping[str, Score],
    *,
    fault: str = "does not survive every attack",
    maximise: bool = False,
) -> None:
    """Require any subset of ``allowed`` with the best score. An infinite one has the ``fault``.

    ``slips`` maps a hint to the score that its mistake would optimise instead.
    """
    pick = max if maximise else min

    def best(by: Score) -> Ids:
        return pick(subsets(allowed), key=by)

    def optimal(by: Score) -> bool:
        return abs(by(chosen) - by(best(by))) <= TOLERANCE

    if not optimal(score):
        value, model = score(chosen), best(score)
        outcome = f"which {fault}" if math.isinf(value) else f"with {what} {value:.6g}"
        raise Wrong(
            f"Expected {what} {score(model):.6g}, by choosing {listed(model)}. "
            f"You chose {listed(chosen)}, {outcome}.",
            (hint for hint, slip in slips.items() if optimal(slip)),
        )


def listed(ids: Ids) -> str:
    """The ids as words in a message."""
    return " + ".join(map(str, ids)) or "nothing"


def _failures(
    function: Callable[..., Any], judge: Callable[..., None], cases: list[tuple]
) -> Iterator[tuple[tuple, Wrong]]:
    for case in cases:
        try:
            with warnings.catch_warnings(record=True) as caught:
                judge(_call(function, case), *case)
        except Wrong as wrong:
            starred = any("matrix multiplication" in str(warning.message) for warning in caught)
            if starred and "DCP" not in wrong.message:  # cp.multiply would not mend that
                wrong.hints.insert(0, STAR)
            yield case, wrong


def _call(function: Callable[..., Any], case: tuple) -> Any:
    try:
        got = function(case[0], *copy.deepcopy(case[1:]))
    except Exception as error:
        _, *frames = traceback.walk_tb(error.__traceback__)
        own = [(f, n) for f, n in frames if f.f_code.co_filename == frames[0][0].f_code.co_filename]
        where = ""
        for frame, number in own:
            require_attempt(list(frame.f_locals.values()))  # a gap in the scaffold is no mistake
            line = linecache.getline(frame.f_code.co_filename, number).strip()
            where = f"\n  in line {number}: {line}"
        signs = {
            "DCP": "The model must be linear; 'DCP' is cvxpy's word for its rules. Are two "
            "variables multiplied together, as when a variable is passed in place of its .value?",
            "None": UNSOLVED,
            "not have enough dimensions": UNSOLVED,  # NumPy's words for A @ None
            "broadcast": "Is a vector over nodes combined with one over edges?",
            "ncompatible dimensions": "A @ takes a vector over edges, and A.T @ one over nodes.",
            "positional argument": "Keep the arguments that the exercise gives the function.",
        }
        message = f"Your function raised {type(error).__name__}: {str(error)[:300]}{where}"
        raise Wrong(message, (signs[sign] for sign in signs if sign in str(error))) from None
    require_attempt(got)
    return got


def _wrong_type(wanted: str, got: Any) -> Wrong:
    hint = ""
    if got is None:
        hint = f"Is a return missing? {UNSOLVED}"
    elif isinstance(got, cp.Expression | cp.Problem):
        hint = "That is a cvxpy object. Solve the problem, then take its .value."
    return Wrong(f"Expected {wanted}, got {_brief(got)}.", [hint] if hint else [])


def _brief(value: Any) -> str:
    if isinstance(value, np.generic):
        value = value.item()
    text = " ".join(repr(value).split())
    return text if len(text) <= 80 else f"{text[:77]}..."


def _reproduction(function: Callable[..., Any], net: Network, *arguments: Any) -> str:
    """The case as code that the learner can paste into a cell."""
    nodes = ", ".join(f"sn.Node({node.id!r}, {node.supply:.15g})" for node in net.nodes)
    edges = "".join(
        f"    sn.Edge({e.id!r}, {e.source!r}, {e.target!r}, capacity={e.capacity:.15g}, "
        f"cost={e.cost:.15g}, attack_cost={e.attack_cost:g}, existing={e.existing}),\n"
        for e in net.edges
    )
    name = getattr(function, "__name__", "")
    given = ", ".join(["small", *map(_code, arguments)])
    call = f"{name if name.isidentifier() else 'answer'}({given})"
    return f"nodes = [{nodes}]\nedges = [\n{edges}]\nsmall = sn.Network(nodes, edges)\n{call}"


def _code(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_code, value))}]"
    return f"np.array({value.tolist()})" if isinstance(value, np.ndarray) else repr(value)
