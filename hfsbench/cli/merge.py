"""`hfsbench merge`: several result folders as one."""

from typing import Annotated

import typer

from hfsbench.cli.console import say


def merge(
    sources: Annotated[list[str], typer.Argument(metavar="DIR...", help="Result folders, which are only read.")],
    out: Annotated[str, typer.Option(metavar="DIR", help="A new result folder, or one to add to.")],
) -> None:
    """Merge result folders, with each run once."""
    from hfsbench.platform.plans.summary import status
    from hfsbench.results.store import merging
    from hfsbench.results.wording import counted

    copied, summary = merging.merge(sources, out), status(out)
    for line in summary.to_dict()["notes"]:
        say(line)
    say(f"Copied {counted(copied, 'run')}. {summary}")
