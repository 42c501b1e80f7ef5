"""The report's figures and their captions."""

from collections.abc import Iterator
from typing import NamedTuple

from matplotlib.figure import Figure

from hfsbench.results.analysis.findings import Findings
from hfsbench.results.analysis.groups import Groups, group, level_text
from hfsbench.results.analysis.verdict import beaten_by
from hfsbench.results.report.plots.convergence import convergence_plot
from hfsbench.results.report.plots.critical_difference import critical_difference_plot
from hfsbench.results.report.plots.means import means_plot
from hfsbench.results.report.plots.pairwise import pairwise_plot
from hfsbench.results.report.plots.style import Look, figure_bytes
from hfsbench.results.report.plots.trends import trend_plot
from hfsbench.results.wording import ascii_stems, visible

_SIZES = {"n": "Number of jobs, n", "m": "Number of stages, m"}
_MEANS = (
    "Mean {} with 95% LSD intervals, from a one-way ANOVA (left) and with instances as blocks (right). "
    "Two means differ where their intervals do not overlap. LSD makes no correction for the number of pairs."
)
_RANKS = (
    "Critical-difference diagram. Lower ranks are better. A bar joins algorithms of which no two can be told apart "
    "by the Wilcoxon tests with Holm's correction."
)
_PAIRS = (
    "Row against column: blue where the row beats the column, orange where it is beaten, and grey where the two "
    "cannot be told apart. Each cell has the effect size above and Holm's p below."
)
_CONVERGENCE = {
    "evaluations": "Convergence by evaluations. A whole schedule from a solver counts as one, whatever it cost.",
    "cpu_seconds": "Convergence by CPU time.",
}


class Picture(NamedTuple):
    caption: str
    svg: bytes
    pdf: bytes


def report_figures(findings: Findings, groups: Groups | None, looks: dict[str, Look]) -> dict[str, Picture]:
    return {
        name: Picture(caption, figure_bytes(figure, "svg"), figure_bytes(figure, "pdf"))
        for name, caption, figure in _drawn(findings, groups.properties if groups else [], looks)
    }


def _drawn(findings: Findings, properties: list[str], looks: dict[str, Look]) -> Iterator[tuple[str, str, Figure]]:
    comparison = findings.comparison
    measure, means = comparison.measure.title, comparison.deviation.mean(axis=0)
    if findings.anova.lsd is None:
        yield "means", f"Mean {measure}.", means_plot(looks, means, {"": None}, measure)
    else:
        lsds = {"One-way ANOVA": findings.anova.lsd, "Instances as blocks": findings.blocked_anova.lsd}
        yield "means", _MEANS.format(measure), means_plot(looks, means, lsds, measure)
    for name, stem in zip(properties, ascii_stems(properties), strict=True):
        if (groups := group(comparison, name)) and len(groups.sizes) > 1:
            levels = [level_text(value) for (value,) in groups.levels]
            figure = trend_plot(looks, _SIZES.get(name, name), levels, groups.figures["mean_rpd"], measure)
            yield f"by-{stem}", f"Mean {measure} by {visible(name)}.", figure
    if findings.pairs:
        beaten = beaten_by(findings.pairs, len(looks))
        yield "critical-difference", _RANKS, critical_difference_plot(looks, comparison.ranks.mean(axis=0), beaten)
        yield "pairwise", _PAIRS, pairwise_plot(comparison.names, findings.pairs)
    for anytime in findings.anytime:
        name = f"convergence-{anytime.effort.replace('_', '-')}"
        yield name, _CONVERGENCE[anytime.effort], convergence_plot(looks, anytime, measure)
