"""LaTeX: model.tex, with the equations, their meanings and the tables of symbols and parameters."""

import numpy as np

from olgopt.exporting.latex import tables
from olgopt.exporting.latex.notation import Latex, LatexPrinter
from olgopt.exporting.latex.text import escaped, figure
from olgopt.exporting.preface import Preface
from olgopt.exporting.problem import Equation, Problem
from olgopt.exporting.trees import walk
from olgopt.modelling.economy import SMOOTHING

PREAMBLE = r"""\documentclass{article}
\usepackage[a4paper,margin=22mm]{geometry}
\usepackage{amsmath,array,longtable}
\setlength{\parindent}{0pt}
\setlength{\parskip}{6pt}
\newcommand{\name}[1]{\textit{#1}}
\newcolumntype{L}[1]{>{\raggedright\arraybackslash\hspace{0pt}}p{#1\linewidth}}
% An equation that breaks into lines by itself
\newenvironment{formula}{\nopagebreak\par\raggedright\leftskip3em\parindent-1.5em
  \lineskiplimit5pt\lineskip5pt\binoppenalty0\relpenalty0$\displaystyle}{$\par}
\clubpenalty10000 \widowpenalty10000
\begin{document}
\raggedright
"""


class Writer:
    def __init__(self, problem: Problem, preface: Preface) -> None:
        self.problem, self.preface, self.run = problem, preface, preface.run
        self.notation = Latex(problem)
        self.count = 0
        # The equations that only the initial steady state has
        self.start = Problem(self.run.equilibrium.stages["calibration"])
        shown = {each.template.rule for each in problem.equations}
        self.start.equations = [x for x in self.start.equations if x.template.rule not in shown]

    def files(self) -> dict[str, str]:
        lines = [
            rf"{{\LARGE {escaped(self.preface.title)}\par}}",
            *map(escaped, self.preface.about()),
            self._conventions(),
            r"\section*{Equations}",
        ]
        for block, equation in self.problem.by_block():
            lines += [rf"\subsection*{{{escaped(block)}}}"] * bool(block)
            lines += self._equation(self.notation, equation)
        lines += self._calibration()
        lines += tables.symbols(self.run, self.problem, self.start)
        lines += tables.parameters(self.run, self.problem) + tables.solution(self.run, self.problem)
        return {"model.tex": PREAMBLE + "\n\n".join(lines) + "\n\n\\end{document}\n"}

    def _conventions(self) -> str:
        notation = self.notation
        ranges = [
            f"${notation.letter(name, 0)}$ runs over the {escaped(name)} ({_members(members)})"
            for name, members in self.problem.sets.items()
        ]
        text = f"Indices: {'; '.join(ranges)}. Cells before the first year are history."
        text += " A step past the end of a set stays at that end."
        if (time := self.problem.economy.time).ends_in_steady_state:
            text += f" The year {time.years[-1]} is a steady state: its own past and future."
        text += " Symbols are explained in the table of parameters." * bool(notation.symbols)
        if not any(each.template.is_pair for each in self.problem.equations):
            return text
        text += (
            r" $a \ge 0 \perp b \ge 0$ means that $ab = 0$, and $\perp_p$ that $ab = p$."
            r" In $a \ge 0,\ r \ge 0 \perp b$, $b$ is zero, but may be positive where $a = 0$"
            r" and negative where $r = 0$."
        )
        if self.preface.form == "nlp":
            text += (
                r" The solver is given each pair as $a + b - \sqrt{a^2 + b^2 + 2(p + s)} = 0$,"
                rf" with the smoothing $s = 10^{{{np.log10(SMOOTHING):.0f}}}$."
            )
        return text

    def _equation(self, notation: Latex, equation: Equation) -> list[str]:
        printer, template = LatexPrinter(notation, equation), equation.template
        self.count += 1
        meaning = equation.meaning.rstrip(".") + "." * bool(equation.meaning)
        paper = f" In the source: {template.rule.source}." * bool(template.rule.source)
        words = (
            rf"\medskip\textbf{{({self.count}) {escaped(equation.name)}}}\quad "
            rf"{escaped(meaning + paper)} Determines {notation.name(equation.determines)}"
        )
        statement, where = printer.statement(), []
        if template.indexed:
            words += _rows(notation.problem, equation)
            links = {x: None for node in walk(equation.parts.values()) for x in printer.links(node)}
            where = [f"{name} = {printer.body(node)[0]}" for node, name in printer.terms.items()]
            where += [r",\quad\allowbreak ".join(map(printer.meaning, links))] * bool(links)
        else:
            position, statement = next(printer.each_row(statement))
            row = notation.problem.economy.describe("", equation.over, position).lstrip(", ")
            others = len(equation.cells) - 1
            words += escaped(f". For {row or 'its one row'}")
            words += f", and likewise in {others:,} more" * bool(others)
        where[:1] = [rf"\text{{where }}{each}" for each in where[:1]]
        formulas = (rf"\begin{{formula}}{each}\end{{formula}}" for each in (statement, *where))
        return ["\n".join([words.rstrip(".") + (":" if not template.indexed else "."), *formulas])]

    def _calibration(self) -> list[str]:
        notation = Latex(self.start)
        lines = [line for each in self.start.equations for line in self._equation(notation, each)]
        return [r"\subsection*{Only in the initial steady state}", *lines] if lines else []


def _members(members: np.ndarray) -> str:
    labels = [figure(each) for each in members.tolist()]
    listed = len(labels) < 3 or members.dtype.kind == "U"
    return escaped(", ".join(labels) if listed else f"{labels[0]} to {labels[-1]}")


def _rows(problem: Problem, equation: Equation) -> str:
    """Where an equation holds, unless that is all that is not history."""
    economy, over = problem.economy, equation.over
    shape = economy.shape(over, equation.name)
    if len(equation.cells) == np.broadcast_to(~economy.time.past(over), shape).sum():
        return ""
    places = np.unravel_index(equation.template.positions, shape)
    spans = [
        f"{escaped(name)} {_members(economy.sets[name][np.unique(at)])}"
        for name, at in zip(over, places, strict=True)
        if len(np.unique(at)) < len(economy.sets[name])
    ]
    return f", in {len(equation.cells):,} cell{'s' * (len(equation.cells) > 1)}" + (
        f" ({'; '.join(spans)})" * bool(spans)
    )
