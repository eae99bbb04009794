"""What the Swedish model reports beside its variables and its accounts."""

from typing import Any

from olgopt import Block

from .government import business_taxes, contributions, household_taxes
from .households import LIFE, earnings
from .pensions import funded, notional

results = Block("Results")


@results.report(unit="model units")
def consumption(m: Any, t: int) -> Any:
    """Private consumption."""
    return m.total_consumption[t]


@results.report(LIFE, unit="share of time")
def hours_worked(m: Any, j: int, a: int, k: str) -> Any:
    """Hours worked."""
    return m.working[j, a] * m.hours[j, a, k]


results.report(LIFE, unit="model units")(earnings)


@results.report(LIFE, unit="model units")
def notional_pension(m: Any, j: int, a: int, k: str) -> Any:
    """Notional pension, before tax."""
    return notional.pension(m, j, a, k)


@results.report(LIFE, unit="model units")
def funded_pension(m: Any, j: int, a: int, k: str) -> Any:
    """Funded pension, before tax."""
    return funded.pension(m, j, a, k)


@results.report(unit="model units")
def pension_spending(m: Any, t: int) -> Any:
    """Public pensions: those of the notional scheme."""
    return m.notional_pensions[t]


@results.report(unit="share of output")
def pension_ratio(m: Any, t: int) -> Any:
    """Public pensions over output."""
    return m.notional_pensions[t] / m.output[t]


@results.report(unit="share of output")
def public_consumption_ratio(m: Any, t: int) -> Any:
    """Public consumption over output."""
    return m.public_consumption[t] / m.output[t]


@results.report(unit="share of output")
def tax_ratio(m: Any, t: int) -> Any:
    """Taxes and public contributions over output."""
    return (household_taxes(m, t) + business_taxes(m, t) + contributions(m, t)) / m.output[t]


@results.report(unit="share of output")
def primary_balance_ratio(m: Any, t: int) -> Any:
    """The consolidated primary balance over output."""
    return m.primary_balance[t] / m.output[t]
