"""``read``: choose the reader that a path calls for."""

import inspect
import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from ..errors import NetworkError, did_you_mean
from ..network import Network, Source
from .graphs.graph_file import PARSERS, read_graph
from .matpower.grid import read_matpower
from .places import OTHER_FORMATS, inside
from .rules.account import Account
from .spreadsheets.folder import SUFFIXES, read_folder
from .spreadsheets.workbook import read_workbook

FORMATS: dict[str, Callable[..., Network]] = {
    ".xlsx": read_workbook,
    ".xlsm": read_workbook,
    ".m": read_matpower,
    **dict.fromkeys(PARSERS, read_graph),
}


def read(
    path: str | os.PathLike[str],
    *,
    columns: Mapping[Any, str | None] | None = None,
    defaults: Mapping[str, Any] | None = None,
    undirected: bool = False,
    encoding: str | None = None,
    decimal: str | None = None,
    dispatch: str | None = None,
    merge_parallel: bool | None = None,
    load_factor: float | None = None,
    supply: Source | None = None,
    capacity: Source | None = None,
    cost: Source | None = None,
    label: str | None = None,
) -> Network:
    """Read a network. Ids become strings, and no file is ever executed.

    Whatever is left unread and might matter is named in one ``UnusedDataWarning``.

    Args:
        path: A folder with nodes.csv and edges.csv, a workbook (``.xlsx``) with those two sheets,
            a MATPOWER case (``.m``), or a graph file (``.graphml``, ``.gml`` or ``.json``).
        columns: What a heading, attribute or table means, as in ``{"MW Load": "demand"}``.
            ``None`` for a meaning leaves it unread, in silence.
        defaults: Values for the gaps only, as in ``{"capacity": 100}``.
        undirected: Whether arcs stand for two-way edges, and not for one-way ones. Two opposite
            arcs then become one edge, with two capacities if they differ.
        encoding: For a CSV or graph file in a code page, its name, such as ``"cp1250"``.
        decimal: For tables, ``"."`` or ``","``: it settles what ``1,234`` means.
        dispatch: For MATPOWER, ``"spare"`` (the default: supply is PMAX less the load) or
            ``"balanced"`` (generation is scaled to equal the load).
        merge_parallel: For MATPOWER, whether parallel circuits become one edge. By default, no.
        load_factor: For MATPOWER, a factor on every load. The default is 1.
        supply: For a graph file, as in ``Network.from_networkx``: the name of an attribute, one
            value for all, or a dict by id.
        capacity: Likewise.
        cost: Likewise.
        label: For a graph file, the attribute that names the nodes, in place of their ids.
    """
    options: dict[str, Any] = {name: value for name, value in locals().items() if value is not None}
    for name in ("path", "columns", "defaults", "undirected"):
        options.pop(name, None)
    path, account = as_path(path), Account(columns, defaults, undirected)
    for name in ("encoding", "label"):
        if not isinstance(options.get(name, ""), str):
            raise NetworkError(f"{name}= is {options[name]!r}: give a name, as text.")
    with inside(path):
        found, reader = _reader(path)
        accepted = list(inspect.signature(reader).parameters)[2:]
        for name in options.keys() - accepted:
            raise NetworkError(
                f"{name}= is not for this format, which takes {', '.join(accepted)}."
            )
    if found != path:  # one of a folder's two tables was named
        account.columns.setdefault(path.name, path.stem.lower())
    net = reader(found, account, **options)
    account.close(path.name or str(path))
    return net


def as_path(path: object) -> Path:
    """A path, with ``~`` expanded."""
    if not isinstance(path, str | os.PathLike) or not str(path) or "\0" in str(path):
        raise NetworkError(f"Expected the path of a file or folder, not {str(path)[:60]!r}.")
    return Path(os.path.expanduser(path))


def _reader(path: Path) -> tuple[Path, Callable[..., Network]]:
    suffix = path.suffix.lower()
    if not path.exists():
        nearby = os.listdir(path.parent) if path.parent.is_dir() else []
        raise NetworkError(
            "There is no such file or folder: check the path, or use sn.load for a built-in "
            f"network.{did_you_mean(path.name, nearby)}"
        )
    if path.is_dir():
        return path, read_folder
    if suffix in SUFFIXES and path.stem.lower() in ("nodes", "edges"):
        return path.parent, read_folder
    if suffix not in FORMATS:
        raise NetworkError(
            "Unknown format: give a folder with nodes.csv and edges.csv, "
            f"or a file that ends in {', '.join(FORMATS)}. {OTHER_FORMATS}"
        )
    return path, FORMATS[suffix]
