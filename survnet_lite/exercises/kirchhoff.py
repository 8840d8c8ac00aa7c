"""The exercises of the lab on real physics: flows that obey Kirchhoff's voltage law."""

from collections.abc import Hashable
from dataclasses import replace
from random import Random
from typing import Any

import numpy as np
from scipy.sparse.csgraph import shortest_path

from ..network import Network, Vector
from . import reference as ref
from .answers import same_number
from .guesses import like
from .marking import Marked, OnCases, by_hand
from .trials import PAIR, network, random_network


def _sendable(capacity: float, direct: float, detour: float) -> float:
    """What two routes of these reactances carry together when the direct one is full."""
    return capacity * (direct + detour) / detour


def _slower_circuit() -> Marked:
    load, capacity = 90, 40
    return _sendable(capacity, 2, 2), {
        "That is the answer with the direct circuit's reactance still at 1.": (
            _sendable(capacity, 1, 2)
        ),
        "That is the direct circuit's flow alone. Add the detour's.": capacity,
        "That is the transport model's answer. The voltage law fixes each route's share.": load,
        "The detour has two circuits, so its reactance is 2.": min(load, _sendable(capacity, 2, 1)),
    }


def _injection() -> Marked:
    g, load, gamma = 100, 80, 0.25
    return g - (1 - gamma) * load, {
        "The bus does not consume the load that is shed.": g - load,
        "γ is the fraction shed. The bus consumes the rest.": g - gamma * load,
        "γ applies to the load alone, not to the generation.": (1 - gamma) * (g - load),
        "An injection is what leaves the bus: generation less consumption.": (1 - gamma) * load - g,
    }


def _cut() -> Marked:
    need, crossing, inside = 240 + 160, [100, 80, 100, *[100] * 4], 100
    left = sum(crossing) - max(crossing)
    return (need, left), {
        "That is the cut capacity before the loss.": (need, sum(crossing)),
        "The circuit 2-4 lies inside T, so it does not count.": (need, left + inside),
        "A loss takes one circuit, not a whole corridor.": (need, left - max(crossing)),
    }


def _big_m() -> Marked:
    buses, u, X = 4, np.array([100, 50, 80]), np.array([0.01, 0.04, 0.02])
    return (buses - 1) * max(u * X), {
        "That bounds one circuit. A path may have several.": max(u * X),
        "A path through n buses has only n - 1 circuits.": buses * max(u * X),
        "Multiply u by X for each circuit first, and then take the largest.": (
            (buses - 1) * max(u) * max(X)
        ),
        "A path may use the same kind of circuit at every step.": u @ X,
    }


def _thin_capacity() -> Marked:
    load, direct, detour = 90, 1, 2
    return load * detour / (direct + detour), {
        "That is enough for a broken detour. What if a thin circuit is lost?": load / 2,
        "The route with less reactance takes more of the flow.": load * direct / (direct + detour),
        "The detour still carries a part of the load.": load,
    }


def _triangle() -> Marked:
    demand, capacity = 100, 60

    def answer(detour: float) -> tuple[float, float]:
        return 1 - _sendable(capacity, 1, detour) / demand, detour * (demand - capacity) / capacity

    shed, reactance = answer(detour := 1 + 2)
    overload = detour / (1 + detour) - capacity / demand
    inverted = detour * capacity / (demand - capacity)
    return (shed, reactance), {
        "Your first number is the fraction served, not the fraction shed.": (1 - shed, reactance),
        "Give the shortage as a fraction, not in MW.": (demand * shed, reactance),
        "Your first number is the direct circuit's overload. To remove it, the flow on both "
        "routes must shrink.": (overload, reactance),
        "Your first number counts the direct circuit alone. The detour carries flow too.": (
            (1 - capacity / demand, reactance)
        ),
        "A shortage of 0 is the transport model's. The voltage law fixes each route's share.": (
            (0, reactance)
        ),
        "Your second number is the coil's reactance. Add the circuit's own.": (shed, reactance - 1),
        "Your second number gives the detour 60 MW. That is the direct circuit's share.": (
            (shed, inverted)
        ),
        "The route with less reactance takes more of the flow, not less.": (0, inverted),
        "The detour's two reactances add up.": answer(2),
    }


def _distance(net: Network, lengths: Vector, i: Hashable, j: Hashable) -> float:
    """The length of the shortest path from i to j."""
    direct = np.full((len(net.nodes), len(net.nodes)), np.inf)
    np.minimum.at(direct, tuple(net.ends), lengths)
    far = shortest_path(direct, directed=False)
    return float(far[net.node_ids.index(i), net.node_ids.index(j)])


def _longest(
    net: Network, lengths: Vector, ends: Any, usable: Any, losses: int = 1, simple: bool = False
) -> float:
    """The shortest path over the usable edges, after the loss that lengthens it most.

    A ``simple`` graph keeps only the last of the edges between two nodes, as ``nx.Graph`` does.
    """
    alive = usable * (1 - ref.attacks(np.ones(len(net.edges)), losses))
    if simple:
        pair = np.sort(net.ends, axis=0).T
        overwrites = np.tril((pair[:, None] == pair).all(axis=2), -1)  # a later edge, an earlier
        alive = alive * (alive @ overwrites == 0)
    return max(_distance(net, row, *ends) for row in np.where(alive, lengths, np.inf))


def _random_reactances(rng: Random, net: Network) -> Vector:
    return np.array([rng.randint(1, 9) / 10 for _ in net.edges])


def _loops() -> list[tuple]:
    # After a loss, the best path keeps the rest of the shortest one.
    stages = network(
        "Plant 1, A 0, B 0, Town -1", "Plant A 1, Plant A 3, A B 1, A B 3, B Town 1, B Town 2"
    )
    cases = [(PAIR, np.arange(6, 0, -1) / 10), (stages, np.full(6, 0.5))]
    return [(*case, "Plant", "Town") for case in cases]


def _random_loop(rng: Random) -> tuple | None:
    net = random_network(rng, nodes=5, edges=9)
    ends = rng.sample(net.node_ids, 2)
    joined = np.isfinite(_longest(net, net.capacity, ends, net.existing))
    return (net, _random_reactances(rng, net), *ends) if joined else None


def _angle_limit(
    got: Any,
    net: Network,
    reactance: Vector,
    i: Any,
    j: Any,
    built: int = 0,
    losses: int = 1,
    simple: bool = False,
) -> None:
    usable = np.maximum(net.existing, built)
    same_number(got, _longest(net, net.capacity * reactance, (i, j), usable, losses, simple))


def _with_big_m(net: Network, reactance: Vector) -> tuple:
    return net, reactance, round((len(net.nodes) - 1) * float(max(net.capacity * reactance)), 6)


def _switchable() -> list[tuple]:
    lines = ["Town Plant 6", "Plant Town 6, Town Plant 9", "Plant Town 3, Plant Town 5"]
    nets = [network("Plant 10, Town -10", text) for text in [*lines, "Town Plant 3, Town Plant 5"]]
    nets.append(network("Plant 9, Yard 0, Town -9", "Plant Yard 8, Yard Town 8, Plant Town 4"))
    # It pays to open both thin edges, but neither alone.
    both = "Plant Yard 5, Plant Yard 1, Yard Town 6, Plant Town 2"
    # The best single edge to open is a wide one, which the optimum keeps closed.
    wide = "Plant Town 2, Plant Town 2, Plant Yard 7, Yard Town 6"
    nets += [network("Plant 10, Yard 0, Town -10", text) for text in (both, wide)]
    return [_with_big_m(net, np.full(len(net.edges), 0.2)) for net in nets]


def _random_switchable(rng: Random) -> tuple | None:
    """A balanced network on which opening an edge helps, but not as much as steering would."""
    drawn = random_network(rng, edges=5)
    if drawn.supply.sum():
        return None
    net = Network(drawn.nodes, [replace(edge, existing=True) for edge in drawn.edges])
    reactance = 3 * _random_reactances(rng, net)
    *opened, closed = _shortages(net, reactance)
    steered = ref.shortage(net, np.ones(len(net.edges)))
    return _with_big_m(net, reactance.round(1)) if steered + 0.01 < min(opened) < closed else None


def _shortages(net: Network, reactance: Vector) -> Vector:
    """The least shortage when all supplies shrink alike, for each setting of the switches.

    The last setting has them all closed.
    """
    A = net.incidence.toarray()
    susceptance = ref.masks(len(net.edges)) / reactance  # an open edge has none
    laplacians = A * susceptance[:, None, :] @ A.T
    angles = np.linalg.pinv(laplacians, 1e-10) @ net.supply
    flows = susceptance * (angles @ A)
    islands_balance = np.isclose(flows @ A.T, net.supply).all(axis=1)
    loading = (abs(flows) / net.capacity).max(axis=1)
    return np.where(islands_balance, 1 - 1 / np.maximum(1, loading), 1.0)


def _switching(
    got: Any, net: Network, reactance: Vector, M: float, model: str = "switched"
) -> None:
    every, steered = _shortages(net, reactance), ref.shortage(net, np.ones(len(net.edges)))
    same_number(got, {"switched": min(every), "closed": every[-1], "steered": steered}[model])


EXERCISES = {
    "DC.a": by_hand(_slower_circuit),
    "DC.b": by_hand(_injection),
    "DC.c": by_hand(_cut),
    "DC.d": by_hand(_big_m),
    "DC.e": by_hand(_thin_capacity),
    "DC.1": by_hand(_triangle),
    "DC.2": OnCases(
        _angle_limit,
        _loops,
        _random_loop,
        {
            "That is the limit with no loss. What if an edge of the path is lost?": {"losses": 0},
            "That is the limit if every candidate is built. A design may build none.": {"built": 1},
            "That is the limit if only the last of two parallel edges counts. In an nx.Graph it "
            "overwrites the first: use an nx.MultiGraph.": {"simple": True},
            "That is the limit if an edge's length is its reactance. Multiply by its "
            "capacity.": like(
                lambda got, net, reactance, i, j: _angle_limit(
                    got, net, reactance / net.capacity, i, j
                )
            ),
            "That is the limit if an edge's length is its capacity. Multiply by its reactance.": {
                "reactance": 1
            },
        },
        count=20,
    ),
    "DC.3": OnCases(
        _switching,
        _switchable,
        _random_switchable,
        {
            "That is the shortage with every edge closed. Some may be opened.": {"model": "closed"},
            "Your model has no boolean variable, so it cannot choose between open and closed.": (
                lambda run: run.model is not None and not run.model.is_mixed_integer()
            ),
            "That is the transport model's shortage: the voltage law is missing, or it restricts "
            "nothing. Is z boolean? Does z = 1 force the mismatch to 0, from both sides?": {
                "model": "steered"
            },
        },
        count=8,
    ),
}
