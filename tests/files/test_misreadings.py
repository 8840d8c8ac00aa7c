"""Inputs that could make a network look safer or weaker than it is, each with its right value."""

import ast
import json
import re
import warnings
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import pandas as pd
import pytest

import survnet_lite as sn

from .matpower.test_cases import CASE, CONVERSIONS
from .samples import EDGES, NET, cures, folder, saved, workbook

TOWNS = "id,supply\nPlant,10\nTown,-10\nFarm,0"
TWO_BUSES = """mpc.bus = [1 3 0 0 0 0 1 1 0 230 1 1.1 0.9; 2 1 100 0 0 0 1 1 0 230 1 1.1 0.9];
mpc.gen = [1 0 0 0 0 1 100 1 200 0];
mpc.branch = [1 2 0 0.1 0 10 0 0 0 0 1 -360 360];
"""


def shortage(net):
    return pytest.approx(sn.operate(net).shortage)


def test_roads_of_which_only_some_are_listed_both_ways(tmp_path):
    edges = (
        "init_node,term_node,capacity,cost\n1,2,6,1\n2,1,6,1\n2,4,6,1\n4,2,6,1\n1,3,8,1\n4,3,8,1"
    )
    folder(tmp_path, "id,supply\n1,20\n2,0\n3,0\n4,-20", edges)
    columns = {"init_node": "source", "term_node": "target"}
    with pytest.warns(sn.UnusedDataWarning, match="opposite directions.*'directed': True"):
        sn.read(tmp_path, columns=columns)
    assert shortage(sn.read(tmp_path, columns=columns, defaults={"directed": True})) == 0.7


def test_a_cross_for_one_way(tmp_path):
    edges = "source,target,capacity,cost,oneway\nTown,Plant,10,1,x\nTown,Farm,5,1,"
    with pytest.raises(sn.NetworkError, match="row 2, column 'oneway': 'x' is neither yes nor no"):
        sn.read(folder(tmp_path, TOWNS, edges))
    assert shortage(sn.read(folder(tmp_path, TOWNS, edges.replace(",x", ",yes")))) == 1


def test_one_way_with_a_way_back(tmp_path):
    edges = "source,target,capacity,cost,oneway,reverse_capacity\nTown,Plant,10,1,yes,10"
    with pytest.raises(sn.NetworkError, match="row 2, column 'oneway'.*'reverse_capacity' is 10"):
        sn.read(folder(tmp_path, TOWNS, edges))


def test_a_load_that_is_no_number(tmp_path):
    folder(tmp_path, "id,gen,MW Load\nPlant,10,none\nTown,0,9 MW", "from,to,capacity,cost")
    with pytest.raises(sn.NetworkError, match="row 2, column 'MW Load': 'none' is not a number"):
        sn.read(tmp_path)


@pytest.mark.parametrize(
    "table",
    [
        "mpc.dcline = [1 2 1 0 0 0 0 1 1 90 -90 0 0 0 0 0 0];",
        f"mpc.busdc = [1 1 0]; mpc.convdc = [1 1 {'0 ' * 19} 1 {'0 ' * 8} -90 90];",
    ],
)
def test_swapped_limits_of_a_link(tmp_path, table):
    with pytest.raises(sn.NetworkError, match="line 4: The least power .* exceeds the greatest"):
        sn.read(saved(tmp_path, "a.m", TWO_BUSES + table))


def test_swapped_limits_of_a_generator(tmp_path):
    with pytest.warns(sn.UnusedDataWarning, match="'PMIN'"):
        sn.read(saved(tmp_path, "a.m", TWO_BUSES.replace("200 0", "100 200")))


def test_the_losses_of_a_direct_current_line(tmp_path):
    line = "mpc.dcline = [1 2 {} 0 0 0 0 1 1 0 90 0 0 0 0 2 0.1];"
    with pytest.warns(sn.UnusedDataWarning, match="Not read: 'LOSS0', 'LOSS1'"):
        sn.read(saved(tmp_path, "a.m", TWO_BUSES + line.format(1)))
    assert shortage(sn.read(saved(tmp_path, "a.m", TWO_BUSES + line.format(0)))) == 0.9


@pytest.mark.parametrize("heading", ["Node No", "Code", "Kennung"])
def test_the_edges_use_the_second_column_of_names(tmp_path, heading):
    nodes = f"Node Name,{heading},supply\nHill,7,8\nDale,9,-8"
    net = sn.read(folder(tmp_path, nodes, "From Node,To Node,capacity,cost\n7,9,6,1"))
    assert (net.node_ids, shortage(net)) == (("7", "9"), 0.25)


@pytest.mark.parametrize("nodes", ["id,area,supply\n7,7,8\n8,9,-8", ",id,supply\n7,a,8\n9,b,-8"])
def test_a_column_that_has_the_ends_by_chance_gives_no_ids(tmp_path, nodes):
    with pytest.raises(sn.NetworkError, match="Unknown node"):
        sn.read(folder(tmp_path, nodes, "from,to,capacity,cost\n7,9,6,1"))


@pytest.mark.parametrize(
    ("ids", "names", "key"),
    [("osmid", "name", "name"), ("osmid", "osmid", "edges.osmid"), ("name", "name", "edges.name")],
)
def test_street_names_that_repeat(tmp_path, ids, names, key):
    edges = f"u,v,key,oneway,{names},capacity,cost\n11,12,0,False,Mill Lane,5,80\n"
    edges += "12,11,0,False,Mill Lane,5,80\n12,13,0,True,Quay Road,3,60"
    folder(tmp_path, f"{ids},supply\n11,4\n12,0\n13,-4", edges)
    columns = {"u": "source", "v": "target", ids: "id"}
    with pytest.raises(sn.NetworkError, match="Duplicate id") as caught:
        sn.read(tmp_path, columns=columns)
    cure = ast.literal_eval(re.search(r"columns=(\{.*\})", str(caught.value))[1])
    assert cure == {key: None}
    assert shortage(sn.read(tmp_path, columns=cure | columns)) == 0.25


@pytest.mark.parametrize("header", ["source,target,capacity,cost", EDGES.splitlines()[0]])
def test_edges_with_only_a_header(tmp_path, header):
    with pytest.warns(sn.UnusedDataWarning, match="edges has a header, and no rows"):
        net = sn.read(folder(tmp_path, TOWNS, header))
    sn.write(net, tmp_path)
    assert sn.read(tmp_path) == net  # in silence, since we wrote it


def test_no_reader_touches_the_warning_filters(tmp_path, monkeypatch):
    """They belong to the whole process, so even a passing change can outlast it in threads."""
    paths = [workbook(tmp_path), saved(tmp_path, "a.m", f"{CASE}{CONVERSIONS}a = 1if 2 else 3;")]
    before = list(warnings.filters)
    with monkeypatch.context() as patch, ThreadPoolExecutor(4) as pool:
        patch.setattr(warnings, "catch_warnings", None)
        assert list(pool.map(sn.read, paths * 4))[::2] == [NET] * 4
    assert warnings.filters == before


def test_units_differ_under_headings_that_are_the_same(tmp_path):
    edges = "source,target,capacity,cost\n,,MW,\nPlant,Town,5,1"
    folder(tmp_path, "id,capacity\n,kW\nPlant,5000\nTown,-5000", edges)
    with pytest.raises(sn.NetworkError, match="differ in unit"):
        sn.read(tmp_path, columns={"nodes.capacity": "supply"})


def test_a_column_that_is_headed_like_an_absent_field(tmp_path):
    edges = "source,target,capacity,cost\n,,MW,\nPlant,Town,5,1"
    folder(tmp_path, "id,supply\n,kVA\nPlant,-5\nTown,5", edges)
    assert list(sn.read(tmp_path, columns={"supply": "demand"}).supply) == [5, -5]


@pytest.mark.parametrize(("said", "edges"), [("no", 3), (0, 3), ("yes", 2), (1, 2)])
def test_an_option_that_says_no_in_words(tmp_path, said, edges):
    assert len(sn.read(saved(tmp_path, "a.m", CASE), merge_parallel=said).edges) == edges
    with pytest.raises(sn.NetworkError, match="merge_parallel= is 'never'"):
        sn.read(tmp_path / "a.m", merge_parallel="never")


def test_a_title_is_no_heading(tmp_path):
    folder(tmp_path, f"Peak\n{TOWNS}", "source,target,capacity,cost\nPlant,Town,10,1")
    with pytest.raises(sn.NetworkError, match="'Peak' the meaning 'demand', but nothing"):
        sn.read(tmp_path, columns={"Peak": "demand"})


@pytest.mark.parametrize("no", ["false", "0", '"false"', '"no"'])
def test_a_repeated_edge_in_json_that_allows_none(tmp_path, no):
    link = '{"source": "a", "target": "b", "capacity": 5, "cost": 1}'
    nodes = '[{"id": "a", "supply": 5}, {"id": "b", "supply": -5}]'
    text = f'{{"directed": {no}, "multigraph": {no}, "nodes": {nodes}, "links": [{link}, {link}]}}'
    with pytest.raises(sn.NetworkError, match="Duplicate edge"):
        sn.read(saved(tmp_path, "a.json", text))


def test_a_directed_edge_may_be_reversed_but_not_repeated(tmp_path):
    data = nx.node_link_data(graph(nx.DiGraph), edges="edges")
    back = data["edges"][0] | {"source": "B", "target": "A"}
    data["edges"].append(back)
    assert len(sn.read(saved(tmp_path, "a.json", json.dumps(data))).edges) == 2
    data["edges"].append(back)
    with pytest.raises(sn.NetworkError, match="Duplicate edge"):
        sn.read(saved(tmp_path, "a.json", json.dumps(data)))


def graph(kind=nx.Graph, **more):
    made = kind()
    made.add_nodes_from([("A", {"supply": 5}), ("B", {"demand": 5})])
    made.add_edge("A", "B", **({"capacity": 10, "cost": 1} | more))
    return made


def test_the_cure_for_a_sheet_spares_a_column_of_its_name(tmp_path):
    path = workbook(tmp_path, lambda book: book.create_sheet("Supply").append(["hour", 1]))
    assert sn.read(path, columns=cures(sn.read, path)[0]) == NET


def test_the_cure_for_a_graphs_own_data_spares_an_attribute_of_its_name():
    made = graph()
    made.graph |= {"demand": 5, "adjacency": nx.adjacency_matrix(made)}
    (cure,) = cures(sn.Network.from_networkx, made)
    assert sn.Network.from_networkx(made, columns=cure).demand == 5


@pytest.mark.parametrize(
    ("nodes", "edges", "warning"),
    [
        ("", ",status,status\nA,B,9,1,existing,ok\nA,B,9,1,planned,draft", "second 'status'"),
        ("", ",repair\nA,B,9,1,planned\nA,B,9,1,", "'repair' was read as saying which"),
        ("id,bus,supply\nA,B,5\nB,A,-5", "\nA,B,9,1", "'bus' could hold the nodes' ids"),
        ("id,supply,Bus MW\nA,5,0\nB,0,5", "\nA,B,9,1", "Not read: 'Bus MW'"),
    ],
)
def test_a_doubtful_column_is_named(tmp_path, nodes, edges, warning):
    folder(tmp_path, nodes or "id,supply\nA,5\nB,-5", f"source,target,capacity,cost{edges}")
    with pytest.warns(sn.UnusedDataWarning, match=warning):
        sn.read(tmp_path)


def test_rates_in_two_units(tmp_path):
    edges = "source,target,capacity (m3/h),cost\nA,B,10,1"
    with pytest.warns(sn.UnusedDataWarning, match="no conversion"):
        sn.read(folder(tmp_path, "id,supply (l/s)\nA,5\nB,-5", edges))
    assert sn.read(folder(tmp_path, "id,supply (m3/h)\nA,5\nB,-5", edges)).demand == 5


def test_an_attribute_in_another_unit_fills_no_gap():
    made = nx.Graph([("A", "B", {"capacity_gbps": 10}), ("B", "C", {"capacity_mbps": 100})])
    with pytest.raises(sn.NetworkError, match="capacity is missing on 1 of 2"):
        sn.Network.from_networkx(made, supply={"A": 5, "C": -5}, cost=1)


def test_a_default_hides_no_misspelt_attribute():
    with pytest.warns(sn.UnusedDataWarning, match="no attribute 'rating'"):
        sn.Network.from_networkx(graph(), capacity="rating", defaults={"capacity": 100})


def test_an_edges_id_that_is_a_list():
    with pytest.raises(sn.NetworkError, match=r"id is \[1, 2\]"):
        sn.Network.from_networkx(graph(id=[1, 2]))


def test_the_nodes_label_hides_no_note_on_an_edge(tmp_path):
    made = graph(name="planned link")
    nx.set_node_attributes(made, {"A": "Plant", "B": "Town"}, "name")
    nx.write_graphml(made, tmp_path / "a.graphml")
    with pytest.warns(sn.UnusedDataWarning, match="'name' among the edges"):
        sn.read(tmp_path / "a.graphml", label="name")


def test_opposite_rows_whose_ends_pandas_made_floats():
    nodes = pd.DataFrame({"id": [1, 2], "supply": [5, -5]})
    edges = pd.DataFrame({"source": [1, 2], "target": [2.0, 1.0], "capacity": 9, "cost": 1})
    assert len(sn.from_frames(nodes, edges, undirected=True).edges) == 1


def test_ids_that_reset_index_has_moved_to_a_column():
    nodes = pd.DataFrame({"supply": [5, -5]}).sort_values("supply").reset_index()
    edges = pd.DataFrame({"source": [0], "target": [1], "capacity": 9, "cost": 1})
    with pytest.warns(sn.UnusedDataWarning, match="'index' could hold"):
        sn.from_frames(nodes, edges)
    assert sn.from_frames(nodes.set_index("index"), edges).nodes[1] == sn.Node("0", 5)


def test_the_file_that_is_named_is_the_one_that_is_read(tmp_path):
    folder(tmp_path, TOWNS, "source,target,capacity,cost\nPlant,Town,10,1")
    path = saved(tmp_path, "edges.txt", "source,target,capacity,cost\nPlant,Town,3,1")
    with pytest.warns(sn.UnusedDataWarning, match="'edges.csv'"):
        assert shortage(sn.read(path)) == 0.7


def test_a_heading_that_is_merged_down_beside_a_row_of_units(tmp_path):
    def with_units(book):
        book["nodes"].insert_rows(2)
        book["nodes"]["B2"] = "MW"
        book["nodes"].merge_cells("A1:A2")

    assert sn.read(workbook(tmp_path, with_units)) == NET


def test_parallel_arcs_of_one_line_in_json(tmp_path):
    made = graph(nx.MultiDiGraph, id="L1")
    made.add_edge("A", "B", id="L1", capacity=10, cost=1)
    text = json.dumps(nx.node_link_data(made, edges="edges"))
    assert len(sn.read(saved(tmp_path, "a.json", text)).edges) == 2


def test_mva_fills_a_gap_among_mw():
    made = nx.Graph([("A", "B", {"capacity_mw": 10}), ("B", "C", {"capacity_mva": 3})])
    assert list(sn.Network.from_networkx(made, supply={"A": 5, "C": -5}, cost=1).capacity) == [
        10,
        3,
    ]


def test_an_edge_between_nodes_that_are_named_like_the_headings(tmp_path):
    folder(tmp_path, "id,supply\nsource,5\ntarget,-5", "source,target,capacity\nsource,target,5 MW")
    with pytest.raises(sn.NetworkError, match="'5 MW' is not a number"):
        sn.read(tmp_path, defaults={"cost": 1})


@pytest.mark.parametrize("remark", ["+/-", "MW, +/-", "in/out", "n/a"])
def test_a_slash_alone_makes_no_unit(tmp_path, remark):
    nodes, edges = f'id,"supply ({remark})"\nA,5\nB,-5', "source,target,capacity (MW),cost\nA,B,9,1"
    assert sn.read(folder(tmp_path, nodes, edges)).demand == 5
