"""The line that `--json` prints. Its keys are a public contract."""

import json
from collections.abc import Sequence
from math import isfinite
from typing import Any

from xlsolve.faults import Message
from xlsolve.run import Run


def json_line(run: Run) -> str:
    outcome, report = run.outcome, run.outcome.report
    line = {
        "workbook": str(run.workbook),
        "output": run.output and str(run.output),
        "model": outcome.model,
        "status": outcome.status.value,
        "residual": outcome.residual,
        "values": {value.name: float(value.value) + 0.0 if isfinite(value.value) else None for value in report.values},
        "tables": {
            table.name: [dict(zip([c.name for c in table.columns], row, strict=True)) for row in table.rows()]
            for table in report.tables
        },
        "scenarios": {},
        "warnings": messages(outcome.warnings),
        "errors": messages(outcome.errors),
        "seconds": run.seconds,
    }
    if run.archived:
        line["archive"] = str(run.archived)
    return json.dumps(line, allow_nan=False)


def messages(found: Sequence[Message]) -> list[dict[str, Any]]:
    return [{"sheet": message.sheet, "cell": message.cell, "message": message.text} for message in found]
