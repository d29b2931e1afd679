"""`xlsolve import`: a `production-prices` workbook from a published input-output table.

file → sheets → blocks of matching codes → one table → its lines → economy → workbook
"""

from pathlib import Path

from xlsolve.core.faults import InvalidInput
from xlsolve.core.progress import Progress
from xlsolve.core.version import __version__
from xlsolve.importer.aggregation import aggregate
from xlsolve.importer.book import book_bytes
from xlsolve.importer.choosing import choose_table
from xlsolve.importer.economy import with_depreciation_placed, without_idle
from xlsolve.importer.ranges import Options
from xlsolve.importer.reading import read_economy
from xlsolve.importer.record import Record
from xlsolve.importer.source import Source
from xlsolve.workbook.files import write_files


def import_table(published: Path, book: Path, options: Options, progress: Progress) -> Record:
    _check_request(published, book, options)
    progress("Reading")
    source, record = Source(published, options.encoding), Record()
    record.found("File", source.name)
    record.found("SHA-256", source.digest)
    if source.judged_encoding:
        record.warnings.append(
            f"The file is not Unicode, and was read as {source.judged_encoding}. If names look wrong, give --encoding."
        )
    table = choose_table(source, options, record)
    for subject, text in (("Sheet", table.sheet.name), ("Title", table.title)):
        if text:
            record.found(subject, text)
    economy = read_economy(table, options.lines, record)
    if options.aggregate:
        economy = aggregate(economy, table, options.aggregate, options.encoding, record)
    economy = with_depreciation_placed(without_idle(economy, record), record)
    record.found("Imported by", f"xlsolve {__version__}")
    progress("Writing")
    data = book_bytes(economy, table.title or source.name, record)
    _check_request(published, book, options)  # A long import leaves time for the name to be taken.
    write_files({book: data})
    return record


def _check_request(published: Path, book: Path, options: Options) -> None:
    if options.decimal not in (None, ".", ","):
        raise InvalidInput('--decimal takes "." or ",".')
    if book.suffix.lower() != ".xlsx":
        raise InvalidInput(f"The workbook's name must end in .xlsx, as in {book.stem or 'book'}.xlsx.")
    if not book.exists():
        return
    if any(path and path.exists() and book.samefile(path) for path in (published, options.aggregate)):
        raise InvalidInput(f"{book} is being read, and would be lost. Choose another name for the workbook.")
    if not options.force:
        raise InvalidInput(f"{book} exists already. Choose another name, or replace it with --force.")
