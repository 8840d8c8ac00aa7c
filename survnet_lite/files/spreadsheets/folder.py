"""A folder with nodes.csv and edges.csv."""

import csv
import io
import itertools
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from ...errors import NetworkError
from ...network import Network
from ..limits import MAX_ROWS, MAX_VALUES, check_size
from ..places import OTHER_FORMATS, inside, located
from ..rules.account import Account
from ..rules.assembly import from_tables
from ..rules.cells import BLANKS
from ..rules.columns import Table
from ..rules.headings import harmless
from ..text import read_text
from .rows import HEADER_WITHIN, MEANINGS, find_header, from_rows

SUFFIXES = (".csv", ".tsv", ".txt")
# Another CSV file in the folder is named in the warning, and so is one with a name like these.
OTHER_TABLE = re.compile(
    r".*\.[ct]sv|.*(load|demand|suppl|capacit|rating|cost|status|candidate|outage).*"
    r"\.(txt|dat|json|xlsx?|ods|parquet)"
)
# Each delimiter, and the decimal mark that goes with it if the numbers do not show theirs.
DELIMITERS = {",": ".", ";": ",", "\t": None, "|": None}
# A spreadsheet would run such a name as a formula, so it is written after an apostrophe.
FORMULA = re.compile(r"'*[=+\-@]")


def read_folder(
    path: Path, account: Account, encoding: str | None = None, decimal: str | None = None
) -> Network:
    """The network in a folder's two tables."""
    account.expect(MEANINGS)
    with inside(path):
        files = sorted(file for file in path.iterdir() if not file.name.startswith((".", "~")))
        names = [file.name for file in files if file.suffix.lower() in SUFFIXES]
        found = {kind: _find(names, kind, account) for kind in ("nodes", "edges")}
    nodes, edges = (_table(path / found[kind], kind, account, encoding, decimal) for kind in found)
    for other in (file for file in files if file.name not in found.values()):
        if OTHER_TABLE.fullmatch(other.name.lower()) and not harmless(other.stem):
            account.leave("tables", other.name)
    return from_tables(nodes, edges, path.resolve().name)


def write_folder(path: Path, tables: Mapping[str, Sequence[Sequence[object]]]) -> None:
    """Write one file for each table. The byte-order mark tells Excel that it is UTF-8."""
    path.mkdir()
    for kind, rows in tables.items():
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(map(_written, row) for row in rows)
        content = text.getvalue()
        encoding = "utf-8" if content.isascii() else "utf-8-sig"
        (path / f"{kind}.csv").write_text(content, encoding, newline="")


def _written(cell: object) -> object:
    if isinstance(cell, str):
        return f"'{cell}" if FORMULA.match(cell) else cell
    return "" if cell is None else repr(cell).lower().removesuffix(".0")


def spelled(names: Iterable[str], name: str) -> str | None:
    """The one among the ``names`` that is ``name`` in some letter case."""
    found = sorted(other for other in names if other.lower() == name.lower())
    if len(found) > 1:
        raise NetworkError(f"Both {found[0]} and {found[1]} are here: keep one.")
    return found[0] if found else None


def _find(names: list[str], kind: str, account: Account) -> str:
    for at, meaning in account.said(names, [kind]).items():
        if meaning:
            return names[at]
    for found in filter(None, (spelled(names, kind + suffix) for suffix in SUFFIXES)):
        return found
    raise NetworkError(
        f"There is no {kind}.csv: the folder needs nodes.csv and edges.csv. "
        f"For a file of another name, pass columns={{'its name.csv': {kind!r}}}. {OTHER_FORMATS}"
    )


def _table(
    path: Path, kind: str, account: Account, encoding: str | None, decimal: str | None
) -> Table:
    with inside(path):
        text = read_text(path, encoding)
        check_size(text.count("\n") - HEADER_WITHIN, MAX_ROWS, "rows")
        delimiter = max(DELIMITERS, key=lambda mark: _fit(text, mark, kind, account))
        check_size(text.count(delimiter), MAX_VALUES, "cells")
        try:
            rows = _rows(text, delimiter)
        except NetworkError:  # perhaps only for spaces after closing quotes
            rows = _rows(re.sub(rf'(?m)" +(?=[{delimiter}]|$)', '"', text), delimiter)
    table = from_rows(str(path), kind, rows, account, delimiter)
    table.settle_decimal(decimal, DELIMITERS[delimiter])
    return table


def _fit(text: str, delimiter: str, kind: str, account: Account) -> tuple[int, int]:
    """How good a header this delimiter gives: by its required columns, and then by its width."""
    start = io.StringIO(text[:100_000])  # below the csv module's limit on one cell
    reader = csv.reader(start, delimiter=delimiter, skipinitialspace=True)
    rows = list(itertools.islice(reader, HEADER_WITHIN))
    count, top = find_header(rows, kind, account)
    return count, len(rows[top]) if rows else 0


def _rows(text: str, delimiter: str) -> list[list[str]]:
    rows: list[list[str]] = []
    lines = (line + "\n" for line in text.split("\n"))
    try:
        for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True):
            row = [cell.strip(BLANKS) for cell in row]
            rows.append([c[1:] if c[:1] == "'" and FORMULA.match(c) else c for c in row])
    except csv.Error as error:
        problem = f"A quotation mark is unclosed or misplaced, or a cell is huge ({error}): fix it."
        raise located(f"row {len(rows) + 1}", problem) from None
    return rows
