"""`xlsolve verify`: are inputs and results as they were solved, and do the results solve the inputs?

No result is solved again, so the answer does not depend on which of several equal plans this version would pick.
"""

from dataclasses import dataclass, field, replace
from pathlib import Path

from xlsolve import __version__
from xlsolve.audit.charts import compare_charts
from xlsolve.audit.edits import changed_formulas, changed_inputs, changed_results, checks_sheet
from xlsolve.audit.looks import remarks
from xlsolve.audit.proof import Flaw, prove
from xlsolve.audit.record import AS_WRITTEN, INPUT, DamagedRecord, Record, read_record
from xlsolve.audit.stored import stored_report
from xlsolve.faults import InvalidInput, Log, Message
from xlsolve.solving import build_case, read_tables
from xlsolve.tables.settings import FORMAT
from xlsolve.tables.table import Inputs
from xlsolve.workbook.book import Book, open_book

_MOST_FLAWS = 10


@dataclass
class Verification:
    record: Record | None = None
    differences: list[Message] = field(default_factory=list)
    edited: bool = True
    """If not, any difference is a result that was written wrong."""
    remarks: list[Message] = field(default_factory=list)
    residual: float | None = None
    scenarios: int = 0
    """How many had their equilibrium checked."""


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
    if not book.is_untouched:
        _look(book, record, inputs, found)
    proof = prove(case, record, stored_report(book, record))
    found.edited, found.residual, found.scenarios = bool(found.differences), proof.residual, proof.scenarios
    found.differences += _told(proof.flaws, record, found.edited)
    return found


def _look(book: Book, record: Record, inputs: Inputs, found: Verification) -> None:
    """At what no cell's value shows. An edited input or sheet would only be echoed by the formulas or charts."""
    edited = {message.sheet for message in found.differences}
    checks = checks_sheet(book, record)
    if checks and not edited & {checks, *(grid.name for grid in inputs.grids.values())}:
        found.differences += changed_formulas(book, record, checks, inputs)
        if AS_WRITTEN not in record.facts:
            text = f"xlsolve {record.version} kept no fingerprint of these formulas, so only their form was checked."
            found.remarks.append(Message(text, checks))
    entries = {entry.sheet: entry for entry in record.entries if entry.kind != INPUT and book.has_sheet(entry.sheet)}
    if checks:
        entries.setdefault(checks, replace(record.entries[0], name="Checks", sheet=checks))
    for sheet, entry in entries.items():
        rows, look = book.results(sheet), book.appearance(sheet)
        found.remarks += remarks(entry, rows, look)
        if entry.name == "Charts" and sheet not in edited:
            differences, more = compare_charts(sheet, rows, look.charts())
            found.differences += differences
            found.remarks += more


def _told(flaws: list[Flaw], record: Record, edited: bool) -> list[Message]:
    texts = [flaw.text for flaw in flaws[:_MOST_FLAWS]]
    if len(flaws) > _MOST_FLAWS:
        texts[-1] += f" {len(flaws) - _MOST_FLAWS:,} more checks fail."
    if flaws and not edited:
        blame = f"The file is unedited, but xlsolve {record.version} got it wrong."
        remedy = "Solve it again before you quote it."
        causes = dict.fromkeys(flaw.cause for flaw in flaws if flaw.cause and record.version != __version__)
        texts[:1] = [" ".join([blame, *causes, remedy]), texts[0]] if causes else [f"{texts[0]} {blame} {remedy}"]
    return list(map(Message, texts))
