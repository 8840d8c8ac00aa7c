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
            the grids ``"ieee30"``, ``"ieee118"`` and ``"wecc179"``, which have no candidates yet.
    """
    check_choice(name, "network", sorted(path.parent.name for path in DATA.glob("*/nodes.csv")))
    return _read(name)


@cache
def _read(name: str) -> Network:
    nodes, edges = (
        list(csv.reader((DATA / name / f"{t}.csv").read_text().splitlines()))[1:]
        for t in ("nodes", "edges")
    )
    return Network(
        [Node(r[0], *map(float, r[1:])) for r in nodes],
        [
            Edge(r[0], r[1], r[2], float(r[3]), float(r[4]), float(r[5]), r[6] == "true")
            for r in edges
        ],
        name,
    )
