"""Charts on a result sheet, and telling them from the user's."""

import pytest
from openpyxl.chart import BarChart

from tests.support import libreoffice_convert, needs_libreoffice
from tests.workbook.books import chart_page, edits, new_book, parts, put, resave, solve, substitute, summary
from tests.workbook.structure import assert_valid, assert_valid_charts
from xlsolve.workbook.reading.book import open_book


@pytest.fixture
def path(tmp_path):
    return solve(new_book(tmp_path / "book.xlsx", {"Charts": [[1]]}), summary(), chart_page())


def test_a_chart_refers_to_its_own_sheet_and_keeps_a_copy_of_the_figures(path):
    assert_valid(path)
    bars, _ = assert_valid_charts(path)
    assert bars.findtext(".//{*}val//{*}f") == "'Charts (xlsolve)'!$B$2:$B$4"
    assert {pt.get("idx"): pt[0].text for pt in bars.iterfind(".//{*}val//{*}pt")} == {"0": "0.25", "2": "0.75"}
    assert bars.findtext(".//{*}ser/{*}tx//{*}v") == "=A1 & <b>"
    assert edits(path) == []


def test_old_chart_parts_go(path):
    assert len(assert_valid_charts(solve(path, summary(), chart_page("curves")))) == 1
    assert_valid(solve(path, summary()))
    left = parts(path)
    assert not [name for name in left if "chart" in name or "drawing" in name or "worksheets/_rels" in name]
    assert b"drawing" not in left["[Content_Types].xml"]


def test_links_get_a_content_type_where_there_is_no_default(tmp_path):
    path = new_book(tmp_path / "book.xlsx")
    overrides = "".join(rf'<Override PartName="/{name}" \1/>' for name in parts(path) if name.endswith(".rels"))
    substitute(path, "[Content_Types].xml", '<Default Extension="rels" (ContentType="[^"]*") ?/>', overrides)
    assert_valid(solve(solve(path, chart_page()), chart_page()))


def test_only_a_chart_of_the_users_is_an_edit(path):
    assert open_book(resave(path)).edited_results() == []
    resave(path, lambda workbook: workbook["Charts (xlsolve)"].add_chart(BarChart()))
    assert "charts" in open_book(path).edited_results()[0].text


def test_plotting_other_cells_is_an_edit(path):
    name = "xl/charts/chart1.xml"
    put(path, {name: parts(path)[name].replace(b"$B$4", b"$B$3")})
    assert "charts" in open_book(path).edited_results()[0].text


@needs_libreoffice
def test_a_save_in_libreoffice_keeps_the_charts_and_is_no_edit(path, tmp_path):
    [saved] = libreoffice_convert([path], tmp_path / "saved")
    assert sum(name.startswith("xl/charts/chart") for name in parts(saved)) == 2
    assert open_book(saved).edited_results() == []
