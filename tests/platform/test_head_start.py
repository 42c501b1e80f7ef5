import time

import psutil
import pytest

from hfsbench import Instance
from hfsbench.algorithms.core.budget import Budget
from hfsbench.algorithms.solving.registry import find_algorithm
from hfsbench.platform.head_start import head_start
from hfsbench.platform.plans.specs import RunSpec

SPECS = [RunSpec(Instance([2, 2], [[1, 2], [3, 1], [2, 2]]), find_algorithm("ils"), Budget(evaluations=9), 0)]


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("HFSBENCH_CACHE", str(tmp_path))
    return tmp_path


def compiling():
    children = [child for child in psutil.Process().children() if child.status() != psutil.STATUS_ZOMBIE]
    return [child for child in children if "hfsbench.platform.head_start" in child.cmdline()]


def test_an_empty_cache_is_filled_by_a_process_that_ends_with_the_sweep(cache):
    with head_start(SPECS):
        while not any(cache.rglob("decoder.drive*.nbc")):
            assert compiling()
            time.sleep(0.1)
        (process,) = compiling()
    assert not process.is_running()
    with head_start(SPECS):
        assert not compiling()


def test_users_algorithms_get_no_head_start(cache):
    with head_start([RunSpec(SPECS[0].instance, find_algorithm(lambda instance, run: [0]), SPECS[0].budget, 0)]):
        assert not compiling()
