"""Who is alive, who works, and what each age earns, gives and needs. All of it is given."""

import numpy as np

from olgopt import Block, Economy

population_block = block = Block("Population")
FIRST_ADULT, LAST_AGE = 14, 100
AGE = np.arange(1, LAST_AGE + 1)  # age groups: group 1 is in its first year
ADULT = AGE >= FIRST_ADULT
USUAL_DEATH_RISK = np.where(AGE < LAST_AGE, 0.89 ** (101 - AGE), 1)
BY_AGE = ("years", "ages")


def stationary(death_risk: np.ndarray) -> np.ndarray:
    """People by age per birth."""
    return np.cumprod([1, *(1 - death_risk[:-1])])


@block.data(None)
def death_risk(e: Economy) -> np.ndarray:
    old = (AGE >= 60) & (AGE < LAST_AGE)
    return USUAL_DEATH_RISK * np.where(old, e.old_age_mortality[:, None], 1)


@block.data(None)
def everyone(e: Economy) -> np.ndarray:
    """People by period and age. They start as 100, and new births first count after the news."""
    births = 100 / stationary(USUAL_DEATH_RISK).sum() * np.where(e.first_year, 1, e.fertility)
    people = births[:, None] * stationary(e.death_risk[0])
    for t in range(1, len(people)):
        people[t, 1:] = (people[t - 1] * (1 - e.death_risk[t - 1]))[:-1]
    return people


@block.data(BY_AGE, unit="persons")
def people(e: Economy) -> np.ndarray:
    """Adults."""
    return e.everyone[:, ADULT]


@block.data("years", unit="persons")
def population(e: Economy) -> np.ndarray:
    """People of all ages."""
    return e.everyone.sum(axis=1)


@block.data("years")
def adults(e: Economy) -> np.ndarray:
    """Adults of all ages."""
    return e.people.sum(axis=1)


@block.data(BY_AGE, unit="share")
def survival(e: Economy) -> np.ndarray:
    """The chance of living another period."""
    return 1 - e.death_risk[:, ADULT]


@block.data(("cohorts", "ages"))
def alive(e: Economy) -> np.ndarray:
    """The chance that a new adult reaches this age."""
    return e.time.reaching(e.survival)


@block.data("ages")
def adult_years(e: Economy) -> np.ndarray:
    """Periods since adulthood."""
    return e.time.ages - FIRST_ADULT


@block.data(BY_AGE, unit="share")
def working(e: Economy) -> np.ndarray:
    """The part of an age group that has not retired."""
    return np.clip(e.retirement_age[:, None] - e.time.ages + 1, 0, 1)


@block.data("years")
def retirees(e: Economy) -> np.ndarray:
    """People who draw the pension."""
    return (e.people * (1 - e.working)).sum(axis=1)


@block.data("ages", source="printed: solveOLG")
def skill(e: Economy) -> np.ndarray:
    """Productivity by age."""
    return np.interp(e.time.ages, [14, 51, 52, 100], [0.7, 1, 1, 0.1])


@block.data(BY_AGE, source="printed: solveOLG")
def gift(e: Economy) -> np.ndarray:
    """Gifts received, less gifts made: the old give, and the young share them equally."""
    old = e.time.ages > 50
    given = e.gifts * old * np.interp(e.time.ages, [51, 100], [0.2, 0.4])
    return np.outer(e.people @ given / (e.people @ ~old), ~old) - given


@block.data("years", source="printed: solveOLG")
def service_need(e: Economy) -> np.ndarray:
    """Public consumption before its calibrated shift: most for the young and the old."""
    return e.everyone @ np.interp(AGE, [1, 25, 55, 100], [0.4, 0.2, 0.2, 1])


@block.data("years", unit="goods")
def debt(e: Economy) -> np.ndarray:
    """Public debt at the start of the period. The first period's is inherited."""
    return np.where(e.first_year, e.earlier("debt"), e.debt_path) if e.previous else e.debt_path
