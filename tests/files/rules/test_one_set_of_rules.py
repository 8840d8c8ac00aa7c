"""Headings and options mean the same in every kind of input."""

import math

import pytest

import survnet_lite as sn

from ..samples import cures
from .inputs import EDGES, INPUTS, NODES, as_folder, as_graphml, as_json, as_workbook, without

GENERATION = {"id": NODES["id"], "generation": [10, 0, 0]}


# A workbook and GraphML differ from a folder and JSON only in their parsers, which are slow.
SLOW = pytest.mark.long


@pytest.fixture(
    params=[pytest.param(r, marks=[SLOW] * (r in (as_workbook, as_graphml))) for r in INPUTS]
)
def read(request, tmp_path):
    return lambda nodes=NODES, edges=EDGES, **more: request.param(tmp_path, nodes, edges, **more)


@pytest.mark.parametrize("heading", ["MW Load", "Load (MW)", "loadMW", "PD", "Consumption"])
def test_a_load_beside_the_generation(read, heading):
    reactive = {"MVAR Load": [0, 1, 1], "Demand (MVAr)": [1, 1, 1]}
    with pytest.warns(sn.UnusedDataWarning, match="read: 'MVAR Load', 'Demand .MVAr.' among"):
        net = read(GENERATION | {heading: [0, 6, 2]} | reactive)
    assert (list(net.supply), net.demand) == ([10, -6, -2], 8)


def test_of_two_likely_headings_the_one_with_numbers_is_read(read):
    nodes = {"id": NODES["id"], "gen": ["coal", None, None], "pmax": [10, 0, 0], "load": [0, 6, 4]}
    with pytest.warns(sn.UnusedDataWarning, match="read: 'gen' among"):
        assert read(nodes) == read()


def test_a_load_that_the_supply_may_hold_is_never_counted_twice(read):
    with pytest.warns(sn.UnusedDataWarning, match="'MW Load'"):
        assert read(NODES | {"MW Load": [0, 6, 4]}).demand == 10
    with pytest.raises(sn.NetworkError, match="same load.*columns={'demand': None}"):
        read(NODES | {"demand": [0, 6, 4]})


@pytest.mark.parametrize(
    "column",
    [
        {"status": ["existing", "existing", "new"]},
        {"LinkStatus": [None, None, "Future"]},
        {"State": ["In service", "Built", "Planned"]},
        {"Kind": ["existing", "existing", "candidate"]},
        {"candidate": [False, False, True]},
        {"is_candidate": [None, None, 1]},
        {"candidate": ["existing", "existing", "candidate"]},
        {"Built": ["yes", "yes", "no"]},
        {"existing": [1, 1, 0], "candidate": [0, 0, 1]},
        {"existing": [1, 1, 0], "in_service": [1, 1, 0]},
    ],
    ids=str,
)
def test_ways_to_mark_a_candidate(read, column):
    assert read(edges=EDGES | column).candidates == ("Town-Farm",)


@pytest.mark.parametrize(
    "column",
    [
        {"condition": ["new", "new", "new"]},
        {"status": ["fine", "retired", "mended"]},
        {"phase": ["in use", "mothballed", "not yet built"]},
        {"status": [1, 1, 0]},
        {"owner": ["Ours", "Ours", "Theirs"]},
        {"buried": [None, "x", None]},
        {"size": ["8 MW", "9 MW", "3 MW"]},
        {"MVA Rating": [1, 2, 3]},
        {"weight": [1, 1, 1]},
        {"story": ["Opened long ago", "Shut since the flood", "Sheep"]},
        {"X": [1, 1, 0]},
        {"Load zone": [1, 2, 3]},
        {"r": [1, 1, 2]},
        {"Load at 110 kV": [1, 2, 3]},
        {"candidate": [1, 0, 0], "existing": [1, 1, 1]},
    ],
    ids=str,
)
def test_what_might_matter_is_named_once_with_a_cure_that_works(read, column):
    name, clean = next(iter(column)), read()
    with pytest.warns(sn.UnusedDataWarning) as caught:
        assert read(edges=EDGES | column) == clean
    assert len(caught) == 1 and caught[0].filename.endswith("inputs.py")
    assert f"columns={{{name!r}: None}}" in str(caught[0].message)
    assert read(edges=EDGES | column, columns={name: None}) == clean


def test_the_short_list_and_empty_columns_are_passed_over(read):
    nodes = {"Bus Name": ["a", "a", "b"], "Notes": [None, 7, None]}
    edges = {"Label": ["1", "1", "2"], "color": [1, 2, 3], "spare": [None] * 3}
    assert read(NODES | nodes, EDGES | edges | {"Type": ["Undirected"] * 3}) == read()


def test_columns_gives_any_name_a_meaning(read):
    nodes = GENERATION | {"Spitze": [0, 6, 4]}
    edges = without(EDGES, "capacity") | {"MVA": [10, 5, 4], "neu": [0, 0, 1], "limit": [1, 1, 1]}
    columns = {"spitze": "demand", "MVA": "capacity", "neu": "candidate", "limit": None}
    assert read(nodes, edges, columns=columns) == read(edges=EDGES | {"existing": [1, 1, 0]})


def test_a_deficit_names_what_was_not_read(read):
    with pytest.raises(sn.NetworkError, match="Too little supply.*Not read: 'Output'"):
        read({"id": NODES["id"], "Output": [10, 0, 0], "demand": [0, 6, 4]})


def test_defaults_fill_only_the_gaps(read):
    nodes = NODES | {"supply": [10, None, -4]}
    edges = without(EDGES, "cost") | {"capacity": [None, 5, 0], "existing": [True, None, True]}
    defaults = {"capacity": math.inf, "cost": 3, "attack_cost": 2, "existing": False, "demand": 1}
    net = read(nodes, edges, defaults=defaults)
    assert list(net.supply) == [10, -1, -4]
    assert [(e.capacity, e.cost, e.attack_cost, e.existing) for e in net.edges] == [
        (math.inf, 3, 2, True),
        (5, 3, 2, False),
        (0, 3, 2, True),
    ]
    with pytest.raises(sn.NetworkError, match="defaults="):
        read(edges=EDGES | {"capacity": [None, 5, 0]})


def test_parts_out_of_service_are_left_out(read):
    assert read(edges=EDGES | {"In service": [1, 0, 1]}).edge_ids == ("Plant-Town", "Town-Farm")
    net = read(NODES | {"active": [True, True, False]}, columns={"active": "in_service"})
    assert (net.node_ids, net.edge_ids) == (("Plant", "Town"), ("Plant-Town",))


@pytest.mark.parametrize("column", [{"Type": ["Directed"] * 3}, {"directed": [1, 1, 1]}], ids=str)
def test_arcs_are_one_way_unless_the_caller_says_otherwise(read, column):
    assert list(read(edges=EDGES | column).reverse_capacity) == [0, 0, 0]
    assert read(edges=EDGES | column, undirected=True) == read()


@pytest.mark.parametrize(
    ("column", "backs"),
    [
        ({"oneway": [False, True, False]}, [10, 0, 4]),
        ({"reverse_capacity": [10, 0, 7]}, [10, 0, 7]),
        ({"directed": [1, 1, 0], "reverse_capacity": [0, None, 3]}, [0, 0, 3]),
    ],
    ids=str,
)
def test_one_way_and_unequal_edges(read, column, backs):
    net = read(edges=EDGES | column)
    assert (list(net.capacity), list(net.reverse_capacity)) == (EDGES["capacity"], backs)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"columns": {"costs": "cost"}}, "'costs'.*Did you mean 'cost'"),
        ({"columns": {"cost": "demand"}}, "nothing that can mean it"),
        ({"columns": {"cost": "price"}}, "Unknown meaning.*'price'.*'cost'"),
        ({"columns": ["cost"]}, "Expected a dict"),
        ({"defaults": {"rating": 1}}, "Unknown name.*'rating'.*'capacity'"),
        ({"defaults": {"cost": -1}}, "default cost is negative"),
        ({"defaults": {"existing": "no"}}, "give True or False"),
        ({"undirected": "yes"}, "give True or False"),
    ],
)
def test_mistaken_options(read, options, message):
    with pytest.raises(sn.NetworkError, match=message):
        read(**options)


@pytest.mark.parametrize("count", [2, 9])
def test_one_cure_silences_every_name(read, count):
    edges = EDGES | {f"survey {n}": [3, 4, 5] for n in range(count)}
    nodes = NODES | {"people": [0, 1, 2]}
    assert read(nodes, edges, columns=cures(read, nodes, edges)[-1]) == read()


@pytest.mark.parametrize(
    ("name", "column"), [("attack_cost", [1, 2, 3]), ("status", ["built", "built", "planned"])]
)
def test_a_cure_for_the_nodes_spares_the_edges(read, name, column):
    nodes, edges = NODES | {name: [1, 1, 1]}, EDGES | {name: column}
    for cure in cures(read, nodes, edges):
        assert read(nodes, edges, columns=cure) == read(NODES, edges) != read()


@pytest.mark.parametrize(
    "column",
    [
        [1, 1, 0],
        ["about 1", "about 2", "ca. 8"],
        ["MW 1", "MW 2", "MW 8"],
        ["1 Gbit/s", "2 Gbit/s", "8 Gbit/s"],
        ["1-2", "2-3", "7-8"],
        ["1990-01-01", "2001-01-01", "2035-01-01"],
        ["forward", "both", "reverse"],
        ["seit langem in Betrieb", "seit langem in Betrieb", "wird erst noch gebaut"],
    ],
    ids=str,
)
def test_numbers_and_states_in_words_are_no_free_text(read, column):
    assert cures(read, NODES, EDGES | {"extra": column}) == [{"extra": None}]


def test_a_note_that_says_a_line_is_not_there(read):
    edges = EDGES | {"notes": [None, None, "planned for 2030"]}
    assert cures(read, NODES, edges) == [{"notes": None}]
    assert read(edges=edges | {"existing": [1, 1, 0]}).candidates == ("Town-Farm",)


def test_one_column_for_built_retired_and_planned(read):
    net = read(edges=EDGES | {"Status": ["In service", "Out of service", "Planned"]})
    assert (net.edge_ids, net.candidates) == (("Plant-Town", "Town-Farm"), ("Town-Farm",))
    with pytest.raises(sn.NetworkError, match="'planned' is neither yes nor no"):
        read(edges=EDGES | {"up": ["on", "off", "planned"]}, columns={"up": "in_service"})


@pytest.mark.parametrize(
    ("field", "heading"),
    [("capacity", "Capacity (A)"), ("capacity", "Capacity (%)"), ("cost", "Cost ($/km)")],
)
def test_a_unit_that_needs_converting(read, field, heading):
    nodes = without(NODES, "supply") | {"Supply (MW)": NODES["supply"]}
    edges = without(EDGES, field) | {heading: EDGES[field]}
    assert cures(read, nodes, edges) == [{heading: field}]
    assert read(nodes, edges, columns={heading: field}) == read()
    assert read(nodes, without(EDGES, "capacity") | {"Rating (MVA)": [10, 5, 4]}) == read()


def roads(*pairs, **more):
    ends = {"source": [a for a, _ in pairs], "target": [b for _, b in pairs]}
    return ends | {"capacity": [5] * len(pairs), "cost": [1] * len(pairs)} | more


THERE, BACK, ONWARD = ("Plant", "Town"), ("Town", "Plant"), ("Town", "Farm")


def test_a_street_that_is_listed_in_both_directions(read):
    net = read(edges=roads(THERE, BACK, ONWARD, oneway=["no", "no", "yes"]))
    assert list(net.reverse_capacity) == [5, 0]


def test_opposite_capacities_that_differ_only_by_rounding(read):
    edges = roads(THERE, BACK, directed=[1, 1], capacity=[0.1 + 0.2, 0.3])
    (edge,) = read(edges=edges, undirected=True).edges
    assert edge.reverse_capacity is None


@pytest.mark.parametrize("read", [as_folder, as_json])
def test_opposite_rows_never_double_an_edge_in_silence(tmp_path, read):
    blank = roads(THERE, BACK, ONWARD, oneway=[None, None, "yes"])
    assert list(read(tmp_path, NODES, blank).reverse_capacity) == [5, 0]
    assert len(read(tmp_path, NODES, roads(THERE, BACK), undirected=True).edges) == 1
    some = [{}, {"oneway": ["no"] * 3}, {"directed": [None, None, 1]}]
    some += [{"reverse_capacity": [None, None, 0]}]
    for edges in (roads(THERE, BACK), *(roads(THERE, BACK, ONWARD, **more) for more in some)):
        with pytest.warns(sn.UnusedDataWarning, match="between 'Plant' and 'Town'"):
            net = read(tmp_path, NODES, edges)
        assert net == read(tmp_path, NODES, edges, defaults={"directed": False})
        assert len(net.edges) == len(edges["source"])


@pytest.mark.parametrize("heading", ["oneway", "directed", "in service", "candidate"])
@pytest.mark.parametrize("column", [["x", None, None], ["yes", "no", "-1"], ["reversible"] * 3])
def test_a_heading_that_we_know_is_read_or_refused_at_its_cell(read, heading, column):
    cell = next(cell for cell in column if cell not in ("yes", "no"))
    with pytest.raises(sn.NetworkError, match=f"'{heading}': '{cell}' is neither yes nor no"):
        read(edges=EDGES | {heading: column})
    plain = read(edges=EDGES | {heading: column}, columns={heading: None}, undirected=True)
    assert plain == read()


def test_a_mark_that_the_reverse_capacity_contradicts(read):
    backs = {"reverse_capacity": [3, 5, 0]}
    with pytest.raises(sn.NetworkError, match="'oneway': .*one-way, but 'reverse_capacity' is 3"):
        read(edges=EDGES | backs | {"oneway": [1, 0, 1]})
    for heading, marks in ("directed", [1, 0, 1]), ("oneway", [0, 0, 0]):
        edges = EDGES | backs | {heading: marks}
        (cure,) = cures(read, NODES, edges)
        assert list(read(edges=edges, columns=cure).reverse_capacity) == [3, 5, 0]
    backwards = EDGES | {"capacity": [0, 5, 4], "oneway": [1, 0, 1]} | backs
    assert list(read(edges=backwards).reverse_capacity) == [3, 5, 0]


def test_a_heading_in_decomposed_unicode(read):
    edges = without(EDGES, "capacity") | {"Kapazita\u0308t": EDGES["capacity"]}
    assert read(edges=edges, columns={"Kapazität": "capacity"}) == read()


@pytest.mark.parametrize("heading", ["RATE_A", "Rate A (MVA)", "MVA rateA"])
def test_a_rating_of_zero_under_matpower_s_heading(read, heading):
    net = read(edges=without(EDGES, "capacity") | {heading: [0, 5, 4]})
    assert list(net.capacity) == [math.inf, 5, 4]
