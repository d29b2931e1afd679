"""`--report`: one workbook with each run's status and headline values."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np

from xlsolve.core.faults import InvalidInput
from xlsolve.core.outcome import Outcome, Status
from xlsolve.core.report import COUNT, ERROR, SHARE, Column, Table
from xlsolve.layout.tables import table_page
from xlsolve.running.batch.finding import identity
from xlsolve.running.destination import Destination
from xlsolve.running.pipeline import Run
from xlsolve.workbook.files import refuse_unreadable, write_files
from xlsolve.workbook.writing.standalone import is_untouched_standalone, standalone


def refuse_clash(path: Path, books: Sequence[Path], destination: Destination) -> None:
    """Not even --force lets the index replace what the same run reads or writes."""
    used = list(books)
    for book in books:
        with suppress(InvalidInput):  # That workbook's run will say so.
            used.append(destination.path_for(book))
    if identity(path) in map(identity, used):
        raise InvalidInput(f"{path} is a workbook or an output of this run. Choose another name for the report.")


def refuse_loss(path: Path, force: bool) -> None:
    if path.suffix.lower() != ".xlsx" or not path.parent.is_dir():
        raise InvalidInput("The report's name must end in .xlsx, in a folder that exists.")
    refuse_unreadable(path)
    if path.exists() and not (force or is_untouched_standalone(path)):
        raise InvalidInput(f"{path} exists and may hold your work. Choose another name, or replace it with --force.")


def write_index(path: Path, runs: Sequence[Run], force: bool) -> None:
    outcomes = [run.outcome for run in runs]
    warnings = [None if run.skipped else len(run.outcome.warnings) for run in runs]
    columns = [
        Column("Workbook", [str(run.workbook) for run in runs]),
        Column("Model", [outcome.model or "" for outcome in outcomes]),
        Column("Status", [outcome.word for outcome in outcomes]),
        Column("Largest error", np.array([outcome.residual for outcome in outcomes], dtype=float), ERROR),
        *_headline_columns(outcomes),
        Column("Warnings", np.array(warnings, dtype=float), COUNT),
        Column("Output", [str(run.output or "") for run in runs]),
        Column("Note", [_note(run) for run in runs]),
    ]
    table = Table("Index", "Each workbook of the batch, with its headline figures in its own units.", columns)
    refuse_loss(path, force)
    write_files({path: standalone([table_page(table, Outcome(Status.SOLVED))])})


def _headline_columns(outcomes: Sequence[Outcome]) -> Iterator[Column]:
    headlines = [value for outcome in outcomes for value in outcome.report.values]
    shares = {value.name for value in headlines if value.unit == SHARE}
    by_workbook = [
        {value.name: value.value for value in outcome.report.values if value.modelled} for outcome in outcomes
    ]
    for name in dict.fromkeys(value.name for value in headlines):
        figures = np.array([values.get(name) for values in by_workbook], dtype=float)
        yield Column(name, figures, SHARE if name in shares else "")


def _note(run: Run) -> str:
    if run.skipped:
        return "Solved earlier."
    return str(run.outcome.errors[0]) if run.outcome.errors else ""
