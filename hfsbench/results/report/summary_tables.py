"""A ranking's tables, which the terminal and the report share."""

import numpy as np

from hfsbench.results.analysis.findings import Findings
from hfsbench.results.analysis.groups import Groups, level_text
from hfsbench.results.analysis.reference import REFERENCES
from hfsbench.results.analysis.significance import DECIMALS
from hfsbench.results.report.typesetting import EMPTY, Cell, Table, figure_cell, interval_cell, name_cell, p_cell
from hfsbench.results.wording import counted


def lowest_in_bold(values: np.ndarray, decimals: int | None = 2) -> list[Cell]:
    figures = np.round(values, DECIMALS).tolist()
    lowest = min((value for value in figures if value == value), default=None)
    return [figure_cell(value, decimals, best=value == lowest and len(figures) > 1) for value in figures]


def leaderboard_table(findings: Findings) -> Table:
    comparison, records = findings.comparison, findings.standings

    def column(key: str) -> list[Cell]:
        return lowest_in_bold(np.array([record[key] for record in records]))

    columns = {
        "Algorithm": [name_cell(name) for name in comparison.names],
        f"Mean {comparison.measure.name}": column("mean_rpd"),
        "95% CI": [interval_cell(record["mean_rpd_interval"]) for record in records],
        "Median": column("median_rpd"),
        "Best": column("best_rpd"),
        "Mean rank": column("mean_rank"),
        **{key.title(): [figure_cell(record[key], 0) for record in records] for key in ("wins", "ties", "losses")},
        "Reached (%)": [figure_cell(100 * record["reached"], 1) for record in records],
    }
    measure = comparison.measure
    reference = REFERENCES[comparison.reference_kind].format(measure.noun)
    of_what = measure.title if comparison.reference_kind == "lower-bound" else measure.name
    caption = (
        f"{of_what} (%) from {reference}, averaged over seeds and then over "
        f"{counted(len(comparison.instances), 'instance')}{'' if comparison.runs.source.verified else ' (unverified)'}."
    )
    return _by_columns(caption, columns)


def details_table(findings: Findings) -> Table:
    records, measure = findings.standings, findings.comparison.measure
    columns = {"Algorithm": [name_cell(record["algorithm"]) for record in records]}
    for key, title in (("median_rpd", "Median"), ("best_rpd", "Best")):
        columns[f"{title} {measure.name}"] = lowest_in_bold(np.array([record[key] for record in records]))
        columns[f"{title}, 95% CI"] = [interval_cell(record[f"{key}_interval"]) for record in records]
    columns["Instances reached"] = [figure_cell(record["instances_reached"], 0) for record in records]
    columns["Runs"] = [figure_cell(record["runs"], 0) for record in records]
    best = f"the mean {measure.name} of each instance's best run"
    return _by_columns(f"Median {measure.title} (%), and {best}, with bootstrap intervals.", columns)


def anytime_table(findings: Findings) -> Table:
    by_evaluations, by_time = findings.anytime
    columns = {
        "Algorithm": [name_cell(name) for name in findings.comparison.names],
        "Area by evaluations": lowest_in_bold(by_evaluations.areas),
        "Area by CPU time": lowest_in_bold(by_time.areas),
        "CPU seconds a run": [figure_cell(record["cpu_seconds"], 4) for record in findings.standings],
    }
    title = findings.comparison.measure.title
    return _by_columns(f"Anytime quality: the area under each convergence curve, as its mean {title} (%).", columns)


def groups_table(findings: Findings, groups: Groups, figure: str = "mean_rpd") -> Table:
    comparison = findings.comparison
    deviations = f"Mean {comparison.measure.title} (%)", comparison.deviation
    title, values = deviations if figure == "mean_rpd" else ("Mean rank", comparison.ranks)
    rows = [
        [*(Cell(level_text(value)) for value in level), figure_cell(size, 0), *lowest_in_bold(means)]
        for level, size, means in zip(groups.levels, groups.sizes, groups.figures[figure], strict=True)
    ]
    left = len(groups.properties)
    footer = [Cell("All"), *[Cell("")] * (left - 1), figure_cell(len(values), 0), *lowest_in_bold(values.mean(axis=0))]
    header = [*groups.properties, "Instances", *comparison.names]
    return Table(f"{title} by {' and '.join(groups.properties)}.", header, rows, left, footer)


def tests_table(findings: Findings) -> Table:
    rows = [
        [Cell(name), figure_cell(test.f), Cell(f"{test.df}, {test.df_error}"), p_cell(test.p), figure_cell(test.lsd, 3)]
        for name, test in (("ANOVA (F)", findings.anova), ("ANOVA, instances as blocks (F)", findings.blocked_anova))
    ]
    test = findings.friedman
    name = Cell("Friedman, tie-corrected (chi-squared)")
    rows.append([name, figure_cell(test.statistic), Cell(str(test.df)), p_cell(test.p), EMPTY])
    return Table("Tests of whether the algorithms differ at all.", ["Test", "Statistic", "df", "p", "LSD"], rows)


def pairs_table(findings: Findings) -> Table:
    names = [name_cell(name) for name in findings.comparison.names]
    rows = [
        [
            *(names[pair.first], names[pair.second], EMPTY if pair.winner is None else names[pair.winner]),
            *(figure_cell(count, 0) for count in (pair.test.wins, pair.test.ties, pair.test.losses)),
            *(figure_cell(pair.test.mean_difference), figure_cell(pair.test.effect)),
            *(p_cell(pair.test.p), p_cell(pair.p_holm)),
        ]
        for pair in findings.pairs
    ]
    difference = f"{findings.comparison.measure.name} difference"
    header = ["First", "Second", "Winner", "Wins", "Ties", "Losses", difference, "Effect", "p", "Holm's p"]
    caption = "Wilcoxon signed-rank tests, from the side of the first. The effect is the rank-biserial correlation."
    return Table(caption, header, rows, left=3)


def _by_columns(caption: str, columns: dict[str, list[Cell]]) -> Table:
    return Table(caption, list(columns), [list(row) for row in zip(*columns.values(), strict=True)])
