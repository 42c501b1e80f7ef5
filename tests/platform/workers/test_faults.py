import itertools
import json
import os
import signal
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import hfsbench
from hfsbench import InputError
from hfsbench.algorithms.core.budget import Budget
from hfsbench.platform.plans import specs
from hfsbench.platform.session import RunSpec, Session
from hfsbench.results.store import folder
from hfsbench.results.store.reader import read_runs
from hfsbench.results.store.writer import Store
from tests.platform.sweeps import (
    SHOP,
    eventually,
    experiment,
    experiment_file,
    is_alive,
    real_row,
    runs,
    spec_of,
    subject,
)


def swept(out, *algorithms, **keys):
    hfsbench.sweep(experiment(*algorithms, **keys), out, workers=2)
    return runs(out)


def the_one_of_sixty(out, algorithm, **keys):
    """The run with seed 25, which goes wrong amid a batch of short ones. The others must not suffer."""
    rows = swept(out, algorithm, seeds=60, **keys).set_index("seed")
    assert sorted(rows.index) == list(range(60))
    assert rows.drop(25)[["status", "attempts"]].drop_duplicates().values.tolist() == [["ok", 1]]
    return rows.loc[25]


def test_a_bad_answer_becomes_a_row_with_its_cause(tmp_path):
    expected = {
        "raises": ("error", "KeyError: 'no such move'"),
        "exits": ("error", "SystemExit: 3"),
        "returns_nothing": ("invalid", "no solution"),
        "returns_bad_order": ("invalid", "job 0 is repeated"),
        "returns_bad_schedule": ("invalid", "job"),
    }
    rows = swept(tmp_path, *map(subject, expected), subject("once")).set_index("algorithm")
    for name, (status, cause) in expected.items():
        assert rows.status[name] == status
        assert cause in rows.error[name]
    assert "in raises" in rows.error["raises"]
    assert rows.makespan.dropna().index.tolist() == ["once"]


def test_a_sleeper_and_an_endless_search_are_ended_but_slow_progress_is_not(tmp_path, monkeypatch):
    assert specs.Patience.after(0.5).seconds == 11.5
    monkeypatch.setattr(specs, "_LEAST_PATIENCE", 3)
    endless = spec_of(subject("never_stops"))
    sleeper = RunSpec(SHOP, spec_of(subject("sleeps")).algorithm, Budget(seconds=0.5), 0)
    with Session(tmp_path, workers=2) as session:
        ended, slow, overrun = session.run_all([sleeper, spec_of(subject("keeps_evaluating")), endless])
    assert (overrun["status"], overrun["evaluations"]) == ("ok", 50)
    assert ended["status"] == "timeout"
    assert "after 4.5 s" in ended["error"]
    assert ended["wall_seconds"] >= 4.5
    assert (slow["status"], slow["evaluations"]) == ("ok", 50)


def test_a_hang_that_holds_the_gil_is_ended_with_its_children(tmp_path):
    row = the_one_of_sixty(tmp_path, subject("hangs_with_the_gil", pid_file=str(tmp_path / "pid")), timeout=2)
    assert row.status == "timeout"
    eventually(lambda: not is_alive(int((tmp_path / "pid").read_text())))


def test_the_watchdog_does_not_count_compilation(tmp_path):
    assert swept(tmp_path, subject("compiles_slowly"), timeout=2).status.tolist() == ["ok"]


@pytest.mark.parametrize(("name", "cause"), [("segfaults", "signal 11"), ("exhausts_memory", "out of memory")])
def test_a_crash_is_tried_three_times_and_blames_no_other_run(tmp_path, name, cause):
    row = the_one_of_sixty(tmp_path, subject(name))
    assert (row.status, row.attempts) == ("error", 3)
    assert cause in row.error


def test_a_run_whose_process_is_killed_once_succeeds(tmp_path):
    row = the_one_of_sixty(tmp_path, subject("is_killed_once", marker=str(tmp_path / "marker")))
    assert (row.status, row.attempts) == ("ok", 2)


def test_no_later_run_shares_its_clock_with_a_thread_that_was_left_behind(tmp_path):
    hfsbench.sweep(experiment(subject("leaves_a_thread"), seeds=3), tmp_path, workers=1)
    rows = runs(tmp_path)
    assert rows[["status", "attempts"]].values.tolist() == [["ok", 1]] * 3
    assert not rows.details.str.contains("spinner").any()


def test_the_runs_of_a_dead_worker_move(tmp_path):
    row = the_one_of_sixty(tmp_path, subject("is_killed_once", marker=str(tmp_path / "marker"), victim="worker"))
    assert row.status == "ok"
    assert (tmp_path / "marker").exists()


def test_a_run_is_not_blamed_for_idle_workers_that_died_with_its_own(tmp_path):
    gated = spec_of(subject("gated", gate=str(tmp_path)))
    with Session(tmp_path / "out", workers=2) as session, ThreadPoolExecutor() as background:
        naps = (spec_of(subject("names_its_worker"), seed) for seed in itertools.count())
        workers = set()
        while len(workers) < 2:
            workers |= {json.loads(row["details"])["worker"] for row in session.run_all(itertools.islice(naps, 4))}
        rows = background.submit(session.run_all, [gated])
        try:
            eventually(lambda: list(tmp_path.glob("0-on-*")))
            for worker in sorted(workers, key=lambda pid: any(tmp_path.glob(f"0-on-*-{pid}"))):
                os.kill(worker, signal.SIGKILL)
            eventually(lambda: len(list(tmp_path.glob("0-on-*"))) == 2)
        finally:
            (tmp_path / "open").touch()
        assert [(row["status"], row["attempts"]) for row in rows.result()] == [("ok", 2)]


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_disk_is_named_and_loses_nothing_that_was_stored(tmp_path, cli, monkeypatch):
    out = tmp_path / "out"
    swept(out, subject("once"), seeds=3)
    replace = folder._replace

    def parts_go_to_a_full_device(target, content, draft):
        if target.suffix == ".parquet":
            draft.symlink_to("/dev/full")
        replace(target, content, draft)

    with monkeypatch.context() as patch:
        patch.setattr(folder, "_replace", parts_go_to_a_full_device)
        outcome = cli("run", experiment_file(tmp_path, subject("once"), seeds=5), "--out", out)
    assert outcome.code == 2
    assert "No space left on device" in outcome.err
    assert sorted(runs(out).seed) == [0, 1, 2]
    assert json.loads(cli("run", tmp_path / "experiment.toml", "--out", out, "--json").out)["ran"] == 2


@pytest.mark.parametrize("damage", [lambda data: data[: len(data) // 2], lambda data: data[:60] + b"??" + data[62:]])
def test_only_the_runs_of_a_damaged_part_are_redone(tmp_path, caplog, damage):
    for seeds in (0, 1), (2, 3, 4):
        with Store(tmp_path) as store:
            for seed in seeds:
                store.add(real_row(seed), SHOP)
    part = min(tmp_path.glob("runs/*"))
    part.write_bytes(damage(part.read_bytes()))
    assert sorted(read_runs(tmp_path).seed) == [2, 3, 4]
    assert f"{part.name} is damaged" in caplog.text
    assert hfsbench.sweep(experiment(subject("once"), seeds=5), tmp_path, workers=2).ran == 2
    assert sorted(runs(tmp_path).seed) == [0, 1, 2, 3, 4]
    assert (tmp_path / "damaged" / part.name).exists()


def test_a_second_driver_is_refused(tmp_path):
    with Store(tmp_path):
        assert hfsbench.status(tmp_path).running
        with pytest.raises(InputError, match="another hfsbench is writing"):
            hfsbench.sweep(experiment("ils"), tmp_path)
    assert not hfsbench.status(tmp_path).running


def test_rows_of_an_earlier_release_are_kept_and_pointed_out(tmp_path, cli):
    with Store(tmp_path / "out") as store:
        store.add(real_row() | {"hfsbench_version": "0.0.1"}, SHOP)
    outcome = cli("run", experiment_file(tmp_path, subject("once")), "--out", tmp_path / "out")
    assert "made by hfsbench 0.0.1" in outcome.out
    assert runs(tmp_path / "out").hfsbench_version.tolist() == ["0.0.1"]


def test_a_frozen_run_is_woken_and_the_pause_does_not_count_against_it(tmp_path):
    rows = swept(tmp_path, subject("freezes"), timeout=1)
    assert rows[["status", "attempts"]].values.tolist() == [["ok", 1]]
