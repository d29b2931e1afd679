"""Markets large enough for the iterative Newton step, and for tables and checks made a block at a time."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.families import exchange
from tests.support import solve
from xlsolve.models.exchange import newton
from xlsolve.models.exchange.checks import check
from xlsolve.solving.case import read_case
from xlsolve.tables.grid import Sheets


def prices(outcome):
    assert outcome.status == "solved"
    return outcome.report.by_name()["Prices"]["Price"]


def test_the_iterative_step_agrees_with_the_direct_one(monkeypatch):
    sheets = exchange(150, 230, ces=True)
    with monkeypatch.context() as patched:
        patched.setattr(np.linalg, "solve", None)
        iterated = prices(solve(sheets))
    monkeypatch.setattr(newton, "_MANY_GOODS", 1000)
    assert iterated == pytest.approx(prices(solve(sheets)), rel=1e-13)


def test_a_ring_of_traders_is_solved_where_iteration_is_slow():
    sheets, size = exchange(230, 230, ces=True), 230
    for agent in range(size):
        for name, kept in (("Endowments", {agent}), ("Preferences", {agent, (agent + 1) % size})):
            row = sheets[name][agent + 1]
            row[1:] = [cell if good in kept else None for good, cell in enumerate(row[1:])]
    assert solve(sheets).residual < 1e-12


@pytest.mark.parametrize("table", ["Allocation", "Flows"])
def test_the_checker_reaches_the_last_agent(table):
    sheets = exchange(301, 120)
    report = solve(sheets).report
    found = report.by_name()[table]
    values = found.columns[-1].values.copy()
    values[-1] += 1e-6
    spoilt = replace(found, columns=[*found.columns[:-1], replace(found.columns[-1], values=values)])
    wrong = replace(report, tables=[spoilt if other is found else other for other in report.tables])
    worst = max(check(read_case(Sheets(sheets)).problem, wrong), key=lambda condition: condition.residual)
    assert (worst.residual > 1e-8, worst.where) == (True, "Agent 300")
