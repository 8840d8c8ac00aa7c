"""Building a network: what is refused, and what is kept."""

import math
import pickle
from dataclasses import FrozenInstanceError, replace

import numpy as np
import pytest

import survnet_lite as sn

PLANT, TOWN = sn.Node("plant", 5), sn.Node("town", -5)
LINE = sn.Edge("line", "plant", "town", capacity=5, cost=2)
NET = sn.Network([PLANT, TOWN], [LINE])

BAD = {
    "unknown node 'twon'.*Did you mean 'town'": lambda: sn.Network(
        NET.nodes, [replace(LINE, target="twon")]
    ),
    "Duplicate node id 'town'": lambda: sn.Network([PLANT, TOWN, sn.Node("town")], []),
    "Duplicate edge id 'line'": lambda: sn.Network(NET.nodes, [LINE, LINE]),
    "Too little supply.*deficit of 1.5": lambda: sn.Network([PLANT, sn.Node("town", -6.5)], []),
    "no nodes": lambda: sn.Network([], []),
    "Expected an sn.Node, not 'plant'": lambda: sn.Network(["plant"], []),
    "a list of sn.Edge": lambda: sn.Network(NET.nodes, None),
    "too large to add up": lambda: sn.Network([sn.Node(1, 1e308), sn.Node(2, 1e308)], []),
    "supply of node 'a' is NaN": lambda: sn.Node("a", math.nan),
    "supply of node 'a' is infinite": lambda: sn.Node("a", -math.inf),
    "Node 'a' has one coordinate": lambda: sn.Node("a", x=1),
    r"node's id is \['a'\]": lambda: sn.Node(["a"]),
    "node's id is nan": lambda: sn.Node(math.nan),
    "edge's target is None": lambda: replace(LINE, target=None),
    "cost of edge 'line' is infinite": lambda: replace(LINE, cost=math.inf),
    "existing='no'": lambda: replace(LINE, existing="no"),
    "reverse_capacity of edge 'line' is negative": lambda: replace(LINE, reverse_capacity=-1),
    "twins is negative": lambda: NET.with_candidates(-1),
    "twins is 1.5": lambda: NET.with_candidates(1.5),
    "1,000,000,001 edges": lambda: NET.with_candidates(10**9),
    "each of the 1 edges": lambda: NET.chosen([1, 0]),
}


@pytest.mark.parametrize("message", BAD)
def test_bad_input_is_named(message):
    with pytest.raises(sn.NetworkError, match=message):
        BAD[message]()


@pytest.mark.parametrize("name", ["capacity", "cost", "attack_cost"])
@pytest.mark.parametrize(
    "value, fault",
    [(-1, "negative"), (math.nan, "NaN"), ("3", "'3'"), (None, "None"), (10**400, "too large")],
    ids=["negative", "nan", "text", "none", "huge"],
)
def test_a_bad_number_on_an_edge_is_named(name, value, fault):
    with pytest.raises(sn.NetworkError, match=f"The {name} of edge 'line' is {fault}"):
        replace(LINE, **{name: value})


def test_rounding_noise_is_no_deficit():
    nodes = [sn.Node("plant", 0.3), sn.Node("a", -0.1), sn.Node("b", -0.2)]
    edges = [sn.Edge(id, "plant", id, 1, 1) for id in "ab"]
    assert math.fsum(node.supply for node in nodes) < 0
    assert sn.operate(sn.Network(nodes, edges)).shortage == 0


@pytest.mark.parametrize("back", [None, 5])
def test_a_two_way_edge_stays_so_when_its_capacity_is_replaced(back):
    edge = replace(LINE, reverse_capacity=back)
    assert edge == LINE and "reverse" not in repr(edge)
    assert sn.Network(NET.nodes, [replace(edge, capacity=9)]).reverse_capacity.tolist() == [9]


def test_twins_and_pickles_keep_a_reverse_capacity():
    net = sn.Network(NET.nodes, [replace(LINE, reverse_capacity=0)]).with_candidates(1)
    copy = pickle.loads(pickle.dumps(net))
    assert (copy.capacity.tolist(), copy.reverse_capacity.tolist()) == ([5, 5], [0, 0])
    assert "reverse_capacity=0.0" in repr(copy.edges[1]) and "one-way edges" in repr(copy)


def test_an_edge_turned_round_with_its_capacities_is_the_same():
    edge = replace(LINE, reverse_capacity=2)
    opposite = replace(edge, source="town", target="plant")
    same = replace(opposite, capacity=2, reverse_capacity=5)
    assert len({edge, same}) == 1 and len({edge, opposite, LINE}) == 3
    assert len({sn.Network(NET.nodes, [e]) for e in (edge, same, opposite, LINE)}) == 3


def test_twins_copy_existing_edges_under_new_ids():
    net = NET.with_candidates(2).with_candidates(1)
    assert net.candidates == ("line#1", "line#2", "line#3")
    assert net.edges[-1] == replace(LINE, id="line#3", existing=False)
    assert net.build_cost.tolist() == [0, 2, 2, 2]
    assert NET.candidates == ()


@pytest.mark.parametrize("net", [NET, pickle.loads(pickle.dumps(NET))], ids=["original", "copy"])
def test_a_network_is_immutable(net):
    assert net == NET
    with pytest.raises(FrozenInstanceError):
        net.edges = ()
    with pytest.raises(ValueError, match="read-only"):
        net.capacity[0] = 9


def test_equality_ignores_order_and_direction_but_no_number():
    turned = sn.Network([TOWN, PLANT], [replace(LINE, source="town", target="plant")])
    assert turned == NET and hash(turned) == hash(NET)
    assert sn.Network(NET.nodes, [replace(LINE, attack_cost=2)]) != NET


@pytest.mark.parametrize(("id", "meant"), [("City-Hub", "Hub-City"), ("City-Hub#1", "Hub-City#1")])
def test_an_id_with_its_ends_swapped_is_recognised(id, meant):
    with pytest.raises(sn.NetworkError, match=f"Did you mean '{meant}'"):
        sn.load("valley").indicator([id])


@pytest.mark.parametrize("kind", [float, int, bool])
def test_a_vector_is_not_taken_for_ids(kind):
    numbered = sn.Network(NET.nodes, [replace(LINE, id=id) for id in range(3)])
    for net in (sn.load("valley"), numbered):
        d = net.indicator(net.edge_ids[:1]).astype(kind)
        with pytest.raises(sn.NetworkError, match=r"net\.chosen"):
            sn.operate(net, attacked=d)
    assert np.array_equal(numbered.indicator([0, 1]), [1, 1, 0])


def test_a_dict_of_a_solvers_values_is_no_list_of_ids():
    net = sn.load("valley")
    with pytest.warns(UserWarning, match="even one whose value is 0"):
        sn.worst_attack(net, 1, built={"Hub-Farm": 1.0, "Hub-Mine": 1e-9})
    assert net.chosen(net.indicator({"Hub-Farm": 1})) == ("Hub-Farm",)


@pytest.mark.parametrize("value", [None, "yes"])
def test_chosen_needs_numbers(value):
    with pytest.raises(sn.NetworkError, match="a number for each edge"):
        sn.load("triangle").chosen([value, 1, 0])
