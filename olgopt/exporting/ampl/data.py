"""The data files that model.run reads."""

from functools import partial

import numpy as np

from olgopt.exporting.ampl.notation import Ampl, written
from olgopt.exporting.listing import objects
from olgopt.exporting.problem import Symbol
from olgopt.exporting.wrapping import wrapped


def data_files(ampl: Ampl) -> dict[str, str]:
    problem, names, parts = ampl.problem, ampl.names, []
    for name, labels in ampl.labels.items():
        parts.append(f"set {names[name]} :=\n{wrapped(', '.join(labels)).replace(',', '')}\n;\n")
    for subset in problem.subsets.values():
        parts.append(f"set {names[subset.name]} :=\n{ampl.entries(subset.over, subset.members)};\n")
    parts += [_values(ampl, each, names[each.name]) for each in problem.of_kind("map", "data")]
    return ampl.data_files("model.mod", "dat", parts, partial(_values, ampl))


def _values(ampl: Ampl, symbol: Symbol, name: str) -> str:
    head, values = f"param {name}", symbol.values
    listed = np.ones(values.shape, bool)
    if ampl.holds_labels(symbol):
        words = [f" {ampl.label(symbol.into, x)}\n" for x in values.ravel().tolist()]
        values = objects(words)
    elif not symbol.over:
        return f"{head} := {written(values.item())};\n"
    elif symbol.kind in ("data", "variable") and values.any():
        head += " default 0"
        listed = (values != 0) & ~np.isnan(values)  # no equation reads what is not a number
    lines = ampl.entries(symbol.over, listed, values)
    if values.dtype.kind == "f" and np.isinf(values).any():
        lines = lines.replace("inf\n", "Infinity\n")
    return f"{head} :=\n{lines};\n"
