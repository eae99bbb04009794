"""The textbook Auerbach-Kotlikoff model: a closed economy with 100 age groups.

The economy and its calibration are those of Philip Schuster's solveOLG. Start with equations.py.
"""

from olgopt import Model

from .calibration import calibration
from .equations import authority, firms, government, households, markets
from .generations import ledger
from .parameters import parameters
from .population import FIRST_ADULT, LAST_AGE, population_block
from .results import indicators, results

economy = households, firms, government, markets
model = Model(
    "Textbook Auerbach-Kotlikoff model",
    [parameters, population_block, *economy, calibration, results, indicators, ledger, authority],
    horizon=300,
    ages=range(FIRST_ADULT, LAST_AGE + 1),
    closures=(
        "consumption_tax",
        "labour_tax",
        "payroll_tax",
        "lump_sum_tax",
        "profit_tax",
        "extra_spending",
    ),
    headline=("output", "capital", "consumption", "wage", "interest_rate", "pension_ratio"),
)
