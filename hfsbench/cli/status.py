"""`hfsbench status`: how far a sweep has come."""

from typing import TYPE_CHECKING, Annotated

import typer

from hfsbench.cli.console import print_json, print_table, say
from hfsbench.cli.options import ResultFolder

if TYPE_CHECKING:
    from hfsbench.platform.plans.summary import Summary


def status(
    folder: ResultFolder,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """Show how far a sweep has come, and what failed."""
    from hfsbench.platform.plans import summary

    found = summary.status(folder)
    if as_json:
        print_json(found.to_dict())
    else:
        print_summary(found)


def print_summary(summary: "Summary") -> None:
    details = summary.to_dict()
    counts = {each.pop("algorithm"): each for each in details["algorithms"]}
    words = [word for word in next(iter(counts.values()), ()) if any(each[word] for each in counts.values())]
    if counts:
        print_table(["algorithm", *words], ([label, *(f"{counts[label][w]:,}" for w in words)] for label in counts))
        say()
    for cause in details["failures"]:
        first_line = (cause["error"] or "").partition("\n")[0]
        place = f"on {cause['instance']} with seed {cause['seed']}"
        say(f"{cause['algorithm']}: {cause['runs']:,} {cause['status']}, the first {place}: {first_line:.300}")
    for line in details["notes"]:
        say(line)
    say(f"{summary}{' A sweep is running.' * summary.running}")
