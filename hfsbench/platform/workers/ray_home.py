"""The temporary folder of an embedded Ray.

When a driver is killed, this file runs as a script and clears up. Failing that, the next start removes the folder.
"""

import contextlib
import fcntl
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

_MARK = "hfsbench-driver.lock"
# Ray's sockets lie below its folder, and a socket's path has about 100 characters at most.
_LONGEST_TEMPORARY_PATH = 16


class RayHome:
    """In use for as long as its mark is locked, which the kernel ends with the process."""

    def __init__(self) -> None:
        parent = tempfile.gettempdir()
        parent = parent if len(parent) <= _LONGEST_TEMPORARY_PATH else "/tmp"
        _remove_abandoned(Path(parent))
        self.path = Path(tempfile.mkdtemp(prefix="hfs", dir=parent))
        self._lock, draft = tempfile.mkstemp(dir=self.path)
        with contextlib.suppress(OSError):  # Where there are no locks, it stays unmarked.
            fcntl.flock(self._lock, fcntl.LOCK_EX)
            Path(draft).rename(self.path / _MARK)
        # A head that finds no such file in its home asks the clouds' metadata services who hosts it.
        (self.path / "ray_bootstrap_config.yaml").write_text("{}")
        self._janitor = subprocess.Popen(
            ["/bin/sh", "-c", 'read _; exec "$@"', "sh", sys.executable, "-P", __file__, self.path],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )

    def abandon(self) -> None:
        """Leave its logs until the next start."""
        with self._janitor:
            self._janitor.kill()
        os.close(self._lock)

    def remove(self) -> None:
        shutil.rmtree(self.path, ignore_errors=True)
        self.abandon()


def _remove_abandoned(parent: Path) -> None:
    for folder in parent.glob("hfs*"):
        with contextlib.suppress(OSError):
            if folder.lstat().st_uid == os.getuid():
                with (folder / _MARK).open("r+") as mark:
                    fcntl.flock(mark, fcntl.LOCK_EX | fcntl.LOCK_NB)
                    shutil.rmtree(folder)


def _clear_up(home: Path) -> None:
    """Ray's agents outlive a killed driver by a minute, in which they try to tell a head that is gone."""
    for _ in range(3):
        for process in psutil.process_iter():
            with contextlib.suppress(psutil.Error):
                if _belongs_to(home, process):
                    process.kill()
        time.sleep(0.3)
    shutil.rmtree(home, ignore_errors=True)


def _belongs_to(home: Path, process: psutil.Process) -> bool:
    """Once an agent has started, it replaces its arguments with a title, and has its log open."""
    words = process.cmdline()
    if words and words[0].startswith("ray::"):
        return any(Path(file.path).is_relative_to(home.resolve()) for file in process.open_files())
    return f"--temp-dir={home}/ray" in words


if __name__ == "__main__":
    _clear_up(Path(sys.argv[1]))
