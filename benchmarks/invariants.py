"""What must not move a result: a number written as a flat path, or a horizon twice as long.

python benchmarks/invariants.py
"""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import olgopt
from olgopt.modelling.scenario_files import open_scenario

SERIES = ["output", "capital", "labour", "consumption", "wage", "pension_spending"]
YEARS = 40
CASES: list[tuple[str, str, float, dict]] = [
    ("sweden", "retirement_age", 67, {}),
    ("sweden", "retirement_age", 67, {"closure": "consumption_tax"}),
    ("textbook", "retirement_age", 64, {}),
    ("ogre", "consumption_tax", 0.14, {}),
    ("netherlands:eet-baseline", "state_pension", 0.15, {}),
    ("spain:algebraic", "replacement_rate", 0.7, {"productivity_levels": 1}),
    ("spain", "replacement_rate", 0.7, {"grid": "coarse"}),
]


def largest_difference(one: olgopt.Run, other: olgopt.Run) -> float:
    """Relative, in the main series of the first decades."""
    ours, theirs = (
        run.aggregates.loc[: run.scenario.first_year + YEARS, SERIES] for run in (one, other)
    )
    return float((ours / theirs - 1).abs().max().max())


for model, policy, level, settings in CASES:
    scenario = open_scenario(model)
    first, horizon = scenario.first_year, scenario.horizon
    number = olgopt.solve(model, **settings, **{policy: level})
    path = olgopt.solve(model, **settings, **{policy: {first: level, first + YEARS: level}})
    longer = olgopt.solve(model, **settings, **{policy: level}, horizon=2 * horizon)
    print(
        f"{model} {settings}: flat path {largest_difference(number, path):.0e}, "
        f"{2 * horizon} periods for {horizon} {largest_difference(number, longer):.0e}",
        flush=True,
    )
