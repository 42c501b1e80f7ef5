"""`hfsbench report`: a comparison as an HTML page."""

from pathlib import Path
from typing import Annotated

import typer

from hfsbench.cli.console import say
from hfsbench.cli.options import DecimalMark, Encoding, Sheet
from hfsbench.cli.rank import (
    Algorithms,
    AllVersions,
    BudgetOption,
    By,
    ObjectiveOption,
    Reference,
    Results,
    properties_in,
)

Out = Annotated[
    Path | None,
    typer.Option(metavar="FILE|FOLDER", help="An HTML file, or a folder for it. By default it goes with the results."),
]


def report(
    results: Results,
    out: Out = None,
    reference: Reference = "table",
    by: By = None,
    algorithms: Algorithms = None,
    all_versions: AllVersions = False,
    budget: BudgetOption = None,
    objective: ObjectiveOption = None,
    sheet: Sheet = None,
    decimal: DecimalMark = None,
    encoding: Encoding = None,
) -> None:
    """Write the comparison as an HTML page, with figures and tables for a paper."""
    from hfsbench.results.report.page import report_pages

    options = {"reference": reference, "algorithms": algorithms, "all_versions": all_versions, "budget": budget}
    reading = {"sheet": sheet, "decimal": decimal, "encoding": encoding}
    for page in report_pages(results, out, properties_in(by), {**options, "objective": objective, **reading}):
        say(page)
