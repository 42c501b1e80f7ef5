"""`hfsbench rename`: give a label's stored runs another label."""

from typing import Annotated

import typer

from hfsbench.cli.console import say
from hfsbench.cli.options import ResultFolder


def rename(
    folder: ResultFolder,
    label: Annotated[str, typer.Argument(help="The label that the runs have.")],
    new: Annotated[str, typer.Argument(help="The label that they get.")],
) -> None:
    """Give an algorithm's stored runs another label."""
    from hfsbench.platform.labels import rename_label
    from hfsbench.results.wording import counted

    renamed = rename_label(folder, label, new)
    say(f"Renamed {counted(renamed, 'run')} of {label} to {new}. Use that label in the experiment too, to keep them.")
