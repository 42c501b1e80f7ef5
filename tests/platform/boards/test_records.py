"""The shipped results: that they are whole, that they repeat, and when they are trusted."""

from dataclasses import replace

import pytest

import hfsbench
from hfsbench.algorithms.solving.execute import execute
from hfsbench.algorithms.solving.registry import find_algorithm
from hfsbench.instances.suites import select
from hfsbench.instances.suites.references import Reference
from hfsbench.platform.boards import records
from hfsbench.platform.boards.definition import load_board, read_board_file, shipped_boards
from hfsbench.platform.boards.records import as_stored, is_current, records_of, sample_of, trusted_records
from hfsbench.platform.plans.experiment import Experiment
from hfsbench.platform.workers.rows import row_of
from tests.optional import fetched

REFRESH = "run `python -m benchmarks.refresh_boards --only {}`"
BOARDS = [name for name, path in shipped_boards().items() if "evaluations" in read_board_file(path).budget]


def replay(specs):
    return [row_of(spec, execute(spec.instance, spec.algorithm, spec.budget, spec.seed)) for spec in specs]


@pytest.mark.parametrize("name", BOARDS)
def test_every_rival_has_shipped_results_and_a_sample_repeats_exactly(name):
    if name == "ff2020":
        fetched(name, [entry.name for entry in select(name)])
    experiment = load_board(name).experiment
    count = 1 if experiment.instances[0].features else 3  # Each further kind of stage is compiled anew.
    for rival in experiment.algorithms:
        sample = sample_of(records_of(rival, experiment), count)
        assert is_current(sample), REFRESH.format(rival.name)
        rows = replay(record.spec for record in sample)
        assert list(map(records.Record.matches, sample, rows)) == [True] * count, REFRESH.format(rival.name)


def small_board(*algorithms):
    quick = load_board("quick").experiment
    return Experiment(quick.instances[:8], algorithms, 1, quick.budget)


def test_results_of_the_present_revision_are_used_without_a_run():
    trusted = trusted_records(small_board(find_algorithm("ils")), lambda specs: pytest.fail("something ran"))
    assert (len(trusted.records["ils"]), trusted.outdated) == (8, [])


def test_a_new_revision_loses_its_shipped_results_and_the_others_keep_theirs(revise):
    revise("ils")
    trusted = trusted_records(small_board(find_algorithm("ils"), find_algorithm("nehh")), replay)
    assert (list(trusted.records), trusted.outdated) == (["nehh"], ["ils"])


def test_a_new_best_that_does_not_repeat_costs_the_algorithm_its_shipped_results(monkeypatch):
    board = small_board(find_algorithm("ils"))
    too_good = {key: found._replace(value=found.value - 1) for key, found in records._stored().items()}
    monkeypatch.setattr(records, "_stored", lambda: too_good)
    monkeypatch.setattr(records, "reference_for", lambda _: Reference(None, 10**6, "made up"))
    trusted = trusted_records(board, replay)
    assert (trusted.records, trusted.outdated) == ({}, ["ils"])


def test_other_parameters_seeds_or_budgets_get_no_shipped_results():
    ils = find_algorithm("ils")
    board = small_board(ils)
    assert records_of(ils, board)
    assert not records_of(ils.configured({"d": 3}), board)
    assert not records_of(replace(ils, builtin=False), board)
    assert not records_of(ils, Experiment(board.instances, [ils], [0, 99], board.budget))
    assert not records_of(ils, Experiment(board.instances, [ils], 1, replace(board.budget, evaluations=29_999)))


def test_a_shipped_result_that_beats_a_reference_is_run_again_for_its_schedule(monkeypatch):
    board = small_board(find_algorithm("ils"), find_algorithm("nehh"))
    shop = board.instances[5]
    monkeypatch.setattr(records, "reference_for", {shop: Reference(None, 10**6, "made up")}.get)
    (row,) = trusted_records(board, replay).replays
    assert row["makespan"] == hfsbench.solve(shop, "ils", evaluations=board.budget.evaluations, seed=0).makespan


def test_a_record_keeps_the_points_of_its_convergence_curve():
    (record,) = sample_of(records_of(find_algorithm("ils"), small_board(find_algorithm("ils"))), 1)
    (row,) = replay([record.spec])
    assert (
        as_stored(record.spec, row)["curve"] == as_stored(record.spec, record.as_row())["curve"] == record.found.curve
    )
    assert (record.as_row()["evaluations"], len(set(record.found.curve)) > 2) == (row["evaluations"], True)
