"""The checks of notebook 07: the three ideas that make the program fast."""

import inspect
import math
from itertools import compress
from random import Random
from typing import Any

import networkx as nx
import numpy as np

from ..network import Network, Vector
from .answers import (
    Wrong,
    listed,
    unexpected,
)
from .designs import (
    random_survivable,
)
from .marking import Marked, OnCases, by_hand
from .reference import NOISE
from .trials import (
    LINE,
    network,
    random_network,
)
from .write_it import (
    DESIGN_SLIPS,
    Designs,
    design_cases,
    plain_marks,
    plain_number,
    surviving_design,
)


def _missing_ideas(function: Any) -> str:
    try:
        source = inspect.getsource(function)
    except (OSError, TypeError):
        return ""
    missing = " or ".join(n for n in ("pieces", "equal_twins", "lines_needed") if n not in source)
    return missing and f"But it does not call {missing}. Without all three ideas, N-4 is slow."


def _random_set(rng: Random) -> tuple | None:
    net = random_network(rng, nodes=6, edges=8)
    T = np.array([rng.random() < 0.5 for _ in net.nodes], float)
    return (net, T) if 0 < T.sum() < len(T) else None


def _sets() -> list[tuple]:
    row = network("Town -5, Plant 10, Farm -5", "Town Plant 5, Plant Farm 5")
    return [(row, np.array([1.0, 0, 1])), (row, np.array([0.0, 1, 0]))]


def _pieces(got: Any, net: Network, T: Vector, outside: str = "piece") -> None:
    graph, everyone = net.to_networkx(), frozenset(net.node_ids)

    def components(nodes: Any) -> set[frozenset]:
        return set(map(frozenset, nx.connected_components(graph.subgraph(nodes))))

    if not isinstance(got, list | np.ndarray):
        raise unexpected("a list of sets", got)
    found = {
        frozenset(compress(net.node_ids, plain_marks(S, net.node_ids, "each set"))) for S in got
    }
    truth = components(whole := frozenset(compress(net.node_ids, T)))
    split = {"piece": truth, "whole": {whole}, "nothing": set(), "itself": truth}[outside]
    rests = {rest for piece in split for rest in components(everyone - piece)}
    truth |= rests if outside == "itself" else {everyone - rest for rest in rests}
    for wrong, fault in (truth - found, "is missing"), (found - truth, "should not be there"):
        if names := sorted(tuple(id for id in net.node_ids if id in S) for S in wrong):
            raise Wrong(f"The set {listed(names[0])} {fault}.")


def _counts() -> list[tuple]:
    exact = network("Plant 0.9, Town -0.2, Farm -0.7", "Plant Town 0.3, Town Farm 5")
    tenths = network("Plant 1, Town -0.1, Farm -0.2", "Plant Town 0.1, Town Farm 5")
    needy = [(net, np.array([0.0, 1, 1]), 1) for net in (exact, tenths)]
    return [(LINE, np.array([0.0, 1]), 2), (LINE, np.array([1.0, 0]), 1), *needy]


def _count(
    got: Any,
    net: Network,
    T: Vector,
    k: int,
    rounded: Any = math.ceil,
    cut: Any = np.max,
    digits: int = 9,
) -> None:
    need, across = -net.supply @ T, net.capacity[net.incidence.T @ T != 0]
    plain_number(got, k + rounded(round(need / cut(across), digits)) if need > NOISE else 0)


def _all_but_one() -> Marked:
    demand, dam, wind = 10, 9, 3
    return (demand - wind, demand - dam), {
        "Those are the supplies that are left out. Take demand less supply inside.": (dam, wind),
        "Subtract the supply that is inside the set.": (demand, demand),
    }


EXERCISES = {
    "7.a": by_hand(_all_but_one),
    "7.A": OnCases(
        _pieces,
        _sets,
        _random_set,
        {
            "Those are only the components of T.": {"outside": "nothing"},
            "Split the nodes outside each P, and not those outside T.": {"outside": "whole"},
            "Keep the complement of R, and not R itself.": {"outside": "itself"},
        },
    ),
    "7.B": OnCases(
        _count,
        _counts,
        lambda rng: (case := _random_set(rng)) and (*case, rng.randint(0, 3)),
        {
            "That is not rounded up.": {"rounded": float},
            "That is rounded down. Round up.": {"rounded": math.floor},
            "That is one line too few. Do you round down?": {"rounded": lambda v: math.ceil(v) - 1},
            "Divide by the largest capacity in the cut, not by their sum.": {"cut": np.sum},
            "A rounding error adds a line. Subtract 1e-9 before you round up.": {"digits": 17},
            "Add the k lines that are destroyed.": {"k": 0},
        },
    ),
    "7.C": Designs(
        surviving_design, design_cases, random_survivable, DESIGN_SLIPS, 3, _missing_ideas
    ),
}
