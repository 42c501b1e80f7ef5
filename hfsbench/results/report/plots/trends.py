"""The mean deviation against a property of the instances (Figures 5 and 6 of Naderi et al.)."""

import numpy as np
from matplotlib.figure import Figure

from hfsbench.results.report.plots.style import Look, add_legend, legend_height, new_figure, styled
from hfsbench.results.wording import short_labels, shortened

_MOST_TICKS = 12


@styled()
def trend_plot(looks: dict[str, Look], label: str, levels: list[str], means: np.ndarray, measure: str) -> Figure:
    """``means`` has a row per level and a column per algorithm. The levels are evenly spaced, as a factor's are."""
    figure = new_figure(legend_height(len(looks)))
    axes = figure.subplots()
    lines = [
        axes.plot(column, **look._asdict(), zorder=3 - at / len(looks))[0]
        for at, (column, look) in enumerate(zip(means.T, looks.values(), strict=True))
    ]
    step = -(-len(levels) // _MOST_TICKS)
    ticks = short_labels(levels[::step], 20)
    slant = {"rotation": 35, "ha": "right", "rotation_mode": "anchor"} if len(ticks) * max(map(len, ticks)) > 40 else {}
    axes.set_xticks(range(0, len(levels), step), ticks, **slant)
    axes.set(xlabel=shortened(label, 60), ylabel=f"Mean {measure} (%)", xlim=(-0.3, len(levels) - 0.7))
    axes.grid(axis="y")
    add_legend(figure, lines, list(looks))
    return figure
