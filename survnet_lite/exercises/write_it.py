"""What the "Write it" checks share. Later cells run what passes, so its form matters too."""

from collections.abc import Callable
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from ..network import Network, Vector
from . import reference as ref
from .answers import (
    Wrong,
    best_choice,
    listed,
    marked,
    parts,
    require_attempt,
    same_number,
    unexpected,
)
from .designs import OTHER_METHODS, SURVIVABLE, survivor
from .guesses import like, status
from .marking import OnCases
from .reference import NOISE, Ids
from .running import Run
from .trials import POCKET, SPARE, damaged, network

# The name under which the lessons call each function.
NAMES = {
    "1.A": "shortage",
    "1.B": "solve_dual",
    "2.A": "general_ndp",
    "3.A": "extensive_form",
    "4.A": "benders_cut",
    "4.B": "solve_rmp",
    "5.A": "dsg",
    "6.A": "strong_ndp",
    "6.B": "dsg_on_sets",
    "7.A": "pieces",
    "7.B": "lines_needed",
    "7.C": "cheapest_design",
}


@dataclass
class WithAdvice(OnCases):
    """A right answer passes. If it will be slow on a real grid, the verdict says why."""

    advice: Callable[[Any], str] = lambda function: ""

    def __call__(self, function: Any) -> str:
        return f"{super().__call__(function)} {self.advice(function)}".strip()


class Designs(WithAdvice):
    """The function must raise ValueError if no design survives, and only then."""

    def fault(self, result: Run) -> Wrong | None:
        net, k = result.case
        survivable = ref.worst(net, net.candidates, k) <= NOISE
        if survivable and isinstance(result.error, ValueError) and "infeasible" in status(result):
            return Wrong(
                "A safe design exists here, but your master allows none.",
                "A constraint asks too much. Check x >= net.existing, and that each cut has a sum, "
                "@ x, on its left, and the same set on both sides.",
            )
        if survivable or result.work_left < 0:
            return super().fault(result)
        if result.error:
            return None if isinstance(result.error, ValueError) else super().fault(result)
        require_attempt(result.got)
        return Wrong("No design survives here, so raise ValueError, as solve_master does.")


def plain_number(got: Any, truth: float, name: str = "") -> None:
    same_number(got, truth, name)
    if not isinstance(got, Real) and np.shape(got) != ():
        raise unexpected("a plain number" + (name and f" for {name}"), got)


def plain_vector(got: Any, size: int, name: str) -> Vector:
    if not isinstance(got, np.ndarray) or got.shape != (size,) or got.dtype.kind not in "if":
        if getattr(got, "dtype", None) == np.dtype(bool):
            raise Wrong(f"Expected numbers in {name}, not True and False. Multiply it by 1.0.")
        raise unexpected(f"a NumPy vector of {size} numbers for {name}", got)
    return got


def plain_marks(got: Any, ids: Ids, name: str) -> Vector:
    marked(got, ids, name)
    return plain_vector(got, len(ids), name).round()


def new_edges(x: Any, net: Network) -> Ids:
    if missing := net.chosen(net.existing * (1 - plain_marks(x, net.edge_ids, "x"))):
        message = f"Expected x to be 1 on every existing edge, but it is 0 on {listed(missing)}."
        raise Wrong(message, "The constraint x >= net.existing is missing.")
    return net.chosen(x - net.existing)


def more_damaged() -> list[tuple]:
    pocket = (POCKET, POCKET.existing * 1.0, POCKET.indicator([]))
    return [*damaged(), pocket, (SPARE, SPARE.existing * 1.0, SPARE.indicator(["e2"]))]


def master_optimum(
    got: Any, net: Network, p: float, theta: Callable[[Ids], float], name: str
) -> None:
    """Require (x, theta, objective) at an optimum, where ``theta`` gives each design's least."""

    def objective(built: Ids) -> float:
        return ref.cost(net, built) + p * theta(built)

    x, estimate, value = parts(got, "x", "theta", name)
    best_choice(built := new_edges(x, net), net.candidates, objective, "objective")
    plain_number(estimate, theta(built), "theta")
    plain_number(value, objective(built), name)


def design_cases() -> list[tuple]:
    hopeless = network("Plant 10, Town -10", "Plant Town 10", "Town Plant 9 3")
    ready = network("Plant 10, Town -10", "Plant Town 10, Town Plant 10", "Plant Town 5 3")
    # Two of the three equal twins are enough, and the cheap small lines are as many but too thin.
    twins = network("Plant 9, Town -9", "Plant Town 9", "Plant Town 9 5," * 3 + "Plant Town 2 1")
    apart = network(
        "Town -4, Plant 9, Farm -4",
        "Town Plant 4, Plant Farm 4",
        "Plant Town 4 1, Plant Town 4 1, Farm Plant 4 3",
    )
    return [*SURVIVABLE, (hopeless, 1), (ready, 0), (ready, 1), (twins, 2), (apart, 1)]


def surviving_design(got: Any, net: Network, budget: int, way: int = 0) -> None:
    if got is not None:
        new_edges(got, net)
    survivor(got, net, budget, way)


DESIGN_SLIPS: dict[str, Any] = {
    **OTHER_METHODS,
    "That design is for one loss more.": like(
        lambda got, net, k: surviving_design(got, net, k + 1)
    ),
    "That design is for one loss fewer.": like(
        lambda got, net, k: surviving_design(got, net, max(0, k - 1))
    ),
}
