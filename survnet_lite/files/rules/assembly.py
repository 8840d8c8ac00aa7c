"""A network from its table of nodes and its table of edges."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress
from typing import Any

from ...errors import NetworkError, did_you_mean
from ...network import Edge, Network, Node
from ..places import inside, located, quoted
from . import cells
from .arcs import directions, join_arcs
from .columns import NO_DEFAULT, NUMERIC, Table
from .headings import meaning, split_heading, units_differ

NO_EDGES = "no edges"  # a heading by which `write` says that no rows were lost
TOTALS = {"total", "totals", "sum", "grandtotal", "subtotal"}
FLOW_UNITS = {"w", "kw", "mw", "gw", "kbps", "mbps", "gbps"}
OTHER_UNIT = re.compile(r"k?a|amps|kv|[km]va|pu|p\.u\.|[kmg]wh|\w+ ?/ ?(s|sec|min|h|hr|d|day)")
RATING = re.compile("(mva|mw)?rate[abc](mva|mw)?")  # MATPOWER's headings, under which 0 is no limit
RELATIVE = re.compile(r"%|(\bper |/ ?)(km|mi|mile|circuit|[kmg]w|mva)\b")


def from_tables(nodes: Table, edges: Table, name: str, arrows: Sequence[bool] = ()) -> Network:
    """Convert and check both tables. ``arrows`` says which edges a graph draws as arcs."""
    if nodes.typed:
        _skip_units(nodes, ["id"])
        _skip_units(edges, ["source", "target"])
        _skip_sums(edges)
        _choose_ids(nodes, edges)
        if not edges.rows and NO_EDGES not in edges.header:
            edges.account.remarks.append("The table of edges has a header, and no rows.")
    if not nodes.rows:
        raise located(nodes.place, "There are no nodes: give at least one.")
    _check_units(nodes, edges)
    backs, halves = directions(edges, arrows or [False] * len(edges.rows))
    places = _nodes(nodes)
    links = _edges(edges, {node.id for node in places}, backs, nodes.heading("id"))
    if nodes.typed:
        _check_totals(nodes, places, links)
    # A candidate is never in service yet, so that says nothing against it.
    running = nodes.flags("in_service", True)
    out = {node.id for node, runs in zip(places, running, strict=True) if not runs}
    in_service = edges.flags("in_service", True)
    kept = [
        (runs or not link.existing)
        and not (link.source in out or link.target in out or cells.word(state) in cells.GONE)
        for link, runs, state in zip(links, in_service, edges.cells(_status(edges)[0]), strict=True)
    ]
    links = join_arcs(list(compress(links, kept)), list(compress(halves, kept)), edges.account)
    links = _distinct(links) if any(arrows) else links
    nodes.account_for_others()
    edges.account_for_others()
    try:
        return Network(compress(places, running), links, name)
    except NetworkError as error:  # the supply that it lacks may be in what was not read
        raise located(nodes.place, f"{error} {nodes.account.unread()}".strip()) from None


def name_edges(ids: Sequence[Any], sources: Sequence[Any], targets: Sequence[Any]) -> list[Any]:
    """Replace each ``None`` among the ids by a name from its ends: ``a-b``, ``a-b/2``..."""
    taken, named = set(ids), []
    used: Counter[str] = Counter()
    for id, source, target in zip(ids, sources, targets, strict=True):
        while id is None:
            stem = f"{source}-{target}"
            used[stem] += 1
            name = stem if used[stem] == 1 else f"{stem}/{used[stem]}"
            id = None if name in taken else name
        taken.add(id)
        named.append(id)
    return named


def _distinct(arcs: list[Edge]) -> list[Edge]:
    """NetworkX may give two opposite arcs one key. The second is then named by its ends."""
    first: dict[Any, Edge] = {}
    ids = [arc.id if first.setdefault(arc.id, arc).source == arc.source else None for arc in arcs]
    ids = name_edges(ids, [arc.source for arc in arcs], [arc.target for arc in arcs])
    return [arc if arc.id == id else replace(arc, id=id) for arc, id in zip(arcs, ids, strict=True)]


def _skip_units(table: Table, names: list[str]) -> None:
    """A first row with no name, and with words in place of its numbers, holds their units."""
    first = {field: cell for field in table.columns for cell in table.cells(field)[:1]}
    units = {field: cell for field, cell in first.items() if field in NUMERIC and cell != ""}
    unnamed = all(_word(first.get(field)) in ("", "unit", "units") for field in names)
    if not any(str(unit)[0].isdigit() for unit in units.values()):  # headings may be merged down
        unnamed |= all(first.get(field) == table.heading(field) for field in names)
    words = all(isinstance(unit, str) and not cells.is_number(unit) for unit in units.values())
    if units and unnamed and words:
        table.units = {field: unit.strip("()[]").lower() for field, unit in units.items()}
        table.drop([0])


def _skip_sums(edges: Table) -> None:
    """A row that lacks an end and says Total is no edge."""
    ends = enumerate(zip(edges.cells("source"), edges.cells("target"), strict=True))
    loose = [at for at, pair in ends if "" in pair and set(map(_word, pair)) <= {"", *TOTALS}]
    edges.drop([at for at in loose if any(_word(column[at]) in TOTALS for column in edges.data)])


def _choose_ids(nodes: Table, edges: Table) -> None:
    """Of several columns of names, the edges show which one holds the ids."""
    ends = set(map(_text, edges.cells("source") + edges.cells("target")))
    first = nodes.columns["id"]
    texts = {at: list(map(_text, nodes.data[at])) for at in (first, *nodes.others())}
    named = {at: len(ends.intersection(column)) for at, column in texts.items()}
    rivals = [at for at in named if at == first or meaning(nodes.header[at], "nodes")[0] == "id"]
    if not any(named[at] for at in rivals):  # then any heading will do, if it has every end
        headed = (at for at in named if not re.match(r"column \d|index|Unnamed", nodes.header[at]))
        rivals += [at for at in headed if named[at] == len(ends)]
    if first not in nodes.said:
        nodes.columns["id"] = best = max(rivals, key=named.__getitem__)
        for at in (at for at in named if at in rivals or nodes.header[at] == nodes.header[best]):
            if named[at] == named[best] > 0 and texts[at] != texts[best]:
                nodes.account.remarks.append(
                    f"The column {quoted(nodes.header[at])} could hold the nodes' ids too, and was "
                    "not read: remove it, or say in columns= which one is the 'id'."
                )


def _word(cell: object) -> str:
    return split_heading(str(cell))[0]


def _text(cell: object) -> str:
    return unicodedata.normalize("NFC", str(cell)).removesuffix(".0")


def _nodes(table: Table) -> list[Node]:
    ids, supplies = _ids(table), _supplies(table)
    xs, ys = (table.numbers(field, None, low=-math.inf) for field in "xy")
    with inside(table.place):
        return list(map(Node, ids, supplies, xs, ys))


def _supplies(table: Table) -> list[float]:
    defaults, fields = table.account.defaults, ("supply", "demand")
    both = all(field in table.columns for field in fields)
    if not both:
        field = "demand" if "demand" in table.columns else "supply"
        sign = -1 if field == "demand" else 1
        gap: Any = NO_DEFAULT if table.typed else 0.0
        if defaults.keys() & fields:
            gap = sign * (defaults.get("supply", 0.0) - defaults.get("demand", 0.0))
        return [0.0 + sign * value for value in table.numbers(field, gap, low=-math.inf)]
    supply = table.numbers("supply", defaults.get("supply", 0.0), low=-math.inf)
    # Beside a supply column, a typed negative demand could mean either a load or a source.
    demand = table.numbers("demand", defaults.get("demand", 0.0), 0 if table.typed else -math.inf)
    pairs = list(zip(supply, demand, strict=True))
    if clashes := [index for index, (b, d) in enumerate(pairs) if b * d < 0]:
        twice = all(b == -d for b, d in pairs if b < 0)
        if twice or not table.typed:
            heading = quoted(table.heading("demand"))
            problem = "The supply and the demand have opposite signs, and may be the same load"
            cure = f"keep one, or pass columns={{{heading}: None}}"
            raise table.error(clashes[0], "demand", f"{problem}: {cure}.")
    return [b - d for b, d in pairs]


def _edges(table: Table, nodes: set[Any], backs: list[float | None], node_ids: str) -> list[Edge]:
    sources, targets = table.ends
    for field, ends in (("source", sources), ("target", targets)):
        for index, id in enumerate(ends):
            if id not in nodes:
                problem = f"Unknown node {quoted(id)}: correct it, or add it to the nodes."
                raise table.error(index, field, problem + did_you_mean(id, nodes))
    ids = name_edges(_ids(table, None, node_ids), sources, targets)
    defaults = {"capacity": NO_DEFAULT, "cost": NO_DEFAULT, "attack_cost": 1.0}
    capacities, *costs = (
        table.numbers(field, table.account.defaults.get(field, usual), infinite=field != "cost")
        for field, usual in defaults.items()
    )
    if RATING.fullmatch(_word(table.heading("capacity"))):
        capacities = [u or table.account.defaults.get("capacity", math.inf) for u in capacities]
    return list(map(Edge, ids, sources, targets, capacities, *costs, _existing(table), backs))


def _ids(table: Table, default: Any = NO_DEFAULT, shared: str = "") -> list[Any]:
    """Distinct ids. A cure for the edges must spare the nodes' ids, which are headed ``shared``."""
    ids = table.names("id", default)
    first: dict[Any, int] = {}
    for index, id in enumerate(ids if table.typed else ()):
        if id is not None and first.setdefault(id, index) != index:
            problem = f"Duplicate id {quoted(id)}, also in row {table.rows[first[id]]}"
            key = table.heading("id")
            key = f"edges.{key}" if key.casefold() == shared.casefold() else key
            cure = f", or pass columns={ {key: None} }" if table.kind == "edges" else ""
            raise table.error(index, "id", f"{problem}: give each its own{cure}.")
    return ids


def _status(table: Table) -> list[str]:
    """The fields that say which edges exist. What the caller said comes first."""
    found = [field for field in ("existing", "candidate") if field in table.columns] or ["existing"]
    return sorted(found, key=lambda field: table.columns.get(field) not in table.said)


def _existing(table: Table) -> list[bool]:
    default, (field, *spare) = table.account.defaults.get("existing"), _status(table)
    yes = field == "existing"  # the answer of an edge that exists
    answers = table.flags(field, None if default is None else default == yes)
    if yes and set(answers) == {True, None}:
        problem = "Among cells that all say yes, an empty one may mean no: write yes or no"
        cure = "or pass defaults={'existing': False} or defaults={'existing': True}"
        doubt = table.error(answers.index(None), field, f"{problem}, {cure}.")
        if table.typed:
            raise doubt
        table.account.remarks.append(f"{doubt} It was read as yes.")
    answers = [yes if answer is None else answer for answer in answers]
    for other in spare:  # it was read only if it says the opposite, as it should
        pairs = zip(table.cells(other), answers, strict=True)
        if not all(c == "" or (cells.is_flag(c) and cells.flag(c, other) != a) for c, a in pairs):
            table.said.pop(table.columns.pop(other), None)  # so the warning will name it
    return [answer == yes for answer in answers]


def _check_totals(table: Table, nodes: list[Node], edges: list[Edge]) -> None:
    joined = {end for edge in edges for end in (edge.source, edge.target)}
    for index, node in enumerate(nodes):
        if node.id not in joined and _word(node.id) in TOTALS:
            problem = f"{node.id!r} has no edge, and looks like a sum: delete the row or rename it."
            raise table.error(index, "id", problem)


def _check_units(nodes: Table, edges: Table) -> None:
    flows = [(nodes, "supply"), (nodes, "demand"), (edges, "capacity"), (edges, "reverse_capacity")]
    units = {f: t.units.get(f) or split_heading(t.heading(f))[1] for t, f in flows}
    named = {
        f: t.heading(f)
        for t, f in flows
        if units[f] in FLOW_UNITS or OTHER_UNIT.fullmatch(units[f])
    }
    headings = ", ".join(map(quoted, named.values()))
    differ = f"The columns {headings} differ in unit: convert them to one."
    if len(FLOW_UNITS.intersection(units.values())) > 1:
        raise located(nodes.place and f"{nodes.place} and {edges.place}", differ)
    mixed = units_differ(units[field] for field in named)
    for table, field in [*flows, (edges, "cost")]:
        heading = table.heading(field)
        odd = mixed and OTHER_UNIT.fullmatch(units.get(field, ""))
        relative = RELATIVE.search(f"{heading.lower()} {table.units.get(field, '')}")
        if (odd or relative) and table.columns[field] not in table.said:
            table.account.remarks.append(
                f"{quoted(heading)} was read as the {field} itself, with no conversion. "
                f"Convert it, or if that is right, pass columns={ {heading: field} }."
            )
