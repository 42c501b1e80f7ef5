"""Private copies of users' files. A folder is named after its content, so nothing in it can be stale.

Programs and libraries are read from disk for as long as they run. So the copies are kept in this node's temporary
folder, and not in the cache, which users may delete at any time and which may be a shared home with a quota.
"""

import atexit
import os
import shutil
import socket
import stat
import tempfile
import uuid
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from hfsbench._cache import cache_folder
from hfsbench._errors import InputError

_READ_AND_RUN = 0o500


def copy_out(digest: str, files: Mapping[str, bytes]) -> Path:
    """A folder that holds these files, in the first place that can take them."""
    if any(b"numba" in content for name, content in files.items() if name.endswith(".py")):
        # A function with a signature reads Numba's cache, beside its copy, as soon as its module loads.
        from hfsbench._numba.cache import harden

        harden()
    # A node that replaces a file on a shared disk would end the program that another node runs from it.
    name = f"{digest}-{socket.gethostname()}"
    for place in (_on_this_node, _in_the_cache, _for_this_process):
        try:
            return _fill(place() / name, files)
        except OSError as error:
            cause = error.strerror
    if all(file.endswith(".py") for file in files):
        # Modules run from memory. Only Numba's cache and the lines in tracebacks need the files.
        return _in_the_cache() / name
    raise InputError(f"an algorithm's files cannot be copied: {cause}. Set TMPDIR to a folder with room")


def _on_this_node() -> Path:
    """One folder for all of a user's processes on this node, so that they share what Numba compiles."""
    folder = Path(tempfile.gettempdir()) / f"hfsbench.{os.getuid()}"
    folder.mkdir(mode=0o700, exist_ok=True)
    found = folder.lstat()
    if not stat.S_ISDIR(found.st_mode) or found.st_uid != os.getuid() or found.st_mode & 0o022:
        raise PermissionError(f"others could change what is run from {folder}")
    if os.statvfs(folder).f_flag & getattr(os, "ST_NOEXEC", 0):
        raise PermissionError(f"no program can be run from {folder}")
    return folder


def _in_the_cache() -> Path:
    return cache_folder().absolute() / "algorithms"


def _for_this_process() -> Path:
    folder = tempfile.mkdtemp(prefix="hfsbench-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)


def _fill(folder: Path, files: Mapping[str, bytes]) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        if not _holds(folder / name, content):
            _replace(folder / name, content)
    return folder


def _holds(path: Path, content: bytes) -> bool:
    with suppress(OSError):
        return path.stat().st_mode & _READ_AND_RUN == _READ_AND_RUN and path.read_bytes() == content
    return False


def _replace(path: Path, content: bytes) -> None:
    """Write the file in one step, since other workers on this node may be writing or running the same one."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{uuid.uuid4().hex}")
    try:
        draft.write_bytes(content)
        draft.chmod(_READ_AND_RUN)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
