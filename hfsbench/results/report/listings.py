"""The report's tables: those of the ranking, and the long ones that only the report has."""

import numpy as np

from hfsbench.results.analysis.comparison import Comparison
from hfsbench.results.analysis.findings import Findings
from hfsbench.results.analysis.groups import Groups, level_text
from hfsbench.results.analysis.reference import new_bests
from hfsbench.results.analysis.runs import Runs
from hfsbench.results.report import summary_tables
from hfsbench.results.report.repeating import settings_table
from hfsbench.results.report.typesetting import EMPTY, Cell, Table, figure_cell, name_cell
from hfsbench.results.wording import listed, shortened


def report_tables(findings: Findings, groups: Groups | None) -> dict[str, Table]:
    """The tables by file name. One that would be empty is left out."""
    comparison = findings.comparison
    tables = {
        "leaderboard": summary_tables.leaderboard_table(findings),
        "median-and-best": summary_tables.details_table(findings),
        "rpd-by-group": groups and summary_tables.groups_table(findings, groups),
        "rank-by-group": groups and summary_tables.groups_table(findings, groups, "mean_rank"),
        "tests": summary_tables.tests_table(findings) if findings.friedman.p is not None else None,
        "pairs": summary_tables.pairs_table(findings),
        "anytime": summary_tables.anytime_table(findings),
        "seeds": summary_tables.seeds_table(findings),
        "optima": summary_tables.optima_table(findings),
        "effort": summary_tables.effort_table(findings),
        "instances": _instances_table(comparison),
        "new-bests": _new_bests_table(comparison.runs),
        "sources": _sources_table(comparison.runs),
        "failures": _failures_table(comparison.runs),
        "settings": settings_table(comparison),
    }
    return {name: table for name, table in tables.items() if table and table.rows}


def _instances_table(comparison: Comparison) -> Table:
    """Every instance in the order of the runs, also those that the comparison left out."""
    runs = comparison.runs
    columns = {"Instance": list(map(name_cell, runs.instances["name"]))}
    for name in runs.properties.columns.intersection(["n", "m"]):
        columns[name] = [Cell(level_text(size)) for size in runs.properties[name].to_numpy(object, na_value=None)]
    if "features" in runs.properties and (runs.properties["features"] != "plain").any():
        columns["Features"] = [
            Cell(level_text(text)) for text in runs.properties["features"].to_numpy(object, na_value=None)
        ]
    bounds = {"Lower bound": runs.instances["lower_bound"], "Best known": runs.instances["best_known"]}
    for title, values in (bounds | {"Best here": runs.best_values()}).items():
        if not np.isnan(values).all():
            columns[title] = [figure_cell(value, None) for value in values.tolist()]
    means = runs.mean_by_cell(runs.rows["value"].to_numpy())[:, comparison.outcomes.algorithms]
    decimals = 0 if not np.nansum(means % 1) else 1 if np.nanmin(means) >= 100 else 2
    rows = [
        [*facts, *summary_tables.lowest_in_bold(own, decimals)]
        for *facts, own in zip(*columns.values(), means, strict=True)
    ]
    dashes = "A dash marks failed or missing runs."
    return Table(f"Mean {runs.measure.noun} by instance. {dashes}", [*columns, *comparison.outcomes.names], rows)


def _new_bests_table(runs: Runs) -> Table:
    rows = [
        [name_cell(best[key]) for key in ("instance", "algorithm")]
        + [figure_cell(best[key], None) for key in ("value", "best_known")]
        for best in new_bests(runs)
    ]
    caption = f"New bests{'' if runs.source.verified else ' (unverified)'}: values under the best known."
    return Table(caption, ["Instance", "Algorithm", runs.measure.noun.capitalize(), "Best known"], rows, left=2)


def _sources_table(runs: Runs) -> Table:
    sources = runs.instances.groupby("source")["name"]
    rows = [[Cell(listed(names, 3)), name_cell(source)] for source, names in sources]
    return Table("Sources of the reference values.", ["Instances", "Source"], rows, left=2)


def _failures_table(runs: Runs) -> Table:
    failed = runs.rows[runs.rows["value"].isna()]
    rows = []
    for (algorithm, status), own in failed.groupby(["algorithm", "status"]):
        cause = _cause_cell(next(iter(own["error"].dropna()), "") if "error" in own else "")
        where = listed(runs.instances["name"].iloc[np.unique(own["instance"])], 4)
        rows.append([name_cell(runs.algorithms[algorithm]), Cell(status), Cell(where), cause, figure_cell(len(own), 0)])
    return Table("Runs without a result.", ["Algorithm", "Status", "Instances", "First cause", "Runs"], rows, left=4)


def _cause_cell(error: str) -> Cell:
    """An error's first and last lines that are not indented, which leaves out the frames of a traceback."""
    lines = [line for line in error.splitlines() if line[:1].strip() and not line.startswith("Traceback")]
    return Cell(shortened(" … ".join(dict.fromkeys([lines[0], lines[-1]])), 400)) if lines else EMPTY
