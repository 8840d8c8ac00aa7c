"""A table from the rows of a CSV file or a sheet, with its header found among them."""

from collections.abc import Sequence
from typing import Any

from ..limits import MAX_ROWS, MAX_VALUES, check_size
from ..places import inside, located
from ..rules.account import Account
from ..rules.cells import is_number
from ..rules.columns import FIELDS, Table, missing
from ..rules.headings import SPELLINGS, meaning

HEADER_WITHIN = 50  # rows, and a thousand columns
MEANINGS = [*FIELDS, *SPELLINGS]  # a file or a sheet may be said to hold the nodes or the edges


def find_header(rows: Sequence[Sequence[Any]], kind: str, account: Account) -> tuple[int, int]:
    """How many required columns the likeliest header row has, and its position."""
    counts, trial = [], Account(account.columns)  # a row that is only tried uses up no meaning
    for row in rows[:HEADER_WITHIN]:
        names = [str(cell) for cell in row[:1000] if cell != ""]
        said = trial.said(names, SPELLINGS[kind], kind)
        found = [said.get(at, meaning(name, kind)[0]) for at, name in enumerate(names)]
        counts.append(-len(missing(found, kind, account)))
        if counts[-1] == 0:
            break
    return (max(counts), counts.index(max(counts))) if counts else (-9, 0)


def from_rows(
    place: str, kind: str, rows: list[list[Any]], account: Account, mark: str = ""
) -> Table:
    """The rows under the header, but for the empty ones, numbered as a spreadsheet shows them."""
    _, top = find_header(rows, kind, account)
    header = rows[top] if rows else ()
    body = {n: row for n, row in enumerate(rows[top + 1 :], top + 2) if row.count("") < len(row)}
    headings = {at: str(cell) for at, cell in enumerate(header) if cell != ""}
    for number, row in enumerate(rows[:top], 1):  # a title, unless it is as full as a row of data
        if len(row) - row.count("") >= len(headings) and any(map(is_number, row)):
            account.leave(f"rows above the header of the {kind}", f"row {number}")
    if "" in header or max(map(len, body.values()), default=0) > len(header):
        filled = {at for row in body.values() for at, cell in enumerate(row) if cell != ""}
        headings = {at: f"column {at + 1}" for at in filled} | headings
    with inside(place):
        check_size(len(body), MAX_ROWS, kind)
        check_size(len(body) * len(headings), MAX_VALUES, "cells")
    positions = sorted(headings)
    data = [[row[at] if at < len(row) else "" for row in body.values()] for at in positions]
    table = Table(place, kind, [headings[at] for at in positions], data, list(body), account)
    table.match_headings()
    table.check_header(f"{place}, row {top + 1}")
    # In a CSV file a stray delimiter, as in an unquoted 1,5, would shift the cells after it.
    usual = max(len(header), min(map(len, body.values()), default=0))
    for number, row in body.items() if mark else ():
        if len(row) > usual or any(row[len(header) :]):
            raise located(
                f"{place}, row {number}, column {len(header) + 1}",
                f"The row has {len(row)} cells and the header {len(header)}: put quotes "
                f"around any cell that holds {mark!r}, or give the column a heading.",
            )
    return table
