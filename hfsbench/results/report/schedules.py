"""The best schedule of each instance, checked again: for the page to draw, and as a file where it is a new best."""

import json
from typing import Any

import numpy as np

from hfsbench.instances.instance import Instance
from hfsbench.instances.schedules.schedule import Schedule
from hfsbench.instances.schedules.schedule_files import certificate
from hfsbench.instances.ticks import time_text
from hfsbench.results.analysis.reference import new_bests
from hfsbench.results.analysis.runs import Runs
from hfsbench.results.report.gantt_marks import COLOURS, LEGEND, figures_in_words, marks_of
from hfsbench.results.report.gantt_rows import JOB_COLOURS, MOST_IN_A_LEGEND, axis_step, job_names, job_shades, lanes_of
from hfsbench.results.store.reader import stored_instance
from hfsbench.results.store.schedules import schedule_of
from hfsbench.results.wording import ascii_stems, visible

# At about 9 bytes an operation, these keep the page under 10 MB. A richer shop's operation counts twice.
_MOST_OPERATIONS, _MOST_IN_ONE_CHART, _MOST_CHARTS = 600_000, 30_000, 2_000


def best_schedules(runs: Runs) -> tuple[dict[str, Any], dict[str, str]]:
    """The page's data, and the text of each new best's file by its stem."""
    charts: dict[int, dict[str, Any]] = {}
    certificates = {}
    solved = runs.rows.dropna(subset="value")
    if runs.source.folder:
        records = [best["instance"] for best in new_bests(runs)]
        stems = dict(zip(records, ascii_stems(records), strict=True))
        best = solved.sort_values(["instance", "value", "algorithm", "seed"]).drop_duplicates("instance")
        operations = (best["jobs"] * best["stages"]).fillna(0) * np.where(best["features"] == "plain", 1, 2)
        operations = operations[operations <= _MOST_IN_ONE_CHART].head(_MOST_CHARTS)
        drawn = operations.index[operations.cumsum() <= _MOST_OPERATIONS]
        is_record = runs.instances["name"].isin(records).to_numpy()[best["instance"]]
        best = best[best.index.isin(drawn) | is_record]
        for positions, table in runs.bulky(best, ["schedule", "value"]):
            for run, stored in zip(best.iloc[positions].itertuples(), table.to_pylist(), strict=True):
                instance = stored_instance(runs.source.folder, run.instance_hash)
                schedule, name = schedule_of(stored, instance), runs.instances["name"][run.instance]
                if name in stems:
                    certificates[stems[name]] = json.dumps(certificate(instance, schedule)) + "\n"
                if run.Index in drawn:
                    finder = visible(runs.algorithms[run.algorithm]) + (
                        "" if run.deterministic else f", seed {run.seed}"
                    )
                    bound = runs.instances["lower_bound"][run.instance] * instance.scale
                    chart = _chart(instance, schedule, None if np.isnan(bound) else round(bound))
                    charts[run.instance] = {"name": visible(name), "finder": finder} | chart
    undrawn = solved["instance"].nunique() - len(charts)
    looks = {"colours": JOB_COLOURS, "markColours": COLOURS, "legend": LEGEND, "mostInLegend": MOST_IN_A_LEGEND}
    return looks | {"shops": dict(sorted(charts.items())), "undrawn": undrawn}, certificates


def _chart(instance: Instance, schedule: Schedule, bound: int | None) -> dict[str, Any]:
    """Each lane's ``bars`` are a job, the idle ticks before it and its ticks, again and again.

    After each such three come the operation's ticks for every one of the chart's ``kinds`` of marks.
    """
    lanes, marks = lanes_of(instance, schedule), marks_of(instance, schedule)
    kinds = marks.present
    order = np.lexsort((schedule.operations[:, 3], lanes.of_operation))
    bars = []
    for own in np.split(order, np.searchsorted(lanes.of_operation[order], np.arange(1, len(lanes.names)))):
        job, _, _, start, end = schedule.operations[own].T
        idle = start - np.concatenate([[0], end])[:-1]
        columns = [job, idle, end - start, *(getattr(marks, kind)[own] for kind in kinds)]
        bars.append(",".join(map(str, np.column_stack(columns).ravel().tolist())))
    axis = range(0, schedule.makespan + 1, axis_step(instance, schedule.makespan))
    return {
        "makespan": schedule.makespan,
        "figures": ", ".join(figures_in_words(instance, schedule, bound)).capitalize(),
        "bound": bound if instance.objective == "makespan" else None,
        "shades": "".join(f"{shade:x}" for shade in job_shades(instance, schedule, lanes)),
        "kinds": kinds,
        "scale": instance.scale,
        "clock": instance.clock,
        "axis": [[ticks, time_text(instance, ticks)] for ticks in axis],
        "jobs": job_names(instance) if instance.job_names else None,
        "lanes": lanes.names,
        "stageStarts": lanes.stage_starts.tolist(),
        "bars": bars,
    }
