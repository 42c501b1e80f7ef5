"""An algorithm keeps its identity however its folder is mounted."""

import shutil
import sys
from pathlib import Path

import pytest

from hfsbench import solve
from hfsbench.algorithms.solving.registry import algorithm_from_entry

HERE = Path(__file__).parent
PROGRAM = {"command": [sys.executable, "reader.py"], "files": ["."]}


def plain(source, folder):
    shutil.rmtree(folder, ignore_errors=True)
    return shutil.copytree(HERE / source, folder, ignore=shutil.ignore_patterns("__pycache__"))


def config_map(source, folder, second):
    shutil.rmtree(folder, ignore_errors=True)
    dated = plain(source, folder / f"..2026_01_02_03_04_{second}.123456789")
    (folder / "..data").symlink_to(dated.name)
    for entry in dated.iterdir():
        (folder / entry.name).symlink_to(Path("..data", entry.name))
    return folder


@pytest.mark.parametrize(
    ("source", "entry"),
    [
        ("programs", PROGRAM),
        ("code/plain", "search.py:search"),
        ("code/plain", "search:search"),
        ("code/with_path", "search.py:search"),
        ("code/packaged/solver", "main.py:search"),
    ],
)
def test_every_mount_of_a_config_map_gives_the_algorithm_of_the_plain_folder(tiny, tmp_path, source, entry):
    folder = tmp_path / Path(source).name
    mounted = [algorithm_from_entry(entry, config_map(source, folder, second)) for second in (10, 20)]
    assert solve(tiny, mounted[-1], evaluations=5).makespan >= 10
    assert {each.fingerprint for each in mounted} == {algorithm_from_entry(entry, plain(source, folder)).fingerprint}


@pytest.mark.parametrize(
    ("name", "counts"), [(".nfs00000000012345670000089a", False), (".settings", True), ("..notes", True)]
)
def test_a_hidden_file_counts_unless_the_file_system_made_it(tmp_path, name, counts):
    folder = plain("programs", tmp_path / "programs")
    before = algorithm_from_entry(PROGRAM, folder).fingerprint
    (folder / "data" / name).write_text("1")
    assert (algorithm_from_entry(PROGRAM, folder).fingerprint != before) == counts
