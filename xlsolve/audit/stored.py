"""The results as a solved workbook now holds them."""

from typing import Any

import numpy as np

from xlsolve.audit.record import HEADLINES, RESULT, Entry, Record, section
from xlsolve.live.checks import FIRST_RESULT_ROW
from xlsolve.report import Column, Headline, Report, Table
from xlsolve.tables.cells import text_of
from xlsolve.workbook.book import Book


def stored_report(book: Book, record: Record) -> Report:
    """Sheets that are gone are left out."""
    present = [entry for entry in record.entries if book.has_sheet(entry.sheet)]
    summaries = [book.grid(entry.sheet).rows for entry in present if entry.name == "Summary"]
    values = [Headline(str(row[0]), _number(row[1])) for rows in summaries for row in section(rows, HEADLINES)]
    tables = [_table(book, entry) for entry in present if entry.kind == RESULT]
    return Report(values, [table for table in tables if table.columns])


def _table(book: Book, entry: Entry) -> Table:
    header, *rows = book.grid(entry.sheet).rows[FIRST_RESULT_ROW - 1 :] or [[]]
    rows = [row for row in rows if any(cell != "" for cell in row[: entry.keys])]
    columns = []
    for position, name in enumerate(header):
        if name == "":
            continue
        cells = [row[position] for row in rows]
        if _is_text(cells) or (not rows and position < entry.keys):
            columns.append(Column(str(name), [text_of(cell) for cell in cells]))
        else:
            columns.append(Column(str(name), np.array([_number(cell) for cell in cells])))
    return Table(entry.name, "", columns, entry.keys)


def _is_text(cells: list[Any]) -> bool:
    return any(isinstance(cell, str) and cell for cell in cells) and not any(type(cell) is float for cell in cells)


def _number(cell: Any) -> float:
    return float(cell) if type(cell) in (float, int) else np.nan
