"""The command in a process of its own: what it listens on, and what is left when it is stopped."""

import contextlib
import ipaddress
import os
import signal
import subprocess
import sys
import uuid
from pathlib import Path

import psutil
import pytest

from hfsbench._cache import cache_folder
from tests.platform.sweeps import eventually, experiment_file, kill_tree, runs, subject
from tests.ray_extras import with_rays_extras

SEEDS = 50


class Driver:
    """Its environment asks for Ray's worst defaults, and carries a mark by which its processes are found."""

    def __init__(self, folder):
        self.out, self.log, self.home, self.mark = folder / "out", folder / "log", folder / "home", uuid.uuid4().hex
        self.home.mkdir()
        self.pace = folder / "pace"
        self.pace.touch()
        self.experiment = experiment_file(
            folder, subject("logged", log=str(self.log), pace=str(self.pace), last=SEEDS - 1), SEEDS
        )
        settings = {
            "HOME": str(self.home),
            "HFSBENCH_CACHE": str(cache_folder()),
            "DRIVER_MARK": self.mark,
            "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "1",
            "RAY_ADDRESS": "127.0.0.1:1",
            # Or Ray's processes overwrite their environment with their titles.
            "SPT_NOENV": "1",
        }
        command = [sys.executable, "-m", "hfsbench", "run", self.experiment, "--out", self.out, "--workers", "1"]
        self.process = subprocess.Popen(
            command, env=with_rays_extras() | settings, stderr=subprocess.PIPE, text=True, start_new_session=True
        )

    def processes(self):
        found = psutil.process_iter(["environ", "name"])
        return [each for each in found if (each.info["environ"] or {}).get("DRIVER_MARK") == self.mark]

    def finished(self):
        """The seeds of the runs that have ended."""
        return set(map(int, self.log.read_text().split())) if self.log.exists() else set()

    def reaches(self, condition):
        eventually(lambda: condition() or self.process.poll() is not None, 300)
        assert self.process.poll() is None, self.process.stderr.read()


@pytest.fixture
def driver(tmp_path):
    started = Driver(tmp_path)
    yield started
    kill_tree(started.process)
    started.process.stderr.close()


def assert_private(driver):
    addresses = []
    for process in driver.processes():
        with contextlib.suppress(psutil.NoSuchProcess):
            addresses += [end.ip for each in process.net_connections() for end in (each.laddr, each.raddr) if end]
    assert addresses
    assert all(ipaddress.ip_address(address.removeprefix("::ffff:")).is_loopback for address in addresses), addresses
    head = next(process for process in driver.processes() if process.info["name"] == "gcs_server").environ()
    assert head["RAY_AUTH_MODE"] == "token"
    assert (head["RAY_USAGE_STATS_ENABLED"], head["RAY_USAGE_STATS_REPORT_URL"]) == ("0", "off")
    assert Path(head["HOME"], "ray_bootstrap_config.yaml").read_text() == "{}"
    assert not any("_raylet" in part.path for part in psutil.Process(driver.process.pid).memory_maps())
    assert not list(driver.home.iterdir())
    return Path(head["HOME"])


@pytest.mark.parametrize(("stop", "code"), [(signal.SIGINT, 130), (signal.SIGTERM, 143), (signal.SIGKILL, -9)])
def test_a_private_driver_that_is_stopped_leaves_no_process_and_the_same_command_finishes(driver, cli, stop, code):
    driver.reaches(lambda: len(driver.finished()) >= 10)
    rays_folder = assert_private(driver)
    driver.reaches(lambda: len(runs(driver.out)) >= 10)
    stored_before = set(runs(driver.out).seed)
    # A terminal sends Ctrl-C to the whole group.
    (os.killpg if stop == signal.SIGINT else os.kill)(driver.process.pid, stop)
    assert driver.process.wait(120) == code
    eventually(lambda: not driver.processes(), 30)
    assert not rays_folder.exists()
    assert "Traceback" not in driver.process.stderr.read()
    stored = set(runs(driver.out).seed)
    assert stored_before <= stored < set(range(SEEDS))
    driver.pace.unlink()
    driver.log.unlink()
    assert cli("run", driver.experiment, "--out", driver.out).code == 0
    assert sorted(runs(driver.out).seed) == list(range(SEEDS))
    assert driver.finished() == set(range(SEEDS)) - stored


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_a_driver_that_is_stopped_while_ray_starts_leaves_no_process(driver, stop):
    driver.reaches(lambda: len(driver.processes()) >= 4)
    driver.process.send_signal(stop)
    assert driver.process.wait(120) != 0
    eventually(lambda: not driver.processes(), 30)
    assert "Traceback" not in driver.process.stderr.read()
