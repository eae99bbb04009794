"""olgopt export"""

import json
from pathlib import Path
from typing import Annotated

import typer

from olgopt.cli._shared import HorizonOption, SetOption, SteadyOption, scenario_of

NEXT = {
    "gams": "There, run: gams model.gms",
    "ampl": "There, run: ampl model.run",
    "nl": "README.txt there says how to solve it and compare.",
    "latex": "There, run: pdflatex model.tex",
}


def command(
    model: Annotated[
        str,
        typer.Argument(
            metavar="MODEL", help="MODEL[:SCENARIO], a model's folder, FILE.toml or a run's folder."
        ),
    ],
    language: Annotated[
        str, typer.Option("--format", metavar="gams|ampl|nl|latex", help="The language.")
    ],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write.")],
    form: Annotated[
        str, typer.Option(metavar="nlp|mcp", help="Limits smoothed, or as complementarities.")
    ] = "nlp",
    settings: SetOption = None,
    horizon: HorizonOption = None,
    steady: SteadyOption = False,
) -> None:
    """Solve a model, and write it as GAMS, AMPL, .nl or LaTeX."""
    from olgopt.exporting import MANIFEST, export, is_run

    if is_run(model):
        changes = settings or steady or horizon
        folder = export(model, language, out, form=form, changes=changes)
    else:
        scenario = scenario_of(model, settings, horizon, steady)
        folder = export(scenario, language, out, form=form, progress=True)
    manifest = json.loads((folder / MANIFEST).read_bytes())
    for note in manifest["notes"]:
        typer.echo(note, err=True)
    print(f"Wrote {', '.join(manifest['files'])} to {out}. {NEXT[manifest['language']]}")
