import pytest

import hfsbench
from hfsbench import InputError
from hfsbench.platform.plans.limits import memory_bytes
from tests.platform.sweeps import OTHER_SHOP, SHOP, experiment, experiment_file, runs, subject

MB = 10**6


def greedy(**parameters):
    return subject("takes_memory", **parameters)


@pytest.mark.parametrize(("where", "seconds"), [("here", 0), ("for good", 0), ("child", 1)])
def test_a_row_has_the_peak_of_its_own_run_and_not_of_an_earlier_one(tmp_path, where, seconds):
    plan = experiment(greedy(megabytes=200, where=where, seconds=seconds, seeds=[1]), seeds=3)
    hfsbench.sweep(plan, tmp_path, workers=1)
    before, peak, after = runs(tmp_path).sort_values("seed").peak_memory / MB
    assert before > 20
    assert peak - before == pytest.approx(200, abs=30)
    assert after == pytest.approx(before, abs=30)


@pytest.mark.parametrize(("where", "seconds"), [("here", 0), ("child", 1000)])
def test_only_the_run_that_passes_the_limit_fails_however_briefly_it_does(tmp_path, where, seconds):
    plan = experiment(greedy(megabytes=400, where=where, seconds=seconds, seeds=[5]), seeds=6, memory="400 MB")
    hfsbench.sweep(plan, tmp_path, workers=1)
    rows = runs(tmp_path).set_index("seed").sort_index()
    assert rows[["status", "attempts"]].values.tolist() == [["ok", 1]] * 5 + [["error", 1]]
    assert "may take 400 MB; `memory` sets this" in rows.error[5]
    assert rows.peak_memory[5] > 400 * MB


def test_a_board_and_a_study_limit_memory_too(tmp_path):
    board = experiment_file(tmp_path, subject("once"))
    board.write_text(board.read_text().replace("algorithms", 'memory = "2 MB"\nrivals'))
    with pytest.raises(InputError):
        hfsbench.leaderboard(board, out=tmp_path / "board", workers=1)
    assert "may take 2 MB" in runs(tmp_path / "board/results").error[0]
    study = {"algorithm": greedy(), "train": [SHOP], "test": [OTHER_SHOP], "budget": {"evaluations": 5}}
    study |= {"method": "optuna", "trials": 1, "ranges": {"megabytes": [0, 1]}, "memory": "2 MB"}
    with pytest.raises(InputError, match="may take 2 MB"):
        hfsbench.tune(study, tmp_path / "study", workers=1)


@pytest.mark.parametrize(
    ("given", "size"), [("500MB", 500 * MB), ("1.5 gb", 1500 * MB), ("2 GiB", 2**31), ("4G", 4000 * MB), (2e9, 2e9)]
)
def test_a_size_is_read_with_its_unit(given, size):
    assert memory_bytes(given) == size


@pytest.mark.parametrize("given", [512, "512", True, -1, "much", "1,500 MB", "2 GB 500 MB", [], float("inf"), "2 GX"])
def test_a_size_that_is_unclear_is_refused(given, tmp_path):
    with pytest.raises(InputError, match="memory must be a size"):
        hfsbench.sweep(experiment("ils", memory=given), tmp_path)
