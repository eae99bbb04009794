"""What a model declares to get the common indicators, generational accounts and efficiency."""

from olgopt.fiscal.authority import Authority
from olgopt.fiscal.indicators import Indicators
from olgopt.fiscal.ledger import Ledger

__all__ = ["Authority", "Indicators", "Ledger"]
