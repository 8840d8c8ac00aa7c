"""One small network, as objects and as clean tables."""

import ast
import math
import random
import re

import openpyxl
import pytest

import survnet_lite as sn

NET = sn.Network(
    [
        sn.Node("Zürich", 1250.5, 8.5, 47.25),
        sn.Node("NA", -300, 7.5, 46),
        sn.Node("007", -950.5, 6, 46.5),
        sn.Node("St Gallen", 0),
    ],
    [
        sn.Edge("a", "Zürich", "NA", 1500, 12000.5),
        sn.Edge("b", "NA", "007", 400.5, 80, math.inf),
        sn.Edge("c", "007", "St Gallen", math.inf, 0, 2.5, False),
    ],
)
NODES = """id,supply,x,y
Zürich,1250.5,8.5,47.25
NA,-300,7.5,46
007,-950.5,6,46.5
St Gallen,0,,
"""
EDGES = """id,source,target,capacity,cost,attack_cost,existing
a,Zürich,NA,1500,12000.5,1,true
b,NA,007,400.5,80,inf,true
c,007,St Gallen,inf,0,2.5,false
"""
NAMES = ["NA", "007", "7", "1.50", "Zürich", "東京", "a,b", "a;b", 'say "hi"', "two\nlines", "$x$"]
NAMES += ["=1+1", "'=1+1", "+44", "-", "@home", "'s Bosch", "#N/A", "<b>&amp;", "id", "TRUE", "1-2"]


def random_network(seed, two_way=False):
    rng = random.Random(seed)

    def amount():
        return rng.choice(
            [0, 1.125, rng.randint(1, 9999), rng.random() * 10 ** rng.randint(-9, 20)]
        )

    names = rng.sample(NAMES, rng.randint(1, 8))
    supplies = [amount() * rng.choice([-1, 1]) for _ in names[1:]]
    nodes = [
        sn.Node(name, supply, *rng.choice([(), (amount(), -amount())]))
        for name, supply in zip(names, [sum(map(abs, supplies)), *supplies], strict=True)
    ]
    edges = [
        sn.Edge(
            id,
            *rng.choices(names, k=2),
            capacity=rng.choice([amount(), math.inf]),
            cost=amount(),
            attack_cost=rng.choice([1, amount(), math.inf]),
            existing=rng.random() < 0.5,
            reverse_capacity=None if two_way or seed % 2 else rng.choice([None, 0, amount()]),
        )
        for id in rng.sample(NAMES, rng.randint(0, 10))
    ]
    return sn.Network(nodes, edges)


def folder(path, nodes=NODES, edges=EDGES, encoding="utf-8"):
    (path / "nodes.csv").write_bytes(nodes.encode(encoding))
    (path / "edges.csv").write_bytes(edges.encode(encoding))
    return path


def workbook(path, change=lambda book: None):
    """The clean tables with every cell as text, after ``change``."""
    book = openpyxl.Workbook()
    for title, text in (("nodes", NODES), ("edges", EDGES)):
        sheet = book.create_sheet(title)
        for line in text.splitlines():
            sheet.append([cell or None for cell in line.split(",")])
    change(book)
    book.save(path / "net.xlsx")
    return path / "net.xlsx"


def saved(path, name, text):
    (path / name).write_text(text, encoding="utf-8")
    return path / name


def cures(read, *tables, **options):
    """Each ``columns={...}`` in the one warning."""
    with pytest.warns(sn.UnusedDataWarning) as caught:
        read(*tables, **options)
    (warning,) = caught
    return list(map(ast.literal_eval, re.findall(r"columns=(\{.*?\})", str(warning.message))))
