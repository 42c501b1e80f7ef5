"""One run in several processes: a file in which they add up what they spend, and leave their best solution."""

import fcntl
import os
import pickle
import struct
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import astuple, dataclass
from pathlib import Path
from typing import Any

from hfsbench.algorithms.kernels.search import NO_VALUE

_HEAD = struct.Struct("7qd")


@dataclass
class Totals:
    """``unsure`` says that a child gave the run to compiled code, which cannot report here."""

    evaluations: int = 0
    by_children: int = 0
    unsure: int = 0
    best: int = NO_VALUE
    bound: int = 0
    solution_at: int = _HEAD.size
    solution_size: int = 0
    seconds: float = 0.0


class Tally:
    def __init__(self, path: str | None = None) -> None:
        """A new one, or the one at ``path``."""
        if path is None:
            self._file, self.path = tempfile.mkstemp(prefix=_prefix(os.getpid()))
            os.write(self._file, _HEAD.pack(*astuple(Totals())))
        else:
            self._file, self.path = os.open(path, os.O_RDWR), path

    @contextmanager
    def held(self) -> Iterator[Totals]:
        """The totals, which are stored again afterwards. Other processes wait."""
        fcntl.lockf(self._file, fcntl.LOCK_EX)
        try:
            totals = Totals(*_HEAD.unpack(os.pread(self._file, _HEAD.size, 0)))
            try:
                yield totals
            finally:
                os.pwrite(self._file, _HEAD.pack(*vars(totals).values()), 0)
        finally:
            fcntl.lockf(self._file, fcntl.LOCK_UN)

    def solution(self, totals: Totals) -> Any:
        return pickle.loads(os.pread(self._file, totals.solution_size, totals.solution_at))

    def leave(self, totals: Totals, solution: Any, value: int) -> None:
        # After the last one, which so stays whole if this process is killed.
        at = totals.solution_at + totals.solution_size
        size = os.pwrite(self._file, pickle.dumps(solution), at)
        totals.best, totals.solution_at, totals.solution_size = value, at, size

    def remove(self) -> None:
        os.close(self._file)
        Path(self.path).unlink(missing_ok=True)


def remove_tallies_of(pid: int) -> None:
    """Of a process that was killed."""
    for path in Path(tempfile.gettempdir()).glob(f"{_prefix(pid)}*"):
        with suppress(OSError):
            path.unlink()


def _prefix(pid: int) -> str:
    return f"hfsbench-tally-{pid}-"
