"""``write``: format version 1 or 2, as docs/formats.md describes it."""

import os
import shutil
import unicodedata
import uuid
from collections.abc import Hashable, Iterable
from dataclasses import fields
from pathlib import Path
from typing import Any

from ..errors import NetworkError
from ..network import Edge, Network, Node, check_network
from .places import inside, quoted
from .reading import FORMATS, as_path
from .rules import cells
from .rules.account import Account
from .rules.assembly import NO_EDGES
from .spreadsheets.folder import read_folder, spelled, write_folder
from .spreadsheets.workbook import read_workbook, write_workbook


def write(net: Network, path: str | os.PathLike[str]) -> None:
    """Save a network so that ``read`` gives it back, with its ids as text.

    What was at ``path`` is replaced only once the new copy is whole and has been read back.

    Args:
        net: The network.
        path: A workbook, ending in ``.xlsx``, or else a folder for nodes.csv and edges.csv.
    """
    check_network(net)
    path = as_path(path)
    with inside(path):
        suffix = "" if path.is_dir() else path.suffix.lower()
        if suffix != ".xlsx" and (suffix in {*FORMATS, ".csv", ".xls"} or path.is_file()):
            raise NetworkError("Give the name of a folder, or one that ends in .xlsx.")
        tables = {"nodes": _rows(net.nodes, Node), "edges": _rows(net.edges, Edge)}
        if all(node.x is None for node in net.nodes):
            tables["nodes"] = [row[:2] for row in tables["nodes"]]
        if all(edge.reverse_capacity is None for edge in net.edges):  # version 1 will do
            tables["edges"] = [row[:-1] for row in tables["edges"]]
        if not net.edges:
            tables["edges"][0].append(NO_EDGES)
        same = Network(
            (Node(*row) for row in tables["nodes"][1:]), (Edge(*row) for row in tables["edges"][1:])
        )
        target = path.resolve()
        beside = target if target.is_dir() else target.parent
        # Not by tempfile: on Windows, what is made in its folders stays private to its owner.
        draft = beside / f".writing-{uuid.uuid4().hex[:8]}" / "draft"
        draft.parent.mkdir(parents=True)
        try:
            (write_workbook if suffix == ".xlsx" else write_folder)(draft, tables)
            if (read_folder if draft.is_dir() else read_workbook)(draft, Account()) != same:
                raise NetworkError("Some name would not read back as it is: simplify the names.")
            _put_in_place(draft, target)
        finally:
            shutil.rmtree(draft.parent, ignore_errors=True)


def _rows(items: Iterable[Node | Edge], kind: type) -> list[list[Any]]:
    header = [field.name for field in fields(kind)]
    names = {"id", "source", "target"}
    return [header] + [
        [_text(getattr(item, key)) if key in names else getattr(item, key) for key in header]
        for item in items
    ]


def _text(id: Hashable) -> str:
    if not unicodedata.is_normalized("NFC", str(id)):
        raise NetworkError(
            f"The id {str(id)!a} is in decomposed Unicode, and would read back composed: "
            "rename it with unicodedata.normalize('NFC', id)."
        )
    if (clean := cells.name(str(id))) != str(id):
        raise NetworkError(f"The id {quoted(id)} would read back as {quoted(clean)}: rename it.")
    return clean


def _put_in_place(draft: Path, target: Path) -> None:
    if not target.is_dir():
        draft.replace(target)
        return
    # The folder may hold other files, so it stays. Old nodes must not end up with new edges.
    nodes, edges = (
        target / (spelled(os.listdir(target), n) or n) for n in ("nodes.csv", "edges.csv")
    )
    backup = draft / "backup"
    if nodes.exists():
        shutil.copy2(nodes, backup)
    (draft / "nodes.csv").replace(nodes)
    try:
        (draft / "edges.csv").replace(edges)
    except BaseException:
        if backup.exists():
            backup.replace(nodes)
        else:
            nodes.unlink()
        raise
