"""Convergence curves: the mean deviation of the best schedule so far."""

from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter

from hfsbench.results.analysis.anytime import SHARES, Anytime
from hfsbench.results.report.plots.style import Look, add_legend, legend_height, new_figure, styled

_LABELS = {"evaluations": "Evaluations", "cpu_seconds": "CPU seconds"}
_MARKER_EVERY = 12


@styled()
def convergence_plot(looks: dict[str, Look], anytime: Anytime, measure: str) -> Figure:
    figure = new_figure(legend_height(len(looks)))
    axes = figure.subplots()
    effort = SHARES * (anytime.horizon or 100)
    lines = [
        axes.plot(effort, curve, **look._asdict(), markevery=(at % _MARKER_EVERY, _MARKER_EVERY))[0]
        for at, (curve, look) in enumerate(zip(anytime.curves, looks.values(), strict=True))
    ]
    label = _LABELS[anytime.effort] + ("" if anytime.horizon else " (% of each instance's longest run)")
    axes.set(xscale="log", xlabel=label, ylabel=f"Mean {measure} (%),\nbest so far", xlim=(effort[0], effort[-1]))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.grid()
    add_legend(figure, lines, list(looks))
    return figure
