"""The values of an .ods workbook (OpenDocument 1.3, part 3, chapter 9)."""

import re
from datetime import datetime, timedelta
from itertools import pairwise
from xml.parsers import expat

from xlsolve.core.limits import MOST_COLUMNS, MOST_ROWS
from xlsolve.tables.grid import Unreadable
from xlsolve.workbook.foreign.copy import ERRORS, PLAIN, RAISED, STRUCK, Copy, Look, NumberFormat, Value, in_fonts
from xlsolve.workbook.xlsx.markup import DEEPEST
from xlsolve.workbook.xlsx.package import Package

CONTENT = "content.xml"

_OFFICE, _TABLE, _TEXT, _STYLE = (
    f"urn:oasis:names:tc:opendocument:xmlns:{name}:1.0 " for name in ("office", "table", "text", "style")
)
_LIBREOFFICE_TYPE = "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0 value-type"
_ROW, _SPAN, _STYLE_NAME = f"{_TABLE}table-row", f"{_TEXT}span", f"{_TABLE}style-name"
_GROUPS = ("-row-group", "table-rows", "-header-rows", "-column-group", "table-columns", "-header-columns")
_CELLS = (f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell")
_PARAGRAPHS = (f"{_TEXT}p", f"{_TEXT}h")
_SPACES = {f"{_TEXT}s": " ", f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}
_LONGEST_TEXT = 32_767

_ERROR = re.compile(r"#[^\W\d_]\S*|Err:\d+")
"""In any language: #DIV/0!, #NV, #ЗНАЧ!."""
_PADDED = re.compile(r"0\d{1,14}([.,]\d{1,6})?")
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?)?")
_DAY_ZERO, _FIRST_TRUE_DAY = datetime(1899, 12, 30), datetime(1900, 3, 1)
_PERCENT, _HOURS = 10, 46
"""Two of Excel's own number formats."""

Attributes = dict[str, str]


def read_ods(package: Package) -> Copy:
    content = _Content(Copy(package.file_name))
    parser = expat.ParserCreate(namespace_separator=" ")
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = content.start, content.end
    parser.CharacterDataHandler = content.characters
    for chunk in package.chunks(CONTENT):
        parser.Parse(chunk)
    parser.Parse(b"", True)
    return content.copy


class _Content:
    """Follows the elements as they go by. Comments and drawings inside a cell have paragraphs and tables too."""

    def __init__(self, copy: Copy) -> None:
        self.copy = copy
        self._roles = [""]
        """What each open element is to the reader."""
        self._style = ""
        self._hiding_styles: set[str] = set()
        self._fonts: dict[str | None, int] = {}
        """Of the styles of cells and of spans of text that have one."""
        self._column_fonts: list[int] = []
        self._span_fonts = [PLAIN]
        self._run_starts: list[tuple[int, int]] = []
        """Where in the cell's text each font starts."""
        self._row = self._column = self._height = 0
        self._cell: Attributes = {}
        self._shown: str | None = None
        """The text of the cell's paragraphs, if it has any."""

    def start(self, name: str, attributes: Attributes) -> None:
        inside, role = self._roles[-1], "other"
        if inside == "row" and name in _CELLS:
            role, self._cell, self._shown = "cell", attributes, None
            usual = self._column_fonts[self._column] if self._column < len(self._column_fonts) else PLAIN
            self._span_fonts = [self._fonts.get(attributes[_STYLE_NAME], PLAIN) if _STYLE_NAME in attributes else usual]
            self._run_starts = [(0, self._span_fonts[0])]
        elif inside == "cell" and name in _PARAGRAPHS:
            role, self._shown = "text", "" if self._shown is None else self._shown + "\n"
        elif inside == "text" and name.startswith(_TEXT) and name != f"{_TEXT}ruby-text":
            role = "text"
            if name == _SPAN:
                self._span_fonts.append(self._fonts.get(attributes.get(f"{_TEXT}style-name"), self._span_fonts[-1]))
                self._start_run()
            self.characters(_SPACES.get(name, "") * min(_count(attributes, f"{_TEXT}c"), _LONGEST_TEXT))
        elif inside == "sheet" and name == _ROW:
            role, self._column, self._height = "row", 0, _count(attributes, f"{_TABLE}number-rows-repeated")
            if _is_hidden(attributes):
                self.copy.hide_rows(self._row, self._row + self._height - 1)
        elif inside == "sheet" and name == f"{_TABLE}table-column":
            self._add_columns(attributes)
        elif inside == "sheet" and name.endswith(_GROUPS):
            role = "sheet"
        elif inside == "book" and name == f"{_TABLE}table":
            role, self._row, self._column_fonts = "sheet", 0, []
            hidden = attributes.get(_STYLE_NAME) in self._hiding_styles
            self.copy.start_sheet(attributes.get(f"{_TABLE}name", ""), hidden)
        elif name == f"{_OFFICE}spreadsheet" and len(self._roles) == 3:
            role = "book"
        else:
            self._note_style(name, attributes)
        self._roles.append(role)
        if len(self._roles) > DEEPEST:
            raise ValueError("elements are nested too deeply")

    def _note_style(self, name: str, attributes: Attributes) -> None:
        if name == f"{_STYLE}style":
            self._style = attributes.get(f"{_STYLE}name", "")
        elif name == f"{_STYLE}table-properties" and attributes.get(f"{_TABLE}display") == "false":
            self._hiding_styles.add(self._style)
        elif name == f"{_STYLE}text-properties":
            line, position = (attributes.get(_STYLE + name) for name in ("text-line-through-style", "text-position"))
            if line or position:
                is_raised = position and not position.startswith("0%")
                self._fonts[self._style] = STRUCK if line not in (None, "none") else RAISED if is_raised else PLAIN

    def _add_columns(self, attributes: Attributes) -> None:
        first = len(self._column_fonts)
        count = min(_count(attributes, f"{_TABLE}number-columns-repeated"), MOST_COLUMNS - first)
        self._column_fonts += [self._fonts.get(attributes.get(f"{_TABLE}default-cell-style-name"), PLAIN)] * count
        if _is_hidden(attributes):
            self.copy.hide_columns(first, first + count - 1)

    def _start_run(self) -> None:
        if len(self._run_starts) < _LONGEST_TEXT:
            self._run_starts.append((len(self._shown or ""), self._span_fonts[-1]))

    def _content(self) -> tuple[Value, Look]:
        value, number_format = _value(self._cell, self._shown)
        if len(self._run_starts) > 1 and isinstance(value, str) and value == self._shown:
            runs = pairwise([*self._run_starts, (len(value), PLAIN)])
            return in_fonts([(value[start:end], font) for (start, font), (end, _) in runs]), Look()
        return value, Look(number_format, self._span_fonts[0])

    def characters(self, text: str) -> None:
        if self._roles[-1] == "text" and self._shown is not None and len(self._shown) < _LONGEST_TEXT:
            self._shown += text

    def end(self, name: str) -> None:
        role = self._roles.pop()
        if role == "row":
            self._row += self._height
        elif role == "text" and name == _SPAN:
            self._span_fonts.pop()
            self._start_run()
        elif role == "cell":
            cell, row, column = self._cell, self._row, self._column
            width = _count(cell, f"{_TABLE}number-columns-repeated")
            self.copy.put(row, column, *self._content(), self._height, width)
            down, across = _count(cell, f"{_TABLE}number-rows-spanned"), _count(cell, f"{_TABLE}number-columns-spanned")
            if down * across > 1 and column < MOST_COLUMNS - 1:
                for top in range(row, min(row + self._height, MOST_ROWS), down):
                    self.copy.merge(top, top + down - 1, column, column + across - 1)
            self._column += width


def _count(attributes: Attributes, name: str) -> int:
    if (number := int(attributes.get(name, 1))) < 1:
        raise ValueError("a count is not positive")
    return number


def _is_hidden(attributes: Attributes) -> bool:
    return attributes.get(f"{_TABLE}visibility", "visible") != "visible"


def _value(cell: Attributes, shown: str | None) -> tuple[Value, NumberFormat]:
    kind = cell.get(f"{_OFFICE}value-type")
    if _is_error(cell, kind, shown or ""):
        return Unreadable(shown or cell.get(f"{_OFFICE}string-value") or "#VALUE!"), 0
    if kind in (None, "string", "void"):
        text = cell.get(f"{_OFFICE}string-value", shown)
        if text is None and f"{_TABLE}formula" in cell:  # One that gives an empty text has an empty paragraph.
            return Unreadable(), 0
        return text or shown or cell.get(f"{_OFFICE}value", ""), 0
    saved = cell.get(f"{_OFFICE}{kind}-value" if kind in ("boolean", "date", "time") else f"{_OFFICE}value")
    if not saved:
        return Unreadable(None if f"{_TABLE}formula" in cell else "#VALUE!"), 0
    if kind == "boolean":
        return saved.lower() in ("true", "1"), 0
    if kind == "date":
        return _date(saved)
    if kind == "time":
        return _duration(saved)
    if shown and _PADDED.fullmatch(shown):
        return float(saved), re.sub(r"\d", "0", shown).replace(",", ".")
    return float(saved), _PERCENT if kind == "percentage" else 0


def _is_error(cell: Attributes, kind: str | None, shown: str) -> bool:
    """The format has no errors. LibreOffice marks them; others save a zero or a text, and show the error."""
    if _LIBREOFFICE_TYPE in cell or kind == "error":
        return "error" in (kind, cell.get(_LIBREOFFICE_TYPE))
    if kind == "string":
        return f"{_TABLE}formula" in cell and shown in ERRORS.values()
    return _ERROR.fullmatch(shown) is not None and (f"{_TABLE}formula" in cell or cell.get(f"{_OFFICE}value") == "0")


def _date(saved: str) -> tuple[Value, NumberFormat]:
    """A date that Excel cannot hold stays as its text."""
    try:
        moment = datetime.fromisoformat(saved).replace(tzinfo=None)
    except ValueError:
        return saved, 0
    if moment < _FIRST_TRUE_DAY:
        return saved, 0
    days = (moment - _DAY_ZERO) / timedelta(days=1)
    return days, "yyyy-mm-dd" if days.is_integer() else "yyyy-mm-dd hh:mm"


def _duration(saved: str) -> tuple[Value, NumberFormat]:
    if not (found := _DURATION.fullmatch(saved)):
        return saved, 0
    days, hours, minutes, seconds = (float(part or 0) for part in found.groups()[1:])
    return (-1 if found[1] else 1) * (days + hours / 24 + minutes / 1440 + seconds / 86400), _HOURS
