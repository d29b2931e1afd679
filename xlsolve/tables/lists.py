"""Reading a list: a header row, and a row for each thing."""

import re
from typing import Any

import numpy as np

from xlsolve.faults import Message
from xlsolve.tables.cells import Cells, is_figure, is_filled, is_footnote, is_notes_header, text_of
from xlsolve.tables.grid import address
from xlsolve.tables.labels import key, likeness
from xlsolve.tables.names import Names
from xlsolve.tables.schema import Field, Keyword, Label, ListSheet, Need, Number
from xlsolve.tables.strays import numbers_the_columns, warn_of_figures_above, warn_of_unread_column
from xlsolve.tables.table import NO_LABEL, ListTable
from xlsolve.tables.totals import is_total, without_totals
from xlsolve.wording import listing, quoted


def read_list(cells: Cells, spec: ListSheet, names: Names) -> ListTable:
    """The list on a sheet. Rows whose labels are at fault are reported and left out."""
    header, column_at = find_header(cells, spec)
    keys = spec.columns[: spec.keys or 1]
    if not column_at or any(field.name not in column_at for field in keys if field.need is not Need.NOTHING):
        return empty_list(spec, cells.name)
    rows = _data_rows(cells, spec, names, header, column_at)
    numeric = [field.name for field in spec.columns if isinstance(field, Number) and field.name in column_at]
    figures = dict(zip(numeric, cells.numbers(rows, [column_at[name] for name in numeric]).T, strict=True))
    _question_typed_figures(cells, spec, rows, column_at)
    columns = {
        field.name: figures[field.name]
        if field.name in figures
        else _column(cells, field, names, rows, column_at.get(field.name))
        for field in spec.columns
    }
    keep = _well_labelled(cells, spec, columns, rows, column_at)
    kept = {name: values[keep] for name, values in columns.items()}
    return ListTable(spec, cells.name, kept, [rows[index] for index in keep], column_at, header)


def empty_list(spec: ListSheet, sheet: str) -> ListTable:
    return ListTable(spec, sheet, {field.name: _blank_column(field, 0) for field in spec.columns}, [], {})


def find_header(cells: Cells, spec: ListSheet) -> tuple[int, dict[str, int]]:
    """The header's row and the place of each column, with a fault for what it lacks or has too much of."""
    by_key = {key(field.name): field.name for field in spec.columns}
    needed = [field.name for field in spec.columns if field.need is not Need.NOTHING]
    header, most = 0, 0
    for row, line in enumerate(cells.rows):
        found = {by_key.get(key(cell)) for cell in line if isinstance(cell, str)} - {None}
        if len(found) > most:
            header, most = row, len(found)
        if found.issuperset(needed) and len(found) > 1:
            break
    if not most:
        text = f"No header row was found. Put {listing(map(quoted, needed))} in a row above the table."
        cells.log.fault(Message(text, cells.name))
        return 0, {}
    column_at: dict[str, int] = {}
    for column, cell in enumerate(cells.rows[header]):
        name = by_key.get(key(text_of(cell)))
        if name in column_at:
            first = address(header, column_at[name])
            cells.fault(header, column, f"The column {quoted(name)} comes twice; it is also at {first}. Keep one.")
        elif name:
            column_at[name] = column
    misspelt = _account_for_other_columns(cells, spec, header, column_at)
    for name in needed:
        if name not in column_at and name not in misspelt:
            cells.log.fault(
                Message(f"The header in row {header + 1} lacks {quoted(name)}. Add that column.", cells.name)
            )
    warn_of_figures_above(cells, header)
    return header, column_at


def _account_for_other_columns(cells: Cells, spec: ListSheet, header: int, column_at: dict[str, int]) -> set[str]:
    """Reports the columns that are not read. Returns the declared ones that some of them were meant to be."""
    misspelt = set()
    for column in sorted(set(range(cells.width)) - set(column_at.values())):
        title = cells.text(header, column)
        if is_notes_header(title) or is_total(title):
            continue
        entries = [line[column] for line in cells.rows[header + 1 :] if is_filled(line[column])]
        if meant := [field.name for field in spec.columns if _could_be(field, title, entries, column_at)]:
            meant = [name for name in meant if likeness(title, name) >= 0.9] or meant
            found = f"{quoted(title)} is not a column of {spec.name}" if title else "This column has no header"
            choices = listing(map(quoted, meant), joiner="or")
            cells.fault(header, column, f"{found}. Did you mean {choices}? If it is your own, call it Notes.")
            misspelt.update(meant)
        else:
            warn_of_unread_column(cells, header, column)
    return misspelt


def _could_be(field: Field, title: str, entries: list[Any], column_at: dict[str, int]) -> bool:
    """Whether an unknown column is this field: by holding its keywords, or by a title like `Land, ha` or `Tariff`."""
    if isinstance(field, Keyword) and set(map(key, field.choices)) & {key(text_of(entry)) for entry in entries}:
        return True
    if field.name in column_at or not entries:
        return False
    words, own_words = (set(re.findall(r"\w+", text.casefold())) for text in (title, field.name))
    shares_a_word = isinstance(field, Number) and any(map(is_figure, entries)) and not words.isdisjoint(own_words)
    return shares_a_word or likeness(title, field.name) >= 0.75


def _data_rows(cells: Cells, spec: ListSheet, names: Names, header: int, column_at: dict[str, int]) -> list[int]:
    fields = [field for field in spec.columns if field.name in column_at]
    numeric = [column_at[field.name] for field in fields if isinstance(field, Number)]
    rows: list[int] = []
    for row in range(header + 1, len(cells.rows)):
        line = cells.rows[row]
        filled = [field for field in fields if is_filled(line[column_at[field.name]])]
        if not filled or all(line[column] == cells.rows[header][column] for column in column_at.values()):
            continue
        texts = [cells.peek(row, column_at[field.name]) for field in filled]
        if any(is_figure(line[column]) for column in numeric) or not _is_note(spec, filled, texts, names, cells.name):
            rows.append(row)
    if not spec.labels:
        return rows
    key_columns = [column_at[field.name] for field in fields[: spec.keys]]
    first = fields[0]
    if rows and isinstance(first, Label) and numbers_the_columns(cells, header, rows[0]):
        rows = names.without_numbering(cells, rows, key_columns[0], first)

    def label_cell(row: int) -> tuple[int, int]:
        return row, next((column for column in key_columns if is_total(cells.peek(row, column))), key_columns[0])

    def is_known(text: str) -> bool:
        return any(names.of(label).find(text) is not None for label in spec.labels)

    kept = without_totals(
        cells, [*map(label_cell, rows)], lambda n: [cells.rows[rows[n]][c] for c in numeric], is_known, True
    )
    return [rows[n] for n in kept]


def _is_note(spec: ListSheet, filled: list[Field], texts: list[str], names: Names, sheet: str) -> bool:
    """Whether a row without figures is a footnote, a subheading or a row of units."""
    if not all(texts):
        return False  # An error or a date, which needs its fault.
    labels = [(field, text) for field, text in zip(filled, texts, strict=True) if isinstance(field, Label)]
    if any(names.is_label(text, field, sheet) for field, text in labels):
        return False
    return bool(spec.labels and not labels) or len(filled) == 1 or is_footnote(texts[0])


def _question_typed_figures(cells: Cells, spec: ListSheet, rows: list[int], column_at: dict[str, int]) -> None:
    """Text that has a meaning, but perhaps not the one intended. Once for each column."""
    for field in spec.columns:
        if not isinstance(field, Number) or (column := column_at.get(field.name)) is None:
            continue
        for row in (row for row in rows if isinstance(cells.rows[row][column], str)):
            text = cells.peek(row, column)
            if text and field.limit and not is_filled(text):
                cells.warn(row, column, f"A dash for {field.name} means no limit, as a blank does. For none, enter 0.")
                break
            if text.endswith("%") and "{money}" in field.unit:
                cells.warn(row, column, f"{field.name} is in money, so {text} is read as a plain number, not a share.")
                break


def _column(cells: Cells, field: Field, names: Names, rows: list[int], column: int | None) -> Any:
    if column is None:
        return _blank_column(field, len(rows))
    if isinstance(field, Label):
        return np.array(names.positions(cells, field, [(row, column) for row in rows]), dtype=int)
    if isinstance(field, Keyword):
        return np.array([cells.keyword(row, column, field) for row in rows], dtype=object)
    return np.array([cells.text(row, column) for row in rows], dtype=object)


def _blank_column(field: Field, length: int) -> Any:
    if isinstance(field, Number):
        return np.full(length, np.nan)
    if isinstance(field, Label):
        return np.full(length, NO_LABEL)
    if isinstance(field, Keyword) and field.need is not Need.VALUE:
        return np.full(length, field.choices[0], dtype=object)
    return np.full(length, "", dtype=object)


def _well_labelled(
    cells: Cells, spec: ListSheet, columns: dict[str, Any], rows: list[int], column_at: dict[str, int]
) -> list[int]:
    """Which rows have all their labels, and are the first to have them."""
    labels = [field for field in spec.labels if field.name in column_at]
    keys = [field.name for field in spec.columns[: spec.keys] if field.name in column_at]
    first_at: dict[tuple[Any, ...], int] = {}
    keep = []
    for index, row in enumerate(rows):
        sound = True
        for field in (field for field in labels if columns[field.name][index] == NO_LABEL):
            written = cells.peek(row, column_at[field.name])
            if not written and field.need is Need.VALUE:
                cells.fault(row, column_at[field.name], f"This row has no {field.name}. Name it, or clear the row.")
            sound = sound and not written and field.need is not Need.VALUE
        if not sound:
            continue
        first = first_at.setdefault(tuple(columns[name][index] for name in keys), row)
        if first == row or not keys:
            keep.append(index)
        else:
            name = quoted(" / ".join(cells.peek(row, column_at[name]) for name in keys))
            cells.fault(row, column_at[keys[0]], f"{name} comes twice; it is also in row {first + 1}. Keep one row.")
    return keep
