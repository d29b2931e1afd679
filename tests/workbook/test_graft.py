"""Adding, replacing and removing result sheets."""

import re

import openpyxl
import pytest
from openpyxl.chart import BarChart, Reference
from openpyxl.comments import Comment
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.table import Table

from tests.workbook.books import (
    FIRST_SHEET,
    MAIN,
    WORKBOOK,
    chart_page,
    edits,
    new_book,
    parts,
    put,
    resave,
    solve,
    substitute,
    summary,
    table,
)
from tests.workbook.structure import assert_valid
from xlsolve.core.faults import InvalidInput
from xlsolve.workbook.reading.book import open_book
from xlsolve.workbook.writing.graft import graft

LINKS, TYPES, STYLES = "xl/_rels/workbook.xml.rels", "[Content_Types].xml", "xl/styles.xml"
OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


@pytest.fixture
def path(tmp_path):
    return new_book(tmp_path / "book.xlsx")


def load(path):
    assert_valid(path)
    return openpyxl.load_workbook(path)


def attach(path, target, kind, data):
    put(path, {f"xl/{target}": data})
    substitute(path, TYPES, "</Types>", rf'<Override PartName="/xl/{target}" ContentType="a/b"/>\g<0>')
    substitute(
        path, LINKS, "</Relationships>", rf'<Relationship Id="x" Type="{OFFICE}/{kind}" Target="{target}"/>\g<0>'
    )


def test_results_follow_the_users_sheets_and_the_workbook_opens_on_the_first(path):
    before = parts(path)
    workbook = load(solve(path))
    assert workbook.sheetnames == ["Inputs", "Summary", "Prices"]
    assert workbook.active.title == "Summary"
    assert {name for name in before if parts(path)[name] != before[name]} == {WORKBOOK, LINKS, TYPES, STYLES}


def test_a_selected_sheet_of_the_users_stays_the_only_one(tmp_path):
    path = new_book(tmp_path / "book.xlsx", selected=True)
    before = parts(path)[FIRST_SHEET]
    assert load(solve(solve(path))).active.title == "Inputs"
    assert parts(path)[FIRST_SHEET] == before


@pytest.mark.parametrize(("ours", "opens_on"), [(["Inputs", "Guide"], "Summary"), (["Guide"], "Inputs")])
def test_a_selected_input_sheet_gives_way_and_changes_in_nothing_else(tmp_path, ours, opens_on):
    path = new_book(tmp_path / "book.xlsx", selected=True)
    before = parts(path)[FIRST_SHEET]
    path.write_bytes(graft(open_book(path), [summary()], ours=ours))
    assert load(path).active.title == opens_on
    assert parts(path)[FIRST_SHEET] == (before.replace(b' tabSelected="1"', b"") if "Inputs" in ours else before)


def test_an_equal_run_gives_an_equal_file(path):
    first = solve(path, summary(), table(), chart_page()).read_bytes()
    assert solve(path, summary(), table(), chart_page()).read_bytes() == first


def test_sheets_are_replaced_in_place_and_positions_renumbered(path):
    def add_notes(workbook):
        notes = workbook.create_sheet("Notes")
        notes.print_area = "A1:B2"
        workbook["Flows"].defined_names["gone"] = DefinedName("gone", attr_text="1")
        workbook["Prices"].defined_names["kept"] = DefinedName("kept", attr_text="2")
        workbook["Summary"].sheet_view.tabSelected, notes.sheet_view.tabSelected = False, True
        workbook.active = workbook.views[0].firstSheet = 4

    resave(solve(path, summary(), table("Flows"), table("Prices")), add_notes)
    workbook = load(solve(path, summary(), table("Prices", [9])))
    assert workbook.sheetnames == ["Inputs", "Summary", "Prices", "Notes"]
    assert (workbook.active.title, workbook.views[0].firstSheet) == ("Notes", 3)
    assert workbook["Notes"].print_area == "'Notes'!$A$1:$B$2"
    assert "kept" in workbook["Prices"].defined_names and b"gone" not in parts(path)[WORKBOOK]
    assert list(workbook["Prices"].values)[2:] == [("Good 0", 9)]
    assert sum(name.startswith("xl/worksheets/") for name in parts(path)) == 4


def test_a_new_page_takes_its_place_among_the_results(path):
    solve(path, summary(), table("Audit"))
    assert load(solve(path, summary(), table(), table("Audit"))).sheetnames == ["Inputs", "Summary", "Prices", "Audit"]


def test_a_hidden_first_page_is_shown_again(path):
    substitute(solve(path), WORKBOOK, 'name="Summary"', r'\g<0> state="hidden"')
    assert load(solve(path)).active.sheet_state == "visible"


def test_a_users_sheet_keeps_its_name(tmp_path):
    long = "A result with a very long name!"
    path = new_book(tmp_path / "book.xlsx", {name: [[1]] for name in ("PRICES", "Flows", "flows (XLSOLVE)", long)})
    solve(path, table("Prices"), table("Flows"), table(long))
    expected = ["Prices (xlsolve)", "Flows (xlsolve 2)", "A result with a very (xlsolve)"]
    assert load(path).sheetnames[4:] == expected
    resave(path, lambda workbook: workbook.remove(workbook["PRICES"]))
    assert [open_book(path).result_name(name) for name in ("Prices", "Flows", long)] == expected


@pytest.mark.parametrize("names", [[], ["a/b"], ["'a"], ["x" * 32], ["Prices", "prices"]])
def test_pages_need_names_that_sheets_can_have(path, names):
    with pytest.raises(ValueError, match="different names"):
        graft(open_book(path), [table(name) for name in names])


def test_a_name_with_quotes_and_an_ampersand(path):
    solve(solve(path, table('R&D\'s "best"')), table('R&D\'s "best"'))
    assert open_book(path).user_sheets == ["Inputs"]
    assert_valid(path)


@pytest.mark.parametrize("formula", ["=Prices!B3", "=SUM('prices'!B:B)", "=SUM(Prices:Summary!B3)"])
def test_a_formula_that_points_at_a_result_is_recalculated_and_never_left_dangling(path, formula):
    resave(solve(path), lambda workbook: workbook["Inputs"].append([formula]))
    substitute(path, WORKBOOK, "<calcPr[^>]*>", "")
    workbook = load(solve(path, summary()))
    assert b'<calcPr fullCalcOnLoad="1"/>' in parts(path)[WORKBOOK]
    assert workbook["Prices"]["B3"].value == "n/a"
    assert edits(path) == []
    assert load(solve(path))["Prices"]["B3"].value == 1 / 3


def test_a_chart_or_a_name_keeps_its_result_sheet(path):
    def refer(workbook):
        chart = BarChart()
        chart.add_data(Reference(workbook["Prices"], 2, 3, 2, 4))
        workbook["Inputs"].add_chart(chart)
        workbook.defined_names["rent"] = DefinedName("rent", attr_text="Rents!$B$3")

    resave(solve(path, summary(), table("Prices"), table("Flows"), table("Rents")), refer)
    assert load(solve(path, summary())).sheetnames == ["Inputs", "Summary", "Prices", "Rents"]


def test_formulas_that_point_elsewhere_ask_for_nothing(tmp_path):
    sheets = {"Inputs": [["='World prices'!A1+OldPrices!A1"]], "World prices": [[1]], "OldPrices": [[1]]}
    path = substitute(new_book(tmp_path / "book.xlsx", sheets), WORKBOOK, "<calcPr[^>]*>", "")
    assert "Prices" not in load(solve(solve(path), summary())).sheetnames
    assert b"fullCalcOnLoad" not in parts(path)[WORKBOOK]


@pytest.mark.parametrize(("sheet_id", "kept"), [(1, True), (3, False)])
def test_the_calculation_chain_goes_only_if_it_names_a_result(path, sheet_id, kept):
    chain = f'<calcChain xmlns="{MAIN}"><c r="A1" i="{sheet_id}"/></calcChain>'
    attach(solve(path), "calcChain.xml", "calcChain", chain.encode())
    assert_valid(solve(path))
    assert ("xl/calcChain.xml" in parts(path)) == kept


def test_what_was_put_on_a_replaced_sheet_goes_with_it(path):
    def decorate(workbook):
        for sheet in workbook:
            sheet["A1"].comment = Comment(f"on {sheet.title}", "me")
        workbook["Prices"].add_table(Table(displayName="Mine", ref="A2:B4"))

    resave(solve(path), decorate)
    assert load(solve(path))["Inputs"]["A1"].comment.text == "on Inputs"
    left = b"".join(parts(path).values())
    assert b"on Prices" not in left and b"on Summary" not in left and b"tables/" not in left


def test_a_table_that_formulas_need_is_not_destroyed(path):
    def tie(workbook):
        workbook["Prices"].add_table(Table(displayName="Mine", ref="A2:B4"))
        workbook["Inputs"]["D1"] = "=SUM(Mine[Price])"

    with pytest.raises(InvalidInput, match=r"Prices: .*Rename the sheet"):
        solve(resave(solve(path), tie))


def test_macros_and_the_sheets_they_know_are_kept(path):
    attach(solve(path), "vbaProject.bin", "vbaProject", b"macros")
    substitute(path, "xl/worksheets/sheet3.xml", "<sheetPr", '<sheetPr codeName="Sheet9"')
    substitute(path, TYPES, r'"[^"]*sheet\.main\+xml"', '"application/vnd.ms-excel.sheet.macroEnabled.main+xml"')
    path = solve(path.rename(path.with_suffix(".xlsm")), summary())
    assert parts(path)["xl/vbaProject.bin"] == b"macros"
    assert load(path)["Prices"].sheet_properties.codeName == "Sheet9"


def prefix_everything(path):
    for part in (WORKBOOK, STYLES, FIRST_SHEET):
        text = re.sub(r"<(/?)(?=\w)", r"<\1x:", parts(path)[part].decode()).replace("xmlns=", "xmlns:x=")
        put(path, {part: b"\xef\xbb\xbf" + text.encode()})


def make_strict(path):
    strict = {MAIN: "spreadsheetml/main", OFFICE: "officeDocument/relationships"}
    for old, new in strict.items():
        new = f"http://purl.oclc.org/ooxml/{new}"
        put(path, {name: data.replace(old.encode(), new.encode()) for name, data in parts(path).items()})


def drop_styles(path):
    put(path, {STYLES: None})
    substitute(path, LINKS, "<Relationship [^>]*styles[^>]*>", "")
    substitute(path, TYPES, "<Override [^>]*styles[^>]*>", "")


def use_backslashes(path):
    put(path, dict.fromkeys(parts(path)) | {name.replace("/", "\\"): data for name, data in parts(path).items()})


ODDITIES = {
    "prefixes and byte-order marks": prefix_everything,
    "strict": make_strict,
    "no styles part": drop_styles,
    "backslashes": use_backslashes,
    "empty styles": lambda path: put(path, {STYLES: f'<styleSheet xmlns="{MAIN}"/>'.encode()}),
    "no views or names": lambda path: substitute(path, WORKBOOK, "<bookViews>.*</bookViews>|<definedNames ?/>", ""),
    "view out of range": lambda path: substitute(path, WORKBOOK, '(firstSheet|activeTab)="0"', r'\1="25"'),
    "link without an id": lambda path: substitute(path, LINKS, r'(theme1.xml") Id="\w+"', r"\1"),
    "single quotes": lambda path: substitute(path, WORKBOOK, '"', "'"),
    "a comment": lambda path: substitute(path, WORKBOOK, "<sheets>", '<!-- <sheets> --><sheets><!-- "<sheet> -->'),
    "part name taken": lambda path: put(path, {"xl/worksheets/Sheet2.xml": b"<a/>"}),
}


@pytest.mark.parametrize("oddity", ODDITIES)
def test_odd_but_readable_workbooks(path, oddity):
    ODDITIES[oddity](path)
    before = parts(path)
    solve(solve(path, summary(), table("Flows"), chart_page()), summary(), table(), chart_page())
    assert_valid(path)
    book = open_book(path)
    assert book.user_sheets == ["Inputs"]
    assert book.grid("Prices").rows[2] == ["Good 0", 1 / 3]
    assert all(parts(path)[name] == before[name] for name in before.keys() - {WORKBOOK, LINKS, TYPES, STYLES})


def test_a_strict_workbook_gets_strict_charts(path):
    make_strict(path)
    for name, data in parts(solve(path, chart_page())).items():
        if "chart" in name or "drawing" in name or "sheet2" in name:
            assert b"purl.oclc.org" in data and not re.search(rb"openxmlformats.org/(?!package)", data), name


def test_number_formats_avoid_the_numbers_of_conditional_formats(path):
    dxfs = '<dxfs count="1"><dxf><numFmt numFmtId="164" formatCode="0.0"/></dxf></dxfs>'
    substitute(path, STYLES, "</cellStyles>", rf"\g<0>{dxfs}")
    assert b'<numFmt numFmtId="165" formatCode="#,##0.000"/>' in parts(solve(path))[STYLES]
