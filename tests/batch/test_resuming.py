"""`--skip-solved`."""

import openpyxl
import pytest

from tests.batch.folders import market, run, statuses, templates
from xlsolve.core.faults import SystemFault
from xlsolve.running.batch.processes import DIED
from xlsolve.running.destination import Destination
from xlsolve.running.pipeline import deliver, prepare, work_on


def edit(path, sheet, cell, value):
    book = openpyxl.load_workbook(path)
    (book[sheet] if sheet in book else book.create_sheet(sheet))[cell] = value
    book.save(path)


def resumed(folder, *options):
    return dict(statuses(run(folder, ".", "--skip-solved", *options)[1]))


@pytest.mark.parametrize("options", [(), ("--in-place",)])
def test_every_model_is_skipped_with_its_stored_figures_and_no_file_is_touched(tmp_path, options):
    templates(tmp_path)
    _, first = run(tmp_path, ".", "--skip-solved", *options)
    before = {path: path.stat().st_mtime_ns for path in tmp_path.iterdir()}
    status, second = run(tmp_path, ".", "--skip-solved", *options)
    assert (status, [state for _, state in statuses(first + second)]) == (0, ["solved"] * 4 + ["skipped"] * 4)
    for then, now in zip(first, second, strict=True):
        assert (now["model"], now["values"]) == (then["model"], pytest.approx(then["values"]))
    assert {path: path.stat().st_mtime_ns for path in tmp_path.iterdir()} == before


@pytest.mark.parametrize("options", [(), ("--in-place",), ("-o", "out")])
def test_an_edited_input_or_scenario_is_solved_again_but_a_note_is_not(tmp_path, options):
    for name in "abc":
        market(tmp_path / f"{name}.xlsx", steps=2)
    run(tmp_path, ".", *options)
    edit(tmp_path / "a.xlsx", "Endowments", "B2", 11)
    edit(tmp_path / "b.xlsx", "Scenarios", "H2", 3)
    edit(tmp_path / "c.xlsx", "My notes", "A1", "Ask about the fish")
    assert resumed(tmp_path, *options) == {"a.xlsx": "solved", "b.xlsx": "solved", "c.xlsx": "skipped"}


def test_a_damaged_or_edited_output_is_neither_trusted_nor_replaced(tmp_path):
    for name in "ab":
        market(tmp_path / f"{name}.xlsx")
    run(tmp_path, ".")
    edit(tmp_path / "a.solved.xlsx", "Prices", "B6", 99)
    (tmp_path / "b.solved.xlsx").write_text("cut short")
    assert resumed(tmp_path) == {"a.xlsx": "invalid", "b.xlsx": "invalid"}


def test_a_workbook_that_lost_a_scenario_to_a_dead_worker_is_solved_again(tmp_path):
    def losing_the_first(function, items):
        return ((n, function(item) if n else SystemFault(DIED)) for n, item in enumerate(items))

    job = prepare(path := market(tmp_path / "a.xlsx", steps=2), Destination(), keep_tables=False)
    done = deliver(path, Destination(), job, work_on(job, spread=losing_the_first))
    assert [case.status for case in done.outcome.scenarios.values()] == ["failed", "solved"]
    assert resumed(tmp_path) == {"a.xlsx": "solved"}
