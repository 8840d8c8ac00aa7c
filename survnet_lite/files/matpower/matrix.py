"""One table of a case, and which of its columns gives what."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...errors import NetworkError
from ..places import located
from ..rules.account import Account
from ..rules.headings import harmless, split_heading
from .schemas import ALIASES, CANDIDATES, SCHEMAS

SWITCHES = ("in_service", "closed")


@dataclass
class Matrix:
    """The table ``mpc.name``, read as a ``kind``."""

    name: str
    kind: str
    declared: list[str]  # the names on its %column_names% line, if it has one
    values: np.ndarray
    lines: list[int]  # the line of each row
    account: Account

    def __post_init__(self) -> None:
        name, kind, header, lines = self.name, self.kind, self.declared, self.lines
        self.schema = SCHEMAS[kind]
        width = self.values.shape[1]
        by_name = bool(lines) and len(header) == width
        usual = self.schema.fields
        if self.schema.widths and name == kind:  # MATPOWER's own go by position, unless reordered
            given, names = [split_heading(name)[0] for name in header], self.schema.names
            by_name &= any(
                names[at] in given and given.index(names[at]) != at for at in usual.values()
            )
        elif kind in ALIASES.values():  # as do those of a DC grid, under names that we do not know
            by_name &= set(map(self.schema.field_of, header)) >= usual.keys()
        if lines and header and len(header) != width and kind in CANDIDATES:
            problem = f"%column_names% lists {len(header)} columns, and {name} has {width}"
            raise located(f"line {lines[0]}", f"{problem}: fix it.")
        self.header = header if by_name else self._usual_header(header)
        self.fields = self._named(self.header)
        # The network is not known without these columns. A generator's PMIN seldom matters.
        self.needed = [at for field, at in self.fields.items() if (kind, field) != ("gen", "least")]
        optional = {"cost", "shunt", "least" if kind == "gen" else ""}
        optional |= {"reactance", *SWITCHES} if by_name else set()
        for field, at in usual.items():
            if field not in self.fields and field not in optional:
                column = self.schema.headings[at]
                lacks = (
                    f"no column named {column}" if by_name else f"{width} numbers, and no {column}"
                )
                raise located(f"line {lines[0]}", f"This row of {name} has {lacks}: fix it.")

    def rows_in_service(self) -> Iterator[tuple[int, dict[str, float]]]:
        """Each row that is not switched off, with its line."""
        switches = [self.fields[field] for field in SWITCHES if field in self.fields]
        on = np.flatnonzero(~(self.values[:, switches] <= 0).any(axis=1))
        for index in on[np.isnan(self.values[on][:, self.needed]).any(axis=1)]:
            problem = f"This row of {self.name} holds NaN: write a number."
            raise located(f"line {self.lines[index]}", problem)
        if self.kind in CANDIDATES and self.lines and not len(on):
            self.account.remarks.append(
                f"Every candidate in mpc.{self.name} has the status 0, so none was read: set it "
                f"to 1, or pass columns={{'mpc.{self.name}': None}}."
            )
        for at, name in enumerate(self.header):
            if name.lower().startswith("loss") and self.values[on, at].any():  # the model has none
                self.account.leave("case's columns", name)
        rows = self.values[on][:, list(self.fields.values())].tolist()
        for index, row in zip(on.tolist(), rows, strict=True):
            yield self.lines[index], dict(zip(self.fields, row, strict=True))

    def _named(self, header: list[str]) -> dict[str, int]:
        """The position of each field. What the caller said comes first, then a standard name."""
        said = self.account.said(header, self.schema.fields)
        names = {at: name.removeprefix("pst_") for at, name in enumerate(header) if name}
        standard = {at for at, name in names.items() if split_heading(name)[0] in self.schema.names}
        fields: dict[str, int] = {}
        for at in sorted(names, key=lambda at: (not said.get(at), at not in standard)):
            # A standard column is not lost to a None that was meant for another table's.
            usual = self.schema.field_of(names[at]) if at in standard or at not in said else None
            field = said.get(at) or usual
            if field and field not in fields:
                fields[field] = at
            elif said.get(at):
                raise NetworkError(f"columns= gives {self.name} its {field} twice: keep one.")
            elif at not in standard and (field or not harmless(names[at])):
                self.account.leave("case's columns", header[at])
        return fields

    def _usual_header(self, header: list[str]) -> list[str]:
        """The standard names, then those of any further columns; "" for what cannot matter."""
        width, names = self.values.shape[1], self.schema.headings
        standard = max([n for n in self.schema.widths or [len(names)] if n <= width], default=width)
        further = [
            f"mpc.{self.name}(:, {at + 1})" if self.values[:, at].any() else ""
            for at in range(standard, width)
        ]
        if len(header) == width:
            further = header[standard:]
        return (names + [""] * standard)[:standard] + further
