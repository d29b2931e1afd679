"""What other programs need of our files, and what they do to them."""

import re
import shutil
import subprocess

import openpyxl
import pytest
from openpyxl.utils import range_boundaries
from openpyxl.worksheet.formula import ArrayFormula

from tests.support import ROOT, save, xlsolve
from tests.tables.books import COAL, parts_of, work, workbook, written
from xlsolve import models
from xlsolve.audit.verify import verify
from xlsolve.workbook.xlsx.package import pack

_LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
needs_gnumeric = pytest.mark.skipif(not shutil.which("ssconvert"), reason="Gnumeric is not installed")
WORDY = {"Settings": [*COAL["Settings"], ["Title", "A long title. " * 30]]}


@pytest.mark.parametrize("model", models.NAMES)
def test_fonts_have_their_properties_in_excels_order(model):
    order = ["b", "i", "strike", "u", "vertAlign", "sz", "color", "name", "family"]
    template = (ROOT / "templates" / f"{model}.xlsx").read_bytes()
    for font in re.findall(r"<font>(.*?)</font>", parts_of(work(template).data)["xl/styles.xml"].decode()):
        assert (names := re.findall(r"<(\w+)", font)) == sorted(names, key=order.index)


def test_text_functions_run_over_ranges_in_array_formulas_alone_and_those_meet_no_long_text(tmp_path):
    book = openpyxl.load_workbook(written(work(workbook(COAL | WORDY)).data, tmp_path))
    values = [cell.value for cell in book["Checks"]["B"]]
    arrays = [value.text for value in values if isinstance(value, ArrayFormula)]
    assert arrays
    assert not [value for value in values if isinstance(value, str) and re.search(r"(FIND|LEN|REPT|ISTEXT)\(", value)]
    for text in arrays:
        assert len(book["Checks"][re.search(r"\$G\$\d+", text)[0].replace("$", "")].value) <= 255
        sheet, cells = re.search(r"REPT\('([^']+)'!([A-Z0-9:]+)", text).groups()
        left, top, right, bottom = range_boundaries(cells)
        assert (
            max(len(str(cell)) for row in book[sheet].iter_rows(top, bottom, left, right, True) for cell in row) <= 255
        )


@needs_gnumeric
@pytest.mark.parametrize(
    ("edit", "verdict"),
    [((b"", b""), "PASS"), ((b">South<", b">Sooth<"), "FAIL"), ((b"long title. A", b"long title! A"), "FAIL")],
)
def test_checks_holds_in_gnumeric_until_a_text_is_edited(tmp_path, edit, verdict):
    parts = parts_of(work(workbook(COAL | WORDY)).data)
    parts |= {name: data.replace(*edit) for name, data in parts.items() if re.search(r"sheet[1-4]\.xml|Strings", name)}
    assert f"Verdict,{verdict}" in checks_in_gnumeric(pack(parts), tmp_path)


def checks_in_gnumeric(data, folder):
    command = ["ssconvert", "--recalc", "-S", written(data, folder), folder / "%s.csv"]
    subprocess.run(command, check=True, capture_output=True, timeout=120)
    return (folder / "Checks.csv").read_text(encoding="utf-8")


def stored_in_sharepoint(path):
    """With the parts that a document library adds, and the properties that it rewrites."""
    parts = parts_of(path.read_bytes())

    def add(part, closing, xml):
        parts[part] = parts[part].replace(closing, xml.encode() + closing)

    parts |= {
        "customXml/item1.xml": b"<properties/>",
        "docProps/custom.xml": b"<Properties/>",
        "[trash]/0000.dat": b"\xff",
    }
    parts["docProps/core.xml"] += b"\n"
    add("[Content_Types].xml", b"</Types>", '<Override PartName="/docProps/custom.xml" ContentType="application/xml"/>')
    add(
        "_rels/.rels",
        b"</Relationships>",
        f'<Relationship Id="s1" Type="{_LINKS}/custom-properties" Target="docProps/custom.xml"/>',
    )
    link = f'<Relationship Id="s2" Type="{_LINKS}/customXml" Target="../customXml/item1.xml"/>'
    add("xl/_rels/workbook.xml.rels", b"</Relationships>", link)
    return parts


def test_what_sharepoint_adds_is_no_edit_but_a_changed_sheet_still_is(tmp_path):
    book, output = save(COAL, tmp_path / "book.xlsx"), tmp_path / "book.solved.xlsx"
    assert xlsolve("run", book).returncode == 0
    output.write_bytes(pack(parts := stored_in_sharepoint(output)))
    assert (verify(output).differences, xlsolve("run", book).returncode) == ([], 0)
    output.write_bytes(
        pack(parts | {"xl/worksheets/sheet2.xml": parts["xl/worksheets/sheet2.xml"].replace(b">60<", b">61<")})
    )
    assert xlsolve("run", book).returncode == 2


MISREAD = ROOT / "tests/fixtures/format-1/misread"


@pytest.mark.parametrize(
    ("name", "words"),
    [("footnote", "raised"), ("of-which", "part of"), ("uncalculated", "never calculated"), ("turned", "wrong way")],
)
def test_an_input_that_an_earlier_version_misread_is_explained_and_not_called_edited(name, words):
    found = verify(MISREAD / f"{name}.xlsx")
    told = " ".join(message.text for message in found.differences)
    assert (found.edited, "unedited" in told, words in told) == (False, True, True)


def test_codes_that_an_earlier_version_printed_without_their_zeros_still_verify():
    assert verify(MISREAD / "padded-codes.xlsx").differences == []


def test_verify_mentions_an_input_that_was_hidden_afterwards(tmp_path):
    book = openpyxl.load_workbook(written(work(workbook()).data, tmp_path))
    book["Deposits"].row_dimensions[2].hidden = True
    found = verify(written(book, tmp_path))
    assert (found.differences, [remark.place for remark in found.remarks if remark.sheet == "Deposits"]) == (
        [],
        ["Deposits!A2"],
    )


@needs_gnumeric
@pytest.mark.parametrize("template", sorted((ROOT / "templates").glob("*.xlsx")), ids=lambda path: path.stem)
def test_every_solved_template_passes_in_gnumeric(tmp_path, template):
    assert "Verdict,PASS" in checks_in_gnumeric(work(template.read_bytes()).data, tmp_path)
