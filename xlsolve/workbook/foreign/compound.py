"""The container of an .xls file: named streams in chains of sectors (MS-CFB)."""

import struct
from collections.abc import Sequence

import numpy as np

_HEADER = struct.Struct("<30xH12xII8xI4xI4x109I")
_ENTRY = struct.Struct("<64sH2xIII36xII4x")
_NONE = 0xFFFFFFFA
"""Numbers from here on name no sector or entry."""
_SMALL_SECTOR = 64
_SMALL_STREAM = 4096


class Compound:
    """Damage raises ValueError, LookupError or struct.error."""

    def __init__(self, data: bytes) -> None:
        shift, table_length, directory, self._small_table, more, *table_sectors = _HEADER.unpack_from(data)
        if shift not in (9, 12) or table_length << shift > len(data):
            raise ValueError("not the header of a compound file")
        self._size = 1 << shift
        self._body = memoryview(data)[self._size :]
        while len(table_sectors) < table_length:
            *listed, more = _words(_sector(self._body, self._size, more))
            table_sectors += listed
            if not listed:
                raise ValueError("the list of sectors is cut short")
        table = [_sector(self._body, self._size, number) for number in table_sectors[:table_length]]
        if any(len(sector) < self._size for sector in table):
            raise ValueError("the table of sectors is cut short")
        self._table = _words(b"".join(table))
        self._root, *_ = entries = list(_ENTRY.iter_unpack(self._chain(directory)))
        # Only the root's own streams count: an embedded workbook has streams of the same names.
        self._streams: dict[str, tuple[int, int]] = {}
        waiting, seen = [self._root[4]], set()
        while waiting:
            if (number := waiting.pop()) < _NONE and number not in seen:
                seen.add(number)
                name, length, left, right, _, start, size = entries[number]
                self._streams[name[: max(length - 2, 0)].decode("utf-16-le").lower()] = start, size
                waiting += [left, right]

    def __contains__(self, name: str) -> bool:
        return name.lower() in self._streams

    def read(self, name: str) -> bytes:
        start, size = self._streams[name.lower()]
        if size >= _SMALL_STREAM:
            data = self._chain(start)
        else:
            small = memoryview(self._chain(self._root[5]))
            data = _follow(small, _SMALL_SECTOR, _words(self._chain(self._small_table)), start)
        if len(data) < size:
            raise ValueError("the stream is cut short")
        return data[:size]

    def _chain(self, start: int) -> bytes:
        return _follow(self._body, self._size, self._table, start)


def _follow(body: memoryview, size: int, table: Sequence[int], number: int) -> bytes:
    """The sectors of a chain. Some programs do not fill up the file's last sector, so a chain's last may be short."""
    sectors: list[memoryview] = []
    while number < _NONE:
        if len(sectors) * size > len(body) or (sectors and len(sectors[-1]) < size):
            raise ValueError("the chain is a loop, or leaves the file")
        sectors.append(_sector(body, size, number))
        number = table[number]
    return b"".join(sectors)


def _sector(body: memoryview, size: int, number: int) -> memoryview:
    return body[number * size : (number + 1) * size]


def _words(data: bytes | memoryview) -> list[int]:
    return np.frombuffer(data, "<u4").tolist()
