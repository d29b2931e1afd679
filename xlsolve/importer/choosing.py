"""Which of a file's tables to import."""

import re

import numpy as np

from xlsolve.core.faults import InvalidInput, Message
from xlsolve.core.wording import counted, listing, quoted
from xlsolve.importer.finding import block_within, find_blocks
from xlsolve.importer.picking import output_lines
from xlsolve.importer.ranges import Options, parse_area
from xlsolve.importer.record import Record
from xlsolve.importer.source import Source
from xlsolve.importer.table import Table, misfit
from xlsolve.importer.vocabulary import Role, plain, row_role

_COEFFICIENTS = re.compile(r"[ck]oeffi[cz]ient|коэффициент|invers|leontief|multiplier|requirements|per ?cent")
_INCOMES = (Role.COMPENSATION, Role.WAGES, Role.VALUE_ADDED)


def choose_table(source: Source, options: Options, record: Record) -> Table:
    tables = _tables(source, options)
    objections = {table: _objection(table) for table in tables}
    usable = [table for table in tables if not objections[table]]
    if not usable:
        faults = [Message(f"{_described(table)} {objections[table]}.") for table in tables]
        raise InvalidInput([*faults, Message("Import a symmetric input-output table in money, with suppliers down.")])
    complete = usable if "output" in options.lines else [table for table in usable if output_lines(table)] or usable
    if len(complete) > 1:
        text = f"{source.name} has {len(complete)} tables that could be meant. Add the options for one of them:"
        choices = [f"  {_option(table, complete)}   {_summary(table)}" for table in complete]
        raise InvalidInput(map(Message, [text, *choices]))
    if others := [table for table in tables if table is not complete[0]]:
        reasons = (f"{_described(table)} {objections[table] or 'has no output'}" for table in others)
        record.found("Passed over", f"This is the only complete table: {listing(reasons)}.")
    return complete[0]


def _tables(source: Source, options: Options) -> list[Table]:
    if not options.flows:
        blocks = [block for sheet in source.sheets(options.sheet) for block in find_blocks(sheet)]
        text = (
            f"No flow matrix was found in {quoted(options.sheet) if options.sheet else source.name}. It needs the same "
            "codes or names down its side and across its top; a list with one flow a line must be pivoted first. "
            "If the labels differ, give the range of the figures, as in --flows C7:DC111."
        )
    elif area := parse_area(options.flows):
        blocks = [found for sheet in source.sheets(options.sheet) if (found := block_within(sheet, area))]
        text = (
            f"No flow matrix was found at {area}. Give the figures alone, with their labels to the left and above. "
            "Unless the labels agree, the range must be square."
        )
    else:
        raise InvalidInput(f"--flows {quoted(options.flows)} is not a range. Give one such as C7:DC111.")
    if not blocks:
        raise InvalidInput(text)
    return [Table(block, options.decimal) for block in blocks]


def _objection(table: Table) -> str | None:
    """Why a matrix is not one of flows, if it is not."""
    flows, outputs = table.flows, output_lines(table)
    output = outputs[0].values if outputs else np.zeros(0)
    made, diagonal = output[output > 0], np.diag(flows)
    titled = _COEFFICIENTS.search(plain(f"{table.title} {table.sheet.name}"))
    if made.size:
        uniform = np.ptp(made) <= 0.01 * made.max()
        ratios = (uniform and (titled or abs(made.max() - 1) < 0.01)) or 0 < flows.max() <= 1 < 0.01 * made.mean()
    else:
        ratios = titled or 0 < flows.max() <= 1
    if ratios or (diagonal.min() >= 1 and flows.max() < 3 and (flows % 1).any() and np.median(flows) < 0.5):
        return "holds coefficients, not flows"
    if made.size and misfit(flows.sum(axis=0), output) < 0.01 and diagonal.sum() > 0.5 * flows.sum():
        return "is a supply table"
    down = any(line.role in _INCOMES for line in table.other_rows)
    if not down and any(row_role([line.label], by_code=False) in _INCOMES for line in table.other_columns):
        return "is turned, with wages or value added in a column"
    return None


def _described(table: Table) -> str:
    return f"{quoted(table.sheet.name)} {table.area}" if table.sheet.name else str(table.area)


def _summary(table: Table) -> str:
    return f"{table.title or 'No title'} ({counted(len(table.rows), 'industry', 'industries')})"


def _option(table: Table, tables: list[Table]) -> str:
    sharing = sum(other.sheet is table.sheet for other in tables)
    sheet = [f'--sheet "{table.sheet.name}"'] if sharing < len(tables) else []
    flows = [f"--flows {table.area}"] if sharing > 1 else []
    return " ".join(sheet + flows)
