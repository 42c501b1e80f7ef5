"""`hfsbench drop`: remove a label's runs from a result folder."""

from typing import Annotated

import typer

from hfsbench.cli.console import say
from hfsbench.cli.options import ResultFolder


def drop(
    folder: ResultFolder,
    label: Annotated[str, typer.Argument(help="The label whose runs are to go.")],
    yes: Annotated[bool, typer.Option("--yes", help="Remove them. Without this, only say what would go.")] = False,
) -> None:
    """Remove an algorithm's stored runs, of every version and budget."""
    from hfsbench.platform.labels import drop_label, holdings
    from hfsbench.results.wording import counted

    held = holdings(folder, label)
    say(
        f"This removes {counted(held.runs, 'run')} of {label} from {folder}: {counted(held.versions, 'version')} on "
        f"{counted(held.instances, 'instance')}, which took {held.cpu_seconds:,.1f} CPU seconds. All else stays."
    )
    if yes:
        drop_label(folder, label)
    say("Removed." if yes else "Nothing was removed yet. Add --yes to do it.")
