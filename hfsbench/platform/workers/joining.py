"""How a relay gets its Ray: it starts one, or joins a cluster. Ray reads many settings when it is imported."""

import ipaddress
import logging
import os
import secrets
import site
import socket
from collections.abc import Callable
from typing import Any

from hfsbench.platform.workers import ray_internals
from hfsbench.platform.workers.messages import ClusterError, Destination

QUIET = {"RAY_USAGE_STATS_ENABLED": "0", "RAY_USAGE_STATS_REPORT_URL": "off", "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0"}
ON_LOOPBACK = {"RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0"}
_LEAN = {
    "RAY_enable_metrics_collection": "0",
    "RAY_preload_python_modules": "hfsbench.platform.workers.preloaded",
    "RAY_task_events_report_interval_ms": "0",
    "RAY_worker_register_timeout_seconds": "300",
    "RAY_raylet_start_wait_time_s": "100",
}
_NO_CHATTER: dict[str, Any] = {"log_to_driver": False, "logging_level": logging.ERROR}
_PROBE_SECONDS = 5
# Ray's head speaks gRPC, so it answers the greeting of HTTP/2 with a frame of settings.
_SETTINGS = b"\x04"
_GREETING = b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n\0\0\0" + _SETTINGS + b"\0\0\0\0\0"


def join(destination: Destination, loaded: Callable[[], None]) -> None:
    os.environ.update(QUIET)
    if destination.address:
        _join_cluster(destination.address, loaded)
    else:
        _start_own(destination.home, destination.cores, loaded)


def _start_own(home: str, cores: int, loaded: Callable[[], None]) -> None:
    os.environ.update(ON_LOOPBACK | _LEAN, RAY_AUTH_MODE="token", RAY_AUTH_TOKEN=secrets.token_hex(32))
    os.environ.update(PYTHONUSERBASE=site.getuserbase(), HOME=home, RAY_TMPDIR=home)
    import ray

    loaded()
    ray_internals.hold_to_loopback()
    ray_internals.skip_needless_services()
    ray_internals.skip_agents()
    ray_internals.skip_serializers()
    ray.init("local", num_cpus=cores, num_gpus=0, include_dashboard=False, object_store_memory=2**28, **_NO_CHATTER)


def _join_cluster(address: str, loaded: Callable[[], None]) -> None:
    if address == "auto":
        named = os.environ.get("RAY_ADDRESS", "")
        address = ray_internals.local_cluster() if named in ("", "auto") else named
    if loopback := _probe(address):
        os.environ.update(ON_LOOPBACK)
    import ray

    loaded()
    if loopback:
        ray_internals.hold_to_loopback()
    try:
        ray.init(address, **_NO_CHATTER)
    except (ConnectionError, RuntimeError, ValueError, ray.exceptions.RayError) as error:
        raise ClusterError(f"cannot join the Ray cluster at {address}: {error.__cause__ or error}") from None


def is_closed(address: str) -> bool:
    """Whether the head's machine says that nothing listens there."""
    try:
        socket.create_connection(_host_and_port(address), timeout=0.5).close()
    except OSError as error:
        return isinstance(error, ConnectionRefusedError)
    return False


def _probe(address: str) -> bool:
    """Whether the head is on loopback. Fails at once if there is none, where Ray would try for minutes."""
    try:
        with socket.create_connection(_host_and_port(address), _PROBE_SECONDS) as head:
            loopback = ipaddress.ip_address(head.getpeername()[0]).is_loopback
            if os.environ.get("RAY_USE_TLS", "0").lower() not in ("1", "true"):
                head.sendall(_GREETING)
                if head.recv(9)[3:4] != _SETTINGS:
                    raise ConnectionError("something else listens there")
    except (OSError, UnicodeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise ClusterError(f"there is no Ray cluster at {address}: {cause}") from None
    return loopback


def _host_and_port(address: str) -> tuple[str, int]:
    host, _, port = address.rpartition(":")
    if "://" in address or not host or not port.isdecimal() or int(port) > 65535:
        raise ClusterError(f"an address is 'auto' or the HOST:PORT that `ray start --head` printed, not {address!r}")
    return host.strip("[]"), int(port)
