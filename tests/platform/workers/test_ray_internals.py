import re
from pathlib import Path

import psutil
import pytest

import hfsbench
from hfsbench import InputError
from hfsbench.platform.workers import ray_internals
from tests.platform.sweeps import experiment


def test_one_module_alone_names_rays_private_parts():
    private = re.compile(r"\bray\.(\w+\.)*_[a-z]|from ray\S* import _|_temp_dir|_system_config")
    found = [file.name for file in Path(hfsbench.__file__).parent.rglob("*.py") if private.search(file.read_text())]
    assert found == ["ray_internals.py"]


def test_a_ray_that_cannot_be_held_to_loopback_is_refused(monkeypatch):
    monkeypatch.delattr("ray._private.ray_constants.ENABLE_RAY_CLUSTER")
    with pytest.raises(InputError, match="cannot be kept from listening on the network"):
        ray_internals.hold_to_loopback()


def test_a_ray_that_cannot_find_its_cluster_needs_an_address(monkeypatch):
    monkeypatch.delattr("ray._private.services.get_ray_address_from_environment")
    with pytest.raises(InputError, match="give the address as HOST:PORT"):
        ray_internals.local_cluster()


def test_services_that_cannot_be_skipped_are_left_alone(monkeypatch):
    from ray._private import utils
    from ray._private.node import Node

    before = dict(vars(Node))
    monkeypatch.delattr("ray._private.node.Node")
    monkeypatch.delattr("ray._private.utils.get_dashboard_dependency_error")
    ray_internals.skip_needless_services()
    assert vars(Node) == before
    assert not hasattr(utils, "get_dashboard_dependency_error")


def test_an_embedded_ray_has_idle_agents_and_its_workers_load_no_arrow(tmp_path):
    assert hfsbench.sweep(experiment("nehh"), tmp_path, workers=1).ok
    ours = psutil.Process().children(recursive=True)
    titles = {process: " ".join(process.cmdline()) for process in ours if process.status() != "zombie"}
    workers = [process for process, title in titles.items() if title.startswith("ray::Worker")]
    assert workers
    assert not [part.path for worker in workers for part in worker.memory_maps() if "libarrow" in part.path]
    assert not [title for title in titles.values() if title.startswith(("ray::DashboardAgent", "ray::RuntimeEnvAgent"))]


@pytest.mark.parametrize("change", ["RAY_RUNTIME_ENV_HOOK", "version"])
def test_the_agents_run_where_they_may_be_needed(change, monkeypatch):
    from ray._private import services

    monkeypatch.setattr(services, "start_ray_process", start := services.start_ray_process)
    if change == "version":
        monkeypatch.setattr("ray.__version__", "2.610.0")
    else:
        monkeypatch.setenv(change, "a.hook")
    ray_internals.skip_agents()
    assert services.start_ray_process is start
