"""`hfsbench demo`: a small sweep, ranked and reported."""

import importlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated

import typer

from hfsbench.cli.console import note, say
from hfsbench.cli.rank import print_ranking
from hfsbench.cli.status import print_summary

# On a third of these shops most methods tie, and the tests need enough of the others.
_INSTANCES = {"suite": "naderi-large", "jobs": [20, 50], "stages": [4, 8], "per_size": 8}
_SEEDS, _EVALUATIONS = 2, 20_000


def demo(
    out: Annotated[str, typer.Option(metavar="DIR", help="The result folder.")] = "out/demo",
) -> None:
    """Run a small real sweep on Ray, then rank and report it."""
    from hfsbench.platform.workers.embedded import start_embedded, stop_embedded

    # The imports below take as long as Ray's start, and leave it a core.
    start_embedded()
    from hfsbench.algorithms.core.builtins import RIVALS
    from hfsbench.platform.sweeping import sweep

    note(f"Comparing {', '.join(RIVALS)} on shops of Naderi's large set, at {_EVALUATIONS:,} evaluations a run.")
    budget = {"evaluations": _EVALUATIONS}
    with _importing_the_report():
        summary = sweep({"instances": [_INSTANCES], "algorithms": RIVALS, "seeds": _SEEDS, "budget": budget}, out)
    # Without Ray's threads, the report can be drawn on several cores.
    stop_embedded()
    if summary.failed:
        print_summary(summary)
        raise typer.Exit(1)
    from hfsbench.results.analysis.ranking import rank
    from hfsbench.results.report.page import report

    say(f"{summary}\n")
    print_ranking(rank(out))
    say("\nThe report, to open in a browser:")
    say(report(out))


@contextmanager
def _importing_the_report() -> Iterator[None]:
    """Meanwhile the workers start, and wait for the one that compiles the bounds."""
    from concurrent.futures import ThreadPoolExecutor

    import pandas  # noqa: F401 - The sweep may import it too, which two threads must not do at once.

    with ThreadPoolExecutor(1) as meanwhile:
        meanwhile.submit(importlib.import_module, "hfsbench.results.report.page")
        yield
