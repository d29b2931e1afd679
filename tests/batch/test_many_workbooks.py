"""Which workbooks a command means, where their outputs go, and what it says of them."""

import shutil

from tests.batch.folders import market, names, run, statuses
from tests.support import xlsolve


def test_files_folders_and_wildcards_are_each_solved_once_in_the_order_given(tmp_path):
    for grain, name in enumerate(["z", "in/b", "in/a", "deep/er/c", "odd [1]", "run1/d"], 1):
        market(tmp_path / f"{name}.xlsx", grain)
    market(tmp_path / "in/below/left out.xlsx")
    status, lines = run(tmp_path, "z.xlsx", "in", "deep/**/*.xlsx", "odd [1].xlsx", "run?", "in/../z.xlsx", "in/a*")
    expected = ["z", "in/a", "in/b", "deep/er/c", "odd [1]", "run1/d"]
    assert (status, statuses(lines)) == (0, [(f"{name}.xlsx", "solved") for name in expected])
    assert [round(line["values"]["Total value"]) for line in lines] == [2, 6, 4, 8, 10, 12]
    assert all((tmp_path / f"{name}.solved.xlsx").is_file() for name in expected)


def test_lock_files_and_earlier_outputs_are_left_out_whoever_expands_the_wildcard(tmp_path):
    market(tmp_path / "a.xlsx")
    run(tmp_path, "a.xlsx", "--report", "index.xlsx")
    shutil.copy(tmp_path / "a.solved.xlsx", tmp_path / "renamed.xlsx")
    for name in ("~$b.xlsx", "._a.xlsx", ".~lock.b.xlsx#", "notes.txt"):
        (tmp_path / name).write_text("not a workbook")
    for arguments in (["."], ["*.xlsx"], ["a.solved.xlsx", "a.xlsx", "index.xlsx", "~$b.xlsx"]):
        assert statuses(run(tmp_path, *arguments)[1]) == [("a.xlsx", "solved")]


def test_an_empty_folder_is_bad_input(tmp_path):
    done = xlsolve("run", tmp_path)
    assert done.returncode == 2
    assert "no workbook to solve" in done.stderr


def test_a_wildcard_that_matches_nothing_is_reported(tmp_path):
    market(tmp_path / "a.xlsx")
    status, lines = run(tmp_path, "a.xlsx", "typo*.xlsx")
    assert (status, statuses(lines)) == (2, [("a.xlsx", "solved"), ("typo*.xlsx", "invalid")])


def test_a_bad_workbook_costs_only_itself_and_the_highest_status_is_the_exit(tmp_path):
    (tmp_path / "a.xlsx").write_text("not a workbook")
    market(tmp_path / "b.xlsx", Preferences={"B2": 1, "C2": 0, "B3": 1, "C3": 0}, Settings={"B3": "Fish"})
    market(tmp_path / "c.xlsx", grain="plenty")
    market(tmp_path / "d.xlsx")
    status, lines = run(tmp_path, ".", "missing.xlsx", "--jobs", 2)
    assert [line["status"] for line in lines] == ["invalid", "no solution", "invalid", "solved", "invalid"]
    assert status == 3
    assert (lines[2]["errors"][0]["sheet"], lines[2]["errors"][0]["cell"]) == ("Endowments", "B2")
    assert [name for name in names(tmp_path) if "solved" in name] == ["b.solved.xlsx", "d.solved.xlsx"]


def test_the_terminal_gets_a_line_for_each_workbook_and_a_count(tmp_path):
    market(tmp_path / "a.xlsx")
    market(tmp_path / "b.xlsx", grain="plenty")
    done = xlsolve("run", ".", cwd=tmp_path)
    assert done.stdout.splitlines() == ["a.xlsx (exchange): solved", "2 workbooks: 1 solved and 1 invalid."]
    assert "b.xlsx (exchange): invalid\n  - Endowments!B2" in done.stderr


def test_outputs_go_to_a_new_folder_and_the_first_keeps_a_contested_name(tmp_path):
    for grain, name in enumerate(["x/a", "y/a", "y/b"], 1):
        market(tmp_path / f"{name}.xlsx", grain)
    status, lines = run(tmp_path, "x", "y", "-o", "out/new", "--csv", "csv", "--force")
    assert (status, [line["status"] for line in lines]) == (2, ["solved", "invalid", "solved"])
    assert "is also that of" in lines[1]["errors"][0]["message"]
    assert names(tmp_path / "out/new") == ["a.solved.xlsx", "b.solved.xlsx"]
    assert xlsolve("diff", "x/a.xlsx", "out/new/a.solved.xlsx", cwd=tmp_path).returncode == 0
    assert all((tmp_path / "csv" / name / "Prices.csv").is_file() for name in "ab")


def test_an_output_never_replaces_another_workbook_of_the_batch(tmp_path):
    market(tmp_path / "a.xlsx")
    before = (other := market(tmp_path / "out/a.solved.xlsx")).read_bytes()
    _, lines = run(tmp_path, "a.xlsx", other, "-o", "out", "--force")
    assert "another workbook of this batch" in lines[0]["errors"][0]["message"]
    assert other.read_bytes() == before


def test_options_that_cannot_hold_for_a_batch_are_refused_once(tmp_path):
    market(tmp_path / "a.xlsx")
    market(tmp_path / "b.xlsx")
    for options, text in {("-o", "out.xlsx"): "must name a folder", ("-o", "out", "--in-place"): "Give one"}.items():
        done = xlsolve("run", ".", *options, cwd=tmp_path)
        assert (done.returncode, done.stderr.count(text)) == (2, 1)
    assert names(tmp_path) == ["a.xlsx", "b.xlsx"]
