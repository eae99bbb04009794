"""olgopt demography, as a user meets it."""

import pandas as pd
import pytest
import typer
from numpy.testing import assert_allclose
from typer.testing import CliRunner

from olgopt.cli.demography import command
from olgopt.demography import describe
from olgopt.errors import InputError


def run(*arguments):
    app = typer.Typer()
    app.command()(command)
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


def test_a_country_is_printed_written_and_read_back(tmp_path):
    out = tmp_path / "new" / "sweden"
    result = run("sweden", "--years", "2020:2050", "--out", out)
    # The UN's groups add up to 11,309,630.5, which may round either way.
    assert (
        "11,309,630" in result.stdout or "11,309,631" in result.stdout
    ) and "0.465" in result.stdout
    assert "United Nations" in result.stderr
    for name in ("population", "mortality", "fertility"):
        table = pd.read_csv(out / f"{name}.csv")
        assert list(table) == ["year", "age", "sex", "value"]
        assert not table.duplicated(["year", "age", "sex"]).any()
    assert (out / "demography.png").read_bytes().startswith(b"\x89PNG")

    files = [out / f"{name}.csv" for name in ("population", "mortality", "fertility")]
    again, summary = (
        describe(*files, measure="death_rate"),
        pd.read_csv(out / "summary.csv", index_col=0),
    )
    assert list(again.summary) == list(summary)
    assert_allclose(again.summary, summary, rtol=1e-3)


def test_a_folder_is_rewritten_only_where_the_files_are_ours(tmp_path):
    rates = tmp_path / "rates.csv"
    rates.write_text("year;age;kind;mx\n2020;0;a;0,002\n2020;0;b;0,003\n")
    out = tmp_path / "out"
    run("SE", "--years", "2020", "--out", out)
    run(rates, "--where", "kind=b", "--out", out)
    assert not (out / "population.csv").exists()
    assert (out / "mortality.csv").read_text().split()[1] == "2020,0,total,0.003"

    (out / "mortality.csv").write_text("my own edits")
    before = {path: path.read_bytes() for path in out.iterdir()}
    with pytest.raises(InputError, match=r"holds mortality\.csv"):
        run("SE", "--out", out)
    assert before == {path: path.read_bytes() for path in out.iterdir()}
    with pytest.raises(InputError, match="is a file"):
        run("SE", "--out", rates)


def test_variants():
    base, variant = describe("SWE").summary, describe("SWE", fertility=1.2, start=2030).summary
    assert variant.population[2030] == base.population[2030]
    assert variant.total_fertility[2040] == pytest.approx(1.2 * base.total_fertility[2040])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["Swedn"], "Did you mean 'Sweden'"),
        (["absent.csv"], "Cannot read absent.csv"),
        (["SWE", "DEU"], "one country"),
        (["SWE", "--decimal", ","], "for reading files"),
        (["SWE", "--years", "soon"], "years must be"),
        (["SWE", "--fertility", "1.1", "--start", "25"], "start in a calendar year"),
        (["SWE", "--mortality", "nan"], "must lie between"),
    ],
)
def test_bad_requests(arguments, message):
    with pytest.raises(InputError, match=message):
        run(*arguments)
