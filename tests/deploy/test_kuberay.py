"""The RayJob's entrypoint and probe, on a real Ray head. KubeRay retries a job that is FAILED, and no STOPPED one."""

import contextlib
import os
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path

import platformdirs
import pytest
import yaml

import hfsbench
from tests.deploy.jobs import DEPLOY, HERE, ON_LOOPBACK, listening_addresses, processes_of
from tests.optional import need_program
from tests.platform.sweeps import eventually, kill_tree
from tests.ray_extras import with_rays_extras

JOB = yaml.safe_load((DEPLOY / "rayjob.yaml").read_text())["spec"]
SUBMITTER = JOB["submitterPodTemplate"]["spec"]
PROBE = SUBMITTER["containers"][0]["livenessProbe"]
EXPERIMENT = 'instances = ["taillard:ta001"]\nalgorithms = ["faulty.py:faulty"]\nbudget.evaluations = 5\n'
IN_THE_IMAGE = ON_LOOPBACK | {
    "PATH": f"{DEPLOY}{os.pathsep}{ON_LOOPBACK['PATH']}",
    "RAY_AUTH_MODE": "token",
    "RAY_AUTH_TOKEN": os.urandom(32).hex(),
    "RAY_USAGE_STATS_ENABLED": "0",
    "RAY_USAGE_STATS_REPORT_URL": "off",
}


@pytest.fixture
def folder(tmp_path):
    shutil.copy(HERE / "faulty.py", tmp_path)
    (tmp_path / "experiment.toml").write_text(EXPERIMENT)
    return tmp_path


def run(folder, *command, **variables):
    environment = with_rays_extras() | IN_THE_IMAGE | variables
    return subprocess.Popen(command, cwd=folder, env=environment, stdout=subprocess.PIPE, text=True)


def outcome(folder, *command, **variables):
    with run(folder, *command, **variables) as process:
        printed = process.communicate()[0]
    return process.returncode, printed


@contextlib.contextmanager
def unused_port():
    with socket.socket() as holder:
        holder.bind(("127.0.0.1", 0))
        yield holder.getsockname()[1]


@contextlib.contextmanager
def head(folder):
    """Gives the address of its dashboard."""
    with unused_port() as port, unused_port() as dashboard, unused_port() as agent, unused_port() as client:
        ports = {"port": port, "dashboard-port": dashboard, "dashboard-agent-listen-port": agent}
        ports |= {"ray-client-server-port": client, "min-worker-port": 0, "max-worker-port": 0}
    with tempfile.TemporaryDirectory(dir="/tmp", ignore_cleanup_errors=True) as home:
        Path(home, "ray_bootstrap_config.yaml").write_text("{}")
        options = ports | {"num-cpus": 1, "object-store-memory": 10**8, "temp-dir": home, "include-log-monitor": False}
        words = [f"--{name}={value}" for name, value in options.items()]
        cache = os.environ.get("HFSBENCH_CACHE") or str(platformdirs.user_cache_path("hfsbench"))
        started = Path(home, "ray_current_cluster")
        for _ in range(3):  # On a busy machine, Ray may give up on its own agents.
            with run(folder, "ray", "start", "--head", "--block", *words, HOME=home, HFSBENCH_CACHE=cache) as process:
                try:
                    eventually(lambda process=process: process.poll() is not None or started.exists())
                    if started.exists():
                        assert listening_addresses(processes_of(folder)) == {"127.0.0.1"}
                        yield f"127.0.0.1:{dashboard}"
                        return
                finally:
                    kill_tree(process)
        pytest.fail("Ray's head did not start")


def test_failed_runs_stop_the_job_and_a_silent_head_fails_the_probe(folder):
    need_program("wget")
    entrypoint = JOB["entrypoint"].replace("/experiment/", f"{folder}/").replace("/results/", f"{folder}/")
    with head(folder) as dashboard:
        submit = ("ray", "job", "submit", f"--address=http://{dashboard}", f"--submission-id={JOB['jobId']}")
        _, log = outcome(folder, *submit, "--", *entrypoint.split())
        assert "No run is missing" in log
        assert f"Job '{JOB['jobId']}' was stopped" in log
        assert hfsbench.status(folder / "sweep").failed == 1

        assert outcome(folder, *PROBE["exec"]["command"], RAY_DASHBOARD_ADDRESS=dashboard)[0] == 0
        (server,) = (each for each in processes_of(folder) if each.info["name"] == "gcs_server")
        server.suspend()
        assert outcome(folder, *PROBE["exec"]["command"], RAY_DASHBOARD_ADDRESS=dashboard)[0] != 0


@pytest.mark.parametrize(
    ("experiment", "crash", "status", "stops"),
    [("missing.toml", "", 2, True), ("experiment.toml", "", 2, False), ("experiment.toml", "yes", 1, False)],
    ids=["bad input", "no cluster", "a crash"],
)
def test_the_job_is_left_to_fail_only_where_another_try_can_help(folder, experiment, crash, status, stops):
    (folder / "ray").symlink_to(shutil.which("true"))
    path = f"{folder}{os.pathsep}{IN_THE_IMAGE['PATH']}"
    with unused_port() as port:
        command = ("kuberay-run", experiment, "--out=sweep", f"--address=127.0.0.1:{port}")
        code, printed = outcome(folder, *command, PATH=path, CRASH=crash)
    assert (code, "the job stops" in printed) == (status, stops)


def test_the_submitter_gives_up_on_a_silent_head_before_kuberay_does():
    tries = JOB["submitterConfig"]["backoffLimit"] + 1
    probing = PROBE["periodSeconds"] * PROBE["failureThreshold"] + PROBE["timeoutSeconds"]
    # Kubernetes waits 10 s before a Job's second pod, and twice as long before each further one.
    pauses = 10 * (2 ** (tries - 1) - 1)
    a_pod_starts = 60
    assert tries * (probing + SUBMITTER["terminationGracePeriodSeconds"] + a_pod_starts) + pauses < 300
    assert SUBMITTER["restartPolicy"] == "Never"
