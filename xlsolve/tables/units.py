"""Units as people note them in captions and columns. Nothing is converted, so two in one model need a warning."""

import re

from xlsolve.tables.numbers import currency_of

_CODES = {"USD": "$", "EUR": "€", "GBP": "£", "RUB": "₽", "JPY": "¥", "CNY": "¥", "INR": "₹"}
_CODE = re.compile(rf"\b({'|'.join(_CODES)}|CHF|PLN|CZK|SEK|NOK|DKK|HUF|TRY|BRL|CAD|AUD|MXN|UAH|KZT|ZAR)\b")
_SCALES = {1e3: r"thousands?|тыс|1?'?000s?", 1e6: r"millions?|mln|mn|млн", 1e9: r"billions?|bn|млрд"}
_MASSES = {1e-3: r"kg|кг", 1.0: r"t|tons?|tonnes?|т|тонн", 1e3: r"kt", 1e6: r"mt"}
_TITLE = re.compile(
    r"\W*(units?|unit[ _](of[ _])?measure(ment)?|uom|currency|ед\.? ?изм\w*|единиц\w*)\W*", re.IGNORECASE
)


def is_units_title(text: str) -> bool:
    return _TITLE.fullmatch(text) is not None


def currency_in(text: str) -> str:
    """Its sign, or its code if it has none of its own."""
    code = _CODE.search(text)
    return currency_of(text) or (_CODES.get(code[0], code[0]) if code else "")


def tonnes_in(text: str) -> float | None:
    """The tonnes in a unit such as `kt` or `million tonnes`."""
    mass = _size(text, _MASSES)
    return mass and mass * (_size(text, _SCALES) or 1)


def tells_a_unit(text: str) -> bool:
    return bool(currency_in(text) or _size(text, _MASSES) or _size(text, _SCALES))


def _size(text: str, sizes: dict[float, str]) -> float | None:
    words = re.findall(r"[\w']+", text.casefold())
    return next((size for size, names in sizes.items() if any(re.fullmatch(names, word) for word in words)), None)
