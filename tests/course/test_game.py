import base64
import math
import subprocess
import sys

import matplotlib.pyplot as plt
import pytest
from ipywidgets import HTML, ToggleButton

import survnet_lite as sn
from survnet_lite.course.board import percent
from survnet_lite.course.game import attack_game, design_game
from tests.course.widgets import find, image, press, words

NODES = [sn.Node("plant", 10, 0, 0), sn.Node("town", -10, 1, 0)]
NET = sn.Network(
    NODES,
    [
        sn.Edge("a", "plant", "town", 3, 1, attack_cost=1),
        sn.Edge("b", "plant", "town", 7, 1, attack_cost=2),
        sn.Edge("deep", "plant", "town", 1, 1, attack_cost=math.inf),
        sn.Edge("dear", "plant", "town", 1, 1, attack_cost=3),
        sn.Edge("small", "plant", "town", 5, 4, attack_cost=2, existing=False),
        sn.Edge("large", "plant", "town", 9, 7, attack_cost=2, existing=False),
    ],
)


def buttons(board):
    return {button.description: button for button in find(board, ToggleButton)}


def toggle(board, id):
    buttons(board)[id].value ^= True


def chosen(board):
    return [id for id, button in buttons(board).items() if button.value]


def test_the_attack_game_from_start_to_finish():
    figures = plt.get_fignums()
    board = attack_game(NET, 2)
    start = words(board), image(board)
    assert list(buttons(board)) == ["a", "b"]
    assert "a (1), b (2)" in start[0] and "Shortage caused: 0%. Most possible: 50%." in start[0]

    toggle(board, "a")
    assert "Shortage caused: 10%" in words(board) and "Spent 1 of 2" in words(board)
    assert "You have it" not in words(board) and image(board) != start[1]

    toggle(board, "b")
    assert chosen(board) == ["a"]
    assert "cost 3 in all" in words(board) and "Shortage caused: 10%" in words(board)

    press(board, "Reveal the best")
    assert chosen(board) == ["b"] and "You have it" in words(board)

    press(board, "Reset")
    assert chosen(board) == [] and (words(board), image(board)) == start
    assert plt.get_fignums() == figures


def test_any_worst_attack_wins_and_built_edges_are_targets():
    net = sn.Network(NODES, [sn.Edge("a", "plant", "town", 6, 1)]).with_candidates(2)
    board = attack_game(net, 1, built=iter(["a#1"]), measure="total")
    assert list(buttons(board)) == ["a", "a#1"]
    for id in buttons(board):
        toggle(board, id)
        assert "Shortage caused: 40%" in words(board) and "You have it" in words(board)
        toggle(board, id)


def test_the_design_game_from_start_to_finish():
    board = design_game(NET, 2)
    assert list(buttons(board)) == ["small", "large"]
    assert "Your cost: 0. Cheapest that survives: 4." in words(board)
    assert "The oracle destroys b: the shortage is 50%" in words(board)

    toggle(board, "large")
    assert "Your cost: 7." in words(board) and "survives every attack" in words(board)
    assert "for 3 less" in words(board)

    press(board, "Reveal the best")
    assert chosen(board) == ["small"] and "You have it" in words(board)


def test_games_that_cannot_be_won_say_so():
    assert "too little to destroy" in words(attack_game(NET, 0))
    hopeless = words(design_game(NET, 9))
    assert "No design survives" in hopeless and "You have it" not in hopeless
    assert "with_candidates" in words(design_game(sn.Network(NODES, NET.edges[:1]), 1))


@pytest.mark.parametrize("game", [attack_game, design_game])
def test_names_stay_text(game):
    name = r"<img src=x> $\nonsense$"
    edges = [sn.Edge(name, "plant", name, 10, 1), sn.Edge(7, "plant", name, 1, 1, attack_cost=0.5)]
    board = game(sn.Network([NODES[0], sn.Node(name, -10, 1, 0)], edges).with_candidates(1), 1)
    press(board, "Reveal the best")
    assert name in words(board) and any(name in label for label in buttons(board))
    assert not any("<img" in box.value for box in find(board, HTML))


def test_a_reader_without_a_kernel_gets_the_opening_picture():
    board = attack_game(NET, 2)
    bundle = board._repr_mimebundle_()
    assert base64.b64decode(bundle["image/png"]) == image(board)
    assert image(board).startswith(b"\x89PNG") and "Run this cell" in bundle["text/plain"]
    assert "application/vnd.jupyter.widget-view+json" in bundle


@pytest.mark.parametrize("game", [attack_game, design_game])
def test_bad_input_is_named(game):
    with pytest.raises(sn.NetworkError, match="budget"):
        game(NET, -1)
    with pytest.raises(sn.NetworkError, match="Expected a Network"):
        game("valley", 1)


def test_a_shortage_is_never_rounded_to_all_or_nothing():
    shown = [percent(share) for share in (0, 1e-5, 0.1, 1 / 3, 1 - 1e-5, 1)]
    assert shown == ["0%", "under 0.1%", "10%", "33.3%", "over 99.9%", "100%"]


def test_the_rest_of_the_package_needs_no_widgets():
    code = "import sys; sys.modules['ipywidgets'] = None; import survnet_lite.course.assignments"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
