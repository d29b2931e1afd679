"""Timing work, here or in a process of its own. Every figure is the median of three runs."""

import json
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple, TypeVar

T = TypeVar("T")

# A child's peak includes the memory of the process that started it, so a small one stands between.
_LAUNCH = "import subprocess, sys; sys.exit(subprocess.call(sys.argv[1:]))"


class Run(NamedTuple):
    """Of `xlsolve run` in a new process."""

    whole: float
    solve: float
    """`seconds.solve`, with checks and diagnostics."""
    residual: float
    megabytes: float


def median_of_three(work: Callable[[], T]) -> tuple[float, T]:
    """The median seconds, and the last result."""
    seconds = []
    for _ in range(3):
        start = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds), result


def python_seconds(arguments: Sequence[str | Path]) -> float:
    return median_of_three(lambda: subprocess.run([sys.executable, *arguments], check=True, capture_output=True))[0]


def run_workbook(path: Path) -> Run:
    runs = []
    for _ in range(3):
        start = time.perf_counter()
        line = subprocess.check_output([sys.executable, "-c", _LAUNCH, sys.executable, "-m", "benchmarks.once", path])
        runs.append(Run(time.perf_counter() - start, **json.loads(line)))
        path.with_suffix(".solved.xlsx").unlink()
    return Run(*map(statistics.median, zip(*runs, strict=True)))
