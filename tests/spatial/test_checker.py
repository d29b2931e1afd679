"""The checker on wrong answers."""

from dataclasses import replace

import numpy as np
import pytest

from tests.spatial.markets import random_market
from tests.support import solve
from xlsolve.models.spatial.checks import check
from xlsolve.models.spatial.example import EXAMPLE
from xlsolve.solving.case import read_case
from xlsolve.tables.grid import Sheets


def failing(problem, report):
    return [condition.name for condition in check(problem, report) if condition.residual > 1e-9]


@pytest.mark.parametrize(
    ("field", "factor", "condition"),
    [
        ("freight", 0.999, "No open route would make a profit"),
        ("freight", 1.001, "Every used route is open and just pays its freight"),
        ("cost", 0.999, "No crop would earn more than the rent"),
        ("cost", 1.001, "Every crop grown earns the rent"),
        ("yields", 1.001, "Output is area times yield, and is all shipped"),
        ("land", 0.999, "Land is not overused, and earns rent only if fully used"),
        ("land", 1.001, "Land is not overused, and earns rent only if fully used"),
    ],
)
def test_the_answer_to_a_slightly_different_market_fails(field, factor, condition):
    problem = read_case(Sheets(EXAMPLE)).problem
    assert condition in failing(replace(problem, **{field: getattr(problem, field) * factor}), solve(EXAMPLE).report)


def test_other_demand_curves_or_tighter_quotas_fail():
    tried = 0
    for sheets in map(random_market, range(40)):
        outcome, problem = solve(sheets), read_case(Sheets(sheets)).problem
        if outcome.status != "solved":
            continue
        markets, offers, tables = problem.markets, problem.offers, outcome.report.by_name()
        if tables["Prices"]["Quantity"].any():
            other = replace(markets, a=markets.a * 1.01, quantity=markets.quantity * 1.01)
            assert "Each centre buys what its demand curve says" in failing(
                replace(problem, markets=other), outcome.report
            )
        if (imports := tables["Trade"]["Imports"]).any():
            other = replace(offers, import_quota=np.minimum(offers.import_quota, 0.99 * imports))
            assert failing(replace(problem, offers=other), outcome.report)
            tried += 1
    assert tried > 3
