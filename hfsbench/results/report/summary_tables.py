"""A ranking's tables, which the terminal and the report share."""

from typing import Any

import numpy as np

from hfsbench.results.analysis.anytime import EFFORTS
from hfsbench.results.analysis.findings import Findings
from hfsbench.results.analysis.groups import Groups, level_text
from hfsbench.results.analysis.reference import REFERENCES
from hfsbench.results.analysis.significance import DECIMALS
from hfsbench.results.report.typesetting import EMPTY, Cell, Table, figure_cell, interval_cell, name_cell, p_cell
from hfsbench.results.wording import counted

_EFFORT_WORDS = {"evaluations": "evaluations", "cpu_seconds": "CPU time"}


def lowest_in_bold(values: np.ndarray, decimals: int | None = 2) -> list[Cell]:
    figures = np.round(values, DECIMALS).tolist()
    lowest = min((value for value in figures if value == value), default=None)
    return [figure_cell(value, decimals, best=value == lowest and len(figures) > 1) for value in figures]


def leaderboard_table(findings: Findings) -> Table:
    comparison, records = findings.comparison, findings.standings
    columns = {
        "Algorithm": _names(records),
        f"Mean {comparison.measure.name}": _lowest(records, "mean_rpd"),
        "95% CI": [interval_cell(record["mean_rpd_interval"]) for record in records],
        "Median": _lowest(records, "median_rpd"),
        "Best": _lowest(records, "best_rpd"),
        "Mean rank": _lowest(records, "mean_rank"),
        **{key.title(): _figures(records, key, 0) for key in ("wins", "ties", "losses")},
        "Reached (%)": _figures(records, "reached", 1, times=100),
    }
    if any(record["failed"] for record in records):
        columns["Failed runs"] = _figures(records, "failed", 0)
    measure = comparison.measure
    reference = REFERENCES[comparison.reference_kind].format(measure.noun)
    of_what = measure.title if comparison.reference_kind == "lower-bound" else measure.name
    caption = (
        f"{of_what} (%) from {reference}, averaged over seeds and then over "
        f"{counted(len(comparison.instances), 'instance')}{'' if comparison.runs.source.verified else ' (unverified)'}."
    )
    if len(comparison.outcomes.ranked) > len(comparison.instances) or comparison.outcomes.failures_count:
        caption += f" Ranks and wins are on {len(comparison.outcomes.ranked):,}, where a failure loses."
    return _by_columns(caption, columns)


def details_table(findings: Findings) -> Table:
    records, measure = findings.averaged, findings.comparison.measure
    columns = {"Algorithm": _names(records)}
    for key, title in (("median_rpd", "Median"), ("best_rpd", "Best")):
        columns[f"{title} {measure.name}"] = _lowest(records, key)
        columns[f"{title}, 95% CI"] = [interval_cell(record[f"{key}_interval"]) for record in records]
    columns["Instances reached"] = _figures(records, "instances_reached", 0)
    columns["Runs"] = _figures(records, "runs", 0)
    best = f"the mean {measure.name} of each instance's best run"
    return _by_columns(f"Median {measure.title} (%), and {best}, with bootstrap intervals.", columns)


def seeds_table(findings: Findings) -> Table | None:
    records = findings.averaged
    if all(record["seed_sd"] is None for record in records):
        return None
    columns = {f"{key.title()} run": _lowest(records, f"{key}_rpd") for key in ("best", "mean", "worst")}
    caption = f"Spread over seeds: the {findings.comparison.measure.title} (%) of each instance's runs, averaged."
    spread = {"Standard deviation": _figures(records, "seed_sd", 2)}
    return _by_columns(caption, {"Algorithm": _names(records)} | columns | spread)


def optima_table(findings: Findings) -> Table | None:
    records, comparison = findings.averaged, findings.comparison
    if records[0]["optima"] is None:
        return None
    columns = {"Proven optima": _figures(records, "optima", 0), "Gap to the bound (%)": _lowest(records, "bound_gap")}
    bounded = comparison.runs.instances["lower_bound"].iloc[comparison.instances].count()
    caption = (
        f"On how many of {counted(bounded, 'instance')} with a lower bound some run met it, and the mean of "
        "100 × (value – bound) / value. The bound is the highest that is published or that any run proved."
    )
    return _by_columns(caption, {"Algorithm": _names(records)} | columns)


def effort_table(findings: Findings) -> Table | None:
    records = findings.averaged
    evaluations, seconds = (np.array([record[key] for record in records], float) for key in EFFORTS)
    if np.isnan([evaluations, seconds]).all():
        return None
    each = 1e6 * seconds / np.where(evaluations > 0, evaluations, np.nan)
    columns = {
        "Algorithm": _names(records),
        "Evaluations": _figures(records, "evaluations", 0),
        "CPU seconds": _figures(records, "cpu_seconds", 4),
        "Microseconds an evaluation": list(map(figure_cell, each)),
    }
    return _by_columns("What a run used, on average.", columns)


def anytime_table(findings: Findings) -> Table | None:
    columns = {}
    for anytime in findings.anytime:
        if anytime.is_budget.any():
            columns[f"Area by {_EFFORT_WORDS[anytime.effort]}"] = lowest_in_bold(anytime.areas)
            columns[f"Of it, for lack of a schedule{' in time' * (len(columns) > 1)}"] = list(
                map(figure_cell, anytime.unstarted)
            )
    title = findings.comparison.measure.gap_title
    caption = f"Anytime quality: the mean {title} (%) at 50%, 55% and so on of the budget. No schedule counts as 100."
    return _by_columns(caption, {"Algorithm": _names(findings.averaged)} | columns) if columns else None


def groups_table(findings: Findings, groups: Groups, figure: str = "mean_rpd") -> Table:
    comparison = findings.comparison
    deviations = f"Mean {comparison.measure.title} (%)", comparison.deviation
    title, values = deviations if figure == "mean_rpd" else ("Mean rank", comparison.ranks)
    sizes = groups.sizes if figure == "mean_rpd" else groups.ranked_sizes
    rows = [
        [*(Cell(level_text(value)) for value in level), figure_cell(size, 0), *lowest_in_bold(means)]
        for level, size, means in zip(groups.levels, sizes, groups.figures[figure], strict=True)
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
    names = [name_cell(name) for name in findings.comparison.outcomes.names]
    rows = [
        [
            *(names[pair.first], names[pair.second]),
            Cell("too few") if pair.is_too_few else EMPTY if pair.winner is None else names[pair.winner],
            *(figure_cell(count, 0) for count in (pair.test.wins, pair.test.ties, pair.test.losses)),
            *(figure_cell(pair.test.mean_difference), interval_cell(interval), figure_cell(pair.test.effect)),
            *(p_cell(pair.test.p), p_cell(pair.p_holm)),
        ]
        for pair, interval in zip(findings.pairs, findings.difference_intervals, strict=True)
    ]
    difference = f"{findings.comparison.measure.name} difference"
    header = ["First", "Second", "Winner", "Wins", "Ties", "Losses", difference, "95% CI", "Effect", "p", "Holm's p"]
    caption = (
        "Wilcoxon signed-rank tests, from the side of the first. The effect is the rank-biserial correlation. "
        "Too few: the two differ on too few instances for either to win."
    )
    return Table(caption, header, rows, left=3)


def _names(records: list[dict[str, Any]]) -> list[Cell]:
    return [name_cell(record["algorithm"]) for record in records]


def _lowest(records: list[dict[str, Any]], key: str) -> list[Cell]:
    return lowest_in_bold(np.array([record[key] for record in records], float))


def _figures(records: list[dict[str, Any]], key: str, decimals: int, times: float = 1) -> list[Cell]:
    return [figure_cell(record[key] and times * record[key], decimals) for record in records]


def _by_columns(caption: str, columns: dict[str, list[Cell]]) -> Table:
    return Table(caption, list(columns), [list(row) for row in zip(*columns.values(), strict=True)])
