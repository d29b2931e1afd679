"""Formats that carry meaning, and formulas whose saved values may not be real, in real files."""

import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Alignment, Font

from tests.support import column, libreoffice_convert, needs_libreoffice, said
from tests.tables.books import COAL, COST, RATE, TABLE, headline, places, with_saved_values, work, workbook, written
from xlsolve.tables.numbers import amounts
from xlsolve.workbook.reading.arithmetic import Beyond, worked_out
from xlsolve.workbook.xlsx.number_formats import padded

LIBRARY, EXCEL = 'calcId="124519" fullCalcOnLoad="1"', 'calcId="191029"'
MANUAL = EXCEL + ' calcMode="manual"'
UNSAVED = MANUAL + ' calcOnSave="0"'
LOOKUP = "VLOOKUP(A2,Data!A1:B1,2,0)"


def with_prices(formulas, options):
    """Of Pit and then Mine, each a formula with its saved value."""
    book = workbook(Data=[["Pit", 10, 0]])
    for row, formula in enumerate(formulas, 2):
        book["Deposits"].cell(row, 3, f"={formula}")
    return work(with_saved_values(book, formulas, options)).outcome


@pytest.mark.parametrize(
    ("formulas", "options", "refused"),
    [
        ({"8*1.25": 0}, LIBRARY, ["C2"]),
        ({LOOKUP: 0}, LIBRARY, ["C2"]),
        ({LOOKUP: 0}, 'calcId="124519" calcMode="manual" calcOnSave="0"', ["C2"]),
        ({"Data!B1": 0, "C2*2": 0}, LIBRARY, ["C2", "C3"]),
        ({"Data!B1": 10, "C2*2": 0}, LIBRARY, ["C3"]),
    ],
)
def test_a_zero_that_stands_in_for_a_value_is_refused(formulas, options, refused):
    outcome = with_prices(formulas, options)
    assert places(outcome.errors) == [f"Deposits!{cell}" for cell in refused]
    assert "never calculated" in said(outcome)


@pytest.mark.parametrize(
    ("formulas", "options", "cost"),
    [
        ({"8*1.25": 10, LOOKUP + "*2": 20}, LIBRARY, COST),
        ({"Data!C1*5": 0}, LIBRARY, COST - 600),
        ({"SUM(Data!A1:C1)-10": 0, "4*5": 20}, LIBRARY, COST - 600),
        ({LOOKUP: 0}, EXCEL, COST - 600),
        ({LOOKUP: 10}, MANUAL, COST),
        ({"Data!B1": 10}, UNSAVED, COST),
    ],
)
def test_saved_values_that_are_real_pass_without_a_word(formulas, options, cost):
    outcome = with_prices(formulas, options)
    assert (headline(outcome), places(outcome.warnings)) == (cost, [])


@pytest.mark.parametrize(
    ("formulas", "options", "words"),
    [
        ({"Data!B1+1": 10}, MANUAL, "it gives 11"),
        ({"Data!B1+1": 10}, LIBRARY, "it gives 11"),
        ({LOOKUP: 10}, UNSAVED, "without being calculated"),
        ({LOOKUP: 0, "4*5": 20}, LIBRARY, "may not have calculated"),
    ],
)
def test_a_value_that_may_be_stale_is_named(formulas, options, words):
    outcome = with_prices(formulas, options)
    assert (outcome.status, places(outcome.warnings), words in said(outcome)) == ("solved", ["Deposits!C2"], True)


def test_precision_as_displayed_is_warned_of():
    assert "precision as displayed" in said(with_prices({}, EXCEL + ' fullPrecision="0"'))


@pytest.mark.parametrize(
    ("formula", "value"),
    [("-2^2", None), ("2^3^2", 64), ("2^-1", 0.5), ("1-2-3", -4), ("8/2/2", 2), ("50%*(A1+'It''s'!$B$2)", 3),
     ("sum(A1:A3,1)*2", 8), ("1/0", None), ("A1&A2", None), ("LOG10(A1)", None), ("Rate*2", None), ("1+", None)],
)  # fmt: skip
def test_plain_arithmetic_is_worked_out_and_nothing_else(formula, value):
    try:
        found = worked_out(formula, lambda sheet, box: [3.0])
    except Beyond:
        found = None
    assert found == value


def styled(sheet, cell, book=None, **attributes):
    book = book or workbook()
    for name, value in attributes.items():
        setattr(book[sheet][cell], name, value)
    return book


def runs(*parts):
    return CellRichText(*(TextBlock(InlineFont(**font), text) for text, font in parts))


RAISED = runs(("60", {}), ("1", {"vertAlign": "superscript"}))


@pytest.mark.parametrize(
    "attributes",
    [
        {"value": RAISED},
        {"value": runs(("50", {"strike": True}), ("60", {}))},
        {"font": Font(vertAlign="superscript")},
        {"value": "$60"},
    ],
)
def test_a_figure_that_shows_another_is_refused(attributes):
    assert places(work(styled("Deposits", "B2", **attributes)).outcome.errors) == ["Deposits!B2"]


@pytest.mark.parametrize(
    ("cell", "attributes", "words"),
    [
        ("B2", {"font": Font(strike=True)}, "struck"),
        ("A2", {"value": runs(("Pit", {"strike": True}))}, "struck"),
        ("C1", {"font": Font(strike=True)}, "struck"),
        ("C2", {"number_format": "0%"}, "1,000% is read as a plain number"),
        ("B2", {"number_format": "0.00,"}, "thousands"),
        ("B2", {"number_format": ";;;"}, "hides it"),
        ("B2", {"number_format": '0.0"%"'}, "not as 60%"),
        ("B2", {"number_format": '"99"'}, "hides it"),
    ],
)
def test_a_figure_that_is_read_despite_its_look_is_named(cell, attributes, words):
    outcome = work(styled("Deposits", cell, **attributes)).outcome
    assert (headline(outcome), places(outcome.warnings), words in said(outcome)) == (COST, [f"Deposits!{cell}"], True)


def test_looks_that_mean_nothing_earn_no_warning():
    book = workbook(Deposits=[[*COAL["Deposits"][0], "Notes"], *([*row, "old"] for row in COAL["Deposits"][1:])])
    styled("Deposits", "D2", book, font=Font(strike=True), number_format="0%")
    styled("Deposits", "B2", book, value=runs(("6", {"b": True}), ("0", {"strike": False})))
    styled("Deposits", "C2", book, number_format='_($* #,##0.00_);_($* (#,##0.00);_($* "-"??_);_(@_)')
    styled("Deposits", "A9", book, value=runs(("1", {"vertAlign": "superscript"}), (" Estimate", {})))
    for cell in ("B2", "B3"):
        styled("Regions", cell, book, number_format="0.000,")
    book["Deposits"].column_dimensions["D"].hidden = book["Deposits"].row_dimensions[7].hidden = True
    outcome = work(book).outcome
    assert (headline(outcome), outcome.warnings) == (COST, [])


def test_two_units_in_the_formats_of_one_column_are_named():
    book = styled("Regions", "B3", styled("Regions", "B2", number_format='0 "kt"'), number_format='0.00 "Mt"')
    assert places(work(book).outcome.warnings) == ["Regions!B3"]


def test_a_hidden_input_sheet_is_named():
    book = workbook()
    book["Regions"].sheet_state = "hidden"
    assert places(work(book).outcome.warnings) == ["Regions"]


def test_currencies_are_never_mixed_in_silence():
    typed = styled("Transport", "B2", styled("Deposits", "C2", value="$10"), value="2 €")
    assert places(work(typed).outcome.errors) == ["Transport!B2"]
    shown = styled("Transport", "B2", styled("Deposits", "C2", number_format='"$"0'), number_format="0 [$€-407]")
    assert places(work(shown).outcome.warnings) == ["Transport!B2"]
    unit = styled("Deposits", "C2", workbook(Settings=[*COAL["Settings"], ["Money unit", "€"]]), value="$10")
    assert places(work(unit).outcome.warnings) == ["Deposits!C2"]


@pytest.mark.parametrize(
    ("text", "values"),
    [("(12)", {-12}), ("$20", {20}), ("($1,234.50)", {-1234.5}), ("$ (3)", {-3}), ("-$5", {-5}), ("$-5", {-5}),
     ("1 234,5 ₽", {1234.5}), ("12-", {-12}), ("(5%)", {-0.05}), ("$1,234", {1.234, 1234}), ("(-2)", set()),
     ("1$2", set()), ("$5%", set()), ("$$5", set()), ("60 (1)", set()), ("(12", set()), ("5-7", set())],
)  # fmt: skip
def test_what_accounting_text_can_mean(text, values):
    assert set(amounts(text).values()) == values


@pytest.mark.parametrize(
    ("code", "value", "shown"),
    [("00", 1, "01"), ("00.00", 6.1, "06.10"), ("0.00", 10.1, "10.10"), (r"00\.00", 610, "06.10"), ("000", 123, "123"),
     ('"R"00', 7, "R07"), ("0.00", 1, None), ("00", 1.5, None), ("#,##0", 1234, None), ("00%", 1, None)],
)  # fmt: skip
def test_what_a_padded_code_shows(code, value, shown):
    assert padded(code, value) == shown


@pytest.mark.parametrize("elsewhere", [["01", "02", "10"], [1, 2, 10]])
def test_a_padded_code_is_printed_as_shown_and_matches_its_text_or_its_number(elsewhere):
    codes = dict(zip(("Corn", "Iron", "Cloth"), elsewhere, strict=True))
    asked = [
        ["Scenario", "Sheet", "Row", "Column", "Change", "Value"],
        ["More", "Industries", elsewhere[0], "Wages", "add", 1],
    ]
    book = workbook(
        TABLE, Balance=[[codes.get(cell, cell) for cell in row] for row in TABLE["Balance"]], Scenarios=asked
    )
    for row, number in enumerate((1, 2, 10), 2):
        styled("Industries", f"A{row}", book, value=number, number_format="00")
    outcome = work(book).outcome
    assert (headline(outcome), list(column(outcome, "Prices", "Index"))) == (pytest.approx(RATE), ["01", "02", "10"])


def test_rows_indented_under_of_which_are_parts_on_every_sheet():
    industries = [
        *TABLE["Industries"][:3],
        ["of which:"],
        ["steel", 80, 20, 10],
        ["wire", 9, 2, 1],
        TABLE["Industries"][3],
    ]
    book = workbook(TABLE, Industries=industries, Balance=[*TABLE["Balance"], ["wire", 1, 2, 3]])
    assert "indent them" in said(work(book).outcome)
    for cell in ("A5", "A6"):
        styled("Industries", cell, book, alignment=Alignment(indent=1))
    outcome = work(book).outcome
    assert (headline(outcome), places(outcome.warnings)) == (pytest.approx(RATE), ["Industries!A5", "Balance!A5"])


@pytest.mark.parametrize(
    ("change", "value", "number_format", "words"),
    [
        ("add", 0.1, "0%", "multiply by 1.1"),
        ("add", "-10%", "@", "multiply by 0.9"),
        ("set", 0.8, "0%", "For a share, use multiply"),
        ("multiply", 0.1, "0%", "multiply by 1.1"),
        ("multiply", 1.1, "0%", None),
        ("add", 0.1, "General", None),
    ],
)
def test_a_percentage_in_a_scenario_is_queried_where_it_reads_as_a_change(change, value, number_format, words):
    rows = [
        ["Scenario", "Sheet", "Row", "Column", "Change", "Value"],
        ["More", "Regions", None, "Demand", change, value],
    ]
    outcome = work(styled("Scenarios", "F2", workbook(Scenarios=rows), number_format=number_format)).outcome
    assert [words in warning.text for warning in outcome.warnings if warning.cell == "F2"] == [True] * bool(words)


@needs_libreoffice
@pytest.mark.parametrize("suffix", ["xlsx", "ods", "xls"])
def test_looks_are_seen_in_whatever_libreoffice_saves(tmp_path, suffix):
    book = styled("Deposits", "B2", value=RAISED)
    styled("Regions", "A3", book, font=Font(strike=True))
    styled("Regions", "A2", book, value=7, number_format="000")
    styled("Transport", "B1", book, value="007")
    book["Transport"].row_dimensions[3].hidden = book["Deposits"].column_dimensions["C"].hidden = True
    (tmp_path / "saved").mkdir()
    [saved] = libreoffice_convert([written(book, tmp_path)], tmp_path / "saved", suffix)
    outcome = work(saved.read_bytes(), saved.name).outcome
    assert places(outcome.errors) == ["Deposits!B2"]
    assert places(outcome.warnings) == ["Deposits!C1", "Regions!A3", "Transport!A3"]
