"""The `Audit` sheet: what was solved, when, by what, and with which settings."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from xlsolve.audit.record import FINGERPRINTS, RUN, Record
from xlsolve.layout import theme
from xlsolve.layout.prose import Prose
from xlsolve.workbook.xlsx.pages import Cell, Page

_LONGEST_TEXT = 32_000
_VALUE = replace(theme.RULED, align="left")


def audit_page(record: Record, settings: Iterable[tuple[str, Any, Any, bool]]) -> Page:
    sheet = Prose([28, 24, 24, 14, 44])
    sheet.line("Audit", theme.TITLE)
    text = (
        "xlsolve verify reads this sheet to confirm that inputs and results are as they were solved. A fingerprint "
        "detects edits. It is no signature: anyone can solve other inputs and get another valid workbook."
    )
    sheet.line(text, theme.NOTE)
    sheet.heading(RUN)
    for name, value in record.facts.items():
        sheet.row(Cell(name, theme.RULED), Cell(value, _VALUE, span=4))
    sheet.heading("Settings")
    sheet.row(
        *(Cell(name, theme.HEADER) for name in ("Setting", "In force", "Default")), Cell("Source", theme.HEADER, span=2)
    )
    for name, value, default, given in settings:
        source = Cell("given" if given else "default", theme.RULED, span=2)
        sheet.row(Cell(name, theme.RULED), Cell(value, replace(_VALUE, bold=given)), Cell(default, _VALUE), source)
    sheet.heading("Fingerprints")
    sheet.row(*(Cell(name, theme.HEADER) for name in FINGERPRINTS))
    for entry in record.entries:
        found = entry.fingerprint
        sheet.row(
            *(Cell(value, _VALUE) for value in (entry.name, entry.kind, entry.sheet, entry.keys or None, found.digest))
        )
        pieces = [found.rows[start : start + _LONGEST_TEXT] for start in range(0, len(found.rows), _LONGEST_TEXT)]
        sheet.rows[-1] += map(Cell, [found.columns[:_LONGEST_TEXT], *pieces])
    hidden = max(map(len, sheet.rows)) - len(sheet.widths)
    return replace(sheet.page("Audit"), widths=[*sheet.widths, *[0] * hidden])
