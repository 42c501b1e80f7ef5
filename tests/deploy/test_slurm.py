"""The SLURM script itself, with real Ray on loopback: a head and two workers. srun and scontrol are stand-ins."""

import contextlib
import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pandas as pd
import psutil
import pytest

from tests.platform.sweeps import eventually

HERE = Path(__file__).parent
SCRIPT = HERE.parents[1] / "deploy/sweep.sbatch"
JOB = str(os.getpid())
ALLOCATION = {
    "SLURM_JOB_ID": JOB,
    "SLURM_JOB_NODELIST": "127.0.0.1,127.0.0.1",
    "SLURM_JOB_NUM_NODES": "2",
    "SLURM_CPUS_PER_TASK": "1",
    "PATH": os.pathsep.join([str(HERE / "stand-ins"), str(Path(sys.executable).parent), os.environ["PATH"]]),
    # Or Ray would put the machine's outward address in place of 127.0.0.1.
    "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",
}
EXPERIMENT = """
instances = ["taillard:ta001"]
algorithms = [{{ name = "gated.py:gated", gate = "{gate}" }}]
seeds = 12
budget = {{ seconds = 100 }}
"""

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="SLURM runs on Linux")


def processes_of(folder):
    """All that a job started work in its folder, orphans too."""
    return [each for each in psutil.process_iter(["cwd"]) if each.info["cwd"] == str(folder)]


def listening_addresses(folder):
    ours = {each.pid for each in processes_of(folder)}
    listening = [each for each in psutil.net_connections() if each.pid in ours and each.status == psutil.CONN_LISTEN]
    return {each.laddr.ip.removeprefix("::ffff:") for each in listening}


@contextlib.contextmanager
def job(folder):
    environment = {name: value for name, value in os.environ.items() if not name.startswith("RAY_")} | ALLOCATION
    with subprocess.Popen(["bash", SCRIPT, "experiment.toml", "results"], cwd=folder, env=environment) as script:
        try:
            yield script
        finally:
            script.terminate()
    eventually(lambda: not processes_of(folder), 30)


def stored(folder):
    runs = folder / "results/runs"
    return pd.read_parquet(runs) if any(runs.glob("*.parquet")) else pd.DataFrame()


def test_a_job_requeues_itself_before_its_time_limit_and_then_finishes_the_sweep(tmp_path):
    shutil.copy(HERE / "gated.py", tmp_path)
    (tmp_path / "experiment.toml").write_text(EXPERIMENT.format(gate=tmp_path / "gate"))

    def both_workers_wait():
        return len(list(tmp_path.glob("gate-reached-by-*"))) == 2 and len(stored(tmp_path)) > 0

    with job(tmp_path) as script:
        eventually(lambda: script.poll() is not None or both_workers_wait(), 240)
        assert listening_addresses(tmp_path) == {"127.0.0.1"}
        script.send_signal(signal.SIGUSR1)
        assert script.wait(120) == 0
    assert (tmp_path / "requeued").read_text().split() == [JOB]
    before = stored(tmp_path)
    assert 0 < len(before) < 12

    (tmp_path / "gate").touch()
    with job(tmp_path) as script:
        assert script.wait(180) == 0
    after = stored(tmp_path)
    assert (tmp_path / "requeued").read_text().split() == [JOB]
    assert sorted(after.seed) == list(range(after.seed.min(), after.seed.min() + 12))
    assert set(after.status) == {"ok"}
    assert set(before.finished_at) <= set(after.finished_at)
    assert {json.loads(details)["authentication"] for details in after.details} == {"token"}


def test_the_script_says_what_it_needs():
    ran = subprocess.run(["bash", SCRIPT], capture_output=True, text=True)
    assert (ran.returncode, ran.stderr.split()[0]) == (2, "usage:")
