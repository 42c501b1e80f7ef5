import gc
import os
import signal
from typing import NamedTuple

import pytest
from hypothesis import settings

from hfsbench import Instance
from hfsbench.algorithms.core.builtins import BUILTIN
from hfsbench.cli import main
from tests.ray_extras import hide_rays_extras

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=100)
settings.load_profile("seeded")
gc.set_threshold(200_000)  # As the command line does, for the same reason.
# In each of the hundreds of processes that the tests start, idle BLAS threads would spin for a fifth of a second.
os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "4")

# The long files start first, so that none is left for one process at the end. Those that mostly wait are spread out.
FIRST = [
    "soak",
    "contract",
    "docs",
    "cluster",
    "tune",
    "slurm",
    "richer_shops",
    "driver",
    "kuberay",
    "faults",
    "search",
    "fuzzing",
    "demo",
]


def pytest_collection_modifyitems(items):
    places = {f"test_{name}": place for place, name in enumerate(FIRST)}
    items.sort(key=lambda item: places.get(item.path.stem, len(FIRST)))


@pytest.fixture
def tiny():
    """Three jobs on two stages. The optimum is 10: the second stage works from 2 on without a gap."""
    return Instance([2, 1], [[4, 3], [2, 2], [3, 3]], name="tiny")


@pytest.fixture
def revise(monkeypatch):
    """Raise a built-in's revision, as a later release may."""

    def raised(name):
        monkeypatch.setitem(BUILTIN, name, BUILTIN[name]._replace(revision=99, change="it now starts elsewhere"))

    return raised


class Outcome(NamedTuple):
    code: int
    out: str
    err: str


@pytest.fixture
def cli(capsys):
    """Run the command line in this process."""

    def invoke(*arguments):
        with pytest.raises(SystemExit) as stopped:
            main([str(argument) for argument in arguments])
        return Outcome(stopped.value.code or 0, *capsys.readouterr())

    return invoke


@pytest.fixture(scope="session", autouse=True)
def hears_ctrl_c():
    """A test run that was started in the background ignores Ctrl-C, and so would every process that it starts."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session", autouse=True)
def plain_ray(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        hide_rays_extras(tmp_path_factory.mktemp("no-extras"), patch)
        yield
