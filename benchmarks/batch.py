"""`xlsolve run folder --jobs 2` beside a loop of `xlsolve run`, on templates with their scenarios."""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from xlsolve import models
from xlsolve.templates import write_template


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    """Of the command and its workers. Windows does not count them."""


def write_workbooks(folder: Path, each: int) -> list[Path]:
    """The models take turns, so that the first few are a fair sample."""
    first = [folder / f"000-{model}.xlsx" for model in models.NAMES]
    for model, path in zip(models.NAMES, first, strict=True):
        write_template(model, path)
    for number in range(1, each):
        for model, path in zip(models.NAMES, first, strict=True):
            shutil.copy(path, folder / f"{number:03}-{model}.xlsx")
    return sorted(folder.iterdir())


def measure(runs: Sequence[Sequence[str | Path]], scale: float = 1) -> Cost:
    """Of one `xlsolve run` after another, each with its arguments."""
    start, cpu_before = time.perf_counter(), _cpu_seconds()
    for arguments in runs:
        subprocess.run([sys.executable, "-m", "xlsolve", "run", *arguments], check=True, capture_output=True)
    return Cost(scale * (time.perf_counter() - start), scale * (_cpu_seconds() - cpu_before))


def compare(each: int = 50, jobs: int = 2, sample: int | None = None) -> None:
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryDirectory() as outputs:
        books = write_workbooks(Path(folder), each)
        looped = books[:sample]
        loop = measure([[book, "-o", outputs] for book in looped], len(books) / len(looped))
        batch = measure([[folder, "--jobs", str(jobs)]])
        assert len(list(Path(folder).glob("*.solved.xlsx"))) == len(books)
    scaled = f" (scaled up from the first {len(looped)})" if len(looped) < len(books) else ""
    for name, cost in {f"a loop{scaled}": loop, f"--jobs {jobs}": batch}.items():
        print(f"{len(books)} templates, {name}: {cost.seconds:.1f} s, {cost.cpu_seconds:.1f} CPU seconds")
    cpu = f", on {loop.cpu_seconds / batch.cpu_seconds:.1f}x less CPU" if batch.cpu_seconds else ""
    print(f"The batch finishes {loop.seconds / batch.seconds:.1f}x sooner{cpu}")


def _cpu_seconds() -> float:
    times = os.times()
    return times.children_user + times.children_system


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sample", type=int, metavar="N", help="time N runs of the loop, and scale up")
    sample = parser.parse_args().sample
    if sample is not None and (sample < 1 or sample % len(models.NAMES)):
        parser.error(f"--sample must be a positive multiple of {len(models.NAMES)}, so that every model counts alike")
    compare(sample=sample)
