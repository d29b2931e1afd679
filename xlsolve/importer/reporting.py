"""Saying which lines of a table were used, and which were not."""

from collections.abc import Sequence
from textwrap import shorten

from xlsolve.core.wording import figure, listing
from xlsolve.importer.costs import Costs, Picked
from xlsolve.importer.picking import is_subsidy
from xlsolve.importer.ranges import around
from xlsolve.importer.record import Record
from xlsolve.importer.sheet import BLANK
from xlsolve.importer.table import Line, Table, total
from xlsolve.importer.vocabulary import Role

_MOST_NAMED, _MOST_LISTED = 4, 40


def report_lines(table: Table, picked: Picked, costs: Costs, record: Record) -> None:
    def places(lines: Sequence[Line]) -> str:
        texts = (
            f"{table.range_of(line)} ({shorten(line.label, 70, placeholder='...') or 'no label'})" for line in lines
        )
        return listing(texts if len(lines) <= _MOST_NAMED else map(table.range_of, lines), _MOST_LISTED) or "none"

    for option in ("output", "wages", "depreciation", "consumption", "investment"):
        record.found(option.title(), places(picked[option]))
    repeated = set(table.repeated_rows)
    block = [line.index for line in costs.imports if line in repeated]
    single = [line for line in costs.imports if line not in repeated]
    imports = [f"{around(block, table.columns)} (a second block of the same codes)"] if block else []
    if single:
        imports.append(places(single))
    if imports:
        record.found("Imports", f"{listing(imports)}, in Other costs")
    elif supply := [x for x in (*table.other_rows, *table.other_columns) if x.role is Role.IMPORTS]:
        how = "as you asked" if "imports" in picked else "as the flows are taken to include imported inputs"
        record.found("Imports", f"{places(supply[-1:])}: not a cost, {how}")
    else:
        record.found("Imports", "none")
    taken_away = ", with subsidies taken away" if any(map(is_subsidy, picked["taxes"])) else ""
    record.found("Taxes", f"{places(picked['taxes'])}, in Other costs{taken_away}" if picked["taxes"] else "none")
    if block and "imports" not in picked and not table.is_marked_imported(table.repeated_rows[0]):
        record.warnings.append(
            f"The block {around(block, table.columns)} is taken for imported inputs, since the columns add up with it. "
            "If it holds the domestic flows, give it as --flows, and the other block as --imports."
        )
    if costs.adjustments:
        record.found("Adjustments", f"{places(costs.adjustments)}, in Other costs")
    if costs.column_sums is None and "imports" not in picked and any(x.role is Role.IMPORTS for x in table.other_rows):
        record.warnings.append(
            "Whether imports are a cost was judged by the place of their row, with no value added to check it by. "
            "If it is wrong, name the row with --imports, or give --imports none."
        )


def report_unmatched(table: Table, picked: Picked, costs: Costs, used: Sequence[Line], record: Record) -> None:
    taken = {(line.is_row, line.index) for line in used}
    rows, columns = (
        [line for line in lines if not line.role and (line.is_row, line.index) not in taken and line.values.any()]
        for lines in (table.other_rows, table.other_columns)
    )
    first_use = next((x.index for x in table.other_columns if x.role and x.index > max(table.columns)), 0)
    outputs = [line.index for line in picked["output"] if line.is_row]
    made = [line for line in columns if line.index < first_use and (table.values[outputs, line.index] > 0).any()]
    buyers = [line for line in columns if line.index in table.area.columns or line in made]
    if unpaired := [*costs.unpaired, *_unsold(table)]:
        amount = figure(total(unpaired, len(table.rows)).sum())
        record.warnings.append(
            f"Unmatched rows, which have no column: {_named(unpaired)}. Their sales of {amount} to industries are in "
            "the buyers' Other costs, and those to households are dropped."
        )
    if buyers:
        record.warnings.append(f"Unmatched columns, which have no row and are left out: {_named(buyers)}.")
    if unpaired and buyers:
        record.doubts.append(
            f"{_named(unpaired)} and {_named(buyers)} have no partner, and are left out. If a row and a column are one "
            "industry, give them one label and import again."
        )
    if not unpaired and not buyers:
        record.found("Unmatched", "no codes")
    if rows:
        record.warnings.append(f"Rows that were not recognised, and are not used: {_named(rows)}.")
    if others := [line for line in columns if line not in buyers]:
        record.found("Other columns", f"{_named(others)}: taken for other final uses")


def report_subtotals(table: Table, subtotals: Sequence[Line], used: Sequence[Line], record: Record) -> None:
    named = (line for line in table.other_rows if line.role is Role.TOTAL and line.index in table.area.rows)
    if lines := [*subtotals, *named]:
        record.warnings.append(f"Subtotals within the flows are left out: {_named(lines)}.")
    taken = {line.index for line in (*used, *lines) if line.is_row}
    if others := [x for x in table.other_rows if x.role and x.index in table.area.rows and x.index not in taken]:
        record.warnings.append(f"Left out of the flows, as their labels are not those of industries: {_named(others)}.")


def _unsold(table: Table) -> list[Line]:
    """The products without a column that only final users buy."""
    end = next((x.index for x in table.other_rows if x.role and x.index > table.rows[-1]), table.area.rows.stop)
    kinds, uses = table.sheet.kinds, [line.index for line in table.other_columns]
    rows = (row for row in range(table.area.rows.start, end) if row not in table.block.pairs)
    lines = (table.row(row) for row in rows if (kinds[row, uses] != BLANK).any())
    repeated = {line.index for line in table.repeated_rows}
    return [x for x in lines if x.code and not x.role and not x.values.any() and x.index not in repeated]


def _named(lines: Sequence[Line]) -> str:
    return listing((str(line) if line.code in line.label else f"{line} ({line.code})" for line in lines), _MOST_LISTED)
