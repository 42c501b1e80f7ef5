"""The report's figures and their captions."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from matplotlib.figure import Figure

from hfsbench.results.analysis.findings import Findings
from hfsbench.results.analysis.groups import Groups, group, level_text
from hfsbench.results.analysis.verdict import beaten_by
from hfsbench.results.report.forking import map_in_forks
from hfsbench.results.report.plots.convergence import convergence_plot, time_to_target_plot
from hfsbench.results.report.plots.critical_difference import critical_difference_plot
from hfsbench.results.report.plots.means import means_plot
from hfsbench.results.report.plots.pairwise import pairwise_plot
from hfsbench.results.report.plots.profiles import profile_plot
from hfsbench.results.report.plots.ranges import ranges_plot
from hfsbench.results.report.plots.style import Look, figure_bytes
from hfsbench.results.report.plots.trends import trend_plot
from hfsbench.results.wording import ascii_stems, short_labels, visible

_LONGEST_LABEL = 26
_SIZES = {"n": "Number of jobs, n", "m": "Number of stages, m"}
_MEANS = (
    "Mean {} with 95% LSD intervals, from a one-way ANOVA (left) and with instances as blocks (right). "
    "Two means differ where their intervals do not overlap. LSD makes no correction for the number of pairs."
)
_SEEDS = (
    "Spread over seeds: from each instance's best run to its worst, with the mean between, averaged over instances."
)
_PROFILES = (
    "Performance profiles: the share of instances on which an algorithm is within a margin of the best one. "
    "Higher is better, and an instance with a failed run is never within any."
)
_RANKS = (
    "Critical-difference diagram. Lower ranks are better. A bar joins algorithms of which none beats another "
    "by the Wilcoxon tests with Holm's correction."
)
_PAIRS = (
    "Row against column: blue where the row beats the column, orange where it is beaten, and grey where neither "
    "wins. The figures, where there is room, are the effect size and Holm's p."
)
_DIFFERENCES = (
    "Paired differences from {}, with 95% bootstrap intervals, on the instances where neither failed. "
    "Above 0 is worse. The intervals make no correction for the number of pairs."
)
_CONVERGENCE = {
    "evaluations": "Convergence by evaluations. A whole schedule from a solver counts as one, whatever it cost.",
    "cpu_seconds": "Convergence by CPU time.",
}
_TARGETS = "Time to target: the share of runs that have reached the reference, or the median run's final result."

# A name, a caption, and how to draw the figure.
_Sketch = tuple[str, str, Callable[[], Figure]]


class Picture(NamedTuple):
    caption: str
    svg: bytes
    pdf: bytes


class _Legend:
    """Each algorithm has one look and one label in all figures."""

    def __init__(self, looks: dict[str, Look]) -> None:
        self._looks = looks
        self.labels = dict(zip(looks, short_labels(looks, _LONGEST_LABEL), strict=True))

    def of(self, names: list[str]) -> dict[str, Look]:
        return {self.labels[name]: self._looks[name] for name in names}


def report_figures(findings: Findings, groups: Groups | None, looks: dict[str, Look]) -> dict[str, Picture]:
    return dict(map_in_forks(_rendered, list(sketches(findings, groups.properties if groups else [], looks))))


def _rendered(sketch: _Sketch) -> tuple[str, Picture]:
    name, caption, draw = sketch
    figure = draw()
    return name, Picture(caption, figure_bytes(figure, "svg"), figure_bytes(figure, "pdf"))


def sketches(findings: Findings, properties: list[str], looks: dict[str, Look]) -> Iterator[_Sketch]:
    legend = _Legend(looks)
    averaged = legend.of(findings.comparison.names)
    yield from _of_means(findings, properties, averaged)
    if findings.pairs:
        yield from _of_pairs(findings, legend)
    yield from _of_traces(findings, averaged)


def _of_means(findings: Findings, properties: list[str], looks: dict[str, Look]) -> Iterator[_Sketch]:
    comparison = findings.comparison
    measure, means = comparison.measure.title, comparison.deviation.mean(axis=0)
    if findings.anova.lsd is None:
        yield "means", f"Mean {measure}.", partial(means_plot, looks, means, {"": None}, measure)
    else:
        lsds = {"One-way ANOVA": findings.anova.lsd, "Instances as blocks": findings.blocked_anova.lsd}
        yield "means", _MEANS.format(measure), partial(means_plot, looks, means, lsds, measure)
    if comparison.counts.max() > 1:
        ranges = [[record[f"{key}_rpd"] for key in ("best", "mean", "worst")] for record in findings.averaged]
        yield "seeds", _SEEDS, partial(ranges_plot, looks, ranges, f"{measure} (%)")
    for name, stem in zip(properties, ascii_stems(properties), strict=True):
        if (groups := group(comparison, name)) and len(groups.sizes) > 1:
            levels = [level_text(value) for (value,) in groups.levels]
            draw = partial(trend_plot, looks, _SIZES.get(name, name), levels, groups.figures["mean_rpd"], measure)
            yield f"by-{stem}", f"Mean {measure} by {visible(name)}.", draw


def _of_pairs(findings: Findings, legend: _Legend) -> Iterator[_Sketch]:
    outcomes, measure = findings.comparison.outcomes, findings.comparison.measure
    ranked = outcomes.has_rank.nonzero()[0].tolist()
    if len(ranked) > 1:
        looks, beaten = legend.of([outcomes.names[at] for at in ranked]), beaten_by(findings.pairs, len(outcomes.names))
        among = [{place for place, other in enumerate(ranked) if other in beaten[at]} for at in ranked]
        yield (
            "profiles",
            _PROFILES,
            partial(profile_plot, looks, outcomes.deviation[outcomes.ranked][:, ranked], measure.name),
        )
        yield (
            "critical-difference",
            _RANKS,
            partial(critical_difference_plot, looks, outcomes.ranks.mean(axis=0)[ranked], among),
        )
    yield "pairwise", _PAIRS, partial(pairwise_plot, list(legend.of(outcomes.names)), findings.pairs)
    behind = {
        outcomes.names[pair.second]: (-interval[1], -pair.test.mean_difference, -interval[0])
        for pair, interval in zip(findings.pairs, findings.difference_intervals, strict=True)
        if pair.first == 0 and interval
    }
    if behind:
        label = f"Points of {measure.name} above {legend.labels[outcomes.names[0]]}"
        draw = partial(ranges_plot, legend.of(list(behind)), list(behind.values()), label)
        yield "differences", _DIFFERENCES.format(visible(outcomes.names[0])), draw


def _of_traces(findings: Findings, looks: dict[str, Look]) -> Iterator[_Sketch]:
    for anytime in findings.anytime:
        name = f"convergence-{anytime.effort.replace('_', '-')}"
        yield (
            name,
            _CONVERGENCE[anytime.effort],
            partial(convergence_plot, looks, anytime, findings.comparison.measure.gap_title),
        )
    if findings.anytime:
        by_budget = max(findings.anytime, key=lambda each: each.is_budget.sum())
        yield "time-to-target", _TARGETS, partial(time_to_target_plot, looks, by_budget)
