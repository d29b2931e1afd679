"""Letters that are raised or struck through, in a cell's font or in the runs of a rich text (ECMA-376, 18.4)."""

import re
from functools import cached_property

from xlsolve.workbook.xlsx.contents import Contents
from xlsolve.workbook.xlsx.markup import Element

RAISED, STRUCK, WHOLLY_STRUCK = "raised or lowered", "struck out", "struck through"

_TAG = rb"<(?:[\w.-]+:)?"
_TEXT = re.compile(rb"(?s)%bsi(?:\s[^>]*)?(?:/>|>(.*?)</(?:[\w.-]+:)?si\s*>)" % _TAG)
_RUN = re.compile(rb"(?s)%br(?:\s[^>]*)?>(.*?)%bt(?:\s[^>]*)?(?:/>|>([^<]*))" % (_TAG, _TAG))
_RAISED = re.compile(rb"""%bvertAlign\s[^>]*["'](?:super|sub)script""" % _TAG)
_STRUCK = re.compile(rb"""%bstrike\b(?![^>]*["'](?:0|false))""" % _TAG)


class Fonts:
    def __init__(self, contents: Contents) -> None:
        self._contents = contents

    @cached_property
    def of_styles(self) -> dict[int, str]:
        """The cell styles whose font is raised or struck through."""
        fonts = [_lettering_of(str(font).encode()) for font in self._contents.styles("fonts")]
        numbers = (style.integer("fontId") or 0 for style in self._contents.styles("cellXfs"))
        return {style: fonts[font] for style, font in enumerate(numbers) if font < len(fonts) and fonts[font]}

    @cached_property
    def indents(self) -> dict[int, int]:
        """Of the cell styles that have one."""
        return {n: indent for n, style in enumerate(self._contents.styles("cellXfs")) if (indent := _indent(style))}

    @cached_property
    def shared_texts(self) -> dict[int, bytes]:
        """The XML of those that have runs, if any run could be raised or struck."""
        package = self._contents.package
        part = package.linked(self._contents.part, "sharedStrings")
        xml = package.read(part) if part and part in package else b""
        if not (self.of_styles or _RAISED.search(xml) or _STRUCK.search(xml)):
            return {}
        return {number: text for number, text in enumerate(_TEXT.findall(xml)) if _RUN.search(text)}


def lettering(text: bytes, of_cell: str) -> str:
    """Of a rich text's XML. A run without a font of its own has the cell's."""
    found = {_lettering_of(font) if font.strip() else of_cell for font, run in _RUN.findall(text) if run.strip()}
    if WHOLLY_STRUCK in found:
        return WHOLLY_STRUCK if len(found) == 1 else STRUCK
    return RAISED if RAISED in found else ""


def _lettering_of(font: bytes) -> str:
    return WHOLLY_STRUCK if _STRUCK.search(font) else RAISED if _RAISED.search(font) else ""


def _indent(style: Element) -> int:
    return sum(alignment.integer("indent") or 0 for alignment in style.children("alignment"))
