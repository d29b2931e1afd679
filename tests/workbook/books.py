"""Workbooks for tests: built from nothing, taken apart, and changed by hand."""

import io
import random
import re
import zipfile

import openpyxl

from tests.support import SHARED
from xlsolve.workbook.reading.book import open_book
from xlsolve.workbook.writing.graft import graft
from xlsolve.workbook.writing.render import write_sheet
from xlsolve.workbook.writing.styles import Styles
from xlsolve.workbook.xlsx.contents import Contents
from xlsolve.workbook.xlsx.package import Package, pack
from xlsolve.workbook.xlsx.pages import Axis, Cell, Formula, Page, Plot, Run, Style

RICH = sorted((SHARED / "rich-workbooks").glob("*.xls[xm]"))
MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
FIRST_SHEET = "xl/worksheets/sheet1.xml"
WORKBOOK = "xl/workbook.xml"
HEADER = Style(bold=True, colour="FFFFFF", fill="1F3864", rule="808080", align="center", wrap=True)
LABELS = ["=A1", "@x", "01", " both ", "a\r\nb", "a\tb", "_x000D_", "_x0041_x0042_", "_x0041\x01", "\x00\x1b", "\uffff"]
LABELS += ["<&>\"'", "100%s", "Пшеница 🌾", "#N/A", " "]


def add_user_sheets(data, sheets):
    """A workbook's bytes with ordinary sheets added, from a mapping of name to rows of text, numbers and None."""
    contents = Contents(Package(data, "book"))
    styles = Styles(contents)
    for name, rows in sheets.items():
        page = Page(name, [[Cell(value) for value in row] for row in rows])
        write_sheet(contents, styles, contents.add_sheet(name), page, selected=False, code_name=None)
    return pack({part: contents.package.read(part) for part in contents.package.parts})


def new_book(path, sheets=None, selected=False):
    """A workbook written by openpyxl, from a mapping of name to rows."""
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for name, rows in (sheets or {"Inputs": [["Good", "Stock"], ["Wheat", 3]]}).items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append(row)
    workbook.worksheets[0].sheet_view.tabSelected = selected
    workbook.save(path)
    return path


def book_of_cells(path, rows_xml):
    """A workbook whose one sheet, Inputs, has this XML for its rows."""
    xml = f'<worksheet xmlns="{MAIN}"><sheetData>{rows_xml}</sheetData></worksheet>'
    return put(new_book(path), {FIRST_SHEET: xml.encode()})


def summary():
    title = Cell("Wheat & rye <1990>", Style(bold=True, size=14, rule="808080"), span=3)
    return Page("Summary", [[title, Cell(0.25)], [], [Cell("Inputs", link=("Inputs", "A1"))]], (), [20, 9], {0: 24})


def table(name="Prices", prices=(1 / 3, 2.5)):
    labels = [f"Good {number}" for number in range(len(prices))]
    body = [Run(labels, Style()), Run(prices, Style(number_format="#,##0.000"))]
    return Page(name, [[Cell(name)], [Cell("Good", HEADER), Cell("Price", HEADER)]], body, frozen_columns=1)


def checks():
    """Formulas that depend on Inputs!B2, the last of them in a hidden column and showing nothing."""
    verdicts = [Formula('IF(Inputs!B2<4,"PASS","FAIL")', "PASS"), Formula('"<"&"é"', "<é")]
    body = [Run(verdicts, Style()), Run([Formula("1/(Inputs!B2-5)", -0.5), 7], Style())]
    body.append(Run([None, Formula('""', None)], Style()))
    colours = {"PASS": Style(bold=True, colour="1B5E20", fill="DFF0E0"), "FAIL": Style(colour="9C1C1C")}
    top = [[Cell("Stock"), Cell(Formula("Inputs!B2", 3))]]
    return Page("Checks", top, body, [9, 9, 0], freeze=False, highlights=colours, highlight_ranges=["A2:A3", "B1"])


def chart_page(*kinds):
    rows = [[Cell(value) for value in row] for row in (["x", "=A1 & <b>"], [1, 0.25], [2, None], [3, 0.75])]
    axis = Axis("Price", high=3)
    plots = [
        Plot('"R&D"', kind, range(4), ["0072B2"], True, axis, axis, 0, range(5, 20), range(6 * n, 6 * n + 6))
        for n, kind in enumerate(kinds or ("stacked", "lines"))
    ]
    return Page("Charts", rows, widths=[9] * 12, plots=plots, breaks=[5], printed_rows=20)


def solve(path, *pages):
    """Graft pages into a workbook, in place."""
    path.write_bytes(graft(open_book(path), pages or [summary(), table()]))
    return path


def parts(path):
    with zipfile.ZipFile(io.BytesIO(path.read_bytes())) as archive:
        return {name.replace("\\", "/"): archive.read(name) for name in archive.namelist() if not name.endswith("/")}


def put(path, changes):
    """Add, replace or (with None) remove parts."""
    path.write_bytes(pack({name: data for name, data in (parts(path) | changes).items() if data is not None}))
    return path


def substitute(path, part, pattern, replacement):
    text, count = re.subn(pattern, replacement, parts(path)[part].decode(), flags=re.DOTALL)
    assert count, f"{pattern} is not in {part}"
    return put(path, {part: text.encode()})


def edits(path):
    """The edits found by looking at the cells, which an intact seal would spare."""
    return open_book(put(path, {"unsealed.xml": b"<a/>"})).edited_results()


def resave(path, change=lambda workbook: None):
    """Open a workbook in openpyxl, change it and save it, as a user's script would."""
    workbook = openpyxl.load_workbook(path)
    change(workbook)
    workbook.save(path)
    return path


def random_doubles(count):
    generator = random.Random(count)
    return [generator.uniform(-1, 1) * 10.0 ** generator.randint(-20, 20) for _ in range(count)]
