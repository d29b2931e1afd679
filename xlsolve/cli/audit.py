"""What `verify` and `diff` print."""

import json
import sys
from dataclasses import asdict
from itertools import groupby
from pathlib import Path
from typing import Any

from xlsolve.audit.diff import Comparison, Difference
from xlsolve.audit.verify import Verification
from xlsolve.cli.json_line import messages
from xlsolve.cli.terminal import say, show_messages
from xlsolve.core.outcome import Status
from xlsolve.core.wording import counted

DIFFERENT = 4
_MOST_A_TABLE = 25


def show_verification(path: Path, found: Verification, as_json: bool) -> int:
    status = "changed" if found.differences else "verified"
    facts = found.record.facts if found.record else {}
    if as_json:
        line = {"workbook": str(path), "model": facts.get("Model"), "status": status, "residual": found.residual}
        more = {"errors": messages(found.differences), "warnings": messages(found.remarks), "edited": found.edited}
        print(json.dumps(line | more))
    out = sys.stderr if as_json else sys.stdout
    wrong = found.differences and not found.edited
    print(f"{path}: {'unedited, but wrong' if wrong else status}", file=out)
    show_messages("finding" if wrong else "difference", found.differences, out)
    if not found.differences:
        say(f"Inputs and results are as they were solved at {facts['Time']}.", out)
        say(_proved(found, facts["Status"]), out)
    show_messages("remark", found.remarks, out)
    return DIFFERENT if found.differences else 0


def _proved(found: Verification, status: str) -> str:
    if found.residual is None:
        return f"The status was '{status}', so there are no results to check."
    how = "are approximate, as was stated" if status == Status.APPROXIMATE else "solve the inputs"
    scenarios = f" The figures of {counted(found.scenarios, 'scenario')} were checked too." if found.scenarios else ""
    return f"The results {how} (largest relative error {found.residual:.1e}).{scenarios}"


def show_comparison(found: Comparison, as_json: bool) -> int:
    if as_json:
        status = "different" if found.differences else "same"
        print(json.dumps({"status": status, "differences": [*map(asdict, found.differences)], "errors": []}))
    out = sys.stderr if as_json else sys.stdout
    for (kind, table), group in groupby(found.differences, key=lambda difference: (difference.kind, difference.table)):
        differences = list(group)
        print(f"{table} ({kind}):", file=out)
        for difference in differences[:_MOST_A_TABLE]:
            say(_described(difference), out, "  ")
        if len(differences) > _MOST_A_TABLE:
            print(f"  ... and {len(differences) - _MOST_A_TABLE:,} more; --json lists all.", file=out)
    print(f"{counted(len(found.differences), 'difference')}." if found.differences else "No differences.", file=out)
    if len(found.unsolved) == 1:
        print(f"{found.unsolved[0]} has no Audit sheet of a run, so only inputs were compared.", file=out)
    return DIFFERENT if found.differences else 0


def _described(difference: Difference) -> str:
    first, second = difference.first, difference.second
    if difference.column is None:
        return f"{difference.row or 'The whole table'}: only in the {'first' if first else 'second'} workbook"
    digits = next((n for n in (6, 10) if _shown(first, n) != _shown(second, n)), 15)
    return f"{difference.row}, {difference.column}: {_shown(first, digits)} -> {_shown(second, digits)}"


def _shown(value: Any, digits: int) -> str:
    if value is None:
        return "blank"
    return f"{value:.{digits}g}" if isinstance(value, float) else str(value)
