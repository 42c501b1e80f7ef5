"""What the tests and the benchmark of the SLURM script share."""

import json
import os
import shutil
import sys
from pathlib import Path

import pandas as pd
import psutil

HERE = Path(__file__).parent
DEPLOY = HERE.parents[1] / "deploy"
SCRIPT = DEPLOY / "sweep.sbatch"
ON_LOOPBACK = {
    "PATH": os.pathsep.join([str(HERE / "stand-ins"), str(Path(sys.executable).parent), os.environ["PATH"]]),
    # Or Ray would put the machine's outward address in place of 127.0.0.1.
    "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",
}
_EXPERIMENT = """
instances = ["taillard:ta001"]
algorithms = [{{ name = "paced.py:paced", hurry = "{hurry}" }}]
seeds = {seeds}
budget = {{ seconds = 100 }}
"""


def write_experiment(folder, seeds):
    """Each run takes a second until the folder has a file named hurry."""
    shutil.copy(HERE / "paced.py", folder)
    (folder / "experiment.toml").write_text(_EXPERIMENT.format(hurry=folder / "hurry", seeds=seeds))


def processes_of(folder):
    """All that a job started work in its folder, orphans too. Any may end at once, so its name is in `info`."""
    return [each for each in psutil.process_iter(["cwd", "name"]) if each.info["cwd"] == str(folder)]


def listening_addresses(processes):
    ours = {each.pid for each in processes}
    listening = [each for each in psutil.net_connections() if each.pid in ours and each.status == psutil.CONN_LISTEN]
    return {each.laddr.ip.removeprefix("::ffff:") for each in listening}


def stored(folder):
    runs = folder / "results/runs"
    return pd.read_parquet(runs) if any(runs.glob("*.parquet")) else pd.DataFrame(columns=["details"])


def nodes_at_work(folder, restarts):
    """The nodes with a stored run from the start that followed so many requeues."""
    details = map(json.loads, stored(folder).details)
    return {each["SLURMD_NODENAME"] for each in details if int(each["SLURM_RESTART_COUNT"] or 0) == restarts}
