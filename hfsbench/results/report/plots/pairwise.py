"""The pairwise matrix: who beats whom, with Holm's p-values and the effect sizes."""

import numpy as np
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure

from hfsbench.results.analysis.significance import Pair
from hfsbench.results.report.plots.style import WIDTH, new_figure, styled

_BETTER, _WORSE, _ALIKE = "#a9cdea", "#f6c9a6", "#f1f1f1"
_MOST_WITH_FIGURES = 14


@styled()
def pairwise_plot(labels: list[str], pairs: list[Pair]) -> Figure:
    count = len(labels)
    longest = max(map(len, labels))
    slanted = longest * count > 60
    figure = new_figure(min(0.45 + 0.38 * count, 9) + slanted * 0.05 * longest, WIDTH + 0.3 * np.clip(count - 10, 0, 8))
    axes = figure.subplots()
    colours = np.ones((count, count, 3))
    for pair in pairs:
        p = "<0.001" if pair.p_holm < 0.001 else f"{pair.p_holm:.3f}"
        for row, column, sign in ((pair.first, pair.second, 1), (pair.second, pair.first, -1)):
            colours[row, column] = to_rgb(_ALIKE if pair.winner is None else _BETTER if pair.winner == row else _WORSE)
            if count <= _MOST_WITH_FIGURES:
                text = f"{sign * pair.test.effect:+z.2f}\n{p}".replace("-", "−")
                weight = "normal" if pair.winner is None else "bold"
                axes.text(column, row, text, ha="center", va="center", size=8.5, weight=weight, in_layout=False)
    edges = np.arange(count + 1) - 0.5
    axes.pcolormesh(edges, edges, colours, edgecolor="white", linewidth=1)
    axes.invert_yaxis()
    axes.xaxis.tick_top()
    axes.set_xticks(
        range(count), labels, **({"rotation": 40, "ha": "left", "rotation_mode": "anchor"} if slanted else {})
    )
    axes.set_yticks(range(count), labels)
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    axes.set_box_aspect(0.45 if count < 5 else None)
    return figure
