"""Performance profiles, with distances in place of ratios."""

import numpy as np
from matplotlib.figure import Figure

from hfsbench.results.report.plots.style import Look, add_legend, legend_height, new_figure, styled

_POINTS, _MARKER_EVERY = 400, 80


@styled()
def profile_plot(looks: dict[str, Look], deviations: np.ndarray, measure: str) -> Figure:
    """``deviations`` has a row per instance and a column per algorithm, with NaN for a failure."""
    figure = new_figure(legend_height(len(looks)))
    axes = figure.subplots()
    behind = np.round(deviations - np.fmin.reduce(deviations, axis=1, keepdims=True), 9)
    # The last few instances would squeeze all the others into a corner.
    margins = np.linspace(0, 1.05 * (np.nanquantile(behind, 0.98) or np.nanmax(behind) or 1), _POINTS)
    lines = []
    for at, (own, look) in enumerate(zip(behind.T, looks.values(), strict=True)):
        shares = 100 * np.searchsorted(np.sort(own), margins, side="right") / len(own)
        marks = 13 * at % _MARKER_EVERY, _MARKER_EVERY
        lines += axes.plot(margins, shares, **look._asdict(), drawstyle="steps-post", markevery=marks, clip_on=False)
    axes.set(xlabel=f"Points of {measure} behind the instance's best algorithm, at most", ylabel="Instances (%)")
    axes.set(xlim=(0, margins[-1]), ylim=(0, 101))
    axes.grid()
    add_legend(figure, lines, list(looks))
    return figure
