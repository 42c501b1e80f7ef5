import shutil
from pathlib import Path

import pytest

import hfsbench
from tests.platform.sweeps import OTHER_SHOP, SHOP


@pytest.fixture(scope="session")
def _two_budgets(tmp_path_factory):
    home = tmp_path_factory.mktemp("two-budgets")
    shutil.copy(Path(__file__).with_name("talker.py"), home)
    algorithms = [{"name": "ils", "grid": {"d": [2, 3]}}, {"name": f"{home}/talker.py:search", "turn": 2}]
    budgets = [{"evaluations": 50}, {"evaluations": 900}]
    experiment = {"instances": [SHOP, OTHER_SHOP], "algorithms": algorithms, "seeds": 2, "budget": budgets}
    assert hfsbench.sweep(experiment | {"budget": budgets[0]}, home / "out", workers=2).ran == 12
    assert hfsbench.sweep(experiment, home / "out", workers=2).ran == 12
    return experiment, home / "out"


@pytest.fixture
def two_budgets(_two_budgets, tmp_path):
    """An experiment with a grid, a file's algorithm and two budgets, and a copy of its finished folder."""
    experiment, out = _two_budgets
    return experiment, shutil.copytree(out, tmp_path / "out")
