"""Numba's disk cache, changed so that a file which is damaged, stale, gone or not written only costs a compilation.

Numba keeps an index and numbered data files, and trusts both: a cut file raises, a flipped bit runs wrong code, and
two processes can give one number to two entries. Here each entry is one file, which starts with a checksum.

Numba has no hook for this, so its classes are changed, here and nowhere else. That also covers users' own
``cache=True`` functions, whether they were defined before or after.
"""

# ruff: noqa: SLF001
import glob
import hashlib
import pickle
import sys
import uuid
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partialmethod
from pathlib import Path
from typing import Any

import numba
from numba.core import caching, serialize

from hfsbench._numba.claims import claim_or_wait

_SEAL_BYTES = hashlib.sha256().digest_size


@cache
def harden() -> None:
    """A Numba that lacks these classes keeps its own ways."""
    with suppress(AttributeError):
        caches, files = caching.Cache, caching.IndexDataCacheFile
        start, load, save = caches.__init__, caches.load_overload, caches.save_overload
        files.load, files.save, files.flush = _read, _write, _remove_all
        caches.__init__ = partialmethod(_start_or_disable, start)
        caches.load_overload = partialmethod(_load_or_miss, load)
        caches.save_overload = partialmethod(_save_or_skip, save)


def _start_or_disable(function_cache: Any, start: Callable[..., None], py_func: Any) -> None:
    try:
        start(function_cache, py_func)
    except (OSError, RuntimeError):
        # The function's source file is gone, or no folder can be written.
        function_cache.disable()
        function_cache._cache_path, function_cache._cache_file = None, caching.NullCache()


def _load_or_miss(function_cache: Any, load: Callable[..., Any], *arguments: Any) -> Any:
    try:
        return load(function_cache, *arguments)
    except Exception:
        # A sound file can be stale too, and name a class or a module that is no longer there.
        return None


def _save_or_skip(function_cache: Any, save: Callable[..., None], *arguments: Any) -> None:
    try:
        save(function_cache, *arguments)
    except OSError as error:
        # A folder that was deleted just now is made again by the next save.
        if not isinstance(error, FileNotFoundError):
            _say_once(f"Compiled code cannot be saved ({error.strerror}), so it will be compiled again next time.")


@cache
def _say_once(message: str) -> None:
    with suppress(OSError):
        print(message, file=sys.stderr)


def _read(files: Any, key: Any) -> Any:
    path = _path(files, key)
    if not path.exists():
        claim_or_wait(path)
    content = path.read_bytes()
    seal, pickled = content[:_SEAL_BYTES], content[_SEAL_BYTES:]
    if seal != _seal(files, pickled):
        return None
    saved_key, compiled = pickle.loads(pickled)
    return compiled if saved_key == key else None


def _write(files: Any, key: Any, compiled: Any) -> None:
    path, pickled = _path(files, key), serialize.dumps((key, compiled))
    draft = path.with_suffix(f".{uuid.uuid4().hex[:16]}")
    try:
        draft.write_bytes(_seal(files, pickled) + pickled)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _remove_all(files: Any) -> None:
    index = Path(files._index_path)
    for path in index.parent.glob(f"{glob.escape(index.stem)}.*.nbc"):
        with suppress(OSError):
            path.unlink()


def _path(files: Any, key: Any) -> Path:
    """The key holds the arguments' types, the CPU, and hashes of the function's code and closure."""
    return Path(files._index_path).with_suffix(f".{hashlib.sha256(repr(key).encode()).hexdigest()[:16]}.nbc")


def _seal(files: Any, pickled: bytes) -> bytes:
    """It fits only this content, as saved for this function by this Numba from this version of the source."""
    origin = Path(files._index_path).name, numba.__version__, files._source_stamp
    return hashlib.sha256(repr(origin).encode() + pickled).digest()
