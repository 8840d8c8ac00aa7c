"""A quantity that the caller gives beside a graph: one number, a dict or a pandas Series."""

import unicodedata
from collections.abc import Collection, Hashable, Sequence
from numbers import Number
from typing import Any

from ...errors import NetworkError, did_you_mean


def by_id(source: Any) -> bool:
    """Whether this is a dict or a Series, and no DataFrame."""
    return hasattr(source, "items") and not hasattr(source, "columns")


def as_text(source: Any, ids: Collection[str]) -> Any:
    """A file's ids are text, so the caller's 7 means "7", and (7, 8) may mean a pair of ends."""

    def name(key: object) -> str:
        return unicodedata.normalize("NFC", str(key))

    def text(key: Any) -> object:
        pair = isinstance(key, tuple) and name(key) not in ids
        return tuple(map(name, key)) if pair else name(key)

    if not by_id(source):
        return source
    values = {text(key): value for key, value in source.items()}
    return values if len(values) == len(source) else source


def given_column(
    field: str, source: Any, ids: list[Any], keys: list[Sequence[Hashable]]
) -> list[Any]:
    """A cell for each id, from the first of its ``keys`` that the source has."""
    if isinstance(source, Number):
        return [source] * len(ids)
    if not by_id(source):
        raise NetworkError(
            f"{field}= is a {type(source).__name__}: give a number, a dict or pandas Series "
            "by id, or the name of an attribute. For whole tables, use sn.from_frames."
        )
    values, kind = dict(source.items()), "node" if field == "supply" else "edge"
    if len(values) < len(source):
        raise NetworkError(f"{field}= has an id twice: give each {kind} one value.")
    column: list[Any] = []
    used: set[Hashable] = set()
    for own in keys:
        found = [key for key in own if key in values]
        column.append(values[found[0]] if found else "")
        used.update(found[:1], (key for key in found[1:] if values[key] == column[-1]))
    for key in (key for key in values if key not in used):
        if any(key in own for own in keys):
            raise NetworkError(f"{field}= has a second value under {key!r}: give only one.")
        raise NetworkError(f"{field}= names the unknown {kind} {key!r}.{did_you_mean(key, ids)}")
    return column
