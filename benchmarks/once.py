"""Runs one workbook as the command does, and prints what it cost. It needs Linux or macOS, for the peak memory."""

import json
import resource
import sys
from pathlib import Path

from xlsolve.running.destination import Destination
from xlsolve.running.pipeline import run_workbook

if __name__ == "__main__":
    run = run_workbook(Path(sys.argv[1]), Destination())
    if run.outcome.status != "solved":
        sys.exit(f"{run.workbook}: {run.outcome.status}. {run.outcome.errors[0]}")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print(json.dumps({"solve": run.seconds["solve"], "residual": run.outcome.residual, "megabytes": peak / 1e6}))
