"""The Gantt chart of one schedule, as a picture file."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MultipleLocator

from hfsbench._errors import InputError
from hfsbench.files.text import replacing
from hfsbench.instances.instance import Instance
from hfsbench.instances.schedules.schedule import Schedule
from hfsbench.instances.ticks import time_text
from hfsbench.results.report.gantt_marks import COLOURS, LEGEND, Marks, figures_in_words, marks_of
from hfsbench.results.report.gantt_rows import (
    JOB_COLOURS,
    MOST_IN_A_LEGEND,
    Lanes,
    axis_step,
    job_names,
    job_shades,
    lanes_of,
)
from hfsbench.results.report.plots.style import INK, add_legend, figure_bytes, new_figure, styled
from hfsbench.results.wording import short_labels, shortened

_FORMATS = ("png", "svg", "pdf")
_LANE_INCHES = 0.3
_MOST_NAMED_LANES = 80
_MOST_LABELS = 1500
_MOST_VECTOR_BARS = 10_000
_LETTER_INCHES = 0.062
_MARK_LOOKS: dict[str, dict[str, Any]] = {
    "setup": {"facecolor": COLOURS["setup"], "linewidth": 0},
    "blocked": {"facecolor": "white", "edgecolor": COLOURS["blocked"], "hatch": "/////", "linewidth": 0.4},
    "late": {"facecolor": "none", "edgecolor": COLOURS["late"], "linewidth": 1.6},
}


def gantt_format(path: str | Path) -> str:
    """The picture format of a file name. Call it before a long search, so that a wrong name costs nothing."""
    format = Path(path).suffix.lower().lstrip(".")
    if format not in _FORMATS:
        raise InputError(f"{path}: the name of a Gantt chart must end in .png, .svg or .pdf")
    return format


def save_gantt(instance: Instance, schedule: Schedule, path: str | Path, bound: float | None = None) -> None:
    """``bound`` is a lower bound of the objective, in the user's unit."""
    format = gantt_format(path)
    picture = figure_bytes(
        gantt_figure(instance, schedule, None if bound is None else round(bound * instance.scale)), format
    )
    with replacing(path) as scratch:
        scratch.write_bytes(picture)


@styled()
def gantt_figure(instance: Instance, schedule: Schedule, bound: int | None = None) -> Figure:
    lanes, marks = lanes_of(instance, schedule), marks_of(instance, schedule)
    width = float(np.clip(0.4 * np.bincount(lanes.of_operation).max() + 2, 9, 22))
    figure = new_figure(1.1 + _LANE_INCHES * min(len(lanes.names), _MOST_NAMED_LANES), width)
    axes, shades = figure.subplots(), np.array(job_shades(instance, schedule, lanes))
    _draw_bars(axes, schedule, lanes, shades)
    _draw_marks(axes, schedule, lanes, marks)
    inches = width - 0.6 - 0.07 * max(map(len, lanes.names))
    labels = _name_bars(axes, instance, schedule, lanes, inches / schedule.makespan)
    _name_lanes(axes, lanes)
    keys: dict[str, Patch | Line2D] = {LEGEND[kind]: Patch(**_MARK_LOOKS[kind]) for kind in marks.present}
    axes.axvline(schedule.makespan, color=INK, linewidth=0.8, linestyle="--")
    if bound and instance.objective == "makespan":
        keys["Lower bound"] = axes.axvline(bound, color=COLOURS["bound"], linewidth=1.4, linestyle=":")
    axes.set_xlim(0, schedule.makespan * 1.01)
    axes.xaxis.set_major_locator(MultipleLocator(axis_step(instance, schedule.makespan)))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda ticks, _: time_text(instance, round(ticks))))
    axes.set_xlabel(f"Time ({instance.clock})" if instance.clock else "Time")
    figures = ", ".join(figures_in_words(instance, schedule, bound))
    axes.set_title(f"{shortened(instance.name, 60)}: {figures}", loc="left")
    axes.grid(axis="x")
    if labels:
        swatches = (Patch(facecolor=JOB_COLOURS[shade], edgecolor=INK, linewidth=0.4) for shade in shades)
        _add_keys(figure, dict(zip(labels, swatches, strict=True)), "outside lower center")
    if keys:
        _add_keys(figure, keys, "outside upper right" if labels else "outside lower center", columns=len(keys))
    return figure


def _add_keys(figure: Figure, keys: Mapping[str, Patch | Line2D], place: str, columns: int = 0) -> None:
    """The figure grows by the legend's height."""
    columns = columns or int(np.clip(figure.get_figwidth() / (0.7 + 0.07 * max(map(len, keys))), 1, len(keys)))
    figure.set_figheight(figure.get_figheight() + 0.1 + 0.2 * -(-len(keys) // columns))
    add_legend(figure, list(keys.values()), list(keys), loc=place, ncols=columns)


def _draw_bars(axes: Axes, schedule: Schedule, lanes: Lanes, shades: np.ndarray) -> None:
    job, _, _, start, end = schedule.operations.T
    corners = _corners(start, end, lanes, 0.8)
    edge = 0.4 if np.median(end - start) > schedule.makespan / 400 else 0
    for shade, colour in enumerate(JOB_COLOURS):
        bars = PolyCollection(corners[shades[job] == shade], facecolor=colour, edgecolor=INK, linewidth=edge)
        bars.set_rasterized(len(job) > _MOST_VECTOR_BARS)
        axes.add_collection(bars, autolim=False)


def _draw_marks(axes: Axes, schedule: Schedule, lanes: Lanes, marks: Marks) -> None:
    _, _, _, start, end = schedule.operations.T
    spans = {"setup": (start - marks.setup, start), "blocked": (end, end + marks.blocked), "late": (start, end)}
    for kind in marks.present:
        corners = _corners(*spans[kind], lanes, 0.45 if kind == "setup" else 0.8)[getattr(marks, kind) > 0]
        bars = PolyCollection(corners, gid=kind, **_MARK_LOOKS[kind])
        bars.set_rasterized(len(start) > _MOST_VECTOR_BARS)
        axes.add_collection(bars, autolim=False)


def _corners(start: np.ndarray, end: np.ndarray, lanes: Lanes, height: float) -> np.ndarray:
    top, bottom = lanes.of_operation - height / 2, lanes.of_operation + height / 2
    return np.stack([start, top, end, top, end, bottom, start, bottom], axis=1).reshape(-1, 4, 2)


def _name_bars(axes: Axes, instance: Instance, schedule: Schedule, lanes: Lanes, inches_per_tick: float) -> list[str]:
    """A bar gets its job's whole name, or else its number, or nothing. Gives the jobs' legend, if one is needed."""
    job, _, _, start, end = schedule.operations.T
    names, rooms = job_names(instance), (end - start) * inches_per_tick / _LETTER_INCHES
    has_legend = instance.num_jobs <= MOST_IN_A_LEGEND
    is_whole, is_numbered = np.zeros(len(job), bool), False
    for at in np.argsort(-rooms, kind="stable")[: _MOST_LABELS * (len(lanes.names) <= _MOST_NAMED_LANES)]:
        choices = [names[job[at]], *[f"#{job[at] + 1}"] * (has_legend and bool(instance.job_names))]
        if text := next((choice for choice in choices if len(choice) <= rooms[at]), ""):
            place = (start[at] + end[at]) / 2, lanes.of_operation[at]
            axes.text(*place, text, ha="center", va="center_baseline", size=8, in_layout=False)
            is_whole[at] = text == choices[0]
            is_numbered |= not is_whole[at]
    if is_whole.all() or not has_legend:
        return []
    return [f"#{at + 1} " * is_numbered + label for at, label in enumerate(short_labels(names, 60))]


def _name_lanes(axes: Axes, lanes: Lanes) -> None:
    count = len(lanes.names)
    step = -(-count // _MOST_NAMED_LANES)
    axes.set_yticks(range(0, count, step), lanes.names[::step], size=9)
    axes.tick_params(axis="y", length=0)
    axes.set_ylim(count - 0.4, -0.6)
    if len(lanes.stage_starts) <= _MOST_NAMED_LANES:
        axes.hlines(lanes.stage_starts - 0.5, 0, 1, "#999999", linewidth=0.5, transform=axes.get_yaxis_transform())
