"""Try a learner's answer, and word the verdict."""

import itertools
import linecache
import random
import traceback
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Any

import numpy as np

from ..network import Network, Vector
from .answers import Wrong, numbers, require_attempt, unexpected
from .guesses import STAR, Guess, like, seen_in, usual
from .running import Run, run

Marked = tuple[Any, Mapping[str, Any]]  # the truth, and what each usual slip gives
PER_CENT = "A number is 100 times too large. Give fractions, not percentages."


def by_hand(solve: Callable[[], Marked]) -> Callable[[Any], str]:
    """Mark numbers, without giving them away."""

    def mark(answer: Any) -> str:
        truth, slips = solve()
        got = numbers(answer, np.shape(truth))
        if (right := _rounded_from(got, truth)).all():
            return "correct."
        count = f"{right.sum()} of your {right.size} numbers match."
        cause = _one_slip(got, truth, slips) or _order(got, truth) or _slips(got, truth, slips)
        raise Wrong(count if right.size > 1 else f"It is not {got:g}.", cause)

    return mark


def _one_slip(got: Vector, truth: Any, slips: Mapping[str, Any]) -> str:
    """The slips that explain the whole answer."""
    fitting = [guess for guess, slip in slips.items() if _rounded_from(got, slip).all()]
    in_per_cent = (_rounded_from(got, truth) | _in_per_cent(got, truth)).all()
    return _all_of([*fitting, PER_CENT] if in_per_cent else fitting)


def _order(got: Vector, truth: Any) -> str:
    swapped = _rounded_from(np.sort(got, axis=None), np.sort(truth, axis=None)).all()
    return "The numbers are right, but in another order." if swapped else ""


def _slips(got: Vector, truth: Any, slips: Mapping[str, Any]) -> str:
    """Slips in different numbers, if together they explain each number that is wrong."""
    wrong = ~_rounded_from(got, truth)
    explained = {PER_CENT: wrong & _in_per_cent(got, truth)}
    for guess, slip in slips.items():
        changed = ~np.isclose(slip, truth)
        if (wrong & _rounded_from(got, slip))[changed].all():
            explained[guess] = changed
    causes = {
        n + 1: _all_of(guess for guess, where in explained.items() if where.flat[n])
        for n in np.flatnonzero(wrong)
    }
    lines = [f"\nIn number {n}: {cause}" for n, cause in causes.items()]
    return "There is more than one slip." + "".join(lines) if all(causes.values()) else ""


def _in_per_cent(got: Vector, truth: Any) -> Any:
    """Which numbers are 100 times a truth that is a fraction."""
    fraction = (np.abs(truth) > 1e-9) & (np.abs(truth) < 1)
    return fraction & _rounded_from(got / 100, truth)


@dataclass
class OnCases:
    """Mark a function. A case is its arguments, network first.

    ``judge`` gets the result and the case, and raises ``Wrong``. The cases are those ``chosen``
    for a known slip, and ``count`` more for the unknown ones, from ``draw``, which returns None
    to pass over a dull one. A guess is named only if it fits every case, failed or not.
    A dict among the ``guesses`` is short for ``like(judge, **it)``.
    """

    judge: Callable[..., None]
    chosen: Callable[[], Iterable[tuple]]
    draw: Callable[[random.Random], tuple | None]
    guesses: Mapping[str, Guess | dict] = field(default_factory=dict)
    count: int = 12

    def drawn(self) -> Iterator[tuple]:
        """Random cases without end, always the same."""
        return filter(None, (self.draw(random.Random(seed)) for seed in itertools.count()))

    @cached_property
    def cases(self) -> list[tuple]:
        """Smallest first."""
        cases = [*self.chosen(), *itertools.islice(self.drawn(), self.count)]
        return sorted(cases, key=lambda case: (len(case[0].nodes), len(case[0].edges)))

    def fault(self, result: Run) -> Wrong | None:
        """What is wrong with one run, if anything."""
        if result.work_left < 0:
            return Wrong(
                "Your function was stopped, after more work than it takes to try every design "
                "against every attack. Is it in a loop that never ends?"
            )
        if result.error:
            return Wrong(_raised(result.error))
        require_attempt(result.got)
        try:
            self.judge(result.got, *result.case)
        except Wrong as wrong:
            return wrong
        return None

    def __call__(self, function: Any) -> str:
        if not callable(function):
            raise unexpected("the function itself, without calling it", function)
        runs = cache(lambda n: run(function, self.cases[n]))
        every = range(len(self.cases))

        def fits(guess: Guess | dict, failed: int) -> bool:
            test = guess if callable(guess) else like(self.judge, **guess)
            return all(not runs(n).error and test(runs(n)) for n in (failed, *every))

        for n in every:
            if wrong := self.fault(runs(n)):
                guesses = [*self.guesses.items(), *usual(self.judge).items()]
                fitting = [text for text, guess in guesses if fits(guess, n)]
                if fitting and runs(n).starred:  # seen, where the others are only inferred
                    fitting.insert(0, STAR)
                wrong.guess = wrong.guess or _all_of(fitting) or seen_in(runs(n), wrong.message)
                code = _reproduction(function, *self.cases[n])
                raise Wrong(f"{wrong}\n\nThe smallest case that fails, to paste and run:\n\n{code}")
        verdict = f"correct in all {len(self.cases)} cases."
        if any(runs(n).starred for n in every):
            verdict += " But write @ for a matrix product, or cvxpy will warn about your *."
        return verdict


def _all_of(guesses: Iterable[str]) -> str:
    """Every slip that fits. The result cannot tell them apart, so none is named alone."""
    return "\nAnother slip gives the same result: ".join(guesses)


def _rounded_from(got: Any, truth: Any) -> Any:
    """Which numbers are the truth, or the truth cut to two decimals or rounded to two digits."""
    truth, off = np.asarray(truth), abs(got - np.asarray(truth))
    short = (off < 0.01 - 1e-9) & np.isclose(got, got.round(2)) & (got != 0)
    shorter = (off <= 0.05 + 1e-9) & np.isclose(got, got.round(1)) & (abs(got) >= 1)
    return np.isclose(got, truth, rtol=1e-3, atol=1e-3) | short | shorter


def _raised(error: BaseException) -> str:
    _, *frames = traceback.walk_tb(error.__traceback__)
    where = ""
    for frame, number in frames:
        if (file := frame.f_code.co_filename) == frames[0][0].f_code.co_filename:
            require_attempt(list(frame.f_locals.values()))  # a gap in the scaffold is no mistake
            where = f"\n  in line {number}: {linecache.getline(file, number).strip()}"
    return f"Your function raised {type(error).__name__}: {str(error)[:300]}{where}"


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
    if isinstance(value, tuple):
        return f"({', '.join(map(_code, value))}{',' * (len(value) == 1)})"
    if isinstance(value, np.generic):
        return repr(value.item())
    return f"np.array({value.tolist()})" if isinstance(value, np.ndarray) else repr(value)
