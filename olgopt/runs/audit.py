"""Checking a saved run afresh."""

from dataclasses import asdict

import numpy as np
import pandas as pd

from olgopt.runs import results
from olgopt.runs.record import SETTINGS, heading, worst_checks
from olgopt.runs.run import Run, RunSource, load
from olgopt.solving.checks import Check, verify


def check(run: RunSource) -> pd.DataFrame:
    """Recompute residuals, pairs and accounts from the solution, and the tables that it implies."""
    run = load(run)
    equilibrium = run.equilibrium
    for stage in equilibrium.stages.values():
        stage.checks = verify(stage.economy, stage.system)
    figures = {name: [float(x.values)] for name, x in results.figures(equilibrium.final).items()}
    written = {*run.units, *(f"cohorts.{name}" for name in ("age", "type", "born"))}
    by_cohort = {name.removeprefix("cohorts.") for name in written if name.startswith("cohorts.")}
    checks = [
        *worst_checks(equilibrium),
        _agreement("aggregates.csv", run.aggregates, results.aggregates(equilibrium), written),
        _agreement("cohorts.csv", run.cohorts, results.cohorts(equilibrium), by_cohort),
        _agreement("summary", run.summary.to_frame().T, pd.DataFrame(figures, index=[0]), set()),
        _described(run),
    ]
    table = pd.DataFrame([asdict(each) | {"passed": each.passed} for each in checks])
    return table.set_index("name")[["value", "tolerance", "passed", "where", "meaning"]]


def _described(run: Run) -> Check:
    """Reports take the dates and the closure from the record, and the numbers from the solution."""
    fresh = heading(run.scenario, "solved")
    wrong = [key for key in SETTINGS if run.record[key] != fresh[key]]
    wrong += ["headline"] * (not {*run.record["headline"]} <= {*run.aggregates})
    return Check("run.json", len(wrong), 0, ", ".join(wrong), "The record describes the scenario")


def _agreement(name: str, saved: pd.DataFrame, fresh: pd.DataFrame, written: set[str]) -> Check:
    """A later release may report more columns; those `written` must be there, and agree."""
    gap, where = 0.0, ""
    if len(saved) != len(fresh):
        gap, where = np.inf, "the number of rows"
    for column in (each for each in fresh if each in written and each not in saved):
        gap, where = np.inf, f"the missing column {column}"
    for column in saved.columns.intersection(fresh.select_dtypes("number").columns):
        if gap < np.inf and len(fresh):
            ours = fresh[column].to_numpy(float)
            theirs = pd.to_numeric(saved[column], errors="coerce").to_numpy(float)
            gaps = np.nan_to_num(np.abs(ours - theirs) / np.maximum(1, np.abs(ours)), nan=np.inf)
            gaps[~np.isfinite(ours) & ~np.isfinite(theirs)] = 0
            if gaps.max() > gap:
                gap, where = gaps.max(), f"{column}, row {gaps.argmax() + 1}"
    return Check(name, gap, 1e-9, where, "The saved results follow from the solution")
