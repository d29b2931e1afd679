"""`xlsolve run folder --jobs 2` beside a loop of `xlsolve run`, on templates with their scenarios."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.measure import median_of_three
from xlsolve import models
from xlsolve.running.templates import write_template


def _write_workbooks(folder: Path, each: int) -> list[Path]:
    """The models take turns, so that the first few are a fair sample."""
    first = [folder / f"000-{model}.xlsx" for model in models.NAMES]
    for model, path in zip(models.NAMES, first, strict=True):
        write_template(model, path)
    for number in range(1, each):
        for model, path in zip(models.NAMES, first, strict=True):
            shutil.copy(path, folder / f"{number:03}-{model}.xlsx")
    return sorted(folder.iterdir())


def compare(each: int = 50, sample: int = 20) -> tuple[float, float]:
    """The seconds of the batch, and of the loop. The loop is timed on a sample and scaled up."""
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryDirectory() as outputs:
        books = _write_workbooks(Path(folder), each)
        loop, _ = median_of_three(lambda: [_run(book, "-o", outputs) for book in books[:sample]])
        batch, _ = median_of_three(lambda: _run(folder, "--jobs", "2", "-o", tempfile.mkdtemp(dir=outputs)))
    return batch, loop * len(books) / sample


def _run(*arguments: str | Path) -> None:
    subprocess.run([sys.executable, "-m", "xlsolve", "run", *arguments], check=True, capture_output=True)
