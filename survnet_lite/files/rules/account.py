"""What the caller says of an input, and what was left unread."""

import inspect
import math
import unicodedata
import warnings
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any

from ...errors import NetworkError, UnusedDataWarning, check_choice, check_number, did_you_mean
from ..places import quoted

PACKAGE = str(Path(__file__).parents[2])
DEFAULTS = ("supply", "demand", "capacity", "cost", "attack_cost", "existing", "directed")
MOST_NAMED = 60


class Account:
    """The options ``columns``, ``defaults`` and ``undirected``, and one reading's one warning."""

    def __init__(
        self,
        columns: Mapping[Any, str | None] | None = None,
        defaults: Mapping[str, Any] | None = None,
        undirected: bool = False,
    ) -> None:
        for option, given in (("columns", columns), ("defaults", defaults)):
            if given is not None and not isinstance(given, Mapping):
                raise NetworkError(f"Expected a dict for {option}=, not {quoted(given)}.")
        if not isinstance(undirected, bool):
            raise NetworkError(f"undirected= is {quoted(undirected)}: give True or False.")
        self.columns = {str(name): meaning for name, meaning in (columns or {}).items()}
        self.defaults = {name: _default(name, value) for name, value in (defaults or {}).items()}
        self.undirected = undirected
        self.remarks: list[str] = []
        self.read: set[str] = set()  # the headings, in lower case, that gave a field
        self._unread: dict[str, dict[str, str]] = {}  # each name, and a key for it alone
        self._seen: set[str] = set()
        self._applied: set[str] = set()

    def expect(self, meanings: Collection[str]) -> None:
        """Refuse a meaning that this kind of input does not have."""
        for name, meaning in self.columns.items():
            if meaning is not None:
                check_choice(meaning, f"meaning for {quoted(name)} in columns=,", meanings)

    def said(
        self, names: Sequence[str], meanings: Collection[str], kind: str = ""
    ) -> dict[int, str | None]:
        """By position, those of ``names`` that the caller gave one of ``meanings``, or None.

        A key such as ``nodes.status`` speaks only of the table of that ``kind``, and last.
        """
        found: dict[int, str | None] = {}
        self._seen.update(names)
        for key in sorted(self.columns, key=lambda key: key.startswith(f"{kind}.")):
            if (meaning := self.columns[key]) is None or meaning in meanings:
                own = key.removeprefix(f"{kind}.") if kind and key not in names else key
                spell = str if own in names else _folded
                for at in (at for at, name in enumerate(names) if spell(name) == spell(own)):
                    found[at] = meaning
                    self._applied.add(key)
        return found

    def leave(self, kind: str, name: str) -> None:
        """Note a name as unread."""
        if not self.said([name], (), prefix := kind.split("'")[0]):
            self._unread.setdefault(kind, {})[name] = f"{prefix}.{name}"

    def unread(self) -> str:
        """What was left so far and the cures, ready to paste, or nothing."""
        left = (pair for kind in self._unread.values() for pair in kind.items())
        # A bare name in the cure would also drop a column of that name that was read.
        names = list({key if name.lower() in self.read else name: None for name, key in left})
        if not names:
            return ""
        # A long list stands only once, in the cure.
        lists = (
            f"{', '.join(map(quoted, found)) if len(names) < 6 else len(found)} among the {kind}"
            for kind, found in self._unread.items()
        )
        cure = "Give what matters a meaning in columns=, or work it into what is read"
        silence = {name[:200]: None for name in names[:MOST_NAMED]}
        more = f" and {len(names) - MOST_NAMED} more" if len(names) > MOST_NAMED else ""
        return f"Not read: {'; '.join(lists)}. {cure}, or leave it: columns={silence}{more}."

    def close(self, place: str) -> None:
        """Refuse a meaning that went to nothing, and warn of all that was left."""
        for key, meaning in self.columns.items():
            if meaning is not None and key not in self._applied:
                raise NetworkError(
                    f"{place}: columns= gives {quoted(key)} the meaning {meaning!r}, but nothing "
                    f"that can mean it has that name.{did_you_mean(key, self._seen - {key})}"
                )
        if text := " ".join(filter(None, [self.unread(), *self.remarks])):
            warn(f"{place}: {text}", UnusedDataWarning)


def warn(message: str, category: type[Warning]) -> None:
    """Warn at the caller's line, however deep in the package we are."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_code.co_filename.startswith(PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def _default(name: str, value: object) -> float | bool:
    check_choice(name, "name in defaults=,", DEFAULTS)
    if name in ("existing", "directed"):
        if value not in (True, False):
            raise NetworkError(f"The default for {name} is {quoted(value)}: give True or False.")
        return bool(value)
    low = -math.inf if name == "supply" else 0
    infinite = name in ("capacity", "attack_cost")
    return check_number(value, f"The default {name}", low=low, infinite=infinite)


def _folded(name: str) -> str:
    name = unicodedata.normalize("NFC", name)
    return " ".join(name.casefold().split()).removeprefix("mpc.")
