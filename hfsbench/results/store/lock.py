"""One writer to a folder. A lock never outlives its process for long, however that ends."""

import contextlib
import fcntl
import json
import os
import socket
import threading
import time
import uuid
from pathlib import Path
from typing import Any

import psutil

from hfsbench.results.store.folder import Folder, StorageError

_LOCK, _LEASE = ".lock", "lease.json"
_RENEW_SECONDS = 2.0
_SILENT_RENEWALS = 6


def locked(folder: Folder) -> "FileLock | Lease":
    if folder.path:
        try:
            folder.path.mkdir(parents=True, exist_ok=True)
            descriptor = os.open(folder.path / _LOCK, os.O_RDWR | os.O_CREAT, 0o666)
        except OSError as error:
            raise StorageError(f"{folder}: cannot keep results here: {error.strerror}") from None
        try:
            return FileLock(descriptor)
        except OSError as error:
            os.close(descriptor)
            if isinstance(error, BlockingIOError):
                raise _refusal(folder) from None
            # Some cluster file systems are mounted without locks.
    return Lease(folder)


def is_locked(folder: Folder) -> bool:
    if lease := _lease_of(folder):
        return not _has_died(lease) and time.time() - lease["renewed"] < _SILENT_RENEWALS * _RENEW_SECONDS
    try:
        if folder.path:
            with (folder.path / _LOCK).open() as file:
                fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except OSError as error:
        return isinstance(error, BlockingIOError)
    return False


def _refusal(folder: Folder) -> StorageError:
    return StorageError(f"{folder}: another hfsbench is writing to this folder. Wait for it, or choose another.")


class FileLock:
    def __init__(self, descriptor: int) -> None:
        self._descriptor = descriptor
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            time.sleep(0.2)  # `is_locked` holds it for an instant.
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)

    def confirm(self) -> None:
        """The kernel holds this lock for as long as the process lives."""

    def release(self) -> None:
        os.close(self._descriptor)


class Lease:
    """A file that its holder keeps renewing. Whoever sees it stand still may take it, so no clocks are compared."""

    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        self._holder = {"token": uuid.uuid4().hex, "machine": _machine(), "pid": os.getpid()}
        self._wait_until_free()
        self._write()
        time.sleep(0.3)  # Of two that start together, the later write wins.
        self.confirm()
        self._released = threading.Event()
        self._renewer = threading.Thread(target=self._renew, daemon=True)
        self._renewer.start()

    def confirm(self) -> None:
        lease = _lease_of(self._folder)
        if not lease or lease["token"] != self._holder["token"]:
            raise _refusal(self._folder)

    def release(self) -> None:
        self._released.set()
        self._renewer.join()
        with contextlib.suppress(StorageError):
            self.confirm()
            self._folder.remove(_LEASE)

    def _wait_until_free(self) -> None:
        first = _lease_of(self._folder)
        if first is None or _has_died(first):
            return
        for _ in range(_SILENT_RENEWALS):
            time.sleep(_RENEW_SECONDS)
            if _lease_of(self._folder) not in (first, None):
                raise _refusal(self._folder)

    def _write(self) -> None:
        self._folder.write(_LEASE, json.dumps(self._holder | {"renewed": time.time()}).encode())

    def _renew(self) -> None:
        while not self._released.wait(_RENEW_SECONDS):
            with contextlib.suppress(StorageError):
                self.confirm()
                self._write()


def _lease_of(folder: Folder) -> dict[str, Any] | None:
    with contextlib.suppress(json.JSONDecodeError):
        return json.loads(folder.read(_LEASE)) if folder.has(_LEASE) else None
    return None


def _has_died(lease: dict[str, Any]) -> bool:
    return lease["machine"] == _machine() and not psutil.pid_exists(lease["pid"])


def _machine() -> str:
    """Where a process id has its meaning: containers may share a host name."""
    namespace = Path("/proc/self/ns/pid")
    return f"{socket.gethostname()} {namespace.readlink() if namespace.exists() else ''}"
