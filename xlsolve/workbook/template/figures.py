"""A matrix given as an array. Its cells go straight into the file: openpyxl would need gigabytes for millions."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from xlsolve.core.arrays import Floats
from xlsolve.tables.grid import column_letters
from xlsolve.workbook.template.look import HEADER_ROW

_LABEL = re.compile(rb'<c r="A(\d+)"[^>]*?(?:/>|>.*?</c>)', re.DOTALL)


@dataclass(frozen=True)
class Figures:
    down: Sequence[str]
    across: Sequence[str]
    values: Floats


def with_figures(sheet: bytes, figures: Figures) -> Iterator[bytes]:
    """The XML of a sheet that has only its labels, in pieces, with each row's figures after its label."""
    letters = [column_letters(1 + column) for column in range(len(figures.across))]
    done = 0
    for label in _LABEL.finditer(sheet):
        row = int(label[1])
        if 0 < row - HEADER_ROW <= len(figures.down):
            values = figures.values[row - HEADER_ROW - 1]
            filled = np.flatnonzero(values)
            cells = zip(filled.tolist(), values[filled].tolist(), strict=True)
            yield sheet[done : label.end()]
            yield "".join([f'<c r="{letters[column]}{row}"><v>{value!r}</v></c>' for column, value in cells]).encode()
            done = label.end()
    yield sheet[done:]
