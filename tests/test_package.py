import subprocess
import sys

import hfsbench
from hfsbench import _sources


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
    digest, source = _sources.source_digest.__wrapped__, _sources._source
    modules = "hfsbench.algorithms.naderi.ils", "hfsbench.instances.checker"
    before = list(map(digest, modules))
    monkeypatch.setattr(_sources, "_source", lambda name: source(name) + "#" * name.endswith("kernels.lanes"))
    assert [old == digest(module) for old, module in zip(before, modules, strict=True)] == [False, True]
