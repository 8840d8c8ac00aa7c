"""The nodes or the edges as columns of cells, whose errors say where they lie."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ...errors import NetworkError, check_choice, check_number
from ..places import located, quoted
from . import cells
from .account import Account
from .headings import LIKELY, SAID, SPELLINGS, harmless, meaning, split_heading

REQUIRED = {"nodes": ("id", "supply"), "edges": ("source", "target", "capacity", "cost")}
FIELDS = list(SPELLINGS["nodes"] | SPELLINGS["edges"])
NUMERIC = ("supply", "demand", "x", "y", "capacity", "reverse_capacity", "cost", "attack_cost")
NO_DEFAULT = object()
NOT_STANDING = re.compile(rf"\b(planned|proposed|candidate|future|{'|'.join(cells.GONE)})\b")


@dataclass
class Table:
    """Columns under their headings. An empty cell is ``""``, and an unreadable one an exception.

    A column whose heading we know is read, or is an error at its cell. Any other column is named
    in the one warning, unless its heading is on a short list.
    """

    place: str
    kind: str
    header: list[str]
    data: list[list[Any]]
    rows: list[Any]  # their names
    account: Account
    typed: bool = True  # by a person, and not made from a graph

    def __post_init__(self) -> None:
        self.columns: dict[str, int] = {}  # the position of each field that was found
        self.said = self.account.said(self.header, SPELLINGS[self.kind], self.kind)
        self.decimal: str | None = None
        self.units: dict[str, str] = {}  # by field, if they have a row of their own

    def match_headings(self, meaning: Callable[[str, str], tuple[Any, int]] = meaning) -> None:
        """Give each field that has no column yet the one with the surest heading."""
        claims: dict[str, list[tuple[int, int]]] = {}
        for at, heading in enumerate(self.header):
            field, rank = (self.said[at], SAID) if at in self.said else meaning(heading, self.kind)
            if field and rank == LIKELY and not any(map(cells.is_number, self.data[at])):
                rank += 1  # so `pmax` wins against a `gen` of names
            free = rank < LIKELY or at not in self.columns.values()
            if field and field not in self.columns and free:
                claims.setdefault(field, []).append((rank, at))
        for field, found in claims.items():
            (rank, at), *rest = sorted(found)
            if not rest or rest[0][0] > rank:
                self.columns[field] = at
            elif rank < LIKELY:
                first, second = (f"{n + 1} ({quoted(self.header[n])})" for n in (at, rest[0][1]))
                cure = "keep one, or in columns= give one of them another meaning, or None"
                raise located(
                    self.place, f"Columns {first} and {second} both give the {field}: {cure}."
                )
        # A column with negative entries may be net of the other already.
        for field, other in (("demand", "supply"), ("supply", "demand")):
            likely = field in claims and min(claims[field])[0] >= LIKELY
            if likely and any(map(cells.is_negative, self.cells(other))):
                self.columns.pop(field, None)
        self._match_words()

    def others(self) -> list[int]:
        """The columns that give no field, and of which the caller said nothing."""
        taken = {*self.columns.values(), *self.said}
        return [at for at in range(len(self.header)) if at not in taken]

    def check_header(self, place: str) -> None:
        """Refuse a table that lacks a required column."""
        if lacking := missing(self.columns, self.kind, self.account):
            seen = ", ".join(map(quoted, self.header[:20])) or "nothing"
            gaps = "" if lacking[0] not in NUMERIC else f", or defaults={{{lacking[0]!r}: 1}}"
            raise located(
                place,
                f"No column is headed {' or '.join(map(repr, lacking))}; there are {seen}. "
                f"Add it, or pass columns={{'its heading': {lacking[0]!r}}}{gaps}.",
            )

    def drop(self, unwanted: Collection[int]) -> None:
        """Remove the rows at these positions."""
        for column in (self.rows, *self.data):
            for index in sorted(unwanted, reverse=True):
                del column[index]
        self._match_words()  # a row of units may have hidden them

    def settle_decimal(self, given: str | None, usual: str | None) -> None:
        """Take the ``given`` mark, or else the one that the numbers show, or else the ``usual``."""
        if given is not None:
            check_choice(given, "decimal mark", (".", ","))
        numbers = (cell for field in NUMERIC for cell in self.cells(field))
        self.decimal = given or cells.decimal_mark(numbers, usual)

    def account_for_others(self) -> None:
        """Name each column that holds something and was not read, unless it is on the list."""
        read = set(map(self.heading, self.columns))
        self.account.read |= {heading.lower() for heading in read}
        unmarked = self.kind == "edges" and not self.columns.keys() & {"existing", "candidate"}
        for at in self.others():
            heading, filled = self.header[at], list(cells.filled(self.data[at]))
            notes = (cell.lower() for cell in filled if unmarked and isinstance(cell, str))
            planned = any(map(NOT_STANDING.search, notes))  # no column marks it, but a note does
            if filled and (planned or not harmless(heading, self.kind)):
                if heading in read:  # no key in columns= could tell the two apart
                    self.account.remarks.append(f"A second {quoted(heading)} is unread: rename it.")
                else:
                    self.account.leave(self.kind, heading)

    def heading(self, field: str) -> str:
        """The user's name for a field."""
        return self.header[self.columns[field]] if field in self.columns else field

    def cells(self, field: str) -> list[Any]:
        """A column as it stands; all empty if the table has no such column."""
        return self.data[self.columns[field]] if field in self.columns else [""] * len(self.rows)

    def column(self, field: str, convert: Callable[[Any], Any], default: Any = NO_DEFAULT) -> list:
        """A column, converted. Empty cells take the ``default``, if there is one."""
        if field not in self.columns and default is not NO_DEFAULT:
            return [default] * len(self.rows)
        values: list[Any] = []
        try:
            for cell in self.cells(field):
                if isinstance(cell, NetworkError):
                    raise cell
                empty = isinstance(cell, str) and not cell
                values.append(default if empty and default is not NO_DEFAULT else convert(cell))
        except NetworkError as error:
            raise self.error(len(values), field, error) from None
        return values

    def names(self, field: str, default: Any = NO_DEFAULT) -> list[Any]:
        """A column of ids, as text. A graph's stay as they are."""
        return self.column(field, cells.name, default) if self.typed else self.cells(field)

    @cached_property
    def ends(self) -> tuple[list[Any], list[Any]]:
        """The edges' sources and targets, as ids. Ask only once no more rows will be dropped."""
        return self.names("source"), self.names("target")

    def flags(self, field: str, default: object) -> list[Any]:
        """A column of yes and no."""
        return self.column(field, lambda cell: cells.flag(cell, field), default)

    def numbers(
        self, field: str, default: Any = NO_DEFAULT, low: float = 0, infinite: bool = False
    ) -> list[Any]:
        """A column of numbers."""
        least, column = max(low, -1e300), self.cells(field)
        if all(type(cell) in (float, int) and least <= cell < 1e300 for cell in column):
            return list(map(float, column))  # the usual case for a graph or a frame, quickly

        def convert(cell: Any) -> float:
            value = cells.number(cell, self.decimal, self.typed) if isinstance(cell, str) else cell
            if type(value) is float and least <= value < 1e300:
                return value
            if infinite and cells.is_negative(value):
                raise NetworkError(f"The {field} is negative ({value:g}): for no limit, write inf.")
            return check_number(value, f"The {field}", low=low, infinite=infinite)

        return self.column(field, convert, default)

    def error(self, index: int, field: str, problem: object) -> NetworkError:
        """An error at the ``index``-th row of data, named as the user sees it."""
        row, heading = self.rows[index], self.heading(field)
        if self.typed:
            return located(f"{self.place}, row {row}, column {quoted(heading)}", problem)
        what = heading if heading.endswith("=") else f"attribute {quoted(heading)}"
        return located(f"{self.kind[:-1].title()} {row!r}, {what}", problem)

    def _match_words(self) -> None:
        """Some words say what their column is, whatever its heading."""
        for at in self.others() if self.kind == "edges" else ():
            if not all(isinstance(cell, str) for cell in cells.filled(self.data[at])):
                continue
            words = {cell.lower() for cell in cells.filled(self.data[at])}
            if words and words <= cells.DIRECTIONS.keys():
                self.columns.setdefault("directed", at)
            elif words and words <= cells.STATES.keys() and "candidate" not in self.columns:
                status = split_heading(self.header[at])[0].endswith(("status", "state"))
                if status or words & cells.PLAIN_STATES:  # "new" alone may be a line's condition
                    taken = self.columns.setdefault("existing", at) == at
                    if taken and not status and words <= {"planned", "proposed"}:  # or is a repair?
                        self.account.remarks.append(
                            f"{quoted(self.header[at])} was read as saying which edges are "
                            "candidates: in columns=, give it the meaning 'existing', or None."
                        )


def missing(found: Collection[str | None], kind: str, account: Account) -> list[str]:
    """The required fields that are neither ``found`` nor given a default."""
    given = {"supply" if field == "demand" else field for field in (*found, *account.defaults)}
    return [field for field in REQUIRED[kind] if field not in given]
