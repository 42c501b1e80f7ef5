"""A point and a range for each algorithm: the spread over seeds, and the intervals of paired differences."""

from collections.abc import Sequence

from matplotlib.figure import Figure

from hfsbench.results.report.plots.style import INK, Look, new_figure, styled


@styled()
def ranges_plot(looks: dict[str, Look], ranges: Sequence[Sequence[float]], label: str) -> Figure:
    """Each of ``ranges`` is the low end, the point and the high end."""
    figure = new_figure(0.8 + 0.26 * len(looks))
    axes = figure.subplots()
    axes.axvline(0, color=INK, linewidth=0.7)
    for place, (look, (low, point, high)) in enumerate(zip(looks.values(), ranges, strict=True)):
        axes.plot([low, high], [place, place], color=look.color, marker="|", markersize=7)
        axes.plot(point, place, color=look.color, marker=look.marker)
    axes.set(xlabel=label, ylim=(len(looks) - 0.4, -0.6))
    axes.set_yticks(range(len(looks)), list(looks))
    axes.tick_params(axis="y", length=0)
    axes.grid()
    return figure
