"""A model's template: a guide and its input sheets, laid out from their declaration."""

import io
from collections.abc import Mapping
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from openpyxl import Workbook
from openpyxl.xml.constants import ARC_CORE, COREPROPS_NS, DCORE_NS

from xlsolve.tables import settings
from xlsolve.tables.schema import ListSheet, Schema
from xlsolve.workbook.template.guide import write_guide
from xlsolve.workbook.template.inputs import Rows, write_list, write_matrix, write_settings
from xlsolve.workbook.template.look import new_book
from xlsolve.workbook.template.rules import Rules

_PROPERTIES = (
    f'<cp:coreProperties xmlns:cp="{COREPROPS_NS}" xmlns:dc="{DCORE_NS}">'
    "<dc:creator>xlsolve</dc:creator></cp:coreProperties>"
)


def template_bytes(model: str, title: str, schema: Schema, data: Mapping[str, Rows]) -> bytes:
    """`data` has rows by sheet name, header first. Sheets that it lacks are left empty."""
    book = new_book()
    write_guide(book, title, schema, " ".join(source for (source,) in data.get("Source", ())))
    rules = Rules(book, schema)
    given = {row[0]: row[1] for row in data.get("Settings", ())} | {"Model": model, "Format": settings.FORMAT}
    write_settings(book, schema, given, rules)
    for spec in schema.sheets:
        if isinstance(spec, ListSheet):
            write_list(book, spec, data.get(spec.name, [[]]), rules)
        else:
            write_matrix(book, spec, data.get(spec.name, [[spec.corner]]), rules)
    return _without_dates(book)


def _without_dates(book: Workbook) -> bytes:
    """The file, with the same bytes whenever it is made."""
    dated, undated = io.BytesIO(), io.BytesIO()
    book.save(dated)
    with ZipFile(dated) as source, ZipFile(undated, "w") as target:
        for name in source.namelist():
            target.writestr(ZipInfo(name), _PROPERTIES if name == ARC_CORE else source.read(name), ZIP_DEFLATED)
    return undated.getvalue()
