"""The exercises of notebook 01: the operator's problem."""

from typing import Any

import numpy as np

from ..api import operate
from ..network import Network, Vector
from . import reference as ref
from .marking import TOLERANCE, Wrong, by_hand, numbers, on_cases, parts, same_number
from .networks import MESH, NETWORKS, damaged, half_built, network

ONE_WAY = "That is the answer if each edge carries flow one way only. It can carry it either way."
UNBUILT = "That is the answer if every candidate is built. An edge has capacity only if x is 1."
X_MINUS_D = "With u * (x - d), attacking an unbuilt edge makes its capacity negative."


def _two_measures() -> tuple[Any, dict[str, Any]]:
    net = network("Plant 20, Town -16, Farm -4", "Plant Town 14, Town Farm 2")
    gamma, total = (operate(net, measure=m).shortage for m in ("proportional", "total"))
    return (gamma, total), {
        "Check which measure comes first.": (total, gamma),
        "Give fractions, not percentages.": (100 * gamma, 100 * total),
        "The two measures need not share a bottleneck. Try each set T.": (total, total),
        "Divide the unserved demand by all demand.": (gamma, total * net.demand),
        "The Farm's loss is part of the loss of Town and Farm together.": (gamma, 0.4),
    }


def _headroom(got: Any, net: Network, x: Vector) -> None:
    truth = ref.headroom(net, x)
    slips = {
        "The factor may exceed 1: do not cap it.": min(truth, 1),
        ONE_WAY: ref.headroom(net, x, way=1),
        UNBUILT: ref.headroom(net, np.ones_like(x)),
        "That is a shortage. Return the factor itself.": 1 - truth,
        "With spare supply, a balance written with == allows no flow at all.": 0,
    }
    same_number(got, truth, slips)


def _shortage(got: Any, net: Network, x: Vector, d: Vector) -> None:
    if (x < d).any() and (got is None or (isinstance(got, float) and np.isinf(got))):
        raise Wrong(f"Expected {ref.shortage(net, x * (1 - d)):.6g}, got {got}.", [X_MINUS_D])
    slips = {
        ONE_WAY: ref.shortage(net, x * (1 - d), way=1),
        UNBUILT: ref.shortage(net, 1 - d),
        "That is the answer if nothing is attacked. Use d.": ref.shortage(net, x),
        "With spare supply, a balance written with == allows no flow at all.": 1,
    }
    same_number(got, ref.shortage(net, x * (1 - d)), slips)


def _short_sides() -> list[tuple]:
    flows = [(net, operate(net, attacked=["e1"])) for net in NETWORKS]
    return [
        (net, net.existing * (1 - net.indicator(["e1"])), np.isin(net.node_ids, flow.cut) * 1.0)
        for net, flow in flows
        if flow.cut
    ]


def _certificate(got: Any, net: Network, alive: Vector, side: Vector) -> None:
    names = ("alpha", "beta_fwd", "beta_bwd")
    alpha, fwd, bwd = (
        numbers(part, like.shape, name)
        for part, like, name in zip(parts(got, *names), (side, alive, alive), names, strict=True)
    )
    rise = net.incidence.T @ alpha
    sign, ways = "Look for a wrong sign.", "Flow enters T along some edges, and against others."
    for rule, excess, hint in [
        ("alpha <= 0", alpha, sign),
        ("beta_fwd, beta_bwd <= 0", np.maximum(fwd, bwd), sign),
        ("b @ alpha <= 1", net.supply @ alpha - 1, "Scale the prices by need(T)."),
        ("A.T @ alpha + beta_fwd <= 0", rise + fwd, ways),
        ("-A.T @ alpha + beta_bwd <= 0", bwd - rise, ways),
    ]:
        if np.max(excess) > TOLERANCE:
            raise Wrong(f"Expected {rule}, but it is broken by {np.max(excess):.6g}.", [hint])
    value, truth = net.supply @ alpha + net.capacity * alive @ (fwd + bwd), ref.shortage(net, alive)
    if value < truth - TOLERANCE:
        hint = "The prices are feasible. Can alpha be scaled up, or a beta moved closer to zero?"
        raise Wrong(f"Expected the dual objective {truth:.6g}, got {value:.6g}.", [hint])


def _priorities() -> list[tuple]:
    weights = {"Town": (2.0, 7.0), "Farm": (5.0, 3.0)}
    return [
        (net, net.existing * (1 - net.indicator([edge])), np.array(w))
        for net in (*NETWORKS[:4], MESH)
        for edge, turn in (("e1", 0), (net.edge_ids[1], 1))
        for w in [[weights.get(str(id), (0.0, 0.0))[turn] for id in net.node_ids]]
    ]


def _weighted_loss(got: Any, net: Network, alive: Vector, weight: Vector) -> None:
    # Serving the dearest demand first is optimal, so the loss adds up level by level.
    b, levels = net.supply, np.unique([0, *weight])
    truth = sum(
        step * ref.unserved(net, alive, np.where((b > 0) | (weight >= level), b, 0))
        for level, step in zip(levels[1:], np.diff(levels), strict=True)
    )
    slips = {
        "Can a node in your model shed more than it demands, and so become a generator?": 0,
        "That is the unserved demand. Weight each node's part.": ref.unserved(net, alive, b),
    }
    same_number(got, truth, slips)


EXERCISES = {
    "1.1": by_hand(_two_measures),
    "1.2": on_cases(
        _headroom, lambda: [(n, x) for n in NETWORKS for x in (half_built(n), n.capacity**0)]
    ),
    "1.3": on_cases(_shortage, damaged),
    "1.4": on_cases(_certificate, _short_sides),
    "1.5": on_cases(_weighted_loss, _priorities),
}
