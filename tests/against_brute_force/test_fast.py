import pytest

from tests.brute_force import random_problem

from .checks import SEEDS, check_design


@pytest.mark.parametrize("seed", SEEDS)
def test_auto(seed):
    check_design(seed, method="auto")


@pytest.mark.parametrize(
    "seed", [seed for seed in SEEDS if "penalty" not in random_problem(seed)[1]]
)
def test_cutset(seed):
    check_design(seed, method="cutset")
