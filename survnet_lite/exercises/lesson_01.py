"""The checks of notebook 01: the operator's problem."""

from random import Random
from typing import Any

import numpy as np
from scipy.optimize import linprog

from ..datasets import load
from ..network import Network, Vector
from . import reference as ref
from .answers import TOLERANCE, Wrong, numbers, parts, same_number
from .guesses import ONE_WAY, ONE_WAY_BACK, continuous, like, status
from .marking import Marked, OnCases, by_hand
from .reference import NOISE
from .running import Run
from .trials import (
    LINE,
    POCKET,
    TIE,
    TRIANGLE,
    damaged,
    network,
    random_damage,
    random_design,
    random_marks,
    random_network,
)
from .write_it import more_damaged, plain_number, plain_vector

EQUALITY = "That is the answer for a balance written with ==, which spare supply cannot meet."


def _thinner_triangle() -> Marked:
    net = network("Plant 10, Town -6, Farm -4", "Plant Town 3, Plant Farm 4, Farm Town 4")
    gamma = ref.shortage(net, np.ones(3))
    return gamma, {
        "That is the fraction served.": 1 - gamma,
        "That is the number of units lost. Divide it by the demand.": gamma * net.demand,
    }


def _net_outflows() -> Marked:
    A, f = TRIANGLE.incidence, np.array([2, 4, -1])
    return A @ f, {
        "That is what enters minus what leaves. Take the opposite.": -A @ f,
        "The last flow is negative: it goes from the Town to the Farm.": A @ abs(f),
    }


def _east_and_farm() -> Marked:
    demand, wind, mill_mine, dam_farm = 40 + 15 + 25 + 10, 30, 15, 30
    need, cap = demand - wind, mill_mine + dam_farm
    return (need, cap), {
        "Subtract the Wind's supply from the demands.": (demand, cap),
        "Net demand is demand minus supply, so here it is positive.": (-need, cap),
        "Hub-City is destroyed, so it adds no capacity.": (need, cap + 30),
        "Farm-Port has both ends in T, so it is not in the cut.": (need, cap + 15),
        "Add up the capacities, not the flows.": (need, mill_mine + 21),
    }


def _wider_lines() -> Marked:
    valley = load("valley")
    standing = valley.existing - valley.indicator(["Hub-City"])

    def widened(id: str) -> float:
        return ref.shortage(valley, standing + 5 / valley.capacity * valley.indicator([id]))

    across, inside = widened("Farm-Port"), widened("Wind-City")
    return (across, inside), {
        "Wind-City has the same alpha at both ends.": (across, across),
        "That is the change. Give the new shortage.": (across - inside, 0),
        "That is the gain. Subtract it from the old shortage.": (inside - across, 0),
        "That is for one more unit, and not five.": (inside - (inside - across) / 5, inside),
    }


def _best_betas() -> Marked:
    w, start, end = 20, -0.05, -0.02
    beta = -abs(start - end)
    return (0, beta, w * beta), {
        "The forward constraint is alpha(start) - alpha(end) + beta <= 0.": (beta, 0, w * beta),
        "No beta may be positive.": (-beta, beta, 0),
        "Only one direction needs a beta below 0.": (beta, beta, 2 * w * beta),
    }


def _weaker_bound() -> Marked:
    alpha = np.array([0, -0.1, -0.05])
    nodes, edges = TRIANGLE.supply @ alpha, TRIANGLE.capacity * abs(TRIANGLE.incidence.T @ alpha)
    return (nodes, nodes - edges.sum()), {
        "The two ends of Farm-Town now differ, so it counts too.": (nodes, nodes - edges[:2].sum()),
        "Subtract the edges from b @ alpha, which is no longer 1.": (nodes, 1 - edges.sum()),
        "That is the sum over the edges. Subtract it from b @ alpha.": (nodes, edges.sum()),
    }


def _plant_beside_a_town() -> Marked:
    net = network("Dam 10, Plant 90, Town -100", "Dam Town 4, Plant Town 100")
    gamma, total = ref.shortage(net, np.ones(2)), ref.total(net, np.ones(2))
    return (gamma, total), {
        "Check which measure comes first.": (total, gamma),
        "The proportional measure divides by need(T), not by all demand.": (total, total),
        "The total measure divides by all demand, not by need(T).": (gamma, gamma),
        "Divide the unserved demand by all demand.": (gamma, total * net.demand),
    }


def _two_measures() -> Marked:
    net = network("Plant 20, Town -16, Farm -4", "Plant Town 14, Town Farm 2")
    gamma, total = ref.shortage(net, np.ones(2)), ref.total(net, np.ones(2))
    return (gamma, total), {
        "Check which measure comes first.": (total, gamma),
        "The two measures need not share a bottleneck. Try each set T.": (total, total),
        "Divide the unserved demand by all demand.": (gamma, total * net.demand),
        "The Farm's loss is part of the loss of Town and Farm together.": (gamma, 0.4),
    }


def _headroom(got: Any, net: Network, x: Vector, way: int = 0, most: float = np.inf) -> None:
    same_number(got, min(most, ref.headroom(net, x, way)))


def _shortage(got: Any, net: Network, x: Vector, d: Vector, way: int = 0) -> None:
    same_number(got, ref.shortage(net, x * (1 - d), way))


def _hits_unbuilt(run: Run) -> bool:
    _, x, d = run.case
    return (x < d).any()


def _random_guess(rng: Random) -> tuple | None:
    net = random_network(rng)
    guess = -rng.choice([0.01, 0.1, 1]) * np.array([rng.choice([0, 1, 8, 9]) for _ in net.nodes])
    paid = (net.capacity * net.existing) @ abs(net.incidence.T @ guess)
    return (net, guess.round(2) + 0) if net.supply @ guess > paid + TOLERANCE else None


def _certificate(got: Any, net: Network, guess: Vector) -> None:
    alpha, *betas = parts(got, "alpha", "beta_fwd", "beta_bwd")
    if isinstance(betas[0], np.ndarray | list) and len(np.ravel(betas[0])) == net.existing.sum():
        net = Network(net.nodes, [edge for edge in net.edges if edge.existing])  # the text allows
    w, alpha = net.capacity * net.existing, numbers(alpha, guess.shape, "alpha")
    fwd, bwd = (numbers(beta, w.shape, "each beta") for beta in betas)
    drop = net.incidence.T @ alpha
    for rule, excess in {
        "alpha <= 0": alpha,
        "alpha == a multiple of guess": abs(alpha - guess * (alpha @ guess) / (guess @ guess)),
        "beta_fwd, beta_bwd <= 0": np.maximum(fwd, bwd),
        "b @ alpha <= 1": net.supply @ alpha - 1,
        "A.T @ alpha + beta_fwd <= 0": drop + fwd,
        "-A.T @ alpha + beta_bwd <= 0": bwd - drop,
    }.items():
        if np.max(excess) > TOLERANCE:
            raise Wrong(f"Expected {rule}, but it is violated by {np.max(excess):.6g}.")
    value = net.supply @ alpha + w @ (fwd + bwd)
    truth = 1 - w @ abs(net.incidence.T @ guess) / (net.supply @ guess)
    if value < truth - TOLERANCE:
        small = net.supply @ alpha < 1 - TOLERANCE
        cause = "b @ alpha is below 1" if small else "a beta can move closer to zero"
        message = f"Expected the dual objective {truth:.6g}, got {value:.6g}."
        raise Wrong(message, f"The dual solution is feasible, but {cause}.")


def _prices() -> list[tuple]:
    # Each cut's cheapest edge is on the detour, but the direct edge widens both cuts at once.
    detour = network("Plant 5, Hub 0, Town -5", "Plant Hub 1, Hub Town 1, Plant Town 1")
    cases = [(LINE, LINE.capacity / 2), (TIE, TIE.capacity / 2), (detour, np.array([2.0, 2, 3]))]
    return [(net, np.ones(len(net.edges)), price) for net, price in cases]


def _random_costs(rng: Random) -> tuple | None:
    net = random_network(rng, nodes=5)
    x, price = random_marks(rng, net, 0.7), np.array([rng.randint(1, 6) / 2 for _ in net.edges])
    return (net, x, price) if 0 < ref.shortage(net, x) < 1 else None


def _upgrade(got: Any, net: Network, x: Vector, price: Vector, way: int = 0, free: int = 0) -> None:
    sides, across = ref.cuts(net, way)
    spare = sides @ net.supply + across @ x
    result = linprog(price, A_ub=-np.maximum(x, free) * (across > 0), b_ub=spare)
    if result.success or got != np.inf:
        same_number(got, result.fun if result.success else np.inf)


def _flow_lp(got: Any, net: Network, x: Vector, d: Vector, way: int = 0, back: int = 0) -> None:
    """With ``back``, an edge can carry any amount against its direction."""
    sides, across = ref.cuts(net, way)
    need, free = -(sides @ net.supply), back * ref.cuts(net, -1)[1].any(axis=1)
    short = (need > NOISE) & (free == 0)
    plain_number(got, max([0, *(1 - across[short] @ (x * (1 - d)) / need[short])]))


def _dual(got: Any, net: Network, x: Vector, d: Vector, way: int = 0) -> None:
    bound, alpha = parts(got, "bound", "alpha")
    plain_number(bound, truth := ref.shortage(net, x * (1 - d), way), "the bound")
    b, alpha = net.supply, plain_vector(alpha, len(net.nodes), "alpha")
    if max(alpha.max(), b @ alpha - 1) > TOLERANCE:
        raise Wrong("Expected alpha <= 0 and b @ alpha <= 1, but your alpha breaks one of them.")
    proved = b @ alpha - (net.capacity * x * (1 - d)) @ abs(net.incidence.T @ alpha)
    if not way and proved < truth - TOLERANCE:
        raise Wrong(f"The bound is right, but your alpha proves only {proved:.6g}.")


def _has_no_sign(run: Run) -> bool:
    return any(v.is_nonneg() for v in continuous(run))


EXERCISES = {
    "1.A": OnCases(
        _flow_lp,
        more_damaged,
        random_damage,
        {
            "That is the answer if nothing limits f_bwd.": {"back": 1},
            "That is the answer for a balance with == or >=. Spare supply needs <=.": like(
                lambda got, net, x, d: _flow_lp(got, net, x * (net.supply.sum() == 0), d)
            ),
            "Your LP is infeasible whenever there is a shortage. Is 1 - gamma in the balance?": (
                lambda run: (run.got == np.inf) != like(_flow_lp)(run)
            ),
        },
    ),
    "1.B": OnCases(
        _dual,
        more_damaged,
        random_damage,
        {"Every dual variable is at most 0.": _has_no_sign, ONE_WAY_BACK: {"way": -1}},
    ),
    "1.a": by_hand(_thinner_triangle),
    "1.b": by_hand(_net_outflows),
    "1.c": by_hand(_east_and_farm),
    "1.d": by_hand(_weaker_bound),
    "1.e": by_hand(_plant_beside_a_town),
    "1.f": by_hand(_best_betas),
    "1.g": by_hand(_wider_lines),
    "1.1": by_hand(_two_measures),
    "1.2": OnCases(
        _headroom,
        lambda: [(net, net.existing * 1.0) for net in (LINE, TIE, POCKET)],
        random_design,
        {
            EQUALITY: like(
                lambda got, net, x: _headroom(got, net, x, most=0 if net.supply.sum() else np.inf)
            ),
            "The factor may exceed 1: do not cap it at 1.": {"most": 1},
            "That is a shortage. Return the factor.": like(
                lambda got, net, x: _headroom(1 - got, net, x)
            ),
        },
    ),
    "1.3": OnCases(
        _shortage,
        damaged,
        random_damage,
        {
            # The scaffold has both of the next two mistakes at once.
            ONE_WAY: lambda run: _hits_unbuilt(run) or like(_shortage, way=1)(run),
            "Your LP is infeasible just when an unbuilt edge is attacked. Is that edge's "
            "capacity negative?": lambda run: _hits_unbuilt(run) == (status(run) == "infeasible"),
            EQUALITY: like(
                lambda got, net, x, d: _shortage(got, net, x * (net.supply.sum() == 0), d)
            ),
        },
    ),
    "1.4": OnCases(_certificate, lambda: [(LINE, np.array([-1.0, -3.0]))], _random_guess, count=20),
    "1.5": OnCases(
        _upgrade,
        _prices,
        _random_costs,
        {
            "That is the answer if every edge can be widened, in service or not.": {"free": 1},
            "That is the least capacity to add. Weight it by the costs.": like(
                lambda got, net, x, price: _upgrade(got, net, x, np.ones_like(price))
            ),
        },
        count=16,
    ),
}
