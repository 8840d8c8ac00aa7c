"""The paper's three methods on the paper's smaller instances."""

import pytest

import survnet_lite as sn


@pytest.mark.parametrize(
    "grid, k, method, cost",
    [
        ("ieee30", 1, "ef", 458),
        ("ieee30", 1, "benders", 458),
        ("ieee30", 1, "dsg", 458),
        ("ieee30", 2, "dsg", 3920),
        ("ieee118", 1, "dsg", 1118),
    ],
)
def test_the_optimum(grid, k, method, cost):
    net = sn.load(grid).with_candidates(k)
    design = sn.design(net, k, method)
    assert (design.status, design.cost, design.lower_bound) == ("optimal", cost, cost)
    assert sn.worst_attack(net, k, design.built, "elimination").shortage == 0
