"""Control totals, which show any edit of a sheet, even one that leaves the equilibrium standing.

Each cell counts with a weight that depends on its place. A text counts by where it stands in a list of all the texts.
Billions would drown a price in one sum, so each band of sizes has a total of the figures up to that size.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

import numpy as np

from xlsolve.arrays import Floats
from xlsolve.limits import MOST_COLUMNS, MOST_ROWS
from xlsolve.live.cells import reference
from xlsolve.live.terms import Term
from xlsolve.tables.cells import is_notes_header
from xlsolve.tables.grid import Unreadable

Box = tuple[int, int, int, int]
"""The first row and column, and the last."""

_COLUMN_WEIGHT = 0.618
_BAND, _EDGE = 1000.0, 1.7319
"""The bands end at the powers of the first, times the second: a number that few figures are near."""
_FINEST = 1e-7
"""Some programs save only twenty decimals, so no figure counts as smaller than this."""
_LONGEST_LIST = 32_000
_MOST_TEXT_CELLS, _TOP_ROWS = 200_000, 4
_COUNTED_DIFFERENTLY = re.compile("[\x00-\x1f\ud800-\udfff\U00010000-\U0010ffff]|_x[0-9A-Fa-f]{4}")
"""Programs disagree on the length of these."""
_ROWS_BEYOND, _COLUMNS_BEYOND = 500, 30
"""The rows and columns beyond a table in which a new figure is noticed."""


@dataclass(frozen=True)
class Total:
    what: str
    term: Term
    texts: str = ""
    """The list of texts, whose cell goes where the term's text has `LIST`."""


LIST = "\0"


def room_to_grow(rows: Sequence[Sequence[Any]], box: Box) -> Box:
    """Where a new entry could change an input table: below it and beside it, short of footnotes and a Notes column."""
    top, left, bottom, right = box
    header = rows[top] if top < len(rows) else []
    beside = header[right + 1] if right + 1 < len(header) else ""
    closed = isinstance(beside, str) and (is_notes_header(beside) or beside == "Default")
    last = right if closed else min(right + _COLUMNS_BEYOND, MOST_COLUMNS - 1)
    return top, min(left + 1, last), min(bottom + _ROWS_BEYOND, MOST_ROWS - 1), last


def control_totals(sheet: str, rows: Sequence[Sequence[Any]], box: Box, room: Box) -> tuple[list[Total], str]:
    """The totals of the cells in `box` and a count of those filled in `room`, and what these cannot cover."""
    top, left, bottom, right = box
    cells, around = _cut(rows, box), _cut(rows, room)
    if _kinds(cells) - {str, float, int, type(None)} or Unreadable in _kinds(around):
        return [], "any cell, since dates, logical values or errors stand in or near the table,"
    values = np.zeros((bottom - top + 1, right - left + 1))
    for position, row in enumerate(cells):
        values[position, : len(row)] = [cell if type(cell) in (float, int) else 0 for cell in row]
    count = sum(len(row) - row.count(None) - row.count("") for row in around)
    totals = [
        Total("filled cells", Term(f"SUMPRODUCT(0+(LEN({_range(sheet, room)})>0))", count, count)),
        *_figure_totals(sheet, values, box),
    ]
    of_text = [_text_total(sheet, _cut(rows, part), part) for part in _with_text(cells, box)]
    missed = "" if all(of_text) else "its text, which is too long or has emoji or line breaks,"
    return totals + [total for total in of_text if total], missed


def _figure_totals(sheet: str, values: Floats, box: Box) -> Iterator[Total]:
    """From all the figures down to the smallest band. A text is never below a number, and counts as zero anyway."""
    cells, weights = _range(sheet, box), _weights(values.shape)
    weighted, size = (values * weights)[values != 0], np.abs(values[values != 0])
    what, factor = "figures", _weights_formula(sheet, box)
    while True:
        scale = float(np.abs(weighted).sum()) + _FINEST * len(size) * weights.max()
        yield Total(what, Term(f"SUMPRODUCT({cells},{factor})", float(weighted.sum()), scale))
        edge = _edge_below(size)
        if edge < _FINEST or not (smaller := size < edge).any():
            return
        weighted, size, bound = weighted[smaller], size[smaller], f"{edge:.4E}"
        what = f"figures below {edge:.2g}"
        factor = f"({cells}<{bound})*({cells}>-{bound})*({_weights_formula(sheet, box)})"


def _edge_below(size: Floats) -> float:
    """The end of the band below that of the largest figure, moved clear of any that a save could carry across it."""
    edge = _EDGE * _BAND ** np.floor(np.log(size.max(initial=1e-300) / _EDGE) / np.log(_BAND))
    while np.any(np.abs(size / (edge := float(f"{edge:.4E}")) - 1) < 1e-12):
        edge *= 0.999
    return edge


def _with_text(cells: list[Sequence[Any]], box: Box) -> list[Box]:
    """The whole box; or if that is large, its first rows and each column that has text below them."""
    top, left, bottom, right = box
    if (bottom - top + 1) * (right - left + 1) <= _MOST_TEXT_CELLS:
        return [box]
    columns = (column for column, below in enumerate(zip_longest(*cells[_TOP_ROWS:])) if _has_text(below))
    return [
        (top, left, min(top + _TOP_ROWS - 1, bottom), right),
        *((top + _TOP_ROWS, left + column, bottom, left + column) for column in columns),
    ]


def _has_text(cells: Sequence[Any]) -> bool:
    return str in set(map(type, filter(None, cells)))


def _text_total(sheet: str, cells: list[Sequence[Any]], box: Box) -> Total | None:
    texts = dict.fromkeys(cell for row in cells for cell in row if type(cell) is str and cell)
    listed = f"||{'|'.join(texts)}|"
    if len(listed) > _LONGEST_LIST or _COUNTED_DIFFERENTLY.search(listed):
        return None
    place = {text: listed.find(f"|{text}|") for text in texts}
    top, left, bottom, right = box
    places = np.zeros((bottom - top + 1, right - left + 1))
    for position, row in enumerate(cells):
        places[position, : len(row)] = [place.get(cell, 0) for cell in row]
    value, cells_text = float((places * _weights(places.shape)).sum()), _range(sheet, box)
    found = f'FIND("|"&REPT({cells_text},0+ISTEXT({cells_text}))&"|",{LIST})-1'
    return Total("text", Term(f"SUMPRODUCT(({found})*({_weights_formula(sheet, box)}))", value, value), listed)


def _cut(rows: Sequence[Sequence[Any]], box: Box) -> list[Sequence[Any]]:
    top, left, bottom, right = box
    return [row[left : right + 1] for row in rows[top : bottom + 1]]


def _kinds(cells: list[Sequence[Any]]) -> set[type]:
    return set().union(*(map(type, row) for row in cells))


def _range(sheet: str, box: Box) -> str:
    return reference(sheet, box[:2], box[2:])


def _weights(shape: tuple[int, ...]) -> Any:
    """All of one order, so that a long table's first row counts as much as its last."""
    return sum(shape) + np.arange(shape[0])[:, None] + _COLUMN_WEIGHT * np.arange(shape[1])


def _weights_formula(sheet: str, box: Box) -> str:
    """Counted from the table's corner, so that inserting a row above it changes nothing."""
    cells, corner = _range(sheet, box), reference(sheet, box[:2])
    least = box[2] - box[0] + box[3] - box[1] + 2
    return f"{least}+ROW({cells})-ROW({corner})+{_COLUMN_WEIGHT}*(COLUMN({cells})-COLUMN({corner}))"
