"""Reading a NetworkX graph's attributes as node and edge records."""

import math
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import networkx as nx

from .errors import NetworkError, check_number, did_you_mean

# Where a quantity comes from: an attribute's name, one value for all, or a value for each id.
Source = str | float | Mapping[Any, float]
Record = dict[str, Any]
Links = Mapping[Any, tuple[Hashable, Hashable, Record]]  # by id: source, target, attributes

EDGE_ATTRIBUTES = ("capacity", "cost", "attack_cost", "existing")


def records(
    graph: nx.Graph, supply: Source, capacity: Source, cost: Source
) -> tuple[list[Record], list[Record]]:
    """The keyword arguments of each ``Node`` and each ``Edge``."""
    if not isinstance(graph, nx.Graph):
        raise NetworkError(f"Expected a NetworkX graph, not a {type(graph).__name__}.")
    if graph.is_directed():
        raise NetworkError(
            "The graph is directed, but an edge here carries flow both ways. "
            "If that suits it, convert it with graph.to_undirected()."
        )
    return resolve(dict(graph.nodes(data=True)), _links(graph), supply, capacity, cost)


def resolve(
    nodes: Mapping[Any, Record], links: Links, supply: Source, capacity: Source, cost: Source
) -> tuple[list[Record], list[Record]]:
    """Take each quantity from its source, or say which are missing."""
    if isinstance(supply, str) and supply == "supply":
        nodes = {id: _less_demand(id, data) for id, data in nodes.items()}
    edges = {id: data for id, (_, _, data) in links.items()}
    problems: list[str] = []
    supplies = _values(nodes, "node", "supply", supply, problems)
    capacities = _values(edges, "edge", "capacity", capacity, problems)
    costs = _values(edges, "edge", "cost", cost, problems)
    if problems:
        raise NetworkError(" ".join(problems))
    return [
        {"id": id, "supply": supplies.get(id, 0.0), "x": data.get("x"), "y": data.get("y")}
        for id, data in nodes.items()
    ], [
        {name: data[name] for name in EDGE_ATTRIBUTES if name in data}
        | {"id": id, "source": a, "target": b, "capacity": capacities[id], "cost": costs[id]}
        for id, (a, b, data) in links.items()
    ]


def name_edges(ids: Sequence[Any], sources: Sequence[Any], targets: Sequence[Any]) -> list[Any]:
    """Replace each ``None`` among the ids by a name from its ends: ``a-b``, ``a-b/2``..."""
    taken, named = set(ids), []
    used: Counter[str] = Counter()
    for id, source, target in zip(ids, sources, targets, strict=True):
        stem = f"{source}-{target}"
        while id is None:
            used[stem] += 1
            name = stem if used[stem] == 1 else f"{stem}/{used[stem]}"
            id = None if name in taken else name
        taken.add(id)
        named.append(id)
    return named


def _less_demand(id: Hashable, data: Record) -> Record:
    """NetworkX's flow routines give a node a ``demand``, which is a supply of the other sign."""
    if "demand" not in data:
        return data
    supply, demand = (
        check_number(data.get(name, 0), f"The {name} of node {id!r}", low=-math.inf)
        for name in ("supply", "demand")
    )
    if supply * demand < 0:
        raise NetworkError(f"Node {id!r} has a supply and a demand of opposite signs: keep one.")
    return data | {"supply": supply - demand}


def _links(graph: nx.Graph) -> Links:
    """Each edge under its id: its key, or else its ``id`` attribute, or else a name by its ends."""
    if graph.is_multigraph():
        rows = list(graph.edges(keys=True, data=True))
    else:
        rows = [(a, b, 0, data) for a, b, data in graph.edges(data=True)]
    # Left alone, NetworkX numbers the edges of each pair from 0. Such keys are no ids.
    numbered = [
        isinstance(key, int) and 0 <= key < graph.number_of_edges(a, b) for a, b, key, _ in rows
    ]
    repeats = Counter(key for _, _, key, _ in rows)
    links: dict[Hashable, tuple[Hashable, Hashable, Record]] = {}
    keys_are_ids = graph.is_multigraph() and len(repeats) == len(rows)
    for (a, b, key, data), automatic in zip(rows, numbered, strict=True):
        id = key
        if automatic and ("id" in data or not keys_are_ids):
            id = data.get("id", f"{a}-{b}" if key == 0 else f"{a}-{b}/{key + 1}")
        if id in links:
            raise NetworkError(f"Duplicate edge id {id!r}: give each edge its own key or id.")
        links[id] = a, b, data
    return links


def _values(
    items: Mapping[Hashable, Record], kind: str, what: str, source: Source, problems: list[str]
) -> Mapping[Hashable, Any]:
    """One quantity for each item, with a sentence in ``problems`` if it is missing."""
    if isinstance(source, str):
        values = {id: data[source] for id, data in items.items() if source in data}
    elif isinstance(source, Mapping):
        values = dict(source)
        for id in (id for id in values if id not in items):
            raise NetworkError(f"{what}= names the unknown {kind} {id!r}.{did_you_mean(id, items)}")
    else:
        values = dict.fromkeys(items, source)
    missing = [id for id in items if id not in values]
    if missing and (kind == "edge" or not values):
        seen = sorted({str(name) for data in items.values() for name in data})[:12]
        problems.append(
            f"The {what} is missing on {len(missing)} of {len(items)} {kind}s, such as "
            f"{missing[0]!r}: pass {what}= a number, a dict by id, or the name of an attribute "
            f"({kind}s have {', '.join(seen) or 'none'})."
        )
    return values
