"""The checks of notebook 04: Benders cuts."""

from collections.abc import Callable
from functools import partial
from random import Random
from typing import Any

import numpy as np

from ..network import Mask, Network, Vector
from . import reference as ref
from .answers import TOLERANCE, Wrong, listed, numbers, parts
from .designs import OTHER_METHODS, SURVIVABLE, random_survivable, survivor
from .guesses import Guess, continuous, like
from .marking import Marked, OnCases, by_hand
from .reference import Ids
from .running import Run
from .trials import LINE, PAIR, TIE, damaged, network, random_damage, random_network
from .write_it import master_optimum, more_damaged, plain_number, plain_vector


def _first_cut() -> Marked:
    net = network(
        "Plant 10, Town -6, Farm -4",
        "Plant Town 7, Plant Town 4, Town Farm 3",
        "Plant Town 6 1, Town Farm 2 1, Plant Farm 1 1",
    )

    def cut(side: list[int]) -> Vector:
        slope = net.capacity * abs(net.incidence.T @ np.array(side)) / (net.supply @ side)
        return np.array([1 + slope[1:3].sum(), *slope[3:]])

    constant, *slope = truth = cut([0, 1, 1])
    return truth, {
        "That Benders cut is valid, but the Farm alone is not the short side.": cut([0, 0, 1]),
        "Building a line lowers the shortage. Look for a wrong sign.": np.abs(truth),
        "The lines that survive have x = 1: move their terms into the constant.": (1, *slope),
        "Does every candidate cross the cut?": (constant, *-net.capacity[3:] / net.demand),
        "Theta is a fraction: divide by the net demand.": net.demand * truth,
    }


def _read_cut(got: Any, net: Network) -> tuple[Vector, Vector]:
    constant, slope = parts(got, "constant", "slope")
    return numbers(constant, (), "the constant"), numbers(slope, (len(net.edges),), "the slope")


def _cut(got: Any, net: Network, x: Vector, d: Vector, total: bool, valid: bool = True) -> None:
    shortage, (constant, slope) = ref.total if total else ref.shortage, _read_cut(got, net)
    value, truth = constant + slope @ x, shortage(net, x * (1 - d))
    if abs(value - truth) > TOLERANCE:
        raise Wrong(f"The Benders cut is not tight: at x, expected {truth:.6g}, got {value:.6g}.")
    for built in ref.subsets(net.candidates) if valid else ():
        other = ref.design(net, built)
        value, truth = constant + slope @ other, shortage(net, other * (1 - d))
        if value > truth + TOLERANCE:
            raise Wrong(
                f"The Benders cut is not valid: for the design that builds {listed(built)}, "
                f"expected at most {truth:.6g}, got {value:.6g}."
            )


def cuts(total: bool) -> OnCases:
    judge, other = partial(_cut, total=total), "proportional" if total else "total"

    def flat(run: Run) -> bool:
        return like(judge, valid=False)(run) and np.allclose(run.got[1] * (1 - run.case[1]), 0)

    def one_beta(run: Run) -> bool:
        net, _, d = run.case
        betas = [v.value for v in continuous(run) if v.size == len(d) and v.value is not None]
        slopes = [net.capacity * (1 - d) * beta for beta in betas]
        repaired = like(lambda got, *case: judge((_read_cut(got, net)[0], sum(slopes)), *case))
        return repaired(run) and any(np.allclose(np.ravel(run.got[1]), slope) for slope in slopes)

    guesses: dict[str, Guess | dict] = {
        f"That is the Benders cut for the {other} shortage.": {"total": not total},
        "Divide by all demand.": like(
            lambda got, net, x, d: judge([part / net.demand for part in got], net, x, d)
        ),
        "The slope has the wrong sign.": like(
            lambda got, net, x, d: judge((got[0], -got[1]), net, x, d)
        ),
        "An attacked edge must have no slope.": like(
            lambda got, net, x, d: judge((got[0], got[1] * (1 - d)), net, x, d)
        ),
        "It says that no unbuilt edge can help. Should the slope depend on today's x?": flat,
        "Flow crosses a cut along some edges and against others: use both betas.": one_beta,
    }
    return OnCases(judge, damaged, random_damage, guesses)


def _no_penalty() -> list[tuple]:
    hopeless = network("Plant 100, Town -100", "Plant Town 100, Plant Town 49", "Town Plant 50 3")
    expensive = network(
        "Plant 100, Town -100", "Plant Town 100, Town Plant 99", "Plant Town 5 900000"
    )
    ready = network("Plant 10, Town -10", "Plant Town 10, Town Plant 10", "Plant Town 5 3")
    return [*SURVIVABLE[1:], (hopeless, 1), (expensive, 1), (ready, 1), (ready, 2)]


def _random_cut(rng: Random) -> tuple:
    net = random_network(rng, nodes=3)
    slope = np.array([-rng.choice([0, 1, 2, 4, 7, 12]) / 10 for _ in net.edges])
    return net, round(rng.randint(1, 9) / 10 - float(slope @ net.existing), 1), slope


def _tightened(got: Any, net: Network, old_constant: float, old_slope: Vector) -> None:
    constant, slope = _read_cut(got, net)
    for built in ref.subsets(net.candidates):
        x = ref.design(net, built)
        value, truth = float(constant + slope @ x), max(0.0, float(old_constant + old_slope @ x))
        found = f"Compare the Benders cuts with {listed(built)} built: "
        found += f"your cut's value is {value:.6g}"
        if abs(max(0, value) - truth) > TOLERANCE:
            raise Wrong(f"{found}, where the old cut asks for a theta of {truth:.6g}.")
        if len(built) == 1 and value < -TOLERANCE:
            raise Wrong(f"{found}. Zero would do, so this candidate's slope can still shrink.")


def _slope_is(slip: Callable[[float, float, Vector, Mask], Vector]) -> Guess:
    """The guess that ``slip`` made the slope. Its ``value`` is the old one, with nothing built."""

    def judge(got: Any, net: Network, constant: float, slope: Vector) -> None:
        slipped = slip(constant, float(constant + slope @ net.existing), slope, net.existing)
        if not np.allclose(_read_cut(got, net)[1], slipped):
            raise Wrong("Another slope.")

    return like(judge)


def _counted_twice(got: Any, net: Network, constant: float, slope: Vector) -> None:
    _tightened((got[0] - slope @ net.existing, got[1]), net, constant, slope)


_TIGHTENING_SLIPS: dict[str, Guess | dict] = {
    "The slope has not changed. Which candidates bring the value below zero alone?": _slope_is(
        lambda constant, value, slope, existing: slope
    ),
    "You limit the slopes by the constant. The existing edges have x = 1, so the value with "
    "nothing built includes their slopes.": _slope_is(
        lambda constant, value, slope, existing: np.where(existing, slope, slope.clip(-constant))
    ),
    "You changed the slopes of existing edges too. Their x is always 1, so that moves the value "
    "at every design.": _slope_is(lambda constant, value, slope, existing: slope.clip(-value)),
    "Slopes are negative, so the one nearer zero is the maximum, not the minimum.": _slope_is(
        lambda constant, value, slope, existing: np.where(existing, slope, slope.clip(max=-value))
    ),
    "Every candidate has the same slope. One that is not enough alone keeps its own.": _slope_is(
        lambda constant, value, slope, existing: np.where(existing, slope, -value)
    ),
    "The existing edges count twice: in your constant, and again in your slope.": like(
        _counted_twice
    ),
}


def _farm_cut() -> Marked:
    need, capacity = 10, 25
    return (1, -capacity / need), {
        "Building a line lowers the shortage, so its slope is negative.": (1, capacity / need),
        "Theta is a fraction: divide by the net demand.": (need, -capacity),
        "Divide the line's capacity by the net demand too.": (1, -capacity),
        "Divide the capacity by the net demand, not the other way round.": (1, -need / capacity),
        "That is valid too, but give the slope as the formula has it, even below -1.": (1, -1),
    }


def _three_slopes() -> Marked:
    capacity, destroyed = np.array([8, 6, 4]), np.array([0, 1, 0])
    difference = np.array([0.05, 0.05, 0])
    truth = -capacity * (1 - destroyed) * difference
    return truth, {
        "Building a line lowers the shortage, so no slope is positive.": -truth,
        "A destroyed edge has 1 - d = 0.": -capacity * difference,
        "Use the difference of the alphas at the two ends.": -capacity * (1 - destroyed) * 0.05,
        "The slope does not depend on whether the edge is built now.": 0 * truth,
        "Multiply by the capacity.": truth / capacity,
    }


def _small_master() -> Marked:
    x = ref.masks(2)
    first, second = 0.6 - x @ [0.6, 0.2], 0.3 - x @ [0, 0.3]

    def objectives(theta: Vector) -> Vector:
        return x @ [20, 25] + 100 * np.maximum(theta, 0)

    both = objectives(np.maximum(first, second))
    return both.min(), {
        "That uses only the first Benders cut. Theta must satisfy both.": objectives(first).min(),
        "That uses only the second Benders cut. Theta must satisfy both.": objectives(second).min(),
        "That is the best design with one line. Try building both.": both[:-1].min(),
    }


def _three_rounds() -> Marked:
    lower, cost, p = [0, 50, 80], np.array([0, 50, 80]), 1000
    penalty = p * np.array([0.4, 0.08, 0.09])
    upper = cost + penalty
    return (max(lower), upper.min()), {
        "The latest design is not the best so far.": (max(lower), upper[-1]),
        "An upper bound includes the design's cost.": (max(lower), penalty.min()),
        "Every round's lower bound is valid, so take the highest.": (lower[1], upper.min()),
    }


def _feasibility_cut() -> Marked:
    demand, survives, destroyed = 12, 5, 3
    return demand - survives, {
        "The existing line that survives carries part of the demand.": demand,
        "The destroyed line carries nothing.": demand - survives - destroyed,
        "The line of capacity 3 is the one that is destroyed.": demand - destroyed,
    }


def _master(got: Any, net: Network, cuts: list, p: float) -> None:
    def least(built: Ids) -> float:
        return max([0, *(constant + slope @ ref.design(net, built) for constant, slope in cuts)])

    master_optimum(got, net, p, least, "lower")


def _masters() -> list[tuple]:
    knapsack = (1.0, np.array([0, 0, -0.5, -1, -0.5, 0]))  # the best single line is not the best
    pair = [(0.6, np.array([0, 0, -0.6, -0.2])), (0.8, np.array([-0.5, 0, 0, -0.3]))]
    return [(LINE, [], 5), (TIE, pair, 100), (TIE, pair, 10), (PAIR, [knapsack], 50)]


def _random_master(rng: Random) -> tuple:
    net = random_network(rng, nodes=3)
    slopes = [np.array([-rng.choice([0, 1, 2, 4, 7]) / 10 for _ in net.edges]) for _ in range(3)]
    cuts = [(round(rng.randint(2, 9) / 10 - float(s @ net.existing), 1), s) for s in slopes]
    return net, cuts, rng.choice([10, 30, 100])


def _benders_cut(got: Any, net: Network, x: Vector, d: Vector) -> None:
    CUTS.judge(got, net, x, d)
    plain_number(got[0], float(np.ravel(got[0])[0]), "the constant")
    plain_vector(got[1], len(net.edges), "the slope")


CUTS = cuts(total=False)

EXERCISES = {
    "4.A": OnCases(
        _benders_cut,
        more_damaged,
        random_damage,
        {
            **CUTS.guesses,
            "Your constant is the dual's whole objective. Take only b @ alpha.": like(
                lambda got, net, x, d: _benders_cut((got[0] - got[1] @ x, got[1]), net, x, d)
            ),
        },
    ),
    "4.B": OnCases(
        _master,
        _masters,
        _random_master,
        {
            "That is the answer with no Benders cuts.": {"cuts": []},
            "That is the answer for the last Benders cut alone.": like(
                lambda got, net, cuts, p: _master(got, net, cuts[-1:], p)
            ),
            "That is the answer for p = 1.": {"p": 1},
        },
        count=8,
    ),
    "4.a": by_hand(_farm_cut),
    "4.b": by_hand(_three_slopes),
    "4.c": by_hand(_small_master),
    "4.d": by_hand(_three_rounds),
    "4.e": by_hand(_feasibility_cut),
    "4.1": by_hand(_first_cut),
    "4.2": cuts(total=True),
    "4.3": CUTS,
    "4.4": OnCases(survivor, _no_penalty, random_survivable, OTHER_METHODS, count=5),
    "4.5": OnCases(_tightened, list, _random_cut, _TIGHTENING_SLIPS, count=20),
}
