"""Runs of the larger models still fit them. layouts.json has a stored run's names and shapes."""

import json
from pathlib import Path

import numpy as np
import pytest

from olgopt.modelling.scenario_files import open_scenario
from olgopt.runs import results
from olgopt.solving.equilibrium import restore

LAYOUTS = json.loads(Path(__file__).with_name("layouts.json").read_text())


@pytest.mark.parametrize("model", LAYOUTS)
def test_no_unknown_has_changed_and_no_result_has_gone(tmp_path, model):
    layout, file = LAYOUTS[model], tmp_path / "scenario.toml"
    file.write_text(layout["scenario"], encoding="utf-8")
    arrays = {name: np.full(shape, 0.5) for name, shape in layout["solution"].items()}
    equilibrium = restore(open_scenario(file), arrays)
    assert equilibrium.arrays().keys() == arrays.keys()
    assert {*layout["aggregates"]} <= {*results.aggregates(equilibrium)}
    assert {*layout["cohorts"]} <= {*results.cohorts(equilibrium)}
    assert {*layout["summary"]} <= {*results.figures(equilibrium.final)}
