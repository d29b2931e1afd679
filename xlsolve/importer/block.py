"""A block of figures whose rows and columns have the same codes, and how far its table reaches."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from xlsolve.core.arrays import positions
from xlsolve.importer import codes
from xlsolve.importer.ranges import Area, around
from xlsolve.importer.sheet import BLANK, NUMBER, WORD, Sheet
from xlsolve.importer.vocabulary import Role, column_role, mentions_imports, row_role

LABEL_DEPTH = 5
"""How many rows or columns of labels may lie beyond those that were matched."""


@dataclass(frozen=True)
class Axes:
    """A row and a column of labels, which may belong together."""

    sheet: Sheet
    header: int
    side: int

    def row_labels(self, row: int, left: int) -> list[str]:
        """The words beside a row, for a matrix that starts at column `left`."""
        columns = range(max(self.side - LABEL_DEPTH, 0), min(left, self.side + LABEL_DEPTH))
        return [self.sheet.text(row, c) for c in columns if self.sheet.kinds[row, c] == WORD]

    def column_labels(self, column: int, top: int) -> list[str]:
        rows = range(max(self.header - LABEL_DEPTH + 2, 0), min(top, self.header + LABEL_DEPTH))
        return [self.sheet.text(r, column) for r in rows if self.sheet.kinds[r, column] == WORD]


@dataclass(frozen=True)
class Block:
    axes: Axes
    pairs: Mapping[int, int]
    """The column of each row that has one."""
    extent: Area
    """The matrix with the rows and columns around it, but not its labels."""
    given: Area | None = None
    by_position: bool = False

    @cached_property
    def area(self) -> Area:
        return self.given or around(list(self.pairs), list(self.pairs.values()))

    @cached_property
    def texts(self) -> list[str]:
        return [self.axes.sheet.text(row, self.axes.side) for row in self.pairs]

    @cached_property
    def matched_by(self) -> str:
        if self.by_position:
            return "position"
        return "number" if codes.are_ordinals(self.texts) else "code" if codes.are_codes(self.texts) else "name"


def blocks_at(axes: Axes, within: Area | None = None) -> Iterator[Block]:
    """The tables under one header. There are several where years are stacked."""
    sheet = axes.sheet
    across = {c: sheet.text(axes.header, c) for c in positions(sheet.kinds[axes.header] != BLANK) if c > axes.side}
    down = {r: sheet.text(r, axes.side) for r in positions(sheet.kinds[:, axes.side] != BLANK) if r > axes.header}
    first = axes.header + 1
    columns = {column: text for column, text in across.items() if not within or column in within.columns}
    while True:
        rows = {r: text for r, text in down.items() if r >= first and (not within or r in within.rows)}
        pairs = _without_captions(sheet, codes.pair(rows if within else _domestic(axes, rows), columns))
        if len(pairs) < 2 or (within and first > within.rows.start):
            return
        bottom, stacked = _bottom(axes, pairs, down, first)
        if within and bottom <= within.rows.start:
            return
        pairs = _industries(axes, {row: column for row, column in pairs.items() if row < bottom}, rows)
        if len(pairs) < 2:
            return
        if within:
            first = _top(axes, pairs, first)
        yield Block(axes, pairs, Area(range(first, bottom), range(axes.side + 1, _right(axes, pairs, across))), within)
        if within or not stacked:
            return
        first = bottom


def _domestic(axes: Axes, rows: Mapping[int, str]) -> dict[int, str]:
    """The rows without those of imports, where a code has both kinds."""
    imported = {row for row in rows if any(map(mentions_imports, axes.row_labels(row, axes.side + 1)))}
    at_home = {codes.spelling(text) for row, text in rows.items() if row not in imported}
    return {row: text for row, text in rows.items() if row not in imported or codes.spelling(text) not in at_home}


def _without_captions(sheet: Sheet, pairs: dict[int, int]) -> dict[int, int]:
    """A caption such as `Industry` may head both the row and the column of names."""
    rows = list(pairs)
    return {row: column for row, column in pairs.items() if (sheet.kinds[rows, column] == WORD).mean() <= 0.5}


def _top(axes: Axes, pairs: Mapping[int, int], first: int) -> int:
    """Where a table starts that was given by its range, and may have others between it and the header."""
    code = codes.spelling(axes.sheet.text(min(pairs), axes.side))
    earlier = any(codes.spelling(axes.sheet.text(row, axes.side)) == code for row in range(first, min(pairs)))
    return min(pairs) if earlier else first


def _bottom(axes: Axes, pairs: Mapping[int, int], down: Mapping[int, str], first: int) -> tuple[int, bool]:
    """The row after the table, and whether another table starts there under the same header."""
    sheet, columns = axes.sheet, list(pairs.values())
    left, known = min(columns), {codes.spelling(down[row]) for row in pairs}
    opening = [sheet.text(axes.header, column) for column in columns[:3]]
    header, closed, last = None, False, first
    for row in range(min(pairs), sheet.height):
        kinds = sheet.kinds[row, columns]
        repeats_header = [sheet.text(row, column) for column in columns[:3]] == opening and (
            sheet.kinds[row, axes.side] != NUMBER and codes.spelling(down.get(row, "")) not in known
        )
        if row not in pairs and (repeats_header or (kinds == WORD).mean() > 0.5):
            header = row if header is None else header
        elif row in pairs and not (closed and header is not None):
            header, last = None, row
        elif row_role(labels := axes.row_labels(row, left)) is Role.OUTPUT:
            closed = closed or header is None
        elif codes.spelling(down.get(row, "")) in known and not row_role(labels):
            if closed or (header is not None and not is_marked_imported(axes, row, left, last)):
                return (row, True) if header is None else (header, False)
            header = None
    return sheet.height if header is None else header, False


def is_marked_imported(axes: Axes, row: int, left: int, after: int) -> bool:
    """Whether a row, or a heading between it and the row `after`, speaks of imports."""
    headings = [r for r in range(after + 1, row) if not (axes.sheet.kinds[r, left:] == NUMBER).any()]
    return any(mentions_imports(text) for r in (row, *headings) for text in axes.row_labels(r, left + 1))


def _right(axes: Axes, pairs: Mapping[int, int], across: Mapping[int, str]) -> int:
    """The column after the table. It ends where labels are followed by the same codes again."""
    last, known = max(pairs.values()), {codes.spelling(across[column]) for column in pairs.values()}
    again = next((c for c, text in across.items() if c > last and codes.spelling(text) in known), last)
    labels = (c for c in range(last + 1, again) if (axes.sheet.kinds[list(pairs), c] == WORD).mean() > 0.5)
    return next(labels, axes.sheet.width)


def _industries(axes: Axes, pairs: Mapping[int, int], down: Mapping[int, str]) -> dict[int, int]:
    """Totals, imports and the like may also have both a row and a column. Mere numbers run on past the matrix."""
    if not pairs:
        return {}
    top, left, columns = min(pairs), min(pairs.values()), set(pairs.values())
    counted = codes.are_ordinals([down[row] for row in pairs])
    kept = {}
    for row, column in pairs.items():
        apart = row != top and row - 1 not in pairs and column - 1 not in columns
        use = column_role(axes.column_labels(column, top)[-2:], by_code=False)
        role = row_role(axes.row_labels(row, left), by_code=apart)
        if counted and (role or use in (Role.TOTAL, Role.SUPPLY, Role.OUTPUT)):
            break
        if not role:
            kept[row] = column
    return kept
