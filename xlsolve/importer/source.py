"""A published file, opened as sheets."""

from collections.abc import Iterator
from hashlib import sha256
from pathlib import Path

from xlsolve.core.faults import InvalidInput, SystemFault
from xlsolve.core.wording import quoted
from xlsolve.importer.delimited import read_rows
from xlsolve.importer.sheet import Sheet, tidy
from xlsolve.tables.labels import advice, key
from xlsolve.tables.numbers import readings
from xlsolve.workbook.reading.book import open_book
from xlsolve.workbook.reading.opening import READABLE

_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


class Source:
    """A CSV file is one sheet without a name."""

    def __init__(self, path: Path, encoding: str | None = None) -> None:
        self.name = tidy(path.name)
        self.judged_encoding = None
        self._book = open_book(path) if path.suffix.lower() in READABLE else None
        data = self._book.data if self._book else _read(path)
        self.digest = sha256(data).hexdigest()
        if not self._book:
            self._rows, self.judged_encoding = read_rows(self.name, data, encoding)

    def sheets(self, wanted: str | None = None) -> Iterator[Sheet]:
        if not self._book:
            if wanted:
                raise InvalidInput(f"{self.name} is a text file, which has no sheets. Leave out --sheet.")
            yield Sheet("", self._rows)
            return
        names = self._book.user_sheets
        if wanted:
            names = [wanted] if wanted in names else [name for name in names if key(name) == key(wanted)]
            if not names:
                raise InvalidInput(
                    f"{self.name} has no sheet {quoted(wanted)}. {advice(wanted, self._book.user_sheets)}"
                )
        for grid in map(self._book.grid, names):
            for (row, column), how in grid.looks.marked().items():  # 60 with a raised 1 is not 601.
                cell = grid.rows[row][column] if row < len(grid.rows) and column < len(grid.rows[row]) else None
                if isinstance(cell, str) and readings(cell):
                    grid.rows[row][column] = f"{cell}, with digits {how},"
            yield Sheet(grid.name, grid.rows, grid.merged)


def _read(path: Path) -> bytes:
    if not path.is_file():
        raise InvalidInput(f"There is no file {path}. Check the name and the folder.")
    try:
        data = path.read_bytes()
    except OSError as error:
        raise SystemFault(f"{path} cannot be read ({error.strerror}). Close it in any program that has it.") from error
    if not data.strip():
        raise InvalidInput(f"{path.name} is empty. Download or save it again.")
    if data.startswith(_WORKBOOK_STARTS):
        raise InvalidInput(f"{path.name} is a workbook or an archive, not CSV. Unpack it, or give it its true ending.")
    return data
