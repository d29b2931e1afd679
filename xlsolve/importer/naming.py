"""The code and the name of each industry, from among a table's labels."""

from collections import Counter

from xlsolve.core.faults import InvalidInput, Message
from xlsolve.core.wording import quoted
from xlsolve.importer import codes
from xlsolve.importer.block import LABEL_DEPTH
from xlsolve.importer.sheet import NUMBER, tidy
from xlsolve.importer.table import Table
from xlsolve.tables.grid import address
from xlsolve.tables.labels import key


def codes_and_names(table: Table) -> tuple[list[str], list[str]]:
    """A code is better than a line's number, and a number than a name."""
    sheet, axes, area = table.sheet, table.block.axes, table.area
    figures = {(line.is_row, line.index) for line in (*table.other_rows, *table.other_columns)}
    sides = range(max(axes.side - LABEL_DEPTH, 0), min(area.columns.start, axes.side + LABEL_DEPTH))
    headers = range(max(axes.header - 2, 0), min(area.rows.start, axes.header + LABEL_DEPTH))
    down = [[sheet.text(row, side) for row in table.rows] for side in sides if (False, side) not in figures]
    across = [[sheet.text(row, column) for column in table.columns] for row in headers if (True, row) not in figures]
    lines = [table.block.texts, *down, *across]
    coded = [texts for texts in lines if all(texts) and codes.are_codes(texts) and _are_distinct(texts)]
    chosen = min(coded, key=codes.are_ordinals, default=table.block.texts)
    labels = [codes.bare(text) for text in chosen]
    _refuse_repeats(table, labels)
    spelt = [[tidy(codes.split(text)[1] or text) for text in texts] for texts in lines]
    named = (names for names in spelt if names != list(map(tidy, labels)) and len(set(names)) > len(names) / 2)
    return labels, next((names for names in named if not codes.are_codes(names)), [""] * len(labels))


def _are_distinct(texts: list[str]) -> bool:
    return len({key(codes.bare(text)) for text in texts}) == len(texts)


def _refuse_repeats(table: Table, labels: list[str]) -> None:
    sheet, axes = table.sheet, table.block.axes
    counts = Counter(map(key, labels))
    cells = [(row, axes.side) for row, label in zip(table.rows, labels, strict=True) if counts[key(label)] > 1]
    if not table.block.by_position:
        known = {codes.spelling(sheet.text(axes.header, column)) for column in table.columns}
        cells += [(line.index, axes.side) for line in table.repeated_rows if line.index in table.area.rows]
        cells += [
            (axes.header, line.index)
            for line in table.other_columns
            if not line.role and codes.spelling(line.code) in known
            if line.index in table.area.columns or not (table.block.given or _is_numbered(table, line.index))
        ]
    if cells:
        text = (
            f"{quoted(sheet.text(*cells[0]))} comes twice among the matrix's labels. Give each industry a code of its "
            "own. If the table has several regions or blocks, give the range of one with --flows."
        )
        raise InvalidInput([Message(text, sheet.name or None, address(*cells[0]))])


def _is_numbered(table: Table, column: int) -> bool:
    """Final uses may be numbered afresh."""
    return table.block.matched_by == "number" and table.sheet.kinds[table.block.axes.header, column] == NUMBER
