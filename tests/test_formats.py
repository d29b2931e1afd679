"""The commands on .xls, .xlsb and .ods workbooks, and on files that are not what they seem."""

import hashlib

import openpyxl
import pytest

from tests.support import libreoffice_convert, needs_libreoffice, run_json, save, xlsolve
from tests.workbook.foreign import biff, brt_rows, ods_parts, write, xls, xlsb_parts
from tests.workbook.structure import assert_valid
from xlsolve.running.destination import Destination
from xlsolve.running.pipeline import run_workbook
from xlsolve.workbook.reading.book import open_book
from xlsolve.workbook.xlsx.package import pack

DANTZIG = {
    "Settings": [["Setting", "Value"], ["Model", "transport"]],
    "Deposits": [["Deposit", "Capacity"], ["Seattle", 350], ["San Diego", 600]],
    "Regions": [["Region", "Demand"], ["New York", 325], ["Chicago", 300], ["Topeka", 275]],
    "Transport": [
        [],
        [None, "From \\ To", "New York", "Chicago", "Topeka"],
        [None, "Seattle", 0.225, 0.153, 0.162],
        [None, "San Diego", 0.225, 0.162, 0.126],
    ],
}
XLSB = xlsb_parts({name: brt_rows(rows) for name, rows in DANTZIG.items()})
SAVED_BY_LIBREOFFICE = [pytest.param(suffix, marks=needs_libreoffice) for suffix in ("xls", "ods")]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("formats")


def saved_as(folder, suffix):
    """The textbook case with a hidden sheet of notes, and the same with an error for a freight rate."""
    if not (folder / f"good.{suffix}").exists():
        workbook = openpyxl.load_workbook(save(DANTZIG | {"Mine": [["Title"], ['=""', "=2+3"]]}, folder / "good.xlsx"))
        workbook["Mine"].merge_cells("A1:B1")
        workbook["Mine"].sheet_state = "hidden"
        workbook.save(folder / "good.xlsx")
        workbook["Transport"]["D3"] = "=1/0"
        workbook.save(folder / "bad.xlsx")
        libreoffice_convert([folder / "good.xlsx", folder / "bad.xlsx"], folder, suffix)
    return folder / f"good.{suffix}", folder / f"bad.{suffix}"


@pytest.mark.parametrize("suffix", [*SAVED_BY_LIBREOFFICE, "xlsb"])
def test_the_output_is_an_xlsx_of_the_values_that_verifies(folder, tmp_path, suffix):
    content = pack(XLSB) if suffix == "xlsb" else saved_as(folder, suffix)[0].read_bytes()
    path, output = write(tmp_path / f"book.{suffix}", content), tmp_path / "book.solved.xlsx"
    status, result = run_json(path)
    assert (status, result["output"]) == (0, str(output))
    assert result["values"]["Total cost"] == pytest.approx(153.675)
    assert path.read_bytes() == content
    assert_valid(output)
    assert openpyxl.load_workbook(output)["Transport"]["D3"].value == 0.153
    assert xlsolve("verify", output).returncode == 0
    book = open_book(path)
    assert book.sha256 == hashlib.sha256(content).hexdigest()
    assert "is an .xlsx that holds only the values" in book.notices[0].text
    assert open_book(output).notices == []


@pytest.mark.parametrize("suffix", SAVED_BY_LIBREOFFICE)
def test_other_sheets_keep_their_values_merges_and_hiding(folder, tmp_path, suffix):
    run = run_workbook(saved_as(folder, suffix)[0], Destination(tmp_path))
    sheet = openpyxl.load_workbook(run.output)["Mine"]
    assert list(sheet.values) == [("Title", None), (None, 5)]
    assert (str(sheet.merged_cells), sheet.sheet_state) == ("A1:B1", "hidden")


@pytest.mark.parametrize("suffix", SAVED_BY_LIBREOFFICE)
def test_an_error_is_no_closed_route(folder, suffix):
    [fault] = run_workbook(saved_as(folder, suffix)[1], Destination()).outcome.errors
    assert fault.place == "Transport!D3"
    assert "#DIV/0!" in fault.text


@pytest.mark.parametrize(
    ("options", "words"),
    [(["--in-place"], "Leave out --in-place"), (["--force", "-o", "book.xlsb"], "must end in .xlsx")],
)
def test_the_file_itself_is_never_written(tmp_path, options, words):
    path = write(tmp_path / "book.xlsb", XLSB)
    done = xlsolve("run", path, "--json", *options, cwd=tmp_path)
    assert done.returncode == 2
    assert words in done.stdout
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], pack(XLSB))


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("a.xls", xls(b"", biff(0x2F, bytes(6))), "is encrypted"),
        ("a.xlsb", xls(b"") + "EncryptedPackage".encode("utf-16-le"), "is encrypted"),
        ("a.ods", ods_parts("") | {"META-INF/manifest.xml": b"<manifest:encryption-data/>"}, "is encrypted"),
        ("a.xls", xls(b"")[:-600], "cut short"),
        ("a.xlsb", pack(XLSB)[:-100], "cut short"),
        ("a.xlsb", XLSB | {"xl/worksheets/sheet4.bin": XLSB["xl/worksheets/sheet4.bin"][:-24]}, "cut short"),
        ("a.ods", ods_parts("") | {"content.xml": ods_parts("")["content.xml"][:-9]}, "cut short"),
        ("a.xls", XLSB, "really an .xlsb file. Rename it to end in .xlsb."),
        ("a.xlsb", ods_parts(""), "really an .ods file"),
        ("a.ods", xls(b""), "really an .xls file"),
        ("a.xls", b"<html><table></table></html>", "not a workbook"),
        ("a.xls", xls(b"", version=0x500), "Excel 95"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_read_gets_one_message(tmp_path, name, content, words):
    outcome = run_workbook(write(tmp_path / name, content), Destination()).outcome
    [fault] = outcome.errors
    assert outcome.status == "invalid"
    assert fault.text.startswith(name)
    assert words in fault.text
