"""`xlsolve import`: its options, and what it prints."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from xlsolve.core.faults import Message

if TYPE_CHECKING:
    from xlsolve.importer.record import Record


def _option(metavar: str, meaning: str) -> Any:
    return typer.Option(metavar=metavar, help=meaning)


def import_command(
    published: Annotated[
        Path, typer.Argument(metavar="TABLE", help="The published file: a workbook, or CSV.", readable=False)
    ],
    book: Annotated[Path, typer.Argument(metavar="BOOK.xlsx", help="The file to write.", readable=False)],
    sheet: Annotated[str | None, _option("NAME", "The sheet that holds the table.")] = None,
    flows: Annotated[str | None, _option("RANGE", "The flow matrix without its labels, as in C7:DC111.")] = None,
    output: Annotated[str | None, _option("ROWS", "The row, or column, of gross output.")] = None,
    wages: Annotated[str | None, _option("ROWS", "The row of wages.")] = None,
    depreciation: Annotated[str | None, _option("ROWS", "The row of depreciation.")] = None,
    imports: Annotated[str | None, _option("ROWS", "The row of imported inputs that the flows leave out.")] = None,
    taxes: Annotated[str | None, _option("ROWS", "The rows of taxes less subsidies.")] = None,
    consumption: Annotated[str | None, _option("COLUMNS", "The column of household consumption.")] = None,
    investment: Annotated[str | None, _option("COLUMNS", "The column of gross fixed capital formation.")] = None,
    aggregate: Annotated[Path | None, _option("MAP", "Merge industries by a file of codes and their groups.")] = None,
    encoding: Annotated[str | None, _option("NAME", "A CSV file's encoding, such as cp1250.")] = None,
    decimal: Annotated[str | None, _option("MARK", "The decimal mark of figures stored as text: . or ,")] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace the workbook if it exists.")] = False,
) -> None:
    """Build a production-prices workbook from a published input-output table.

    Options are needed only where the table leaves doubt. Give ROWS as 116, C116:DC116 or a code, and COLUMNS as DG,
    DG7:DG111 or a code. Several, with commas between, are added up. The word none leaves the item out.
    """
    from xlsolve.cli.terminal import progress_line, reporting_failure
    from xlsolve.importer import import_table
    from xlsolve.importer.ranges import Options

    rows = {"output": output, "wages": wages, "depreciation": depreciation, "imports": imports, "taxes": taxes}
    named = rows | {"consumption": consumption, "investment": investment}
    lines = {option: text for option, text in named.items() if text is not None}
    options = Options(sheet, flows, lines, aggregate, encoding, decimal, force)
    with reporting_failure(), progress_line() as progress:
        record = import_table(published, book, options, progress)
    _show(record, book)


def _show(record: "Record", book: Path) -> None:
    from xlsolve.cli.terminal import run_command, say, show_messages

    width = max(len(subject) for subject, _ in record.facts)
    for subject, text in record.facts:
        say(text, sys.stdout, f"{subject:<{width}}  ")
    show_messages("note", [*map(Message, record.warnings)], sys.stdout)
    show_messages("doubt", [*map(Message, record.doubts)], sys.stdout)
    show_messages("gap", [*map(Message, record.gaps)], sys.stdout)
    if record.gaps:
        first = "Fill in the gaps, then"
    elif record.doubts:
        first = "Look into the doubts, then"
    else:
        first = "To solve it,"
    print(f"\nWrote {book}. {first} run: {run_command(book)}")
