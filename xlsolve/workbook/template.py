"""A model's input sheets as a new workbook, laid out from their declaration."""

import io
from collections.abc import Mapping, Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from xlsolve.tables import settings
from xlsolve.tables.schema import Field, ListSheet, MatrixSheet, Number, Schema, Sheet

Rows = Sequence[Sequence[Any]]

_HEADER_ROW = 3
_SPARE_ROWS, _SPARE_COLUMNS = 12, 4
_INK = "1F3A4D"
_GRID = Border(*[Side("thin", color="D5DBDF")] * 4)
_INPUT = PatternFill("solid", fgColor="FFFBE6")
_HEADER = PatternFill("solid", fgColor=_INK)


def template_bytes(model: str, schema: Schema, data: Mapping[str, Rows]) -> bytes:
    """`data` has rows by sheet name, header first. Sheets that it lacks are left empty."""
    book = Workbook()
    book.remove(book.active)
    given = {row[0]: row[1] for row in data.get("Settings", ())} | {"Model": model, "Format": settings.FORMAT}
    first = _titled(book, settings.SHEET)
    _settings(first, settings.COMMON + schema.settings, given)
    for (source,) in data.get("Source", ()):
        first.cell(first.max_row + 2, 1, f"Source: {source}")
    for spec in schema.sheets:
        sheet, rows = _titled(book, spec), data.get(spec.name, [[]])
        if isinstance(spec, ListSheet):
            _list(sheet, spec, rows)
        else:
            _matrix(sheet, spec, rows)
    book.properties.creator = "xlsolve"
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def _titled(book: Workbook, spec: Sheet) -> Worksheet:
    sheet = book.create_sheet(spec.name)
    sheet["A1"] = f"{spec.name} (optional)" if spec.optional else spec.name
    sheet["A1"].font = Font("Calibri", bold=True, size=15, color=_INK)
    sheet["A2"] = spec.meaning
    sheet["A2"].font = Font("Calibri", 11, color="5F6B73")
    sheet.sheet_view.tabSelected = False
    sheet.freeze_panes = f"A{_HEADER_ROW + 1}"
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    return sheet


def _settings(sheet: Worksheet, fields: Sequence[Field], given: Mapping[str, Any]) -> None:
    for column, (name, width) in enumerate((("Setting", 22), ("Value", 36), ("Notes", 80)), 1):
        _header(sheet, column, name, width)
    for row, field in enumerate(fields, _HEADER_ROW + 1):
        sheet.cell(row, 1, field.name)
        _input(sheet, row, 2, field, given.get(field.name))
        sheet.cell(row, 3, field.meaning)


def _list(sheet: Worksheet, spec: ListSheet, rows: Rows) -> None:
    for column, field in enumerate(spec.columns[: spec.shown], 1):
        values = [row[rows[0].index(field.name)] for row in rows[1:]] if field.name in rows[0] else []
        _column(sheet, column, field.name, field, values, len(rows) - 1)


def _matrix(sheet: Worksheet, spec: MatrixSheet, rows: Rows) -> None:
    columns = [list(column) for column in zip(*rows, strict=True)] or [[spec.corner]]
    if spec.layer:
        layer = columns.pop(0) if columns[0][0] == spec.layer.name else [spec.layer.name]
        _column(sheet, 1, spec.layer.name, spec.layer, layer[1:], len(rows) - 1)
    for position, (name, *values) in enumerate([*columns, *[[None]] * _SPARE_COLUMNS]):
        field = spec.cells if position else spec.down
        _column(sheet, position + 1 + bool(spec.layer), name, field, values, len(rows) - 1)


def _column(sheet: Worksheet, column: int, name: str | None, field: Field, values: list[Any], length: int) -> None:
    longest = max(len(text) for text in (name or "", *values) if isinstance(text, str))
    _header(sheet, column, name, max(13, 1.1 * longest + 3))
    for row, value in enumerate(values + [None] * (length + _SPARE_ROWS - len(values)), _HEADER_ROW + 1):
        _input(sheet, row, column, field, value)


def _header(sheet: Worksheet, column: int, name: str | None, width: float) -> None:
    cell = sheet.cell(_HEADER_ROW, column, name)
    cell.font, cell.fill, cell.border, cell.number_format = (
        Font("Calibri", 11, bold=True, color="FFFFFF"),
        _HEADER,
        _GRID,
        "@",
    )
    cell.alignment = Alignment(horizontal="center")
    sheet.column_dimensions[get_column_letter(column)].width = width


def _input(sheet: Worksheet, row: int, column: int, field: Field, value: Any) -> None:
    cell = sheet.cell(row, column, value)
    cell.fill, cell.border = _INPUT, _GRID
    if not isinstance(field, Number):
        cell.number_format = "@"
