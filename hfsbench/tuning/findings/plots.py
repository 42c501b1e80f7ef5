"""The figures of a study's report."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from hfsbench.results.report.plots.style import COLOURS, INK, new_figure, styled
from hfsbench.results.wording import number, shortened
from hfsbench.tuning.study.space import Factor
from hfsbench.tuning.study.trial import Trial
from hfsbench.tuning.taguchi.method import Taguchi

_PANELS_PER_ROW = 3
_GREY = "#888888"


@styled()
def main_effects(factors: Sequence[Factor], taguchi: Taguchi) -> Figure:
    columns = min(len(factors), _PANELS_PER_ROW)
    rows = math.ceil(len(factors) / columns)
    figure = new_figure(0.4 + 1.7 * rows)
    panels = figure.subplots(rows, columns, sharey=True, squeeze=False).ravel()
    for axes, factor, response in zip(panels, factors, taguchi.responses, strict=False):
        chosen = factor.levels.index(taguchi.best_levels[factor.name])
        axes.axhline(taguchi.ratios.mean(), color=_GREY, linewidth=0.8, linestyle=":")
        axes.plot(response.means, marker="o", color=COLOURS[0], markerfacecolor="white")
        axes.plot(chosen, response.means[chosen], marker="o", color=COLOURS[1], markersize=7)
        labels = [shortened(number(level) if isinstance(level, float) else level, 14) for level in factor.levels]
        crowded = sum(len(label) + 1 for label in labels) > 75 / columns
        axes.set_xticks(range(len(labels)), labels, rotation=45 if crowded else 0, fontsize=9)
        axes.set(title=shortened(factor.name, 24), xlim=(-0.4, len(labels) - 0.6))
    for axes in panels[len(factors) :]:
        axes.remove()
    figure.supylabel("Mean S/N (dB)", fontsize=10.5)
    return figure


@styled()
def history(trials: Sequence[Trial], chosen: Trial | None, taguchi_rpd: float | None, measure: str) -> Figure:
    figure = new_figure()
    axes = figure.subplots()
    numbers = np.array([trial.number for trial in trials])
    rpds = np.array([trial.mean_rpd for trial in trials])
    states = np.array([trial.state for trial in trials])
    complete, pruned, failed = states == "complete", states == "pruned", np.isnan(rpds)
    if pruned.any():
        axes.plot(numbers[pruned], rpds[pruned], "o", color=_GREY, fillstyle="none", ms=4, label="pruned (estimate)")
    axes.plot(numbers[complete], rpds[complete], "o", color=COLOURS[0], label="complete")
    if chosen:
        axes.plot(chosen.number, chosen.mean_rpd, "*", color=INK, markersize=12, label="Optuna's choice")
    if failed.any():
        at_top = np.full(failed.sum(), 0.97)
        axes.plot(
            numbers[failed], at_top, "x", color=INK, transform=axes.get_xaxis_transform(), label="failed or refused"
        )
    if taguchi_rpd is not None:
        axes.axhline(taguchi_rpd, color=COLOURS[1], linestyle="--", label="Taguchi's choice")
    axes.set(xlabel="Trial", ylabel=f"Mean {measure} in training (%)")
    axes.xaxis.set_major_locator(MaxNLocator(nbins=7, integer=True))
    axes.grid(axis="y")
    figure.legend(loc="outside right upper")
    return figure


@styled()
def importance_bars(shares: dict[str, float]) -> Figure:
    figure = new_figure(0.7 + 0.28 * len(shares))
    axes = figure.subplots()
    bars = axes.barh(range(len(shares)), [100 * share for share in shares.values()], height=0.6, color=COLOURS[0])
    axes.bar_label(bars, fmt="%.0f", padding=3)
    axes.set_yticks(range(len(shares)), [shortened(name) for name in shares])
    axes.invert_yaxis()
    axes.set_xlabel("Importance (%)")
    return figure
