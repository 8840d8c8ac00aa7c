"""Find the controls of a board as a player would: by kind and by label."""

import html
import re

import ipywidgets


def find(board, kind):
    if isinstance(board, kind):
        return [board]
    return [found for child in getattr(board, "children", ()) for found in find(child, kind)]


def press(board, label):
    (button,) = (b for b in find(board, ipywidgets.Button) if b.description == label)
    button.click()


def words(board):
    markup = " ".join(box.value for box in find(board, ipywidgets.HTML))
    return html.unescape(re.sub(r"<.*?>", " ", markup))


def image(board):
    return bytes(find(board, ipywidgets.Image)[0].value)
