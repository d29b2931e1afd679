"""The user's workbook, opened for reading."""

from contextlib import suppress
from itertools import chain, count
from pathlib import Path

from xlsolve.faults import InvalidInput, Message, SystemFault, XlsolveError
from xlsolve.tables.grid import Grid
from xlsolve.workbook.contents import Contents
from xlsolve.workbook.edits import cells_match, find_edits
from xlsolve.workbook.marks import read_marks, seal_is_intact
from xlsolve.workbook.package import ROOT, Package
from xlsolve.workbook.reader import Reader

_LONGEST_NAME = 31
_SMALL_SHEET = 500_000
_CONTENT_TYPES = {
    "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml": ".xlsx",
    "application/vnd.ms-excel.sheet.macroenabled.main+xml": ".xlsm",
    "application/vnd.openxmlformats-officedocument.spreadsheetml.template.main+xml": ".xltx",
    "application/vnd.ms-excel.template.macroenabled.main+xml": ".xltm",
    "application/vnd.ms-excel.sheet.binary.macroenabled.main": ".xlsb",
}
_READABLE = (".xlsx", ".xlsm")
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
"""How both an .xls file and an encrypted workbook begin."""


class Book:
    def __init__(self, path: Path, data: bytes) -> None:
        self.path = path
        self.data = data
        self._contents = Contents(_open_package(path, data))
        self._reader = Reader(data, self._contents)
        self._marks = read_marks(self._contents)
        self._worksheets = {sheet.name: sheet for sheet in self._contents.sheets if sheet.link.kind == "worksheet"}
        self.user_sheets = [name for name, sheet in self._worksheets.items() if sheet not in self._marks]

    def grid(self, name: str) -> Grid:
        """The cells of a worksheet, the user's or a result. A merged range has its value in its first cell."""
        return self._reader.grid(self._worksheets[name])

    def has_sheet(self, name: str) -> bool:
        return name in self._worksheets

    def glance(self, name: str) -> Grid | None:
        """A sheet that is not needed: None if it is large or cannot be read."""
        part = self._worksheets[name].part
        with suppress(InvalidInput):
            return self.grid(name) if self._contents.package.size(part) <= _SMALL_SHEET else None
        return None

    def result_name(self, plain: str) -> str:
        """The name of a result sheet in this workbook. Once given it stays, since formulas may refer to it."""
        for sheet, mark in self._marks.items():
            if mark.plain_name == plain:
                return sheet.name
        taken = {sheet.name.casefold() for sheet in self._contents.sheets}
        endings = chain(["", " (xlsolve)"], (f" (xlsolve {number})" for number in count(2)))
        names = (plain[: _LONGEST_NAME - len(ending)].rstrip() + ending for ending in endings)
        return next(name for name in names if name.casefold() not in taken)

    def edited_results(self) -> list[Message]:
        """One message for each result sheet that holds work of the user's, which a new run would destroy."""
        if seal_is_intact(self._contents):
            return []
        package = self._contents.package
        found = (find_edits(package, self._reader, sheet, mark) for sheet, mark in self._marks.items())
        return [message for message in found if message]

    def cells_changed(self, name: str) -> bool:
        """Whether this is a result sheet whose constants, or the places of whose formulas, are not as written."""
        sheet = self._worksheets.get(name)
        if sheet is None or sheet not in self._marks:
            return False
        return not cells_match(self._contents.package, self._reader, sheet, self._marks[sheet])


def open_book(path: Path) -> Book:
    if path.is_dir():
        raise InvalidInput(f"{path} is a folder. Give the name of a workbook.")
    try:
        return Book(path, path.read_bytes())
    except (FileNotFoundError, NotADirectoryError) as error:
        raise InvalidInput(f"There is no file {path}. Check the name and the folder.") from error
    except PermissionError as error:
        raise SystemFault(
            f"{path} cannot be read. Close it in any program that has it open, and check that you may read it."
        ) from error
    except OSError as error:
        raise SystemFault(f"{path} cannot be read ({error.strerror}). Check the name and the drive.") from error


def is_untouched_result(path: Path) -> bool:
    """Whether xlsolve wrote this file and no part of it has changed since."""
    try:
        return path.is_file() and seal_is_intact(Contents(Package(path.read_bytes(), path.name)))
    except (OSError, XlsolveError):
        return False


def _open_package(path: Path, data: bytes) -> Package:
    name, suffix = path.name, path.suffix.lower()
    if suffix not in _READABLE:
        raise InvalidInput(f"{name} is not an .xlsx or .xlsm workbook. Open it in Excel and save it as .xlsx.")
    if not data:
        raise InvalidInput(f"{name} is empty. Save or copy the workbook again.")
    if data.startswith(_COMPOUND_FILE):
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise InvalidInput(f"{name} is encrypted. Save a copy without a password or a sensitivity label.")
        raise _misnamed(name, ".xls")
    not_a_workbook = InvalidInput(f"{name} is not a workbook, despite its name. Save it from Excel as .xlsx.")
    if not data.startswith(b"PK"):
        raise not_a_workbook
    package = Package(data, name)
    if "mimetype" in package and b"opendocument.spreadsheet" in package.read("mimetype"):
        raise _misnamed(name, ".ods")
    main = package.linked(ROOT, "officeDocument")
    true_suffix = _CONTENT_TYPES.get(package.content_type(main).lower()) if main else None
    if not true_suffix:
        raise not_a_workbook
    if true_suffix != suffix:  # Excel would refuse to open the solved copy, too
        raise _misnamed(name, true_suffix)
    return package


def _misnamed(name: str, true_suffix: str) -> InvalidInput:
    then = "" if true_suffix in _READABLE else ", open it in Excel and save it as .xlsx"
    return InvalidInput(f"{name} is really an {true_suffix} file. Rename it to end in {true_suffix}{then}.")
