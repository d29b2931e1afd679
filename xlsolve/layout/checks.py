"""The `Checks` sheet: a verdict, a line for each check, and under them the live formulas that decide them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from math import isfinite
from typing import Any

import numpy as np

from xlsolve.arrays import typical
from xlsolve.layout import theme
from xlsolve.layout.prose import Prose
from xlsolve.live.checks import Check, Line, Workings
from xlsolve.live.terms import term
from xlsolve.live.totals import LIST, Box, control_totals
from xlsolve.outcome import Outcome
from xlsolve.wording import listing
from xlsolve.workbook.pages import Cell, Formula, Page, Run, Style

PASS, FAIL, PARTIAL, SKIPPED = "PASS", "FAIL", "PARTIAL", "NOT CHECKED"
_MOST_REFERENCES = 30_000
_LONGEST_FORMULA = 8_000
_SAVED_PRECISION = 1e-12
"""What is left of a sum once a program has saved its figures to 15 digits."""


@dataclass(frozen=True)
class Guarded:
    """A sheet to be guarded by control totals."""

    name: str
    rows: Sequence[Sequence[Any]]
    box: Box
    room: Box
    """Where a new entry counts as an edit."""


@dataclass(frozen=True)
class _Block:
    name: str
    lines: list[Line]
    gap: str = ""
    """Why it is not checked, or what part is not."""
    texts: Mapping[int, str] | None = None
    """For a block of control totals, the lists of texts by line."""


def checks_page(
    outcome: Outcome, checks: Iterable[Check], workings: Workings, sheets: Sequence[Guarded], name: str
) -> Page:
    tolerance = max(outcome.tolerance, 10 * _SAVED_PRECISION)
    conditions = [block for block in map(_condition, checks) if block.lines or block.gap]
    conditions += [
        _Block(
            f"Figures typed as text on {sheet}",
            [],
            f"A formula cannot use {listing(cells, most=30)}, so the conditions above have the numbers as they were "
            "read.",
        )
        for sheet, cells in workings.typed.items()
    ]
    totals = [_unchanged(sheet, tolerance) for sheet in sheets]
    blocks = conditions + totals
    # The rows of the verdicts and of the workings refer to one another, so the top is laid out once to be measured.
    first = len(_top(outcome, conditions, totals, tolerance, [(0, 0, 0.0)] * len(blocks), name).rows) + 1
    rows: list[list[Any]] = []
    spans = []
    for block in blocks:
        rows += [[None] * 7, [block.name.upper(), *[None] * 6]] if block.lines else []
        lines = list(_workings(block, start := first + len(rows)))
        spans.append((start, start + len(lines) - 1, max((line[5].value for line in lines), default=0.0)))
        rows += lines
    number = replace(theme.RULED, wrap=False, align="right")
    styles = [theme.LABEL, number, replace(theme.LABEL, align="center"), number, theme.ERROR, theme.ERROR, theme.LABEL]
    top = _top(outcome, conditions, totals, tolerance, spans, name)
    return replace(
        top.page("Checks"),
        body=[Run(column, style) for column, style in zip(zip(*rows, strict=True), styles, strict=True)],
        widths=[*top.widths, 0],
        freeze=False,
        highlights={PASS: theme.GOOD, FAIL: theme.BAD, PARTIAL: theme.DOUBTFUL, SKIPPED: theme.DOUBTFUL},
        highlight_ranges=[f"B1:C{len(top.rows)}"],
    )


def _condition(check: Check) -> _Block:
    if check.references > _MOST_REFERENCES:
        return _Block(
            check.name, [], f"Too large for formulas, with {check.references:,} terms. xlsolve verify checks it."
        )
    lines = list(check.lines())
    if any(max(len(line.left.text), len(line.right.text)) > _LONGEST_FORMULA for line in lines):
        return _Block(check.name, [], "Its formulas would be too long for a cell. xlsolve verify checks it.")
    if undefined := [line.where for line in lines if not isfinite(line.left.value + line.right.value)]:
        lines = [line for line in lines if isfinite(line.left.value + line.right.value)]
        return _Block(check.name, lines, f"It has no finite value for {listing(undefined)}.")
    return _Block(check.name, lines)


def _unchanged(sheet: Guarded, tolerance: float) -> _Block:
    totals, missed = control_totals(sheet.name, sheet.rows, sheet.box, sheet.room)
    lines = []
    for total in totals:  # A total is held to the precision of a save, whatever the model's tolerance.
        left = replace(total.term, size=(total.term.size or 1e-50) * _SAVED_PRECISION / tolerance)
        lines.append(Line(f"{sheet.name}: {total.what}", left, "=", replace(term(left.value), size=0)))
    gap = f"An edit of {missed} is not noticed here. xlsolve verify notices it." if missed else ""
    return _Block(f"{sheet.name} is as it was solved", lines, gap, {n: total.texts for n, total in enumerate(totals)})


def _workings(block: _Block, first: int) -> Iterator[list[Any]]:
    sizes = [max(line.left.size, line.right.size, line.floor) for line in block.lines]
    usual = 1e-3 * typical(np.array(sizes)) or 1.0
    for position, (line, size) in enumerate(zip(block.lines, sizes, strict=True)):
        row, scale, excess = first + position, size or usual, line.left.value - line.right.value
        text, miss = {
            "=": (f"ABS(B{row}-D{row})", abs(excess)),
            "≥": (f"MAX(0,D{row}-B{row})", max(0, -excess)),
            "≤": (f"MAX(0,B{row}-D{row})", max(0, excess)),
        }[line.relation]
        yield [
            line.where,
            Formula(line.left.text.replace(LIST, f"$G${row}"), float(line.left.value)),
            line.relation,
            float(line.right.value)
            if "!" not in line.right.text
            else Formula(line.right.text, float(line.right.value)),
            scale,
            Formula(f"IF(ISNUMBER({text}/E{row}),{text}/E{row},1)", miss / scale),
            block.texts.get(position) if block.texts else None,
        ]


def _top(
    outcome: Outcome,
    conditions: list[_Block],
    totals: list[_Block],
    tolerance: float,
    spans: list[tuple[int, int, float]],
    name: str,
) -> Prose:
    sheet = Prose([58, 16, 4, 16, 12, 14])
    sheet.line("Checks", theme.TITLE)
    text = (
        "Live formulas over the input and result cells, which need no xlsolve. Edit a figure, or sort a table, and the "
        f"verdict turns to {FAIL}. {PARTIAL} means that nothing fails, but that not everything could be checked here."
    )
    sheet.line(
        text + " The paper's method is approximate, so some conditions fail." * outcome.report.approximate, theme.NOTE
    )
    verdict_row = len(sheet.rows)
    sheet.row(Cell("Verdict"))
    sheet.row(Cell("Tolerance", theme.RULED), Cell(tolerance, theme.ERROR))
    limit, outcomes, position = f"$B${verdict_row + 2}", [], iter(spans)
    for heading, blocks in (("Equilibrium conditions", conditions), ("Nothing has been edited", totals)):
        sheet.heading(heading)
        sheet.row(
            Cell("Check", theme.HEADER),
            Cell("Outcome", _centred(theme.HEADER), span=2),
            Cell("Largest error", _centred(theme.HEADER)),
            Cell("Workings", theme.HEADER, span=2),
        )
        for block in blocks:
            first, last, error = next(position)
            row, passing = len(sheet.rows) + 1, PARTIAL if block.gap else PASS
            outcomes.append(SKIPPED if not block.lines else passing if error <= tolerance else FAIL)
            if block.lines:
                shown = Formula(f'IF(ISNUMBER(D{row}),IF(D{row}<={limit},"{passing}","{FAIL}"),"{FAIL}")', outcomes[-1])
                largest = Cell(Formula(f"MAX(F{first}:F{last})", error), theme.ERROR)
                link = Cell(
                    f"rows {first}–{last}" if last > first else f"row {first}", theme.LINK, (name, f"A{first}"), 2
                )
                sheet.row(Cell(block.name, theme.RULED), Cell(shown, _OUTCOME, span=2), largest, link)
            else:
                sheet.row(
                    Cell(block.name, theme.RULED), Cell(SKIPPED, _OUTCOME, span=2), Cell(None, theme.RULED, span=3)
                )
            if block.gap:
                sheet.line(block.gap, theme.NOTE)
    complete = (
        PASS if set(outcomes) <= {PASS, FAIL} and not any(block.gap for block in conditions + totals) else PARTIAL
    )
    column, due = f"B{verdict_row + 3}:B{len(sheet.rows)}", sum(bool(block.lines) for block in conditions + totals)
    verdict = Formula(
        f'IF(COUNTIF({column},"{PASS}")+COUNTIF({column},"{PARTIAL}")={due},"{complete}","{FAIL}")',
        FAIL if FAIL in outcomes else complete,
    )
    sheet.rows[verdict_row] = [
        Cell("Verdict", replace(theme.RULED, bold=True, size=13)),
        Cell(verdict, replace(_OUTCOME, size=13), span=2),
    ]
    sheet.heights[verdict_row] = 26
    sheet.heading("Workings")
    right = replace(theme.HEADER, align="right")
    sheet.row(
        Cell("Where", theme.HEADER),
        Cell("Left side", right),
        Cell(None, right),
        Cell("Right side", right),
        Cell("Scale", _centred(right)),
        Cell("Error", _centred(right)),
    )
    return sheet


def _centred(style: Style) -> Style:
    return replace(style, align="center")


_OUTCOME = replace(theme.RULED, bold=True, align="center")
