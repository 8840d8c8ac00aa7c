import pytest

from .checks import SEEDS, check_design


@pytest.mark.parametrize("seed", SEEDS)
def test_benders(seed):
    check_design(seed, method="benders")
