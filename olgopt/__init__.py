"""Pension and fiscal policy analysis with overlapping-generations models."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

# Every public name and its home. They load on first use, so that `olgopt --help` answers at once.
_HOMES = {
    "solve": "runs.solving",
    "load": "runs.run",
    "Run": "runs.run",
    "check": "runs.audit",
    "show": "runs.catalogue",
    "list_models": "runs.catalogue",
    "replicate": "analysis.replication",
    "compare": "analysis.comparison",
    "Comparison": "analysis.comparison",
    "sweep": "analysis.sweeping",
    "optimize": "analysis.optimising",
    "report": "reporting.report",
    "export": "exporting",
    "new": "runs.scaffold",
    "Model": "modelling.model",
    "Block": "modelling.block",
    "ExternalBlock": "modelling.external",
    "Economy": "modelling.economy",
    "complements": "modelling.complementarity",
    "is_max": "modelling.complementarity",
    "is_min": "modelling.complementarity",
    "is_clipped": "modelling.complementarity",
    "isoelastic": "modelling.preferences",
    "total": "modelling.totals",
    "InputFile": "files",
    "InputError": "errors",
    "NotSolved": "errors",
}
__all__ = list(_HOMES)

if TYPE_CHECKING:
    from olgopt.errors import InputError as InputError
    from olgopt.errors import NotSolved as NotSolved
    from olgopt.modelling.block import Block as Block
    from olgopt.modelling.economy import Economy as Economy
    from olgopt.modelling.external import ExternalBlock as ExternalBlock
    from olgopt.modelling.model import Model as Model


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'olgopt' has no attribute {name!r}")
    return getattr(import_module(f"olgopt.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
