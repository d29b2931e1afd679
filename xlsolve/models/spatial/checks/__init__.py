"""The checker: every condition and every derived figure, recomputed from the problem and the result tables alone."""

import numpy as np

from xlsolve.core.report import Condition, Report
from xlsolve.models.spatial.checks import derived
from xlsolve.models.spatial.checks.conditions import equilibrium
from xlsolve.models.spatial.checks.market import StatedMarket
from xlsolve.models.spatial.checks.ranges import Ranges
from xlsolve.models.spatial.problem import Problem


def check(problem: Problem, report: Report) -> list[Condition]:
    tables = report.by_name()
    with np.errstate(all="ignore"):  # A blank where a figure belongs makes a NaN, which counts as the worst error.
        stated = StatedMarket(problem, report)
        found = equilibrium(problem, stated)
        if not report.approximate:
            ranges = Ranges(problem, stated)
            found += [derived.idle_prices(problem, stated), ranges.lowest()]
            if "Highest price" in stated.markets:
                found.append(ranges.highest())
        elif "Convergence" in tables:
            found.append(derived.distance(report))
        found += [derived.headlines(problem, stated, report), derived.welfare(problem, stated, tables["Welfare"])]
        if "Matrices" in tables:
            found.append(derived.matrices(problem, stated, tables["Matrices"]))
    return found
