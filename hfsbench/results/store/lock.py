"""One writer to a folder, on every file system. A lock never outlives its process for long, however that ends.

`flock` may succeed on each of two machines: NFS with ``nolock`` and Lustre with ``localflock`` keep locks per client.
So every writer also holds a lease. `flock` still answers at once, and covers a writer that is frozen on this machine.
"""

import contextlib
import fcntl
import json
import logging
import os
import socket
import threading
import time
import uuid
from pathlib import Path
from typing import Any, Self

import psutil

from hfsbench.results.store.folder import Folder, StorageError

_LOCK, _LEASE = ".lock", "lease.json"
_RENEW_SECONDS = 2.0
_SILENT_RENEWALS = 6
_log = logging.getLogger("hfsbench")


class Lock:
    """The lease is a file that its holder keeps renewing. Whoever sees it stand still may take it, so no clocks
    are compared.
    """

    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        self._holder = {"token": uuid.uuid4().hex, "machine": _machine(), "pid": os.getpid()}
        with contextlib.ExitStack() as undo:
            if (descriptor := _flocked(folder)) is not None:
                undo.callback(os.close, descriptor)
            self._take_lease(alone_here=descriptor is not None)
            self._undo = undo.pop_all()
        self._released = threading.Event()
        self._renewer = threading.Thread(target=self._renew, daemon=True)
        self._renewer.start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.release()

    def confirm(self) -> None:
        """Raise if another writer has taken over, as it may after this one stood still."""
        lease = _lease_of(self._folder)
        if not lease or lease["token"] != self._holder["token"]:
            raise _refusal(self._folder, lease)

    def release(self) -> None:
        self._released.set()
        self._renewer.join()
        with self._undo, contextlib.suppress(StorageError):
            self.confirm()
            self._folder.remove(_LEASE)

    def _take_lease(self, alone_here: bool) -> None:
        if self._folder.create(_LEASE, self._renewed()):
            return
        first = _lease_of(self._folder)
        if not first and self._folder.path:
            time.sleep(0.3)  # Its maker may be about to write it.
            first = _lease_of(self._folder)
        if first and not (_has_died(first) or (alone_here and first["machine"] == _machine())):
            self._wait_for_silence(first)
        self._folder.write(_LEASE, self._renewed())
        time.sleep(0.3)  # Of two that take over together, the later write wins.
        self.confirm()

    def _wait_for_silence(self, first: dict[str, Any]) -> None:
        seconds = _SILENT_RENEWALS * _RENEW_SECONDS
        _log.warning(f"{self._folder}: waiting up to {seconds:g} s to see whether {_holder_of(first)} still writes.")
        for _ in range(_SILENT_RENEWALS):
            time.sleep(_RENEW_SECONDS)
            if (lease := _lease_of(self._folder)) is None:
                return
            if lease != first:
                raise _refusal(self._folder, lease)

    def _renewed(self) -> bytes:
        return json.dumps(self._holder | {"renewed": time.time()}).encode()

    def _renew(self) -> None:
        while not self._released.wait(_RENEW_SECONDS):
            with contextlib.suppress(StorageError):
                self.confirm()
                self._folder.write(_LEASE, self._renewed())


def is_locked(folder: Folder) -> bool:
    lease = _lease_of(folder)
    if lease and not _has_died(lease) and time.time() - lease["renewed"] < _SILENT_RENEWALS * _RENEW_SECONDS:
        return True
    try:
        if folder.path:
            with (folder.path / _LOCK).open() as file:
                fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except OSError as error:
        return isinstance(error, BlockingIOError)
    return False


def _flocked(folder: Folder) -> int | None:
    """An open file that holds the kernel's lock, or None where there are no locks."""
    if not folder.path:
        return None
    try:
        folder.path.mkdir(parents=True, exist_ok=True)
        descriptor = os.open(folder.path / _LOCK, os.O_RDWR | os.O_CREAT, 0o666)
    except OSError as error:
        raise StorageError(f"{folder}: cannot keep results here: {error.strerror}") from None
    try:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            time.sleep(0.2)  # `is_locked` holds it for an instant.
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        os.close(descriptor)
        if isinstance(error, BlockingIOError):
            raise _refusal(folder, _lease_of(folder)) from None
        return None
    return descriptor


def _refusal(folder: Folder, lease: dict[str, Any] | None) -> StorageError:
    who = f" ({_holder_of(lease)})" if lease else ""
    return StorageError(f"{folder}: another hfsbench is writing to this folder{who}. Wait for it, or choose another.")


def _holder_of(lease: dict[str, Any]) -> str:
    return f"process {lease['pid']} on {lease['machine'].partition(' ')[0]}"


def _lease_of(folder: Folder) -> dict[str, Any] | None:
    # On NFS, a file that is replaced from another machine can be gone for a moment.
    for attempts_left in (2, 1, 0):
        try:
            lease = json.loads(folder.read(_LEASE)) if folder.has(_LEASE) else None
        except StorageError:
            if not attempts_left:
                raise
            time.sleep(0.05)
        except ValueError:
            break
        else:
            return lease if isinstance(lease, dict) and lease.keys() >= {"token", "machine", "pid", "renewed"} else None
    return None


def _has_died(lease: dict[str, Any]) -> bool:
    if lease["machine"] != _machine():
        return False
    try:
        return bool(psutil.Process(lease["pid"]).status() == psutil.STATUS_ZOMBIE)
    except psutil.Error as error:
        return isinstance(error, psutil.NoSuchProcess)


def _machine() -> str:
    """Where a process id has its meaning. Containers may share a host name, and so may clones of one machine."""
    namespace, boot = Path("/proc/self/ns/pid"), Path("/proc/sys/kernel/random/boot_id")
    marks = namespace.readlink() if namespace.exists() else "", boot.read_text().strip() if boot.exists() else ""
    return " ".join(map(str, [socket.gethostname(), *marks]))
