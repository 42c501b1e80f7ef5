"""A cluster of several nodes on loopback. Its head has no CPU, as on Kubernetes."""

import contextlib
import http.server
import json
import os
import secrets
import shutil
import socket
import tempfile
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from unittest import mock

import psutil
import pytest

import hfsbench
from hfsbench import InputError
from hfsbench.platform import progress
from hfsbench.platform.workers import crew, link
from hfsbench.platform.workers.joining import ON_LOOPBACK, QUIET
from hfsbench.platform.workers.ray_internals import hold_to_loopback, skip_agents, skip_needless_services
from tests.platform.sweeps import eventually, experiment, experiment_file, is_alive, runs, subject

# Such a raylet never kills a frozen worker, as happens with any raylet whose connection to the worker has timed out.
LENIENT = {"RAY_kill_worker_timeout_milliseconds": "3600000"}


def environment(**settings):
    return mock.patch.dict(os.environ, settings)


class Nodes:
    def __init__(self, folder):
        from ray.cluster_utils import Cluster

        (folder / "ray_bootstrap_config.yaml").write_text("{}")
        quick = {"health_check_initial_delay_ms": 0, "health_check_period_ms": 500, "health_check_failure_threshold": 8}
        head = {"num_cpus": 0, "include_dashboard": False, "_system_config": quick}
        self.cluster, self._named = Cluster(), {}
        with environment(HOME=str(folder)):
            self._start(**head)
        self.address = self.cluster.address

    def add(self, name, cpus=1, **settings):
        with environment(NODE_NAME=name, **settings):
            self._named[name] = self._start(num_cpus=cpus)
        return self._named[name]

    def only(self, name=None, **settings):
        """A node takes seconds to start, so one of this name is taken over from the last test."""
        for other in self._named.keys() - {name}:
            self.remove(other)
        return name and (self._named.get(name) or self.add(name, **settings))

    def _start(self, **options):
        # A node gives its agent a fixed time to start, which a busy machine can exceed.
        for _ in range(2):
            with contextlib.suppress(Exception):
                return self.cluster.add_node(object_store_memory=2**27, **options)
        return self.cluster.add_node(object_store_memory=2**27, **options)

    def remove(self, name):
        self.cluster.remove_node(self._named.pop(name), allow_graceful=False)

    def living(self):
        return sum(node["Alive"] for node in self.cluster.global_state.node_table())

    def demand(self):
        """What an autoscaler would be asked for."""
        from ray.autoscaler.v2.sdk import get_cluster_status

        demands = get_cluster_status(self.address).resource_demands.ray_task_actor_demand
        return sum(each.count * each.bundle.get("CPU", 0) for demand in demands for each in demand.bundles_by_count)


@pytest.fixture(scope="module")
def nodes():
    folder = Path(tempfile.mkdtemp(prefix="ray", dir="/tmp"))
    with (
        environment(**QUIET, **ON_LOOPBACK, RAY_AUTH_MODE="token"),
        environment(RAY_AUTH_TOKEN=secrets.token_hex(32), RAY_TMPDIR=str(folder), RAY_enable_metrics_collection="0"),
    ):
        hold_to_loopback()
        skip_needless_services()
        skip_agents()
        started = Nodes(folder)
        yield started
        started.cluster.shutdown()
    shutil.rmtree(folder, ignore_errors=True)


def process_of(node, kind):
    return psutil.Process(node.all_processes[kind][0].process.pid)


def with_other_numba(folder):
    (folder / "numba-0.1.dist-info").mkdir()
    (folder / "numba-0.1.dist-info" / "METADATA").write_text("Name: numba\nVersion: 0.1\n")
    return {"PYTHONPATH": os.pathsep.join(filter(None, [str(folder), os.environ.get("PYTHONPATH")]))}


def test_demand_shows_nodes_join_and_the_runs_of_a_dead_node_move(nodes, tmp_path, caplog, monkeypatch):
    monkeypatch.setattr(progress, "HOLD_UP_SECONDS", 0)
    nodes.only()
    plan = experiment(subject("gated", gate=str(tmp_path)), seeds=8, timeout=600)
    with ThreadPoolExecutor() as background:
        sweep = background.submit(hfsbench.sweep, plan, tmp_path / "out", address=nodes.address)

        def seen(condition):
            eventually(lambda: condition() or (sweep.done() and pytest.fail(str(sweep.result()))))

        try:
            seen(lambda: nodes.demand() >= 2)
            seen(lambda: "Waiting for the cluster to have a free CPU" in caplog.text)
            nodes.add("doomed")
            seen(lambda: list(tmp_path.glob("*-on-doomed-*")))
            nodes.add("unfit", **with_other_numba(tmp_path))
            seen(lambda: "numba 0.1" in caplog.text)
        finally:
            nodes.add("survivor")
            try:
                seen(lambda: list(tmp_path.glob("*-on-survivor-*")))
                nodes.remove("doomed")
                # A worker outlives its node for a moment, in which it could still finish its run.
                (marker,) = tmp_path.glob("*-on-doomed-*")
                seen(lambda: not is_alive(int(marker.name.rsplit("-", 1)[1])))
            finally:
                (tmp_path / "open").touch()
        assert sweep.result().ok == 8
    rows = runs(tmp_path / "out")
    assert sorted(rows.seed) == list(range(8))
    assert {json.loads(details)["node"] for details in rows.details} == {"survivor"}
    assert sorted(rows.attempts) == [1] * 7 + [2]


def test_a_node_with_other_packages_is_named(nodes, tmp_path, cli):
    nodes.only("unfit", **with_other_numba(tmp_path))
    file = experiment_file(tmp_path, subject("once"))
    outcome = cli("run", file, "--out", tmp_path / "out", "--address", nodes.address)
    assert outcome.code == 2
    assert f"the node {socket.gethostname()} has numba 0.1 where the driver has" in outcome.err
    assert runs(tmp_path / "out").empty


def test_only_the_run_that_fills_a_node_is_blamed_when_rays_monitor_kills_workers(nodes, tmp_path):
    memory = psutil.virtual_memory()
    # The monitor watches the whole machine, so other tests need room too.
    room = min(2.5e9, max(1.2e9, memory.available / 6))
    threshold = (memory.total - memory.available + room) / memory.total
    nodes.only("small", cpus=2, RAY_memory_usage_threshold=str(threshold))
    greedy = subject("grows", most=min(7e9, memory.available / 2), marker=str(tmp_path / "growing"))
    hfsbench.sweep(experiment(greedy, seeds=4, timeout=300), tmp_path / "out", address=nodes.address, workers=2)
    rows = runs(tmp_path / "out").set_index("seed").sort_index()
    assert rows.status.tolist() == ["error", "ok", "ok", "ok"]
    assert "ran out of memory, also with no other run on it" in rows.error[0]
    assert rows.attempts[1] > 1


def test_a_wrong_token_is_named(nodes, tmp_path):
    with environment(RAY_AUTH_TOKEN="wrong"), pytest.raises(InputError, match=r"(?i)cannot join.*token"):
        hfsbench.sweep(experiment("ils"), tmp_path, address=nodes.address)


def test_an_address_without_a_cluster_is_named(tmp_path):
    with socket.socket() as closed, http.server.HTTPServer(("127.0.0.1", 0), http.server.BaseHTTPRequestHandler) as web:
        closed.bind(("127.0.0.1", 0))
        threading.Thread(target=web.handle_request, daemon=True).start()
        causes = {
            f"127.0.0.1:{closed.getsockname()[1]}": "no Ray cluster at .*refused",
            f"127.0.0.1:{web.server_port}": "something else listens",
            "head": "HOST:PORT",
        }
        for address, cause in causes.items():
            with pytest.raises(InputError, match=cause):
                hfsbench.sweep(experiment("ils"), tmp_path, address=address)


def test_a_ray_that_the_user_initialised_is_used_and_left_running(nodes, tmp_path):
    import ray

    nodes.only("plain")
    ray.init(nodes.address)
    try:
        hfsbench.sweep(experiment(subject("napping")), tmp_path)
        assert json.loads(runs(tmp_path).details[0])["node"] == "plain"
        eventually(lambda: ray.available_resources().get("CPU") == 1)
    finally:
        ray.shutdown()


def test_a_request_that_a_frozen_raylet_holds_goes_to_a_free_node(nodes, tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(progress, "HOLD_UP_SECONDS", 0)
    monkeypatch.setattr(crew, "UNSERVED_SECONDS", 1)
    monkeypatch.setattr(crew, "STARTING_SECONDS", 3600)
    process_of(nodes.only("plain"), "raylet").suspend()
    with ThreadPoolExecutor() as background:
        plan = experiment(subject("napping"), seeds=2)
        sweep = background.submit(hfsbench.sweep, plan, tmp_path, address=nodes.address, workers=1)
        try:
            eventually(lambda: "Waiting for the cluster to have a free CPU" in caplog.text)
        finally:
            nodes.add("lenient", **LENIENT)
        assert sweep.result().ok == 2
    assert nodes.living() == 3, "the sweep waited for the head to give the frozen node up"


def test_a_frozen_worker_is_replaced_and_a_frozen_or_dead_head_is_an_error(nodes, tmp_path, caplog, monkeypatch):
    """This one comes last, since it ends the cluster."""
    monkeypatch.setattr(progress, "HOLD_UP_SECONDS", 0)
    monkeypatch.setattr(crew, "FROZEN_SECONDS", 2)
    monkeypatch.setattr(crew, "_PING_SECONDS", 0.5)
    nodes.only("lenient", **LENIENT)
    head = process_of(nodes.cluster.head_node, "gcs_server")
    plan = experiment(subject("gated", gate=str(tmp_path)), timeout=600)

    def next_worker():
        (marker,) = eventually(lambda: list(tmp_path.glob("0-on-*")))
        marker.unlink()
        return psutil.Process(int(marker.name.rsplit("-", 1)[1]))

    with ThreadPoolExecutor() as background:
        try:
            sweep = background.submit(hfsbench.sweep, plan, tmp_path / "out", address=nodes.address)
            (frozen := next_worker()).suspend()
            assert next_worker() != frozen
            assert not is_alive(frozen.pid)
            with monkeypatch.context() as patch:
                patch.setattr(link, "SILENT_SECONDS", 3)
                head.suspend()
                with pytest.raises(InputError, match=r"lost the Ray cluster at .* has not answered"):
                    sweep.result()
                head.resume()
            assert f"Waiting for Ray's head at {nodes.address}" in caplog.text
            sweep = background.submit(hfsbench.sweep, plan, tmp_path / "out", address=nodes.address)
            next_worker()
        finally:
            head.kill()
        with pytest.raises(InputError, match=r"lost the Ray cluster at .* its head has ended"):
            sweep.result()
    assert runs(tmp_path / "out").empty
