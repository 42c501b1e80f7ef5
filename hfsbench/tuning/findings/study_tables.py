"""The tables of a study, for its report and for the terminal."""

from collections.abc import Sequence
from typing import Any

from hfsbench.results.report.typesetting import EMPTY, Cell, Table, figure_cell, name_cell, p_cell
from hfsbench.results.wording import number
from hfsbench.tuning.outcome import Outcome
from hfsbench.tuning.study.conditions import spelled_condition
from hfsbench.tuning.study.definition import Study
from hfsbench.tuning.study.space import Factor
from hfsbench.tuning.study.trial import Trial, best_trial
from hfsbench.tuning.taguchi.method import Taguchi

_NAMES = {"defaults": "Defaults", "taguchi": "Taguchi", "optuna": "Optuna"}
_DECIMALS = 3


def choices_table(outcome: Outcome) -> Table:
    check, costs = outcome.check, outcome.costs
    contenders = check.contenders
    rows = [
        [name_cell(factor.name), *(_setting_cell(factor, each.settings) for each in contenders.values())]
        for factor in outcome.study.factors
    ]
    for title, field, decimals in (("Tuning runs", "runs", 0), ("Tuning CPU (s)", "cpu_seconds", 1)):
        cells = [figure_cell(getattr(costs.get(name), field, None), decimals) for name in contenders]
        rows.append([Cell(title), *cells])
    rows.append([Cell("In best.toml"), *(Cell("yes" if name == check.best else "no") for name in contenders)])
    means = [figure_cell(each.mean_rpd, _DECIMALS, best=name == check.lowest) for name, each in contenders.items()]
    measure = outcome.study.measure
    caption = f"Each choice, what it cost, and its mean {measure.name} from the best {measure.noun} in the check."
    footer = [Cell(f"Held-out {measure.name} (%)"), *means]
    return Table(caption, ["", *map(_NAMES.__getitem__, contenders)], rows, footer=footer)


def comparisons_table(outcome: Outcome) -> Table:
    rows = [
        [
            *(Cell(_NAMES.get(name or "", "neither")) for name in (each.first, each.second, each.winner)),
            *(figure_cell(count, 0) for count in (each.test.wins, each.test.ties, each.test.losses)),
            figure_cell(each.test.mean_difference, _DECIMALS),
            p_cell(each.test.p),
            p_cell(each.p_holm),
        ]
        for each in outcome.check.comparisons
    ]
    caption = "Wilcoxon's signed-rank test over the held-out instances, at the 5% level after Holm's correction."
    difference = f"Difference in {outcome.study.measure.name}"
    header = ["First", "Second", "Better", "Wins", "Ties", "Losses", difference, "p", "p (Holm)"]
    return Table(caption, header, rows, left=3)


def response_table(factors: Sequence[Factor], taguchi: Taguchi) -> Table:
    responses = taguchi.responses
    rows = [
        [
            Cell(str(level + 1)),
            *(
                figure_cell(each.means[level], best=level in each.best_levels) if level < len(each.means) else EMPTY
                for each in responses
            ),
        ]
        for level in range(max(len(factor.levels) for factor in factors))
    ]
    rows.append([Cell("Delta"), *(figure_cell(each.delta) for each in responses)])
    rows.append([Cell("Rank"), *(figure_cell(each.rank, 0) for each in responses)])
    best = [Cell("Best"), *(_setting_cell(factor, taguchi.confirmation.settings) for factor in factors)]
    caption = "Response table: the mean signal-to-noise ratio (S/N) at each level, in dB. Higher is better."
    return Table(caption, ["Level", *(factor.name for factor in factors)], rows, footer=best)


def design_table(study: Study, taguchi: Taguchi) -> Table:
    table = trials_table(study, taguchi.rows, best_trial(taguchi.rows))
    rows = [[*row, figure_cell(ratio)] for row, ratio in zip(table.rows, taguchi.ratios, strict=True)]
    return Table("The rows of the design.", [*table.header, "S/N"], rows, left=table.left)


def trials_table(study: Study, trials: list[Trial], best: Trial | None) -> Table:
    factors, measure = study.factors, study.measure.name
    rows = [
        [
            figure_cell(trial.number, 0),
            Cell(trial.state),
            *(_setting_cell(factor, trial.settings) for factor in factors),
            figure_cell(trial.runs, 0),
            figure_cell(trial.mean_rpd, _DECIMALS, best=trial is best),
        ]
        for trial in trials
    ]
    header = ["Trial", "State", *(factor.name for factor in factors), "Runs", f"Mean {measure}"]
    caption = f"Trial 0 has the defaults. A pruned trial ran on only some instances, so its {measure} is an estimate."
    return Table(caption, header, rows, left=2)


def space_table(factors: Sequence[Factor]) -> Table:
    rows = [
        [
            name_cell(factor.name),
            _value_cell(factor.default),
            Cell(", ".join(_value_cell(level).text for level in factor.levels)),
            Cell(_range_text(factor) + (f", when {spelled_condition(factor.when)}" if factor.when else "")),
        ]
        for factor in factors
    ]
    return Table("What was varied.", ["Parameter", "Default", "Levels", "Range"], rows, left=4)


def _range_text(factor: Factor) -> str:
    if factor.span is None:
        return "one of the levels"
    return f"{number(factor.span.low)} to {number(factor.span.high)}{', logarithmic' if factor.span.log else ''}"


def _setting_cell(factor: Factor, settings: dict[str, Any]) -> Cell:
    return _value_cell(settings[factor.name]) if factor.matters(settings) else EMPTY


def _value_cell(value: Any) -> Cell:
    if isinstance(value, bool):
        return Cell(str(value).lower())
    return figure_cell(value, None) if isinstance(value, int | float) else name_cell(value)
