"""Users' algorithms in real sweeps."""

import json
import shutil
import subprocess
from pathlib import Path

import pandas as pd
import pytest

import hfsbench
from hfsbench.algorithms.solving.registry import algorithm_from_entry
from tests.optional import need_program
from tests.shops import KINDS, random_shop

HERE = Path(__file__).parent


@pytest.fixture(scope="module")
def examples(tmp_path_factory):
    folder = shutil.copytree(HERE.parents[2] / "examples/algorithms", tmp_path_factory.mktemp("ours") / "examples")
    need_program("c++")
    subprocess.run(["c++", "-O1", "-std=c++17", "-Wall", "-o", "descent", "descent.cpp"], cwd=folder, check=True)
    return folder


def test_the_examples_run_and_improve_within_their_budget(examples, tmp_path):
    hfsbench.sweep(examples / "experiment.toml", tmp_path / "out", workers=1, progress=False)
    runs = pd.read_parquet(tmp_path / "out/runs")
    assert runs.error.dropna().tolist() == []
    assert dict(runs.algorithm.value_counts()) == dict.fromkeys(["ils", "random_moves", "annealing", "descent"], 6)
    assert ((runs.evaluations == 20_000) | runs.optimal).all()
    assert (runs.makespan < runs.trace_makespan.str[0]).all()


@pytest.mark.parametrize("kind", KINDS)
def test_the_c_plus_plus_example_schedules_every_kind_of_shop_repeatably(examples, kind):
    algorithm = algorithm_from_entry({"command": ["./descent"], "moves": 2}, examples)
    first, second = (hfsbench.solve(random_shop(kind, 1), algorithm, evaluations=200, seed=5) for _ in range(2))
    assert first.to_dict()["operations"] == second.to_dict()["operations"]
    assert first.evaluations == second.evaluations <= 200


def test_algorithms_reach_the_workers_after_their_folders_are_gone(code, tiny, tmp_path, edit):
    shutil.copytree(HERE / "programs", code / "programs")
    edit(shutil.copytree(code / "plain", code / "second") / "helper.py")
    offset = 5

    def closure(instance, run):
        run.details["offset"] = offset
        return [0, 1, 2]

    entries = [
        {"name": "plain/search.py:search", "label": "first"},
        {"name": "second/search.py:search", "label": "second", "free": "yes"},
        {"name": "packaged/solver/main.py:search", "label": "packaged"},
        {"command": ["programs/say.sh", "order 0 2 1"]},
        closure,
    ]
    algorithms = [algorithm_from_entry(entry, code) for entry in entries]
    shutil.rmtree(code)
    experiment = {"instances": [tiny], "algorithms": algorithms, "seeds": 2, "budget": {"evaluations": 5}}
    hfsbench.sweep(experiment, tmp_path / "out", workers=1, progress=False)
    runs = pd.read_parquet(tmp_path / "out/runs")
    assert runs.status.tolist() == ["ok"] * 10
    details = {row.algorithm: json.loads(row.details or "{}") for row in runs.fillna({"details": ""}).itertuples()}
    assert (details["first"]["helper"], details["second"]["helper"]) == (1, 2)
    assert details["second"]["options"] == {"free": "yes"}
    assert (details["packaged"], details["closure"]) == ({"sum": 3}, {"offset": 5})
