"""What the records of .xls and .xlsb have in common."""

import struct
from collections.abc import Mapping, Sequence

from xlsolve import limits
from xlsolve.faults import InvalidInput
from xlsolve.tables.grid import Unreadable
from xlsolve.workbook.foreign.copy import ERRORS, NumberFormat

_SHORT_DATE = 14
_LOCAL_DATES = (*range(27, 37), *range(50, 59), *range(71, 82))
"""Formats that East Asian and Thai versions of Excel use without stating their codes."""
_LAST_BUILT_IN = 49


def packed_number(word: int) -> float:
    """An RkNumber, read as a signed word: an integer or the head of a double, perhaps in hundredths."""
    number: float = float(word >> 2) if word & 2 else struct.unpack("<d", struct.pack("<ii", 0, word & ~3))[0]
    return number / 100 if word & 1 else number


def error_cell(code: int) -> Unreadable:
    return Unreadable(ERRORS.get(code, "#N/A"))


def cell_formats(numbers: Sequence[int], codes: Mapping[int, str]) -> dict[int, NumberFormat]:
    """The number format of each cell style, from its format's number and the codes that the file states."""
    return {
        style: codes.get(number) or (_SHORT_DATE if number in _LOCAL_DATES else number * (number <= _LAST_BUILT_IN))
        for style, number in enumerate(numbers)
    }


def check_size(file_name: str, size: int) -> None:
    if size > limits.MOST_BINARY_BYTES:
        raise InvalidInput(
            f"{file_name} holds more than {limits.MOST_BINARY_BYTES / 1e6:,.0f} MB of records, the limit in this "
            "format. Save it as .xlsx, or remove what the model does not need."
        )
