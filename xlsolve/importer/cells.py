"""Making sure that every cell that is imported was read as it was meant."""

from collections.abc import Sequence

import numpy as np

from xlsolve.core.faults import InvalidInput, Message
from xlsolve.core.wording import counted, listing, quoted
from xlsolve.importer.record import Record
from xlsolve.importer.sheet import BROKEN, NUMBER, WITHHELD, WORD
from xlsolve.importer.table import Line, Table
from xlsolve.tables.grid import address

_MOST_FAULTS = 20


def check_cells(table: Table, lines: Sequence[Line], record: Record) -> None:
    sheet = table.sheet
    used = np.zeros(sheet.kinds.shape, bool)
    used[np.ix_([*table.rows, *(line.index for line in lines if line.is_row)], table.columns)] = True
    used[np.ix_(table.rows, [line.index for line in lines if not line.is_row])] = True
    numbers = used & (sheet.kinds == NUMBER)

    def fault(cell: Sequence[int], text: str) -> Message:
        return Message(f"{quoted(sheet.text(*cell))} {text}", sheet.name or None, address(*cell))

    if not table.stated_mark and (unsure := numbers & (sheet.values["."] != sheet.values[","])).any():
        text = 'leaves the decimal mark in doubt, and the other figures do not settle it. Add --decimal "." or ",".'
        raise InvalidInput([fault(np.argwhere(unsure)[0].tolist(), text)])
    wrong = np.argwhere(used & np.isin(sheet.kinds, (WORD, BROKEN)) | numbers & np.isnan(table.values))
    if len(wrong):
        mark = f" with the decimal mark '{table.stated_mark}'" if table.stated_mark else ""
        text = f"is not a number{mark}. Correct it in a copy of the file."
        faults = [fault(cell, text) for cell in wrong[:_MOST_FAULTS].tolist()]
        if len(wrong) > _MOST_FAULTS:
            faults.append(Message(f"{len(wrong) - _MOST_FAULTS:,} more cells are at fault."))
        raise InvalidInput(faults)
    if table.stated_mark:
        record.found("Decimal mark", "a point" if table.stated_mark == "." else "a comma")
    if len(withheld := np.argwhere(used & (sheet.kinds == WITHHELD))):
        cells = listing((f"{address(*c)} {quoted(sheet.text(*c))}" for c in withheld[:7].tolist()), count=len(withheld))
        record.warnings.append(
            f"A sign stands for a figure that is withheld or unknown in {counted(len(withheld), 'cell')}: {cells}. "
            "Each is left blank, which counts as 0."
        )
