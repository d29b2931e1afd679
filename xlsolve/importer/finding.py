"""Searching a sheet for flow matrices."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from xlsolve.core.arrays import positions
from xlsolve.importer import codes
from xlsolve.importer.block import LABEL_DEPTH, Axes, Block, blocks_at
from xlsolve.importer.ranges import Area
from xlsolve.importer.sheet import BLANK, NUMBER, WORD, Sheet
from xlsolve.importer.vocabulary import Role, row_role

_TRUST = {"code": 1.0, "number": 0.75, "name": 0.7}
_LEAST_PAIRED = 0.7
"""The share of a matrix's rows, and of its columns, that must have partners."""
_PROBES, _REACH, _MOST_SIDES = 12, 80, 60


def find_blocks(sheet: Sheet) -> list[Block]:
    found: list[Block] = []
    sides = {side: _rows_by_stem(sheet, side) for side in _label_columns(sheet)}
    taken: set[int] = set()
    for header in range(sheet.height):
        if header in taken:
            continue
        filled = np.flatnonzero(sheet.kinds[header] != BLANK)
        for side, stems in sides.items():
            probes = filled[filled > side][:_PROBES].tolist()
            if _may_head(axes := Axes(sheet, header, side), probes, stems):
                blocks = list(blocks_at(axes))
                found += blocks
                taken.update(row for block in blocks if _is_square(block) for row in block.pairs)
    return _best(found)


def block_within(sheet: Sheet, area: Area) -> Block | None:
    """The matrix in a range that the user gave. If it is square and no labels agree, they are paired in order."""
    top, left = area.rows.start, area.columns.start
    if area.rows.stop > sheet.height or area.columns.stop > sheet.width or not top or not left:
        return None
    sides = range(max(left - LABEL_DEPTH - 1, 0), left)
    near = range(max(top - LABEL_DEPTH - 3, 0), top)
    above = [block.axes.header for block in find_blocks(sheet) if block.area.meets(area) and block.axes.header < top]
    found = [
        block
        for header in sorted({*near, *above})
        for side in sides
        if not _is_data(axes := Axes(sheet, header, side), list(area.columns))
        for block in blocks_at(axes, area)
    ]
    if trusted := [block for block in found if not _is_contradicted(block, found)]:
        return max(trusted, key=lambda block: (_score(block), block.axes.header))
    labelled = [side for side in sides if (sheet.kinds[area.rows, side] != BLANK).all()]
    if len(area.rows) != len(area.columns) or not labelled:
        return None
    axes = Axes(sheet, top - 1, labelled[-1])
    below = range(area.rows.stop, sheet.height)
    bottom = next((row for row in below if (sheet.kinds[row, area.columns] == WORD).mean() > 0.5), sheet.height)
    extent = Area(range(top, bottom), range(left, sheet.width))
    return Block(axes, dict(zip(area.rows, area.columns, strict=True)), extent, area, by_position=True)


def _label_columns(sheet: Sheet) -> list[int]:
    """The first few columns, and those in or beside a column of words."""
    filled = (sheet.kinds != BLANK).sum(axis=0)
    wordy = positions(2 * (sheet.kinds == WORD).sum(axis=0) > filled)
    near = {column + step for column in wordy for step in range(-2, 3)} | set(positions(filled)[:LABEL_DEPTH])
    return [column for column in positions(filled > 1) if column in near][:_MOST_SIDES]


def _rows_by_stem(sheet: Sheet, side: int) -> dict[str, list[int]]:
    rows = defaultdict(list)
    for row in positions(sheet.kinds[:, side] != BLANK):
        rows[codes.stem(sheet.text(row, side))].append(row)
    return rows


def _is_data(axes: Axes, columns: list[int]) -> bool:
    """Figures can equal numeric codes by chance, but a header has no figure in its corner."""
    kinds = axes.sheet.kinds[axes.header]
    return bool(kinds[axes.side] == NUMBER and not (kinds[columns] == WORD).any())


def _may_head(axes: Axes, probes: list[int], stems: Mapping[str, list[int]]) -> bool:
    """A quick test of whether some of a row's first cells come again, soon, down the column."""
    if len(probes) < 2 or _is_data(axes, probes):
        return False
    hits = 0
    for stem in {codes.stem(axes.sheet.text(axes.header, column)) for column in probes}:
        rows = stems.get(stem, [])
        after = bisect_right(rows, axes.header)
        hits += after < len(rows) and rows[after] <= axes.header + _REACH
    return hits >= 2


def _is_square(block: Block) -> bool:
    axes, area, sheet = block.axes, block.area, block.axes.sheet
    kinds = sheet.kinds[np.ix_(list(block.pairs), list(block.pairs.values()))]
    if (kinds == NUMBER).sum() <= (kinds == WORD).sum():
        return False
    if _is_chance(block):
        return False
    inside = sheet.kinds[area.rows.start : area.rows.stop, area.columns.start : area.columns.stop] == NUMBER
    others = [row for row in area.rows if row not in block.pairs and inside[row - area.rows.start].any()]
    totals = sum(row_role(axes.row_labels(row, area.columns.start)) is Role.TOTAL for row in others)
    lines = max(len(block.pairs) + len(others) - totals, inside.any(axis=0).sum() - totals)
    return bool(len(block.pairs) >= _LEAST_PAIRED * (lines - 1))


def _is_chance(block: Block) -> bool:
    """A few figures in a row may equal a few in a column. True numeric codes have something known beneath them."""
    axes, sheet, left = block.axes, block.axes.sheet, block.area.columns.start
    if len(block.pairs) > _PROBES or (sheet.kinds[axes.header, list(block.pairs.values())] != NUMBER).any():
        return False
    return not any(row_role(axes.row_labels(row, left)) for row in block.extent.rows)


def _score(block: Block) -> float:
    return len(block.pairs) * _TRUST[block.matched_by]


def _is_contradicted(block: Block, found: list[Block]) -> bool:
    """Lines numbered 1, 2, 3 agree in any table, so they count only where no code or name pairs them otherwise."""
    return block.matched_by == "number" and any(
        block.pairs.get(row, column) != column
        for other in found
        if other.matched_by != "number" and other.area.meets(block.area)
        if (other.axes.sheet.kinds[list(other.pairs), other.axes.side] == WORD).any()
        for row, column in other.pairs.items()
    )


def _best(found: list[Block]) -> list[Block]:
    """One block for each table, which its codes, names and numbers may each have found."""
    best: list[Block] = []
    for block in sorted(found, key=lambda block: (-_score(block), -block.axes.header)):
        if not any(block.area.meets(other.area) for other in best) and _is_square(block):
            best += [] if _is_contradicted(block, found) else [block]
    return sorted(best, key=lambda block: (block.area.rows.start, block.area.columns.start))
