"""Control totals, which show any edit of a sheet, even one that leaves the equilibrium standing.

Each cell counts with a weight that depends on its place. A text counts by where it stands in a list of all the texts.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from xlsolve.limits import MOST_COLUMNS, MOST_ROWS
from xlsolve.live.cells import reference
from xlsolve.live.terms import Term
from xlsolve.tables.cells import is_notes_header
from xlsolve.tables.grid import Unreadable

Box = tuple[int, int, int, int]
"""The first row and column, and the last."""

_COLUMN_WEIGHT = 0.618
_LONGEST_LIST = 32_000
_MOST_TEXT_CELLS = 200_000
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
    weighted = values * _weights(values.shape)
    count = sum(len(row) - row.count(None) - row.count("") for row in around)
    text = f"SUMPRODUCT({_range(sheet, box)},{_weights_formula(sheet, box)})"
    totals = [
        Total("filled cells", Term(f"SUMPRODUCT(0+(LEN({_range(sheet, room)})>0))", count, count)),
        Total("figures", Term(text, float(weighted.sum()), float(np.abs(weighted).sum()))),
    ]
    edges = [(top, left, top, right), (top, left, bottom, left)] if values.size > _MOST_TEXT_CELLS else [box]
    of_text = [_text_total(sheet, _cut(rows, edge), edge) for edge in edges]
    missed = "" if all(of_text) else "its text, which is too long or has emoji or line breaks,"
    return totals + [total for total in of_text if total], missed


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
    return 1 + np.arange(shape[0])[:, None] + _COLUMN_WEIGHT * np.arange(shape[1])


def _weights_formula(sheet: str, box: Box) -> str:
    """Counted from the table's corner, so that inserting a row above it changes nothing."""
    cells, corner = _range(sheet, box), reference(sheet, box[:2])
    return f"1+ROW({cells})-ROW({corner})+{_COLUMN_WEIGHT}*(COLUMN({cells})-COLUMN({corner}))"
