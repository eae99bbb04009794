"""The files that model.gms includes."""

from functools import partial
from itertools import pairwise

import numpy as np

from olgopt.exporting.gams.notation import Gams
from olgopt.exporting.listing import as_text, objects
from olgopt.exporting.problem import Symbol
from olgopt.exporting.wrapping import wrapped

SMALLEST = 1e-250  # anything nearer to zero is written as zero


def data_files(gams: Gams) -> dict[str, str]:
    problem, names, parts = gams.problem, gams.names, []
    for name, labels in gams.labels.items():
        parts.append(f"Set {names[name]} /\n{wrapped(', '.join(labels))}\n/;\n")
    for subset in problem.subsets.values():
        head = gams.declared(names[subset.name], subset.over)
        parts.append(f"Set {head} /\n{gams.entries(subset.over, subset.members)}/;\n")
    parts += [_map(gams, each) for each in gams.maps()]
    for set_, name in gams.numbers.items():
        parts.append(_values(gams, Symbol("data", name, (set_,), problem.sets[set_], ""), name))
    parts += [_values(gams, each, names[each.name]) for each in problem.of_kind("data")]
    return gams.data_files("model.gms", "gms", parts, partial(_values, gams))


def _map(gams: Gams, symbol: Symbol) -> str:
    """A map is the set of its cells, each joined to the label that it gives."""
    members, dot = gams.problem.sets[symbol.into].tolist(), "." * bool(symbol.over)
    ends = {
        x: f"{dot}{label}\n" for x, label in zip(members, gams.labels[symbol.into], strict=True)
    }
    values = objects([ends.get(member, "") for member in symbol.values.ravel().tolist()])
    head = gams.declared(gams.names[symbol.name], (*symbol.over, symbol.into))
    return f"Set {head} /\n{gams.entries(symbol.over, values != '', values)}/;\n"


def _values(gams: Gams, symbol: Symbol, name: str) -> str:
    """What is not listed is zero. No equation reads a cell that is not a number."""
    head = gams.declared(name, symbol.over)
    values = np.where(np.abs(symbol.values) > SMALLEST, symbol.values, 0)
    if not symbol.over:
        return f"Scalar {head} / {as_text(values.item())} /;\n"
    if symbol.kind == "parameter" and symbol.over == ("years",):
        return f"Parameter {head} /\n{_spans(gams, values)}/;\n"
    listed = values != 0
    listed.flat[0] = True  # GAMS takes no empty list
    return f"Parameter {head} /\n{gams.entries(symbol.over, listed, values)}/;\n"


def _spans(gams: Gams, values: np.ndarray) -> str:
    """A policy by year, a line for each stretch with one value. History stands apart."""
    labels, time = gams.labels["years"], gams.problem.economy.time
    plain = np.array([x == f"y{year}" for x, year in zip(labels, time.years, strict=True)])
    continues = (np.diff(values) == 0) & (time.years[1:] != time.first) & (time.period == 1)
    breaks = np.flatnonzero(~(continues & plain[1:] & plain[:-1])) + 1
    return "".join(
        f" {labels[a]}{f'*{labels[b - 1]}' * (b - a > 1)} {as_text(values[a])}\n"
        for a, b in pairwise([0, *breaks.tolist(), len(values)])
    )
