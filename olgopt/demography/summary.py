"""Schedules by year and sex as pandas tables."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np
import pandas as pd

from olgopt.demography.schedules import Schedules
from olgopt.readers.labels import NO_YEAR, SEXES_AND_TOTAL

AGES_SHOWN = (0, 65)


def as_table(schedules: Schedules) -> pd.DataFrame:
    """The columns year, age, sex and value, without the ages that are not known."""
    keys = sorted(schedules, key=lambda key: (key[0], SEXES_AND_TOTAL.index(key[1])))
    values = np.array([schedules[key] for key in keys]).reshape(len(keys), -1 if keys else 0)
    row, age = np.nonzero(~np.isnan(values))
    table = pd.DataFrame(
        {
            "year": np.array([year for year, _ in keys], int)[row],
            "age": age,
            "sex": np.array([sex for _, sex in keys], str)[row],
            "value": values[row, age],
        }
    )
    if (undated := table["year"] == NO_YEAR).any():
        table["year"] = table["year"].astype("Int64").mask(undated)
    return table.sort_values(["year", "age"], kind="stable", ignore_index=True)


def latest(table: pd.DataFrame) -> pd.DataFrame:
    """The rows of the last year, or all if they have no year."""
    year = table["year"].fillna(NO_YEAR)
    return table[year == year.max()]


def _everyone(people: Schedules, year: int) -> np.ndarray | None:
    if (year, "male") in people and (year, "female") in people:
        return np.nansum([people[year, "male"], people[year, "female"]], axis=0)
    return np.nan_to_num(people[year, "total"]) if (year, "total") in people else None


def has_both_sexes(people: Schedules) -> bool:
    return all(_everyone(people, year) is not None for year, _ in people)


def by_year(
    people: Schedules, lives: Mapping[tuple[int, str, int], float], fertility: Schedules
) -> pd.DataFrame:
    """Headline figures. `lives` is life expectancy by year, sex and age."""
    columns: dict[str, dict[int, float]] = defaultdict(dict)
    for year in {year for year, _ in people}:
        if (ages := _everyone(people, year)) is not None:
            columns["population"][year] = ages.sum()
            columns["old_age_dependency"][year] = ages[65:].sum() / (ages[20:65].sum() or np.nan)
    for year, sex, age in sorted(lives, key=lambda key: (key[2], SEXES_AND_TOTAL.index(key[1]))):
        columns[f"life_expectancy{f'_{age}' if age else ''}_{sex}"][year] = lives[year, sex, age]
    for (year, _), rates in fertility.items():
        columns["total_fertility"][year] = (
            np.nan if np.isnan(rates[20:40]).any() else np.nansum(rates)
        )
    table = pd.DataFrame(columns).dropna(how="all").dropna(how="all", axis=1)
    return table.sort_index().rename_axis("year")
