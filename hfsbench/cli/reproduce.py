"""`hfsbench reproduce`: a paper's experiments."""

from pathlib import Path
from typing import Annotated

import typer

from hfsbench.cli.console import note, print_table, say


def reproduce(
    paper: Annotated[str, typer.Argument(help="naderi, bedhief, mahdavi, nahavandi or dessouky.")],
    out: Annotated[Path | None, typer.Option(help="The result folder.  [default: reproduce-PAPER]")] = None,
    full: Annotated[bool, typer.Option("--full", help="The paper's own protocol, which can take hours.")] = False,
    scale: Annotated[float | None, typer.Option(help="From 0, the quick default, to 1, which is --full.")] = None,
    workers: Annotated[int | None, typer.Option(help="Runs at a time.  [default: one per core]")] = None,
    address: Annotated[str | None, typer.Option(help="A running Ray cluster to use.")] = None,
) -> None:
    """Run a paper's experiments and print our figures beside its own. The same command again resumes."""
    from hfsbench.papers import reproducing

    result = reproducing.reproduce(paper, out=out, full=full, scale=scale, workers=workers, address=address)
    heading, tables = reproducing.printed_parts(result)
    say(heading)
    for table in tables:
        say(f"\n{table.title}\n")
        print_table(table.header, table.rows, left=table.left)
        if table.notes:
            say("\n" + "\n".join(table.notes))
    note(f"\nThe tables are also in {result.path}")
