import base64

import matplotlib.pyplot as plt
import pytest
from ipywidgets import IntSlider

import survnet_lite as sn
from survnet_lite.course.replay import replay
from tests.course.widgets import find, image, press, words

NET = sn.Network(
    [sn.Node("plant", 10, 0, 0), sn.Node("town", -10, 1, 0)],
    [sn.Edge("<a>", "plant", "town", 10, 5)],
).with_candidates(2)


@pytest.mark.parametrize(
    "options", [{"method": "benders"}, {"method": "dsg"}, {"method": "dsg", "penalty": 100}]
)
def test_each_round_shows_its_own_design_attack_and_bounds(options):
    design, figures = sn.design(NET, 1, **options), plt.get_fignums()
    board = replay(design)
    (slider,) = find(board, IntSlider)
    assert (slider.min, slider.value, slider.max) == (1, 1, len(design.history))
    assert "Destroying <a> leaves a shortage of 100%" in words(board)

    pictures = []
    for now in design.history:
        assert f"Lower bound {now.lower_bound:g}, upper bound {now.upper_bound:g}" in words(board)
        assert f"builds: {', '.join(now.built) or 'none'}." in words(board)
        assert ("The bounds have met" in words(board)) == (now is design.history[-1])
        pictures.append(image(board))
        press(board, "Next")
    assert len(set(pictures)) == slider.value == slider.max > 1
    assert base64.b64decode(board._repr_mimebundle_()["image/png"]) == pictures[-1]

    press(board, "Back")
    assert image(board) == pictures[-2] and plt.get_fignums() == figures


def test_a_run_of_one_round_that_builds_nothing():
    assert "builds: none" in words(replay(sn.design(NET, 0, method="dsg")))


def test_nothing_to_replay():
    with pytest.raises(sn.NetworkError, match="infeasible.*nothing to replay"):
        replay(sn.design(NET, 3, method="dsg"))
    with pytest.raises(sn.NetworkError, match="Expected a Design"):
        replay(sn.worst_attack(NET, 1))
