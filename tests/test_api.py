"""The Python interface, and the manual's examples of it."""

import pickle
import re
import shutil

import pandas as pd
import pytest

import xlsolve
from tests.support import ROOT, run_json
from xlsolve import models

TEMPLATES = ROOT / "templates"


def test_the_manuals_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(TEMPLATES / "transport.xlsx", "book.xlsx")
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(encoding="utf-8"), re.DOTALL)
    exec("\n".join(blocks), {})
    assert len(blocks) == 4
    assert (tmp_path / "book.solved.xlsx").exists()


@pytest.mark.parametrize("model", models.NAMES)
def test_frames_give_what_the_command_gives(model, tmp_path):
    _, line = run_json(TEMPLATES / f"{model}.xlsx", "-o", tmp_path)
    inputs = xlsolve.read(TEMPLATES / f"{model}.xlsx")
    result = xlsolve.solve(model, inputs.tables, inputs.settings)
    assert list(result.scenarios) == list(line["scenarios"]) != []
    for ours, theirs in [(result, line), *((result.scenarios[n], case) for n, case in line["scenarios"].items())]:
        assert ours.values == pytest.approx(theirs["values"])
        assert list(ours.tables) == list(theirs["tables"])
        prices = pd.DataFrame(theirs["tables"]["Prices"]).set_index(ours.tables["Prices"].index.names)
        pd.testing.assert_frame_equal(ours.tables["Prices"], prices, check_dtype=False)


def test_a_matrix_may_be_turned_or_have_its_labels_in_a_column():
    inputs = xlsolve.read(TEMPLATES / "transport.xlsx")
    freight = inputs.tables["Transport"]
    for other in (freight.T, freight.reset_index(), freight.rename_axis(index=None, columns=None).iloc[::-1]):
        assert xlsolve.solve(inputs, {"Transport": other}).values["Total cost"] == 48530
    assert inputs.tables["Transport"] is freight


def test_a_setting_replaces_the_workbooks():
    result = xlsolve.solve(TEMPLATES / "production-prices.xlsx", settings={"profit rate": 0.05})
    assert result.values == pytest.approx(result.scenarios["Profit rate of 5%"].values)


def test_errors_are_typed_and_carry_their_faults(tmp_path):
    inputs = xlsolve.read(TEMPLATES / "transport.xlsx")
    with pytest.raises(xlsolve.NoSolution, match="demand") as caught:
        xlsolve.solve(inputs, {"Regions": inputs.tables["Regions"] * 100})
    assert pickle.loads(pickle.dumps(caught.value)).faults == caught.value.faults
    for call, words in [
        (lambda: xlsolve.solve(inputs, {"Regons": inputs.tables["Regions"]}), "Regions"),
        (lambda: xlsolve.solve("transprot"), "transport"),
        (lambda: xlsolve.solve("transport"), "Deposits"),
        (lambda: xlsolve.solve(inputs, settings={"Tolerence": 1e-6}), "Tolerance"),
        (lambda: xlsolve.read(tmp_path / "absent.xlsx"), "absent.xlsx"),
        (lambda: xlsolve.run(tmp_path / "absent.xlsx"), "absent.xlsx"),
    ]:
        with pytest.raises(xlsolve.InvalidInput, match=words):
            call()


def test_a_notebook_shows_labels_as_text():
    inputs = xlsolve.read(TEMPLATES / "exchange.xlsx")
    tables = {name: inputs.tables[name].rename(columns={"Fish": "<i>Fish"}) for name in ("Endowments", "Preferences")}
    shown = xlsolve.solve(inputs, tables)._repr_html_()
    assert "&lt;i&gt;Fish" in shown
    assert "<i>" not in shown
    assert "Endowments" in inputs._repr_html_()


def test_the_public_names():
    assert all(getattr(xlsolve, name) for name in xlsolve.__all__)
    assert (ROOT / "xlsolve/py.typed").exists()
    assert not hasattr(xlsolve, "nothing")
