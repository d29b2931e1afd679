"""What a person sees on an input sheet, read from the file's styles, rich texts and tables."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from functools import cached_property
from itertools import islice

from xlsolve.core.limits import MOST_COLUMNS
from xlsolve.tables.looks import Box, Looks, Place
from xlsolve.workbook.reading.appearance import Appearance
from xlsolve.workbook.reading.fonts import RAISED, STRUCK, WHOLLY_STRUCK, Fonts, lettering
from xlsolve.workbook.xlsx import number_formats
from xlsolve.workbook.xlsx.contents import Contents, Sheet
from xlsolve.workbook.xlsx.references import CELLS, box_of

_SUM = re.compile(rf"\+?(SUM\(|SUBTOTAL\(1?0?9,)\s*{CELLS}\)", re.IGNORECASE)
_MOST_FORMULAS = 20_000


class SheetLooks(Looks):
    def __init__(self, contents: Contents, sheet: Sheet, fonts: Fonts, shows_codes: bool) -> None:
        self._package, self._sheet, self._fonts = contents.package, sheet, fonts
        self._shows_codes = shows_codes
        self._appearance = Appearance(contents, sheet)
        self.xml, self.is_hidden = self._appearance.xml, not sheet.visible
        self.doubts: dict[Place, str] = {}
        """Filled in by whoever examines the formulas."""

    def hidden(self) -> tuple[Collection[int], Collection[int]]:
        rows, runs = self.xml.hidden()
        return set(rows), {column for run in runs for column in run[:MOST_COLUMNS]}

    def struck(self) -> Iterator[Place]:
        return (place for place, found in self._letterings.items() if found == WHOLLY_STRUCK)

    def marked(self) -> Mapping[Place, str]:
        return {place: found for place, found in self._letterings.items() if found in (RAISED, STRUCK)}

    def code(self, place: Place, value: float) -> str | None:
        formats = self._appearance.formats
        if not (self._shows_codes and self._has_padding) or (style := self.xml.style_at(place)) >= len(formats):
            return None
        return number_formats.padded(formats[style], value)

    def indent(self, place: Place) -> int:
        return self._fonts.indents.get(self.xml.style_at(place), 0) if self._fonts.indents else 0

    def percentages(self) -> Iterator[Place]:
        return (place for place, _, _ in self._numbers(number_formats.is_percentage))

    def currencies(self) -> Iterator[tuple[Place, str]]:
        if len({*map(number_formats.currency, self._appearance.formats)} - {""}) > 1:
            for place, code, _ in self._numbers(number_formats.currency):
                yield place, number_formats.currency(code)

    def disguised(self) -> Iterator[tuple[Place, bool]]:
        def disguises(code: str) -> bool:
            return number_formats.is_scaled(code) or number_formats.is_invisible(code, 1)

        for place, code, value in self._numbers(disguises):
            if value:
                yield place, not number_formats.is_invisible(code, value)

    def suffixes(self) -> Iterator[tuple[Place, str]]:
        return ((place, number_formats.suffix(code)) for place, code, _ in self._numbers(number_formats.suffix))

    def summing(self) -> Collection[Place]:
        return self._summing

    @cached_property
    def _summing(self) -> list[Place]:
        sources = self.xml.formula_sources()
        return [place for place in islice(sources, _MOST_FORMULAS) if _SUM.fullmatch(sources[place]())]

    def totals_rows(self) -> Collection[Box]:
        return self._totals_rows

    @cached_property
    def _totals_rows(self) -> list[Box]:
        links = (link for link in self._package.links(self._sheet.part) if link.kind == "table")
        tables = (self._package.xml(link.part) for link in links if link.part and link.part in self._package)
        boxes = (box_of(table.get("ref")) for table in tables if table.integer("totalsRowCount"))
        return [(bottom, left, bottom, right) for _, left, bottom, right in filter(None, boxes)]

    def stale(self) -> Mapping[Place, str]:
        return self.doubts

    def _numbers(self, wanted: Callable[[str], object]) -> Iterator[tuple[Place, str, float]]:
        return self._appearance.numbers({code for code in self._appearance.formats if wanted(code)})

    @cached_property
    def _has_padding(self) -> bool:
        return any(
            number_formats.padded(code, 0.5) or number_formats.padded(code, 1) for code in self._appearance.formats
        )

    @cached_property
    def _letterings(self) -> dict[Place, str]:
        """A text's own runs have the last word over its cell's font."""
        fonts = self._fonts
        found = {place: fonts.of_styles[style] for place, style in self.xml.filled_in(fonts.of_styles)}
        for place, text in self.xml.rich_texts(fonts.shared_texts):
            runs = fonts.shared_texts[text] if isinstance(text, int) else text
            found[place] = lettering(runs, found.get(place, ""))
        return found
