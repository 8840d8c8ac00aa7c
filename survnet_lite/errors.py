"""The package's errors and its one warning, and the checks that raise them."""

import difflib
import math
import numbers
import re
from collections.abc import Collection
from decimal import Decimal


class NetworkError(ValueError):
    """Bad input, or a request too large for the method. The message names the cause and cure."""


class Fault(NetworkError):
    """A part of a solve has failed or contradicted another, though the input was valid."""

    def __str__(self) -> str:
        return (
            f"{self.args[0]}, so nothing is proved. This is a fault of ours or of the solver, and "
            "not of your data: try another method or oracle, and report it."
        )


class UnusedDataWarning(UserWarning):
    """Part of an input was not read, and might matter. The message names it, and the cure."""


def check_number(
    value: object, what: str, *, low: float = 0.0, high: float = math.inf, infinite: bool = False
) -> float:
    """Return ``value`` as a float in ``[low, high]``, or say what is wrong with ``what``."""
    if isinstance(value, bool) or not isinstance(value, (float, int, numbers.Real, Decimal)):
        raise NetworkError(f"{what} is {value!r}: give a number.")
    try:
        number = float(value)
    except OverflowError:
        raise NetworkError(f"{what} is too large: use a larger unit.") from None
    if math.isnan(number):
        raise NetworkError(f"{what} is NaN: give a number.")
    if number < low:
        raise NetworkError(f"{what} is negative ({number:g}): it must be at least {low:g}.")
    if number > high:
        raise NetworkError(f"{what} is {number:g}: it must be at most {high:g}.")
    if math.isinf(number) and not infinite:
        raise NetworkError(f"{what} is infinite: give a finite number.")
    return number


def check_choice(value: object, what: str, choices: Collection[str]) -> None:
    """Refuse a ``value`` that is not among the ``choices``, and list them."""
    if not isinstance(value, str) or value not in choices:
        raise NetworkError(f"Unknown {what} {value!r}: choose {', '.join(map(repr, choices))}.")


def check_id(id: object, what: str) -> None:
    """Refuse what cannot name a node or an edge."""
    try:
        hash(id)
        usable = id is not None and bool(id == id)  # NaN, a table's empty cell, equals nothing
    except TypeError:
        usable = False
    if not usable:
        raise NetworkError(f"{what} is {id!r}: give a string, a number or a tuple.")


def did_you_mean(name: object, known: Collection[object]) -> str:
    """A sentence that offers the closest known id, or nothing."""
    by_text = {str(item): item for item in known} if len(known) <= 20_000 else {}
    # An edge named by its ends is most often asked for with the ends swapped.
    stem, suffix = re.findall(r"(?s)^(.*?)((?:[/#]\d+)*)$", str(name)[:200])[0]
    swaps = (f"{stem[at + 1 :]}-{stem[:at]}{suffix}" for at, c in enumerate(stem) if c == "-")
    close = [text for text in swaps if text in by_text]
    close = close or difflib.get_close_matches(str(name), by_text, n=1)
    return f" Did you mean {by_text[close[0]]!r}?" if close else ""
