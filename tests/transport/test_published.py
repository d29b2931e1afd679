"""Balances whose answers are in print, their faults, and the checker on wrong answers."""

from dataclasses import replace

import pytest

from tests.support import column, edited, said, solve, spoilt_reports, with_settings
from xlsolve.models.transport.checks import check
from xlsolve.models.transport.example import EXAMPLE
from xlsolve.solving.case import read_case
from xlsolve.tables.grid import Sheets


def balance(capacity, demand, freight):
    return {
        "Settings": [["Setting", "Value"], ["Model", "transport"]],
        "Deposits": [["Deposit", "Capacity"], *map(list, capacity.items())],
        "Regions": [["Region", "Demand"], *map(list, demand.items())],
        "Transport": [["From \\ To", *demand], *([name, *row] for name, row in zip(capacity, freight, strict=True))],
    }


CITIES = {"London": 125, "Berlin": 175, "Maastricht": 225, "Amsterdam": 250, "Utrecht": 225, "The Hague": 200}
DUTCH = balance({"Arnhem": 600, "Gouda": 650}, CITIES, [[None, 2.5, 1.6, 1.4, 0.8, 1.4], [2.5, None, 2, 1, 1, 0.8]])


def test_dantzigs_canneries():
    """Linear Programming and Extensions, §3.3, as in the GAMS model library."""
    plants, markets = {"Seattle": 350, "San Diego": 600}, {"New York": 325, "Chicago": 300, "Topeka": 275}
    outcome = solve(balance(plants, markets, [[0.225, 0.153, 0.162], [0.225, 0.162, 0.126]]))
    assert outcome.report.value("Total cost") == pytest.approx(153.675)
    assert list(column(outcome, "Prices", "Price").values()) == pytest.approx([0.225, 0.153, 0.126])
    assert "Flows are not unique: 2 routes" in said(outcome)


def test_arnhem_and_gouda():
    """Kantor, ND Pyomo Cookbook, §3.1."""
    outcome = solve(DUTCH)
    assert outcome.report.value("Total cost") == pytest.approx(1705)
    assert column(outcome, "Rents", "Rent") == pytest.approx({"Arnhem": 0.2, "Gouda": 0})
    assert not outcome.warnings


def test_the_example_has_two_chains_and_an_idle_deposit():
    chains = column(solve(EXAMPLE), "Rents", "Chain")
    assert list(chains.values()) == [2, 2, 2, 1, 1, None]


def test_demand_equal_to_capacity_gets_the_lowest_price_and_its_range():
    outcome = solve(balance({"Good": 10, "Poor": 10}, {"Town": 10}, [[1], [2]]))
    assert "not unique, and the lowest is given: Town (1 to 2)" in said(outcome)


def test_a_shortfall_names_the_regions_that_share_it():
    outcome = solve(balance({"A": 10, "B": 99}, {"X": 7, "Y": 6, "Z": 5}, [[1, 1, 1], [None, None, 1]]))
    [error] = outcome.errors
    assert (outcome.status, error.place) == ("no solution", "Regions!B2")
    assert "X and Y together need 13" in error.text
    assert "(A) can supply only 10. The shortfall is 3." in error.text


def test_a_simplex_cut_short_gives_no_figures():
    assert solve(with_settings(DUTCH, Max_iterations=1)).status == "not converged"


def test_a_blank_demand_is_a_fault():
    assert [error.place for error in solve(edited(DUTCH, Regions={"B3": None})).errors] == ["Regions!B3"]


def test_the_checker_catches_any_one_wrong_figure_and_a_cheaper_route():
    problem, report = read_case(Sheets(EXAMPLE)).problem, solve(EXAMPLE).report

    def fails(problem, report):
        return max(condition.residual for condition in check(problem, report)) > 1e-9

    assert not fails(problem, report)
    spoilt = spoilt_reports(report, ("Prices", "Flows", "Rents"))
    assert [where for where, wrong in spoilt if not fails(problem, wrong)] == []
    assert fails(replace(problem, price=problem.price - [0, 0, 0, 0, 0, 30]), report)
