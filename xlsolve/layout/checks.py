"""The `Checks` sheet: a verdict, a line for each check, and under them the live formulas that decide them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, cast

from xlsolve.core.outcome import Outcome
from xlsolve.layout import theme
from xlsolve.layout.prose import Prose
from xlsolve.layout.workings import SAVED_PRECISION, Block, Guarded, condition_blocks, totals_block, working_rows
from xlsolve.live.checks import Check, Workings
from xlsolve.workbook.xlsx.pages import Cell, Formula, Page, Run

PASS, FAIL, PARTIAL, SKIPPED = "PASS", "FAIL", "PARTIAL", "NOT CHECKED"

_OUTCOME = replace(theme.RULED, bold=True, align="center")
_CENTRED_HEADER, _RIGHT_HEADER = replace(theme.HEADER, align="center"), replace(theme.HEADER, align="right")
_NUMBER, _RELATION = replace(theme.RULED, wrap=False, align="right"), replace(theme.LABEL, align="center")
_WORKING_STYLES = (theme.LABEL, _NUMBER, _RELATION, _NUMBER, theme.ERROR, theme.ERROR, theme.LABEL)


@dataclass(frozen=True)
class _Placed:
    """A block with the rows of its workings, and the largest error among them."""

    block: Block
    first: int = 0
    last: int = 0
    error: float = 0.0


def checks_page(
    outcome: Outcome, checks: Iterable[Check], workings: Workings, sheets: Sequence[Guarded], name: str
) -> Page:
    tolerance = max(outcome.tolerance, 10 * SAVED_PRECISION)
    conditions = condition_blocks(checks, workings)
    totals = [totals_block(sheet, tolerance) for sheet in sheets]
    # The rows of the verdicts and of the workings refer to one another, so the top is laid out once to be measured.
    draft = _top(outcome, [*map(_Placed, conditions)], [*map(_Placed, totals)], tolerance, name)
    rows, placed = _body(conditions + totals, first=len(draft.rows) + 1)
    top = _top(outcome, placed[: len(conditions)], placed[len(conditions) :], tolerance, name)
    return replace(
        top.page("Checks"),
        body=[Run(column, style) for column, style in zip(zip(*rows, strict=True), _WORKING_STYLES, strict=True)],
        widths=[*top.widths, 0],
        freeze=False,
        highlights={PASS: theme.GOOD, FAIL: theme.BAD, PARTIAL: theme.DOUBTFUL, SKIPPED: theme.DOUBTFUL},
        highlight_ranges=[f"B1:C{len(top.rows)}"],
    )


def _body(blocks: Sequence[Block], first: int) -> tuple[list[Sequence[Any]], list[_Placed]]:
    """The rows of all the workings, each block under its name, and where each came to stand."""
    rows: list[Sequence[Any]] = []
    placed = []
    blank = [None] * len(_WORKING_STYLES)
    for block in blocks:
        if block.lines:
            rows += [blank, [block.name.upper(), *blank[1:]]]
        start = first + len(rows)
        lines = list(working_rows(block, start))
        error = max((cast(float, line.error.value) for line in lines), default=0.0)
        placed.append(_Placed(block, start, start + len(lines) - 1, error))
        rows += lines
    return rows, placed


def _top(outcome: Outcome, conditions: list[_Placed], totals: list[_Placed], tolerance: float, name: str) -> Prose:
    sheet = Prose([58, 16, 4, 16, 12, 14])
    sheet.line("Checks", theme.TITLE)
    sheet.line(_introduction(outcome), theme.NOTE)
    verdict_row = len(sheet.rows)
    sheet.row(Cell("Verdict"))
    sheet.row(Cell("Tolerance", theme.RULED), Cell(tolerance, theme.ERROR))
    tolerance_cell = f"$B${verdict_row + 2}"
    for heading, checks in (("Equilibrium conditions", conditions), ("Nothing has been edited", totals)):
        sheet.heading(heading)
        sheet.row(
            Cell("Check", theme.HEADER),
            Cell("Outcome", _CENTRED_HEADER, span=2),
            Cell("Largest error", _CENTRED_HEADER),
            Cell("Workings", theme.HEADER, span=2),
        )
        for check in checks:
            sheet.row(*_check_row(check, len(sheet.rows) + 1, tolerance, tolerance_cell, name))
            if check.block.gap:
                sheet.line(check.block.gap, theme.NOTE)
    verdict = _verdict(conditions + totals, tolerance, f"B{verdict_row + 3}:B{len(sheet.rows)}")
    sheet.rows[verdict_row] = [
        Cell("Verdict", replace(theme.RULED, bold=True, size=13)),
        Cell(verdict, replace(_OUTCOME, size=13), span=2),
    ]
    sheet.heights[verdict_row] = 26
    sheet.heading("Workings")
    sides = [Cell(title, _RIGHT_HEADER) for title in ("Left side", None, "Right side")]
    sheet.row(Cell("Where", theme.HEADER), *sides, Cell("Scale", _CENTRED_HEADER), Cell("Error", _CENTRED_HEADER))
    return sheet


def _introduction(outcome: Outcome) -> str:
    text = (
        "Live formulas over the input and result cells, which need no xlsolve. Edit a figure, or sort a table, and the "
        f"verdict turns to {FAIL}. {PARTIAL} means that nothing fails, but that not everything could be checked here."
    )
    if outcome.report.approximate:
        text += " The paper's method is approximate, so some conditions fail."
    return text


def _check_row(check: _Placed, row: int, tolerance: float, tolerance_cell: str, sheet_name: str) -> list[Cell]:
    title, first, last = Cell(check.block.name, theme.RULED), check.first, check.last
    if not check.block.lines:
        return [title, Cell(SKIPPED, _OUTCOME, span=2), Cell(None, theme.RULED, span=3)]
    passing = PARTIAL if check.block.gap else PASS
    formula = f'IF(ISNUMBER(D{row}),IF(D{row}<={tolerance_cell},"{passing}","{FAIL}"),"{FAIL}")'
    return [
        title,
        Cell(Formula(formula, passing if check.error <= tolerance else FAIL), _OUTCOME, span=2),
        Cell(Formula(f"MAX(F{first}:F{last})", check.error), theme.ERROR),
        Cell(f"rows {first}–{last}" if last > first else f"row {first}", theme.LINK, (sheet_name, f"A{first}"), span=2),
    ]


def _verdict(checks: Sequence[_Placed], tolerance: float, outcome_cells: str) -> Formula:
    made = [check for check in checks if check.block.lines]
    complete = len(made) == len(checks) and not any(check.block.gap for check in checks)
    passing = PASS if complete else PARTIAL
    passed = f'COUNTIF({outcome_cells},"{PASS}")+COUNTIF({outcome_cells},"{PARTIAL}")'
    holds = all(check.error <= tolerance for check in made)
    return Formula(f'IF({passed}={len(made)},"{passing}","{FAIL}")', passing if holds else FAIL)
