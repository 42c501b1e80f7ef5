"""Finding a Ray to run on: the cluster at an address, the one that the user initialised, or our own."""

import contextlib
import ipaddress
import os
import socket
import sys
from collections.abc import Iterator

from hfsbench.platform.workers.embedded import (
    ClusterError,
    Embedded,
    embedded,
    initialise,
    private_ray,
    reread_authentication,
    start_embedded,
    stop_embedded,
)

_PROBE_SECONDS = 5
# Ray's head speaks gRPC, so it answers the greeting of HTTP/2 with a frame of settings.
_SETTINGS = b"\x04"
_GREETING = b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n\0\0\0" + _SETTINGS + b"\0\0\0\0\0"


@contextlib.contextmanager
def connected(address: str | None, cores: int) -> Iterator[Embedded | None]:
    """Gives None on a cluster that is not ours. Only a connection that is made here to one ends here."""
    if address:
        stop_embedded()
    ours, ray = embedded(), sys.modules.get("ray")
    if ray and ray.is_initialized():
        if address not in (None, "auto", current := ray.get_runtime_context().gcs_address):
            raise ClusterError(f"this process is connected to the Ray at {current}, so it cannot use {address}")
        yield ours
    elif address:
        with _joined(address):
            yield None
    else:
        yield start_embedded(cores)


@contextlib.contextmanager
def _joined(address: str) -> Iterator[None]:
    address = _found() if address == "auto" else address
    loopback = _probe(address)
    with private_ray(loopback=loopback) as ray:
        reread_authentication()
        try:
            initialise(address)
        except (ConnectionError, RuntimeError, ValueError, ray.exceptions.RayError) as error:
            ray.shutdown()
            raise ClusterError(f"cannot join the Ray cluster at {address}: {error.__cause__ or error}") from None
        try:
            yield
        finally:
            ray.shutdown()


def _found() -> str:
    if (named := os.environ.get("RAY_ADDRESS", "auto")) not in ("", "auto"):
        return named
    with private_ray(loopback=False) as ray:
        try:
            return str(ray._private.services.get_ray_address_from_environment("auto", None))  # noqa: SLF001
        except ConnectionError:
            raise ClusterError("there is no Ray cluster on this machine for the address 'auto' to find") from None


def _probe(address: str) -> bool:
    """Whether the head is on loopback. Fails at once if there is none, where Ray would try for minutes."""
    host, _, port = address.rpartition(":")
    if "://" in address or not host or not port.isdecimal() or int(port) > 65535:
        raise ClusterError(f"an address is 'auto' or the HOST:PORT that `ray start --head` printed, not {address!r}")
    try:
        with socket.create_connection((host.strip("[]"), int(port)), _PROBE_SECONDS) as head:
            loopback = ipaddress.ip_address(head.getpeername()[0]).is_loopback
            if os.environ.get("RAY_USE_TLS", "0").lower() not in ("1", "true"):
                head.sendall(_GREETING)
                if head.recv(9)[3:4] != _SETTINGS:
                    raise ConnectionError("something else listens there")
    except (OSError, UnicodeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise ClusterError(f"there is no Ray cluster at {address}: {cause}") from None
    return loopback
