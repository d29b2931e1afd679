"""Bad input that only this model can have."""

import pytest

from tests.support import column, edited, said, solve
from xlsolve.models.spatial.example import EXAMPLE

WIDE = edited(EXAMPLE, Demand={"F1": "Price", "G1": "Quantity", "H1": "Elasticity", "I1": "Reseller"})
LINES = edited(WIDE, Demand={"C2": "linear", "C3": "linear"})
LINKED = LINES | {
    "Cross effects": [["Centre", "Product", "Other product", "Slope"], ["Centre 2", "Product 1", "Product 2", 0.05]]
}
POINT = {"C2": "isoelastic", "D2": None, "E2": None, "F2": 2, "G2": 1, "H2": -0.5}


@pytest.mark.parametrize(
    ("sheets", "place", "words"),
    [
        (edited(EXAMPLE, Costs={"B3": None}), "Costs!B3", "Product 1 at Producer 3 has a yield but no cost"),
        (edited(EXAMPLE, Demand={"E2": None}), "Demand!E2", "needs A and B"),
        (edited(EXAMPLE, Demand={"C2": None}), "Demand!C2", "Choose hyperbolic"),
        (edited(LINES, Demand={"E2": -1}), "Demand!E2", "cannot be negative"),
        (edited(LINES, Demand={"H2": 2}), "Demand!H2", "stated twice"),
        (edited(WIDE, Demand=POINT | {"I2": "monopoly"}), "Demand!H2", "beyond 1"),
        (edited(WIDE, Demand=POINT | {"H2": 0}), "Demand!H2", "Set Curve to fixed"),
        (edited(WIDE, Demand=POINT | {"C2": "fixed", "I2": "monopoly"}), "Demand!I2", "any price"),
        (edited(LINKED, Cross_effects={"D2": 0.2}), "Cross effects!D2", "not positive semi-definite"),
        (edited(LINKED, Demand={"I2": "monopoly"}), "Cross effects!C2", "same kind of reseller"),
        (edited(LINKED, Demand={"C2": "hyperbolic"}), "Cross effects!B2", "needs a linear curve"),
        (
            edited(LINKED, Cross_effects={"A3": "Centre 2", "B3": "Product 2", "C3": "Product 1", "D3": 0}),
            "Cross effects!A3",
            "row 2",
        ),
        (edited(EXAMPLE, World={"B2": "Prodcut 1"}), "World!B2", "Did you mean 'Product 1'"),
        (edited(EXAMPLE, World={"A3": "Centre 2"}), "World!A3", "also a centre"),
        (edited(EXAMPLE, World={"E1": "Export duty", "E2": 10}), "World!E2", "at most 1"),
        (edited(EXAMPLE, World={"E1": "Import quota", "E2": 1, "C2": None}), "World!C2", "no import price"),
    ],
)
def test_the_fault_is_named_at_its_cell(sheets, place, words):
    outcome = solve(sheets)
    assert (outcome.status, [error.place for error in outcome.errors]) == ("invalid", [place])
    assert words in said(outcome)


def test_a_tariff_typed_as_a_whole_percentage_is_questioned():
    assert "World!E2: The tariff is read as 2,000%" in said(
        solve(edited(EXAMPLE, World={"E1": "Import tariff", "E2": 20}))
    )


def test_a_product_may_be_imported_only():
    tea = {"A6": "Centre 2", "B6": "Tea", "C6": "linear", "D6": 9, "E6": 1}
    outcome = solve(edited(EXAMPLE, World={"A4": "World", "B4": "Tea", "C4": 3}, Demand=tea))
    assert column(outcome, "Trade", "Imports")["World", "Tea"] == pytest.approx(4)
    assert "can only be imported" in said(outcome)


def test_a_products_own_row_replaces_the_general_one_blanks_included():
    rows = [["Product" if n == 0 else None, *row] for n, row in enumerate(EXAMPLE["Transport"])]
    outcome = solve(dict(EXAMPLE) | {"Transport": [*rows, ["Product 1", "Producer 2", None, None, 0.5]]})
    routes = {
        route[1:]: rate for route, rate in column(outcome, "Flows", "Freight").items() if route[0] == "Producer 2"
    }
    assert routes["Centre 3", "Product 1"] == 0.5
    assert ("Centre 2", "Product 1") not in routes


def test_an_export_that_one_products_rows_cut_off_is_named():
    rows = [["Product" if n == 0 else None, *row] for n, row in enumerate(EXAMPLE["Transport"])]
    own = [["Product 2", f"Producer {n}", None, 1, 1] for n in (2, 3, 4)]
    assert "no exports of Product 2 with World" in said(solve(dict(EXAMPLE) | {"Transport": rows + own}))


def test_one_blank_land_among_figures_is_questioned():
    assert "Producers!B2: With no figure for Land" in said(solve(edited(EXAMPLE, Producers={"B2": None})))


def test_a_centre_that_nothing_reaches_buys_nothing_and_is_named():
    outcome = solve(edited(EXAMPLE, Transport={f"D{row}": None for row in range(2, 6)}))
    assert column(outcome, "Prices", "Quantity")["Centre 3", "Product 1"] == 0
    assert "No open route from a seller serves Product 1 in Centre 3" in said(outcome)
