"""A user's program while it runs: its lines of output, and the CPU time of its whole process tree."""

import contextlib
import os
import select
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import IO

import psutil

from hfsbench.algorithms.plugins.process_tree import descendants, reaped_seconds, tree_seconds

_GUARD = Path(__file__).with_name("tree_guard.py")
_SECONDS_PER_LISTING = 0.05
_LONGEST_LINE = 1 << 28
_ERROR_TAIL = 2000


class Process:
    """``status`` and ``errors`` are known once it is stopped. ``status`` is 0 if it was still running."""

    def __init__(self, guard: "subprocess.Popen[bytes]", lifeline: socket.socket, errors: IO[bytes]) -> None:
        assert guard.stdout is not None
        self._guard, self._lifeline, self._errors, self._output = guard, lifeline, errors, guard.stdout.fileno()
        self._tree: list[psutil.Process] = []
        self._listed_at = time.monotonic()
        self._unfinished = bytearray()
        self.cpu_seconds = 0.0
        self.ended = False
        self.status = 0
        self.errors = ""

    def lines(self, timeout: float | None) -> list[bytearray]:
        """The lines that are complete, after waiting for output. Brings ``cpu_seconds`` up to date."""
        waiting = select.poll()
        waiting.register(self._output, select.POLLIN)
        if waiting.poll(None if timeout is None else 1000 * timeout):
            chunk = os.read(self._output, 1 << 20)
            self.ended = not chunk
            self._unfinished += chunk or b"\n"
        if self.ended:
            self.stop()
        else:
            self._measure()
        if len(self._unfinished) > _LONGEST_LINE:
            raise RuntimeError(f"the program printed more than {_LONGEST_LINE >> 20} MB without ending a line")
        complete = self._unfinished.rfind(b"\n") + 1
        lines = self._unfinished[:complete].splitlines()
        del self._unfinished[:complete]
        return lines

    def _measure(self) -> None:
        if not self._tree or time.monotonic() - self._listed_at > _SECONDS_PER_LISTING:
            self._tree, self._listed_at = descendants(self._guard.pid), time.monotonic()
        if self._tree:
            # The first is the guard, of which only the children that it has reaped count.
            with contextlib.suppress(psutil.Error):
                self.cpu_seconds = max(self.cpu_seconds, reaped_seconds(self._tree[0]) + tree_seconds(self._tree[1:]))

    def stop(self) -> None:
        """End the whole tree, and take the exact CPU time."""
        if self._guard.returncode is not None:
            return
        with contextlib.suppress(OSError):
            self._lifeline.shutdown(socket.SHUT_WR)
        with self._lifeline.makefile("rb") as stream:
            status, seconds = stream.read().split() or (b"-9", b"0")
        self._guard.wait()
        self.status, self.cpu_seconds = int(status), max(self.cpu_seconds, float(seconds))
        self._errors.seek(max(0, self._errors.seek(0, os.SEEK_END) - _ERROR_TAIL))
        self.errors = self._errors.read().decode(errors="replace").strip()


@contextlib.contextmanager
def started(program: Sequence[str], files: Path, request: bytes) -> Iterator[Process]:
    """Run without a shell, in an empty folder with links to ``files``, with ``request`` as standard input."""
    ours, theirs = socket.socketpair()
    scratch = tempfile.TemporaryDirectory(prefix="hfsbench-", ignore_cleanup_errors=True)
    with ours, theirs, scratch as folder, tempfile.TemporaryFile() as given, tempfile.TemporaryFile() as errors:
        given.write(request)
        given.seek(0)
        guard = subprocess.Popen(
            [sys.executable, "-I", "-S", _GUARD, str(theirs.fileno()), files, *program],
            stdin=given,
            stdout=subprocess.PIPE,
            stderr=errors,
            cwd=folder,
            pass_fds=[theirs.fileno()],
            start_new_session=True,
        )
        theirs.close()
        process = Process(guard, ours, errors)
        with guard:
            try:
                yield process
            finally:
                process.stop()
