"""Expressions that several blocks use."""

from collections.abc import Callable
from typing import Any

import numpy as np

from olgopt import Economy

from .paths import BASE_YEAR

PER_HEAD = "goods per head"


def labour_tax(m: Any, t: int) -> Any:
    """Income tax and employees' contributions."""
    return m.base_labour_tax[t] + m.contribution_change[t] - m.employer_change[t]


def payroll_tax(m: Any, t: int) -> Any:
    """Employers' contributions."""
    return m.base_payroll_tax[t] + m.employer_change[t]


def gross_wage(m: Any, t: int) -> Any:
    return (1 + payroll_tax(m, t)) * m.wage[t]


def carried(m: Any, t: int) -> Any:
    """What a unit of last year's assets is worth this year, after growth."""
    return (1 + m.interest_rate[m.lag[t]]) / (1 + m.growth[t])


def discount(m: Any, t: int) -> Any:
    """Workers own the firms, and give them up when they retire."""
    return (1 - m.retirement_probability[t]) / (1 + m.interest_rate[t])


def trend_discount(m: Any, t: int) -> Any:
    """The same, for next year's totals."""
    return discount(m, t) * (1 + m.growth[m.lead[t]])


def change(m: Any, flow: Any, t: int) -> Any:
    return flow[t] / flow[m.lag[t]]


def next_change(m: Any, flow: Any, t: int) -> Any:
    return flow[m.lead[t]] / flow[t]


def cost(weight: Any, ratio: Any) -> Any:
    """The paper's S: the part of a flow that is lost when the flow changes by this ratio."""
    return weight / 2 * (ratio - 1) ** 2


def slope(weight: Any, ratio: Any) -> Any:
    """The ratio times the derivative of `cost`."""
    return weight * (ratio - 1) * ratio


def so_far(e: Economy, series: Callable[[Economy], np.ndarray]) -> np.ndarray:
    """A series from 2016 on, as it happened: before a surprise, it is the baseline's."""
    own = series(e)[e.time.years >= e.time.first]
    if e.previous is None:
        return own
    return np.concatenate([so_far(e.previous, series)[: e.time.first - BASE_YEAR], own])
