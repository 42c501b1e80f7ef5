import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from hfsbench.algorithms.plugins import copies

HERE = Path(__file__).parent


@pytest.fixture(autouse=True)
def _private_copies(tmp_path_factory, monkeypatch):
    monkeypatch.setattr(copies, "_on_this_node", lambda: tmp_path_factory.getbasetemp() / "copies")


@pytest.fixture
def code(tmp_path):
    """A copy of the users' code in code/, to edit and to delete."""
    return shutil.copytree(HERE / "code", tmp_path / "code", ignore=shutil.ignore_patterns("__pycache__"))


@pytest.fixture
def edit():
    def replace(path, old="1", new="2"):
        assert old in path.read_text()
        path.write_text(path.read_text().replace(old, new))

    return replace


@pytest.fixture
def python(tmp_path):
    """Run a script in a new process, and get what it prints."""

    def run(*arguments):
        ran = subprocess.run([sys.executable, *arguments], cwd=tmp_path, capture_output=True, text=True)
        assert ran.returncode == 0, ran.stderr
        return ran.stdout

    return run
