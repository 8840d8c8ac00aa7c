"""The matrices of a MATPOWER case file, after its unit conversions. The file is never run."""

import math
import re

import numpy as np

from ...errors import NetworkError
from ..limits import MAX_ROWS, MAX_VALUES, check_size
from ..places import located, quoted
from ..rules.account import Account
from ..rules.headings import harmless
from .arithmetic import evaluate
from .matrix import Matrix
from .schemas import ALIASES, HARMLESS_PARTS, SCHEMAS
from .statements import JOINED, column_names, statements

HARMLESS = re.compile(
    r"end|endif|endfunction|define_constants|clc|clear|(disp|fprintf|warning) ?\(.*"
    r"|\[[\w ,~]*\] ?= ?idx_\w+"
)
CONTROL = re.compile(r"(if|else|elseif|for|parfor|while|switch|try|function)\b")


def read_matrices(source: str, account: Account) -> list[Matrix]:
    """The matrices that have a schema. Any other that might matter goes into the account."""
    case, skipping = _Case(account, column_names(source)), False
    for count, (line, statement) in enumerate(statements(source)):
        head = " ".join(statement[:2000].split())
        if count == 0 and (header := re.match(r"function \[? ?(\w+) ?\]? ?=", head)):
            case.name = header[1]
        elif count == 0 and head.startswith("function"):
            raise located(f"line {line}", "This is no case of version 2: save it with savecase.")
        elif skipping and not CONTROL.match(head):
            skipping = head not in ("end", "endif")
        elif not skipping and re.match(r"if\b", head) and case.value(head[2:]) is not None:
            skipping = not case.value(head[2:])
        elif head == "return":
            break
        elif CONTROL.match(head) or not case.follow(line, statement, head):
            raise located(
                f"line {line}",
                f"The statement {quoted(head)} may change the network, and the file is never run: "
                "remove it, or load the case in MATPOWER and save it with savecase.",
            )
    for table in ("bus", "gen", "branch"):
        if all(matrix.kind != table for matrix in case.matrices.values()):
            raise NetworkError(f"There is no {case.name}.{table}: give a whole MATPOWER case.")
    return list(case.matrices.values())


class _Case:
    """What the statements so far have defined."""

    def __init__(self, account: Account, headers: dict[int, list[str]]) -> None:
        self.name, self.account, self.headers = "mpc", account, headers
        self.matrices: dict[str, Matrix] = {}
        self.known = {"pi": math.pi, "Inf": math.inf, "true": 1.0, "false": 0.0}
        for table in ("bus", "gen", "branch"):  # MATPOWER's names for their columns
            self.known |= {name: at for at, name in enumerate(SCHEMAS[table].headings, 1)}

    def value(self, text: str) -> float | None:
        def entry(match: re.Match[str]) -> str:
            try:
                values = self.matrices[match[1]].values
                return f"({values[int(match[2]) - 1, self.columns(match[3])[0] - 1]})"
            except LookupError:
                return "?"

        entries = rf"\b{self.name}\.(\w+)\( ?([1-9]\d*) ?, ?(\w+) ?\)"
        return evaluate(re.sub(entries, entry, text), self.known)

    def columns(self, text: str) -> list[int]:
        """The columns that ``[PD, QD]`` or ``3`` selects; none if that is unclear."""
        words = text.strip("[] ").replace(",", " ").split()
        found = [self.known.get(word, int(word) if word.isdecimal() else 0) for word in words]
        return list(map(int, found)) if all(1 <= n < 1000 and n % 1 == 0 for n in found) else []

    def follow(self, line: int, statement: str, head: str) -> bool:
        """Take in a statement. False if its effect on the network is unknown."""
        if HARMLESS.fullmatch(head):
            return True
        if not (parts := re.fullmatch(r"(\w+)(?:\.(\w+))?+ ?([.({][^=]*?)? ?=(?!=) ?(.*)", head)):
            return False
        variable, field, index, right = parts.groups()
        if variable == self.name and not field:
            return not self.matrices and not index and right in ("struct", "struct()")
        names, kind = self.headers.pop(line, []), None
        if variable == self.name:
            said = self.account.said([f"mpc.{field}"], SCHEMAS)
            kind = said.get(0, ALIASES.get(field, field))
        start = statement.index("=") + 1
        body = statement[start:].strip()
        if kind not in SCHEMAS:
            key = f"{variable}.{field}" if field else variable
            value = None if index else self.value(right)
            self.known.pop(key, None)
            if value is not None:
                self.known[key] = value
            if kind and body.strip("[]{} \n") and not (field in HARMLESS_PARTS or harmless(field)):
                self.account.leave("case's tables", f"mpc.{field}")
            return True
        if index:
            return field in self.matrices and self._rescale(field, index, right)
        if body[:1] + body[-1:] not in ("[]", "{}"):
            return False
        line += statement.count(JOINED, 0, statement.index(body[0], start))
        values, lines = self._rows(field, body[1:-1], line)
        self.matrices[field] = Matrix(field, kind, names, values, lines, self.account)
        return True

    def _rescale(self, field: str, index: str, right: str) -> bool:
        """Follow ``mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD, QD]) / 1e3`` and its like."""
        selection = r"\( ?([^,]*?) ?, ?(\w+|\[[\w ,]+\]) ?\)"
        left = re.fullmatch(selection, index)
        columns = self.columns(left[2]) if left else []
        if not left or not columns or re.fullmatch(r"\[ ?\]", right):  # [] deletes
            return False
        values = self.matrices[field].values
        scaled = re.fullmatch(rf"{self.name}\.{field}{selection} ?\.?([*/].*)", right)
        factor = None
        # Without a sum outside brackets, all that follows the matrix is one factor.
        if scaled and not re.search(r"(?<!\de)[+-]", re.sub(r"\([^()]*\)", "", scaled[3])):
            same = left[1] == scaled[1] == ":" and self.columns(scaled[2]) == columns
            factor = self.value("1" + scaled[3]) if same else None
        present = [column - 1 for column in columns if column <= values.shape[1]]
        with np.errstate(all="ignore"):
            values[:, present] *= math.nan if factor is None else factor
        return factor is not None or set(present).isdisjoint(self.matrices[field].needed)

    def _rows(self, table: str, body: str, line: int) -> tuple[np.ndarray, list[int]]:
        check_size(max(body.count(";"), body.count("\n") - 1), MAX_ROWS, f"rows of {table}")
        check_size(sum(map(body.count, ",\t")) + body.count(" ") // 4, MAX_VALUES, "numbers")
        rows: list[list[float]] = []
        lines: list[int] = []
        for text in body.replace(",", " ").split("\n"):
            for words in filter(None, (row.split(None, 1000) for row in text.split(";"))):
                if rows and len(words) != (need := len(rows[0])):
                    problem = f"This row of {table} has {len(words)} numbers, not {need}: fix it."
                    raise located(f"line {line}", problem)
                rows.append([self._number(word, line) for word in words])
                lines.append(line)
            line += 1 + text.count(JOINED)
        return np.array(rows) if rows else np.zeros((0, 99)), lines

    def _number(self, word: str, line: int) -> float:
        try:
            return float(word)
        except ValueError:
            if (value := self.value(word)) is None:
                raise located(f"line {line}", f"{quoted(word)} is no number: write one.") from None
            return value
