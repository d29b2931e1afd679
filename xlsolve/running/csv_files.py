"""Result tables as CSV files, in a folder that may also hold the user's own."""

import csv
import hashlib
import io
import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from xlsolve.core.faults import Declined, SystemFault
from xlsolve.core.report import Table
from xlsolve.workbook.files import make_folder, refuse_unreadable, write_files

_RECORD = ".xlsolve-csv"
"""The hash of each file that xlsolve wrote there, by which it knows those that it may replace."""


class CsvFolder:
    def __init__(self, folder: Path, force: bool) -> None:
        self._folder, self._force = folder, force
        self._written: dict[str, str] = {}
        with suppress(OSError, ValueError, TypeError):
            self._written = dict(json.loads((folder / _RECORD).read_bytes()))

    def write(self, tables: Sequence[Table], along_with: Mapping[Path, bytes]) -> None:
        """Writes all or none. Tables of an earlier run that this one lacks are removed, lest they pass for its own."""
        folder = self._folder
        files = {folder / f"{table.name}.csv": _as_csv(table) for table in tables}
        for path in files:
            if path.exists() and not (self._force or self._is_ours(path)):
                raise Declined(
                    f"{path} exists and is not an untouched result of xlsolve's. "
                    "Choose another folder, or replace it with --force."
                )
        make_folder(folder)
        outdated = [path for path in folder.glob("*.csv") if path not in files and self._is_ours(path)]
        record = json.dumps({path.name: _hash(data) for path, data in files.items()}).encode()
        write_files({**along_with, **files, folder / _RECORD: record})
        for path in outdated:
            try:
                path.unlink()
            except OSError as error:
                raise SystemFault(f"{path} is from an earlier run and could not be removed. Delete it.") from error

    def _is_ours(self, path: Path) -> bool:
        if path.name not in self._written or not path.is_file():
            return False
        refuse_unreadable(path)
        return _hash(path.read_bytes()) == self._written[path.name]


def _hash(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _as_csv(table: Table) -> bytes:
    """With a byte-order mark, without which Excel does not take the file for UTF-8."""
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow([_inert(column.name) for column in table.columns])
    writer.writerows(map(_inert, row) for row in table.rows())
    return text.getvalue().encode("utf-8-sig")


def _inert(value: Any) -> Any:
    """A spreadsheet program would run a text that starts like a formula, so it gets an apostrophe in front."""
    return f"'{value}" if isinstance(value, str) and value.lstrip().startswith(tuple("=+-@＝＋－＠")) else value
