"""The cells of the paper's tables, from the arrays of a replay or of an equilibrium."""

from types import SimpleNamespace
from typing import Any

import numpy as np

import olgopt

from .parameters import AGES, PERIOD, TYPES
from .replay import CLASS, EMPLOYEE, Replay
from .results import voluntary_saving

GROUPS = {
    "Table 10: employees, EUR bn": EMPLOYEE,
    "Table 11: the self-employed, EUR bn": 1 - EMPLOYEE,
    "Table 19: the self-employed of class 3, EUR bn": np.array(TYPES) == "s3",
}
BY_TYPE, MACRO = "Table 12: by type", "Table 13: the economy, EUR bn"
SENSITIVITY = "Table 16: sensitivity, EUR bn"
POPULATION = "Table 14: population, million"
REVENUE = "Table 15: change in revenue, % of the later period's"
THIRD_PILLAR = "Table 18: third pillar with its subsidy, EUR bn"


def as_replayed(run: olgopt.Run) -> SimpleNamespace:
    """A run's arrays under the replay's names, so that one set of formulas serves both."""
    e = run.equilibrium.final.economy
    years, own = e.time.solved, ("hours", "saving", "consumption", "tax")
    arrays = {name: e[name] for name in own} | {"voluntary": voluntary_saving(e)}
    return SimpleNamespace(
        **{name: e.time.by_year(values)[years] for name, values in arrays.items()},
        sizes=e.cohort_size[years],
        psi=e.survival[years, :2],
        wage=e.wage[years],
        rental=e.interest_rate[years] + e.depreciation,
        capital=e.capital[years] / e.scale,
        labour=e.labour[years] / e.scale,
    )


def _totals(case: Replay, s: SimpleNamespace, among: Any = 1) -> dict[str, np.ndarray]:
    """By period and age, in EUR billion."""
    amounts = {
        "Labour": s.hours * case.p.rho[CLASS],
        "Saving": s.saving,
        "Consumption": s.consumption,
        "Income tax": s.tax,
        "Third pillar": s.voluntary,
    }
    return {
        name: case.p.scale * s.sizes[:, : x.shape[1]] * (x @ (case.weight * among))
        for name, x in amounts.items()
    }


def _revenue(case: Replay, s: SimpleNamespace) -> np.ndarray:
    total = {name: x.sum(axis=1) for name, x in _totals(case, s).items()}
    taxes = total["Income tax"] + case.p.tau_c * total["Consumption"]
    return taxes - case.p.tau_b * total["Saving"]


def steady_cells(case: Replay, s: SimpleNamespace, replayed: bool) -> dict[tuple[str, str], float]:
    p, cells = case.p, dict[tuple[str, str], float]()
    for title, among in GROUPS.items():
        for name, x in _totals(case, s, among).items():
            cells |= {(title, f"{name} at {age}"): v for age, v in zip(AGES, x[0], strict=False)}

    hours, saving, consumption = s.hours[0, :2], s.saving[0, :2], s.consumption[0]
    spending, power = (1 + p.tau_c) * consumption, 1 - p.sigma
    flows = consumption**p.gamma * np.vstack([1 - hours, np.ones(6)]) ** (1 - p.gamma)
    weights = np.cumprod([1, p.beta * p.psi1, p.beta * p.psi2])
    replacement = 100 * spending[2] / (spending[:2] + saving).mean(axis=0)
    equivalent = 1e5 * (weights @ flows**power) ** (1 / (p.gamma * power))
    for name, x in {
        "Hours (%)": 100 * hours.mean(axis=0),
        "Saving (EUR 1,000)": 100 * saving.mean(axis=0),
        "Consumption (EUR 1,000)": 100 * consumption.mean(axis=0),
        "Income tax (EUR 1,000)": 100 * s.tax[0].mean(axis=0),
        "Replacement rate (%)": replacement,
        "Equivalent × 100,000": equivalent,
    }.items():
        cells |= {(BY_TYPE, f"{name}, {kind}"): v for kind, v in zip(TYPES, x, strict=True)}

    total = {name: x.sum() for name, x in _totals(case, s).items()}
    # The paper pays the state pension to a mass of 1, although its classes add up to 1.0001.
    pensions = p.scale * s.sizes[0, 2] * p.aow * (1 if replayed else p.pi.sum())
    revenue, capital = _revenue(case, s).item(), p.scale * s.capital.item()
    macro = {
        "Output": total["Consumption"] + revenue - pensions + p.delta * capital,
        "Capital": capital,
        "Investment": (1 + p.tau_b) * total["Saving"],
        "Government": revenue - pensions,
        "Annual rental rate (%)": 100 * ((1 + s.rental.item()) ** (1 / PERIOD) - 1),
        "Wage": s.wage.item(),
        "Consumption tax": p.tau_c * total["Consumption"],
        "Subsidy": p.tau_b * total["Saving"],
        "Revenue": revenue,
        "Replacement rate (%)": replacement @ case.weight,
        "Equivalent × 100,000": equivalent @ case.weight,
    }
    return cells | {(MACRO, name): x for name, x in (total | macro).items()}


def path_cells(case: Replay, name: str, *states: SimpleNamespace) -> dict[tuple[str, str], float]:
    revenue = np.concatenate([_revenue(case, s) for s in states])[:4]
    pillar = np.concatenate([_totals(case, s)["Third pillar"].sum(axis=1) for s in states])[:4]
    series = {
        REVENUE: 100 * np.diff(revenue, prepend=np.nan) / revenue,
        THIRD_PILLAR: (1 + case.p.tau_b) * pillar,
    }
    return {
        (title, f"{name}, {2019 + PERIOD * t}"): x
        for title, values in series.items()
        for t, x in enumerate(values)
    }
