"""Curves over the effort: the mean gap of the best schedule so far, and the share of runs that reached a target."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from hfsbench.results.analysis.anytime import SHARES, Anytime
from hfsbench.results.report.plots.style import Look, add_legend, legend_height, new_figure, styled
from hfsbench.results.wording import listed

_LABELS = {"evaluations": "Evaluations", "cpu_seconds": "CPU seconds"}
_MARKER_EVERY = 5


@styled()
def convergence_plot(looks: dict[str, Look], anytime: Anytime, measure: str) -> Figure:
    """The vertical axis is fitted to where the curves end. One that ends far above all others is only named."""
    figure = new_figure(legend_height(len(looks)))
    axes = figure.subplots()
    lines = _draw(axes, looks, anytime, anytime.curves)
    finals = anytime.curves[:, -1]
    low, usual = finals.min(), np.quantile(finals, 0.7, method="higher")
    spread = np.ptp(finals[finals - low <= 2 * (usual - low)] if usual > low else finals)
    gain = np.median(anytime.curves[:, np.searchsorted(SHARES, 0.25)]) - low
    span = 1.25 * max(np.clip(gain, spread, 2 * spread) if spread else gain, 0.01)
    axes.set(ylabel=f"Mean {measure} (%),\nbest so far", ylim=(low - 0.06 * span, low + span))
    if above := [f"{name} ({end:.1f}%)" for name, end in zip(looks, finals, strict=True) if end > low + span]:
        axes.set_title(f"Ending above the plot: {listed(above, 1)}", loc="left", size=9)
    if axes.get_xscale() == "log":
        first = max(int((anytime.curves <= low + span).any(axis=0).argmax()) - 1, 0)
        axes.set_xlim(left=min(SHARES[first], 0.1) * (anytime.horizon or 100))
    add_legend(figure, lines, list(looks))
    return figure


@styled()
def time_to_target_plot(looks: dict[str, Look], anytime: Anytime) -> Figure:
    figure = new_figure(legend_height(len(looks)))
    panels = figure.subplots(1, len(anytime.reached), sharey=True, squeeze=False)[0]
    for axes, (target, shares) in zip(panels, anytime.reached.items(), strict=True):
        lines = _draw(axes, looks, anytime, 100 * shares, ticks=3)
        axes.set(title=f"Within {target:g}% of it" if target else "At the reference", ylim=(-3, 103))
    panels[0].set_ylabel("Runs (%)")
    add_legend(figure, lines, list(looks))
    return figure


def _draw(axes: Axes, looks: dict[str, Look], anytime: Anytime, curves: np.ndarray, ticks: int = 6) -> list[Line2D]:
    """Where the effort is not the budget, algorithms may differ a hundredfold in it, and the axis is logarithmic."""
    effort, is_budget = SHARES * (anytime.horizon or 100), anytime.is_budget.any()
    lines = [
        axes.plot(effort, curve, **look._asdict(), markevery=(at % _MARKER_EVERY, _MARKER_EVERY))[0]
        for at, (curve, look) in enumerate(zip(curves, looks.values(), strict=True))
    ]
    unit = "" if anytime.horizon else " (% of budget)" if is_budget else " (% of each instance's longest run)"
    axes.set(xscale="linear" if is_budget else "log", xlabel=_LABELS[anytime.effort] + unit)
    axes.set_xlim(0 if is_budget else effort[0], effort[-1])
    if is_budget:
        axes.xaxis.set_major_locator(MaxNLocator(ticks))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.grid()
    return lines
