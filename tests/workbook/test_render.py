"""What a page looks like once it is a sheet."""

import math

import numpy as np
import openpyxl
import pytest

from tests.workbook.books import LABELS, edits, new_book, solve
from tests.workbook.structure import assert_valid
from xlsolve.core.faults import InvalidInput
from xlsolve.workbook.reading.book import open_book
from xlsolve.workbook.xlsx.pages import Cell, Page, Run, Style


@pytest.fixture
def path(tmp_path):
    return new_book(tmp_path / "book.xlsx")


def round_trip(path, values):
    """The values as read back, which must be the same from a row of cells and from a run."""
    solve(path, Page("Values", [[Cell(value) for value in values]], [Run(values, Style())]))
    assert_valid(path)
    book = open_book(path)
    assert edits(path) == []
    top, *body = book.grid("Values").rows
    assert top == [row[0] for row in body]
    return top


def test_labels_come_back_unchanged(path):
    assert round_trip(path, LABELS) == LABELS
    assert openpyxl.load_workbook(path)["Values"]["A1"].data_type == "s"


def test_doubles_are_exact(path):
    numbers = [0.1 + 0.2, 1e-300, -1.7976931348623157e308, 1e22, 7, np.float64(1 / 3), np.int64(4)]
    assert round_trip(path, numbers) == numbers
    assert round_trip(path, np.array([0.1, 2 / 3])) == [0.1, 2 / 3]


def test_numbers_that_a_cell_cannot_hold(path):
    assert round_trip(path, [math.inf, math.nan, None, "", -np.inf]) == ["∞", "", "", "", "-∞"]


def test_long_text_is_cut_at_a_whole_character(path):
    assert round_trip(path, ["x" * 40_000, "🌾" * 20_000]) == ["x" * 32_767, "🌾" * 16_383]


def test_a_table_is_set_up_for_reading_and_printing(path):
    sheet = openpyxl.load_workbook(solve(path))["Prices"]
    assert (sheet.freeze_panes, sheet.auto_filter.ref, sheet.print_title_rows) == ("B3", "A2:B4", "$2:$2")
    assert not sheet.sheet_view.showGridLines and sheet.sheet_properties.tabColor
    assert sheet.sheet_properties.pageSetUpPr.fitToPage and sheet.page_setup.fitToHeight == 0
    header = sheet["A2"]
    assert (header.font.b, header.font.color.rgb, header.fill.fgColor.rgb) == (True, "FFFFFFFF", "FF1F3864")
    assert (header.alignment.horizontal, header.alignment.wrap_text) == ("center", True)
    assert header.border.bottom.style == "thin"


def test_a_very_wide_table_prints_across_pages_with_its_labels(path):
    page = Page("Wide", [[Cell("a")] * 40], [Run([1], Style())] * 40, [12] * 40, frozen_columns=1)
    sheet = openpyxl.load_workbook(solve(path, page))["Wide"]
    assert not sheet.sheet_properties.pageSetUpPr.fitToPage
    assert (sheet.page_setup.scale, sheet.print_title_cols, sheet.print_title_rows) == (70, "$A:$A", "$1:$1")


def test_merges_links_and_sizes(path):
    sheet = openpyxl.load_workbook(solve(path))["Summary"]
    assert (str(sheet.merged_cells), sheet["D1"].value) == ("A1:C1", 0.25)
    assert sheet["A3"].hyperlink.location == "'Inputs'!A1"
    assert (sheet.column_dimensions["A"].width, sheet.row_dimensions[1].height) == (20, 24)
    assert sheet.freeze_panes is None and sheet.auto_filter.ref is None


def test_empty_pages_and_uneven_runs(path):
    uneven = Page("Uneven", [], [Run([1], Style()), Run([2, 3], Style())])
    assert_valid(solve(path, Page("Empty", []), Page("No rows", [[Cell("a")]], [Run([], Style())]), uneven))
    book = open_book(path)
    assert (book.grid("Empty").rows, book.grid("Uneven").rows) == ([], [[1, 2], ["", 3]])
    assert edits(path) == []


def test_a_page_larger_than_a_sheet_is_refused(path):
    with pytest.raises(InvalidInput, match="16,385 columns"):
        solve(path, Page("Wide", [[Cell(1)] * 16_385]))
