"""The means plot with LSD intervals (Figure 4 of Naderi et al.)."""

import numpy as np
from matplotlib.figure import Figure

from hfsbench.results.report.plots.style import Look, new_figure, styled


@styled()
def means_plot(looks: dict[str, Look], means: np.ndarray, lsds: dict[str, float | None], measure: str) -> Figure:
    """A panel per entry of ``lsds``. Each interval is one LSD long, so two means differ where they do not overlap."""
    figure = new_figure(1.0 + 0.26 * len(looks))
    panels = figure.subplots(1, len(lsds), sharex=True, sharey=True, squeeze=False)[0]
    for axes, (title, lsd) in zip(panels, lsds.items(), strict=True):
        for place, (look, mean) in enumerate(zip(looks.values(), means, strict=True)):
            axes.errorbar(mean, place, xerr=lsd / 2 if lsd else None, color=look.color, marker=look.marker, capsize=3.5)
        axes.set(title=title, xlabel=f"Mean {measure} (%)", ylim=(len(looks) - 0.4, -0.6))
        axes.set_yticks(range(len(looks)), list(looks))
        axes.tick_params(axis="y", length=0)
        axes.grid()
    return figure
