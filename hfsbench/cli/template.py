"""`hfsbench instances template`: an empty workbook for a planner."""

from pathlib import Path
from typing import Annotated

import typer

from hfsbench.cli.console import say


def template(
    out: Annotated[Path, typer.Argument(help="The workbook to write, ending in .xlsx.")],
    stages: Annotated[
        str, typer.Option(metavar="A,B,C", help="The stages, in the order of the route.")
    ] = "Stage 1,Stage 2,Stage 3",
    families: Annotated[str, typer.Option(metavar="A,B,C", help="The families, for the changeovers.")] = "A,B,C",
) -> None:
    """Write an empty workbook to fill in with a shop."""
    from hfsbench.instances.spreadsheets.template import write_template

    write_template(out, *([name.strip() for name in names.split(",")] for names in (stages, families)))
    say(f"Wrote {out}. Fill it in, and see how it is read with `hfsbench instances show`.")
