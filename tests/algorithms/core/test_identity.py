"""What changes an algorithm's identity, and what a sweep then says."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import hfsbench
from hfsbench.algorithms.core import builtins, identity
from hfsbench.algorithms.core.builtins import BUILTIN
from hfsbench.algorithms.solving.registry import find_algorithm
from tests.algorithms.plugins import callers
from tests.platform.sweeps import subject

USERS = {"caller": callers.by_name, "file": subject("once"), "program": {"command": ["sh"]}}


def fingerprints():
    return {name: find_algorithm(spec).fingerprint for name, spec in ({name: name for name in BUILTIN} | USERS).items()}


def changed_since(before):
    return {name for name, fingerprint in fingerprints().items() if fingerprint != before[name]}


def test_a_new_revision_changes_that_built_in_and_what_calls_it(revise):
    before = fingerprints()
    revise("ils")
    assert changed_since(before) == {"ils", "caller"}
    revise("ebb")
    assert changed_since(before) == {"ils", "caller", "ebb", "auto"}


def test_another_release_of_or_tools_changes_the_methods_that_use_it(monkeypatch):
    before = fingerprints()
    monkeypatch.setattr(identity, "_installed_version", lambda _: "99.0")
    assert changed_since(before) == {"auto", "cp-sat", *(name for name in BUILTIN if name.startswith("milp"))}


def test_a_new_run_protocol_changes_the_algorithms_of_users_alone(monkeypatch):
    before = fingerprints()
    monkeypatch.setattr(builtins, "PROTOCOL", builtins.PROTOCOL._replace(revision=99))
    assert changed_since(before) == USERS.keys()


def test_a_comment_in_every_module_changes_no_fingerprint(tmp_path):
    package = shutil.copytree(Path(hfsbench.__file__).parent, tmp_path / "hfsbench")
    for module in package.rglob("*.py"):
        module.write_text(module.read_text() + "# A comment.\n")
    root = Path(__file__).parents[3]
    environment = os.environ | {"PYTHONPATH": f"{tmp_path}{os.pathsep}{root}", "HFSBENCH_CACHE": str(tmp_path)}
    ran = subprocess.run([sys.executable, "-P", __file__], env=environment, capture_output=True, text=True)
    assert ran.stdout == f"{package}\n{fingerprints()}\n", ran.stderr


if __name__ == "__main__":
    print(Path(hfsbench.__file__).parent, fingerprints(), sep="\n")
