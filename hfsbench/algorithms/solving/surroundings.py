"""What a process that runs algorithms takes over from the one that asks for them, and how it ended."""

import contextlib
import importlib
import os
import signal
import sys
from pathlib import Path
from typing import NamedTuple, Self

_THREADS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS", "NUMBA_NUM_THREADS")


class Surroundings(NamedTuple):
    environment: dict[str, str]
    folder: str
    import_path: list[str]

    @classmethod
    def here(cls, *, one_thread: bool = True) -> Self:
        """The order in which a set gives its texts follows PYTHONHASHSEED, so that is the same for every run."""
        environment = {"PYTHONHASHSEED": "0", **os.environ, **dict.fromkeys(_THREADS if one_thread else (), "1")}
        folder = ""
        with contextlib.suppress(FileNotFoundError):  # It may have been removed under us.
            folder = str(Path.cwd())
        return cls(environment, folder, [os.fspath(entry) for entry in sys.path])

    def adopt(self) -> None:
        if os.environ != self.environment:
            os.environ.clear()
            os.environ.update(self.environment)
        sys.path[:] = self.import_path
        importlib.invalidate_caches()
        with contextlib.suppress(OSError):
            os.chdir(self.folder)


def with_this_package(environment: dict[str, str]) -> dict[str, str]:
    """For a copy of hfsbench that is on the import path without being installed."""
    root = Path(__file__).parents[3]
    if root.name in ("site-packages", "dist-packages"):
        return environment
    return environment | {"PYTHONPATH": os.pathsep.join(filter(None, [str(root), environment.get("PYTHONPATH")]))}


def ending(code: int | None) -> str:
    if code is None:
        return "its process stopped answering"
    if code >= 0:
        return f"its process exited with code {code}"
    hint = ", as happens when memory runs out" if code == -signal.SIGKILL else ""
    return f"its process was ended by signal {-code} ({signal.strsignal(-code)}){hint}"
