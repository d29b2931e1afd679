"""The values of an .xlsb workbook: the parts of an .xlsx, with binary records in place of XML (MS-XLSB)."""

from collections.abc import Iterator
from struct import unpack_from
from typing import NamedTuple

from xlsolve.workbook.foreign.binary import cell_looks, check_size, error_cell, font_of, packed_number, rich_text
from xlsolve.workbook.foreign.copy import Copy, Look, Runs, Value
from xlsolve.workbook.xlsx.package import ROOT, Package

_ROW, _BLANK, _RK, _ERROR, _BOOL, _REAL, _TEXT, _SHARED_TEXT = range(8)
_RICH_TEXT = 62
_FULL_CELLS = {kind: kind for kind in (*range(_BLANK, 8), _RICH_TEXT)} | {8: _TEXT, 9: _REAL, 10: _BOOL, 11: _ERROR}
"""What each record holds. Those from 8 to 11 are formulas, which start with their saved value."""
_SHORT_CELLS = {kind + 11: kind for kind in range(_BLANK, 8)}
"""These state no column, and follow the cell before."""
_SST_ITEM, _FONT, _FORMAT, _XF, _COLUMNS, _BEGIN_CELL_XFS, _END_CELL_XFS = 19, 43, 44, 47, 60, 617, 618
_END_SHEET, _END_SHEET_LIST, _PROPERTIES, _SHEET, _MERGE_CELL = 130, 144, 153, 156, 176
_NO_STRING = 0xFFFFFFFF


class _Tables(NamedTuple):
    """What cells refer to by number."""

    strings: list[str | Runs]
    looks: dict[int, Look]
    fonts: dict[int, int]


def read_xlsb(package: Package) -> Copy:
    main = package.linked(ROOT, "officeDocument") or ""
    links = package.links(main)
    sheets = {link.id: link.part or "" for link in links if link.kind == "worksheet"}
    shared, styles = package.linked(main, "sharedStrings"), package.linked(main, "styles")
    check_size(package.file_name, sum(package.size(part) for part in (main, shared, styles, *sheets.values()) if part))
    items = _records(package.read(shared) if shared else b"")
    looks, fonts = _styles(package.read(styles) if styles else b"")
    tables = _Tables([_rich_string(data, 0, fonts) for kind, data in items if kind == _SST_ITEM], looks, fonts)
    copy, known = Copy(package.file_name), {link.id for link in links}
    for kind, data in _records(package.read(main), until=_END_SHEET_LIST):
        if kind == _PROPERTIES:
            copy.counts_from_1904 = bool(data[0] & 1)
        elif kind == _SHEET and (length := unpack_from("<I", data, 8)[0]) != _NO_STRING:
            if (link := _string(data, 8)) not in known:
                raise ValueError("a sheet has no part")
            if link in sheets:
                copy.start_sheet(_string(data, 12 + 2 * length), hidden=data[0] != 0)
                _read_sheet(package.read(sheets[link]), tables, copy)
    return copy


def _styles(part: bytes) -> tuple[dict[int, Look], dict[int, int]]:
    numbers, codes, for_cells = [], {}, False
    fonts: dict[int, int] = {}
    for kind, data in _records(part):
        if kind == _FORMAT:
            codes[unpack_from("<H", data)[0]] = _string(data, 2)
        elif kind in (_BEGIN_CELL_XFS, _END_CELL_XFS):
            for_cells = kind == _BEGIN_CELL_XFS
        elif kind == _XF and for_cells:
            numbers.append(unpack_from("<2xHH", data))
        elif kind == _FONT:
            fonts[len(fonts)] = font_of(*unpack_from("<2xH2xH", data))
    return cell_looks(numbers, codes, fonts), fonts


def _read_sheet(part: bytes, tables: _Tables, copy: Copy) -> None:
    row, column = 0, -1
    for kind, data in _records(part, until=_END_SHEET):
        if kind in _FULL_CELLS:
            column, style = unpack_from("<II", data)
            copy.put(
                row, column, _value(_FULL_CELLS[kind], data, 8, tables), tables.looks.get(style & 0xFFFFFF, Look())
            )
        elif kind in _SHORT_CELLS:
            column, style = column + 1, unpack_from("<I", data)[0]
            copy.put(
                row, column, _value(_SHORT_CELLS[kind], data, 4, tables), tables.looks.get(style & 0xFFFFFF, Look())
            )
        elif kind == _ROW:
            row, column = unpack_from("<I", data)[0], -1
            if data[11] & 0x10:
                copy.hide_rows(row, row)
        elif kind == _COLUMNS and data[16] & 1:
            copy.hide_columns(*unpack_from("<II", data))
        elif kind == _MERGE_CELL:
            copy.merge(*unpack_from("<4I", data))


def _value(kind: int, data: bytes, start: int, tables: _Tables) -> Value:
    if kind == _REAL:
        return unpack_from("<d", data, start)[0]
    if kind == _RK:
        return packed_number(unpack_from("<i", data, start)[0])
    if kind == _SHARED_TEXT:
        return tables.strings[unpack_from("<I", data, start)[0]]
    if kind in (_TEXT, _RICH_TEXT):
        return _string(data, start) if kind == _TEXT else _rich_string(data, start, tables.fonts)
    if kind == _ERROR:
        return error_cell(data[start])
    return bool(data[start]) if kind == _BOOL else ""


def _rich_string(data: bytes, start: int, fonts: dict[int, int]) -> str | Runs:
    """Its first bit says that the count of its runs, and the runs, follow the text."""
    text, end = _string(data, start + 1), start + 5 + 2 * unpack_from("<I", data, start + 1)[0]
    runs = data[end + 4 : end + 4 + 4 * unpack_from("<I", data, end)[0]] if data[start] & 1 else b""
    return rich_text(text, runs, fonts)


def _string(data: bytes, start: int) -> str:
    end = start + 4 + 2 * unpack_from("<I", data, start)[0]
    if end > len(data):
        raise ValueError("a text is cut short")
    return data[start + 4 : end].decode("utf-16-le", "replace")


def _records(part: bytes, until: int | None = None) -> Iterator[tuple[int, bytes]]:
    """Each record's type and content. Type and length take seven bits a byte, and the eighth says that more follow."""
    position = 0
    while position < len(part):
        kind = part[position]
        if kind & 0x80:
            position += 1
            kind = kind & 0x7F | part[position] << 7
        length = 0
        for shift in (0, 7, 14, 21):
            position += 1
            length |= (part[position] & 0x7F) << shift
            if part[position] < 0x80:
                break
        position += 1 + length
        if position > len(part):
            raise ValueError("a record is cut short")
        if kind == until:
            return
        yield kind, part[position - length : position]
    if until is not None:
        raise ValueError("the part is cut short")
