"""What the platform's tests share."""

import contextlib
import json
import time
from pathlib import Path

import pandas as pd
import psutil

from hfsbench.algorithms.core.budget import Budget
from hfsbench.algorithms.solving.execute import execute
from hfsbench.algorithms.solving.registry import find_algorithm
from hfsbench.instances.formats.native import to_dict
from hfsbench.platform.plans.specs import RunSpec
from hfsbench.platform.workers.rows import row_of
from tests.shops import random_shop

SUBJECTS = Path(__file__).with_name("subjects.py")
SHOP = random_shop("identical", 1, jobs=20, stages=6, machines=[2] * 6)
OTHER_SHOP = random_shop("identical", 2, jobs=20, stages=6, machines=[2] * 6)


def subject(name, **parameters):
    return {"name": f"{SUBJECTS}:{name}", **parameters}


def experiment(*algorithms, **keys):
    return {"instances": [SHOP], "algorithms": list(algorithms), "budget": {"evaluations": 50}} | keys


def experiment_file(folder, algorithm, seeds=1):
    (folder / "shop.json").write_text(json.dumps(to_dict(SHOP)))
    table = ", ".join(f"{key} = {json.dumps(value)}" for key, value in algorithm.items())
    lines = [
        'instances = ["shop.json"]',
        f"algorithms = [{{ {table} }}]",
        f"seeds = {seeds}",
        "budget.evaluations = 50",
    ]
    (folder / "experiment.toml").write_text("\n".join(lines))
    return folder / "experiment.toml"


def runs(out):
    return pd.read_parquet(out / "runs")


def spec_of(algorithm, seed=0, instance=SHOP):
    return RunSpec(instance, find_algorithm(algorithm), Budget(evaluations=50), seed)


def real_row(seed=0, instance=SHOP):
    """The row that a sweep of `once` would store."""
    spec = spec_of(subject("once"), seed, instance)
    return row_of(spec, execute(instance, spec.algorithm, spec.budget, seed))


def eventually(condition, seconds=120, pause=0.1):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(pause)
    return value


def is_alive(pid):
    with contextlib.suppress(psutil.NoSuchProcess):
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    return False


def kill_tree(process):
    """End a process that the test started, with its descendants."""
    if process.poll() is None:
        for member in [psutil.Process(process.pid), *psutil.Process(process.pid).children(recursive=True)]:
            with contextlib.suppress(psutil.NoSuchProcess):
                member.kill()
    process.wait()
