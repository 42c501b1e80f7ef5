from pathlib import Path

import pytest

from benchmarks.tuners.in_process import InProcess
from hfsbench import Instance
from hfsbench.tuning import tuner

TOYS = Path(__file__).with_name("toys.py")


class Runs(InProcess):
    """Stands for the session of each `tune` call, and keeps the runs between them as a folder does."""

    def __call__(self, out, *, workers, **_):
        Path(out).mkdir(exist_ok=True)
        self.workers = workers or 1
        return self

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._asked.clear()


@pytest.fixture
def runs(monkeypatch):
    """With this, `tune` starts no workers."""
    monkeypatch.setattr(tuner, "Session", made := Runs())
    return made


@pytest.fixture(scope="session")
def toy_study():
    """The keys of a study of one of the toys, on 12 shops with 8 more held out."""
    shops = [Instance([1], [[500 + number], [500]], name=f"shop-{number}") for number in range(20)]

    def keys(toy, **changes):
        study = {"algorithm": f"{TOYS}:{toy}", "train": shops[:12], "test": shops[12:], "budget": {"evaluations": 1}}
        return {key: value for key, value in (study | changes).items() if value is not None}

    return keys
