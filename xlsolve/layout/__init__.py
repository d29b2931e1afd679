"""How an outcome looks as sheets."""

from collections.abc import Callable

from xlsolve.layout.diagnostics import diagnostics_page
from xlsolve.layout.summary import summary_page
from xlsolve.layout.tables import table_page
from xlsolve.outcome import Outcome
from xlsolve.workbook.pages import Page


def lay_out(outcome: Outcome, sheet_name: Callable[[str], str]) -> list[Page]:
    """`sheet_name` gives the name that a result sheet has in this workbook."""
    tables = [table_page(table, outcome) for table in outcome.report.tables]
    contents = [(table.name, table.meaning.partition(". ")[0].rstrip(".") + ".") for table in outcome.report.tables]
    contents.append(("Diagnostics", "The checker's findings, the method, and every warning."))
    return [summary_page(outcome, sheet_name, contents), *tables, diagnostics_page(outcome)]
