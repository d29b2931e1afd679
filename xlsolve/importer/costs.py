"""Which rows are costs beside flows and wages. The column identity decides:

output = flows + rows without a column + imported inputs + taxes on products + value added
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

from xlsolve.core.arrays import Floats
from xlsolve.importer.picking import INCOMES, net_taxes, whole
from xlsolve.importer.table import Line, Table, misfit, total
from xlsolve.importer.vocabulary import Role

_MOST_DOUBTS = 10
Picked = Mapping[str, list[Line]]


@dataclass(frozen=True)
class Costs:
    unpaired: list[Line]
    imports: list[Line]
    adjustments: list[Line]
    taxes: Floats
    column_sums: Floats | None
    """Costs and value added together, if the table has value added."""

    @property
    def lines(self) -> list[Line]:
        return [*self.unpaired, *self.imports, *self.adjustments]

    @property
    def amounts(self) -> Floats:
        return total(self.lines, len(self.taxes)) + self.taxes


def find_costs(table: Table, picked: Picked, subtotals: Sequence[Line]) -> Costs:
    size, output = len(table.rows), picked["output"]
    used = {line.index for lines in (*picked.values(), subtotals) for line in lines if line.is_row}
    rows = [line for line in table.other_rows if line.index not in used and line.values.any()]
    groups = _groups(table, rows, picked)
    fixed = table.flows.sum(axis=0) + total(picked.get("imports", []), size)
    likely = {n for n, (_, expected) in enumerate(groups) if expected}
    sums = [total(lines, size) for lines, _ in groups]
    endings = list(_value_added(table, picked)) if output else []
    column_sums = None
    if endings:
        stated = total(output, size)

        def closest(chosen: set[int]) -> tuple[float, Floats]:
            costs = fixed + sum(sums[n] for n in chosen)
            return min(((misfit(costs + e, stated), costs + e) for e in endings), key=lambda found: found[0])

        doubtful = [n for n, (lines, _) in enumerate(groups) if lines[0].index not in table.area.rows][:_MOST_DOUBTS]
        expected, bar = likely, min(closest(likely)[0] / 4, 0.01)  # Labels give way only to a far better fit.
        for changed in _subsets(doubtful) if bar > 1e-9 else ():
            if (error := closest(expected ^ set(changed))[0]) < bar:
                likely, bar = expected ^ set(changed), error / 2 - 1e-12
        column_sums = closest(likely)[1]
    chosen = [line for n in sorted(likely) for line in groups[n][0]]
    repeated = set(table.repeated_rows)
    return Costs(
        unpaired=[line for line in chosen if not line.role and line not in repeated],
        imports=[*picked.get("imports", []), *(x for x in chosen if x.role is Role.IMPORTS or x in repeated)],
        adjustments=[line for line in chosen if line.role is Role.ADJUSTMENT],
        taxes=net_taxes(picked["taxes"], size),
        column_sums=column_sums,
    )


def value_added_by_parts(table: Table, picked: Picked) -> Iterator[Floats]:
    """Offices list gross and net surplus, or mixed income within it or beside it, so each sum is tried."""
    if not picked["wages"]:
        return
    size = len(table.rows)
    surplus = [line for line in table.other_rows if line.role is Role.SURPLUS][:4]
    paid = total(picked["wages"], size) + net_taxes([x for x in picked["taxes"] if not _on_products(x)], size)
    for lines in _subsets([*surplus, *picked["depreciation"]]):
        if any(line in surplus for line in lines):
            yield paid + total(lines, size)


def _on_products(line: Line) -> bool:
    return line.role is Role.PRODUCT_TAXES


def _value_added(table: Table, picked: Picked) -> Iterator[Floats]:
    """What may lie between purchases and output. Taxes on products are within value added at producers' prices."""
    size = len(table.rows)
    stated = [line.values for line in table.other_rows if line.role is Role.VALUE_ADDED]
    on_products = [line for line in table.other_rows if _on_products(line)]
    taxes = [net_taxes(lines, size) for lines in (on_products, [x for x in picked["taxes"] if _on_products(x)])]
    for added in stated:
        yield from (added, added + net_taxes(picked["taxes"], size), *(added + amounts for amounts in taxes))
    if not stated:
        for added in value_added_by_parts(table, picked):
            yield from (added + amounts for amounts in taxes)


def _groups(table: Table, rows: list[Line], picked: Picked) -> list[tuple[list[Line], bool]]:
    """The rows that may be costs, each with whether its label and place say that it is."""
    beyond = table.block.extent.rows.stop
    output = next((line.index for line in picked["output"] if line.is_row), beyond)
    incomes = min((x.index for x in table.other_rows if x.role in INCOMES and x.index > table.rows[0]), default=output)
    first_named = next((x for x in table.other_rows if x.role and x.index > table.rows[-1]), None)
    again = set(table.repeated_rows)
    repeated = [line for line in rows if line in again]
    unknown = [line for line in rows if not line.role and line not in again and line.index < incomes]
    inside = [line for line in unknown if line.index in table.area.rows]
    next_to = [x for x in unknown if first_named and table.area.rows.stop <= x.index < first_named.index]
    groups = [(inside, True)]
    if next_to and first_named:
        bought = table.flows.sum(axis=0) + total(inside, len(table.rows))
        with_them = misfit(bought + total(next_to, len(bought)), first_named.values)
        summed = first_named.role is Role.TOTAL and with_them < min(misfit(bought, first_named.values), 0.01)
        groups += [(next_to, True)] if summed else [([line], False) for line in next_to]
    if "imports" not in picked:
        imports = whole([line for line in rows if line.role is Role.IMPORTS])
        marked = bool(repeated) and table.is_marked_imported(table.repeated_rows[0])
        groups += [(repeated, marked), *(([x], not marked and x.index < min(output, incomes)) for x in imports)]
    groups += [([line], line.index < output) for line in rows if line.role is Role.ADJUSTMENT]
    groups += [([line], False) for line in unknown if line not in inside and line not in next_to]
    return [(lines, expected) for lines, expected in groups if lines]


def _subsets(items: Sequence[Any]) -> Iterator[tuple[Any, ...]]:
    for count in range(len(items) + 1):
        yield from combinations(items, count)
