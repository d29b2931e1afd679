"""One workbook from its file to its solved copy."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from xlsolve.audit.archive import archive
from xlsolve.csv_files import CsvFolder
from xlsolve.destination import Destination
from xlsolve.faults import InvalidInput, Log, SystemFault
from xlsolve.layout import lay_out
from xlsolve.outcome import Outcome, Status
from xlsolve.progress import Progress, silent
from xlsolve.solving import Refused, build_case, read_case, read_tables, solve_case
from xlsolve.tables.schema import GUIDE
from xlsolve.workbook.book import open_book
from xlsolve.workbook.files import make_folder, write_files
from xlsolve.workbook.graft import graft


@dataclass
class Run:
    workbook: Path
    outcome: Outcome = field(default_factory=lambda: Outcome(Status.FAILED))
    output: Path | None = None
    """Set once it is written."""
    archived: Path | None = None
    seconds: dict[str, float] = field(default_factory=lambda: {"read": 0.0, "solve": 0.0, "write": 0.0})

    @contextmanager
    def timing(self, stage: str) -> Iterator[None]:
        start = time.perf_counter()
        try:
            yield
        finally:
            self.seconds[stage] += time.perf_counter() - start

    @contextmanager
    def catching(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            self.outcome = failure(error, self.outcome.model)


def run_workbook(path: Path, destination: Destination, progress: Progress = silent) -> Run:
    """Whatever goes wrong is in the outcome, not raised."""
    run = Run(path)
    with run.catching():
        _carry_out(run, destination, progress)
    return run


def check_workbook(path: Path, progress: Progress = silent) -> Run:
    run = Run(path)
    with run.catching(), run.timing("read"):
        progress("Reading")
        case = read_case(open_book(path))
        run.outcome = Outcome(Status.VALID, case.inputs.settings["Model"], warnings=case.warnings)
    return run


def failure(error: Exception, model: str | None = None) -> Outcome:
    """An exception as the user is told of it."""
    if isinstance(error, Refused):
        return error.outcome
    if isinstance(error, MemoryError):
        error = SystemFault("There is not enough memory for this model. Close other programs, or make it smaller.")
    elif not isinstance(error, InvalidInput | SystemFault):
        error = SystemFault(
            f"xlsolve failed through a fault of its own ({type(error).__name__}: {error}). No file was changed. "
            "Please report this to its maintainers, with the workbook if you can."
        )
    status = Status.INVALID if isinstance(error, InvalidInput) else Status.FAILED
    return Outcome(status, model, errors=error.faults)


def _carry_out(run: Run, destination: Destination, progress: Progress) -> None:
    with run.timing("read"):
        progress("Reading")
        book = open_book(run.workbook)
        inputs = read_tables(book, log := Log())
        run.outcome = Outcome(Status.FAILED, inputs.settings["Model"])
    with run.timing("solve"):
        case = build_case(inputs, log)
    with run.timing("write"):
        output = destination.path_for(book)
        destination.refuse_loss(book, output)
    with run.timing("solve"):
        run.outcome = solve_case(case, progress)
    with run.timing("write"):
        progress("Writing")
        pages, record = lay_out(book, case, run.outcome)
        ours = [GUIDE, *(grid.name for grid in inputs.grids.values())]
        files = {output: graft(book, pages, only_copy=destination.overwrites(book, output), ours=ours)}
        if destination.archive:
            make_folder(destination.archive)
        destination.refuse_late_changes(book, output)
        if destination.csv:
            CsvFolder(destination.csv, destination.force).write(run.outcome.report.tables, along_with=files)
        else:
            write_files(files)
        run.output = output
        if destination.archive:
            run.archived = archive(files[output], record, book.path, destination.archive)
