"""The network: an immutable multigraph, and the vectors that models are written in."""

import itertools
import math
import warnings
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .errors import NetworkError, check_id, check_number, did_you_mean
from .summary import Summarised

if TYPE_CHECKING:  # slow to import, so the methods that need them do that
    import networkx as nx
    import scipy.sparse as sp

Vector = NDArray[np.float64]
Mask = NDArray[np.bool_]
# Where a graph's quantity comes from: an attribute's name, one value for all, or one for each id.
Source = str | float | Mapping[Any, float]

# Supplies that cancel to this fraction of their size differ only by floating-point rounding.
ROUNDING = 1e-12
EDGE_LIMIT = 2_000_000  # on what with_candidates will make


@dataclass(frozen=True, slots=True)
class Node:
    """A place. A negative ``supply`` is a demand; ``x`` and ``y`` are only for drawing."""

    id: Hashable
    supply: float = 0.0
    x: float | None = None
    y: float | None = None

    def __post_init__(self) -> None:
        check_id(self.id, "A node's id")
        if (self.x is None) != (self.y is None):
            raise NetworkError(f"Node {self.id!r} has one coordinate: give x and y, or neither.")
        for name in ("supply",) if self.x is None else ("supply", "x", "y"):
            if type(value := getattr(self, name)) is not float or not math.isfinite(value):
                what = f"The {name} of node {self.id!r}"
                object.__setattr__(self, name, check_number(value, what, low=-math.inf))


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Edge:
    """A link that carries up to ``capacity`` from ``source`` to ``target``, and as much back.

    A ``reverse_capacity`` sets another limit on the way back: 0 makes the edge one-way. It is
    ``None`` whenever the two are the same, so such an edge stays two-way if its capacity is
    replaced. One attack destroys both directions.

    An existing edge is never charged: its ``cost`` is that of a twin. A ``capacity`` of
    ``inf`` is unlimited, and an ``attack_cost`` of ``inf`` cannot be attacked.
    """

    id: Hashable
    source: Hashable
    target: Hashable
    capacity: float
    cost: float
    attack_cost: float = 1.0
    existing: bool = True
    reverse_capacity: float | None = None

    def __post_init__(self) -> None:
        for name in ("id", "source", "target"):
            if type(value := getattr(self, name)) is not str:
                check_id(value, f"An edge's {name}")
        for name in ("capacity", "cost", "attack_cost"):
            if type(value := getattr(self, name)) is not float or not 0 <= value < math.inf:
                what = f"The {name} of edge {self.id!r}"
                object.__setattr__(self, name, check_number(value, what, infinite=name != "cost"))
        if self.existing not in (True, False):
            raise NetworkError(
                f"Edge {self.id!r} has existing={self.existing!r}: give True or False."
            )
        if type(self.existing) is not bool:
            object.__setattr__(self, "existing", bool(self.existing))
        if self.reverse_capacity is not None:
            what = f"The reverse_capacity of edge {self.id!r}"
            back = check_number(self.reverse_capacity, what, infinite=True)
            object.__setattr__(self, "reverse_capacity", None if back == self.capacity else back)

    def _back(self) -> float:
        return self.capacity if self.reverse_capacity is None else self.reverse_capacity

    def _content(self) -> tuple[Any, ...]:
        """The same for an edge that is written the other way round."""
        exits = frozenset([(self.source, self.capacity), (self.target, self._back())])
        return self.id, exits, self.cost, self.attack_cost, self.existing

    def __eq__(self, other: object) -> bool:
        return self._content() == other._content() if isinstance(other, Edge) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._content())

    def __repr__(self) -> str:
        values = {part.name: getattr(self, part.name) for part in fields(self)}
        shown = (f"{name}={value!r}" for name, value in values.items() if value is not None)
        return f"{type(self).__name__}({', '.join(shown)})"


def _unpickle_edge(edge: Edge, state: list[Any]) -> None:
    """An edge that an earlier release pickled has no reverse capacity."""
    for part, value in itertools.zip_longest(fields(edge), state):
        object.__setattr__(edge, part.name, value)


# Not in the class, where dataclass would overwrite it before Python 3.11.4.
Edge.__setstate__ = _unpickle_edge  # type: ignore[attr-defined]


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Network(Summarised):
    """Nodes joined by existing and candidate edges. Every vector follows their order.

    Two networks are equal when they hold the same nodes and edges, in any order.
    """

    nodes: tuple[Node, ...]
    edges: tuple[Edge, ...]
    name: str
    _node_index: dict[Hashable, int] = field(init=False)
    _edge_index: dict[Hashable, int] = field(init=False)

    def __init__(self, nodes: Iterable[Node], edges: Iterable[Edge], name: str = "") -> None:
        if not isinstance(nodes, Iterable) or not isinstance(edges, Iterable):
            raise NetworkError("Give a list of sn.Node and a list of sn.Edge.")
        self.__dict__.update(nodes=tuple(nodes), edges=tuple(edges), name=name)
        if not self.nodes:
            raise NetworkError("The network has no nodes: give at least one.")
        known = _index(self.nodes, Node)
        self.__dict__.update(_node_index=known, _edge_index=_index(self.edges, Edge))
        for edge in self.edges:
            for end in (edge.source, edge.target):
                if end not in known:
                    raise NetworkError(
                        f"Edge {edge.id!r} ends at the unknown node {end!r}: add that node or "
                        f"correct the edge.{did_you_mean(end, known)}"
                    )
        size = sum(abs(node.supply) for node in self.nodes)
        if math.isinf(size):
            raise NetworkError("The supplies are too large to add up: use a larger unit.")
        deficit = -math.fsum(self.supply)
        if deficit > ROUNDING * size:
            raise NetworkError(
                f"Too little supply: demand is {self.demand:.10g}, a deficit of {deficit:.6g}. "
                "Raise a supply or lower a demand, so that supplies sum to zero or more."
            )

    @classmethod
    def from_networkx(
        cls,
        graph: "nx.Graph",
        *,
        supply: Source = "supply",
        capacity: Source = "capacity",
        cost: Source = "cost",
        columns: Mapping[Any, str | None] | None = None,
        defaults: Mapping[str, Any] | None = None,
        undirected: bool = False,
    ) -> "Network":
        """Convert a graph whose attributes are named as the columns of a table may be.

        ``supply``, ``capacity`` and ``cost`` each name an attribute, give one value for all, or
        map ids (for edges, also pairs of ends) to values. If any node has a supply, those without
        one are junctions. The arcs of a directed graph are one-way edges. ``columns``,
        ``defaults`` and ``undirected`` are as in ``read``.
        """
        from .files.graphs.in_memory import from_graph  # the readers load when first used

        sources = {"supply": supply, "capacity": capacity, "cost": cost}
        net = from_graph(graph, sources, columns, defaults, undirected)
        return net if cls is Network else cls(net.nodes, net.edges, net.name)

    def to_networkx(self) -> "nx.MultiGraph":
        """A MultiGraph whose edge keys are the ids, with attributes named as the columns.

        If some edge has a reverse capacity of its own, it is a MultiDiGraph, to tell the ends
        apart. Each edge is still there once, and its ``reverse_capacity`` says what may flow back.
        """
        import networkx as nx

        directed = any(edge.reverse_capacity is not None for edge in self.edges)
        graph = (nx.MultiDiGraph if directed else nx.MultiGraph)(name=self.name)
        for node in self.nodes:
            place = {} if node.x is None else {"x": node.x, "y": node.y}
            graph.add_node(node.id, supply=node.supply, **place)
        for edge in self.edges:
            names = ("capacity", "cost", "attack_cost", "existing")
            values = {name: getattr(edge, name) for name in names}
            if directed:
                values["reverse_capacity"] = edge._back()
            graph.add_edge(edge.source, edge.target, key=edge.id, **values)
        return graph

    def with_candidates(self, twins: int) -> "Network":
        """A copy with ``twins`` more candidates beside each existing edge: ``a#1``, ``a#2``..."""
        if not check_number(twins, "The number of twins").is_integer():
            raise NetworkError(f"The number of twins is {twins}: give a whole number.")
        if (size := len(self.edges) + int(twins) * int(self.existing.sum())) > EDGE_LIMIT:
            raise NetworkError(
                f"That many twins would make {size:,} edges, and the limit is {EDGE_LIMIT:,}: "
                "ask for fewer."
            )
        edges, taken = list(self.edges), set(self.edge_ids)
        for edge in (edge for edge in self.edges if edge.existing):
            ids = (f"{edge.id}#{number}" for number in itertools.count(1))
            for twin in itertools.islice((id for id in ids if id not in taken), int(twins)):
                edges.append(replace(edge, id=twin, existing=False))
                taken.add(twin)
        return Network(self.nodes, edges, self.name)

    def indicator(self, ids: Iterable[Hashable]) -> Vector:
        """The 0/1 vector over all edges that marks ``ids``."""
        if isinstance(ids, str) or not isinstance(ids, Iterable):
            raise NetworkError(f"Give a collection of edge ids, such as [{ids!r}], not {ids!r}.")
        known, marks = self._edge_index, np.zeros(len(self.edges))
        values = list(ids.values()) if isinstance(ids, Mapping) else []
        if all(map(_is_binary, values)) and min(values, default=1) < 0.5:
            warnings.warn("Every key of this dict counts, even one whose value is 0.", stacklevel=2)
        ids = list(ids)
        if _is_vector(ids, known):
            raise NetworkError(
                "Expected edge ids, but this is a 0/1 vector: pass net.chosen(vector) instead."
            )
        for id in ids:
            check_id(id, "An edge's id")
            if id not in known:
                raise NetworkError(
                    f"Unknown edge id {id!r}: see net.edge_ids.{did_you_mean(id, known)}"
                )
            marks[known[id]] = 1
        return marks

    def chosen(self, values: ArrayLike) -> tuple[Hashable, ...]:
        """The ids of the edges that a solver's 0/1 vector marks. The inverse of ``indicator``."""
        marks = np.asarray(values)
        if marks.shape != (len(self.edges),):
            raise NetworkError(f"Give one value for each of the {len(self.edges)} edges.")
        if marks.dtype.kind == "U" or (marks.dtype == object and None in marks.tolist()):
            raise NetworkError("Give a number for each edge. A model with no solution has none.")
        return tuple(self.edges[index].id for index in np.flatnonzero(marks > 0.5))

    @cached_property
    def node_ids(self) -> tuple[Hashable, ...]:
        """The id of each node."""
        return tuple(node.id for node in self.nodes)

    @cached_property
    def edge_ids(self) -> tuple[Hashable, ...]:
        """The id of each edge, existing or candidate."""
        return tuple(edge.id for edge in self.edges)

    @cached_property
    def candidates(self) -> tuple[Hashable, ...]:
        """The ids of the edges that can be built."""
        return self.chosen(~self.existing)

    @cached_property
    def supply(self) -> Vector:
        """The paper's b."""
        return _frozen([node.supply for node in self.nodes], float)

    @cached_property
    def demand(self) -> float:
        """All demand, as a positive number."""
        return math.fsum(-self.supply[self.supply < 0])

    @cached_property
    def capacity(self) -> Vector:
        """The paper's u."""
        return _frozen([edge.capacity for edge in self.edges], float)

    @cached_property
    def reverse_capacity(self) -> Vector:
        """What each edge can carry from its target to its source. In the paper, u again."""
        return _frozen([edge._back() for edge in self.edges], float)

    @cached_property
    def build_cost(self) -> Vector:
        """The paper's c: a candidate's cost, and zero for an existing edge."""
        return _frozen([0 if edge.existing else edge.cost for edge in self.edges], float)

    @cached_property
    def attack_cost(self) -> Vector:
        """The paper's r."""
        return _frozen([edge.attack_cost for edge in self.edges], float)

    @cached_property
    def existing(self) -> Mask:
        """True for an existing edge, false for a candidate."""
        return _frozen([edge.existing for edge in self.edges], bool)

    @cached_property
    def ends(self) -> NDArray[np.intp]:
        """Two rows: the position in ``nodes`` of each edge's source, and of its target."""
        index = self._node_index
        sources = [index[edge.source] for edge in self.edges]
        return _frozen([sources, [index[edge.target] for edge in self.edges]], np.intp)

    @property
    def incidence(self) -> "sp.csr_array":
        """The nodes-by-edges matrix with +1 at each edge's source and -1 at its target."""
        import scipy.sparse as sp

        count = len(self.edges)
        entries = np.repeat([1.0, -1.0], count), (self.ends.ravel(), np.tile(np.arange(count), 2))
        return sp.csr_array(entries, shape=(len(self.nodes), count))

    def _content(self) -> tuple[frozenset[Node], frozenset[Edge]]:
        return frozenset(self.nodes), frozenset(self.edges)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Network) and self._content() == other._content()

    def __hash__(self) -> int:
        return hash(self._content())

    def __reduce__(self) -> tuple[Any, ...]:
        return Network, (self.nodes, self.edges, self.name)  # copies stay read-only too

    def _summary(self) -> tuple[str, dict[str, str]]:
        one_way = ((self.capacity == 0) != (self.reverse_capacity == 0)).sum()
        return f"Network {self.name}".strip(), {
            "nodes": str(len(self.nodes)),
            "existing edges": str(self.existing.sum()),
            "candidate edges": str(len(self.candidates)),
            **({"one-way edges": str(one_way)} if one_way else {}),
            "supply": f"{self.supply[self.supply > 0].sum():.10g}",
            "demand": f"{self.demand:.10g}",
        }


def check_network(net: object) -> None:
    """Refuse anything but a ``Network``, and say how to get one."""
    if not isinstance(net, Network):
        raise NetworkError(
            f"Expected a Network, not a {type(net).__name__}: "
            "make one with sn.load, sn.read or sn.Network.from_networkx."
        )


def in_service(net: Network, built: Iterable[Hashable]) -> Mask:
    """The paper's x: which edges stand once the candidates ``built`` are added."""
    new = net.indicator(built) > 0
    if already := net.chosen(new & net.existing):
        raise NetworkError(f"Edge {already[0]!r} exists already: list only candidates in built.")
    return new | net.existing


def _is_vector(values: list[Any], ids: Mapping[Hashable, int]) -> bool:
    """Whether there is a 0 or a 1 for each edge, and they cannot be a list of its ids."""
    return len(values) == len(ids) and all(map(_is_binary, values)) and set(values) != ids.keys()


def _is_binary(value: object) -> bool:
    return isinstance(value, Real | np.bool_) and abs(float(value) - (float(value) > 0.5)) < 1e-4


def _index(items: Iterable[Node | Edge], kind: type) -> dict[Hashable, int]:
    index: dict[Hashable, int] = {}
    for position, item in enumerate(items):
        if not isinstance(item, kind):
            raise NetworkError(f"Expected an sn.{kind.__name__}, not {item!r}.")
        if index.setdefault(item.id, position) != position:
            raise NetworkError(
                f"Duplicate {kind.__name__.lower()} id {item.id!r}: give each its own id."
            )
    return index


def _frozen(values: ArrayLike, dtype: type) -> NDArray[Any]:
    array: NDArray[Any] = np.array(values, dtype=dtype)
    array.flags.writeable = False
    return array
