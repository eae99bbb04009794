"""What an export's data were computed from. Its reader cannot change those parameters."""

import copy
from typing import Any

import numpy as np

from olgopt.exporting.problem import Problem
from olgopt.modelling.block import Data, Variable
from olgopt.modelling.economy import Economy


class _Watched(Economy):
    """Notes what array functions read."""

    read: set[str]

    def __getitem__(self, name: str) -> Any:
        self.read.add(name)
        return super().__getitem__(name)

    def path(self, name: str, years: np.ndarray) -> np.ndarray:
        self.read.add(name)
        return super().path(name, years)


def computed_from(problem: Problem) -> set[str]:
    """All that shaped the exported data, or chose the equations and their cells."""
    economy: Any = copy.copy(problem.economy)
    economy.__class__, economy.read, economy.notes = _Watched, set(), []
    declared, blocks = economy.declared, economy.scenario.model.blocks
    rules = [rule for block in economy.blocks for rule in block.rules if rule.role == "equation"]
    for choice in (
        *(part.when for part in (*blocks, *rules)),
        *(equation.template.rule.where for equation in problem.equations),
        *(each.where for each in declared.values() if isinstance(each, Variable)),
        *(labels for block in economy.blocks for labels in block.sets.values()),
    ):
        if callable(choice):
            economy.call(choice, "A condition")
    # A rule that was read row by row holds data as plain numbers, so any datum may be in it.
    traceable = all(equation.template.indexed for equation in problem.equations)
    used, done = set(problem.symbols if traceable else declared), set[str]()
    while waiting := (used | economy.read) - done:
        done |= waiting
        for name in waiting:
            if isinstance(declared[name], Data):
                economy.call(declared[name].function, name)
    return economy.read
