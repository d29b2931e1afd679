"""A worksheet's cells as a grid, read with python-calamine."""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from itertools import chain, pairwise
from typing import Any

from python_calamine import CalamineWorkbook

from xlsolve.core import limits
from xlsolve.core.faults import InvalidInput, Message
from xlsolve.tables.grid import Grid, address
from xlsolve.tables.looks import Place
from xlsolve.workbook.xlsx.contents import Contents, Sheet
from xlsolve.workbook.xlsx.refusals import sheet_too_large, too_much_text
from xlsolve.workbook.xlsx.scan import SheetXml

_LONG_TEXT = 200


class Reader:
    def __init__(self, data: bytes, contents: Contents) -> None:
        self._data = data
        self._contents = contents

    def grid(self, sheet: Sheet, xml: SheetXml | None = None) -> Grid:
        xml = xml or SheetXml(self._contents.package.read(sheet.part))
        if not xml.has_cell_list:
            raise self._damaged(sheet)
        self._refuse_excess(sheet, xml)
        unreadable = xml.unreadable()
        del xml
        with self._reporting_damage(sheet):
            cells = self._workbook.get_sheet_by_index(self._contents.sheets.index(sheet))
            rows: list[list[Any]] = cells.to_python(skip_empty_area=False)
            ranges = cells.merged_cell_ranges or []
        height, width = pad(rows, list(unreadable))
        for (row, column), cell in unreadable.items():
            rows[row][column] = cell
        merged = tuple(
            (top, left, min(bottom, height - 1), min(right, width - 1))
            for (top, left), (bottom, right) in dict.fromkeys(ranges)
            if top < height and left < width
        )
        if sum((bottom - top + 1) * (right - left + 1) for top, left, bottom, right in merged) > 2 * height * width:
            raise self._contents.package.damaged(f"the merged ranges of the sheet '{sheet.name}' overlap")
        return Grid(sheet.name, rows, merged)

    def _refuse_excess(self, sheet: Sheet, xml: SheetXml) -> None:
        """Calamine allocates the whole extent as soon as it opens a sheet, and copies a shared text into each cell."""
        if stray := xml.stray_cell():
            text = (
                "This cell holds something far away from the rest of the sheet, which makes the sheet too large "
                "to read. Clear the cell, or move it next to the table."
            )
            raise InvalidInput([Message(text, sheet.name, address(*stray))])
        if xml.spans_more_than(limits.MOST_SHEET_CELLS):
            raise sheet_too_large(sheet.name)
        if self._long_texts and sum(self._long_texts.get(text, 0) for text in xml.shared_texts()) > limits.MOST_TEXT:
            raise too_much_text(self._contents.package.file_name)

    @cached_property
    def _long_texts(self) -> dict[int, int]:
        """The bytes of each shared text that takes much more room than the cell that refers to it."""
        package = self._contents.package
        part = package.linked(self._contents.part, "sharedStrings")
        xml = package.read(part) if part and part in package else b""
        starts = chain((match.start() for match in re.finditer(rb"<(?:[\w.-]+:)?si[\s/>]", xml)), [len(xml)])
        sizes = (end - start for start, end in pairwise(starts))
        return {number: size for number, size in enumerate(sizes) if size > _LONG_TEXT}

    @cached_property
    def _workbook(self) -> CalamineWorkbook:
        return CalamineWorkbook.from_filelike(io.BytesIO(self._data))

    @contextmanager
    def _reporting_damage(self, sheet: Sheet) -> Iterator[None]:
        try:
            yield
        except (KeyboardInterrupt, SystemExit, MemoryError):
            raise
        except BaseException as error:  # a Rust panic is no Exception, and its class cannot be imported
            self.__dict__.pop("_workbook", None)
            if "Cell limit exceeded" in str(error):
                raise sheet_too_large(sheet.name) from error
            raise self._damaged(sheet) from error

    def _damaged(self, sheet: Sheet) -> InvalidInput:
        return self._contents.package.damaged(f"the sheet '{sheet.name}' cannot be read")


def pad(rows: list[list[Any]], places: list[Place]) -> tuple[int, int]:
    """Extend the rows with blanks to hold these places. Returns the height and width."""
    height = max([len(rows), *(row + 1 for row, _ in places)])
    width = max([len(rows[0]) if rows else 0, *(column + 1 for _, column in places)])
    if places:
        rows += [[] for _ in range(height - len(rows))]
        for row in rows:
            row += [""] * (width - len(row))
    return height, width
