"""`hfsbench rank`, and the options that `report` shares with it."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, Any

import typer

from hfsbench.cli.console import print_json, print_table, say
from hfsbench.cli.options import AsJson, DecimalMark, Encoding, Sheet

if TYPE_CHECKING:
    from hfsbench.results.analysis.divisions import Division
    from hfsbench.results.analysis.ranking import Ranking
    from hfsbench.results.report.typesetting import Table

Results = Annotated[
    str, typer.Argument(metavar="RESULTS", help="A result folder, or anyone's table as CSV, xlsx or Parquet.")
]
Reference = Annotated[
    str, typer.Option(metavar="table|best-known|lower-bound", help="What deviations are from. table: the best here.")
]
By = Annotated[
    str | None, typer.Option(metavar="n,m", help="Properties of the instances to group by, such as kind or instance.")
]
Algorithms = Annotated[
    list[str] | None, typer.Option("--algorithm", metavar="LABEL", help="Take only these. Give it once for each.")
]
AllVersions = Annotated[bool, typer.Option("--all-versions", help="Also take the older versions of each label.")]
BudgetOption = Annotated[
    str | None, typer.Option("--budget", metavar="ms=10*n*m", help="Take only this one of an experiment's budgets.")
]
ObjectiveOption = Annotated[
    str | None,
    typer.Option(
        "--objective",
        metavar="makespan|flowtime|tardiness",
        help="Take only runs with this objective. For a table that does not name its objective, say which it is.",
    ),
]


def rank(
    results: Results,
    reference: Reference = "table",
    by: By = None,
    algorithms: Algorithms = None,
    all_versions: AllVersions = False,
    budget: BudgetOption = None,
    objective: ObjectiveOption = None,
    details: Annotated[bool, typer.Option("--details", help="Also print every pair, ranks by group and more.")] = False,
    sheet: Sheet = None,
    decimal: DecimalMark = None,
    encoding: Encoding = None,
    as_json: AsJson = False,
) -> None:
    """Rank algorithms by RPD (RDI for tardiness), and test who beats whom."""
    from hfsbench.results.analysis.ranking import rankings

    options: dict[str, Any] = {"reference": reference, "algorithms": algorithms, "all_versions": all_versions}
    options |= {"sheet": sheet, "decimal": decimal, "encoding": encoding}
    ranked = list(rankings(results, budget=budget, objective=objective, **options))
    if as_json:
        return print_json(_nested([(division, each.to_dict(by=properties_in(by))) for division, each in ranked]))
    for at, (division, ranking) in enumerate(ranked):
        if division.title:
            say("\n" * bool(at) + f"{division.title}\n")
        print_ranking(ranking, by=properties_in(by), details=details)


def _nested(tables: list[tuple["Division", dict[str, Any]]]) -> dict[str, Any]:
    """The first ranking, with those of all objectives under "objectives" and of all budgets under "budgets"."""
    objectives: dict[str | None, dict[str, Any]] = {}
    for division, table in tables:
        own = objectives.setdefault(division.objective, dict(table))
        if division.budget_number:
            own.setdefault("budgets", {})[division.budget] = table
    return next(iter(objectives.values())) | ({} if None in objectives else {"objectives": objectives})


def properties_in(by: str | None) -> list[str] | None:
    return None if by is None else [name.strip() for name in by.split(",") if name.strip()]


def print_ranking(
    ranking: "Ranking", *, by: Sequence[str] | None = None, details: bool = False, effort: bool = False
) -> None:
    from hfsbench.results.analysis.groups import group
    from hfsbench.results.analysis.ranking import findings_of
    from hfsbench.results.report import summary_tables

    findings = findings_of(ranking)
    groups = group(findings.comparison, by)
    tables: list[Table | None] = [summary_tables.leaderboard_table(findings)]
    if groups and (by or len(groups.sizes) > 1):
        figures = ("mean_rpd", "mean_rank") if details else ("mean_rpd",)
        tables += [summary_tables.groups_table(findings, groups, figure) for figure in figures]
    if details:
        tables += [summary_tables.details_table(findings), summary_tables.seeds_table(findings)]
        tables += [summary_tables.optima_table(findings), summary_tables.anytime_table(findings)]
    if details or effort:
        tables.append(summary_tables.effort_table(findings))
    if findings.friedman.p is not None:
        tables.append(summary_tables.tests_table(findings))
    if details and findings.pairs:
        tables.append(summary_tables.pairs_table(findings))
    for table in filter(None, tables):
        say(table.caption)
        print_table(table.header, table.texts(), left=table.left)
        say()
    say(ranking.verdict)
    for note in ranking.notes:
        say(f"Note: {note}")
