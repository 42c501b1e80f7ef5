"""Parts of other releases, corrupt parts, and runs that were stored twice."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import hfsbench
from hfsbench import InputError
from hfsbench.results.store.reader import read_runs
from hfsbench.results.store.schema import SCHEMA
from hfsbench.results.store.writer import Store
from tests.platform.sweeps import runs
from tests.results.store.test_store import fill


def parts(folder):
    return sorted(folder.glob("runs/*"))


def rewrite(part, change):
    pq.write_table(change(pq.read_table(part)), part)


def test_columns_that_an_old_part_lacks_are_null_and_pandas_shows_them(tmp_path):
    fill(fill(tmp_path, [0]), [1])
    for part in parts(tmp_path):
        rewrite(part, lambda table: table.drop_columns(["revisions", "trace_seconds"]))
    assert read_runs(tmp_path, ["revisions"]).revisions.isna().tolist() == [True, True]
    assert hfsbench.status(tmp_path).ok == 2
    mixed = runs(fill(tmp_path, [2]))
    assert set(mixed.columns) == set(SCHEMA.names)
    assert (mixed.seed.tolist(), mixed.revisions.isna().tolist()) == ([0, 1, 2], [True, True, False])
    assert not (tmp_path / "damaged").exists()


def test_a_later_releases_column_outlives_a_retry_in_its_part(tmp_path):
    rewrite(parts(fill(tmp_path, [0, 1], status="error"))[0], lambda table: table.append_column("later", [[7, 8]]))
    retried = runs(fill(tmp_path, [1]))
    assert (retried.status.tolist(), retried.later[0]) == (["error", "ok"], 7)
    assert list(read_runs(tmp_path).columns) == SCHEMA.names


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: b"",
        lambda content: content[:-20],
        lambda content: content[:30] + bytes([content[30] ^ 1]) + content[31:],
        lambda content: content.replace(b"cpu_model", b"cpu_modem"),
    ],
    ids=["empty", "cut short", "a bit in a page", "a bit in a column's name"],
)
def test_a_corrupt_part_is_set_aside_whole(tmp_path, damage):
    first = parts(fill(fill(tmp_path, [0]), [1]))[0]
    first.write_bytes(content := damage(first.read_bytes()))
    Store(tmp_path).close()
    assert (tmp_path / "damaged" / first.name).read_bytes() == content
    assert runs(tmp_path).seed.tolist() == [1]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda table: table.drop_columns(["run_id"]), "no column run_id"),
        (lambda table: table.drop_columns(["jobs"]).append_column("jobs", [["many"]]), "many"),
    ],
)
def test_a_sound_file_that_cannot_be_read_is_named_and_stays(tmp_path, change, cause):
    (part,) = parts(fill(tmp_path, [0]))
    rewrite(part, change)
    with pytest.raises(InputError, match=f"{part.name} cannot be read.*{cause}"):
        Store(tmp_path)
    assert parts(tmp_path) == [part]


def test_a_lack_of_memory_is_no_damage(tmp_path):
    (part,) = parts(fill(tmp_path, [0]))
    rewrite(part, lambda table: table.drop_columns(["details"]).append_column("details", pa.array(["x" * 10**8])))
    command = [sys.executable, Path(__file__).with_name("short_of_memory.py"), tmp_path]
    ran = subprocess.run(command, env=os.environ | {"ARROW_DEFAULT_MEMORY_POOL": "system"}, capture_output=True)
    assert b"not enough memory to read" in ran.stdout, ran.stderr
    assert parts(tmp_path) == [part]


@pytest.fixture
def written_twice(tmp_path):
    """Seeds 0 to 3, of which 1 and 2 have two rows. The first row of seed 2 failed."""
    out = fill(fill(tmp_path / "a", [0, 1], host="first"), [2], host="first", status="error")
    shutil.copy(parts(fill(tmp_path / "b", [1, 2, 3], host="second"))[0], out / "runs" / "part-00007-other.parquet")
    return out


def test_readers_count_a_run_once(written_twice, tmp_path):
    assert read_runs(written_twice, ["host"]).host.tolist() == ["first", "first", "second", "second"]
    assert (hfsbench.status(written_twice).ok, hfsbench.status(written_twice).failed) == (4, 0)
    assert hfsbench.rank(written_twice).algorithms.runs.tolist() == [4]
    assert hfsbench.merge([written_twice], tmp_path / "merged") == 4


def test_a_writer_moves_second_rows_out_of_the_way(written_twice, caplog):
    Store(written_twice).close()
    assert "2 runs had several rows" in caplog.text
    assert runs(written_twice).host.tolist() == ["first", "first", "second", "second"]
    moved = pq.read_table(written_twice / "repeated", columns=["seed", "host"]).sort_by("seed").to_pylist()
    assert moved == [{"seed": 1, "host": "second"}, {"seed": 2, "host": "first"}]
