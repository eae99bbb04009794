"""olgopt check"""

from pathlib import Path
from typing import Annotated

import typer

import olgopt
from olgopt.cli._shared import print_table


def command(run: Annotated[Path, typer.Argument(metavar="RUN", help="A run folder.")]) -> None:
    """Recompute a saved run's residuals, complementarity and accounts."""
    checks = olgopt.check(run)
    print_table(checks.assign(value=checks["value"].map("{:.1e}".format)).reset_index())
    for name, failed in checks[~checks["passed"]].iterrows():
        raise olgopt.NotSolved(
            f"The check {name} failed at {failed['where']}. The run's files, its model or the "
            "reading of its inputs have changed since it was solved: solve its scenario.toml again."
        )
    typer.echo("All checks passed.", err=True)
