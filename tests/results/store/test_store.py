import copy
import json
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import hfsbench
from hfsbench import InputError, Instance, ScheduleError
from hfsbench.results.store.plan import StoredPlan, read_plan, write_plan
from hfsbench.results.store.reader import read_runs, stored_instance
from hfsbench.results.store.schedules import schedule_of
from hfsbench.results.store.schema import SCHEMA
from hfsbench.results.store.writer import Store
from tests.platform.sweeps import OTHER_SHOP, SHOP, eventually, real_row, runs


def fill(out, seeds, instance=SHOP, **changes):
    with Store(out) as store:
        for seed in seeds:
            store.add(real_row(seed, instance) | changes, instance)
    return out


def renamed(instance, name):
    twin = copy.copy(instance)
    twin.name = name
    return twin


def test_pandas_finds_every_column_before_the_first_run_ends(tmp_path):
    with Store(tmp_path):
        assert list(runs(tmp_path).columns) == SCHEMA.names


def test_rows_are_saved_without_being_asked(tmp_path):
    with Store(tmp_path) as store:
        store.add(real_row(), SHOP)
        assert eventually(lambda: runs(tmp_path).status.tolist()) == ["ok"]


def test_readers_see_each_run_once_while_parts_are_rewritten_and_after_a_kill(tmp_path):
    def checked_count():
        seeds = sorted(pd.read_parquet(tmp_path / "runs", columns=["seed"]).seed)
        assert len(set(seeds)) == len(seeds)
        return len(seeds)

    with subprocess.Popen([sys.executable, Path(__file__).with_name("restless_writer.py"), tmp_path]) as writer:
        try:
            eventually(lambda: list(tmp_path.glob("runs/*")))
            counts = [checked_count()]
            while len(counts) < 15 or counts[-1] < 200:
                assert writer.poll() is None
                counts.append(checked_count())
        finally:
            writer.kill()
    assert counts == sorted(counts)
    assert sorted(runs(tmp_path).seed) == list(range(checked_count()))
    assert len(list(tmp_path.glob("runs/*"))) > 2
    with Store(tmp_path) as store:
        assert store.row("1")["status"] == "ok"


def test_a_moved_folder_still_gives_the_shop_and_its_checked_schedule(tmp_path):
    shop = Instance([2, 1], [[45, 0], [[20, None], 25], [31, 33]], scale=10, job_names=["a", "b", "c"])
    moved = fill(tmp_path / "here", [0], shop).rename(tmp_path / "there")
    row = read_runs(moved).iloc[0]
    stored = stored_instance(moved, row.instance_hash)
    assert (stored, stored.job_names) == (shop, shop.job_names)
    assert schedule_of(row, stored).makespan / 10 == row.makespan
    with pytest.raises(ScheduleError, match="claims"):
        schedule_of({**row, "value": row.value - 1}, stored)


def test_an_edited_shop_file_is_noticed(tmp_path):
    file = fill(tmp_path, [0]) / "instances" / f"{SHOP.hash}.json"
    file.write_text(json.dumps(json.loads(file.read_text()) | {"machines": [3] * 6}))
    with pytest.raises(InputError, match="was changed"):
        stored_instance(tmp_path, SHOP.hash)


def test_one_name_is_one_shop_and_one_shop_has_one_name(tmp_path):
    fill(tmp_path, [0], renamed(SHOP, "shop"))
    fill(tmp_path, [0], renamed(OTHER_SHOP, "shop"))
    fill(tmp_path, [1], renamed(SHOP, "other"))
    assert runs(tmp_path).instance.tolist() == ["shop", f"shop@{OTHER_SHOP.hash[:8]}", "shop"]


def test_a_newer_format_is_refused_by_readers_and_writers(tmp_path):
    (fill(tmp_path, [0]) / "format.json").write_text('{"format_version": 3}')
    for use in (read_runs, Store, hfsbench.status):
        with pytest.raises(InputError, match="newer hfsbench"):
            use(tmp_path)


def test_somebody_elses_runs_folder_is_left_alone(tmp_path):
    (tmp_path / "runs").mkdir()
    (tmp_path / "runs" / "part-0.parquet").write_text("theirs")
    with pytest.raises(InputError, match="not ours"):
        Store(tmp_path)
    assert [path.name for path in tmp_path.rglob("*")] == ["runs", "part-0.parquet"]


def test_merging_keeps_each_run_once_and_prefers_only_success_to_failure(tmp_path, cli):
    first = fill(fill(tmp_path / "a", [0, 1], host="a"), [2], host="a", status="error")
    second = fill(fill(tmp_path / "b", [1, 2, 3], host="b"), [0], host="b", status="timeout")
    assert cli("merge", first, second, "--out", tmp_path / "all").code == 0
    merged = runs(tmp_path / "all").sort_values("seed")
    assert (merged.host.tolist(), set(merged.status)) == (["a", "a", "b", "b"], {"ok"})
    assert stored_instance(tmp_path / "all", SHOP.hash) == SHOP
    assert hfsbench.merge([first, second], tmp_path / "all") == 0


def test_merging_joins_the_plans_and_keeps_namesakes_apart(tmp_path):
    for name, shop in ("a", SHOP), ("b", OTHER_SHOP):
        with Store(fill(tmp_path / name, [0], renamed(shop, "shop"))) as store:
            write_plan(store.folder, StoredPlan({shop.hash: "shop"}, {"once": real_row()["version"]}, {"once": [0, 1]}))
    hfsbench.merge([tmp_path / "a", tmp_path / "b"], tmp_path / "all")
    summary = hfsbench.status(tmp_path / "all")
    assert (summary.ok, summary.missing) == (2, 2)
    names = ["shop", f"shop@{OTHER_SHOP.hash[:8]}"]
    assert runs(tmp_path / "all").instance.tolist() == sorted(read_plan(tmp_path / "all").instances.values()) == names


def test_a_merge_with_a_bad_source_writes_nothing(tmp_path, cli):
    outcome = cli("merge", fill(tmp_path / "a", [0]), tmp_path / "nowhere", "--out", tmp_path / "all")
    assert outcome.code == 2
    assert "nowhere" in outcome.err
    assert not (tmp_path / "all").exists()
