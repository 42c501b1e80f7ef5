from xml.etree import ElementTree

import numpy as np
import pytest

from hfsbench import InputError, Instance
from hfsbench.instances.schedules.schedule import Schedule
from hfsbench.results.report.gantt import gantt_figure, save_gantt
from hfsbench.results.report.gantt_rows import JOB_COLOURS, job_shades, lanes_of
from hfsbench.results.report.plots.style import figure_bytes
from tests.results.sweeps import HOSTILE, with_every_mark

TIMES = [[90, 30], [45, 60]]


def two_jobs(**options):
    shop = Instance([2, 1], TIMES, **options)
    return shop, Schedule.from_starts(shop, np.array([[0, 0], [1, 0]]), np.array([[0, 105], [0, 45]]))


@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("PDF", b"%PDF"), ("svg", b"<?xml")])
def test_the_suffix_chooses_the_format(suffix, start, tmp_path):
    save_gantt(*two_jobs(), tmp_path / f"chart.{suffix}")
    assert (tmp_path / f"chart.{suffix}").read_bytes().startswith(start)


def test_another_suffix_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"must end in \.png, \.svg or \.pdf"):
        save_gantt(*two_jobs(), tmp_path / "chart.doc")


def test_each_operation_is_a_bar_in_its_machines_lane():
    (axes,) = gantt_figure(*two_jobs()).axes
    boxes = [path.get_extents() for bars in axes.collections[:2] for path in bars.get_paths()]
    found = {(box.x0, box.x1, round((box.y0 + box.y1) / 2)) for box in boxes}
    assert found == {(0, 90, 0), (0, 45, 1), (45, 105, 2), (105, 135, 2)}


@pytest.mark.parametrize(
    ("unit", "makespan", "mark"), [({"scale": 10}, "13.5", "12"), ({"clock": "h:mm"}, "2:15", "1:30")]
)
def test_times_are_in_the_users_unit(unit, makespan, mark):
    (axes,) = gantt_figure(*two_jobs(**unit)).axes
    assert axes.get_title("left") == f"shop: makespan {makespan}"
    assert mark in [label.get_text() for label in axes.get_xticklabels()]


def test_names_stay_text():
    figure = gantt_figure(*two_jobs(name="--> $\\bad{$ \x00 工件", job_names=HOSTILE[:2], stage_names=HOSTILE[2:4]))
    assert {text.get_text() for text in figure.axes[0].texts} >= set(HOSTILE[:2])
    assert not [node for node in ElementTree.fromstring(figure_bytes(figure, "svg")).iter() if "script" in node.tag]


def test_a_large_shop_gives_a_small_file(tmp_path):
    shop = Instance([100, 100], np.full((8000, 2), 5))
    turn, machine = np.divmod(np.arange(8000), 100)
    schedule = Schedule.from_starts(shop, np.column_stack([machine] * 2), np.column_stack([turn, turn + 1]) * 5)
    save_gantt(shop, schedule, tmp_path / "chart.svg")
    assert (tmp_path / "chart.svg").stat().st_size < 1_000_000


def test_setups_blocked_time_and_late_jobs_are_drawn_and_explained():
    figure = gantt_figure(*with_every_mark())
    marks = {bars.get_gid(): bars.get_paths() for bars in figure.axes[0].collections if bars.get_gid()}
    spans = {kind: [tuple(path.get_extents().intervalx) for path in paths] for kind, paths in marks.items()}
    assert spans == {"setup": [(2, 3)], "blocked": [(5, 7)], "late": [(7, 11)]}
    assert len(figure.legends[0].get_texts()) == 3
    assert figure.axes[0].get_title("left") == "shop: total tardiness 3, makespan 11, 1 of 2 jobs late"
    assert not gantt_figure(*two_jobs()).legends


def test_a_name_that_does_not_fit_its_bar_is_whole_in_the_legend():
    names = ["Rolls", "Baguettes with sesame, poppy and pumpkin seeds"]
    figure = gantt_figure(*two_jobs(job_names=names))
    assert {text.get_text() for text in figure.axes[0].texts} >= {"Rolls", "#2"}
    assert [text.get_text() for text in figure.legends[0].get_texts()] == [f"#1 {names[0]}", f"#2 {names[1]}"]


def test_the_lower_bound_is_drawn_and_named():
    figure = gantt_figure(*two_jobs(), 120)
    assert figure.axes[0].get_title("left") == "shop: makespan 135 (lower bound 120)"
    assert [line.get_xdata()[0] for line in figure.axes[0].lines] == [135, 120]


def test_neighbours_on_a_machine_differ_in_colour():
    machines = len(JOB_COLOURS)
    shop, (turn, machine) = Instance([machines], [[1]] * 100), np.divmod(np.arange(100), machines)
    schedule = Schedule.from_starts(shop, machine[:, None], turn[:, None])
    shades = np.array(job_shades(shop, schedule, lanes_of(shop, schedule)))
    assert (shades[machines:] != shades[:-machines]).all()
