"""Variants against the accounting of births, deaths and moves."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from olgopt.demography import Population
from olgopt.errors import InputError

YEARS = np.arange(2025, 2325)


def migrants(population, years):
    survivors = population.people(years) * population.survival(years)
    return population.people(years + 1)[:, 1:] - survivors[:, :-1]


@pytest.mark.parametrize("name", ["mortality", "migration", "fertility"])
def test_a_tiny_change_changes_little(name):
    sweden = Population.of("SWE")
    assert sweden.varied(YEARS) is sweden
    nearly = sweden.varied(YEARS, **{name: 1 + 1e-12})
    assert_allclose(nearly.people(YEARS), sweden.people(YEARS), rtol=1e-9)


def test_each_multiplier_does_what_it_says():
    sweden, years = Population.of("SWE"), YEARS[:70]
    variant = sweden.varied(YEARS, mortality=0.8, migration=0.5, fertility=1.2)
    assert_allclose(variant.death_rates(years), 0.8 * sweden.death_rates(years))
    assert_allclose(variant.fertility(years), 1.2 * sweden.fertility(years))
    halved = migrants(sweden, years).sum(axis=(1, 2)) / 2
    assert_allclose(migrants(variant, years).sum(axis=(1, 2)), halved, rtol=0.03)
    assert np.abs(migrants(sweden.varied(YEARS, migration=0), YEARS)).max() < 1e-9
    # Summing survival along ages is a second way to life expectancy.
    by_survival = 1 + np.cumprod(variant.survival([2200])[0], axis=0).sum(axis=0)
    assert_allclose(by_survival, variant.life_expectancy([2200])[0], atol=0.1)


@pytest.mark.parametrize("code", ["SWE", "QAT", "UKR", "NER"])
@pytest.mark.parametrize("size", [0.3, 3])
def test_the_past_stays_and_the_future_settles(code, size):
    base, past = Population.of(code), range(1950, 2026)
    path = np.interp(YEARS, [2025, 2060], [1, size])
    variant = base.varied(YEARS, mortality=path, migration=size, fertility=1 / path)
    assert (variant.people(past) == base.people(past)).all()
    assert (variant.survival(past) == base.survival(past)).all()
    assert variant.people(YEARS).min() > 0
    assert_allclose(variant.people([2254]), variant.people([2300]), rtol=1e-3)
    last = variant.people([2300])[0]
    assert_allclose(last[1:], (last * variant.survival([2300])[0])[:-1], rtol=1e-12)


def test_a_late_change_settles_later():
    variant = Population.of("SWE").varied(range(2280, 2290), mortality=0.5, fertility=1.1)
    last = variant.people([3000])[0]
    assert_allclose(last[1:], (last * variant.survival([3000])[0])[:-1], rtol=1e-12)
    assert_allclose(last[0], 1.1 * variant.people([2280])[0, 0], rtol=1e-3)


@pytest.mark.parametrize(
    "bad", [{"mortality": 0}, {"fertility": np.nan}, {"migration": [1, 2]}, {"migration": "half"}]
)
def test_bad_multipliers_are_refused(bad):
    with pytest.raises(InputError, match=next(iter(bad))):
        Population.of("SWE").varied(YEARS, **bad)
