"""A network from a graph file."""

import re
from collections import Counter
from pathlib import Path
from typing import Any

from ...errors import NetworkError, did_you_mean
from ...network import Network, Source
from ..limits import MAX_ROWS, check_size
from ..places import inside, located, quoted
from ..rules import cells
from ..rules.account import Account
from ..rules.assembly import name_edges
from ..text import read_text
from .attributes import Items, Record, from_items
from .parsers import parse_gml, parse_graphml, parse_json
from .sources import as_text

PARSERS = {".graphml": parse_graphml, ".xml": parse_graphml, ".gml": parse_gml, ".json": parse_json}
ALWAYS_DIRECTED = re.compile(r'yworks|yFiles|Cytoscape|"SUID"')  # the marks of yEd and Cytoscape


def read_graph(
    path: Path,
    account: Account,
    supply: Source = "supply",
    capacity: Source = "capacity",
    cost: Source = "cost",
    label: str | None = None,
    encoding: str | None = None,
) -> Network:
    """The network in a GraphML, GML or node-link JSON file."""
    with inside(path):
        parse = PARSERS[path.suffix.lower()]
        places, links, own = parse(text := read_text(path, encoding))
        check_size(max(len(places), len(links)), MAX_ROWS, "nodes or edges")
        drawn = parse is parse_graphml and "yfiles.type" in text  # yEd shows labels, and hides ids
        label = label or ("label" if drawn and any(n.get("label") for n in places) else None)
        names = _node_names(places, label, labelled=parse is parse_gml)
        if label and label not in account.columns:
            account.columns.setdefault(f"nodes.{label}", None)
        # A caller may know a node by the file's id, if that is no other node's name.
        taken = set(names.values())
        keys = ([name] if id in taken else [name, id] for id, name in names.items())
        nodes = Items(places, {"id": list(names.values())}, keys)

        starts, ends = (_ends(links, end, names) for end in ("source", "target"))
        ids = name_edges(_edge_ids(links), starts, ends)
        given = {"id": ids, "source": starts, "target": ends}
        # JSON alone may leave open whether it is directed, and any file may say so edge by edge.
        stated = parse is not parse_json or "directed" in own
        directed = cells.word(own.pop("directed", False)) in cells.YES
        arrows = [directed and cells.word(link.get("directed")) not in cells.NO for link in links]
        unordered = stated and not directed and not any("directed" in link for link in links)
        either = account.undirected or not directed
        rows = zip(ids, starts, ends, strict=True)
        pairs = ([id, (a, b), (b, a)] if either else [id, (a, b)] for id, a, b in rows)
        edges = Items(links, given, pairs, arrows, bool(ALWAYS_DIRECTED.search(text)), unordered)

        known = {*taken, *names, *ids}
        sources = {"supply": supply, "capacity": capacity, "cost": cost}
        sources = {field: as_text(source, known) for field, source in sources.items()}
        return from_items(nodes, edges, own | {"name": path.stem}, sources, account)


def _node_names(nodes: list[Record], label: str | None, labelled: bool) -> dict[str, str]:
    """The name for each of the file's ids."""
    ids = [_name(node, "id", f"Node number {number}") for number, node in enumerate(nodes, 1)]
    for id, count in Counter(ids).most_common(1):
        if count > 1:
            raise NetworkError(f"Duplicate node id {quoted(id)}: give each node its own.")
    texts = [str(node.get(label or "label") or "").strip(cells.BLANKS) for node in nodes]
    repeats = Counter(texts)
    if label and not any(texts):
        raise NetworkError(f"No node has the attribute {label!r}: correct label=, or leave it out.")
    if not label and not (labelled and all(texts) and len(repeats) == len(ids)):
        return dict(zip(ids, ids, strict=True))
    names = {
        id: cells.name(text if text and repeats[text] == 1 else f"{text} ({id})")
        for id, text in zip(ids, texts, strict=True)
    }
    if len(set(names.values())) < len(ids):
        raise NetworkError("The labels do not tell the nodes apart: pass label='id'.")
    return names


def _edge_ids(edges: list[Record]) -> list[Any]:
    """The file's own ids or keys, if they tell the edges apart."""
    for field in ("id", "key"):
        ids = [_name(e, field, "An edge") if e.get(field) else None for e in edges]
        given = [id for id in ids if id is not None]
        if given and len(set(given)) == len(given):
            return ids
    return [None] * len(edges)


def _ends(edges: list[Record], end: str, names: dict[str, str]) -> list[str]:
    ids = [_name(edge, end, f"Edge number {number}") for number, edge in enumerate(edges, 1)]
    for id in (id for id in ids if id not in names):
        raise NetworkError(
            f"Edge number {ids.index(id) + 1} has the unknown node {quoted(id)} as its {end}: "
            f"correct it, or add it to the nodes.{did_you_mean(id, names)}"
        )
    return [names[id] for id in ids]


def _name(record: Record, field: str, what: str) -> str:
    if record.get(field) is None:
        raise NetworkError(f"{what} has no {field!r}: give it one.")
    try:
        return cells.name(record[field])
    except NetworkError as error:
        raise located(f"{what}, attribute {quoted(field)}", error) from None
