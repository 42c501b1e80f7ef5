import os
import shutil
import socket
import tempfile
from pathlib import Path

import pytest

from hfsbench import InputError, solve
from hfsbench.algorithms.plugins import copies
from hfsbench.algorithms.plugins.copies import copy_out
from hfsbench.algorithms.solving.registry import algorithm_from_entry, find_algorithm
from tests.full_disk import full_disk

FILES = {"bin/solver": b"a program of more than a few bytes"}
ON_THIS_NODE = copies._on_this_node


@pytest.fixture(autouse=True)
def _real_places(_private_copies, tmp_path, monkeypatch):
    (tmp_path / "tmp").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "tmp"))
    monkeypatch.setattr(copies, "_on_this_node", ON_THIS_NODE)
    monkeypatch.setattr(copies, "cache_folder", lambda: tmp_path / "cache")


def test_a_program_still_runs_when_the_cache_is_deleted(tiny, tmp_path):
    (tmp_path / "cache").mkdir()
    algorithm = algorithm_from_entry({"command": ["./say.sh", "order 1 2 0"]}, Path(__file__).parent / "programs")
    shutil.rmtree(tmp_path / "cache")
    assert solve(tiny, algorithm, evaluations=5).makespan == 10


@pytest.mark.parametrize(("content", "mode"), [(b"", 0o500), (b"A program", 0o500), (FILES["bin/solver"], 0o400)])
def test_a_damaged_copy_is_made_again(content, mode):
    path = copy_out("digest", FILES) / "bin/solver"
    path.unlink()
    path.write_bytes(content)
    path.chmod(mode)
    assert copy_out("digest", FILES) / "bin/solver" == path
    assert (path.read_bytes(), path.stat().st_mode & 0o777) == (FILES["bin/solver"], 0o500)


def test_a_sound_copy_is_not_replaced_and_nodes_on_one_disk_share_none(monkeypatch):
    path = copy_out("digest", FILES) / "bin/solver"
    with path.open() as running:
        copy_out("digest", FILES)
        assert os.path.samestat(os.fstat(running.fileno()), path.stat())
    monkeypatch.setattr(socket, "gethostname", lambda: "another-node")
    assert copy_out("digest", FILES) / "bin/solver" != path


def test_a_folder_that_others_could_change_is_passed_over_and_so_is_a_cache_that_cannot_be_written(tmp_path):
    ON_THIS_NODE().chmod(0o777)
    assert copy_out("digest", FILES).is_relative_to(tmp_path / "cache")
    shutil.rmtree(tmp_path / "cache")
    (tmp_path / "cache").touch()
    folder = copy_out("digest", FILES)
    assert folder.parent.stat().st_mode & 0o777 == 0o700
    assert (folder / "bin/solver").read_bytes() == FILES["bin/solver"]


def test_with_every_disk_full_a_users_cached_function_still_runs(code, tiny):
    solve(tiny, "nehh")
    with full_disk():
        result = solve(tiny, find_algorithm("cached/search.py:search", code), evaluations=5)
    assert result.details == {"value": 1, "from_cache": False}


def test_with_every_disk_full_a_program_is_refused_and_no_half_file_is_left(tmp_path):
    with full_disk(), pytest.raises(InputError, match=r"cannot be copied: File too large\. Set TMPDIR"):
        copy_out("digest", FILES)
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]
