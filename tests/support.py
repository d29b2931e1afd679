"""What the tests share: ways to run a model, the optional reference folder, and LibreOffice."""

import copy
import json
import os
import shutil
import subprocess
import sys
from numbers import Real
from pathlib import Path

import openpyxl
import pytest

from xlsolve.progress import silent
from xlsolve.solving import Refused, read_case, solve_case
from xlsolve.tables.grid import Grid

ROOT = Path(__file__).parents[1]
SHARED = ROOT.parent / "shared"
_ENVIRONMENT = {"PYTHONPATH": str(ROOT), "PYTHONIOENCODING": "utf-8"}
SOFFICE = shutil.which("soffice") or shutil.which("libreoffice")

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the reference workbooks are not beside this clone")
needs_libreoffice = pytest.mark.skipif(not SOFFICE, reason="LibreOffice is not installed")


def libreoffice_convert(books, folder, extension="xlsx"):
    """Open each workbook in LibreOffice and save it into `folder`. Returns the new files."""
    profile = (folder / "profile").as_uri()
    command = [SOFFICE, f"-env:UserInstallation={profile}", "--headless", "--convert-to", extension, "--outdir"]
    subprocess.run([*command, folder, *books], check=True, capture_output=True, timeout=300)
    return [folder / f"{Path(book).stem}.{extension}" for book in books]


class Sheets:
    """Rows by sheet name, standing in for a workbook."""

    def __init__(self, sheets):
        self._sheets = sheets
        self.user_sheets = list(sheets)

    def grid(self, name):
        rows = [[_as_read(cell) for cell in row] for row in self._sheets[name]]
        width = max(map(len, rows), default=0)
        return Grid(name, [row + [""] * (width - len(row)) for row in rows])


def _as_read(cell):
    return "" if cell is None else float(cell) if isinstance(cell, Real) and not isinstance(cell, bool) else cell


def solve(sheets):
    """The outcome of these sheets, by the same way through as a file takes."""
    try:
        return solve_case(read_case(Sheets(sheets)), silent)
    except Refused as error:
        return error.outcome


def column(outcome, table, name):
    """A result column as a dict by the row's labels."""
    found = outcome.report.by_name()[table]
    position = [column.name for column in found.columns].index(name)
    return {(row[: found.keys] if found.keys > 1 else row[0]): row[position] for row in found.rows()}


def said(outcome):
    return "\n".join(map(str, [*outcome.errors, *outcome.warnings]))


def with_settings(sheets, **settings):
    """A copy with these settings. Underscores in their names stand for spaces."""
    rows = dict(map(tuple, sheets["Settings"])) | {name.replace("_", " "): value for name, value in settings.items()}
    return copy.deepcopy(dict(sheets)) | {"Settings": [list(row) for row in rows.items()]}


def save(sheets, path):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for number, row in enumerate(rows, 1):
            for position, value in enumerate(row, 1):
                sheet.cell(number, position, value)
    book.save(path)
    return path


def xlsolve(*arguments, cwd=None):
    """Runs the real command in a process of its own."""
    command = [sys.executable, "-m", "xlsolve", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", cwd=cwd, env=os.environ | _ENVIRONMENT)


def run_json(book, *options):
    done = xlsolve("run", book, "--json", *options)
    return done.returncode, json.loads(done.stdout)
