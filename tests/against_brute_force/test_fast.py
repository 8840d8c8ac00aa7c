import pytest

from .checks import SEEDS, check_design


@pytest.mark.parametrize("seed", SEEDS)
def test_cutset_by_name_or_as_auto(seed):
    check_design(seed, method=["cutset", "auto"][seed % 2])
