"""Mahdavi et al.'s heuristic."""

import re

import numpy as np
import pytest

import hfsbench
from hfsbench import Instance, UnsupportedError
from hfsbench.algorithms.methods.flow_line import line_makespan
from hfsbench.algorithms.methods.gupta_sule import Lines
from hfsbench.instances.instance import from_tables
from hfsbench.instances.suites.generators import mahdavi
from hfsbench.papers.mahdavi import example_tables


def test_the_worked_example_gives_218_on_the_papers_lines():
    result = hfsbench.solve(mahdavi.worked_example(), "gupta-sule")
    assert result.makespan == 218
    assert result.details == {"lines": [[5, 1, 0], [4, 2], [3]], "line_makespans": [204, 218, 216]}


def test_every_step_of_the_worked_example_is_as_printed_in_tables_2_to_5():
    cells = re.findall(r"(\w+) \[(\w+)\]", "".join(table.markdown() for table in example_tables()))
    assert len(cells) == 18 + 6 + 30 + 12
    assert [ours for ours, _ in cells] == [printed for _, printed in cells]


def test_machines_are_ranked_by_total_time_whatever_their_order():
    example = mahdavi.worked_example()
    tables = [np.roll(example.machine_times(stage), stage, axis=1) for stage in range(4)]
    assert hfsbench.solve(from_tables(example.machines, tables), "gupta-sule").makespan == 218


@pytest.mark.parametrize(("jobs", "stages"), [(1, 3), (9, 1), (12, 5)])
def test_heads_and_tails_give_the_makespan_without_each_job(jobs, stages):
    lines = Lines(mahdavi.generate(jobs, stages=stages))
    times = lines.times[0, lines.jobs(0)]
    assert lines.removal_makespans().tolist() == [line_makespan(np.delete(times, at, 0)) for at in range(jobs)]


def test_an_evaluation_budget_ends_the_iterations():
    found = [hfsbench.solve(mahdavi.worked_example(), "gupta-sule", evaluations=count + 1) for count in range(7)]
    assert [result.makespan for result in found] == [353, 273, 225, 225, 225, 218, 218]


def test_the_lines_are_a_permutation_schedule_even_with_fewer_jobs_than_machines():
    free = mahdavi.generate(3, machines=5)
    ordered = from_tables(free.machines, free._tables, permutation=True)
    assert hfsbench.solve(ordered, "gupta-sule").makespan == hfsbench.solve(free, "gupta-sule").makespan


@pytest.mark.parametrize(
    ("shop", "missing"),
    [
        (Instance([2, 3], [[1, 2]]), "same number of machines"),
        (Instance([2, 2], [[1, 0]]), "visit every stage"),
        (Instance([2, 2], [[1, [2, None]]]), "take every job"),
    ],
)
def test_another_kind_of_shop_is_refused_with_the_missing_property(shop, missing):
    with pytest.raises(UnsupportedError, match=missing):
        hfsbench.solve(shop, "gupta-sule")


def test_the_suite_has_60_shops_whose_machines_can_be_ranked():
    shops = mahdavi.suite()
    assert len(set(shops)) == 60
    assert all((np.diff(shop.machine_times(stage)) > 0).all() for shop in shops for stage in range(3))
