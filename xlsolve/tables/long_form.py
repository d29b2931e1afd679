"""A matrix given as a list, with one figure a line, as databases export it."""

from dataclasses import replace

import numpy as np

from xlsolve.core.arrays import Indices
from xlsolve.tables.cells import Cells, is_figure, is_filled, is_notes_header, is_year, text_of
from xlsolve.tables.header import Header
from xlsolve.tables.labels import key
from xlsolve.tables.layers import find_layer_column
from xlsolve.tables.lists import read_rows
from xlsolve.tables.names import Names
from xlsolve.tables.schema import Label, ListSheet, MatrixSheet, Need
from xlsolve.tables.sides import Side, side_of
from xlsolve.tables.strays import warn_of_figures_above
from xlsolve.tables.table import NO_LABEL, NO_LINE, ListTable, LongForm, MatrixTable, empty_matrix, refuse_vast

_WIDEST, _LOWEST_HEADER, _SAMPLE = 60, 100, 200
_VALUES = ("value", "obs_value", "amount", "cost", "значение", "0")


def read_long_form(cells: Cells, spec: MatrixSheet, names: Names) -> MatrixTable | None:
    """None if the sheet is not such a list."""
    is_under_header = False
    for row in range(min(len(cells.rows) - 1, _LOWEST_HEADER) if cells.width <= _WIDEST else 0):
        titles = [text_of(cell) for cell in cells.rows[row] if is_filled(cell)]
        is_stacked = _is_stacked(cells, row)
        if any(names.knows(title, spec.down, spec.across) for title in titles if len(titles) > 1 or is_stacked):
            return None
        has_figures = any(is_figure(title) and not is_year(title) for title in titles) and not is_stacked
        if has_figures and is_under_header and len(titles) > 1:  # The table has begun, and is a matrix.
            return None
        if has_figures or (len(titles) < 2 and not is_stacked):
            continue
        is_under_header = True
        sides = _label_columns(cells, spec, names, row, is_stacked)
        others = _other_columns(cells, row, sides) if len(sides) == 2 else []
        if others and not _is_described_matrix(cells, spec, names, row, sides, others):
            return _read(cells, spec, names, row, sides)
    return None


def _is_stacked(cells: Cells, header: int) -> bool:
    """Whether it is the header that pandas writes over a Series: the title of the figures is 0, or stands alone."""
    filled = [column for column, cell in enumerate(cells.rows[header]) if is_filled(cell)]
    if not filled or filled[-1] < 2 or not is_figure(cells.rows[header + 1][filled[-1]]):
        return False
    *others, last = (cells.rows[header][column] for column in filled)
    return not any(map(is_figure, others)) and (text_of(last) == "0" or not (others or is_figure(last)))


def _is_described_matrix(
    cells: Cells, spec: MatrixSheet, names: Names, header: int, sides: list[int], others: list[int]
) -> bool:
    """Whether the figures stand under labels that this sheet defines, and a column of text only describes rows."""
    if all(side_of(cells.peek(header, column), spec) for column in sides):
        return False
    if all(len(set(texts := _entries(cells, header, column))) < len(texts) for column in sides):
        return False
    titles = [title for column in others if not is_value_title(title := cells.peek(header, column), spec)]
    return any(names.is_label(title, side, cells.name) for title in titles for side in (spec.down, spec.across))


def is_value_title(text: str, spec: MatrixSheet) -> bool:
    return key(text) in (*_own_titles(spec), *_VALUES)


def _own_titles(spec: MatrixSheet) -> set[str]:
    return {key(spec.cells.name), key(spec.name), key(spec.name).removesuffix("s")}


def _label_columns(cells: Cells, spec: MatrixSheet, names: Names, header: int, untitled_too: bool) -> list[int]:
    """Those of the labels down and across: by their titles, or else by what they hold."""
    found: list[int] = []
    for side, field in ((Side.DOWN, spec.down), (Side.ACROSS, spec.across)):
        free = {c: cells.peek(header, c) for c in range(cells.width) if c not in found and _entries(cells, header, c)}
        sides = {column: side_of(title, spec) for column, title in free.items()}
        named = [column for column in free if sides[column] is side]
        named.sort(key=lambda column: (key(free[column]) != key(field.name), is_notes_header(free[column])))
        others = (
            c for c, title in free.items() if (title or untitled_too) and not (sides[c] or is_notes_header(title))
        )
        found += named[:1] or [c for c in others if _holds(cells, names, header, c, field, strictly=True)][:1]
    return found


def _entries(cells: Cells, header: int, column: int) -> list[str]:
    rows = range(header + 1, min(header + 1 + _SAMPLE, len(cells.rows)))
    return [text for row in rows if is_filled(text := cells.peek(row, column))]


def _holds(cells: Cells, names: Names, header: int, column: int, field: Label, strictly: bool = False) -> bool:
    """`strictly` takes no figure for a label that is still to be defined, as any sheet may have the same figure."""
    texts = _entries(cells, header, column)
    labels = [
        t for t in texts if not (strictly and field.defines and is_figure(t)) and names.is_label(t, field, cells.name)
    ]
    return 2 * len(labels) > len(texts)


def _other_columns(cells: Cells, header: int, taken: list[int]) -> list[int]:
    """Those that could hold the figures. A caption above a matrix has names in the row below it."""
    columns = (c for c in range(cells.width) if c not in taken and not is_notes_header(cells.peek(header, c)))
    below = range(header + 1, min(header + 1 + _SAMPLE, len(cells.rows)))
    first = next((row for row in below if any(is_filled(cells.rows[row][column]) for column in taken)), None)
    if first is None or not all(cells.peek(first, column) for column in taken):
        return []
    return [c for c in columns if cells.peek(header, c) or cells.first_figure(below, c) is not None]


def _read(cells: Cells, spec: MatrixSheet, names: Names, row: int, sides: list[int]) -> MatrixTable:
    rows = range(row, max(cells.merged_rows(row, column).stop for column in sides))
    layer = find_layer_column(cells, spec, names, row, sides)
    others = [column for column in _other_columns(cells, row, sides) if column != layer]
    value = _value_column(cells, spec, row, others)
    if value is None or _is_ambiguous(cells, spec, names, row, sides):
        return empty_matrix(spec, cells.name, names.of(spec.down), names.of(spec.across))
    labels = [replace(label, need=Need.VALUE) for label in (spec.down, spec.across)]
    column_at = {spec.down.name: sides[0], spec.across.name: sides[1], spec.cells.name: value}
    if spec.layer and layer is not None:
        labels.append(spec.layer)
        column_at[spec.layer.name] = layer
    cells.unread += [(row, column) for column in others if column != value]
    warn_of_figures_above(cells, row)
    as_list = ListSheet(spec.name, spec.meaning, (*labels, spec.cells), keys=len(labels))
    return _pivoted(spec, names, read_rows(cells, as_list, names, Header(row, rows, column_at)))


def _is_ambiguous(cells: Cells, spec: MatrixSheet, names: Names, header: int, sides: list[int]) -> bool:
    """With a fault, if no title tells the two columns apart and each could be the other. Order never decides."""
    if any(side_of(cells.peek(header, column), spec) for column in sides):
        return False
    if not (_holds(cells, names, header, sides[0], spec.across) and _holds(cells, names, header, sides[1], spec.down)):
        return False
    remedy = f"Call one {spec.down.name} and the other {spec.across.name}."
    cells.fault(header, min(sides), f"Nothing tells this column of labels from the other. {remedy}")
    return True


def _value_column(cells: Cells, spec: MatrixSheet, header: int, others: list[int]) -> int | None:
    """By its title, or as the only column of figures other than years and the numbers of the lines."""
    titles = {column: key(cells.peek(header, column)) for column in others}
    own = _own_titles(spec)
    figures = [c for c in others if any(is_figure(text) and not is_year(text) for text in _entries(cells, header, c))]
    for found in (
        [column for column in others if titles[column] in own],
        [column for column in figures if any(word in titles[column] for word in own)],
        [column for column in others if titles[column] in _VALUES],
        [column for column in figures if titles[column]],
        figures,
        others,
    ):
        if len(found) == 1:
            return found[0]
        if found:
            break
    text = f"This is a list with one figure a line, and exactly one column must hold them. Call it {spec.cells.name}"
    cells.fault(header, (found or [0])[0], f"{text} and any other Notes, and put a second block under the first.")
    return None


def _pivoted(spec: MatrixSheet, names: Names, table: ListTable) -> MatrixTable:
    down_labels, across_labels = names.of(spec.down), names.of(spec.across)
    refuse_vast(table.sheet, [len(names.of(label)) for label in spec.labels])
    layers = table.columns.get(spec.layer.name if spec.layer else "", np.full(len(table), NO_LABEL))
    first_of_row, row = _in_order_of_appearance((layers + 1) * len(down_labels) + table[spec.down.name])
    first_of_column, column = _in_order_of_appearance(table[spec.across.name])
    lines = np.full((len(first_of_row), len(first_of_column)), NO_LINE)
    values = np.full(lines.shape, np.nan)
    lines[row, column], values[row, column] = table.row_at, table[spec.cells.name]
    labels = table[spec.down.name][first_of_row], table[spec.across.name][first_of_column], layers[first_of_row]
    long_form = LongForm(table.extent, lines, table.column_at[spec.cells.name])
    return MatrixTable(spec, table.sheet, down_labels, across_labels, *labels, values, [], [], long_form=long_form)


def _in_order_of_appearance(labels: Indices) -> tuple[Indices, Indices]:
    """The first line of each label, and each line's place among those."""
    _, first, inverse = np.unique(labels, return_index=True, return_inverse=True)
    return np.sort(first), np.argsort(np.argsort(first))[inverse]
