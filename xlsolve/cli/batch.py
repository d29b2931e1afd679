"""`xlsolve run`, on one workbook or on many."""

import sys
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from xlsolve.batch import index
from xlsolve.batch.finding import find_workbooks, is_batch
from xlsolve.batch.running import Batch, open_pool, run_batch
from xlsolve.cli.terminal import progress_line, show_briefly, show_run
from xlsolve.destination import Destination
from xlsolve.faults import InvalidInput
from xlsolve.pipeline import Run
from xlsolve.progress import silent
from xlsolve.wording import counted, listing
from xlsolve.workbook.files import make_folder

_BAR = 30


def run_all(
    arguments: Sequence[Path],
    destination: Destination,
    *,
    jobs: int,
    scheduler: str | None,
    skip_solved: bool,
    report: Path | None,
    as_json: bool,
) -> int:
    """Returns the highest exit status."""
    several = is_batch(arguments)
    books = find_workbooks(arguments) if several else arguments
    if several and (folder := destination.output):
        if destination.in_place:
            raise InvalidInput("--in-place and -o both say where to write. Give one of them.")
        if folder.suffix.lower().startswith(".xls") and not folder.is_dir():
            raise InvalidInput("With several workbooks, -o must name a folder.")
        make_folder(folder)
    if report:
        index.refuse_clash(report, books, destination)
        index.refuse_loss(report, destination.force)
    batch, runs = Batch(books, destination, several, skip_solved, keep_tables=as_json), list[Run]()
    with open_pool(jobs, scheduler) as pool, progress_line() as progress:
        progress(_bar(0, len(books)) if several else "")
        for run in run_batch(batch, pool, silent if several else progress):
            progress("")
            (show_briefly if several else show_run)(run, as_json)
            runs.append(replace(run, outcome=replace(run.outcome.without_tables(), scenarios={})))
            progress(_bar(len(runs), len(books)) if several else "")
    out = sys.stderr if as_json else sys.stdout
    if several:
        counts = Counter("solved earlier" if run.skipped else run.outcome.status.value for run in runs)
        print(
            f"{counted(len(runs), 'workbook')}: {listing(f'{count:,} {status}' for status, count in counts.items())}.",
            file=out,
        )
    if report:
        index.write_index(report, runs, destination.force)
        print(f"Wrote {report}", file=out)
    return max(run.outcome.status.exit_code for run in runs)


def _bar(done: int, count: int) -> str:
    return f"[{'#' * (_BAR * done // count):.<{_BAR}}] {done:,} of {count:,} workbooks"
