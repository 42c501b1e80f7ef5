"""The shipped results: that they are whole, that they repeat, and when they are trusted."""

from dataclasses import replace

import pytest

import hfsbench
from hfsbench.algorithms.solving.execute import execute
from hfsbench.algorithms.solving.registry import find_algorithm
from hfsbench.instances.suites import public
from hfsbench.instances.suites.fetching import fetch
from hfsbench.instances.suites.references import Reference
from hfsbench.platform.boards import records
from hfsbench.platform.boards.definition import RIVALS, load_board, read_board_file, shipped_boards
from hfsbench.platform.boards.records import records_of, sample_of, trusted_records
from hfsbench.platform.plans.experiment import Experiment
from hfsbench.platform.workers.rows import row_of
from tests.shops import PUBLIC_DATA, needs_public_data

REFRESH = "run `python -m benchmarks.refresh_boards --only {}`"
BOARDS = [
    pytest.param(name, marks=[needs_public_data] * (name == "ff2020"))
    for name, path in shipped_boards().items()
    if "evaluations" in read_board_file(path).budget
]


def replay(specs):
    return [row_of(spec, execute(spec.instance, spec.algorithm, spec.budget, spec.seed)) for spec in specs]


@pytest.mark.parametrize("name", BOARDS)
def test_every_rival_has_shipped_results_and_a_sample_repeats_exactly(name, tmp_path, monkeypatch):
    monkeypatch.setattr(public, "cache_folder", lambda: tmp_path)
    if name == "ff2020":
        fetch(name, PUBLIC_DATA / name)
    experiment = load_board(name).experiment
    assert [rival.name for rival in experiment.algorithms] == list(RIVALS)
    for rival in experiment.algorithms:
        sample = sample_of(records_of(rival, experiment), 3)
        rows = replay(record.spec for record in sample)
        assert list(map(records.Record.matches, sample, rows)) == [True] * 3, REFRESH.format(rival.name)


def small_board(*algorithms):
    quick = load_board("quick").experiment
    return Experiment(quick.instances[:8], algorithms, 1, quick.budget)


def test_results_of_unchanged_code_are_used_without_a_run(monkeypatch):
    board = small_board(find_algorithm("ils"))
    version = records_of(board.algorithms[0], board)[0].spec.configuration.version
    stored = {key: (version, *value[1:]) for key, value in records._stored().items()}
    monkeypatch.setattr(records, "_stored", lambda: stored)
    trusted = trusted_records(board, lambda specs: pytest.fail("something ran"))
    assert (len(trusted.records["ils"]), trusted.changed) == (8, [])


def test_an_edit_that_changes_no_result_keeps_them_after_a_replay():
    trusted = trusted_records(small_board(replace(find_algorithm("ils"), fingerprint="a new comment")), replay)
    assert (list(trusted.records), trusted.changed, trusted.outdated) == (["ils"], ["ils"], [])


def test_code_that_searches_differently_loses_its_shipped_results_and_the_others_keep_theirs():
    rewritten = replace(find_algorithm("pso3"), name="ils", label="ils")
    trusted = trusted_records(small_board(rewritten, find_algorithm("nehh")), replay)
    assert (list(trusted.records), trusted.outdated) == (["nehh"], ["ils"])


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
