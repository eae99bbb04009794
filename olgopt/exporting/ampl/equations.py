"""The equations of model.mod."""

from olgopt.exporting.ampl.notation import Ampl, AmplPrinter
from olgopt.exporting.problem import Equation
from olgopt.exporting.wrapping import two_sides, wrapped


def equation_lines(ampl: Ampl) -> list[str]:
    lines: list[str] = []
    for block, equation in ampl.problem.by_block():
        lines += ampl.heading(block)[:-1] if block else []
        lines += ["", *ampl.comment(ampl.purpose(equation)), *_stated(ampl, equation)]
    return lines


def _stated(ampl: Ampl, equation: Equation) -> list[str]:
    printer = AmplPrinter(ampl, equation)
    body, lines = _body(printer), []
    if not equation.template.indexed:
        for position, text in printer.each_row(body):
            lines += [f"subject to {ampl.row_name(equation, position)}:", text]
        return lines
    rows = ampl.within(ampl.problem.rows_of(equation), printer.own)
    for node, name in printer.terms.items():
        keyword = "var" if printer.rows.moves(node) else "param"
        lines.append(f"{keyword} {name}{printer.indexing(printer.domain(node), rows)} =")
        lines.append(wrapped(printer.body(node)[0] + ";"))
    indexing = ampl.indexing(printer.own, equation.over, rows)
    return [*lines, f"subject to {ampl.names[equation.name]}{indexing}:", body]


def _body(printer: AmplPrinter) -> str:
    equation = printer.equation
    text = {part: printer.text(node) for part, node in equation.parts.items()}
    if not equation.is_bounded:
        return two_sides(f"{text['left']} = {text['right']};", "=")
    variable = printer.notation.reference(equation.determines, printer.own)
    if "upper" not in text:
        limits, sign = f"{variable} >= {text['lower']}", " >= 0"
    elif "lower" not in text:
        limits, sign = f"{variable} <= {text['upper']}", " <= 0"
    else:
        limits, sign = f"{text['lower']} <= {variable} <= {text['upper']}", ""
    return two_sides(f"{limits} complements {text['left']}{sign};", "complements")
