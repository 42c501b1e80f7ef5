import json
import os
import subprocess
import sys

import hfsbench
from hfsbench import _source_digest
from hfsbench._cache import cache_folder


def test_every_public_name_loads():
    assert all(getattr(hfsbench, name) for name in hfsbench.__all__)


def test_help_loads_no_heavy_library():
    ran = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "hfsbench", "--help"], capture_output=True, text=True
    )
    loaded = {line.split("|")[-1].strip() for line in ran.stderr.splitlines()}
    assert "typer" in loaded
    assert not loaded & {"numba", "ray", "pandas", "scipy", "optuna", "ortools", "matplotlib"}


def test_version_is_printed(cli):
    assert cli("--version").out == f"hfsbench {hfsbench.__version__}\n"


def test_an_edit_to_a_kernel_changes_the_identity_of_only_the_code_that_imports_it(monkeypatch):
    digest, source = _source_digest.source_digest.__wrapped__, _source_digest._source
    modules = "hfsbench.algorithms.methods.naderi.ils", "hfsbench.instances.schedules.checker"
    before = list(map(digest, modules))
    monkeypatch.setattr(_source_digest, "_source", lambda name: source(name) + "#" * name.endswith("kernels.lanes"))
    assert [old == digest(module) for old, module in zip(before, modules, strict=True)] == [False, True]


def test_a_second_process_compiles_nothing():
    command = [sys.executable, "-m", "hfsbench", "solve", "taillard:ta001", "--algorithm", "ils", "--evaluations", "9"]
    *_, second = (subprocess.run(command, capture_output=True, text=True, check=True) for _ in range(2))
    assert "Compiling" not in second.stderr


def test_results_are_the_same_without_this_cpus_vector_instructions():
    shop = "naderi-large:large-50x8-two-skip10-01"
    command = [sys.executable, "-m", "hfsbench", "solve", shop, "--algorithm", "ebb", "--evaluations", "9999", "--json"]
    plain_cpu = os.environ | {"NUMBA_CPU_NAME": "generic", "HFSBENCH_CACHE": str(cache_folder() / "generic-cpu")}
    there = json.loads(subprocess.run([*command, "--set", "tabu=0"], env=plain_cpu, capture_output=True).stdout)
    here = hfsbench.solve(hfsbench.read(shop), "ebb", evaluations=9999, tabu=0).to_dict()
    assert there["operations"] == here["operations"]
