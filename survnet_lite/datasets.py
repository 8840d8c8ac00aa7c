"""The networks that ship with the package. data/README.md gives their sources."""

import csv
from functools import cache
from pathlib import Path

from .errors import check_choice
from .network import Edge, Network, Node

DATA = Path(__file__).parent / "data"


def load(name: str) -> Network:
    """A built-in network.

    Args:
        name: ``"valley"`` (the course's running example), ``"triangle"``, ``"village"``, or one of
            the grids ``"north_germany"``, ``"ieee30"``, ``"ieee118"`` and ``"wecc179"``, which have
            no candidates yet.
    """
    check_choice(name, "network", sorted(path.parent.name for path in DATA.glob("*/nodes.csv")))
    return _cached(name)


@cache
def _cached(name: str) -> Network:
    """Our own tables are tidy, so they need none of the care of ``read``."""
    nodes = [Node(id, *map(float, numbers)) for id, *numbers in _rows(DATA / name / "nodes.csv")]
    edges = [
        Edge(id, source, target, float(u), float(c), float(r), existing == "true")
        for id, source, target, u, c, r, existing in _rows(DATA / name / "edges.csv")
    ]
    return Network(nodes, edges, name)


def _rows(path: Path) -> list[list[str]]:
    return list(csv.reader(path.read_text("utf-8").splitlines()[1:]))
