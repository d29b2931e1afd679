"""Writing millions of figures as a workbook, for which openpyxl alone would take minutes."""

import io
import zipfile
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.utils import get_column_letter

from benchmarks.families import Sheets
from xlsolve.workbook.xlsx.markup import escape

_START = b'<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><sheetData>'


def save(sheets: Sheets, path: Path) -> Path:
    """openpyxl writes the workbook with its sheets empty, and those are replaced."""
    book = openpyxl.Workbook(write_only=True)
    for name in sheets:
        book.create_sheet(name)
    book.save(empty := io.BytesIO())
    parts = {f"xl/worksheets/sheet{number}.xml": rows for number, rows in enumerate(sheets.values(), 1)}
    with zipfile.ZipFile(empty) as source, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target:
        for name in source.namelist():
            if name not in parts:
                target.writestr(name, source.read(name))
        for name, rows in parts.items():
            letters = [get_column_letter(column + 1) for column in range(len(rows[0]))]
            with target.open(name, "w") as part:
                part.write(_START)
                for number, row in enumerate(rows, 1):
                    cells = "".join(_cell(f"{letter}{number}", cell) for letter, cell in zip(letters, row, strict=True))
                    part.write(f'<row r="{number}">{cells}</row>'.encode())
                part.write(b"</sheetData></worksheet>")
    return path


def _cell(address: str, value: Any) -> str:
    if isinstance(value, str):
        return f'<c r="{address}" t="inlineStr"><is><t>{escape(value)}</t></is></c>'
    return f'<c r="{address}"><v>{value!r}</v></c>'
