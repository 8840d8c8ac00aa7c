"""The small networks on which answers are tried."""

from dataclasses import replace

from ..network import Edge, Network, Node, Vector


def network(nodes: str, existing: str, candidates: str = "") -> Network:
    """Read lists of "name supply", "source target capacity" and "source target capacity cost".

    Existing edges are named e1, e2, ... and candidates c1, c2, ...
    """

    def rows(text: str) -> list[list[str]]:
        return [row.split() for row in text.split(",") if row]

    old = [Edge(f"e{n}", i, j, float(u), 0) for n, (i, j, u) in enumerate(rows(existing), 1)]
    new = [
        Edge(f"c{n}", i, j, float(u), float(c), existing=False)
        for n, (i, j, u, c) in enumerate(rows(candidates), 1)
    ]
    return Network([Node(name, float(b)) for name, b in rows(nodes)], old + new)


def with_attack_costs(net: Network, costs: tuple[float, ...] = (2, 1, 3, 1, 2)) -> Network:
    """A copy whose edges take these attack costs in turn."""
    edges = [replace(e, attack_cost=costs[n % len(costs)]) for n, e in enumerate(net.edges)]
    return Network(net.nodes, edges)


def half_built(net: Network) -> Vector:
    """The design x that builds only the first candidate."""
    return net.existing + net.indicator(net.candidates[:1])


LINE = network("Plant 10, Town -10", "Town Plant 6", "Plant Town 3 1")
TIE = network("Plant 10, Town -10", "Plant Town 10, Town Plant 5", "Plant Town 6 4, Town Plant 5 4")
PAIR = network(
    "Plant 10, Town -10",
    "Plant Town 7, Town Plant 4",
    "Plant Town 2 3, Town Plant 10 9, Plant Town 6 5, Plant Town 8 7",
)
DETOUR = network(
    "Plant 8, Yard 0, Town -8",
    "Plant Town 9",
    "Yard Town 8 2, Yard Plant 8 3, Plant Town 8 7, Town Plant 3 1",
)
SPARE = network(
    "Dam 9, Wind 4, Town -10",
    "Dam Town 8, Town Wind 3",
    "Dam Wind 2 2, Town Dam 7 6, Wind Town 5 3, Wind Dam 9 5",
)
CHAIN = network(
    "Plant 12, Town -9, Farm -3",
    "Plant Town 8, Town Plant 6, Farm Town 2",
    "Plant Farm 2 2, Plant Town 5 4, Town Farm 3 3, Farm Plant 7 8",
)
DIAMOND = network(
    "Plant 10, East 0, West 0, Town -10",
    "Plant East 9, East Town 6, West Plant 4, Town West 8",
    "East West 3 1, Plant Town 6 9, Plant West 6 3, Town East 5 4",
)
MESH = network(
    "Plant 14, North 0, Hub 0, South 0, Town -9, Farm -5",
    "Plant North 8, Plant Hub 12, South Plant 6, North Town 7, Town Hub 4, Hub Farm 3, "
    "Farm South 4",
    "Town Farm 3 2, Hub North 5 3, South Town 5 4, Hub Town 4 6",
)
NETWORKS = (PAIR, DETOUR, SPARE, CHAIN, DIAMOND, MESH)


def damaged() -> list[tuple]:
    """Cases (net, x, d): no attack, one on an existing edge, and one that also hits an unbuilt."""
    line = [(LINE, LINE.existing * 1.0, LINE.indicator(ids)) for ids in ([], ["e1"], ["c1"])]
    return line + [
        (net, x, net.indicator(attacked))
        for net in NETWORKS
        for x, attacked in [
            (net.existing * 1.0, ()),
            (half_built(net), net.edge_ids[:1]),
            (half_built(net), (net.edge_ids[1], "c3")),
        ]
    ]
