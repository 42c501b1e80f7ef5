"""The Ray that hfsbench starts for itself: on loopback, behind a token, and kept until Python exits."""

import atexit
import contextlib
import logging
import os
import secrets
import signal
import site
import sys
import threading
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import psutil

from hfsbench._errors import InputError
from hfsbench.platform.workers.ray_home import RayHome

_QUIET = {"RAY_USAGE_STATS_ENABLED": "0", "RAY_USAGE_STATS_REPORT_URL": "off", "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0"}
_LEAN = {
    "RAY_enable_metrics_collection": "0",
    "RAY_task_events_report_interval_ms": "0",
    "RAY_worker_register_timeout_seconds": "300",
}
_NEEDLESS_SERVICES = ("start_api_server", "start_monitor", "start_log_monitor")
_STARTS = 3
_OUTWARD = "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER"


class ClusterError(InputError):
    """Ray cannot be reached, or cannot run what the driver has."""


@dataclass
class Embedded:
    """``spare`` holds the warm workers of earlier sessions. ``undo`` restores the environment."""

    node: str
    undo: contextlib.ExitStack
    spare: list[Any] = field(default_factory=list)


_running: Embedded | None = None


def embedded() -> Embedded | None:
    """The embedded Ray, unless there is none or the user has shut it down."""
    if _running:
        import ray

        if not (ray.is_initialized() and ray.get_runtime_context().get_node_id() == _running.node):
            _forget()
    return _running


def start_embedded(cores: int) -> Embedded:
    global _running
    with contextlib.ExitStack() as undo:
        undo.callback(reread_authentication)
        undo.enter_context(environment(RAY_AUTH_MODE="token", RAY_AUTH_TOKEN=secrets.token_hex(32)))
        ray = undo.enter_context(private_ray(loopback=True))
        reread_authentication()
        undo.callback(_started_in_the_end(cores).remove)
        _running = Embedded(ray.get_runtime_context().get_node_id(), undo.pop_all())
    atexit.register(stop_embedded)
    return _running


def _started_in_the_end(cores: int) -> RayHome:
    # Ray gives one of its agents a fixed time to start, which a busy machine or a cold network disk can exceed.
    for _ in range(_STARTS - 1):
        with contextlib.suppress(ClusterError):
            return _started(cores)
        logging.getLogger("hfsbench").warning("Ray did not start. Trying again.")
    return _started(cores)


def _started(cores: int) -> RayHome:
    home = RayHome()
    small = {"num_cpus": cores, "num_gpus": 0, "include_dashboard": False, "object_store_memory": 2**28}
    try:
        with environment(HOME=str(home.path), PYTHONUSERBASE=site.getuserbase(), **_LEAN), _without_needless_services():
            initialise("local", _temp_dir=str(home.path), **small)
    except BaseException as error:
        _end_half_started(home.path)
        if isinstance(error, Exception):
            home.abandon()
            raise ClusterError(f"Ray did not start on this machine: {error} Its logs are in {home.path}") from None
        home.remove()
        raise
    return home


@contextlib.contextmanager
def _without_needless_services() -> Iterator[None]:
    """The dashboard's server, the autoscaler and the log relay: `ray.init` starts them whatever it is told."""
    from ray._private.node import Node

    with contextlib.ExitStack() as undo:
        for name in _NEEDLESS_SERVICES:
            if start := getattr(Node, name, None):
                undo.callback(setattr, Node, name, start)
                setattr(Node, name, lambda *_, **__: None)
        yield


def _end_half_started(folder: Path) -> None:
    """`ray.shutdown` knows nothing of the processes of a start that failed."""
    for child in psutil.Process().children(recursive=True):
        with contextlib.suppress(psutil.Error):
            if any(str(folder) in argument for argument in child.cmdline()):
                child.kill()
    sys.modules["ray"].shutdown()


def stop_embedded() -> None:
    if running := embedded():
        import ray

        running.spare.clear()
        ray.shutdown(wait_for_processes=True)
        _forget()


def _forget() -> None:
    global _running
    assert _running
    ended, _running = _running, None
    ended.undo.close()


@contextlib.contextmanager
def private_ray(*, loopback: bool) -> Iterator[Any]:
    """Ray, set to report to nobody, and with ``loopback`` to listen on no outward address."""
    with environment(**_QUIET, **({_OUTWARD: "0"} if loopback else {})):
        import ray
        from ray._private import ray_constants

        # Ray reads these when it is imported, which may have happened already.
        ray_constants.ENABLE_RAY_CLUSTER = not loopback and os.environ.get(_OUTWARD) != "0"
        ray_constants.RAY_ENABLE_UV_RUN_RUNTIME_ENV = False
        yield ray


def initialise(address: str, **options: Any) -> None:
    """`ray.init`, without its chatter and with the handler of SIGTERM left as it was."""
    import ray

    handler = signal.getsignal(signal.SIGTERM)
    try:
        ray.init(address, log_to_driver=False, logging_level=logging.ERROR, **options)
    finally:
        if handler is not None and threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGTERM, handler)


def reread_authentication() -> None:
    """Ray keeps the mode and the token that it first saw."""
    if (ray := sys.modules.get("ray")) and not ray.is_initialized():
        ray._raylet.Config.initialize("")  # noqa: SLF001
        ray._raylet.AuthenticationTokenLoader.instance().reset_cache()  # noqa: SLF001


@contextlib.contextmanager
def environment(**settings: str) -> Iterator[None]:
    before = {name: os.environ.get(name) for name in settings}
    os.environ.update(settings)
    try:
        yield
    finally:
        for name, value in before.items():
            if value is None:
                os.environ.pop(name, None)
            else:
                os.environ[name] = value
