"""Finding a Ray to run on: the cluster at an address, the one that the user initialised, or our own."""

import logging
import sys

from hfsbench.platform.workers.embedded import EmbeddedLink, embedded_link
from hfsbench.platform.workers.link import BorrowedLink, Link, ProcessLink
from hfsbench.platform.workers.messages import ClusterError, Destination

_MOST_LOSSES = 5
_ADVICE = "What was stored is intact, and the same command does only what is missing"
_log = logging.getLogger("hfsbench")


def connect(address: str | None, cores: int) -> Link:
    if (ray := sys.modules.get("ray")) and ray.is_initialized():
        if address not in (None, "auto", current := ray.get_runtime_context().gcs_address):
            raise ClusterError(f"this process is connected to the Ray at {current}, so it cannot use {address}")
        return BorrowedLink(current)
    return ProcessLink(Destination(address)) if address else embedded_link(cores)


def reconnect(lost: Link, cause: str, losses: int, cores: int) -> Link:
    """A link in place of the lost one. ``losses`` counts those since a worker was last ready."""
    if isinstance(lost, EmbeddedLink):
        lost.end(keep_logs=losses >= _MOST_LOSSES)
        if losses >= _MOST_LOSSES:
            raise ClusterError(f"Ray does not start on this machine: {cause}. Its logs are in {lost.home.path}")
        _log.warning(f"The embedded Ray failed: {cause}. Starting it again.")
        return EmbeddedLink(cores)
    lost.end()
    if not lost.view:
        raise ClusterError(f"cannot join the Ray cluster at {lost.address}: {cause}. {_ADVICE}")
    message = f"lost the Ray cluster at {lost.address}: {cause}. {_ADVICE}"
    if isinstance(lost, BorrowedLink):
        raise ClusterError(f"{message}. Call ray.shutdown() now, or Ray may end this process")
    if lost.is_late or losses >= _MOST_LOSSES:
        raise ClusterError(message)
    _log.warning(f"Lost the connection to the Ray cluster at {lost.address}: {cause}. Joining it again.")
    return ProcessLink(Destination(lost.address))
