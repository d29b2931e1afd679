"""How well a table's rows and columns add up."""

from collections.abc import Sequence

import numpy as np

from xlsolve.core.arrays import Floats, positions
from xlsolve.core.wording import figure, listing
from xlsolve.importer.costs import Costs, Picked, value_added_by_parts
from xlsolve.importer.picking import CLOSE, whole
from xlsolve.importer.record import Record
from xlsolve.importer.table import Line, Table, misfit, total
from xlsolve.importer.vocabulary import Role

_DOUBTFUL, _DOUBTFUL_FOR_ONE = 0.005, 0.05
_NO_USES = (Role.TOTAL, Role.SUPPLY, Role.OUTPUT, Role.PART, Role.IMPORTS)


def report_sums(table: Table, picked: Picked, costs: Costs, labels: Sequence[str], record: Record) -> None:
    size = len(labels)
    output = total(picked["output"], size)

    def compare(subject: str, claim: str, found: Floats, stated: Floats, remedy: str) -> None:
        gaps, error = np.abs(found - stated), misfit(found, stated)
        worst = int(gaps.argmax())
        largest = f"the largest gap is {figure(gaps[worst], 3)}, for {labels[worst]}, of {figure(stated[worst])}"
        closeness = "exactly" if error < 1e-12 else f"to within {figure(100 * error, 2)}% in all; {largest}"
        record.found(subject, f"{claim} {closeness}.")
        far = (gaps > _DOUBTFUL_FOR_ONE * np.abs(stated)) & (gaps > 0.01 * np.abs(stated).mean())
        if error > _DOUBTFUL or far.any():
            names = listing(labels[n] for n in np.argsort(-gaps).tolist() if far[n]) or labels[worst]
            said = record.warnings if subject == "Rows" else record.doubts  # Prices follow from the columns alone.
            said.append(f"The {subject.lower()} do not add up, above all for {names}. {remedy}")

    if not picked["output"]:
        record.found("Sums", "Not checked, since there is no output.")
        return
    remedy = (
        "A row may be missed or counted twice: compare the ranges with the source, and name rows with --wages, "
        "--imports or --taxes."
    )
    if costs.column_sums is not None:
        compare("Columns", "Costs and value added equal output", costs.column_sums, output, remedy)
    else:
        record.found("Columns", "Not checked in full, since the table has neither value added nor all its parts.")
        spent = table.flows.sum(axis=0) + costs.amounts + total(picked["wages"] + picked["depreciation"], size)
        if over := [labels[n] for n in positions(spent > output * (1 + _DOUBTFUL))]:
            record.doubts.append(f"Costs exceed output for {listing(over)}. {remedy}")
    added = [line.values for line in table.other_rows if line.role is Role.VALUE_ADDED]
    if fits := [(parts, stated) for parts in value_added_by_parts(table, picked) for stated in added]:
        parts, stated = min(fits, key=lambda fit: misfit(*fit))
        compare("Incomes", "Wages, taxes and gross surplus equal value added", parts, stated, remedy)
    claim, found, stated = min(_row_identities(table, output), key=lambda identity: round(misfit(*identity[1:]), 9))
    remedy = (
        "A column may be missing. Or this is a use table, where a product's supply is not its industry's output, "
        "and the import treats each product as made by the industry of the same code."
    )
    compare("Rows", claim, found, stated, remedy)


def _row_identities(table: Table, output: Floats) -> list[tuple[str, Floats, Floats]]:
    """Imports may be a column, of either sign, or a row."""
    size = len(output)
    columns = [line for line in table.other_columns if line.role not in _NO_USES]
    sales = table.flows.sum(axis=1)
    used = sales + total(_without_sums(columns, sales), size)
    identities = [("Sales and final uses equal output", used, output)]
    for lines in (table.other_columns, table.other_rows):
        imports = [line for line in lines if line.role is Role.IMPORTS]
        for amounts in (total(whole(imports), size), *(line.values for line in imports)):
            supply = output + amounts * np.sign(amounts.sum())
            identities.append(("Sales and final uses equal output and imports", used, supply))
    return identities


def _without_sums(columns: list[Line], sales: Floats) -> list[Line]:
    """The columns without those that sum their neighbours, such as final consumption beside its three parts."""
    kept = [line for line in columns if line.values.any() and misfit(line.values, sales) > CLOSE]
    for line in sorted(kept, key=lambda line: np.abs(line.values).sum()):
        at = kept.index(line)
        for side in (kept[:at][::-1], kept[at + 1 :]):
            sums = np.cumsum([other.values for other in side[:30]], axis=0)
            ends = [n for n, found in enumerate(sums) if misfit(found, line.values) < (CLOSE if n else 1e-9)]
            if ends and (ends[-1] or line.role is Role.FINAL_USE):
                kept.remove(line)
                break
    return kept
