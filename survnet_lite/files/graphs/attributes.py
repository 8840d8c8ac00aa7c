"""A graph's attributes as two tables, so that they are read by the rules of all tables."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ...errors import NetworkError
from ...network import Network, Source
from ..limits import MAX_VALUES, check_size
from ..rules import cells
from ..rules.account import DEFAULTS, Account
from ..rules.arcs import BACK
from ..rules.assembly import from_tables
from ..rules.columns import FIELDS, NUMERIC, Table
from ..rules.headings import LIKELY, OURS, SPELLINGS, harmless, meaning, split_heading, units_differ
from .sources import by_id, given_column

Record = dict[Any, Any]
STRUCTURE = ("id", "source", "target")  # which the graph itself gives
ABOUT_THE_FILE = ("multigraph", "Creator", "Version")
AXES = [("x", "y"), ("longitude", "latitude"), ("lon", "lat"), ("lng", "lat"), ("long", "lat")]
AXES += [("easting", "northing")]


class Items(NamedTuple):
    """The nodes or the edges: their attributes, and the columns that the graph itself gives."""

    records: Sequence[Record]
    given: dict[str, list[Any]]
    # For each item in turn, the keys under which a caller's dict may hold its value, best first.
    keys: Iterable[Sequence[Hashable]]
    arrows: Sequence[bool] = ()  # which edges are arcs, if any
    doubtful: bool = False  # whether the arrows may only be the habit of a drawing program
    unordered: bool = False  # whether it is an undirected graph, whose ends come in either order


def from_items(
    nodes: Items, edges: Items, own: Record, sources: Mapping[str, Source], account: Account
) -> Network:
    """The network, with its quantities from the ``sources``. ``own`` is the whole graph's data."""
    for key, value in own.items():
        empty = value is None or (isinstance(value, str | list | tuple | dict) and not value)
        if not (empty or key in ABOUT_THE_FILE or harmless(str(key))):
            account.leave("graph's own data", str(key))
    account.expect([field for field in FIELDS if field not in STRUCTURE])
    sources = {f: s for f, s in sources.items() if not (isinstance(s, str) and s == f)}
    supply = sources.get("supply")
    if isinstance(supply, str) and meaning(supply, "nodes")[0] == "demand":
        account.columns.setdefault(supply, "demand")  # a demand has the other sign
        del sources["supply"]
    places = _table("nodes", nodes, sources, account)
    links = _table("edges", edges, sources, account)
    needs = (places, "supply"), (links, "capacity"), (links, "cost")
    if problems := "".join(_lacks(table, field, sources.get(field)) for table, field in needs):
        raise NetworkError(problems.strip())
    if edges.doubtful and not account.undirected and "directed" not in account.defaults:
        rows = zip(edges.arrows, links.cells("directed"), links.cells(BACK), strict=True)
        if (True, "", "") in rows:
            raise NetworkError(
                "yEd and Cytoscape mark every graph as directed. If this one's edges carry "
                "flow both ways, pass undirected=True; if only along their arrows, pass "
                "defaults={'directed': True}."
            )
    if edges.unordered and "directed" not in links.columns:  # opposite rows are then no pair
        account.defaults.setdefault("directed", False)
    net = from_tables(places, links, str(own.get("name", "")), edges.arrows)
    if edges.unordered and any(edge.reverse_capacity is not None for edge in net.edges):
        account.remarks.append(
            "An undirected graph does not keep which end of an edge is its source, so each edge "
            "carries its capacity both ways. For one-way or unequal edges, give a DiGraph, or a "
            "file that is marked as directed."
        )
        return Network(net.nodes, (replace(e, reverse_capacity=None) for e in net.edges), net.name)
    return net


def _table(kind: str, items: Items, sources: Mapping[str, Source], account: Account) -> Table:
    """A column for each attribute, and then one, headed like ``cost=``, for each thing given."""
    header, data = _columns(items.records, account)
    sources = {field: source for field, source in sources.items() if field in SPELLINGS[kind]}
    rows, keys = items.given["id"], list(items.keys) if any(map(by_id, sources.values())) else []
    fixed, added = {}, dict(items.given)
    for field, source in sources.items():
        if not isinstance(source, str):
            added[field] = given_column(field, source, rows, keys)
        elif found := [name for name in header if name.lower() == source.lower()]:
            fixed[field] = header.index(source if source in found else found[0])
        else:
            added[field] = [""] * len(rows)
            if rows:  # a default would hide a misspelling
                account.remarks.append(f"There is no attribute {source!r} among the {kind}.")
    said = account.said(header, SPELLINGS[kind], kind)
    if kind == "nodes":
        places = _positions(header, data, said) or [("", "")] * len(rows)
        added["x"], added["y"] = [x for x, _ in places], [y for _, y in places]
    ours = _gather(header, data, kind, said)

    def cautious_meaning(heading: str, kind: str) -> tuple[str | None, int]:
        """Graphs gather attributes from many programs, so a synonym is no more than likely."""
        field = meaning(heading, kind)[0]
        if not field or (field == "demand" and "supply" in sources):  # it may be net of that
            return None, LIKELY
        # Nor is `Demand` beside `supply`, or `Supply` beside `demand`.
        at, other = table.header.index(heading), {"supply": "demand", "demand": "supply"}.get(field)
        if at == ours.get(field) and (field in header or other not in header):
            return field, OURS
        # With no cell that fits, it means something else, as in `built: 1998`.
        fits = cells.is_number if field in NUMERIC else cells.is_flag
        known = field in ("directed", "in_service") or any(map(fits, data[at]))
        return field if known else None, LIKELY

    data += added.values()
    table = Table("", kind, [*header, *(f"{f}=" for f in added)], data, rows, account, typed=False)
    table.columns = fixed | {field: at for at, field in enumerate(added, len(header))}
    table.match_headings(cautious_meaning)
    # What the caller replaced, or the graph itself gives, is not news.
    table.said |= {at: None for field, at in ours.items() if field in {*sources, *added}}
    _empty_the_nulls(table)
    return table


def _empty_the_nulls(table: Table) -> None:
    """JavaScript writes infinity as null, so only the caller's own default may replace one."""
    for field in (field for field in table.columns if field not in STRUCTURE):
        column, name = table.cells(field), "existing" if field == "candidate" else field
        for index, cell in enumerate(column):
            if cell is None or (isinstance(cell, float) and math.isnan(cell)):
                if name not in table.account.defaults:
                    cure = "give one in defaults=" if name in DEFAULTS else "remove it"
                    raise table.error(index, field, f"It is {cell}: give it a value, or {cure}.")
                column[index] = ""


def _lacks(table: Table, field: str, source: Source | None) -> str:
    """A sentence on a quantity that is missing, or nothing. A junction needs no supply."""
    if table.account.defaults.keys() & (("supply", "demand") if field == "supply" else (field,)):
        return ""
    pairs = zip(table.rows, table.cells(field), strict=True)
    gaps = [id for id, cell in pairs if isinstance(cell, str) and not cell]
    some = len(gaps) < len(table.rows)
    if not gaps or (field == "supply" and (some or "demand" in table.columns)):
        return ""
    unknown = f"There is no attribute {source!r}. " if isinstance(source, str) and not some else ""
    cure = f"pass defaults={{{field!r}: 1}} for the gaps, or" if some else "pass"
    names = sorted(name for name in table.header if name[-1:] != "=" and name not in STRUCTURE[1:])
    return (
        f"{unknown}The {field} is missing on {len(gaps)} of {len(table.rows)} {table.kind}, "
        f"such as {gaps[0]!r}: {cure} {field}= a number, a dict by id, or the name of an "
        f"attribute ({table.kind} have {', '.join(names[:12]) or 'none'}). "
    )


def _columns(records: Sequence[Record], account: Account) -> tuple[list[str], list[list[Any]]]:
    """The attributes' names and cells. A small dict in one is spread out, as ``data.load``."""
    names = list({name: None for record in records for name in record})
    check_size(len(names) * len(records), MAX_VALUES, "values")
    header: list[str] = []
    data: list[list[Any]] = []
    for name in names:
        column = [record.get(name, "") for record in records]
        parts, heading = {}, str(name)
        nested = all(isinstance(cell, dict) for cell in cells.filled(column))
        if nested and not (harmless(heading) or account.said([heading], ())):
            keys = {key: None for cell in cells.filled(column) for key in cell}
            for key in keys if len(keys) <= 20 else ():
                parts[f"{heading}.{key}"] = [cell.get(key, "") if cell else "" for cell in column]
        header += parts or [heading]
        data += parts.values() if parts else [column]
        check_size(len(data) * len(records), MAX_VALUES, "values")
    return header, data


def _gather(
    header: list[str], data: list[list[Any]], kind: str, said: Mapping[int, Any]
) -> dict[str | None, int]:
    """One column for each of our own spellings: ``Cost`` fills the gaps in ``cost``."""
    first: dict[str | None, int] = {}
    for at in sorted(range(len(header)), key=lambda at: header[at] not in FIELDS):
        field, rank = meaning(header[at], kind)
        if rank == OURS and at not in said and first.setdefault(field, at) != at:
            if units_differ(split_heading(header[n])[1] for n in (first[field], at)):
                continue
            main, other = data[first[field]], data[at]
            for index, cell in enumerate(main):
                if isinstance(cell, str) and not cell:
                    main[index], other[index] = other[index], ""
    return first


def _positions(
    header: list[str], data: list[list[Any]], said: Mapping[int, str | None]
) -> list[tuple[Any, Any]]:
    """Each node's first pair of coordinates. What is not two numbers is no position."""
    named = {said.get(at, split_heading(name)[0]): data[at] for at, name in enumerate(header)}
    named |= {field: data[at] for at, field in said.items()}
    options: list[Iterable[Any]]
    options = [zip(named[x], named[y], strict=True) for x, y in AXES if x in named and y in named]
    options += [named["pos"]] if "pos" in named else []
    return [next(filter(None, map(_position, own)), ("", "")) for own in zip(*options, strict=True)]


def _position(pair: Any) -> tuple[float, float] | None:
    try:
        x, y = (cells.number(v, None, False) if isinstance(v, str) else float(v) for v in pair)
    except (TypeError, ValueError, OverflowError):
        return None
    return (x, y) if math.isfinite(x + y) and not isinstance(pair, str | Mapping) else None
