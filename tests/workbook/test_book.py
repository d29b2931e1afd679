"""Opening a workbook and reading its cells."""

import datetime
import random
from pathlib import Path

import pytest

from tests.workbook.books import FIRST_SHEET, WORKBOOK, book_of_cells, new_book, parts, put, resave, solve, substitute
from xlsolve.core.faults import InvalidInput, SystemFault
from xlsolve.tables.grid import Unreadable
from xlsolve.workbook.reading.book import is_untouched_result, open_book
from xlsolve.workbook.xlsx.package import pack

OLE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "book.xlsx"


def rows(path):
    return open_book(path).grid("Inputs").rows


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("book.xlsx", lambda good: b"", "is empty"),
        ("book.xlsx", lambda good: good[:-200], "cut short"),
        ("book.xlsx", lambda good: OLE + "EncryptedPackage".encode("utf-16-le"), "encrypted"),
        ("book.xlsx", lambda good: OLE, r"really an \.xls file"),
        ("book.xlsx", lambda good: b"a,b\n1,2", "not a workbook"),
        ("book.xlsx", lambda good: pack({"a.txt": b""}), "not a workbook"),
        ("book.xlsx", lambda good: pack({"mimetype": b"vnd.oasis.opendocument.spreadsheet"}), r"really an \.ods"),
        ("book.xlsm", lambda good: good, r"Rename it to end in \.xlsx\.$"),
        *((f"book.{suffix}", lambda good: good, r"really an \.xlsx") for suffix in ("xls", "xlsb", "ods")),
        ("book.csv", lambda good: good, r"Save it from Excel as \.xlsx"),
    ],
)
def test_files_that_are_no_workbook(path, name, content, words):
    bad = path.with_name(name)
    bad.write_bytes(content(new_book(path).read_bytes()))
    with pytest.raises(InvalidInput, match=words):
        open_book(bad)
    assert not is_untouched_result(bad)


def test_a_missing_file_and_a_folder(path):
    for bad, words in (path, "no file"), (path.parent, "a folder"):
        with pytest.raises(InvalidInput, match=words):
            open_book(bad)
        assert not is_untouched_result(bad)


def test_a_locked_file_is_the_systems_fault(path, monkeypatch):
    def refuse(self):
        raise PermissionError(13, "Permission denied")

    new_book(path)
    monkeypatch.setattr(Path, "read_bytes", refuse)
    with pytest.raises(SystemFault, match="Close it"):
        open_book(path)
    assert not is_untouched_result(path)


@pytest.mark.parametrize("part", [WORKBOOK, FIRST_SHEET, "xl/_rels/workbook.xml.rels", "[Content_Types].xml"])
@pytest.mark.parametrize("keep", [None, 0, 0.3, 0.6])
def test_a_part_missing_or_cut_short(path, part, keep):
    data = parts(new_book(path))[part]
    put(path, {part: None if keep is None else data[: int(keep * len(data))]})
    with pytest.raises(InvalidInput, match="damaged"):
        rows(path)


def test_random_damage_raises_nothing_but_invalid_input(path):
    good = parts(solve(new_book(path)))
    generator = random.Random(1)
    for _ in range(150):
        name = generator.choice([name for name in good if "theme" not in name and "docProps" not in name])
        in_zip = generator.random() < 0.3
        data = bytearray(pack(good) if in_zip else good[name])
        data[generator.randrange(len(data))] = generator.choice(b'0912AZ<>"/ -\xff')
        path.write_bytes(data if in_zip else pack(good | {name: bytes(data)}))
        is_untouched_result(path)
        try:
            book = open_book(path)
            book.edited_results()
            for sheet in book.user_sheets:
                book.grid(sheet)
            solve(path)
        except InvalidInput:
            pass


def test_addresses_are_true_from_a1(path):
    day = datetime.date(2020, 2, 29)
    new_book(path, {"Inputs": [[], [None, "01", 1], [None, True, day]]})
    assert rows(path) == [["", "", ""], ["", "01", 1], ["", True, day]]


def test_chart_sheets_are_not_listed(path):
    new_book(path, {"Inputs": [[1]], "Notes": [[2]]})
    substitute(path, "xl/_rels/workbook.xml.rels", r'/worksheet(" Target="[^"]*sheet1)', r"/chartsheet\1")
    book = open_book(path)
    assert (book.user_sheets, book.grid("Notes").rows) == (["Notes"], [[2]])
    assert book.result_name("inputs") == "inputs (xlsolve)"


def test_merged_ranges_are_listed_within_the_grid(path):
    def merge(workbook):
        for cells in "A1:Z1", "A2:A3", "H8:I9":
            workbook["Inputs"].merge_cells(cells)

    resave(new_book(path, {"Inputs": [["Title"], ["a", 1], [None, 2]]}), merge)
    assert sorted(open_book(path).grid("Inputs").merged) == [(0, 0, 0, 1), (1, 0, 2, 0)]


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ('<c r="B2" t="e"><f>1/0</f><v>#DIV/0!</v></c>', Unreadable("#DIV/0!")),
        ("<c t='e' r='B2'><v>#SPILL!</v></c>", Unreadable("#SPILL!")),
        ('<c r="B2"><f>A1</f></c>', Unreadable()),
        ('<c r="B2"><f>A1</f><v></v></c>', Unreadable()),
        ('<c r="B2"><f>A1</f><v /></c>', Unreadable()),
        ('<c r="B2"><f t="shared" si="0"/></c>', Unreadable()),
        ('<c r="B2" t="str"><f>A1</f></c>', Unreadable()),
        ('<c/><c t="e"><v>#N/A</v></c>', Unreadable("#N/A")),
        ('<c r="B2" t="str"><f>""</f><v></v></c>', ""),
        ('<c r="B2" t="str"><f>""</f><v/></c>', ""),
        ('<c r="B2"><f t="shared" si="0"/><v>7</v></c>', 7),
        ('<c r="B2">\n <f>A1</f>\n <v>4</v>\n</c>', 4),
        ('<c r="B2" t="inlineStr"><is><t>t="e"</t></is></c>', 't="e"'),
    ],
)
def test_errors_and_formulas_are_never_taken_for_blanks(path, cell, expected):
    book_of_cells(path, f'<row r="1"><c r="A1"><v>1</v></c></row><row>{cell}</row>')
    assert rows(path) == [[1, ""], ["", expected]]
    substitute(substitute(path, FIRST_SHEET, r"<(/?)(?=\w)", r"<\1x:"), FIRST_SHEET, "xmlns=", "xmlns:x=")
    assert rows(path) == [[1, ""], ["", expected]]


@pytest.mark.parametrize("content", ["<v>1</v>", "<f>A1</f>"])
@pytest.mark.parametrize(("column", "row"), [("A", 1_048_576), ("XFD", 1_048_576), ("XFD", 2001)])
def test_a_stray_value_is_named(path, column, row, content):
    table = "".join(f'<row r="{number}"><c r="B{number}"><v>1</v></c></row>' for number in range(1, 2001))
    book_of_cells(path, f'{table}<row r="{row}"><c r="{column}{row}">{content}</c></row>')
    with pytest.raises(InvalidInput, match=f"Inputs!{column}{row}: .*Clear the cell"):
        rows(path)


def test_a_far_cell_with_only_a_format_does_not_matter(path):
    book_of_cells(path, '<row r="1"><c r="A1"><v>1</v></c></row><row r="1048576"><c r="XFD1048576" s="0"/></row>')
    assert rows(path) == [[1]]
