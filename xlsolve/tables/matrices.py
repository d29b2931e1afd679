"""Reading a matrix: labels down and across, either way round."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from xlsolve.faults import Message
from xlsolve.tables.cells import Cells, is_figure, is_filled, is_footnote, is_notes_header
from xlsolve.tables.corner import Corner, find_corner, names_two_sides
from xlsolve.tables.grid import address
from xlsolve.tables.labels import Labels, key
from xlsolve.tables.names import Names
from xlsolve.tables.schema import Label, MatrixSheet
from xlsolve.tables.strays import numbers_the_columns, warn_of_figures_above, warn_of_unread_column
from xlsolve.tables.table import NO_LABEL, MatrixTable
from xlsolve.tables.totals import without_totals
from xlsolve.wording import quoted


def read_matrix(cells: Cells, spec: MatrixSheet, names: Names) -> MatrixTable:
    """The matrix on a sheet. Rows and columns whose labels are at fault are reported and left out."""
    down, across = names.of(spec.down), names.of(spec.across)
    corner = find_corner(cells, spec, lambda text: down.find(text) is not None or across.find(text) is not None)
    if corner is None or _is_a_list(cells, spec, corner):
        text = f"No matrix was found. It needs labels down and across, and {quoted(spec.corner)} where they meet."
        cells.log.fault(Message(text, cells.name))
        return empty_matrix(spec, cells.name, names)
    warn_of_figures_above(cells, corner.row)
    turned = _is_turned(cells, spec, corner, down, across)
    row_field, column_field = (spec.across, spec.down) if turned else (spec.down, spec.across)
    layer_column = _layer_column(cells, spec, corner)
    columns = _data_columns(cells, corner, column_field, names, layer_column)
    rows = _data_rows(cells, corner, row_field, names, columns)
    rows, columns = _without_totals(cells, corner, names, (row_field, column_field), rows, columns)
    values = cells.numbers(rows, columns)

    row_places, column_places = [(row, corner.column) for row in rows], [(corner.row, column) for column in columns]
    layer = _layers(cells, spec, names, rows, layer_column, turned)
    row_labels = np.array(names.positions(cells, row_field, row_places), dtype=int)
    column_labels = np.array(names.positions(cells, column_field, column_places), dtype=int)
    i = _well_labelled(cells, row_places, row_labels.tolist(), layer, "row")
    j = _well_labelled(cells, column_places, column_labels.tolist(), [NO_LABEL] * len(columns), "column")
    if values.shape != (len(i), len(j)):
        values = values[np.ix_(i, j)]
    rows, columns = [rows[n] for n in i], [columns[n] for n in j]
    labels_at = (corner.column,) if layer_column is None else (corner.column, layer_column)
    where = corner.row, labels_at, corner.turned not in (None, turned)
    if turned:
        arrays = column_labels[j], row_labels[i], np.full(len(j), NO_LABEL), values.T
        return MatrixTable(spec, cells.name, down, across, *arrays, columns, rows, True, *where)
    arrays = row_labels[i], column_labels[j], np.array([layer[n] for n in i], dtype=int), values
    return MatrixTable(spec, cells.name, down, across, *arrays, rows, columns, False, *where)


def empty_matrix(spec: MatrixSheet, sheet: str, names: Names) -> MatrixTable:
    none = np.zeros(0, dtype=int)
    down, across = names.of(spec.down), names.of(spec.across)
    return MatrixTable(spec, sheet, down, across, none, none, none, np.zeros((0, 0)), [], [])


def _is_a_list(cells: Cells, spec: MatrixSheet, corner: Corner) -> bool:
    """Whether each of the two kinds of label heads a column of its own."""
    header = {key(cells.peek(corner.row, column)) for column in range(cells.width)}
    return {key(spec.down.name), key(spec.across.name)} <= header


def _is_turned(cells: Cells, spec: MatrixSheet, corner: Corner, down: Labels, across: Labels) -> bool:
    """The corner decides, unless the labels plainly fit the other way. Without a corner, they decide."""
    side = {cells.peek(row, corner.column) for row in range(corner.row + 1, len(cells.rows))}
    top = {cells.peek(corner.row, column) for column in range(corner.column + 1, cells.width)}

    def known(texts: set[str], labels: Labels) -> int:
        return sum(labels.find(text) is not None for text in texts)

    straight, turned = known(side, down) + known(top, across), known(side, across) + known(top, down)
    if corner.turned is None:
        if straight == turned > 0 and names_two_sides(written := cells.peek(corner.row, corner.column)):
            text = (
                f"{quoted(written)} is not understood, so the table is read as {quoted(spec.corner)}. Write that here, "
                f"or {quoted(f'{spec.across.name} / {spec.down.name}')} if it is the other way round."
            )
            cells.warn(corner.row, corner.column, text)
        return turned > straight
    return 2 * turned >= straight if corner.turned else turned > 2 * straight


def _layer_column(cells: Cells, spec: MatrixSheet, corner: Corner) -> int | None:
    if spec.layer is None:
        return None
    others = (column for column in range(cells.width) if column != corner.column)
    return next((column for column in others if key(cells.peek(corner.row, column)) == key(spec.layer.name)), None)


def _data_columns(cells: Cells, corner: Corner, field: Label, names: Names, layer_column: int | None) -> list[int]:
    labels = names.of(field)
    below = range(corner.row + 1, len(cells.rows))
    columns: list[int] = []
    for column in sorted(set(range(cells.width)) - {corner.column, layer_column}):
        title = cells.text(corner.row, column)
        if column > corner.column and labels.find(title) is not None:
            columns.append(column)
        elif is_notes_header(title):
            continue
        elif column < corner.column or not (title or _joins_the_table(cells, corner, column, columns)):
            warn_of_unread_column(cells, corner.row, column)
        elif cells.first_figure(below, column) is not None or (
            title
            and not _is_prose([cells.rows[row][column] for row in below])
            and names.is_label(title, field, cells.name)
        ):
            columns.append(column)
    return columns


def _is_prose(line: list[Any]) -> bool:
    """Whether a row or a column without figures holds words, such as names or units, rather than mistyped numbers."""
    texts = [cell for cell in line if is_filled(cell)]
    return bool(texts) and not any(text.lstrip()[:1].isdigit() for text in texts)


def _joins_the_table(cells: Cells, corner: Corner, column: int, columns: list[int]) -> bool:
    """Whether a column without a header touches the table, rather than being a sum worked on the side."""
    return column - 1 in (corner.column, *columns[-1:]) or any(map(is_filled, cells.rows[corner.row][column:]))


def _data_rows(cells: Cells, corner: Corner, field: Label, names: Names, columns: list[int]) -> list[int]:
    labels, header = names.of(field), cells.rows[corner.row]
    rows = []
    for row in range(corner.row + 1, len(cells.rows)):
        line, text = cells.rows[row], cells.text(row, corner.column)
        if line == header:  # Repeated at the top of a page.
            continue
        if labels.find(text) is not None:
            if line[corner.column] != "" or any(line[column] != "" for column in columns):
                rows.append(row)
        elif any(is_figure(line[column]) for column in columns):
            rows.append(row)
        elif line[corner.column] == "" or not text or is_footnote(text) or _is_prose([line[c] for c in columns]):
            continue
        elif names.is_label(text, field, cells.name) or any(is_filled(line[column]) for column in columns):
            rows.append(row)
    if rows and numbers_the_columns(cells, corner.row, rows[0]):
        return names.without_numbering(cells, rows, corner.column, field)
    return rows


def _without_totals(
    cells: Cells, corner: Corner, names: Names, fields: tuple[Label, Label], rows: list[int], columns: list[int]
) -> tuple[list[int], list[int]]:
    def kept(field: Label, places: list[tuple[int, int]], figures: Callable[[int], list[Any]]) -> list[int]:
        labels = names.of(field)
        return without_totals(cells, places, figures, lambda text: labels.find(text) is not None, field.defines)

    down = kept(fields[0], [(row, corner.column) for row in rows], lambda n: [cells.rows[rows[n]][c] for c in columns])
    across = kept(
        fields[1], [(corner.row, c) for c in columns], lambda n: [cells.rows[row][columns[n]] for row in rows]
    )
    return [rows[n] for n in down], [columns[n] for n in across]


def _layers(
    cells: Cells, spec: MatrixSheet, names: Names, rows: list[int], column: int | None, turned: bool
) -> list[int | None]:
    """Each row's layer: `NO_LABEL` for a general row, and None where the layer is at fault."""
    if spec.layer is None or column is None:
        return [NO_LABEL] * len(rows)
    named = [row for row in rows if is_filled(cells.text(row, column))]
    if turned and named:
        text = f"A {spec.layer.name} column needs the table the usual way round, {quoted(spec.corner)}. Turn it."
        cells.fault(named[0], column, text)
    found = dict(zip(named, names.positions(cells, spec.layer, [(row, column) for row in named]), strict=True))
    return [NO_LABEL if row not in found else None if found[row] == NO_LABEL or turned else found[row] for row in rows]


def _well_labelled(
    cells: Cells, places: list[tuple[int, int]], labels: list[int], layers: Sequence[int | None], line: str
) -> list[int]:
    """Which rows or columns have a label, and are the first to have it."""
    first_at: dict[tuple[int, int], tuple[int, int]] = {}
    keep = []
    for index, (place, label, layer) in enumerate(zip(places, labels, layers, strict=True)):
        if not cells.peek(*place):
            cells.fault(*place, f"This {line} has figures but no label. Name it, or clear the {line}.")
        if label == NO_LABEL or layer is None:
            continue
        first = first_at.setdefault((label, layer), place)
        if first == place:
            keep.append(index)
        else:
            name = quoted(cells.peek(*place))
            cells.fault(*place, f"{name} comes twice; it is also at {address(*first)}. Keep one {line}.")
    return keep
