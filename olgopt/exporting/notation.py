"""One export's names, labels and index letters."""

from collections.abc import Sequence
from functools import cache, cached_property

import numpy as np

from olgopt.exporting.listing import as_text
from olgopt.exporting.names import Labels, Names
from olgopt.exporting.problem import Problem

LETTERS = {"years": "t", "cohorts": "j", "ages": "i", "types": "k"}


class Notation:
    brackets = "[]"
    reserved: Sequence[str] = ()
    ignore_case = False

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        own = [*problem.symbols, *problem.sets, *(each.name for each in problem.equations)]
        self.names = Names(own, self.reserved, ignore_case=self.ignore_case)
        words = [str(x) for s in problem.sets if not self.is_numeric(s) for x in problem.sets[s]]
        self.words = Labels(words, ignore_case=self.ignore_case)
        self.letters: dict[str, list[str]] = {name: [] for name in problem.sets}
        self.cell = cache(self._cell)

    def is_numeric(self, set_: str) -> bool:
        return self.problem.sets[set_].dtype.kind in "iuf"

    @cached_property
    def labels(self) -> dict[str, list[str]]:
        """Each set's members, as they are written."""
        return {
            name: [self.label(name, member) for member in members.tolist()]
            for name, members in self.problem.sets.items()
        }

    def label(self, set_: str, member: float | str) -> str:
        return as_text(float(member)) if self.is_numeric(set_) else f"'{self.words[str(member)]}'"

    def literal(self, set_: str, position: int) -> str:
        """A member as it stands in an equation."""
        return self.labels[set_][position]

    def letter(self, set_: str, count: int) -> str:
        """The name of a set's first, second or later index."""
        letters = self.letters[set_]
        while len(letters) <= count:
            first = LETTERS.get(set_) or self.names[set_][0].lower()
            letters.append(self.names.new(f"{first}{len(letters) or ''}"))
        return letters[count]

    def letters_of(self, over: Sequence[str]) -> list[str]:
        return [self.letter(each, over[:axis].count(each)) for axis, each in enumerate(over)]

    def indexed(self, name: str, indices: Sequence[str]) -> str:
        return name + (",".join(indices).join(self.brackets) if indices else "")

    def reference(self, name: str, indices: Sequence[str]) -> str:
        return self.indexed(self.names[name], indices)

    def literals(self, over: tuple[str, ...], position: int) -> list[str]:
        places = np.unravel_index(position, self.problem.economy.shape(over, ""))
        return [self.literal(each, int(at)) for each, at in zip(over, places, strict=True)]

    def _cell(self, cell: int) -> str:
        quantities = self.problem.economy.quantities
        name = next(name for name in quantities if cell < quantities[name].cells.stop)
        quantity = quantities[name]
        return self.reference(name, self.literals(quantity.over, cell - quantity.offset))

    @property
    def renamed(self) -> list[tuple[str, str]]:
        return [*self.names.changed.items(), *self.words.changed.items()]

    def renamings(self) -> list[str]:
        """The same as a paragraph, if there are any."""
        changes = "; ".join(f"{old} is {new}" for old, new in self.renamed)
        return [f"Renamed to suit the language: {changes}."] if changes else []
