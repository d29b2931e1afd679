"""Values as a cell can hold them, and their XML."""

import math
import re
from collections.abc import Iterable
from functools import cache

from xlsolve.workbook.xlsx.markup import escape
from xlsolve.workbook.xlsx.pages import Formula, Value

Stored = str | float | Formula | None
"""Text that fits a cell and is not empty, a finite number, a formula, or a blank."""

_LONGEST_TEXT = 32_767
"""In UTF-16 code units."""
_LONGEST_FORMULA = 8_192
_NEEDS_CODE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=[xX][0-9A-Fa-f]{4})")
"""What XML cannot carry is written `_x000D_`, and so is an underscore that could be taken to start such a code."""


def stored(value: Value | Formula) -> Stored:
    """NaN becomes a blank, and an infinity the text ∞ or -∞."""
    if isinstance(value, Formula):
        return value
    if isinstance(value, str):
        if len(value) > _LONGEST_TEXT // 2:
            units = value.encode("utf-16-le", "surrogatepass")
            return units[: 2 * _LONGEST_TEXT].decode("utf-16-le", "ignore")
        return str(value) or None
    if value is None or math.isnan(value):
        return None
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    return float(value)


def stored_column(values: Iterable[Value | Formula]) -> list[Stored]:
    return [value if type(value) is float and math.isfinite(value) else stored(value) for value in values]


def cell_endings(values: Iterable[Stored]) -> list[str]:
    """The XML of each cell from after its address and style. Text is inline, so it is never taken for a formula."""
    text = cache(_text_ending)
    return [
        f"><v>{value!r}</v></c>"
        if type(value) is float
        else _formula_ending(value)
        if isinstance(value, Formula)
        else text(value)
        for value in values
    ]


def coded(text: str) -> str:
    """Text as it stands between the tags of a cell."""
    return _NEEDS_CODE.sub(lambda match: f"_x{ord(match[0]):04X}_", escape(text))


def _text_ending(text: str | None) -> str:
    if text is None:
        return "/>"
    space = ' xml:space="preserve"' if text != " ".join(text.split()) else ""
    return f' t="inlineStr"><is><t{space}>{coded(text)}</t></is></c>'


def _formula_ending(formula: Formula) -> str:
    if not 0 < len(formula.text) <= _LONGEST_FORMULA:
        raise ValueError(f"Excel takes a formula of {len(formula.text):,} characters for damage")
    value = stored(formula.value)
    kind = f' t="array" ref="{formula.array_at}"' if formula.array_at else ""
    if type(value) is float:
        return f"><f{kind}>{coded(formula.text)}</f><v>{value!r}</v></c>"
    return f' t="str"><f{kind}>{coded(formula.text)}</f><v>{coded(str(value or ""))}</v></c>'
