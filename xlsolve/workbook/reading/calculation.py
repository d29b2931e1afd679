"""Whether the values saved with formulas are real (ECMA-376, 18.2.2).

A library that cannot calculate saves 0 for every formula, and asks for a calculation on opening. Under manual
calculation a value may be older than its inputs. Both marks are also found on files whose values are sound, so a
formula of plain arithmetic is worked out before it is doubted.
"""

from collections.abc import Callable, Sequence
from functools import cache, cached_property, partial
from math import isclose
from typing import Any

from xlsolve.core.faults import Message
from xlsolve.core.wording import figure
from xlsolve.tables.grid import Grid, Unreadable
from xlsolve.tables.looks import Box, Place
from xlsolve.workbook.reading.arithmetic import Beyond, worked_out
from xlsolve.workbook.xlsx.contents import Contents, Sheet
from xlsolve.workbook.xlsx.scan import SheetXml

_LIBRARY = "124519"
"""The version of the calculating program that XlsxWriter, its ports and openpyxl state."""
_MOST_WORKED_OUT, _MOST_CELLS_READ = 2_000, 1_000_000
"""Formulas on one sheet, and the cells that they refer to in one workbook."""
_REMEDY = "Recalculate the workbook (Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in LibreOffice), and save it."
_ROUNDING = (
    "The workbook is set to 'precision as displayed', so Excel rounds every figure to what its cell shows, for good. "
    "The results would then be rounded too, and Checks would fail. Turn it off under File > Options > Advanced."
)


class Calculation:
    def __init__(
        self, contents: Contents, sheets: Sequence[Sheet], glance: Callable[[str], Grid | None], is_solved: bool
    ) -> None:
        """`sheets` are the user's, and `glance` gives the saved values of one."""
        self._package, self._glance = contents.package, cache(glance)
        self._sheets = {sheet.name.casefold(): sheet for sheet in sheets}
        options = {name: {"true": "1", "false": "0"}.get(v, v) for name, v in contents.calculation.items()}
        self._manual = options.get("calcMode") == "manual"
        self._unfinished = options.get("calcCompleted") == "0" or (self._manual and options.get("calcOnSave") == "0")
        asked_by_xlsolve = is_solved and options.get("calcId") != _LIBRARY
        self._asked = options.get("fullCalcOnLoad") == "1" and not asked_by_xlsolve
        self._rounds = options.get("fullPrecision") == "0"
        self._cells_read = 0
        self._value, self._formulas = cache(self._worked_out), cache(self._formulas_of)

    @property
    def notices(self) -> list[Message]:
        return [Message(_ROUNDING)] if self._rounds else []

    def examine(self, grid: Grid, xml: SheetXml) -> dict[Place, str]:
        """Makes the stand-ins in the grid unreadable, and returns the doubts about other formulas."""
        if not ((self._asked or self._manual or self._unfinished) and xml.has_formulas):
            return {}
        saved = {(r, c): grid.rows[r][c] for r, c in xml.formulas() if r < len(grid.rows) and c < len(grid.rows[r])}
        places = sorted(
            (p for p, value in saved.items() if not isinstance(value, Unreadable)), key=lambda p: saved[p] != 0
        )
        due = {place: self._tried(grid.name, place) for place in places[:_MOST_WORKED_OUT]}
        wrong = {place: value for place, value in due.items() if value is not None and not _same(saved[place], value)}
        unsure = [place for place in places if due.get(place) is None]
        zeros = [place for place in (*wrong, *unsure) if saved[place] == 0]
        proven = self._asked and any(saved[place] == 0 for place in wrong)
        if zeros and (self._asked or self._unfinished) and (proven or self._nothing_is_calculated):
            for row, column in zeros:
                grid.rows[row][column] = Unreadable(stand_in=True)
        doubts = {
            place: f"The formula was not calculated again: it gives {figure(value)}, but its saved value, "
            f"{figure(saved[place])}, is read. {_REMEDY}"
            for place, value in wrong.items()
        }
        if self._unfinished:
            text = "The workbook was saved without being calculated, so this formula's value may be out of date."
            doubts |= dict.fromkeys(unsure, f"{text} Set calculation to automatic, and save it.")
        elif self._asked:
            text = "The formula's saved value is 0, and the program that wrote the file may not have calculated it."
            doubts = dict.fromkeys(zeros, f"{text} {_REMEDY}") | doubts
        return {
            place: doubts[place]
            for place in (*wrong, *doubts)
            if not isinstance(grid.rows[place[0]][place[1]], Unreadable)
        }

    @cached_property
    def _nothing_is_calculated(self) -> bool:
        return not any(SheetXml(self._package.read(sheet.part)).has_calculated for sheet in self._sheets.values())

    def _tried(self, sheet: str, place: Place) -> float | None:
        try:
            return self._value(sheet.casefold(), place)
        except Beyond:
            return None

    def _formulas_of(self, sheet: str) -> dict[Place, Callable[[], str]]:
        return SheetXml(self._package.read(self._sheets[sheet].part)).formula_sources()

    def _worked_out(self, sheet: str, place: Place) -> float:
        if place not in self._formulas(sheet):
            raise Beyond
        return worked_out(self._formulas(sheet)[place](), partial(self._figures, sheet))

    def _figures(self, own: str, name: str, box: Box) -> list[float]:
        sheet, (top, left, bottom, right) = name.casefold() or own, box
        if sheet not in self._sheets or (grid := self._glance(self._sheets[sheet].name)) is None:
            raise Beyond
        figures = []
        for row, line in enumerate(grid.rows[top : bottom + 1], top):
            for column, cell in enumerate(line[left : right + 1], left):
                self._cells_read += 1
                if self._cells_read > _MOST_CELLS_READ:
                    raise Beyond
                if (row, column) in self._formulas(sheet):
                    figures.append(self._value(sheet, (row, column)))
                elif type(cell) in (float, int):
                    figures.append(float(cell))
                elif cell != "" and not (type(cell) is str and box[:2] != box[2:]):  # A range's texts count as nothing.
                    raise Beyond
        return figures


def _same(saved: Any, due: float) -> bool:
    return type(saved) not in (float, int) or isclose(saved, due, rel_tol=1e-9, abs_tol=1e-9)
