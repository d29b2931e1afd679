"""From a published table to an economy, with a record of where each figure is from."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from xlsolve.core.arrays import Floats
from xlsolve.core.wording import counted
from xlsolve.importer.cells import check_cells
from xlsolve.importer.costs import find_costs
from xlsolve.importer.economy import Economy
from xlsolve.importer.naming import codes_and_names
from xlsolve.importer.picking import CLOSE, pick_lines
from xlsolve.importer.record import Record
from xlsolve.importer.reporting import report_lines, report_subtotals, report_unmatched
from xlsolve.importer.sheet import WITHHELD
from xlsolve.importer.subtotals import paired_subtotals, unpaired_subtotals
from xlsolve.importer.sums import report_sums
from xlsolve.importer.table import Line, Table, misfit, total


def read_economy(table: Table, given: Mapping[str, str], record: Record) -> Economy:
    table, subtotals = _without_subtotals(table, given)
    labels, names = codes_and_names(table)
    picked = pick_lines(table, given)
    costs = find_costs(table, picked, subtotals)
    used = [*(line for lines in picked.values() for line in lines), *costs.lines]
    size = len(labels)

    industries = counted(size, "industry", "industries")
    record.found("Flows", f"{table.area}: {industries}, with rows and columns matched by {table.block.matched_by}")
    check_cells(table, used, record)
    report_lines(table, picked, costs, record)
    report_unmatched(table, picked, costs, [*used, *subtotals], record)
    report_subtotals(table, subtotals, used, record)
    report_sums(table, picked, costs, labels, record)
    return Economy(
        labels,
        names,
        table.flows,
        _figures(table, picked["output"]),
        _figures(table, picked["wages"]),
        _figures(table, picked["consumption"]),
        costs.amounts,
        total(picked["depreciation"], size),
        total(picked["investment"], size),
    )


def _figures(table: Table, lines: Sequence[Line]) -> Floats:
    """NaN where the table does not say."""
    values = total(lines, len(table.rows)) if lines else np.full(len(table.rows), np.nan)
    for line in lines:
        kinds = table.sheet.kinds[(line.index, table.columns) if line.is_row else (table.rows, line.index)]
        values[(kinds == WITHHELD) & (values == 0)] = np.nan
    return values


def _without_subtotals(table: Table, given: Mapping[str, str]) -> tuple[Table, list[Line]]:
    """A line that equals the sum of its neighbours is a subtotal, unless the columns add up with it."""
    paired = paired_subtotals(table)
    if not paired and not unpaired_subtotals(table):
        return table, []
    picked = pick_lines(table, given)
    sums = find_costs(table, picked, []).column_sums
    if sums is not None and misfit(sums, total(picked["output"], len(sums))) < CLOSE:
        return table, []
    if paired:
        pairs = {row: column for row, column in table.block.pairs.items() if row not in paired}
        table = Table(replace(table.block, pairs=pairs), table.stated_mark, {table.block.pairs[row] for row in paired})
    return table, [*(line for line in table.other_rows if line.index in paired), *unpaired_subtotals(table)]
