"""The Ageing Report's decomposition of the change in pension spending (Annex 2)."""

from typing import Any

import numpy as np

from olgopt import Block, Economy

from .shorthands import so_far

causes = Block("Decomposition")


def factors(e: Economy) -> np.ndarray:
    """By year, four factors whose product is pensions over output."""
    retirees, old = 1 - e.worker_share, e.old_age_ratio / (1 + e.old_age_ratio)
    benefit = e.pension_spending / retirees / (e.output / e.labour)
    return np.column_stack([e.old_age_ratio, retirees / old, benefit, (1 - old) / e.labour])


def effects(e: Economy) -> np.ndarray:
    """Each factor's part in the change since 2016. Logarithmic means leave no residual."""
    levels = so_far(e, factors)
    steps = np.diff(np.log(levels), axis=0, prepend=np.log(levels[:1]))
    spending, growth = levels.prod(axis=1), steps.sum(axis=1)
    mean = spending * np.where(growth == 0, 1, -np.expm1(-growth) / growth)
    return (mean[:, None] * steps).cumsum(axis=0)


EFFECTS = {
    "dependency": "more people of old age",
    "coverage": "fewer of the old being retired",
    "benefit_ratio": "the average pension against output per worker",
    "labour_market": "employment",
}


@causes.table
def decomposition(e: Economy) -> Any:
    """The change in pensions over output since 2016, by cause."""
    import pandas as pd

    years = so_far(e, lambda each: each.time.years)
    table = pd.DataFrame(effects(e), columns=list(EFFECTS))
    table["total"] = table.sum(axis="columns")
    table.insert(0, "year", years)
    return table[years <= e.time.last]
