"""The system as an ordinary Pyomo model, built row by row when someone asks for it."""

import numpy as np
from pyomo.common.gc_manager import PauseGC
from pyomo.core import ConcreteModel, Constraint, Objective

from olgopt.modelling.block import Rule
from olgopt.modelling.complementarity import Pair
from olgopt.modelling.concrete import add, components, labels_of
from olgopt.modelling.economy import Economy
from olgopt.solving import registered  # noqa: F401 - whoever has the model may want its solver
from olgopt.solving.system import System


def pyomo_model(economy: Economy, system: System) -> ConcreteModel:
    """A square NLP with a zero objective. History is fixed, and pairs are in smoothed form."""
    m = components(economy, system.unknowns, filled=True)
    rows: dict[Rule, list] = {}
    for template in system.templates:
        rows.setdefault(template.rule, []).append(template)
    with PauseGC():
        for name in system.unknowns:
            given = system.column[economy.quantities[name].cells] < 0
            for element, fixed in zip(m.component(name).values(), given.tolist(), strict=True):
                element.fixed = fixed
        for rule, templates in rows.items():
            over = templates[0].over
            labels, built = labels_of(economy, over), {}
            for row in np.sort(np.concatenate([each.positions for each in templates])).tolist():
                result = rule.function(
                    m, *(labels[row] if len(over) > 1 else [labels[row]][: len(over)])
                )
                built[labels[row]] = (
                    result.smoothed(m.smoothing) == 0 if isinstance(result, Pair) else result
                )
            name = f"{rule.name}_equation" if hasattr(m, rule.name) else rule.name
            add(m, name, Constraint(*map(m.component, over), rule=built, doc=rule.meaning))
    add(m, "zero_objective", Objective(expr=0))
    return m


def read_back(m: ConcreteModel, economy: Economy, system: System) -> np.ndarray:
    """The unknowns, as a solver left them in the Pyomo model."""
    values = economy.values.copy()
    for name in system.unknowns:
        values[economy.quantities[name].cells] = [x.value for x in m.component(name).values()]
    return values[system.unknown]
