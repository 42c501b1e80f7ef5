"""`hfsbench run`: a sweep of an experiment."""

from pathlib import Path
from typing import Annotated

import typer

from hfsbench.cli.console import note, print_json, say
from hfsbench.cli.status import print_summary


def run(
    experiment: Annotated[Path, typer.Argument(metavar="EXPERIMENT.toml", help="What to run.")],
    out: Annotated[str, typer.Option(metavar="DIR", help="The result folder, or s3://bucket/prefix.")],
    workers: Annotated[int | None, typer.Option(metavar="N", help="Runs at once. By default, one a core.")] = None,
    address: Annotated[
        str | None, typer.Option(metavar="RAY", help="A Ray cluster's HOST:PORT, or auto. By default, this machine.")
    ] = None,
    retry_failed: Annotated[bool, typer.Option("--retry-failed", help="Do failed runs again too.")] = False,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Only say what would run, and what it would cost.")
    ] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print the summary as JSON.")] = False,
) -> None:
    """Run an experiment. The same command again resumes it."""
    from hfsbench.platform.sweeping import sweep

    try:
        summary = sweep(experiment, out, workers=workers, address=address, retry_failed=retry_failed, dry_run=dry_run)
    except KeyboardInterrupt:
        note("Stopped. The finished runs are stored, and the same command does the rest.")
        raise typer.Exit(130) from None
    if as_json:
        print_json(summary.to_dict())
    else:
        print_summary(summary)
        if dry_run:
            say(f"A dry run: nothing was written. It would make {summary.ran:,} of these runs.")
    if summary.failed and not dry_run:
        note(f"{summary.failed:,} of {summary.planned:,} runs failed. --retry-failed does them again.")
        raise typer.Exit(1)
