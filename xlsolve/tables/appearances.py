"""Holding what was read against what the sheet shows: hidden and struck lines, formats, and stale formulas."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from xlsolve.core.faults import Log, Message
from xlsolve.core.wording import counted, figure, listing, quoted
from xlsolve.tables.cells import Cells, is_filled
from xlsolve.tables.grid import address, column_letters
from xlsolve.tables.looks import Place
from xlsolve.tables.schema import Number
from xlsolve.tables.table import ListTable, MatrixTable, Settings
from xlsolve.tables.units import currency_in, tonnes_in

AnyTable = Settings | ListTable | MatrixTable


class Shown:
    """One table on its sheet."""

    def __init__(self, cells: Cells, table: AnyTable) -> None:
        self.cells, self.table, self.looks = cells, table, cells.looks
        (self._header, *rows), columns = table.extent
        self._rows, self._columns = set(rows), set(columns)

    def question(self) -> None:
        if not self._rows:
            return
        self._hidden()
        self._struck()
        self._stale()
        self._percentages()
        self._disguised()
        self._suffixes()

    def tonnes(self) -> Iterator[tuple[Message, float]]:
        """The captions of quantities that are units of mass."""
        for place, field, text in self._captions():
            if field.unit == "{quantity}" and (size := tonnes_in(text)):
                yield Message(text, self.cells.name, address(*place)), size

    def _captions(self) -> Iterator[tuple[Place, Number, str]]:
        for place in self.cells.units:
            if place[1] in self._columns and (field := self.table.number_at(*place)):
                yield place, field, self.cells.peek(*place)

    def money(self) -> Iterator[tuple[Message, bool]]:
        """The first figure in each currency, with its sign as the text, and whether that was typed."""
        captions = [(currency_in(text), place) for place, field, text in self._captions() if field.is_money]
        for sign, place in dict(reversed(captions)).items():
            if sign:
                yield Message(sign, self.cells.name, address(*place)), False
        for typed, signs in ((True, self.cells.currencies.items()), (False, self.looks.currencies())):
            seen = set()
            for place, sign in signs:
                if (field := self._field(place)) and not field.is_money and typed:
                    self.cells.fault(*place, f"Found {sign} here, but {field.name} is not in money. Check the figure.")
                elif field and field.is_money and sign not in seen:
                    seen.add(sign)
                    yield Message(sign, self.cells.name, address(*place)), typed

    def _read(self, places: Iterable[Place]) -> list[Place]:
        """Those that are in the table, and hold something that is read."""
        inside = ((r, c) for r, c in places if (r in self._rows or r == self._header) and c in self._columns)
        return [
            (r, c) for r, c in inside if is_filled(self.cells.rows[r][c]) and (r in self._rows or self._has_values(c))
        ]

    def _has_values(self, column: int) -> bool:
        return any(is_filled(self.cells.rows[row][column]) for row in self._rows)

    def _field(self, place: Place) -> Number | None:
        row, column = place
        is_read = (
            row in self._rows and column in self._columns and type(self.cells.rows[row][column]) in (float, int, str)
        )
        return self.table.number_at(row, column) if is_read else None

    def _row_name(self, row: int) -> str:
        label = next(filter(None, (self.cells.peek(row, column) for column in sorted(self._columns))), "")
        return f"{row + 1} ({label})"

    def _hidden(self) -> None:
        if self.looks.is_hidden:
            text = "This sheet is hidden, and is read all the same. Unhide it, or clear it if it is not wanted."
            self.cells.log.warn(Message(text, self.cells.name))
        hidden_rows, hidden_columns = self.looks.hidden()
        rows = sorted(self._rows.intersection(hidden_rows))
        columns = sorted(filter(self._has_values, self._columns.intersection(hidden_columns)))
        remedy = "Unhide what is wanted, and delete the rest."
        if rows:
            names = listing(map(self._row_name, rows[:7]), count=len(rows))
            text = f"Rows that are hidden or filtered out are read all the same: {names}. {remedy}"
            self.cells.warn(rows[0], min(self._columns), text)
        if columns:
            names = listing(f"{column_letters(c)} ({self.cells.peek(self._header, c)})" for c in columns)
            self.cells.warn(
                self._header, columns[0], f"Columns that are hidden are read all the same: {names}. {remedy}"
            )

    def _struck(self) -> None:
        if places := sorted(self._read(self.looks.struck())):
            rows = listing(map(self._row_name, dict.fromkeys(row for row, _ in places)))
            text = f"Cells that are struck through are read all the same, in row {rows}."
            self.cells.warn(*places[0], f"{text} Delete what is not wanted, and unmark the rest.")

    def _stale(self) -> None:
        if places := self._read(doubts := self.looks.stale()):
            more = f" The same goes for {counted(len(places) - 1, 'more cell')} here." if len(places) > 1 else ""
            self.cells.warn(*places[0], doubts[places[0]] + more)

    def _percentages(self) -> None:
        """Once for each field."""
        if not any(field.is_money for field in self.table.numbers):
            return
        seen = set()
        for row, column in sorted({*self.cells.percentages, *self.looks.percentages()}):
            if (field := self._field((row, column))) and field.is_money and field not in seen:
                seen.add(field)
                cell = self.cells.rows[row][column]
                shown = cell.strip() if isinstance(cell, str) else f"{figure(100 * cell)}%"
                text = f"{field.name} is in money, so {shown} is read as a plain number, not a share."
                self.cells.warn(row, column, f"{text} Enter the amount, in a format without the percent sign.")

    def _disguised(self) -> None:
        """Figures shown in thousands mislead only beside others of their field that are not."""
        found: dict[tuple[Number, bool], list[Place]] = defaultdict(list)
        for place, is_scaled in self.looks.disguised():
            if field := self._field(place):
                found[field, is_scaled].append(place)
        for (field, is_scaled), places in found.items():
            if not is_scaled or len(places) < np.count_nonzero(np.nan_to_num(self.table.figures(field))):
                (row, column), how = places[0], "shows it in thousands or millions" if is_scaled else "hides it"
                text = f"This is read as {figure(self.cells.rows[row][column])}, though its format {how}."
                self.cells.warn(row, column, f"{text} Give every {field.name} the same plain format.")

    def _suffixes(self) -> None:
        """Texts that a format puts after the figure. A % among them only looks like a percentage."""
        first: dict[Number, str] = {}
        done = set()
        for place, suffix in self.looks.suffixes():
            if (field := self._field(place)) is None or field in done:
                continue
            value = figure(self.cells.rows[place[0]][place[1]])
            if "%" in suffix:
                text = f"The format only writes a percent sign here, so this is read as {value}, not as {value}%."
                self.cells.warn(*place, f"{text} Use a plain format, and enter the number that is meant.")
            elif first.setdefault(field, suffix) != suffix:
                text = (
                    f"The format says {quoted(suffix)} here and {quoted(first[field])} above, and nothing is converted."
                )
                self.cells.warn(*place, f"{text} Give every {field.name} in one unit.")
            else:
                continue
            done.add(field)


def question_masses(shown: Iterable[Shown], log: Log) -> None:
    found = [unit for table in shown for unit in table.tonnes()]
    for caption in [caption for caption, size in found if size != found[0][1]][:1]:
        first = found[0][0]
        text = f"This is in {quoted(caption.text)}, but {first.place} is in {quoted(first.text)}."
        log.warn(replace(caption, text=f"{text} Nothing is converted, so give all quantities in one unit."))


def question_currencies(shown: Iterable[Shown], settings: Settings, log: Log) -> None:
    """Nothing is converted. Signs that were typed must agree; a format's sign may be a mere default."""
    first, first_typed = None, None
    if sign := currency_in(settings["Money unit"]):
        first = settings.at("Money unit", sign)
    for found, typed in (money for table in shown for money in table.money()):
        first, first_typed = first or found, first_typed or (found if typed else None)
        for other, report in ((first_typed if typed else None, log.fault), (first, log.warn)):
            if other and other.text != found.text:
                text = f"This is in {found.text}, but {other.place} is in {other.text}, and nothing is converted."
                report(replace(found, text=f"{text} Give all money in one currency."))
                break
