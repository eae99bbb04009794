"""How many households there are, by year, age and type. Totals are per person aged 20 to 100."""

import numpy as np

from olgopt import Block, Economy
from olgopt.demography import Population

from .law import AGES, LAST_AGE
from .parameters import FIRST_YEAR
from .people import education_shares, pooled, type_names

FROZEN_FROM = 2100
VARIANTS = ("mortality", "fertility", "migration")

population_block = block = Block("Population")
block.set("types", lambda e: type_names(levels(e)))


def levels(e: Economy) -> int:
    """Productivity levels that are types for life. Stochastic households move between them."""
    return e.productivity_levels if e.households == "algebraic" else 1


def both_sexes(e: Economy, years: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """People and their chance of surviving the year, [year, age]. Age 100 includes the older."""
    years = np.minimum(years, FROZEN_FROM)
    heads, survival = e.population_path.people(years), e.population_path.survival(years)
    survival = ((heads * survival).sum(2) / heads.sum(2).clip(1e-300))[:, AGES]
    number = heads.sum(2)[:, AGES]
    number[:, -1], survival[:, -1] = heads[:, LAST_AGE:].sum((1, 2)), 0
    return number, survival


def calendar_years(e: Economy) -> np.ndarray:
    """The steady cross-section, and the history that it stands for, are those of 2014."""
    return np.array([FIRST_YEAR]) if e.time.steady else np.maximum(e.time.years, FIRST_YEAR)


@block.data(None)
def population_path(e: Economy) -> Population:
    """Spain in the UN's World Population Prospects, with the scenario's variants."""
    spain = Population.of("ESP").with_files(e.population_files)
    for note in spain.notes:
        e.note(note)
    years = np.arange(FIRST_YEAR, FROZEN_FROM + 1)
    return spain.varied(years, **{name: e.path(name, years) for name in VARIANTS})


@block.data("years", unit="million", source="data: UN World Population Prospects")
def population(e: Economy) -> np.ndarray:
    """People aged 20 and over."""
    return both_sexes(e, calendar_years(e))[0].sum(1) / 1e6


@block.data(("cohorts", "ages"), unit="share", source="data: UN World Population Prospects")
def survival(e: Economy) -> np.ndarray:
    """Chance of reaching the next age."""
    return e.time.by_cohort(both_sexes(e, calendar_years(e))[1])


@block.data(("cohorts", "ages"))
def alive(e: Economy) -> np.ndarray:
    """Chance of living from 20 to this age."""
    return np.cumprod(np.insert(e.survival[:, :-1], 0, 1, axis=1), axis=1)


@block.data(("years", "ages", "types"))
def weight(e: Economy) -> np.ndarray:
    """Share of the population. Migrants copy the residents of their age and type."""
    years = calendar_years(e)
    number = both_sexes(e, years)[0]
    education = education_shares(AGES - (years[:, None] - FIRST_YEAR))
    types = education[..., None] * pooled(levels(e)).sum(1)
    return (number / number.sum(1, keepdims=True))[:, :, None] * types.reshape(*number.shape, -1)


@block.data(("years", "ages", "types"), unit="million")
def people(e: Economy) -> np.ndarray:
    """People."""
    return e.weight * e.population[:, None, None]


def life_expectancy(e: Economy, years: np.ndarray) -> np.ndarray:
    """Years left at 67 under each year's survival."""
    return 0.5 + np.cumprod(both_sexes(e, years)[1][:, AGES >= 67], axis=1).sum(1)
