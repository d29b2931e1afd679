"""The values of an .xls workbook, as Excel has written them since 97 (MS-XLS)."""

from collections.abc import Iterator
from struct import iter_unpack, unpack_from

from xlsolve.core.faults import InvalidInput
from xlsolve.tables.grid import Unreadable
from xlsolve.workbook.foreign.binary import cell_looks, check_size, error_cell, font_of, packed_number, rich_text
from xlsolve.workbook.foreign.compound import Compound
from xlsolve.workbook.foreign.copy import Copy, Look, Runs, Value
from xlsolve.workbook.xlsx.refusals import encrypted, not_a_workbook

_BOF, _EOF, _CONTINUE = 0x809, 0x0A, 0x3C
_FILE_PASS, _DATE_1904, _BOUND_SHEET, _SST, _FORMAT, _XF, _RECALC_ID = 0x2F, 0x22, 0x85, 0xFC, 0x41E, 0xE0, 0x1C1
_NUMBER, _RK, _MUL_RK, _LABEL_SST, _LABEL, _RICH_LABEL, _BOOL_ERR = 0x203, 0x27E, 0xBD, 0xFD, 0x204, 0xD6, 0x205
_FORMULA, _STRING, _MERGE_CELLS, _FONT, _ROW, _COLUMNS = 0x06, 0x207, 0xE5, 0x31, 0x208, 0x7D
_CELLS = {_NUMBER, _RK, _LABEL_SST, _LABEL, _RICH_LABEL, _BOOL_ERR, _FORMULA}
_EXCEL_97 = 0x600
_NO_NUMBER = b"\xff\xff"
"""Ends the saved value of a formula that gives a text, a truth value or an error."""


def read_xls(data: bytes, file_name: str) -> Copy:
    check_size(file_name, len(data))
    compound = Compound(data)
    if "Workbook" not in compound and "Book" not in compound:
        raise not_a_workbook(file_name)
    stream = compound.read("Workbook" if "Workbook" in compound else "Book")
    if unpack_from("<H2xH", stream) != (_BOF, _EXCEL_97):
        raise InvalidInput(f"{file_name} is in the format of Excel 95 or older. Open it in Excel and save it as .xlsx.")
    return _Workbook(stream, file_name).copy


class _Workbook:
    def __init__(self, stream: bytes, file_name: str) -> None:
        self.copy = Copy(file_name)
        self._strings: list[str | Runs] = []
        self._fonts: dict[int, int] = {}
        self._calculated = False
        sheets, formats, codes = {}, [], {}
        for kind, pieces in _records(stream, 0):
            data = pieces[0]
            if kind == _FILE_PASS:
                raise encrypted(file_name)
            if kind == _DATE_1904:
                self.copy.counts_from_1904 = data[0] == 1
            elif kind == _RECALC_ID:
                self._calculated = True
            elif kind == _BOUND_SHEET and data[5] == 0:  # a worksheet, not a chart or a macro
                start, visibility = unpack_from("<IB", data)
                if start in sheets:
                    raise ValueError("two sheets start at one place")
                sheets[start] = _Text(pieces, 6).string(length_bytes=1), bool(visibility & 3)
            elif kind == _FORMAT:
                codes[unpack_from("<H", data)[0]] = _Text(pieces, 2).string()
            elif kind == _XF:
                formats.append(unpack_from("<HH", data)[::-1])
            elif kind == _FONT:  # No font has the number 4.
                self._fonts[len(self._fonts) + (len(self._fonts) > 3)] = font_of(*unpack_from("<2xH4xH", data))
            elif kind == _SST:
                text = _Text(pieces, 8)
                while not text.finished and len(self._strings) < unpack_from("<4xI", data)[0]:
                    self._strings.append(rich_text(text.string(), text.runs, self._fonts))
        self._formats = cell_looks(formats, codes, self._fonts)
        for start, (name, hidden) in sheets.items():
            self.copy.start_sheet(name, hidden)
            self._read_sheet(stream, start)

    def _read_sheet(self, stream: bytes, start: int) -> None:
        put, formats = self.copy.put, self._formats
        awaiting_text = []
        for kind, pieces in _records(stream, start):
            data = pieces[0]
            if kind in _CELLS:
                row, column, style = unpack_from("<3H", data)
                if kind == _FORMULA and data[6] == 0 and data[12:14] == _NO_NUMBER:
                    awaiting_text.append((row, column))
                else:
                    put(row, column, self._value(kind, pieces), formats.get(style, Look()))
            elif kind == _STRING and awaiting_text:
                put(*awaiting_text.pop(), _Text(pieces, 0).string(), Look())
            elif kind == _MUL_RK:
                row, first = unpack_from("<2H", data)
                for column, (style, word) in enumerate(iter_unpack("<Hi", data[4:-2]), first):
                    put(row, column, packed_number(word), formats.get(style, Look()))
            elif kind == _ROW and data[12] & 0x20:
                self.copy.hide_rows(*unpack_from("<H", data) * 2)
            elif kind == _COLUMNS and data[8] & 1:
                self.copy.hide_columns(*unpack_from("<HH", data))
            elif kind == _MERGE_CELLS:
                for corners in iter_unpack("<4H", b"".join(pieces)[2:]):
                    self.copy.merge(*corners)
        for row, column in awaiting_text:
            put(row, column, Unreadable(), Look())

    def _value(self, kind: int, pieces: list[bytes]) -> Value:
        data = pieces[0]
        if kind == _NUMBER or (kind == _FORMULA and data[12:14] != _NO_NUMBER):
            return unpack_from("<d", data, 6)[0]
        if kind == _RK:
            return packed_number(unpack_from("<i", data, 6)[0])
        if kind == _LABEL_SST:
            return self._strings[unpack_from("<I", data, 6)[0]]
        if kind == _BOOL_ERR:
            return error_cell(data[6]) if data[7] else bool(data[6])
        if kind != _FORMULA:
            return _Text(pieces, 6).string()
        # Libraries that cannot calculate save an empty text for every formula, so that is believed only
        # of a file that names the version of the program that calculated it.
        results: dict[int, Value] = {1: bool(data[8]), 2: error_cell(data[8])}
        return "" if data[6] == 3 and self._calculated else results.get(data[6], Unreadable())


def _records(stream: bytes, position: int) -> Iterator[tuple[int, list[bytes]]]:
    """Each record of one substream, with its continuations. The substreams of charts on a sheet are passed over."""
    if unpack_from("<H", stream, position)[0] != _BOF:
        raise ValueError("no substream starts here")
    depth = 0
    while True:
        kind, length = unpack_from("<HH", stream, position)
        depth += (kind == _BOF) - (kind == _EOF)
        if not depth:
            return
        position += 4 + length
        pieces = [stream[position - length : position]]
        while (following := unpack_from("<HH", stream, position))[0] == _CONTINUE:
            position += 4 + following[1]
            pieces.append(stream[position - following[1] : position])
        if depth == 1:
            yield kind, pieces


class _Text:
    """Strings in a record. Where one runs on into a continuation, that starts by restating the width of a character."""

    def __init__(self, pieces: list[bytes], position: int) -> None:
        self._later = pieces[:0:-1]
        self._piece, self._position = pieces[0], position
        self.runs = b""
        """Of the last string."""

    @property
    def finished(self) -> bool:
        return not self._later and self._position >= len(self._piece)

    def string(self, length_bytes: int = 2) -> str:
        left, flags = self._integer(length_bytes), self._integer(1)
        runs = self._integer(2) if flags & 8 else 0
        phonetics = self._integer(4) if flags & 4 else 0
        units = b""
        while left:
            if self._position == len(self._piece):
                flags = self._integer(1)
            width = 2 if flags & 1 else 1
            here = min(left, (len(self._piece) - self._position) // width)
            if not here and self._position < len(self._piece):
                raise ValueError("half a character")
            data = self._take(here * width)
            units += data if width == 2 else data.decode("latin-1").encode("utf-16-le")
            left -= here
        self.runs = self._take(4 * runs + phonetics)[: 4 * runs]
        return units.decode("utf-16-le", "replace")

    def _integer(self, size: int) -> int:
        return int.from_bytes(self._take(size), "little")

    def _take(self, size: int) -> bytes:
        taken = []
        while size > len(self._piece) - self._position:
            taken.append(self._piece[self._position :])
            size -= len(taken[-1])
            self._piece, self._position = self._later.pop(), 0
        self._position += size
        return b"".join([*taken, self._piece[self._position - size : self._position]])
