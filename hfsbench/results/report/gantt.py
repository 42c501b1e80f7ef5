"""The Gantt chart of one schedule, as a picture file."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MultipleLocator

from hfsbench._errors import InputError
from hfsbench.files.text import replacing
from hfsbench.instances.instance import Instance
from hfsbench.instances.schedules.schedule import Schedule
from hfsbench.instances.ticks import time_text
from hfsbench.results.report.gantt_marks import COLOURS, LEGEND, Marks, figures_in_words, marks_of
from hfsbench.results.report.gantt_rows import JOB_COLOURS, Lanes, axis_step, job_names, lanes_of
from hfsbench.results.report.plots.style import INK, figure_bytes, new_figure, styled
from hfsbench.results.wording import shortened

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
    """Call it before a long search, so that a wrong file name costs nothing."""
    format = Path(path).suffix.lower().lstrip(".")
    if format not in _FORMATS:
        raise InputError(f"{path}: the name of a Gantt chart must end in .png, .svg or .pdf")
    return format


def save_gantt(instance: Instance, schedule: Schedule, path: str | Path) -> None:
    format = gantt_format(path)
    picture = figure_bytes(gantt_figure(instance, schedule), format)
    with replacing(path) as scratch:
        scratch.write_bytes(picture)


@styled()
def gantt_figure(instance: Instance, schedule: Schedule) -> Figure:
    lanes, marks = lanes_of(instance, schedule), marks_of(instance, schedule)
    width = float(np.clip(0.4 * np.bincount(lanes.of_operation).max() + 2, 9, 22))
    figure = new_figure(
        1.1 + 0.3 * bool(marks.present) + _LANE_INCHES * min(len(lanes.names), _MOST_NAMED_LANES), width
    )
    axes = figure.subplots()
    _draw_bars(axes, schedule, lanes)
    _draw_marks(axes, schedule, lanes, marks)
    _name_bars(axes, instance, schedule, lanes, inches_per_tick=(width - 2) / schedule.makespan)
    _name_lanes(axes, lanes)
    axes.axvline(schedule.makespan, color=INK, linewidth=0.8, linestyle="--")
    axes.set_xlim(0, schedule.makespan * 1.01)
    axes.xaxis.set_major_locator(MultipleLocator(axis_step(instance, schedule.makespan)))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda ticks, _: time_text(instance, round(ticks))))
    axes.set_xlabel(f"Time ({instance.clock})" if instance.clock else "Time")
    axes.set_title(f"{shortened(instance.name, 60)}: {', '.join(figures_in_words(instance, schedule))}", loc="left")
    if marks.present:
        keys = [Patch(label=LEGEND[kind], **_MARK_LOOKS[kind]) for kind in marks.present]
        figure.legend(handles=keys, loc="outside lower center", ncols=len(keys))
    axes.grid(axis="x")
    return figure


def _draw_bars(axes: Axes, schedule: Schedule, lanes: Lanes) -> None:
    job, _, _, start, end = schedule.operations.T
    corners = _corners(start, end, lanes, 0.8)
    edge = 0.4 if np.median(end - start) > schedule.makespan / 400 else 0
    for shade, colour in enumerate(JOB_COLOURS):
        bars = PolyCollection(corners[job % len(JOB_COLOURS) == shade], facecolor=colour, edgecolor=INK, linewidth=edge)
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


def _name_bars(axes: Axes, instance: Instance, schedule: Schedule, lanes: Lanes, inches_per_tick: float) -> None:
    """Name each bar that has room, the widest first."""
    if len(lanes.names) > _MOST_NAMED_LANES:
        return
    job, _, _, start, end = schedule.operations.T
    names = job_names(instance)
    for at in np.argsort(start - end, kind="stable")[:_MOST_LABELS]:
        room, name = int((end[at] - start[at]) * inches_per_tick / _LETTER_INCHES), names[job[at]]
        if room >= min(len(name), 6):
            place = (start[at] + end[at]) / 2, lanes.of_operation[at]
            axes.text(*place, shortened(name, room), ha="center", va="center_baseline", size=8, in_layout=False)


def _name_lanes(axes: Axes, lanes: Lanes) -> None:
    count = len(lanes.names)
    step = -(-count // _MOST_NAMED_LANES)
    axes.set_yticks(range(0, count, step), lanes.names[::step], size=9)
    axes.tick_params(axis="y", length=0)
    axes.set_ylim(count - 0.4, -0.6)
    if len(lanes.stage_starts) <= _MOST_NAMED_LANES:
        axes.hlines(lanes.stage_starts - 0.5, 0, 1, "#999999", linewidth=0.5, transform=axes.get_yaxis_transform())
