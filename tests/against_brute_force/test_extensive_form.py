import pytest

from .checks import SEEDS, check_design


@pytest.mark.parametrize("seed", SEEDS)
def test_extensive_form(seed):
    check_design(seed, method="ef")
