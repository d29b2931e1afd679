"""The formulas on `Checks`, in a form that a save in another program leaves unchanged.

Programs differ in quotes, dollars, spaces and how they write numbers. They also move references when a row is put
above an input table, which is no edit, so a reference to an input counts by its place in the table.
"""

import hashlib
import re
from bisect import bisect_left
from collections.abc import Iterator
from functools import cache
from typing import Any

from xlsolve.core.arrays import Rows
from xlsolve.tables.grid import column_number
from xlsolve.tables.table import Inputs
from xlsolve.workbook.xlsx.pages import Formula

_NOT_SPELLING = str.maketrans("", "", "'$ \r\n")
_DECIMAL = re.compile(r"(?<![\w.])(?:\d*\.\d+(?:E[+-]?\d+)?|\d+E[+-]?\d+|\d{13,})")
_RANGE = r"!([A-Z]+)(\d+)(?::([A-Z]+)(\d+))?"


class Formulas:
    def __init__(self, rows: Rows) -> None:
        """Of a sheet's cells, those that are formulas being `Formula`."""
        self._rows = rows
        found = [(r, c, cell.text) for r, row in enumerate(rows) for c, cell in enumerate(row) if type(cell) is Formula]
        self._places = [(row, column) for row, column, _ in found]
        text = "\0".join(text for *_, text in found).translate(_NOT_SPELLING).upper()
        self._text = _DECIMAL.sub(lambda number: _rounded(number[0]), text)

    @property
    def digest(self) -> str:
        """Of the formulas as they are written, wherever the inputs are."""
        return hashlib.sha256(f"{self._places}{self._text}".encode()).hexdigest()[:32]

    def by_table(self, inputs: Inputs) -> list[list[Any]]:
        """The sheet's cells, with each formula as a text."""
        text = self._text
        for name, grid in inputs.grids.items():
            text = _within(text, grid.name, *inputs.table(name).extent)
        rows = list(map(list, self._rows))
        for (row, column), formula in zip(self._places, text.split("\0"), strict=False):
            rows[row][column] = f"={formula}"
        return rows

    def malformed(self) -> Iterator[tuple[int, int]]:
        """For version 0.1, which kept no fingerprint of them: the cells whose formula it cannot have written."""
        for (row, column), text in zip(self._places, self._text.split("\0"), strict=False):
            if not re.fullmatch(_first_form(self._rows, row, column), text):
                yield row, column


@cache
def _rounded(number: str) -> str:
    return f"{float(f'{float(number):.15g}'):.12g}".upper()


def _within(text: str, sheet: str, rows: list[int], columns: list[int]) -> str:
    @cache
    def place(letters: str, number: str) -> str:
        return f"[{_rank(rows, int(number) - 1)};{_rank(columns, column_number(letters))}]"

    def placed(found: re.Match[str]) -> str:
        return name + place(found[1], found[2]) + (place(found[3], found[4]) if found[3] else "")

    name = sheet.translate(_NOT_SPELLING).upper()
    return re.sub(rf"{re.escape(name)}(?<![\w.]{re.escape(name)}){_RANGE}", placed, text)


def _rank(lines: list[int], line: int) -> str:
    """Its position among the table's rows or columns, or that it lies before that one."""
    position = bisect_left(lines, line)
    return f"{position}{'' if lines[position : position + 1] == [line] else '<'}"


def _first_form(rows: Rows, row: int, column: int) -> str:
    n, cells, outcome = row + 1, rows[row], '"(PASS|PARTIAL)","FAIL"'
    excess = {"=": f"ABS(B{n}-D{n})", "≥": f"MAX(0,D{n}-B{n})", "≤": f"MAX(0,B{n}-D{n})"}.get(cells[2])
    if excess and column == 5:
        return re.escape(f"IF(ISNUMBER({excess}/E{n}),{excess}/E{n},1)")
    if excess:  # A side of a condition refers to other sheets alone, and to its own list of texts.
        return rf"(?:[^A-Z]|E(?=[+-]\d)|[A-Z]+\(|[A-Z][^!+*/,-]*{_RANGE}|G{n}\b)*+"
    if cells[0] == "Verdict":
        last = next(number for number, line in enumerate(rows) if line[0] == "Workings") - 1
        count = sum(type(line[1]) is Formula for line in rows[n:last])
        passed = r"\+".join(rf'COUNTIF\(B{n + 2}:B{last},"{word}"\)' for word in ("PASS", "PARTIAL"))
        return rf"IF\({passed}={count},{outcome}\)"
    if column == 1:
        return rf'IF\(ISNUMBER\(D{n}\),IF\(D{n}<=B4,{outcome}\),"FAIL"\)'
    first, *others = re.findall(r"\d+", str(cells[4])) or [""]
    return rf"MAX\(F{first}:F{others[0]}\)" if others else rf"MAX\(F{first}(:F{first})?\)"
