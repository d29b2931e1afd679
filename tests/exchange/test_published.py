"""Economies whose answers are in print or can be worked exactly, their faults, and the checker on wrong answers."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from tests.exchange.economies import economy
from tests.support import column, edited, said, solve, spoilt_reports, with_settings
from xlsolve.models.exchange.checks import check
from xlsolve.models.exchange.example import EXAMPLE
from xlsolve.solving.case import read_case
from xlsolve.tables.grid import Sheets


def prices(outcome):
    assert outcome.status == "solved", said(outcome)
    return list(column(outcome, "Prices", "Price").values())


def finding(outcome, topic):
    return next(found.outcome for found in outcome.report.findings if found.topic.startswith(topic))


@pytest.mark.parametrize("method", ["exact", "paper"])
def test_the_edgeworth_box_under_both_normalisations(method):
    """Mas-Colell, Whinston and Green, Microeconomic Theory, example 15.B.1."""
    figures = [[1, 2], [2, 1]], [[0.2, 0.8], [20, 80]]
    assert prices(solve(economy(*figures, Method=method))) == pytest.approx([0.25, 1])
    assert prices(solve(economy(*figures, Method=method, Total_value=30))) == pytest.approx([2, 8])
    outcome = solve(economy(*figures, Method=method, Numeraire="good 1", Numeraire_price=2))
    assert (prices(outcome), outcome.warnings) == (pytest.approx([2, 8]), [])


def test_three_equilibria_and_their_stability():
    """The same book, exercise 15.B.6."""
    outcome = solve(economy(np.eye(2), [[1, 12 / 37], [12 / 37, 1]], [1 / 3, 1 / 3], [2, 1]))
    table = outcome.report.by_name()["Equilibria"]
    assert table["Good 1"] == pytest.approx([64 / 27, 1, 27 / 64])
    assert table["Stable"] == ["yes", "no", "yes"]
    assert prices(outcome) == pytest.approx([64 / 27, 1])
    assert "may be incomplete" in said(outcome)


def test_scarfs_orbit():
    """Scarf (1960): price adjustment circles this equilibrium for ever."""
    outcome = solve(economy(np.eye(3), [[1, 1, 0], [0, 1, 1], [1, 0, 1]], [0, 0, 0], [3, 0.5, 1]))
    assert (prices(outcome), finding(outcome, "Stable")) == (pytest.approx([1, 1, 1]), "borderline")


def test_a_periodic_economy_is_damped_and_says_so():
    outcome = solve(economy([[1, 0], [0, 4]], [[0, 1], [1, 0]], start=[1, 1.75], Method="paper", Total_value=8))
    assert prices(outcome) == pytest.approx([4, 1])
    assert "period 2" in said(outcome)
    assert "damped" in said(outcome)
    assert outcome.report.value("Spectral radius") == pytest.approx(1)


def test_the_papers_processes_shrink_the_error_by_their_spectral_radius():
    figures = np.eye(2), [[0.9, 0.1], [0.3, 0.7]]
    for settings, radius in (({"Total_value": 1}, 0.6), ({}, 0.9)):
        outcome = solve(economy(*figures, Method="paper", **settings))
        errors = outcome.report.by_name()["Convergence"]["Price error"]
        assert outcome.report.value("Spectral radius") == pytest.approx(radius) == errors[3] / errors[2]
    assert (finding(outcome, "Assumption 1"), finding(outcome, "Assumption 2")) == ("holds", "holds")
    assert finding(solve(economy(np.eye(2), [[0, 1], [1, 0]])), "Assumption 2") == "fails"


def test_two_groups_that_barely_trade_get_every_digit_and_the_process_admits_defeat():
    figures = np.eye(4), [[0.5, 0.5, 3e-15, 0], [0.5, 0.5, 0, 0], [0, 0, 0.5, 0.5], [1e-15, 0, 0.5, 0.5]]
    assert prices(solve(economy(*figures))) == pytest.approx([1 / 3, 1 / 3, 1, 1], rel=1e-13)
    assert solve(economy(*figures, Method="paper", Max_iterations=500)).status == "not converged"


def test_prices_over_sixty_orders_of_magnitude_match_exact_arithmetic():
    """A ladder of 120 goods, on which each step up sends a third as much money as comes back."""
    size = 120
    shares = np.diag(np.full(size - 1, 0.125), 1) + np.diag(np.full(size - 1, 0.375), -1)
    shares += np.diag(1 - shares.sum(axis=1))
    order = np.random.default_rng(0).permutation(size)
    found = prices(solve(economy(np.eye(size)[:, order], shares[:, order])))
    assert found == pytest.approx([float(Fraction(1, 3) ** int(step - order[-1])) for step in order], rel=1e-12, abs=0)


def test_gains_from_trade_by_hand():
    """At equal prices each agent turns (3, 1) or (1, 3) into (2, 2)."""
    for elasticity, worth in ((1, 2 * 3**0.5), (0, 2), (0.5, 3), (2, (3**0.5 + 1) ** 2 / 2)):
        outcome = solve(economy([[3, 1], [1, 3]], [[0.5, 0.5]] * 2, [elasticity] * 2))
        assert column(outcome, "Incomes", "Gain from trade")["Agent 1"] == pytest.approx(4 - worth)
        assert column(outcome, "Flows", "Good 1") == pytest.approx({"Agent 1": -1, "Agent 2": 1})


def test_a_gain_counts_a_good_that_is_all_but_given_up():
    outcome = solve(economy([[1, 10], [100, 10]], [[1, 1], [0.1, 0.9]], [1000, 1]))
    assert column(outcome, "Incomes", "Gain from trade")["Agent 1"] == pytest.approx(8.77737, abs=1e-5)


@pytest.mark.parametrize("trade", [1e-8, 1e-11, 1e-15])
def test_ces_agents_that_barely_trade_get_sharp_prices(trade):
    outcome = solve(economy(np.eye(2), [[1, trade], [3 * trade, 1]], [2, 2]))
    assert (prices(outcome), outcome.warnings) == (pytest.approx([3 ** (1 / 3), 1], rel=1e-9 + 3 * trade), [])


def test_a_remote_third_equilibrium_is_found():
    outcome = solve(economy([[5.9, 0.3], [0.2, 7.2]], [[3.77, 0.68], [0.36, 3.17]], [0.18, 0.2]))
    assert sorted(outcome.report.by_name()["Equilibria"]["Good 1"]) == pytest.approx(
        [0.00993, 1.7347, 117.655], rel=1e-3
    )


def test_prices_beyond_the_range_of_a_double_are_called_that():
    outcome = solve(economy([[1, 2, 3]], [[1, 1, 1]], [0.001]))
    assert (outcome.status, "orders of magnitude" in said(outcome)) == ("not converged", True)


def test_leontief_tastes_leave_a_good_free_even_the_numeraire():
    outcome = solve(economy([[1, 2], [1, 3]], [[1, 1], [1, 1]], [0, 0]))
    assert prices(outcome) == [pytest.approx(3.5), 0]
    assert column(outcome, "Prices", "Demand") == pytest.approx({"Good 1": 2, "Good 2": 2})
    assert "more of Good 2 than is wanted" in said(outcome)
    assert "another numeraire" in said(outcome)


def test_groups_that_never_trade_keep_their_values():
    outcome = solve(economy([[2, 0], [0, 1]], np.eye(2), start=[3, 4], Total_value=20))
    assert prices(outcome) == pytest.approx([6, 8])
    assert "2 groups that never trade (Good 1; Good 2)" in said(outcome)


def test_an_agent_or_a_good_that_takes_no_part_is_named():
    outcome = solve(economy([[1, 1, 0], [0, 0, 0]], [[1, 3, 0], [1, 1, 1]]))
    assert prices(outcome) == pytest.approx([1 / 3, 1])
    assert all(words in said(outcome) for words in ("no purchase for Agent 2", "Nobody owns Good 3", "Agent 1 (4)"))


@pytest.mark.parametrize(
    ("sheets", "words"),
    [
        (economy([[1, 1], [1, 1]], [[1, 0], [1, 0]]), "Nobody with an income wants Good 2"),
        (economy([[1, 0], [1, 0]], [[0.5, 0.5], [1, 0]]), "Nobody owns Good 2, which is wanted by Agent 1"),
        (economy(np.eye(2), [[0.5, 0.5], [0, 1]]), "paid for Good 1 is spent by Agent 1 on other goods"),
        (economy(np.eye(2), [[0.5, 0.5], [0, 1]], [2, 2]), "Agent 1 would then want any amount"),
        (economy([[5, 1], [4, 0]], [[1, 1], [1, 0]], [0, 1]), "There is no equilibrium"),
    ],
)
def test_no_equilibrium_comes_with_its_reason(sheets, words):
    outcome = solve(sheets)
    assert (outcome.status, words in said(outcome)) == ("no solution", True), said(outcome)


@pytest.mark.parametrize(
    ("sheets", "place"),
    [
        (edited(EXAMPLE, Preferences=dict.fromkeys(["B3", "C3", "D3", "E3"])), "Preferences!B3"),
        (edited(EXAMPLE, Endowments={"B2": -1}), "Endowments!B2"),
        (with_settings(EXAMPLE, Numeraire="Sliver"), "Settings!B5"),
        (with_settings(EXAMPLE, Total_value=5), "Settings!B6"),
        (economy(np.eye(2), np.eye(2), [1, 2], Method="paper"), "Agents!B3"),
    ],
)
def test_the_fault_is_named_at_its_cell(sheets, place):
    assert [error.place for error in solve(sheets).errors] == [place]


def test_the_checker_catches_any_one_wrong_figure_and_other_tastes():
    sheets = economy([[1, 0.01], [0.01, 1]], [[1, 0.2], [0.2, 1]], [0.2, 0.2])
    problem, report = read_case(Sheets(sheets)).problem, solve(sheets).report

    def failing(problem, report):
        return [condition.name for condition in check(problem, report) if condition.residual > 1e-9]

    assert (failing(problem, report), len(report.by_name()["Equilibria"])) == ([], 3)
    spoilt = spoilt_reports(report, ("Prices", "Allocation", "Flows", "Incomes", "Equilibria"))
    assert [where for where, wrong in spoilt if not failing(problem, wrong)] == []
    other = replace(problem, economy=replace(problem.economy, weights=problem.economy.weights[::-1]))
    assert "Every agent buys the best that it can afford" in failing(other, report)
