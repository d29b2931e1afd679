"""`xlsolve verify`: are inputs and results as they were solved, and do the results solve the inputs?

Nothing is solved again, so the answer does not depend on which of several equal plans this version would pick.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from xlsolve.audit.fingerprint import Changes, input_cells
from xlsolve.audit.record import INPUT, RESULT, DamagedRecord, Record, read_record
from xlsolve.audit.stored import stored_report
from xlsolve.faults import InvalidInput, Log, Message
from xlsolve.outcome import Status
from xlsolve.report import Condition
from xlsolve.solving import Case, build_case, read_tables
from xlsolve.tables.grid import address, column_letters
from xlsolve.tables.settings import FORMAT
from xlsolve.tables.table import Inputs
from xlsolve.wording import listing
from xlsolve.workbook.book import Book, open_book

_SAVED_PRECISION = 1e-11
"""The error that keeping 15 digits can add to a condition."""
_MOST_CELLS = 20


@dataclass
class Verification:
    record: Record | None = None
    differences: list[Message] = field(default_factory=list)
    residual: float | None = None


def verify(path: Path) -> Verification:
    book = open_book(path)
    try:
        record = read_record(book)
    except DamagedRecord as error:
        return Verification(differences=list(error.faults))
    if record is None:
        raise InvalidInput(f"{path.name} has no Audit sheet, so there is nothing to verify. Give a solved workbook.")
    if isinstance(stated := record.facts["Format"], float) and stated > FORMAT:
        raise InvalidInput(
            f"{path.name} is in format {stated:g}, and this xlsolve reads up to {FORMAT}. Upgrade xlsolve."
        )
    found = Verification(record, list(changed_results(book, record)))
    try:
        inputs = read_tables(book, log := Log())
        found.differences[:0] = changed_inputs(inputs, record)
        case = build_case(inputs, log)
    except InvalidInput as error:
        found.differences += [Message(f"The input is no longer valid. {m.text}", m.sheet, m.cell) for m in error.faults]
        return found
    if record.facts["Status"] in (Status.SOLVED, Status.APPROXIMATE):
        _check(book, record, case, found)
    return found


def changed_inputs(inputs: Inputs, record: Record) -> Iterator[Message]:
    now = input_cells(inputs)
    for entry in (entry for entry in record.entries if entry.kind == INPUT):
        if (cells := now.pop(entry.name, None)) is None:
            yield Message("This input has been removed or emptied.", entry.sheet)
        elif changes := entry.fingerprint.changes(cells.values):
            yield from _located(changes, "input", cells.sheet, cells.rows, cells.columns)
    for cells in now.values():
        yield Message("This input was not there when the workbook was solved.", cells.sheet)


def changed_results(book: Book, record: Record) -> Iterator[Message]:
    for entry in (entry for entry in record.entries if entry.kind != INPUT):
        if not book.has_sheet(entry.sheet):
            yield Message("This result sheet has been removed or renamed.", entry.sheet)
        elif changes := entry.fingerprint.changes(rows := book.grid(entry.sheet).rows):
            yield from _located(changes, "result", entry.sheet, range(len(rows)), range(len(rows[0]) if rows else 0))
    has_results = any(entry.kind == RESULT for entry in record.entries)
    has_checks = any(map(book.has_sheet, (book.result_name("Checks"), "Checks", "Checks (xlsolve)")))
    if has_results and not has_checks:
        yield Message("This result sheet has been removed or renamed.", "Checks")
    for name in (book.result_name("Checks"), record.sheet):
        if book.cells_changed(name):
            yield Message("This sheet has been edited.", name)


def _located(changes: Changes, kind: str, sheet: str, rows: Sequence[int], columns: Sequence[int]) -> Iterator[Message]:
    """The cells, if the changes lie in one row or one column. Otherwise the rows."""
    if 1 in (len(changes.rows), len(changes.columns)) and 0 < len(changes.rows) * len(changes.columns) <= _MOST_CELLS:
        for cell in (address(rows[row], columns[column]) for row in changes.rows for column in changes.columns):
            yield Message(f"This {kind} has changed since the workbook was solved.", sheet, cell)
    elif changes.rows and changes.columns:
        where = listing((str(rows[row] + 1) for row in changes.rows), most=_MOST_CELLS)
        across = listing((column_letters(columns[column]) for column in changes.columns), most=_MOST_CELLS)
        yield Message(f"These {kind}s have changed, in rows {where} and columns {across}.", sheet)
    else:
        yield Message(f"These {kind}s have changed: rows were removed, or figures swapped between them.", sheet)


def _check(book: Book, record: Record, case: Case, found: Verification) -> None:
    try:
        conditions: Sequence[Condition] = case.model.check(case.problem, stored_report(book, record))
    except (LookupError, StopIteration, ValueError, TypeError):
        found.differences.append(Message("The results no longer fit the inputs, so they could not be checked."))
        return
    found.residual = max(condition.residual for condition in conditions)
    limit = case.inputs.settings["Tolerance"]
    recorded = record.facts.get("Largest relative error")
    if record.facts["Status"] == Status.APPROXIMATE and isinstance(recorded, float):
        limit = max(limit, 1.01 * recorded)
    for condition in conditions:
        if condition.residual > limit + _SAVED_PRECISION:
            text = f"The results do not solve the inputs: '{condition.name}' fails {condition.miss}."
            found.differences.append(Message(text))
