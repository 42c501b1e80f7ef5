import json
import shutil
from pathlib import Path

import pytest

import hfsbench
from hfsbench.platform.session import Session
from hfsbench.results.store.plan import read_plan
from hfsbench.results.store.schedules import schedule_of
from tests.platform.sweeps import OTHER_SHOP, SHOP, experiment, experiment_file, runs, spec_of, subject


def test_a_sweep_stores_what_solve_finds_whatever_the_number_of_workers(tmp_path):
    expected = [hfsbench.solve(SHOP, "ils", evaluations=50, seed=seed) for seed in range(3)]
    for workers in 1, 2:
        out = tmp_path / str(workers)
        assert hfsbench.sweep(experiment("ils", seeds=3), out, workers=workers).ok == 3
        for (_, row), result in zip(runs(out).sort_values("seed").iterrows(), expected, strict=True):
            assert (row.makespan, row.evaluations) == (result.makespan, result.evaluations)
            assert row.trace_makespan.tolist() == result.trace[:, 2].tolist()
            assert (schedule_of(row, SHOP).operations == result._schedule.operations).all()


def test_a_further_seed_or_algorithm_runs_only_what_is_new(tmp_path):
    shops = [SHOP, OTHER_SHOP]
    assert hfsbench.sweep(experiment("ils", instances=shops, seeds=2), tmp_path, workers=2).ran == 4
    before = runs(tmp_path)
    more = experiment("nehh", "ils", instances=shops[::-1], seeds=3)
    assert hfsbench.sweep(more, tmp_path, dry_run=True).ran == 4
    assert hfsbench.sweep(more, tmp_path, workers=2).ran == 4
    assert runs(tmp_path).finished_at[:4].tolist() == before.finished_at.tolist()
    # Nothing listens at this address, so Ray cannot have been needed.
    assert hfsbench.sweep(more, tmp_path, address="127.0.0.1:1").ran == 0


def test_a_plain_function_runs_under_its_name(tmp_path):
    order = list(range(SHOP.num_jobs))[::-1]

    def backwards(instance, run):
        run.evaluate(order)

    hfsbench.sweep(experiment(backwards), tmp_path, workers=2)
    assert runs(tmp_path)[["algorithm", "makespan"]].values.tolist() == [
        ["backwards", hfsbench.makespans(SHOP, [order])[0]]
    ]


def test_runs_overlap(tmp_path):
    with Session(tmp_path, workers=2) as session:
        # The second worker may take a while to start.
        for first in range(0, 600, 6):
            rows = session.run_all(spec_of(subject("napping"), seed) for seed in range(first, first + 6))
            spans = [json.loads(row["details"]) for row in rows]
            if any(one["began"] < other["began"] < one["ended"] for one in spans for other in spans):
                return
    pytest.fail("no two runs were ever under way together")


def test_algorithms_get_the_real_home_and_one_thread_and_cannot_spoil_json(tmp_path, cli):
    outcome = cli("run", experiment_file(tmp_path, subject("tells_surroundings")), "--out", tmp_path / "out", "--json")
    assert (outcome.code, json.loads(outcome.out)["ok"]) == (0, 1)
    assert "core-hours" in outcome.err
    assert json.loads(runs(tmp_path / "out").details[0]) == {"home": str(Path.home()), "threads": "1"}


def test_an_unsupported_shop_is_no_failure(tmp_path, cli):
    assert cli("run", experiment_file(tmp_path, {"name": "ih-dp"}), "--out", tmp_path / "out").code == 0
    assert runs(tmp_path / "out").status.tolist() == ["unsupported"]


def test_failed_runs_exit_with_1_and_are_replaced_only_on_request(tmp_path, cli):
    out = tmp_path / "out"
    command = "run", experiment_file(tmp_path, subject("needs_file", file=str(tmp_path / "key")), 4), "--out", out
    assert cli(*command).code == 1
    assert "needs_file: 2 error" in cli("status", out).out
    (tmp_path / "key").touch()
    assert cli(*command).code == 1
    outcome = cli(*command, "--retry-failed", "--json")
    assert (outcome.code, json.loads(outcome.out)["ran"]) == (0, 2)
    assert runs(out).status.tolist() == ["ok"] * 4


def test_a_session_answers_every_request_but_makes_each_run_once(tmp_path):
    with Session(tmp_path, workers=2) as session:
        for seed in 0, 0, 1:
            session.submit(spec_of("ils", seed))
        fresh = {spec.seed: row for spec, row in (session.next_finished() for _ in range(3))}
        assert (session.ran, session.outstanding) == (2, 0)
    with Session(tmp_path) as session:
        assert session.run_all([spec_of("ils", 1), spec_of("ils", 0)]) == [fresh[1], fresh[0]]
        assert session.ran == 0


def test_an_edited_helper_runs_again_and_the_old_rows_are_kept_apart(tmp_path, cli):
    shutil.copy(Path(__file__).with_name("with_helper.py"), tmp_path)
    for step in 1, -1:
        (tmp_path / "direction.py").write_text(f"STEP = {step}")
        summary = hfsbench.sweep(experiment(f"{tmp_path}/with_helper.py:in_line"), tmp_path / "out", workers=2)
        assert (summary.ran, summary.ok) == (1, 1)
    old, new = runs(tmp_path / "out").itertuples()
    assert (old.order[0], new.order[0]) == (0, SHOP.num_jobs - 1)
    assert old.version != new.version == read_plan(tmp_path / "out").versions["in_line"]
    assert "also has 1 row from other code" in cli("status", tmp_path / "out").out
