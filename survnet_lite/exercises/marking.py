"""Run a learner's answer, compare it with the truth, and say what went wrong."""

import copy
import math
import traceback
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any

import cvxpy as cp
import numpy as np

from ..network import Network, Vector
from .reference import Ids, subsets

TOLERANCE = 1e-4
Marker = Callable[[Any], str]
Score = Callable[[Ids], float]


class NotAttempted(Exception):
    """The answer is still ``...``."""


class Wrong(Exception):
    """The answer is wrong. The message says how."""

    def __init__(self, message: str, hints: Iterable[str] = ()) -> None:
        hint = next(iter(hints), "")
        super().__init__(f"{message}\nHint: {hint}" if hint else message)


def by_hand(solve: Callable[[], tuple[Any, Mapping[str, Any]]]) -> Marker:
    """Mark numbers, without giving them away. ``solve`` returns the truth and the usual slips."""

    def mark(answer: Any) -> str:
        if isinstance(answer, tuple | list) and any(part is ... for part in answer):
            raise NotAttempted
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
    """Mark a function. Each case is its arguments, network first; ``judge`` gets result and case."""

    def mark(function: Any) -> str:
        if not callable(function):
            raise Wrong(f"Give the function itself, without calling it, not {_brief(function)}.")
        ordered = sorted(cases(), key=lambda case: (len(case[0].nodes), len(case[0].edges)))
        for case in ordered:
            try:
                judge(_call(function, case), *case)
            except Wrong as wrong:
                code = _reproduction(getattr(function, "__name__", "answer"), *case)
                raise Wrong(f"{wrong}\n\nThe smallest case that fails:\n\n{code}") from None
        return f"correct in all {len(ordered)} cases."

    return mark


def numbers(got: Any, shape: tuple[int, ...] = (), name: str = "") -> Vector:
    """``got`` as finite numbers of this shape."""
    wanted = (f"{shape[0]} numbers" if shape else "one number") + (name and f" for {name}")
    try:
        values = np.asarray(got)
    except (TypeError, ValueError):
        values = np.asarray(None)
    if values.dtype.kind not in "iuf" or values.size != math.prod(shape):
        raise _wrong_type(wanted, got)
    if not np.isfinite(values).all():
        hint = "An infeasible or unbounded model has no finite value: print problem.status."
        raise Wrong(f"Expected {wanted}, got {_brief(got)}, which is not finite.", [hint])
    return values.astype(float).reshape(shape)


def parts(got: Any, *names: str) -> Sequence[Any]:
    """``got`` as a tuple with one part for each name."""
    if not isinstance(got, tuple | list) or len(got) != len(names):
        raise _wrong_type(f"({', '.join(names)})", got)
    return got


def ids_among(got: Any, allowed: Ids) -> Ids:
    """``got`` as some of the ``allowed`` ids, in their order."""
    if isinstance(got, str | cp.Expression) or not isinstance(got, Iterable):
        raise _wrong_type("a collection of ids", got)
    given = list(got)
    if not all(isinstance(id, Hashable) and id in allowed for id in given):
        hint = "Give names, not positions or a 0/1 vector; net.chosen turns one into edge ids."
        named = all(isinstance(id, str) for id in given)
        raise Wrong(f"Expected ids among {allowed}, got {_brief(got)}.", [] if named else [hint])
    return tuple(id for id in allowed if id in given)


def same_number(got: Any, truth: float, slips: Mapping[str, float]) -> None:
    """Require the true value. ``slips`` maps a hint to the value that its mistake would give."""
    value = numbers(got)
    if abs(value - truth) > TOLERANCE:
        slips = {"The size is right. Look for a wrong sign.": -truth, **slips}
        hints = (hint for hint, slip in slips.items() if abs(value - slip) <= TOLERANCE)
        raise Wrong(f"Expected {truth:.6g}, got {value.round(9) + 0:.6g}.", hints)


def best_choice(
    got: Any,
    allowed: Ids,
    score: Score,
    what: str,
    slips: Mapping[str, Score],
    *,
    fault: str = "does not survive every attack",
    maximise: bool = False,
) -> None:
    """Require any subset with the best score. One with an infinite score has the ``fault``.

    ``slips`` maps a hint to the score that its mistake would optimise instead.
    """
    chosen, pick = ids_among(got, allowed), max if maximise else min

    def best(by: Score) -> Ids:
        return pick(subsets(allowed), key=by)

    def optimal(by: Score) -> bool:
        return abs(by(chosen) - by(best(by))) <= TOLERANCE

    if not optimal(score):
        value, model = score(chosen), best(score)
        outcome = f"which {fault}" if math.isinf(value) else f"with {what} {value:.6g}"
        raise Wrong(
            f"Expected {what} {score(model):.6g}, as from {model}; got {chosen}, {outcome}.",
            (hint for hint, slip in slips.items() if optimal(slip)),
        )


def _call(function: Callable[..., Any], case: tuple) -> Any:
    try:
        got = function(case[0], *copy.deepcopy(case[1:]))
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)[1:]
        own = [frame for frame in frames if frame.filename == frames[0].filename]
        where = f"\n  in line {own[-1].lineno}: {own[-1].line}" if own else ""
        signs = {
            "DCP": "Are two variables multiplied together? The model must be linear.",
            "None": "A variable's value is None until a solve succeeds: print problem.status.",
            "one value for each": "net.chosen needs x.value, after a solve that succeeded.",
            "positional argument": "Keep the arguments that the exercise gives the function.",
        }
        message = f"Your function raised {type(error).__name__}: {str(error)[:300]}{where}"
        raise Wrong(message, (signs[sign] for sign in signs if sign in str(error))) from None
    if got is ...:
        raise NotAttempted
    return got


def _wrong_type(wanted: str, got: Any) -> Wrong:
    hint = ""
    if got is None:
        hint = "Is a return missing? A variable's value is also None if the solve failed."
    elif isinstance(got, cp.Expression | cp.Problem):
        hint = "That is a cvxpy object. Solve the problem, then take its .value."
    return Wrong(f"Expected {wanted}, got {_brief(got)}.", [hint])


def _brief(value: Any) -> str:
    text = " ".join(repr(value).split())
    return text if len(text) <= 80 else f"{text[:77]}..."


def _reproduction(name: str, net: Network, *arguments: Any) -> str:
    """The case as code that the learner can paste into a cell."""
    nodes = ", ".join(f"sn.Node({node.id!r}, {node.supply:g})" for node in net.nodes)
    edges = "".join(
        f"    sn.Edge({e.id!r}, {e.source!r}, {e.target!r}, capacity={e.capacity:g}, "
        f"cost={e.cost:g}, attack_cost={e.attack_cost:g}, existing={e.existing}),\n"
        for e in net.edges
    )
    shown = (f"np.array({a.tolist()})" if isinstance(a, np.ndarray) else repr(a) for a in arguments)
    call = f"{name}({', '.join(['small', *shown])})"
    return f"nodes = [{nodes}]\nedges = [\n{edges}]\nsmall = sn.Network(nodes, edges)\n{call}"
