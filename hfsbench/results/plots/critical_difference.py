"""Demšar's critical-difference diagram, with its bars from the same pairwise tests as the verdict."""

from itertools import combinations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hfsbench.results.plots.style import INK, WIDTH, Look, new_figure, styled
from hfsbench.results.wording import shortened

_LINE_INCHES = 0.22
_LETTER_INCHES = 0.075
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
    figure = new_figure(_LINE_INCHES * (first_line + on_left + 2.2))
    axes = figure.subplots()
    labels = [f"{shortened(name, 24)} ({rank:.2f})" for name, rank in zip(names, mean_ranks, strict=True)]
    margin = 0.35 + _LETTER_INCHES * max(map(len, labels))
    inch = (count - 1) / (WIDTH - 2 * margin)
    for place, at in enumerate(order):
        left, look = place < on_left, looks[names[at]]
        line = first_line + (place if left else count - 1 - place)
        end, side = (1 - 0.15 * inch, -1) if left else (count + 0.15 * inch, 1)
        axes.plot([mean_ranks[at], mean_ranks[at], end], [0, line, line], color=look.color, linewidth=1)
        axes.plot(end, line, color=look.color, marker=look.marker)
        axes.text(end + side * 0.1 * inch, line, labels[at], ha="right" if left else "left", va="center")
    for place, bar in enumerate(bars):
        span = mean_ranks[bar[0]] - 0.03 * inch, mean_ranks[bar[-1]] + 0.03 * inch
        axes.plot(span, [0.5 + _BAR_GAP * place] * 2, color=INK, linewidth=2.8, solid_capstyle="round")
    axes.set(xlim=(1 - margin * inch, count + margin * inch), ylim=(first_line + on_left - 0.5, 0))
    _draw_rank_axis(axes, count)
    return figure


def _draw_rank_axis(axes: Axes, count: int) -> None:
    axes.spines[["left", "bottom"]].set_visible(False)
    axes.spines["top"].set(visible=True, bounds=(1, count))
    axes.xaxis.set(ticks_position="top", label_position="top")
    axes.set(xticks=range(1, count + 1, -(-count // 14)), yticks=[], xlabel="Mean rank")
