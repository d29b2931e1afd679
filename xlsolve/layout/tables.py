"""A result table as a sheet: its title and meaning, a row of units, the header and the figures."""

from dataclasses import replace
from itertools import groupby

import numpy as np

from xlsolve.layout import theme
from xlsolve.layout.prose import Prose
from xlsolve.outcome import Outcome
from xlsolve.report import Column, Table
from xlsolve.workbook.pages import Cell, Page, Run

_WIDEST_LABEL = 60
_PORTRAIT = 95
"""The characters that fit across an upright page."""


def table_page(table: Table, outcome: Outcome) -> Page:
    if table.as_matrices:
        return _matrices_page(table)
    runs, widths = zip(*map(_column, table.columns), strict=True)
    sheet = _titled(table, list(widths))
    sheet.row(*(Cell(outcome.unit(column.unit), theme.UNIT) for column in table.columns))
    centred = replace(theme.HEADER, align="center")
    sheet.row(
        *(
            Cell(c.name, theme.HEADER if run.style is theme.LABEL else centred)
            for c, run in zip(table.columns, runs, strict=True)
        )
    )
    wide = sum(widths) > _PORTRAIT
    return replace(
        sheet.page(table.name), body=runs, frozen_columns=table.keys if sum(widths) > 150 else 0, landscape=wide
    )


def _column(column: Column) -> tuple[Run, float]:
    heading = min(len(column.name), _WIDEST_LABEL) + 6  # Bold, with room for the filter's button.
    if isinstance(column.values, np.ndarray):
        style, width = theme.figures(column.values, column.unit)
        return Run(column.plain(), style), max(width, heading, 12)
    longest = max(map(len, column.values), default=0)
    if column.name == "Unique":
        return Run(column.plain(), replace(theme.LABEL, align="center")), heading
    return Run(column.plain(), theme.LABEL), max(min(1.1 * longest + 2, _WIDEST_LABEL), heading)


def _titled(table: Table, widths: list[float]) -> Prose:
    """The caption spans as many columns as make a readable line, beyond the table if that is narrow."""
    while sum(widths) < 75:
        widths.append(15)
    sheet = Prose(widths)
    span = max(1, int((np.cumsum(widths) <= 130).sum()))
    sheet.row(Cell(table.name, theme.TITLE))
    sheet.row(Cell(table.meaning, theme.NOTE, span=span))
    return sheet


def _matrices_page(table: Table) -> Page:
    blocks = [(title, list(cells)) for title, cells in groupby(table.rows(), key=lambda cell: cell[0])]
    across = [list(dict.fromkeys(cell[2] for cell in cells)) for _, cells in blocks]
    styles = [theme.figures(np.array([cell[3] for cell in cells], dtype=float)) for _, cells in blocks]
    first = min(1.1 * max(map(len, [*table["Row"], *table["Matrix"]])) + 3, _WIDEST_LABEL)
    width = max(12, *(needed for _, needed in styles), min(1.1 * max(map(len, table["Column"])) + 2, 22))
    sheet = _titled(table, [first, *[width] * max(map(len, across))])
    header = replace(theme.HEADER, align="right", wrap=True)
    for (title, cells), names, (style, _) in zip(blocks, across, styles, strict=True):
        sheet.rows.append([])
        sheet.row(Cell(title, theme.HEADER), *(Cell(name, header) for name in names))
        for name, row in groupby(cells, key=lambda cell: cell[1]):
            sheet.row(Cell(name, theme.LABEL), *(Cell(cell[3], style) for cell in row))
    return replace(sheet.page(table.name), landscape=sum(sheet.widths) > _PORTRAIT + 15)
