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
_SECONDS_PER_LISTING, _SECONDS_PER_MEASURE = 0.05, 0.001
_LONGEST_LINE = 1 << 28
_ERROR_TAIL = 2000


class Process:
    """``status`` and ``errors`` are known once it is stopped. ``status`` is 0 if it was still running.

    Its standard error is passed on to ours as it comes.
    """

    def __init__(
        self,
        guard: "subprocess.Popen[bytes]",
        lifeline: socket.socket,
        questions: socket.socket,
        errors: IO[bytes],
    ) -> None:
        assert guard.stdout is not None
        self._guard, self._lifeline, self._errors, self._output = guard, lifeline, errors, guard.stdout.fileno()
        self._tree: list[psutil.Process] = []
        self._listed_at = time.monotonic()
        self._questions, self._is_asking = questions, True
        self._unfinished, self._unasked = bytearray(), bytearray()
        self._measured_at, self._errors_passed_on = 0.0, 0
        self.cpu_seconds = 0.0
        self.ended = False
        self.status = 0
        self.errors = ""

    def lines(self, timeout: float) -> tuple[list[bytearray], list[bytearray]]:
        """The complete lines of output and of questions, after waiting for any. Brings ``cpu_seconds`` up to date."""
        waiting = select.poll()
        for source in (self._output, self._questions)[: 1 + self._is_asking]:
            waiting.register(source, select.POLLIN)
        ready = dict(waiting.poll(1000 * timeout))
        if self._questions.fileno() in ready:
            self._is_asking = False
            with contextlib.suppress(ConnectionError):
                self._unasked += (chunk := self._questions.recv(1 << 16))
                self._is_asking = bool(chunk)
        if self._output in ready:
            chunk = os.read(self._output, 1 << 20)
            self.ended = not chunk
            self._unfinished += chunk or b"\n" * bool(self._unfinished)
        if self.ended:
            self.stop()
        elif self._output in ready or time.monotonic() - self._measured_at > _SECONDS_PER_MEASURE:
            self._measure()
            self._pass_on_errors()
        return _whole_lines(self._unfinished), _whole_lines(self._unasked)

    def reply(self, line: bytes) -> None:
        with contextlib.suppress(ConnectionError):
            self._questions.sendall(line)

    def _pass_on_errors(self) -> None:
        size = os.fstat(self._errors.fileno()).st_size
        while self._errors_passed_on < size and (
            chunk := os.pread(self._errors.fileno(), 1 << 20, self._errors_passed_on)
        ):
            self._errors_passed_on += len(chunk)
            log(chunk)

    def _measure(self) -> None:
        self._measured_at = time.monotonic()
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
        self._pass_on_errors()
        self._errors.seek(max(0, self._errors.seek(0, os.SEEK_END) - _ERROR_TAIL))
        self.errors = self._errors.read().decode(errors="replace").strip()


def log(text: bytes | bytearray) -> None:
    """Print a program's log on standard error, where it cannot mix with a result. A sweep keeps it in the row."""
    if text:
        print(text.decode(errors="replace"), end="", file=sys.stderr, flush=True)


def _whole_lines(text: bytearray) -> list[bytearray]:
    """Remove the complete lines from the text, and return them."""
    if len(text) > _LONGEST_LINE:
        raise RuntimeError(f"the program printed more than {_LONGEST_LINE >> 20} MB without ending a line")
    complete = text.rfind(b"\n") + 1
    lines = text[:complete].splitlines()
    del text[:complete]
    return lines


@contextlib.contextmanager
def started(program: Sequence[str], files: Path, request: bytes) -> Iterator[Process]:
    """Run without a shell, in an empty folder with links to ``files``, with ``request`` as standard input."""
    (ours, theirs), (answering, asking) = socket.socketpair(), socket.socketpair()
    scratch = tempfile.TemporaryDirectory(prefix="hfsbench-", ignore_cleanup_errors=True)
    with (
        ours,
        theirs,
        answering,
        asking,
        scratch as folder,
        tempfile.TemporaryFile() as given,
        tempfile.TemporaryFile() as errors,
    ):
        given.write(request)
        given.seek(0)
        guard = subprocess.Popen(
            [sys.executable, "-I", "-S", _GUARD, str(theirs.fileno()), str(asking.fileno()), files, *program],
            stdin=given,
            stdout=subprocess.PIPE,
            stderr=errors,
            cwd=folder,
            pass_fds=[theirs.fileno(), asking.fileno()],
            start_new_session=True,
        )
        theirs.close()
        asking.close()
        process = Process(guard, ours, answering, errors)
        with guard:
            try:
                yield process
            finally:
                process.stop()
