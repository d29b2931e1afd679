"""How the time and memory of a whole `xlsolve run` grow with the cells of a transport workbook."""

import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
import openpyxl

from benchmarks.measure import median_of_three

# A child's peak includes the memory of the process that started it, so a small one stands between.
_PEAK_OF = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, capture_output=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (1 if sys.platform == "darwin" else 1024))
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def write_workbook(path: Path, size: int) -> None:
    """As many deposits as regions, at random in the unit square, with every route open."""
    rng = np.random.default_rng(0)
    deposits, regions = ([f"{kind} {n}" for n in range(size)] for kind in ("Deposit", "Region"))
    freight = np.linalg.norm(rng.random((size, 1, 2)) - rng.random((1, size, 2)), axis=2).tolist()
    sheets = {
        "Settings": [["Setting", "Value"], ["Model", "transport"]],
        "Deposits": [["Deposit", "Capacity"], *([name, rng.uniform(2, 3)] for name in deposits)],
        "Regions": [["Region", "Demand"], *([name, rng.uniform(1, 2)] for name in regions)],
        "Transport": [["From \\ To", *regions], *([name, *row] for name, row in zip(deposits, freight, strict=True))],
    }
    workbook = openpyxl.Workbook(write_only=True)
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append(row)
    workbook.save(path)


def measure(size: int) -> Cost:
    with tempfile.TemporaryDirectory() as folder:
        write_workbook(path := Path(folder, "book.xlsx"), size)
        command = [sys.executable, "-c", _PEAK_OF, sys.executable, "-m", "xlsolve", "run", str(path), "--force"]
        seconds, peak = median_of_three(lambda: subprocess.check_output(command))
    return Cost(seconds, int(peak) / 1e6)


def compare(usual: int = 300, large: int = 950) -> None:
    """Growth is also given net of a tiny workbook, since starting the program would flatter it."""
    costs = {size: measure(size) for size in (3, usual, large)}
    for size, cost in costs.items():
        print(f"transport {size} x {size}, whole run: {cost.seconds:.2f} s, {cost.megabytes:.0f} MB at the peak")
    start, before, after = map(np.array, costs.values())
    (time, memory), (net_time, net_memory) = after / before, (after - start) / (before - start)
    print(
        f"{(large / usual) ** 2:.1f}x the cells: {time:.1f}x the time and {memory:.1f}x the memory "
        f"({net_time:.1f}x and {net_memory:.1f}x net of starting)"
    )


if __name__ == "__main__":
    compare()
