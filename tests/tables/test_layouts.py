"""Headers, totals, parts, unread text and other sheets: used, refused or named, and never taken by position."""

import openpyxl
import pytest

from tests.support import ROOT, edited, said, solve
from tests.tables.books import COAL, COST, FARMS, RATE, RENT, TABLE, headline, places, with_saved_values, work, workbook
from xlsolve.models.spatial.sheets import SCHEMA
from xlsolve.tables.sides import says_turned

TURNED = [["Hill", 0, 5], ["Vale", 1, 0]]
HEAD, PIT, MINE, PORT = COAL["Deposits"]
TOP, *ROUTES = COAL["Transport"]
REGIONS = COAL["Regions"]
OWNED = [["Agent \\ Good", "Corn", "Fish"], ["Ann", 1, 2], ["Bob", 2, 1], ["Carl", 3, 3]]
EXCHANGE = {"Settings": [["Setting", "Value"], ["Model", "exchange"]]}


def with_total(name, factor=1):
    """On both sheets, as the sum of the others."""
    industries = [*TABLE["Industries"], [name, 450, 120, 200]]
    header, *rows = TABLE["Balance"]
    rows.append([name, *(factor * sum(column) for column in list(zip(*rows, strict=True))[1:])])
    return TABLE | {"Industries": industries, "Balance": [[*header, name], *([*row, sum(row[1:])] for row in rows)]}


@pytest.mark.parametrize(
    ("sheets", "answer"),
    [
        (FARMS | {"Transport": [[None, "Origin"], ["Destination", "Hill", "Vale"], *TURNED]}, RENT),
        (FARMS | {"Transport": [[None, "Region of origin"], [None, "Hill", "Vale"], *TURNED]}, RENT),
        (FARMS | {"Transport": [["To", "From"], [None, "Hill", "Vale"], *TURNED]}, RENT),
        (FARMS | {"Transport": [[None, None, "Hill", "Vale"], ["Buyers", *TURNED[0]], [None, *TURNED[1]]]}, RENT),
        (FARMS | {"Transport": [["From → To ↓", "Hill", "Vale"], *TURNED]}, RENT),
        (FARMS | {"Transport": [["Centre \\ Producer", "Hill", "Vale"], *TURNED]}, RENT),
        (FARMS | {"Transport": [["Freight to market, 2020"], ["€/t", "Hill", "Vale"], *FARMS["Transport"][1:]]}, RENT),
        (COAL | {"Transport": [TOP, ROUTES[0], ["Imports"], [None, "NORTH", "south"], *ROUTES[1:]]}, COST),
        (COAL | {"Transport": [TOP, ["(1)", "(2)", "(3)"], *ROUTES]}, None),
        (
            COAL
            | {
                "Deposits": [HEAD, ["Unit", "thousand t", "€/t"], PIT, MINE, PORT],
                "Regions": [REGIONS[0], [None, "kt"], *REGIONS[1:]],
            },
            COST,
        ),
        (
            COAL
            | {
                "Regions": [
                    [None, *REGIONS[0], "Year", "Unit"],
                    [0, *REGIONS[1], 2020, "kt"],
                    [1, *REGIONS[2], 2020, "kt"],
                ]
            },
            COST,
        ),
        (FARMS | {"Transport": [["Rows: buyers; columns: sellers"], [], [None, "Hill", "Vale"], *TURNED]}, RENT),
        (COAL | {"Deposits": [HEAD, [None, "(000)", "(2020)"], PIT, MINE, PORT]}, COST),
        (FARMS | {"Transport": [[None, "Supplier prices"], [None, "Hill", "Vale"], *FARMS["Transport"][1:]]}, RENT),
        (COAL | {"Deposits": [HEAD, PIT, ["DEPOSIT", "capacity", "price"], MINE, PORT]}, COST),
        (COAL | {"Deposits": [["Deposit", "Annual"], [None, "Capacity", "Price"], PIT, MINE, PORT]}, COST),
        (COAL | {"Deposits": [[*HEAD, "Owner"], [*PIT, "State"], [*MINE, "2020 survey"], [*PORT, "Port"]]}, COST),
        (COAL | {"Deposits": [HEAD, ["Всего", 210], ["в том числе:"], [" Pit", 60, 10], MINE, PORT]}, COST),
        (COAL | {"Report": [["Region", "Price"], ["North", 20]], "Notes on Regions": COAL["Regions"]}, COST),
        (FARMS | {"Trade": [["Partner", "Product", "Imports"], ["Abroad", "Oats", 5]]}, RENT),
        (COAL | {"Transport policy": [["Year", "Budget"], [2020, 5]]}, COST),
        (edited(COAL, Settings={"C1": "Default", "A3": "Method", "C3": "exact", "A4": "Tolerance", "C4": 1e-9}), COST),
        (with_total("Gesamt"), RATE),
        (
            edited(
                COAL,
                Deposits={"A5": "Total / average", "B5": 210},
                Transport={"A5": "Total / average", "B5": 4, "C5": 3},
            ),
            COST,
        ),
        (with_total("All industries"), RATE),
    ],
)
def test_these_layouts_give_the_right_answer_without_a_word(sheets, answer):
    outcome = solve(sheets)
    assert headline(outcome) == pytest.approx(answer or COST)
    assert places(outcome.warnings) == ([] if answer else ["Transport!A2"])


@pytest.mark.parametrize(
    ("sheets", "place", "words"),
    [
        (COAL | {"Transport": [TOP, *ROUTES[:2], ["Imports", "South", "North"], ROUTES[2]]}, "Transport!B4", "second"),
        (
            FARMS | {"Transport": [*FARMS["Transport"][:2], ["To \\ From", "Hill", "Vale"], TURNED[1]]},
            "Transport!A3",
            "second",
        ),
        (
            COAL | {"Deposits": [HEAD, PIT, MINE, [None, "Price", "Capacity"], ["Port", 30, 100]]},
            "Deposits!B4",
            "second",
        ),
        (
            COAL
            | {
                "Transport": [
                    ["From", "North", None, "South"],
                    ["Pit", 2, "Port", 1],
                    ["Mine", 4, "Mine", 3],
                    ["Port", 6, "Pit", 5],
                ]
            },
            "Transport!C2",
            "another order",
        ),
        (
            FARMS | {"Transport": [[None, "From \\ To", "Hill"], ["Wheat", "Hill", 1], ["Oats", "Hill", 2]]},
            "Transport!A1",
            "Product",
        ),
        (
            FARMS | {"Transport": [["From \\ To", "Hill", "Products"], ["Hill", 1, "Oats"], ["Vale", 2]]},
            "Transport!C1",
            "Product",
        ),
        (edited(COAL, Transport={"A4": "Prot", "B4": 6, "C4": 8}), "Transport!A4", "'Prot'"),
    ],
)
def test_what_would_be_read_by_position_or_dropped_is_refused(sheets, place, words):
    outcome = solve(sheets)
    assert (places(outcome.errors), words in said(outcome)) == ([place], True), said(outcome)


@pytest.mark.parametrize(
    ("sheets", "place", "words"),
    [
        (FARMS | {"Transport": [[None, "Origin"], ["From", "Hill", "Vale"], *TURNED]}, "Transport!A2", "disagree"),
        (FARMS | {"Transport": [["Centre", "Hill", "Vale"], *TURNED]}, "Transport!A1", "does not settle"),
        (COAL | {"Deposits": [HEAD, [None, "t"], PIT, MINE, [None, "kt"], PORT]}, "Deposits!B5", "unit"),
        (COAL | {"Transport": [TOP, *ROUTES[:2], [None, "$/t", "$/t"], ROUTES[2]]}, "Transport!B4", "unit"),
        (FARMS | {"Transport": [["From \\ To", "Hill", "Vale"], ["Wheat"], *TURNED]}, "Transport!A2", "every product"),
        (edited(COAL, Deposits={"D1": "Serves", "D2": "North", "D3": "South"}), "Deposits!D1", "'North'"),
        (edited(FARMS, Producers={"C1": "Basis", "C2": "land", "C3": "output"}), "Producers!C1", "'land'"),
        (edited(COAL, Regions={"C2": "no"}), "Regions!C2", "no header"),
        (edited(FARMS, Settings={"A3": "Costs per: land"}), "Settings!A3", "Costs per"),
        (edited(FARMS, Settings={"A3": "Costs per", "C1": "Notes", "C3": "Land"}), "Settings!C3", "Costs per"),
        (FARMS | {"Settings": [["Costs per", "land"], *FARMS["Settings"]]}, "Settings!B1", "Costs per"),
        (edited(FARMS, Settings={"D2": "Costs per", "E2": "land"}), "Settings!D2", "Costs per"),
        (COAL | {"Freight 2030": COAL["Transport"]}, "Freight 2030", "looks like Transport"),
        (COAL | {"Freight, old": [["€/t", *TOP[1:]], *ROUTES]}, "Freight, old", "looks like Transport"),
        (COAL | {"Settings (2)": COAL["Settings"]}, "Settings (2)", "looks like Settings"),
        (COAL | {"Transport old": [["From", "To", "Cost"], ["Pit", "North", 1]]}, "Transport old", "not read"),
        (edited(FARMS, Transport={"B3": None}), "Transport!B3", "Vale to Hill is closed"),
        (edited(COAL, Regions={"C1": "Unit", "C2": "kt", "C3": "Mt"}), "Regions!C1", "different units"),
        (edited(COAL, Deposits={"D2": "€", "D3": "$", "D4": "$"}), "Deposits!D1", "different units"),
        (edited(COAL, Deposits={"D1": "Status", "D2": "open", "D3": "closed"}), "Deposits!D1", "'open'"),
        (
            COAL
            | {"Deposits": [HEAD, [None, "kt"], PIT, MINE, PORT], "Regions": [REGIONS[0], [None, "Mt"], *REGIONS[1:]]},
            "Regions!B2",
            "one unit",
        ),
        (
            COAL
            | {"Deposits": [HEAD, [None, None, "$/t"], PIT, MINE, PORT], "Transport": [TOP, [None, "EUR/t"], *ROUTES]},
            "Transport!B2",
            "one currency",
        ),
        (COAL | {"Deposits": [HEAD, PIT, ["In million tonnes:"], MINE, PORT]}, "Deposits!A3", "unit"),
        (
            COAL | {"Deposits": [[*HEAD, "Notes"], *([a, b, None, c] for a, b, c in (PIT, MINE, PORT))]},
            "Deposits!D2",
            "one column left",
        ),
        (edited(COAL, Regions={"A3": "   South"}), "Regions!A3", "indented"),
        (FARMS | {"Costs": [["Costs, $/ha"], *FARMS["Costs"]]}, "Costs!A1", "Costs per"),
        (FARMS | {"Demand": [FARMS["Demand"][0], ["Monopoly"], *FARMS["Demand"][1:]]}, "Demand!A2", "under Reseller"),
        (
            EXCHANGE | {"Endowments": OWNED, "Preferences": OWNED, "Elasticities": [["Who", "Sigma"], ["Ann", 2]]},
            "Elasticities",
            "Agents",
        ),
        (
            edited(COAL, Regions={"A4": "Land", "B4": 90}, Transport={"D1": "Land", "D2": 3.5, "D3": 3.5, "D4": 3.5}),
            "Regions!A4",
            "counted twice",
        ),
        (with_total("Economy"), "Industries!A5", "counted twice"),
        (TABLE | {"Industries": with_total("Economy")["Industries"]}, "Industries!A5", "passed over"),
        (
            edited(
                COAL,
                Regions={"A4": "All regions", "B4": 90},
                Transport={"D1": "All regions", "D2": 1, "D3": 1, "D4": 1},
            ),
            "Regions!A4",
            "no sum on another sheet",
        ),
    ],
)
def test_what_is_doubtful_is_named(sheets, place, words):
    outcome = solve(sheets)
    assert outcome.status != "invalid", said(outcome)
    assert [words in warning.text for warning in outcome.warnings if warning.place == place] == [True], said(outcome)


def test_a_part_is_no_namesake_of_another_kind_and_the_parts_of_a_total_are_data():
    outcome = solve(COAL | {"Deposits": [HEAD, PIT, ["of which north", 20], MINE, PORT]})
    assert (headline(outcome), places(outcome.warnings)) == (COST, ["Deposits!A3"])
    regions = [["Region", "Demand"], ["Total", 90], ["of which A", 40], ["of which B", 50]]
    assert (
        headline(solve(COAL | {"Regions": regions, "Transport": [[TOP[0], "of which A", "of which B"], *ROUTES]}))
        == COST
    )


def test_a_dash_says_that_a_one_way_route_is_meant():
    assert places(solve(edited(FARMS, Transport={"B3": "-"})).warnings) == []


@pytest.mark.parametrize(
    "rows",
    [
        [PIT, MINE, ["Inland", 110], PORT],
        [["Inland", 110], PIT, MINE, ["Coast", 100], ["Port", 40, 30], ["Quay", 60, 30]],
        [["Country", 210], PIT, MINE, PORT],
        [PIT, MINE, ["Inland", 110], ["Port", 40, 30], ["Quay", 60, 30], ["Coast", 100], ["Country", 210]],
    ],
)
def test_a_sum_that_no_other_table_has_is_a_total_in_any_language(rows):
    routes = [*ROUTES, ["Quay", 6, 1]][: 3 + any(row[0] == "Quay" for row in rows)]
    outcome = work(workbook(Deposits=[HEAD, *rows], Transport=[TOP, *routes])).outcome
    assert headline(outcome) == COST
    assert list(outcome.report.by_name()["Rents"]["Deposit"]) == [route[0] for route in routes]
    assert places(outcome.warnings) == [f"Deposits!A{n}" for n, row in enumerate(rows, 2) if len(row) == 2]


@pytest.mark.parametrize(
    ("name", "demand", "warned"), [("East", 90, []), ("All other regions", 90, []), ("Total", 20, ["Regions!A4"])]
)
def test_a_label_that_other_sheets_use_is_no_total(name, demand, warned):
    outcome = solve(edited(COAL, Regions={"A4": name, "B4": demand}, Transport={"D1": name, "D2": 1, "D3": 1, "D4": 1}))
    assert (outcome.report.by_name()["Prices"]["Region"][-1], places(outcome.warnings)) == (name, warned)


def test_a_label_whose_figure_is_summed_by_a_formula_is_queried():
    book = workbook(
        edited(COAL, Regions={"A4": "Land", "B4": "=SUM(B2:B3)"}, Transport={"D1": "Land", "D2": 1, "D4": 1})
    )
    assert "Regions!A4: 'Land' is read like" in said(work(with_saved_values(book, {"SUM(B2:B3)": 90}, "")).outcome)


def test_an_agent_who_owns_the_sum_of_two_others_is_an_agent():
    outcome = solve(EXCHANGE | {"Endowments": OWNED, "Preferences": OWNED})
    assert (len(outcome.report.by_name()["Incomes"]), "sum of others" in said(outcome)) == (3, False)


def test_stylised_figures_that_add_up_are_no_totals():
    rows = [["Agent \\ Good", *"ABCDEF"], ["Ann", *[1] * 6], ["Bob", *[1] * 6], ["Carl", *[2] * 6]]
    assert "sum of others" not in said(solve(EXCHANGE | {"Endowments": rows, "Preferences": rows}))
    flat = [[*TOP, "All islands"], *([name, 2, 2, 2] for name, *_ in ROUTES)]
    outcome = solve(COAL | {"Regions": [*REGIONS, ["All islands", 90]], "Transport": flat})
    assert "All islands" in outcome.report.by_name()["Prices"]["Region"]


def test_a_header_of_two_rows_joins_its_words():
    world = [
        ["Partner", "Product", "Import", None, "Export"],
        [None, None, "Price", "Quota", "Price"],
        ["Abroad", "Wheat", 5, 8, 2],
    ]
    plain = [["Partner", "Product", "Import price", "Import quota", "Export price"], world[2]]
    routes = {"Transport": [*FARMS["Transport"], ["Abroad", 1, 1]]}
    assert (
        headline(solve(FARMS | routes | {"World": world})) == headline(solve(FARMS | routes | {"World": plain})) != RENT
    )


def test_a_name_merged_over_two_years_is_refused():
    book = workbook(Regions=[["Region", "Demand"], [None, 2025, 2030], ["North", 40, 44], ["South", 50, 55]])
    for cells in ("A1:A2", "B1:C1"):
        book["Regions"].merge_cells(cells)
    assert places(work(book).outcome.errors) == ["Regions!C2"]


@pytest.mark.parametrize(
    ("corner", "turned"),
    [("From → To", False), ("To ↓ From →", True), ("Origin → / Destination ↓", True), ("Destination", True),
     ("To →", False), ("€/t", None),
     ("Exporter (columns), importer (rows)", True), ("Куда \\ Откуда", True), ("Cost to deliver", None)],
)  # fmt: skip
def test_what_a_corner_says(corner, turned):
    assert says_turned(corner, next(sheet for sheet in SCHEMA.sheets if sheet.name == "Transport")) is turned


def test_a_sheet_that_feeds_an_input_by_formula_is_a_working():
    book = workbook(Regions_raw=COAL["Regions"])
    assert places(work(book).outcome.warnings) == ["Regions raw"]
    book["Regions"]["C1"], book["Regions"]["C2"] = "Notes", "='Regions raw'!B2"
    assert places(work(book).outcome.warnings) == []


def test_a_subsidy_typed_as_a_percentage_is_queried_like_a_tariff():
    world = [["Partner", "Product", "Export price", "Export duty"], ["Abroad", "Wheat", 12, -10]]
    assert "World!D2: The duty is read as -1,000%" in said(solve(FARMS | {"World": world}))


def filled_template(model, **sheets):
    book = openpyxl.load_workbook(ROOT / "templates" / f"{model}.xlsx")
    for sheet in book:
        for cell in (cell for row in sheet.iter_rows(min_row=4) for cell in row if sheet.title != "Guide"):
            cell.value = sheets.get("names", {}).get(cell.value, cell.value)
        for place, value in sheets.get(sheet.title, {}).items():
            sheet[place] = value
    return book


def test_the_example_with_other_figures_or_one_label_more_is_no_leftover():
    book = filled_template(
        "transport", Deposits={"B5": 999}, Regions={"A10": "Works", "B10": 1}, Transport={"G4": "Works", "G5": 1}
    )
    assert "example" not in said(work(book).outcome)


def test_what_is_left_of_the_example_among_the_users_own_is_named():
    book = filled_template("production-prices", names={"Coal": "Lignite"})
    left = {warning.sheet: warning.text for warning in work(book).outcome.warnings if "example" in warning.text}
    assert {"Industries", "Deposits", "Scenarios", "Settings"} <= left.keys()
    assert ("Lignite" in left["Industries"], "Benefits ratio ('0.15')" in left["Settings"]) == (False, True)
    for row in book["Guide"].iter_rows():
        row[1].value = None if row[0].value == "Source" else row[1].value
    assert not [warning for warning in work(book).outcome.warnings if "example" in warning.text]
