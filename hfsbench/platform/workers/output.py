"""What a run prints. A row keeps its start and its end."""

import fcntl
import os
import re
import tempfile

KEPT_BYTES = 8192
_MOST_ON_DISK = 2**20
_OUR_NOTICE = re.compile(r"^Compiling for this CPU\..*\n", re.MULTILINE)


class Output:
    """``file`` is the standard output and error of a runner process."""

    def __init__(self) -> None:
        self.file = tempfile.TemporaryFile("a+b", buffering=0)  # noqa: SIM115 - its owner closes it
        # Its mode does not see to that, and a writer would go on at its old place after each truncation.
        fcntl.fcntl(self.file, fcntl.F_SETFL, os.O_APPEND)
        self.clear()

    def clear(self) -> None:
        if self.file.seek(0, os.SEEK_END):
            self.file.truncate(0)
        self._start, self._end, self._size = b"", b"", 0

    def trim(self) -> None:
        """So that a run which prints without end does not fill the disk."""
        if self.file.seek(0, os.SEEK_END) > _MOST_ON_DISK:
            self._take()

    def text(self) -> str | None:
        self._take()
        if not self._size:
            return None
        left_out = self._size - len(self._start) - len(self._end)
        gap = f"\n[... {left_out:,} bytes left out ...]\n".encode() if left_out else b""
        return _OUR_NOTICE.sub("", (self._start + gap + self._end).decode(errors="replace")) or None

    def _take(self) -> None:
        if size := self.file.seek(0, os.SEEK_END):
            first = os.pread(self.file.fileno(), min(size, KEPT_BYTES - len(self._start)), 0)
            last_from = max(len(first), size - KEPT_BYTES)
            last = os.pread(self.file.fileno(), size - last_from, last_from)
            self.file.truncate(0)
            self._start, self._end, self._size = (
                self._start + first,
                (self._end + last)[-KEPT_BYTES:],
                self._size + size,
            )
