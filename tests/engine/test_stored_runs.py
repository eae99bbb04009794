"""Stored runs and sweeps that were edited, or whose model or inputs have changed since."""

import json
import shutil
from pathlib import Path

import pytest

import olgopt

STORED = Path(__file__).parents[1] / "promises/format-1"


def edited(tmp_path, kind, **changes):
    folder = shutil.copytree(STORED / kind, tmp_path / kind, dirs_exist_ok=True)
    file = folder / f"{kind}.json"
    file.write_text(json.dumps(json.loads(file.read_text()) | changes))
    return folder


@pytest.mark.parametrize(
    ("kind", "key", "value"),
    [
        ("run", "status", 1),
        ("run", "title", None),
        ("run", "announced", "2"),
        ("run", "summary", {"final_output": "101"}),
        ("run", "notes", "a note"),
        ("run", "units", {}),
        ("run", "parameter_table", [{"name": "R"}]),
        ("run", "tables", 3),
        ("sweep", "points", "3"),
        ("sweep", "units", []),
    ],
)
def test_an_entry_of_the_wrong_type_is_named(cli, tmp_path, kind, key, value):
    result = cli("report", edited(tmp_path, kind, **{key: value}), "--out", tmp_path / "r.html")
    assert result.code == 2 and f"`{key}` is missing or damaged" in result.err


@pytest.mark.parametrize(("key", "value"), [("steady", True), ("closure", "consumption_tax")])
def test_a_record_that_belies_its_scenario_fails_the_check(cli, tmp_path, key, value):
    result = cli("check", edited(tmp_path, "run", **{key: value}))
    assert result.code == 1 and f"run.json failed at {key}" in result.err


def test_a_folder_whose_list_of_files_is_damaged_is_not_replaced(tmp_path):
    with pytest.raises(olgopt.InputError, match="did not write"):
        olgopt.solve("textbook", steady=True, out=edited(tmp_path, "run", files=[1]))
