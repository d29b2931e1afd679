"""Working out a formula that is plain arithmetic, to tell whether its saved value is real. No result is ever used."""

import re
from collections.abc import Callable, Sequence
from math import fsum

from xlsolve.tables.looks import Box
from xlsolve.workbook.xlsx.references import CELLS, SHEET, box_of, sheet_named

_TOKEN = re.compile(rf"\s*(?:(SUM\()|(?:{SHEET})?({CELLS})(?![\w(])|(\d*\.?\d+(?:E[+-]?\d+)?)|(\S))", re.IGNORECASE)

Figures = Callable[[str, Box], Sequence[float]]
"""The numbers in a range of a sheet, which is the formula's own if it has no name. Raises `Beyond`."""


class Beyond(Exception):
    """The formula needs more than + - * / ^ % and SUM over numbers."""


def worked_out(formula: str, figures: Figures) -> float:
    try:
        parser = _Parser(formula, figures)
        value = parser.sum()
    except (ArithmeticError, IndexError, RecursionError) as error:
        raise Beyond from error
    if parser.tokens:
        raise Beyond
    return value


class _Parser:
    """In a spreadsheet a sign binds more tightly than a power, and powers are taken from the left."""

    def __init__(self, formula: str, figures: Figures) -> None:
        self.tokens, self._figures = _TOKEN.findall(formula)[::-1], figures

    def sum(self) -> float:
        value = self._product()
        while sign := self._take("+-"):
            value += self._product() if sign == "+" else -self._product()
        return value

    def _product(self) -> float:
        value = self._power()
        while sign := self._take("*/"):
            value = value * self._power() if sign == "*" else value / self._power()
        return value

    def _power(self) -> float:
        value = self._signed()
        while self._take("^"):
            if value < 0:
                raise Beyond
            value **= self._signed()
        return value

    def _signed(self) -> float:
        if sign := self._take("+-"):
            return self._signed() if sign == "+" else -self._signed()
        value = self._operand()
        return value / 100 if self._take("%") else value

    def _operand(self) -> float:
        function, sheet, cells, number, sign = self.tokens.pop()
        if number:
            return float(number)
        if cells and ":" not in cells:
            return self._range(sheet, cells)
        if not (function or sign == "("):
            raise Beyond
        value = self._argument() if function else self.sum()
        while function and self._take(","):
            value += self._argument()
        if not self._take(")"):
            raise Beyond
        return value

    def _argument(self) -> float:
        return self._range(*self.tokens.pop()[1:3]) if ":" in self.tokens[-1][2] else self.sum()

    def _range(self, sheet: str, cells: str) -> float:
        if (box := box_of(cells)) is None:
            raise Beyond
        return fsum(self._figures(sheet_named(sheet), box))

    def _take(self, signs: str) -> str:
        return str(self.tokens.pop()[-1]) if self.tokens and self.tokens[-1][-1] in set(signs) else ""
