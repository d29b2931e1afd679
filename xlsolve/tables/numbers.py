"""Numbers typed as text: `3,5`, `1 234,5`, `1,234.5`, `12%`, `−2e3`."""

import math
import re
import unicodedata
from collections.abc import Iterable

_DIGIT = re.compile("[0-9]")
_NOTHING = re.compile(r"[-\u2010-\u2015\u2212]*|\.{3}|…|[$€£¥₽] ?[-–—]+|[-–—]+ ?[$€£¥₽]")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u202a\u202c\u2060\ufeff"))
_MINUS = dict.fromkeys(map(ord, "\u2010\u2011\u2012\u2013\u2212"), "-")


def _pattern(mark: str, separators: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<gap>[{separators} '’])\d{{3}}(?:(?P=gap)\d{{3}})*"
    return re.compile(
        rf"(?P<sign>[-+]?) ?(?P<whole>{grouped}|\d+|(?={mark}\d))(?:{mark}(?P<fraction>\d*))?"
        r"(?:[eE](?P<exponent>[-+]?\d{1,3}))?(?P<percent> ?%)?",
        re.ASCII,
    )


_BY_DECIMAL_MARK = {".": _pattern(r"\.", ","), ",": _pattern(",", ".")}


def _tidy(text: str) -> str:
    return " ".join(text.translate(_INVISIBLE).split())


def is_nothing(text: str) -> bool:
    """Whether the text is a blank, a dash or `...`."""
    return _NOTHING.fullmatch(_tidy(text)) is not None


def readings(text: str) -> dict[str, float]:
    """The value of the text under each decimal mark that makes a number of it."""
    text = _tidy(text).translate(_MINUS)
    found = {}
    for mark, pattern in _BY_DECIMAL_MARK.items():
        if match := pattern.fullmatch(text):
            exponent = int(match["exponent"] or 0) - (2 if match["percent"] else 0)
            whole = re.sub(r"\D", "", match["whole"])
            value = float(f"{match['sign']}0{whole}.{match['fraction'] or 0}e{exponent}")
            if math.isfinite(value):
                found[mark] = value
    return found


def currency_of(text: str) -> str:
    return next((letter for letter in text if unicodedata.category(letter) == "Sc"), "")


def amounts(text: str) -> dict[str, float]:
    """As `readings`, and also of what accountants write: `$20`, `20 €`, and `(12)` or `12-` for a negative figure."""
    if not _DIGIT.search(text):
        return {}
    if found := readings(text):
        return found
    text = _tidy(text).translate(_MINUS)
    if (sign := currency_of(text)) and not re.search(rf"\d.*{re.escape(sign)}.*\d|%", text):
        text = text.replace(sign, "", 1).strip()
    if negative := re.fullmatch(r"\( ?([\d.,].*)\)|([\d.,].*)-", text):
        text = f"-{negative[1] or negative[2]}"
    return readings(text)


def decimal_mark(sheet: Iterable[dict[str, float]]) -> str | None:
    """The mark that a sheet's readings show it to use, if those that can be read only one way all agree."""
    marks = {mark for found in sheet if len(found) == 1 for mark in found}
    return marks.pop() if len(marks) == 1 else None
