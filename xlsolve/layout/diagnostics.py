"""The `Diagnostics` sheet: each condition as the checker found it, the model's findings, and every message."""

from dataclasses import replace

from xlsolve.core.outcome import Outcome
from xlsolve.core.report import rough
from xlsolve.layout import theme
from xlsolve.layout.prose import Prose
from xlsolve.workbook.xlsx.pages import Cell, Page


def diagnostics_page(outcome: Outcome) -> Page:
    sheet = Prose([44, 18, 18, 52])
    sheet.line("Diagnostics", theme.TITLE)
    sheet.messages("Why there is no result", outcome.errors)
    if outcome.conditions:
        sheet.heading("Equilibrium conditions, and the figures derived from them")
        text = (
            "Recomputed from the inputs and the result tables by a checker that shares no code with the solver. "
            f"A condition holds if its largest relative error is within the tolerance, {outcome.tolerance:g}."
        )
        sheet.line(text, theme.NOTE)
        styles = (theme.HEADER, theme.HEADER, theme.header_over(theme.ERROR), theme.HEADER)
        sheet.row(*map(Cell, ("Condition", "Outcome", "Largest error", "Where"), styles))
    for condition in outcome.conditions:
        failing = Cell("not exact", theme.DOUBTFUL) if outcome.report.approximate else Cell("fails", theme.BAD)
        verdict = Cell("holds", theme.GOOD) if condition.residual <= outcome.tolerance else failing
        error = Cell(rough(condition.residual), theme.ERROR)
        sheet.row(Cell(condition.name, theme.RULED), verdict, error, Cell(condition.where, theme.RULED))
    if outcome.report.findings:
        sheet.heading("Findings")
    for finding in outcome.report.findings:
        verdict = Cell(finding.outcome, replace(theme.RULED, bold=True))
        sheet.row(Cell(finding.topic, theme.RULED), verdict, Cell(finding.detail, theme.RULED, span=2))
    sheet.messages("Warnings", outcome.warnings)
    return replace(sheet.page("Diagnostics"), landscape=True)
