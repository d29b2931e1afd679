"""What has been changed in a solved workbook since it was written."""

from collections.abc import Iterator, Sequence

from xlsolve.audit.fingerprint import Changes, input_cells
from xlsolve.audit.formulas import Formulas
from xlsolve.audit.record import AS_WRITTEN, FORMULAS, INPUT, OTHER, RESULT, Record
from xlsolve.core.faults import Message
from xlsolve.core.wording import listing
from xlsolve.live.checks import FIRST_RESULT_ROW
from xlsolve.tables.grid import address, column_letters
from xlsolve.tables.table import Inputs
from xlsolve.workbook.reading.book import Book
from xlsolve.workbook.reading.reader import pad
from xlsolve.workbook.xlsx.pages import Formula

_MOST_CELLS = 20


def changed_inputs(inputs: Inputs, record: Record) -> Iterator[Message]:
    now = input_cells(inputs)
    for entry in (entry for entry in record.entries if entry.kind == INPUT):
        if (cells := now.pop(entry.name, None)) is None:
            yield Message("This input has been removed or emptied.", entry.sheet)
        elif changes := entry.fingerprint.changes(cells.values, cells.sequences):
            yield from _located(changes, "input", cells.sheet, cells.rows, cells.columns)
    for cells in now.values():
        yield Message("This input was not there when the workbook was solved.", cells.sheet)


def changed_results(book: Book, record: Record) -> Iterator[Message]:
    """A table's rows may be sorted under its header. On any other sheet a row means what it does by its place."""
    for entry in (entry for entry in record.entries if entry.kind in (RESULT, OTHER)):
        if not book.has_sheet(entry.sheet):
            yield Message("This result sheet has been removed or renamed.", entry.sheet)
            continue
        rows = book.results(entry.sheet)
        sequences, fixed = ([], FIRST_RESULT_ROW) if entry.kind == RESULT else ([""] * len(rows), 0)
        if changes := entry.fingerprint.changes(rows, sequences, fixed):
            yield from _located(changes, "result", entry.sheet, range(len(rows)), range(len(rows[0]) if rows else 0))
    checks = checks_sheet(book, record)
    if checks is None and any(entry.kind == RESULT for entry in record.entries):
        yield Message("This result sheet has been removed or renamed.", "Checks")
    for name in filter(None, (checks, record.sheet)):
        if book.cells_changed(name):
            yield Message("This sheet has been edited.", name)


def checks_sheet(book: Book, record: Record) -> str | None:
    """Version 0.1 did not record its name."""
    recorded = [entry.sheet for entry in record.entries if entry.kind == FORMULAS]
    names = recorded or (book.result_name("Checks"), "Checks (xlsolve)", "Checks")
    has_results = any(entry.kind == RESULT for entry in record.entries)
    return next(filter(book.has_sheet, names), None) if has_results else None


def changed_formulas(book: Book, record: Record, sheet: str, inputs: Inputs) -> Iterator[Message]:
    rows, texts = list(map(list, book.results(sheet))), book.appearance(sheet).xml.formula_texts()
    height, width = pad(rows, [*texts, (0, 6)])
    for (row, column), text in texts.items():
        rows[row][column] = Formula(text, None)
    formulas = Formulas(rows)
    entry = next((entry for entry in record.entries if entry.kind == FORMULAS), None)
    if entry is None:
        places = list(formulas.malformed())[:_MOST_CELLS]
        yield from (Message("This formula has been rewritten.", sheet, address(*place)) for place in places)
    elif formulas.digest != record.facts.get(AS_WRITTEN) and (
        changes := entry.fingerprint.changes(formulas.by_table(inputs), [""] * height)
    ):
        yield from _located(changes, "formula", sheet, range(height), range(width))


def _located(changes: Changes, kind: str, sheet: str, rows: Sequence[int], columns: Sequence[int]) -> Iterator[Message]:
    """The cells, if the changes lie in one row or one column. Otherwise the rows."""
    if changes.reordered:
        where = listing((str(rows[row] + 1) for row in changes.rows), most=_MOST_CELLS)
        yield Message(f"The order of these {kind}s has changed, and it matters here: see rows {where}.", sheet)
    elif 1 in (len(changes.rows), len(changes.columns)) and 0 < len(changes.rows) * len(changes.columns) <= _MOST_CELLS:
        for cell in (address(rows[row], columns[column]) for row in changes.rows for column in changes.columns):
            yield Message(f"This {kind} has changed since the workbook was solved.", sheet, cell)
    elif changes.rows and changes.columns:
        where = listing((str(rows[row] + 1) for row in changes.rows), most=_MOST_CELLS)
        across = listing((column_letters(columns[column]) for column in changes.columns), most=_MOST_CELLS)
        yield Message(f"These {kind}s have changed, in rows {where} and columns {across}.", sheet)
    else:
        yield Message(f"These {kind}s have changed: rows were removed, or figures swapped between them.", sheet)
