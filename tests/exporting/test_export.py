"""Names and text, what is refused, LaTeX, folders and the command."""

import json
import re
import shutil
import subprocess

import numpy as np
import pyomo.core as pyo
import pytest
from oracle import READERS, Comparison, Oracle

import olgopt
from olgopt import Block, InputError, Model

TEXT = 'It\'s "5%" of %system.date%; $100 & #1 \\input{x} ~^_ {[<τ–é>]} 税'
TEXT += "\n$exit\r\n* x = 1;\u2028end;"
NAMES = [
    "K",
    "k",
    "eps",
    "sum",
    "Sum",
    "τ",
    "tau",
    "år",
    "税",
    "x" * 70,
    "x" * 71,
    "exp",
    "t",
    "t1",
]
NAMES += ["option", "in", "2nd", "a b", "economy", "K_olgopt", "difference", "sqr", "max"]
KINDS = ["a'b", 'a"b', "A b", "a b", "é", "y1", "1", "no", "$x;", "z" * 80]


def awkward():
    block = Block(TEXT)
    block.set("table", KINDS)
    block.policy("all", 0.5, TEXT, unit=TEXT, symbol="$\\_^")
    block.parameter("Infinity", 2.0, "Long. " * 60 + "é" * 200, source=f"assumed {TEXT}")
    block.validate(lambda e: e.note(TEXT))
    for count, name in enumerate(NAMES):
        block.variable(name, ("years", "table"), TEXT, unit=TEXT)

        def rule(m, t, kind, name=name, before=NAMES[count - 1]):
            given = 0.1 * pyo.exp(-(m.component(before)[m.lag[t], "a'b"] ** 2)) + m.Infinity
            return m.component(name)[t, kind] == m.all[t] * m.component(before)[t, kind] + given

        rule.__name__, rule.__doc__ = f"{name}_rule", TEXT
        block.equation(name, source=TEXT)(rule)
    return Model(TEXT, [block], horizon=2)


@pytest.fixture(scope="module")
def awkward_run():
    return olgopt.solve(awkward(), all=0.6)


@pytest.mark.parametrize("language", READERS)
@pytest.mark.parametrize("form", ["nlp", "mcp"])
def test_awkward_names_become_legal_and_distinct(awkward_run, tmp_path, language, form):
    folder = olgopt.export(awkward_run, language, tmp_path, form=form)
    comparison = Comparison(Oracle(awkward_run), folder, most=2)
    comparison.check()
    assert len({comparison.name(name) for name in NAMES}) == len(NAMES)
    assert comparison.name("tau") == "tau"  # a legal name is never the one that yields
    text = next(folder.glob("model.[gm]*")).read_text(encoding="utf-8")
    assert "; $100 & #1" in text
    assert "τ is tau_2" in re.sub(r"\n[*#]", "", text)
    assert "$exit" not in comparison.read.shown


def test_awkward_names_stay_one_to_a_line_in_nl(awkward_run, tmp_path):
    names = (olgopt.export(awkward_run, "nl", tmp_path) / "model.col").read_text().splitlines()
    assert len(set(names)) == len(names) == awkward_run.record["unknowns"]
    assert all(name.isascii() and " " not in name for name in names)


def one_rule(function):
    block = Block("One")
    block.variable("x", "years", "An unknown")
    block.equation("x")(function)
    return Model("One rule", [block], horizon=2)


def kinked(m, t):
    return m.x[t] == 0.1 * abs(m.x[t] - 3) + pyo.Expr_if(m.x[t] <= 0, 1, 2)


@pytest.mark.parametrize("language", READERS)
def test_kinks_in_a_variable_are_carried(tmp_path, language):
    run = olgopt.solve(one_rule(kinked))
    Comparison(Oracle(run), olgopt.export(run, language, tmp_path)).check()


def test_what_a_format_cannot_express_is_refused_by_name(tmp_path):
    with pytest.raises(InputError, match=r"GAMS cannot express a condition .* in kinked"):
        olgopt.export(one_rule(kinked), "gams", tmp_path / "out", form="mcp")
    assert not list(tmp_path.iterdir())


def test_revised_data_and_external_blocks_are_declared(tmp_path):
    outside = olgopt.ExternalBlock(
        "Savers", lambda e: {"saving": np.sqrt(e.rate) + e.subsidy}, inputs="rate", outputs="saving"
    )
    outside.variable("saving", "years", "Saving")
    market = Block("Market")
    market.policy("subsidy", 0.0, "Read by the program, and by an equation")
    market.variable("rate", "years", "Rate")
    market.equation("rate")(lambda m, t: m.rate[t] + m.saving[t] == 3 + m.subsidy[t])
    run = olgopt.solve(Model("Outside", [outside, market], horizon=3), subsidy=0.1)
    for language, file in {"gams": "model.gms", "nl": "README.txt", "latex": "model.tex"}.items():
        folder = olgopt.export(run, language, tmp_path)
        assert "Savers: linearised around this solution" in (folder / file).read_text()
        assert json.loads((folder / "export.json").read_text())["changeable"] == []


def test_a_policy_that_data_read_along_another_path_is_not_changeable(tmp_path):
    block = Block("Paths")
    block.policy("rate", 0.1, "A rate")
    block.policy("switch", 1.0, "Chooses the rows", by_year=False)
    block.variable("x", "years", "An unknown", where=lambda e: e.switch > 0)

    @block.data("years")
    def later(e):
        return e.path("rate", e.time.years + 5)

    block.equation("x")(lambda m, t: m.x[t] == m.rate[t] + m.later[t] + m.switch)
    folder = olgopt.export(Model("Paths", [block], horizon=2), "ampl", tmp_path)
    assert json.loads((folder / "export.json").read_text())["changeable"] == []


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs texlive-latex-base")
@pytest.mark.parametrize("model", ["sweden", "village", "awkward"])
def test_latex_compiles(model, village, awkward_run, tmp_path):
    source = {"village": village, "awkward": awkward_run}.get(model)
    folder = olgopt.export(source or olgopt.solve(model, horizon=3), "latex", tmp_path)
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "model.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
    assert "Missing character" not in (folder / "model.log").read_text(errors="replace")
    assert model == "awkward" or "Overfull" not in done.stdout


def test_latex_holds_every_rule_and_parameter(village, awkward_run, tmp_path):
    run = olgopt.solve(village, tax=0.25)
    text = (olgopt.export(run, "latex", tmp_path) / "model.tex").read_text()
    plain = text.replace(r"\_\allowbreak{}", "_")
    for stage in run.equilibrium.stages.values():
        for template in stage.system.templates:
            assert template.rule.meaning in plain
    for name in run.parameters.index:
        assert f"\n{name} & " in plain
    assert r"tax & ${\tau}_{\text{w}}$ & 0.25 & Tax on wages" in plain
    assert r"0.5\cdot \name{stock}_{t-1} + 0.1\cdot \name{stock}_{t-2}" in text
    assert r"\name{assets}_{j,i} \ge 0 \quad\perp_p" in text
    text = (olgopt.export(awkward_run, "latex", tmp_path) / "model.tex").read_text()
    assert text.isascii()
    assert r"\input" not in text


def test_an_export_replaces_only_an_untouched_export(village, tmp_path):
    folder = olgopt.export(village, "gams", tmp_path / "out")
    olgopt.export(village, "ampl", folder)
    assert not list(folder.glob("*.gms"))
    (folder / "model.run").write_text("my own commands")
    with pytest.raises(InputError, match=r"model\.run was edited"):
        olgopt.export(village, "ampl", folder)
    assert (folder / "model.run").read_text() == "my own commands"
    with pytest.raises(InputError, match="did not write"):
        olgopt.export(village, "ampl", tmp_path)


def test_exporting_leaves_the_run_as_it_was(village, tmp_path):
    run = olgopt.solve(village, tax=0.25)
    first = (olgopt.export(run, "nl", tmp_path, form="mcp") / "model.nl").read_text()
    assert olgopt.check(run)["passed"].all()
    assert (olgopt.export(run, "nl", tmp_path, form="mcp") / "model.nl").read_text() == first


def test_the_command_exports_a_model_or_a_saved_run(cli, village, tmp_path):
    options = "--format", "gams", "--form", "mcp", "--out"
    changes = "--set", "tax=0.3", "--horizon", 5
    done = cli("export", village, *changes, *options, tmp_path / "a")
    assert (done.code, "gams model.gms" in done.out) == (0, True)
    assert "y1*y5 0.3\n" in (tmp_path / "a/parameters.gms").read_text()
    cli("solve", village, *changes, "--out", tmp_path / "run")
    assert cli("export", tmp_path / "run", *options, tmp_path / "b").code == 0
    for file in (tmp_path / "a").glob("*.gms"):
        assert file.read_text() == (tmp_path / "b" / file.name).read_text()
    for change in (["--steady"], ["--horizon", 0]):
        done = cli("export", tmp_path / "run", *change, *options, tmp_path / "c")
        assert (done.code, "scenario.toml" in done.err) == (2, True)

    arrays = dict(np.load(tmp_path / "run/solution.npz"))
    np.savez(
        tmp_path / "run/solution.npz", **arrays | {"transition/aid": arrays["transition/aid"] + 1}
    )
    assert cli("export", tmp_path / "run", *options, tmp_path / "c").code == 1
    assert not (tmp_path / "c").exists()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--format", "gms"], "Did you mean 'gams'"),
        (["--format", "gams", "--form", "cns"], "Choose from: nlp, mcp"),
        (["--format", "nl", "--set", "taxes=1"], "Did you mean 'tax'"),
    ],
)
def test_bad_input_writes_nothing(cli, village, tmp_path, options, message):
    done = cli("export", village, *options, "--out", tmp_path / "out")
    assert (done.code, message in done.err) == (2, True)
    assert not list(tmp_path.iterdir())
