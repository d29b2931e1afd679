"""What the records of .xls and .xlsb have in common."""

import struct
from collections.abc import Mapping, Sequence

from xlsolve.core import limits
from xlsolve.core.faults import InvalidInput
from xlsolve.tables.grid import Unreadable
from xlsolve.workbook.foreign.copy import ERRORS, PLAIN, RAISED, STRUCK, Look, NumberFormat, Runs, in_fonts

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


def cell_looks(
    styles: Sequence[tuple[int, int]], codes: Mapping[int, str], fonts: Mapping[int, int]
) -> dict[int, Look]:
    """Of each cell style, from the numbers of its format and its font, and the codes that the file states."""

    def number_format(number: int) -> NumberFormat:
        return codes.get(number) or (_SHORT_DATE if number in _LOCAL_DATES else number * (number <= _LAST_BUILT_IN))

    return {style: Look(number_format(number), fonts.get(font, PLAIN)) for style, (number, font) in enumerate(styles)}


def font_of(flags: int, script: int) -> int:
    return STRUCK if flags & 8 else RAISED if script else PLAIN


def rich_text(text: str, runs: bytes, fonts: Mapping[int, int]) -> str | Runs:
    """Each run is its first character and its font."""
    starts = [(0, -1), *struct.iter_unpack("<HH", runs)]
    ends = [*(start for start, _ in starts[1:]), len(text)]
    parts = [(text[start:end], fonts.get(font, PLAIN)) for (start, font), end in zip(starts, ends, strict=True)]
    return in_fonts(parts) if "".join(part for part, _ in parts) == text else text


def check_size(file_name: str, size: int) -> None:
    if size > limits.MOST_BINARY_BYTES:
        raise InvalidInput(
            f"{file_name} holds more than {limits.MOST_BINARY_BYTES / 1e6:,.0f} MB of records, the limit in this "
            "format. Save it as .xlsx, or remove what the model does not need."
        )
