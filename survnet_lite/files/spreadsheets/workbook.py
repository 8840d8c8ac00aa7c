"""An .xlsx workbook with the sheets nodes and edges."""

import io
import math
import re
import zipfile
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from ...errors import NetworkError
from ...network import Network
from ..limits import MAX_BYTES, MAX_VALUES, check_size, check_xml, read_bytes
from ..places import inside, quoted
from ..rules.account import Account
from ..rules.assembly import from_tables
from ..rules.cells import BLANKS
from ..rules.headings import harmless, split_heading
from .rows import MEANINGS, from_rows

Sheet = tuple[str, str, list[list[Any]]]  # its kind, its title and its rows
SHEET_ROWS = 1_048_576  # Excel's own limit
SHEETS = {"nodes": ("nodes", "node", "buses"), "edges": ("edges", "edge", "links", "lines")}
MERGED = re.compile(rb"""mergeCell\s[^<>]*?ref\s*=\s*["']\$?([A-Z]{1,3})\$?(\d+):[$A-Z]+(\d+)""")
RECALCULATE = re.compile(rb"""fullCalcOnLoad\s*=\s*["'](1|true)""")


def read_workbook(path: Path, account: Account, decimal: str | None = None) -> Network:
    """The network in a workbook's two sheets."""
    account.expect(MEANINGS)
    with inside(path):
        data = read_bytes(path)
        try:
            sheets = _sheets(data, account)
        except (NetworkError, Warning):
            raise
        except Exception as error:  # openpyxl has no error type of its own for a damaged file
            raise NetworkError(
                f"This is not a readable workbook ({error}): save it as .xlsx, with no password."
            ) from error
    nodes, edges = (
        from_rows(f"{path}, sheet {title!r}", kind, rows, account) for kind, title, rows in sheets
    )
    for table in (nodes, edges):
        table.settle_decimal(decimal, usual=None)
    return from_tables(nodes, edges, path.stem)


def write_workbook(path: Path, tables: Mapping[str, Sequence[Sequence[object]]]) -> None:
    """Write one sheet for each table."""
    import openpyxl  # slow to import, and needed only here

    if max(map(len, tables.values())) > SHEET_ROWS:
        raise NetworkError(f"A sheet holds only {SHEET_ROWS:,} rows: write a folder instead.")
    book = openpyxl.Workbook(write_only=True)
    for title, rows in tables.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for letter in "ABCDEFGH":
            sheet.column_dimensions[letter].width = 16
        for row in rows:
            sheet.append([_typed(openpyxl.cell.WriteOnlyCell(sheet), value) for value in row])
    book.save(path)


def _typed(cell: Any, value: object) -> Any:
    # Left alone, openpyxl makes a formula of "=A", and drops a float's seventeenth digit.
    if isinstance(value, float) and math.isfinite(value):
        cell.value, cell.data_type = repr(value), "n"
    elif isinstance(value, str | float):
        cell.value, cell.data_type, cell.number_format = str(value), "s", "@"
    else:
        cell.value = value
    return cell


def _sheets(data: bytes, account: Account) -> list[Sheet]:
    """The two sheets that we read. Any other that might matter goes into the account."""
    import openpyxl

    archive = zipfile.ZipFile(io.BytesIO(data))
    parts = archive.infolist()
    check_size(sum(part.file_size for part in parts), MAX_BYTES, "bytes (200 MB) once unpacked")
    stale = False
    for part in parts:
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise NetworkError("The workbook is packed in an unusual way: save it again.")
        with archive.open(part) as stream:  # by size, since the archive may understate it
            content = stream.read(part.file_size + 1)
        if part.filename.endswith((".xml", ".rels")):
            check_xml(content)
        if part.filename.endswith("workbook.xml"):
            stale = bool(RECALCULATE.search(content))
            if b"//purl.oclc.org/ooxml/spreadsheetml/main" in content:
                raise NetworkError(
                    "This is a Strict Open XML (OOXML) workbook, which cannot be read: "
                    "save it as an ordinary Excel Workbook (.xlsx)."
                )

    load = partial(openpyxl.load_workbook, read_only=True, keep_links=False)
    book, sheets = load(io.BytesIO(data)), []
    for kind in SHEETS:
        sheet = book[_title(book.sheetnames, kind, account)]
        rows = _rows(sheet)
        formulas = [(r, c) for r, row in enumerate(rows) for c, v in enumerate(row) if v is ...]
        if formulas:
            results = _rows(load(io.BytesIO(data), data_only=True)[sheet.title], unsaved=None)
            for r, c in formulas:
                rows[r][c] = _result(results[r][c], stale)
        _fill_merged(rows, archive.read(sheet._worksheet_path))
        sheets.append((kind, sheet.title, rows))
    for sheet in book.worksheets:
        used = any(sheet.title == title for _, title, _ in sheets)
        sheet.reset_dimensions()
        filled = (cell.value is not None for row in sheet.iter_rows() for cell in row)
        if not (used or harmless(sheet.title)) and any(filled):
            account.leave("tables", sheet.title)
    return sheets


def _title(titles: list[str], kind: str, account: Account) -> str:
    for at, meaning in account.said(titles, [kind]).items():
        if meaning:
            return titles[at]
    for spelling in SHEETS[kind]:
        found = [title for title in titles if split_heading(title)[0] == spelling]
        if exact := [title for title in found if title.strip().lower() == spelling] or found:
            if len(exact) > 1:
                raise NetworkError(f"Both {exact[0]!r} and {exact[1]!r} hold {kind}: rename one.")
            return exact[0]
    raise NetworkError(
        f"No sheet is named {kind!r}, only {', '.join(map(quoted, titles[:12]))}: "
        f"rename one, or pass columns={{'its name': {kind!r}}}."
    )


def _rows(sheet: Any, unsaved: str | None = "") -> list[list[Any]]:
    sheet.reset_dimensions()  # some programs state them wrongly
    rows, count = [], 0
    for row in sheet.iter_rows():
        check_size(count := count + len(row), MAX_VALUES, "cells")
        rows.append([_value(cell, unsaved) for cell in row])
        check_size(len(rows), SHEET_ROWS, "rows in a sheet")
    return rows


def _value(cell: Any, unsaved: str | None) -> Any:
    """A cell's content, with ``...`` for a formula and ``unsaved`` where nothing is stored."""
    value = cell.value
    if value is None:
        return unsaved if cell.data_type == "n" else ""
    if cell.data_type == "f":
        return ...
    if cell.data_type == "e":
        return NetworkError(f"The cell shows the error {value}: fix it.")
    if isinstance(value, str):
        return value.strip(BLANKS)
    if cell.data_type == "d":
        return NetworkError(f"The cell holds a date, {value}: format it as text and type it again.")
    if type(value) is int and re.fullmatch("00+", cell.number_format):
        return str(value).zfill(len(cell.number_format))  # the name 007, stored as 7
    return value


def _result(value: Any, stale: bool) -> Any:
    """In a workbook that asks to be calculated afresh, XlsxWriter's 0 stands for no result."""
    problem = "The formula has no saved result: open the workbook in a spreadsheet, and save it."
    return NetworkError(problem) if value is None or (stale and value == 0) else value


def _fill_merged(rows: list[list[Any]], xml: bytes) -> None:
    """Cells merged down a column all mean the value that the top one holds."""
    from openpyxl.utils import column_index_from_string

    filled = 0
    for letters, top, bottom in MERGED.findall(xml):
        at, block = column_index_from_string(letters.decode()) - 1, rows[int(top) - 1 : int(bottom)]
        check_size(filled := filled + len(block) * (at + 1), MAX_VALUES, "merged cells")
        if block and at < len(block[0]):
            for row in (row for row in block[1:] if any(cell != "" for cell in row)):
                row.extend([""] * (at + 1 - len(row)))
                row[at] = block[0][at]
