"""`hfsbench demo`: a small sweep, ranked and reported."""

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
    from hfsbench.platform.boards.definition import RIVALS
    from hfsbench.platform.sweeping import sweep
    from hfsbench.results.analysis.ranking import rank
    from hfsbench.results.report.page import report

    note(f"Comparing {', '.join(RIVALS)} on shops of Naderi's large set, at {_EVALUATIONS:,} evaluations a run.")
    budget = {"evaluations": _EVALUATIONS}
    with _compiling_the_bounds():
        summary = sweep({"instances": [_INSTANCES], "algorithms": RIVALS, "seeds": _SEEDS, "budget": budget}, out)
    # Without Ray's threads, the report can be drawn on several cores.
    stop_embedded()
    if summary.failed:
        print_summary(summary)
        raise typer.Exit(1)
    say(f"{summary}\n")
    print_ranking(rank(out))
    say("\nThe report, to open in a browser:")
    say(report(out))


@contextmanager
def _compiling_the_bounds() -> Iterator[None]:
    """While the workers start. Each needs them first, so they would all compile them at once."""
    from concurrent.futures import ThreadPoolExecutor

    from hfsbench._jit import notice
    from hfsbench.instances.bounds import best_bound
    from hfsbench.instances.instance import Instance

    notice.given = True  # The sweep gives it.
    with ThreadPoolExecutor(1) as meanwhile:
        meanwhile.submit(best_bound, Instance([2, 2], [[1, 2], [3, 1], [2, 2]]))
        yield
