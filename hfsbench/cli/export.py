"""`hfsbench export`: a result folder in IOHprofiler's format."""

from pathlib import Path
from typing import Annotated

import typer

from hfsbench.cli.console import say
from hfsbench.cli.options import ResultFolder
from hfsbench.cli.rank import Algorithms, AllVersions, BudgetOption, ObjectiveOption


def export(
    results: ResultFolder,
    out: Annotated[Path, typer.Option(metavar="FOLDER", help="A new or empty folder.")],
    algorithms: Algorithms = None,
    all_versions: AllVersions = False,
    budget: BudgetOption = None,
    objective: ObjectiveOption = None,
) -> None:
    """Write results in IOHprofiler's format, for IOHanalyzer and iohinspector."""
    from hfsbench.results.ioh_export import export as export_runs

    say(export_runs(results, out, algorithms=algorithms, all_versions=all_versions, budget=budget, objective=objective))
