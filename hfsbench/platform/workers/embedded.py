"""The Ray that hfsbench starts for itself: on loopback, behind a token, and kept until Python exits."""

import atexit
import contextlib
import os

import psutil

from hfsbench.platform.workers.link import ProcessLink
from hfsbench.platform.workers.messages import Destination
from hfsbench.platform.workers.provenance import local_cores
from hfsbench.platform.workers.ray_home import RayHome

_VITAL = {"gcs_server", "raylet"}
# Those that no session uses now. Sessions in several threads have one each.
_kept: list["EmbeddedLink"] = []


class EmbeddedLink(ProcessLink):
    is_embedded = True
    _joining_seconds = 120.0

    def __init__(self, cores: int) -> None:
        self.home = RayHome()
        self._seen: set[str] = set()
        self._owner = os.getpid()
        super().__init__(Destination(home=str(self.home.path), cores=cores))
        atexit.register(self.end)

    def release(self) -> None:
        if self.view and self._owner and not self.has_failed():
            _kept.append(self)
        else:
            self.end()

    def end(self, *, keep_logs: bool = False) -> None:
        if self._owner == os.getpid():
            self._owner = 0
            atexit.unregister(self.end)
            super().end()
            (self.home.abandon if keep_logs else self.home.remove)()

    def _fault_among(self, members: list[psutil.Process]) -> str | None:
        """Ray itself takes a quarter of a minute or more to notice."""
        names = set()
        for member in members:
            with contextlib.suppress(psutil.Error):
                names.add(member.name())
        self._seen |= names & _VITAL
        return f"its {min(missing)} has ended" if (missing := self._seen - names) else None


def embedded_link(cores: int) -> EmbeddedLink:
    with contextlib.suppress(IndexError):
        return _kept.pop()
    return EmbeddedLink(cores)


def start_embedded() -> None:
    """Let Ray start while the caller gets its sweep ready."""
    _kept.append(embedded_link(local_cores()))


def stop_embedded() -> None:
    while _kept:
        _kept.pop().end()


os.register_at_fork(after_in_child=_kept.clear)
