"""A program written against release 0.1.0. It uses every public function with each argument, and every command with
each flag, and must run on all later releases. Never adapt it to a change. It works in the current folder.
"""

import contextlib
import io
import json
import runpy
import shutil
import sys
from collections import defaultdict
from pathlib import Path
from typing import Annotated
from unittest import mock

import numba
import numpy as np
import pandas as pd

import hfsbench
from hfsbench import InputError, Instance, Param, Result, Run, ScheduleError, UnsupportedError, compiled

HERE = Path(__file__).parent.absolute()
SURFACE = json.loads((HERE / "surface.json").read_text())
EXPECTED = json.loads((HERE / "expected.json").read_text())
POOL = {"workers": 1, "address": None, "retry_failed": True, "progress": False}
TABLE = "--sheet Shop --decimal point --encoding utf-8"
SHOP = f"shop.csv --format table --machines 2,1 {TABLE}"
# Nothing listens there, and a command that has nothing left to run never asks.
CLUSTER = "--workers 1 --address 127.0.0.1:1"
used_flags = defaultdict(set)


def command(line, code=0):
    """What `hfsbench LINE` prints."""
    words, out = line.split(), io.StringIO()
    name = max((name for name in SURFACE["options"] if words[: len(name.split())] == name.split()), key=len)
    used_flags[name].update(words)
    try:
        errors = contextlib.redirect_stderr(out) if code else contextlib.nullcontext()
        with mock.patch.object(sys, "argv", ["hfsbench", *words]), contextlib.redirect_stdout(out), errors:
            runpy.run_module("hfsbench", run_name="__main__")
    except SystemExit as ended:
        assert (ended.code or 0) == code, (line, out.getvalue())  # noqa: PT017
    return json.loads(out.getvalue()) if "--json" in words else out.getvalue()


def has_its_members(value, kind):
    for name in SURFACE["members"][kind]:
        getattr(value, name)
    return value


def refused(error, function, *arguments, **keywords):
    with contextlib.suppress(error):
        function(*arguments, **keywords)
        return False
    return True


@numba.njit
def walk(search, order):
    while not compiled.done(search):
        at = compiled.random_below(search, len(order))
        if compiled.random_uniform(search) < 0.9:
            order[0], order[at] = order[at], order[0]
        assert compiled.evaluate(search, order) == compiled.evaluate_batch(search, order[np.newaxis])[0]


def mine(instance, run, size: Annotated[int, Param(1, 9, "orders", tune=(1, 4), levels=(1, 2), log=True)] = 2):
    assert isinstance(has_its_members(run, "Run"), Run)
    orders = np.array([run.rng.permutation(instance.num_jobs) for _ in range(size)])
    assert run.evaluate(orders).tolist() == [run.evaluate(order) for order in orders]
    run.details["size"] = size
    walk(run.search, orders[0])


@hfsbench.deterministic
def by_hand(instance, run):
    if instance.num_jobs != 3:
        raise UnsupportedError("three jobs only")
    run.prove(10)
    assert run.submit(machine=[[0, 0], [0, 0], [1, 0]], start=[[2, 7], [0, 2], [0, 4]]) == 10


def shops_and_schedules():
    names = {"job_names": list("abc"), "stage_names": list("xy"), "machine_names": [list("pq"), ["r"]]}
    shop = Instance([2, 1], [[4, 3], [2, 2], [3, 3]], name="tiny", permutation=False, scale=1, clock=None, **names)
    hfsbench.write(has_its_members(shop, "Instance"), "tiny.txt", format="job-rows")
    assert hfsbench.read("tiny.txt", format="job-rows") == shop
    assert hfsbench.read("shop.csv", machines=[2, 1], sheet=None, decimal="point", encoding="utf-8") == shop
    assert len(hfsbench.suite("taillard", jobs=20, stages=5, per_size=2)) == 2
    assert (hfsbench.lower_bound(shop), hfsbench.makespans(shop, [[1, 2, 0]]).tolist()) == (10, [10])
    result = has_its_members(hfsbench.solve(shop, by_hand), "Result")
    assert isinstance(result, Result)
    assert (result.optimal, hfsbench.check(shop, result.to_dict())) == (True, 10)
    assert refused(ScheduleError, hfsbench.check, shop, result.to_dict() | {"makespan": 9})
    assert refused(InputError, hfsbench.read, "nowhere.json")
    classic = hfsbench.read("taillard:ta011")
    assert refused(UnsupportedError, hfsbench.solve, classic, by_hand)
    assert hfsbench.solve(classic, mine, evaluations=50, seed=3, size=3).details == {"size": 3}
    assert hfsbench.solve(classic, "ils", evaluations=500, seed=1, workers=2, d=3).evaluations == 1_000
    assert hfsbench.solve(classic, "ils", seconds=0.01).stop_reason == "seconds"
    assert hfsbench.solve(classic, "ils", ms="n*m/10").makespan >= 1582


def stored_work():
    assert hfsbench.sweep("sweep.toml", "half", dry_run=True, **POOL).ran == 9
    assert has_its_members(hfsbench.sweep("sweep.toml", "half", **POOL), "Summary").ok == 20
    assert (hfsbench.merge(["half", "finished"], "merged"), hfsbench.status("merged").missing) == (20, 0)
    options = {"reference": "lower-bound", "algorithms": ["nehh", "search"], "all_versions": True}
    ranking = has_its_members(hfsbench.rank("merged", **options), "Ranking")
    assert list(ranking.by("n", figure="mean_rank")) == ["nehh", "search"]
    assert len(ranking.to_dict(by=["n"])["groups"]) == 2
    pd.read_parquet("merged/runs", columns=["instance", "algorithm", "seed", "makespan"]).to_csv(
        "runs.csv", index=False
    )
    assert not hfsbench.rank("runs.csv", sheet=None, decimal="point", encoding="utf-8").verified
    assert hfsbench.report("merged", "page.html", by=["n"], **options).is_file()
    hfsbench.export("merged", "ioh", algorithms=["search"], all_versions=True)
    standing = hfsbench.leaderboard("board.toml", add=["search.py:search"], out="board", **POOL)
    assert has_its_members(standing, "Standing").newcomers[0]["place"] == EXPECTED["newcomers"][0]["place"]
    tuning = has_its_members(hfsbench.tune("study-file.toml", "study-file", seed=0, **POOL), "Tuning")
    assert tuning.parameters == EXPECTED["parameters"]["file"]
    paper = hfsbench.reproduce("nahavandi", out="paper", full=False, scale=None, workers=2, address=None)
    assert (paper.paper, paper.path.read_text()) == ("nahavandi", paper.markdown())


def commands():
    assert command("--version") == f"hfsbench {hfsbench.__version__}\n"
    solving = "--algorithm ils --evaluations 99 --seed 1 --set d=3 --workers 1 --out best.json --gantt best.png"
    assert command(f"solve {SHOP} {solving} --json")["makespan"] == 10
    assert "10" in command(f"solve {SHOP} --algorithm ils --seconds 0.1")
    assert command(f"check {SHOP} best.json --json")["makespan"] == 10
    assert command(f"bound {SHOP} --cp-sat --json")["lower_bound"] == 10
    command(f"model {SHOP} --model milp-naderi-4 --out model.lp")
    assert command("algorithms ils --json")["name"] == "ils"
    assert command(f"run sweep.toml --out finished {CLUSTER} --retry-failed --json")["ran"] == 0
    assert command("run sweep.toml --out elsewhere --dry-run --json")["ran"] == 20
    assert command("status finished --json")["ok"] == 20
    assert "Copied 0 runs" in command("merge half finished --out merged")
    choice = "--reference table --by instance --algorithm nehh --algorithm search --all-versions"
    assert len(command(f"rank runs.csv {choice} --details {TABLE} --json")["pairs"]) == 1
    command(f"report runs.csv --out other.html {choice} {TABLE}")
    command("export merged --out ioh-again --algorithm nehh --all-versions")
    adding = "--add search.py:search --out board --report --retry-failed"
    assert Path(command(f"leaderboard board.toml {adding} {CLUSTER} --json")["report"]).is_file()
    assert command(f"tune study-file.toml --out study-file --seed 0 {CLUSTER} --retry-failed --json")["verdict"]
    assert "Table 2" in command(f"reproduce nahavandi --out paper --scale 0 {CLUSTER}")
    assert "not both" in command("reproduce nahavandi --full --scale 0.5", code=2)
    assert command("instances --json")
    assert command("instances list taillard --jobs 20 --stages 5 --per-size 2 --json")
    assert command(f"instances show {SHOP} --json")["jobs"] == 3
    assert "nowhere" in command("instances fetch ff2020 --from nowhere", code=2)
    command(f"instances convert {SHOP} converted.txt --to job-rows")
    drawing = "--jobs 4 --stages 2 --machines 2 --times 1-9 --skip 0.1 --permutation --seed 1 --count 2 --to json"
    command(f"instances generate identical drawn {drawing}")
    command("instances generate bedhief dedicated.json --class 4 --jobs 8")
    command("demo --out demo")
    for (
        name
    ) in "best.png model.lp other.html ioh ioh-again converted.txt drawn dedicated.json demo/report.html".split():  # noqa: SIM905
        assert Path(name).exists(), name
    for name, options in SURFACE["options"].items():
        assert {option for option in options if option.startswith("--")} <= used_flags[name], name


if __name__ == "__main__":
    for folder in ("project", "stored"):
        shutil.copytree(HERE / folder, ".", dirs_exist_ok=True)
    Path("shop.csv").write_text("job,x,y\na,4,3\nb,2,2\nc,3,3\n")
    shops_and_schedules()
    stored_work()
    commands()
    print(f"The program of 0.1.0 runs on hfsbench {hfsbench.__version__}.")
