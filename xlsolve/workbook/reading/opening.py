"""What kind of file a workbook is, and the .xlsx that stands for it."""

import struct
from pathlib import Path
from xml.parsers import expat

from xlsolve.core import limits
from xlsolve.core.faults import InvalidInput, Message
from xlsolve.workbook.foreign.copy import Copy
from xlsolve.workbook.foreign.ods import CONTENT, read_ods
from xlsolve.workbook.foreign.xls import read_xls
from xlsolve.workbook.foreign.xlsb import read_xlsb
from xlsolve.workbook.reading.survey import survey, survey_xlsx
from xlsolve.workbook.xlsx.package import ROOT, Package
from xlsolve.workbook.xlsx.refusals import damaged, encrypted, not_a_workbook, too_many_cells

NATIVE = (".xlsx", ".xlsm")
READABLE = (*NATIVE, ".xls", ".xlsb", ".ods")

_CONTENT_TYPES = {
    "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml": ".xlsx",
    "application/vnd.ms-excel.sheet.macroenabled.main+xml": ".xlsm",
    "application/vnd.openxmlformats-officedocument.spreadsheetml.template.main+xml": ".xltx",
    "application/vnd.ms-excel.template.macroenabled.main+xml": ".xltm",
    "application/vnd.ms-excel.sheet.binary.macroenabled.main": ".xlsb",
}
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
"""How both an .xls file and an encrypted workbook begin."""
_ODS_MANIFEST = "META-INF/manifest.xml"


def as_xlsx(path: Path, data: bytes) -> tuple[bytes, list[Message]]:
    """The file itself or a copy of its values, and what the user must be told of a copy."""
    name, suffix = path.name, path.suffix.lower()
    if suffix not in READABLE:
        raise InvalidInput(f"{name} is not an .xlsx, .xlsm, .xls, .xlsb or .ods workbook. Save it from Excel as .xlsx.")
    if not data:
        raise InvalidInput(f"{name} is empty. Save or copy the workbook again.")
    package = Package(data, name) if data.startswith(b"PK") else None
    if (true_suffix := _true_suffix(name, data, package)) != suffix:  # Excel would refuse the solved copy, too
        then = "" if true_suffix in READABLE else ", open it in Excel and save it as .xlsx"
        raise InvalidInput(f"{name} is really an {true_suffix} file. Rename it to end in {true_suffix}{then}.")
    if package and suffix in NATIVE:
        survey_xlsx(package)
        return data, []
    try:
        copy = _read_zipped(package, suffix) if package else read_xls(data, name)
    except (ValueError, LookupError, struct.error, expat.ExpatError) as error:
        raise damaged(name, "it is cut short or its contents are unreadable") from error
    notice = (
        f"{name} is an {suffix} file, so the solved workbook is an .xlsx that holds only the values of your sheets, "
        "without their formulas, formatting or charts. To keep those, save it as .xlsx first."
    )
    renamed = (
        f"An .xlsx cannot have a sheet named '{old}', so it is called '{new}'." for old, new in copy.renamed.items()
    )
    return copy.xlsx(), [Message(text) for text in (notice, *renamed)]


def _true_suffix(name: str, data: bytes, package: Package | None) -> str:
    if data.startswith(_COMPOUND_FILE):
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise encrypted(name)
        return ".xls"
    if package is None:
        raise not_a_workbook(name)
    if "mimetype" in package and b"opendocument.spreadsheet" in next(package.chunks("mimetype"), b""):
        return ".ods"
    main = package.linked(ROOT, "officeDocument")
    if not (suffix := _CONTENT_TYPES.get(package.content_type(main).lower()) if main else None):
        raise not_a_workbook(name)
    return suffix


def _read_zipped(package: Package, suffix: str) -> Copy:
    if suffix == ".xlsb":
        return read_xlsb(package)
    if _ODS_MANIFEST in package and b":encryption-data" in next(package.chunks(_ODS_MANIFEST), b""):
        raise encrypted(package.file_name)
    if survey(package, CONTENT, [b"office:value-type="], limits.MOST_CONVERTED_CELLS) > limits.MOST_CONVERTED_CELLS:
        raise too_many_cells(package.file_name)
    return read_ods(package)
