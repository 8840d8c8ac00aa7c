"""A NetworkX graph."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

import networkx as nx

from ...errors import NetworkError, check_id
from ...network import Network, Source
from ..rules.account import Account
from .attributes import Items, from_items


def from_graph(
    graph: nx.Graph,
    sources: Mapping[str, Source],
    columns: Mapping[Any, str | None] | None,
    defaults: Mapping[str, Any] | None,
    undirected: bool,
) -> Network:
    """The work of ``Network.from_networkx``. Ids keep their types."""
    if not isinstance(graph, nx.Graph):
        raise NetworkError(f"Expected a NetworkX graph, not a {type(graph).__name__}.")
    account, own = Account(columns, defaults, undirected), dict(graph.graph)
    # NetworkX keeps a GraphML file's defaults with the graph, and does not apply them.
    usual = {kind: own.pop(f"{kind}_default", None) or {} for kind in ("node", "edge")}
    records = [usual["node"] | data for _, data in graph.nodes(data=True)]
    nodes = Items(records, {"id": list(graph)}, ([id] for id in graph))
    if graph.is_multigraph():
        rows = list(graph.edges(keys=True, data=True))
    else:
        rows = [(a, b, 0, data) for a, b, data in graph.edges(data=True)]
    ids = _edge_ids(graph, rows)
    for id in (id for id in ids if id is not None):  # None asks for a name by the ends
        check_id(id, "An edge's id")
    given = {"id": ids, "source": [row[0] for row in rows], "target": [row[1] for row in rows]}
    either = undirected or not graph.is_directed()
    keys = (
        [id, (a, b, key), (a, b), *([(b, a, key), (b, a)] if either else [])]
        for id, (a, b, key, _) in zip(ids, rows, strict=True)
    )
    records = [usual["edge"] | row[3] for row in rows]
    arrows = [graph.is_directed()] * len(rows)
    edges = Items(records, given, keys, arrows, unordered=not graph.is_directed())
    net = from_items(nodes, edges, own, sources, account)
    account.close("from_networkx")
    return net


def _edge_ids(graph: nx.Graph, rows: list[tuple[Any, ...]]) -> list[Any]:
    """Each edge's key, or else its ``id`` attribute, or else a name by its ends."""
    if not graph.is_multigraph():
        return [data.get("id", f"{a}-{b}") for a, b, _, data in rows]
    # The two arcs of a pair may share their key.
    lines = {(frozenset(row[:2]), row[2]) for row in rows} if graph.is_directed() else None
    repeats = Counter([key for _, key in lines] if lines else [row[2] for row in rows])
    keys_are_ids = max(repeats.values(), default=1) == 1
    ids = []
    for a, b, key, data in rows:
        # Left alone, NetworkX numbers the edges of each pair from 0. Such keys are no ids.
        numbered = isinstance(key, int) and 0 <= key < graph.number_of_edges(a, b)
        if repeats[key] > 1 or (numbered and ("id" in data or not keys_are_ids)):
            number = key + 1 if isinstance(key, int) else key
            key = data.get("id", f"{a}-{b}" if key == 0 else f"{a}-{b}/{number}")
        ids.append(key)
    return ids
