"""The exercises of notebook 04: Benders cuts."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ..api import operate
from ..network import Network, Vector
from . import reference as ref
from .designing import SURVIVABLE, cheapest_survivor
from .marking import TOLERANCE, Wrong, by_hand, numbers, on_cases, parts
from .networks import NETWORKS, damaged, network
from .operating import X_MINUS_D


def _first_cut() -> tuple[Any, dict[str, Any]]:
    net = network(
        "Plant 10, City -10", "Plant City 7, Plant City 2", "Plant City 3 1, Plant City 5 1"
    )
    k, *after = (operate(net, built, ["e1"]).shortage for built in ([], ["c1"], ["c2"]))
    slope = np.array(after) - k
    return (k, *slope), {
        "Building a line lowers the shortage. Look for a wrong sign.": (k, *-slope),
        "The line that survives has x = 1: move its term into the constant.": (1, *slope),
        "The attacked line carries nothing.": (operate(net).shortage, *slope),
        "Theta is a fraction of the demand.": net.demand * np.array([k, *slope]),
    }


def _read_cut(got: Any, net: Network) -> tuple[Vector, Vector]:
    constant, slope = parts(got, "constant", "slope")
    return numbers(constant, (), "the constant"), numbers(slope, (len(net.edges),), "the slope")


def _valid_and_tight(
    shortage: Callable[[Network, Vector], float], got: Any, net: Network, x: Vector, d: Vector
) -> None:
    constant, slope = _read_cut(got, net)
    value, truth = constant + slope @ x, shortage(net, x * (1 - d))
    signs = {
        "More capacity cannot raise the shortage. Look for a wrong sign.": slope.max() > TOLERANCE,
        f"An attacked edge must have no slope: the capacity is u * x * (1 - d). {X_MINUS_D}": (
            slope @ d < -TOLERANCE
        ),
        "Divide by all demand.": truth > 0 and np.isclose(value, truth * net.demand),
        "Flow crosses a cut along some edges and against others: use both betas.": (
            value > truth + TOLERANCE and slope.any()
        ),
        "Your cut says that no candidate can help. Should the slope depend on today's x?": (
            abs(value - truth) <= TOLERANCE and not (slope * (1 - x)).any()
        ),
    }
    hints = [hint for hint, seen in signs.items() if seen]
    if abs(value - truth) > TOLERANCE:
        raise Wrong(f"The cut is not tight: at x, expected {truth:.6g}, got {value:.6g}.", hints)
    for built in ref.subsets(net.candidates):
        other = ref.design(net, built)
        value, truth = constant + slope @ other, shortage(net, other * (1 - d))
        if value > truth + TOLERANCE:
            raise Wrong(
                f"The cut is not valid: for the design that builds {built}, "
                f"expected at most {truth:.6g}, got {value:.6g}.",
                hints,
            )


def _loose_cuts() -> list[tuple]:
    cases = []
    for net in NETWORKS:
        sides, across = ref.cuts(net)
        need, across = -(sides @ net.supply), across * (1 - net.indicator(["e1"]))
        side = np.argmax(need - across @ net.existing)
        cases.append((net, 1.0, (-across[side] / need[side]).round(3) + 0))
    return cases


def _tightened(got: Any, net: Network, old_constant: float, old_slope: Vector) -> None:
    constant, slope = _read_cut(got, net)
    for built in ref.subsets(net.candidates):
        x = ref.design(net, built)
        value, truth = constant + slope @ x, max(0, old_constant + old_slope @ x)
        found = f"For the design that builds {built}, expected {truth:.6g}, got {value:.6g}."
        if abs(max(0, value) - truth) > TOLERANCE:
            raise Wrong(found, ["Both cuts must ask the same of theta at every 0/1 design."])
        if len(built) == 1 and value < -TOLERANCE:
            hint = "This slope can still shrink. How much shortage do the existing edges leave?"
            raise Wrong(found, [hint])


EXERCISES = {
    "4.1": by_hand(_first_cut),
    "4.2": on_cases(partial(_valid_and_tight, ref.total), damaged),
    "4.3": on_cases(partial(_valid_and_tight, ref.shortage), damaged),
    "4.4": on_cases(cheapest_survivor, lambda: SURVIVABLE[:-2]),
    "4.5": on_cases(_tightened, _loose_cuts),
}
