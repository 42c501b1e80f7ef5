"""The SLURM script, with real Ray on loopback. srun and scontrol are stand-ins; benchmarks.slurm uses real ones."""

import contextlib
import json
import os
import shutil
import signal
import subprocess
import sys

import pytest

from tests.deploy.jobs import (
    HERE,
    ON_LOOPBACK,
    SCRIPT,
    listening_addresses,
    nodes_at_work,
    processes_of,
    stored,
    write_experiment,
)
from tests.platform.sweeps import eventually
from tests.ray_extras import with_rays_extras

JOB = str(os.getpid())
ALLOCATION = ON_LOOPBACK | {
    "PATH": f"{HERE / 'stand-ins/slurm'}{os.pathsep}{ON_LOOPBACK['PATH']}",
    "SLURM_JOB_ID": JOB,
    "SLURM_JOB_NODELIST": "node[1-2]",
    "SLURM_JOB_NUM_NODES": "2",
    "SLURM_CPUS_PER_TASK": "1",
    "SLURMD_NODENAME": "node1",
    "NODE_ADDR": "127.0.0.1",
}
SEEDS = 60

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="SLURM runs on Linux")


@contextlib.contextmanager
def job(folder, **variables):
    inherited = {name: value for name, value in with_rays_extras().items() if not name.startswith("SLURM")}
    command, environment = ["bash", SCRIPT, "experiment.toml", "results"], inherited | ALLOCATION | variables
    with (
        (folder / "log").open("w") as errors,
        subprocess.Popen(command, cwd=folder, env=environment, stderr=errors) as script,
    ):
        try:
            yield script
        finally:
            script.terminate()
            print(log(folder))
    eventually(lambda: not processes_of(folder))  # The agents of a start that failed stay for a minute.


def log(folder):
    return (folder / "log").read_text()


def test_a_job_requeues_itself_before_its_time_limit_and_then_finishes_the_sweep(tmp_path):
    write_experiment(tmp_path, SEEDS)
    with job(tmp_path) as script:
        eventually(lambda: script.poll() is not None or nodes_at_work(tmp_path, 0) == {"node1", "node2"}, 240)
        assert listening_addresses(processes_of(tmp_path)) == {"127.0.0.1"}
        script.send_signal(signal.SIGUSR1)
        assert script.wait(120) == 0
    assert (tmp_path / "requeued").read_text().split() == [JOB]
    before = stored(tmp_path)
    assert 0 < len(before) < SEEDS

    (tmp_path / "hurry").touch()
    with job(tmp_path, SLURM_RESTART_COUNT="1", SLURM_JOB_NUM_NODES="1") as script:
        assert script.wait(180) == 0
    after = stored(tmp_path)
    assert (tmp_path / "requeued").read_text().split() == [JOB]
    assert sorted(after.seed) == list(range(SEEDS))
    assert set(after.status) == {"ok"}
    assert set(before.finished_at) <= set(after.finished_at)
    assert {json.loads(details)["RAY_AUTH_MODE"] for details in after.details} == {"token"}


def test_a_job_stops_with_a_message_if_one_node_does_not_join(tmp_path):
    write_experiment(tmp_path, SEEDS)
    with job(tmp_path, BROKEN_NODES="node2") as script:
        eventually(lambda: script.poll() is not None or "1 of 2 nodes joined" in log(tmp_path), 240)
        eventually(lambda: log(tmp_path).count("This node is broken") == 3)
        (timer,) = (each for each in processes_of(tmp_path) if each.info["name"] == "timeout")
        timer.send_signal(signal.SIGALRM)  # Its time is up.
        assert script.wait(120) == 2
    assert "Not all of node[1-2] joined Ray's head at 127.0.0.1:" in log(tmp_path)
    assert not {"requeued", "results"} & {file.name for file in tmp_path.iterdir()}


@pytest.mark.parametrize(
    ("node_addr", "nodes", "said"),
    [
        ("127.0.0.5", "2", "Ray's head did not start on 127.0.0.5:"),
        ("localhost", "2", "Ray's head did not start on 127.0.1.9:"),
        ("localhost", "1", "Ray's head did not start on 127.0.0.1:"),
        ("", "2", "SLURM gives no NodeAddr for node1."),
    ],
)
def test_the_head_is_at_its_node_addr_and_another_node_is_asked_if_that_names_loopback(
    tmp_path, node_addr, nodes, said
):
    (tmp_path / "ray").symlink_to(shutil.which("false"))
    path = f"{tmp_path}{os.pathsep}{ALLOCATION['PATH']}"
    with job(tmp_path, NODE_ADDR=node_addr, SLURM_JOB_NUM_NODES=nodes, PATH=path) as script:
        assert script.wait(60) == 2
    assert said in log(tmp_path)


def test_the_script_says_what_it_needs():
    ran = subprocess.run(["bash", SCRIPT], capture_output=True, text=True)
    assert (ran.returncode, ran.stderr.split()[0]) == (2, "usage:")
