"""Reading a matrix: labels down and across, either way round."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from xlsolve.core.faults import Message
from xlsolve.core.wording import quoted
from xlsolve.tables.cells import Cells, is_figure, is_filled, is_footnote, is_notes_header
from xlsolve.tables.corner import Corner, captions, find_corner, names_two_sides
from xlsolve.tables.grid import address
from xlsolve.tables.labels import key
from xlsolve.tables.layers import find_layer_column
from xlsolve.tables.long_form import read_long_form
from xlsolve.tables.names import Names
from xlsolve.tables.parts import without_parts
from xlsolve.tables.schema import Label, MatrixSheet
from xlsolve.tables.sides import says_turned
from xlsolve.tables.strays import has_unit, numbers_the_columns, warn_of_captions_within, warn_of_figures_above
from xlsolve.tables.table import NO_LABEL, MatrixTable, empty_matrix
from xlsolve.tables.totals import Lines, is_totals_row, without_totals
from xlsolve.tables.units import tells_a_unit


def read_matrix(cells: Cells, spec: MatrixSheet, names: Names) -> MatrixTable:
    """The matrix on a sheet. Rows and columns whose labels are at fault are reported and left out."""
    if listed := read_long_form(cells, spec, names):
        return listed
    down, across = names.of(spec.down), names.of(spec.across)

    def is_known(text: str) -> bool:
        return names.knows(text, spec.down, spec.across)

    corner = find_corner(cells, spec, is_known)
    if corner is None:
        text = (
            f"No matrix was found. It needs labels down and across, and {quoted(spec.corner)} where they meet; or one "
            f"figure a line, under the headers {spec.down.name}, {spec.across.name} and {spec.cells.name}."
        )
        cells.log.fault(Message(text, cells.name))
        return empty_matrix(spec, cells.name, down, across)
    warn_of_figures_above(cells, corner.row)
    said = captions(cells, spec, corner, is_known)
    turned = _is_turned(cells, spec, corner, names, said)
    row_field, column_field = (spec.across, spec.down) if turned else (spec.down, spec.across)
    layer_column = find_layer_column(cells, spec, names, corner.row, [corner.column])
    columns = _data_columns(cells, corner, column_field, names, layer_column)
    rows = _data_rows(cells, corner, (row_field, column_field), names, columns)
    _refuse_second_labels(cells, corner, row_field, names, rows, columns)
    rows, columns = _without_sums(cells, corner, names, (row_field, column_field), rows, columns)
    values = cells.numbers(rows, columns)

    row_places, column_places = [(row, corner.column) for row in rows], [(corner.row, column) for column in columns]
    layer = _layers(cells, spec, names, rows, layer_column, turned)
    row_labels = np.array(names.positions(cells, row_field, row_places), dtype=int)
    column_labels = np.array(names.positions(cells, column_field, column_places), dtype=int)
    titles = f"{spec.down.name}, {spec.across.name} and {spec.cells.name}"
    as_list = f" If each line is one figure, call the columns {titles}." if len(columns) == 1 else ""
    i = _well_labelled(cells, row_places, row_labels.tolist(), layer, "row", as_list)
    j = _well_labelled(cells, column_places, column_labels.tolist(), [NO_LABEL] * len(columns), "column")
    if values.shape != (len(i), len(j)):
        values = values[np.ix_(i, j)]
    rows, columns = [rows[n] for n in i], [columns[n] for n in j]
    labels_at = (corner.column,) if layer_column is None else (corner.column, layer_column)
    where = corner.row, labels_at, corner.turned not in (None, turned)
    if turned:
        arrays = column_labels[j], row_labels[i], np.full(len(j), NO_LABEL), values.T
        by_captions = corner.turned is None and True in said
        return MatrixTable(spec, cells.name, down, across, *arrays, columns, rows, True, *where, by_captions)
    arrays = row_labels[i], column_labels[j], np.array([layer[n] for n in i], dtype=int), values
    return MatrixTable(spec, cells.name, down, across, *arrays, rows, columns, False, *where)


def _is_turned(cells: Cells, spec: MatrixSheet, corner: Corner, names: Names, said: set[bool]) -> bool:
    """The corner and the captions decide, unless the labels plainly fit the other way. Without them, the labels do."""
    side = {cells.peek(row, corner.column) for row in corner.rows(cells)}
    top = {cells.peek(corner.row, column) for column in range(corner.column + 1, cells.width)}

    def known(texts: set[str], field: Label) -> int:
        return sum(names.knows(text, field) for text in texts)

    straight, turned = (
        known(side, spec.down) + known(top, spec.across),
        known(side, spec.across) + known(top, spec.down),
    )
    written = cells.peek(corner.row, corner.column)
    says = min(said) if corner.turned is None and len(said) == 1 else corner.turned
    doubt = "The words around the table disagree on which way it goes" if len(said) > 1 else ""
    if says is None and not said and (names_two_sides(written) or says_turned(written, spec)):
        doubt = f"{quoted(written)} does not settle which way the table goes"
    if doubt and straight == turned and (straight or says is not None):
        ways = [spec.corner, f"{spec.across.name} \\ {spec.down.name}"][:: -1 if says else 1]
        text = f"{doubt}, so it is read as {quoted(ways[0])}. Write that here alone, or {quoted(ways[1])}"
        cells.warn(corner.row, corner.column, f"{text} if it is the other way round.")
    if says is None:
        return turned > straight
    return 2 * turned >= straight if says else turned > 2 * straight


def _data_columns(cells: Cells, corner: Corner, field: Label, names: Names, layer_column: int | None) -> list[int]:
    labels = names.of(field)
    below = corner.rows(cells)
    columns: list[int] = []
    for column in sorted(set(range(cells.width)) - {corner.column, layer_column}):
        title = cells.text(corner.row, column)
        if column > corner.column and labels.find(title) is not None:
            columns.append(column)
        elif is_notes_header(title):
            continue
        elif column < corner.column or not (title or _joins_the_table(cells, corner, column, columns)):
            cells.unread.append((corner.row, column))
        elif cells.first_figure(below, column) is not None or (
            title
            and not _is_prose([cells.rows[row][column] for row in below])
            and names.is_label(title, field, cells.name)
        ):
            columns.append(column)
        else:
            cells.unread.append((corner.row, column))
    return columns


def _is_prose(line: list[Any]) -> bool:
    """Whether a row or a column without figures holds words, such as names or units, rather than mistyped numbers."""
    texts = [cell for cell in line if is_filled(cell)]
    return bool(texts) and not any(text.lstrip()[:1].isdigit() or has_unit(text) for text in texts)


def _joins_the_table(cells: Cells, corner: Corner, column: int, columns: list[int]) -> bool:
    """Whether a column without a header touches the table, rather than being a sum worked on the side."""
    return column - 1 in (corner.column, *columns[-1:]) or any(map(is_filled, cells.rows[corner.row][column:]))


def _data_rows(
    cells: Cells, corner: Corner, fields: tuple[Label, Label], names: Names, columns: list[int]
) -> list[int]:
    labels, header = names.of(fields[0]), cells.rows[corner.row]
    rows, words = [], {}
    for row in corner.rows(cells):
        line, text = cells.rows[row], cells.text(row, corner.column)
        if line == header or is_totals_row(cells, row, corner.column):  # A header is repeated at the top of a page.
            continue
        if labels.find(text) is not None:
            if line[corner.column] != "" or any(line[column] != "" for column in columns):
                rows.append(row)
        elif _is_header_again(cells, corner, fields[1], names, row, columns):
            continue
        elif any(is_figure(line[column]) for column in columns):
            rows.append(row)
        elif line[corner.column] == "" or not text or is_footnote(text) or _is_prose([line[c] for c in columns]):
            words[row] = columns
        elif names.is_label(text, fields[0], cells.name) or any(is_filled(line[column]) for column in columns):
            rows.append(row)
        elif tells_a_unit(text):
            words[row] = [corner.column]
    warn_of_captions_within(cells, corner.row, rows, words)
    if rows and numbers_the_columns(cells, corner.row, rows[0]):
        return names.without_numbering(cells, rows, corner.column, fields[0])
    return rows


def _is_header_again(cells: Cells, corner: Corner, field: Label, names: Names, row: int, columns: list[int]) -> bool:
    """With a fault if its labels are not the first header's, since the figures under it would be read by position."""
    line, text, written = cells.rows[row], cells.peek(row, corner.column), cells.peek(corner.row, corner.column)
    is_corner = bool(text) and (key(text) == key(written) or "\\" in text)
    if text and not is_corner and any(type(line[column]) is not str for column in columns):
        return False
    titles = {column: key(cells.peek(corner.row, column)) for column in columns}
    texts = {column: cells.peek(row, column) for column in columns if is_filled(line[column])}
    own = set(titles.values())
    labels = [found for found in texts.values() if key(found) in own or names.knows(found, field)]
    if any(map(is_figure, texts.values())):  # Codes, unless they may be a row of data.
        is_header = len(labels) == len(set(texts.values())) == len(texts) and (
            is_corner or (not text and len(texts) > 1)
        )
    else:
        is_header = bool(labels or (is_corner and texts))
    if not is_header:
        return False
    others = [column for column, found in texts.items() if key(found) != titles[column]]
    if is_corner and "\\" in written and key(text) != key(written):
        others.append(corner.column)
    if others:
        fault = f"This is a second header, with other labels than row {corner.row + 1}, and figures are never read by"
        cells.fault(row, others[0], f"{fault} position. Join the two blocks into one table under one header.")
    return True


def _refuse_second_labels(
    cells: Cells, corner: Corner, field: Label, names: Names, rows: list[int], columns: list[int]
) -> None:
    """A block further right that has the rows' labels in another order."""
    own = [key(cells.peek(row, corner.column)) for row in rows]
    for _, column in cells.unread:
        texts = [cells.peek(row, column) for row in rows] if columns and columns[0] < column < columns[-1] else []
        labels = [text for text in texts if text and (key(text) in own or names.knows(text, field))]
        others = [
            row for row, text, first in zip(rows, texts, own, strict=False) if text in labels and key(text) != first
        ]
        if others and 2 * len(labels) > sum(map(bool, texts)):
            fault = "This is a second column of labels, in another order than the first, and figures are never read by"
            cells.fault(others[0], column, f"{fault} position. Join the two blocks into one table.")


def _without_sums(
    cells: Cells, corner: Corner, names: Names, fields: tuple[Label, Label], rows: list[int], columns: list[int]
) -> tuple[list[int], list[int]]:
    """Without parts, and then without totals."""
    rows = [rows[n] for n in without_parts(cells, names, [(row, corner.column) for row in rows], fields[:1])]
    columns = [columns[n] for n in without_parts(cells, names, [(corner.row, c) for c in columns], fields[1:])]

    def kept(field: Label, places: list[tuple[int, int]], figures: Callable[[int], list[Any]]) -> list[int]:
        return without_totals(cells, names, Lines(places, figures, [field]), queried=field.defines)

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
    cells: Cells,
    places: list[tuple[int, int]],
    labels: list[int],
    layers: Sequence[int | None],
    line: str,
    advice: str = "",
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
            cells.fault(*place, f"{name} comes twice; it is also at {address(*first)}. Keep one {line}.{advice}")
    return keep
