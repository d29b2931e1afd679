"""What is generated from the declarations is up to date. If not, run `make generated`."""

import zipfile
from xml.etree.ElementTree import canonicalize

import pytest

from tests.support import ROOT, run_json, xlsolve
from tools.regenerate import sheets_page, write_templates
from xlsolve import models

TEMPLATES = sorted(path for path in (ROOT / "templates").glob("*.xlsx") if ".solved" not in path.name)


def content(path):
    """Whether openpyxl writes with lxml changes the bytes, but not the XML. The properties hold its version."""
    with zipfile.ZipFile(path) as archive:
        names = [name for name in archive.namelist() if not name.startswith("docProps/")]
        return {name: canonicalize(archive.read(name), rewrite_prefixes=True) for name in names}


def test_the_templates_are_what_new_writes(tmp_path):
    write_templates(tmp_path)
    assert sorted(path.name for path in tmp_path.iterdir()) == [path.name for path in TEMPLATES]
    for path in TEMPLATES:
        assert content(path) == content(tmp_path / path.name), path.name


def test_the_sheet_reference_is_current():
    assert (ROOT / "docs" / "sheets.md").read_text(encoding="utf-8") == sheets_page()


@pytest.mark.parametrize("template", TEMPLATES, ids=lambda path: path.stem)
def test_each_template_solves(template, tmp_path):
    code, line = run_json(template, "-o", tmp_path)
    assert (code, line["status"]) == (0, "solved")


@pytest.mark.parametrize("model", models.NAMES)
def test_a_blank_template_asks_to_be_filled_in(model, tmp_path):
    xlsolve("new", model, "blank.xlsx", "--blank", cwd=tmp_path)
    code, line = run_json(tmp_path / "blank.xlsx")
    assert code == 2
    assert {error["message"].partition(".")[0] for error in line["errors"]} == {"The table is empty"}
