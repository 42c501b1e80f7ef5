"""Demšar's critical-difference diagram, with its bars from the same pairwise tests as the verdict."""

from itertools import combinations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hfsbench.results.report.plots.style import INK, WIDTH, Look, new_figure, styled

_LINE_INCHES = 0.22
_BAR_GAP = 0.45


def cliques(order: list[int], beaten: list[set[int]]) -> list[list[int]]:
    """The longest stretches of the order in which no algorithm beats another."""

    def alike(stretch: list[int]) -> bool:
        return not any(b in beaten[a] or a in beaten[b] for a, b in combinations(stretch, 2))

    found, reach = [], 0
    for start in range(len(order)):
        stop = max(start + 1, reach)
        while stop < len(order) and alike(order[start : stop + 1]):
            stop += 1
        if stop > max(reach, start + 1):
            found.append(order[start:stop])
        reach = stop
    return found


@styled()
def critical_difference_plot(looks: dict[str, Look], mean_ranks: np.ndarray, beaten: list[set[int]]) -> Figure:
    count, names = len(looks), list(looks)
    order = np.argsort(mean_ranks, kind="stable").tolist()
    bars, on_left = cliques(order, beaten), (count + 1) // 2
    first_line = 0.9 + _BAR_GAP * len(bars)
    figure = new_figure(_LINE_INCHES * (first_line + on_left + 2.2), WIDTH + 0.1 * max(max(map(len, names)) - 14, 0))
    axes = figure.subplots()
    low = min(int(mean_ranks.min()), count - 1)
    high = max(int(np.ceil(mean_ranks.max())), low + 1)
    pad = 0.04 * (high - low)
    for place, at in enumerate(order):
        left, look, rank = place < on_left, looks[names[at]], mean_ranks[at]
        line = first_line + (place if left else count - 1 - place)
        end, gap, side = (low - pad, -7, "right") if left else (high + pad, 7, "left")
        axes.plot([rank, rank, end], [0, line, line], color=look.color, linewidth=1)
        axes.plot(end, line, color=look.color, marker=look.marker)
        label = f"{names[at]} ({rank:.2f})"
        axes.annotate(label, (end, line), (gap, 0), textcoords="offset points", ha=side, va="center")
    for place, bar in enumerate(bars):
        span = mean_ranks[bar[0]] - pad / 5, mean_ranks[bar[-1]] + pad / 5
        axes.plot(span, [0.5 + _BAR_GAP * place] * 2, color=INK, linewidth=2.8, solid_capstyle="round")
    axes.set(xlim=(low - 1.5 * pad, high + 1.5 * pad), ylim=(first_line + on_left - 0.5, 0))
    _draw_rank_axis(axes, low, high)
    return figure


def _draw_rank_axis(axes: Axes, low: int, high: int) -> None:
    axes.spines[["left", "bottom"]].set_visible(False)
    axes.spines["top"].set(visible=True, bounds=(low, high))
    axes.xaxis.set(ticks_position="top", label_position="top")
    axes.set(xticks=range(low, high + 1, 1 + (high - low) // 12), yticks=[], xlabel="Mean rank")
