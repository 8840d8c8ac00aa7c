"""Every method on seeded random networks. The files are small, so that cores can share them."""

import pytest

pytest.register_assert_rewrite(f"{__name__}.checks")
