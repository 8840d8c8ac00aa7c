"""A MATPOWER case as a transport network, by the recipe in docs/data.md."""

import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from ...errors import NetworkError, check_choice, check_number
from ...network import ROUNDING, Edge, Network, Node
from ..limits import MAX_ROWS, check_size
from ..places import inside, located
from ..rules.account import Account
from ..rules.arcs import join_arcs
from ..rules.assembly import name_edges
from ..rules.cells import NO, YES, word
from ..text import read_text
from .case_file import read_matrices
from .matrix import Matrix
from .schemas import CANDIDATES, SCHEMAS

ISOLATED = 4  # MATPOWER's type for a bus that is out of service
LINKS = ("branch", "dcline", "convdc", "branchdc", "switch", "pst", "sssc", *CANDIDATES)
DC_ENDS = dict.fromkeys(["convdc", "convdc_ne"], ("dc", ""))
DC_ENDS |= dict.fromkeys(["branchdc", "branchdc_ne"], ("dc", "dc"))


def read_matpower(
    path: Path,
    account: Account,
    dispatch: str = "spare",
    merge_parallel: bool = False,
    load_factor: float = 1.0,
) -> Network:
    """The parts of a case that are in service, and its candidates."""
    check_choice(dispatch, "dispatch", ("spare", "balanced"))
    load_factor = check_number(load_factor, "load_factor")
    if word(merge_parallel) not in YES | NO:
        raise NetworkError(f"merge_parallel= is {merge_parallel!r}: give True or False.")
    account.expect([*SCHEMAS, "source", "target", "capacity", "cost", "in_service"])
    for name in account.defaults.keys() - {"capacity", "cost", "attack_cost"}:
        raise NetworkError(f"A MATPOWER case has no gaps in {name!r}: take it out of defaults=.")
    with inside(path):
        # Only comments and names can be other than ASCII, so any one-byte code page will do.
        grid = _Grid(read_matrices(read_text(path, "latin-1"), account), account)
        links = list(grid.links())
        check_size(len(links), MAX_ROWS, "edges")
        supply = _supplies(grid, dispatch, load_factor)
        links = _two_way(links, account) if account.undirected else links
        links = _merged(links) if word(merge_parallel) in YES else links
        sources, targets = [link.source for link in links], [link.target for link in links]
        ids = name_edges([None] * len(links), sources, targets)
        edges = (replace(link, id=id) for link, id in zip(links, ids, strict=True))
        return Network(map(Node, supply, supply.values()), edges, path.stem)


class _Grid:
    """The buses in service, and what is attached to them."""

    def __init__(self, matrices: list[Matrix], account: Account) -> None:
        self.matrices, self.account, self.line = matrices, account, 0
        self.load: dict[str, float] = {}
        self.buses: dict[tuple[str, float], str] = {}  # by prefix and number
        self.generators: list[tuple[str, float]] = []
        for kind, row in self._rows("bus", "busdc", "busdc_ne"):
            prefix = "" if kind == "bus" else "dc"
            if kind != "busdc_ne" or (prefix, row["id"]) not in self.buses or row["demand"]:
                load = row["demand"] + row.get("shunt", 0.0)  # GS, the MW drawn at normal voltage
                self._add(prefix, row["id"], load, row.get("type") != ISOLATED)
        for _, row in self._rows("gen", "ndgen"):
            if (bus := self._bus(row["id"])) in self.load:
                pmax, pmin = row["most"], row.get("least", row["most"])
                self.generators.append((bus, pmax))
                if pmin > pmax or (pmax == 0 and not math.isfinite(pmin)):
                    account.leave("case's columns", "PMIN")
                elif pmax == 0:  # with PMIN below 0, MATPOWER's dispatchable load
                    self.load[bus] -= pmin

    def links(self) -> Iterator[Edge]:
        """The branches, DC lines, converters and switches in service, not yet named."""
        defaults = self.account.defaults
        for kind, row in self._rows(*LINKS):
            start, end = DC_ENDS.get(kind, ("", ""))
            source, target = self._bus(row["source"], start), self._bus(row["target"], end)
            if source not in self.load or target not in self.load:
                continue
            reactance = abs(row.get("reactance", 0.0))
            if row.get("capacity", 0) < 0 or reactance > 1e100:
                raise self._error(
                    "The rating is negative (no limit is 0), or the reactance infinite."
                )
            cost = defaults.get("cost", 10.0 + math.floor(round(1000 * reactance, 6) + 0.5))
            if kind in CANDIDATES:
                cost = row.get("cost", defaults.get("cost", math.nan))
                if not 0 <= cost < math.inf:
                    raise self._error(
                        f"This candidate of {kind} has no usable cost: give it one, name its "
                        "column as in columns={'capex': 'cost'}, or pass defaults={'cost': 1}."
                    )
            there, back = self._capacities(kind, row)
            attack_cost = defaults.get("attack_cost", 1.0)
            yield Edge("", source, target, there, cost, attack_cost, kind not in CANDIDATES, back)

    def _capacities(self, kind: str, row: dict[str, float]) -> tuple[float, float | None]:
        """From the source to the target, and back."""
        if "capacity" in row:
            return row["capacity"] or self.account.defaults.get("capacity", math.inf), None
        if row["least"] > row["most"]:
            raise self._error(f"The least power of this {kind} exceeds the greatest: swap them.")
        there, back = max(0.0, row["most"]), max(0.0, -row["least"])
        # A converter's power counts from its AC bus, which is our target.
        return (there, back) if kind == "dcline" else (back, there)

    def _rows(self, *kinds: str) -> Iterator[tuple[str, dict[str, float]]]:
        """The rows in service. Nothing else in the other rows matters, so nothing is checked."""
        for kind in kinds:
            for matrix in (matrix for matrix in self.matrices if matrix.kind == kind):
                for self.line, row in matrix.rows_in_service():
                    yield kind, row

    def _add(self, prefix: str, number: float, load: float, in_service: bool) -> None:
        if not number.is_integer():
            raise self._error(f"The bus number {number} is not whole: fix it.")
        bus = f"{prefix}{int(number)}"
        if (prefix, number) in self.buses:
            raise self._error(f"Duplicate bus {bus}: give each bus its own number.")
        if math.isinf(load):
            raise self._error(f"The load of bus {bus} is infinite: write a finite number.")
        self.buses[prefix, number] = bus
        if in_service:
            self.load[bus] = load

    def _bus(self, number: float, prefix: str = "") -> str:
        if (bus := self.buses.get((prefix, number))) is None:
            raise self._error(
                f"Unknown bus {prefix}{number:.15g}: correct it, or add it to the buses. "
                "To leave out a whole table, pass columns={'its name': None}."
            )
        return bus

    def _error(self, problem: str) -> NetworkError:
        return located(f"line {self.line}", problem)


def _supplies(grid: _Grid, dispatch: str, load_factor: float) -> dict[str, float]:
    """At each bus, the generation less the load."""
    load = {bus: load_factor * amount for bus, amount in grid.load.items()}
    generation = dict.fromkeys(load, 0.0)
    everything = sum(max(amount, 0) for amount in load.values())
    for bus, pmax in grid.generators:  # no generator can be asked for more than all the load
        generation[bus] += everything if pmax == math.inf else pmax
    available, needed = sum(generation.values()), sum(load.values())
    if needed > available * (1 + ROUNDING):
        raise NetworkError(
            f"Too little supply: PMAX in service is {available:g} and the load {needed:g}, a "
            f"deficit of {needed - available:g}. Raise PMAX, or pass a load_factor= below 1. "
            f"{grid.account.unread()}".strip()
        )
    if dispatch == "spare":
        # Fifteen digits drop the noise of the subtraction, and nothing else.
        return {bus: float(f"{generation[bus] - load[bus]:.15g}") for bus in load}
    if not 0 < available < math.inf or needed < 0:
        raise NetworkError("Generation cannot be scaled to this load: pass dispatch='spare'.")
    digits = 2 if needed >= 100 else 8  # 0.01 MW would erase the houses on a feeder
    supply = {bus: round(generation[bus] * needed / available - load[bus], digits) for bus in load}
    largest = max(supply, key=supply.__getitem__)
    supply[largest] = round(supply[largest] - sum(supply.values()), digits)
    return supply


def _two_way(links: list[Edge], account: Account) -> list[Edge]:
    """A one-way link carries as much back, unless another runs against it."""
    arcs = [link.reverse_capacity == 0 for link in links]
    for at, link in enumerate(links):
        both = link.capacity, _leaving(link, link.target)
        if 0 in both:
            links[at] = replace(link, capacity=max(both), reverse_capacity=None)
    return join_arcs(links, arcs, account)


def _merged(links: list[Edge]) -> list[Edge]:
    corridors: dict[tuple[str, ...], list[Edge]] = {}
    for link in (link for link in links if link.existing):
        ends = sorted((str(link.source), str(link.target)), key=lambda bus: (len(bus), bus))
        corridors.setdefault(tuple(ends), []).append(link)
    merged = []
    for (a, b), circuits in corridors.items():
        there, back = (float(f"{sum(_leaving(c, end) for c in circuits):.15g}") for end in (a, b))
        cost = min(circuit.cost for circuit in circuits)
        merged.append(Edge("", a, b, there, cost, circuits[0].attack_cost, True, back))
    return merged + [link for link in links if not link.existing]


def _leaving(link: Edge, bus: object) -> float:
    back = link.reverse_capacity
    return link.capacity if bus == link.source or back is None else back
