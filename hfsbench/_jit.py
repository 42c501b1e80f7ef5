"""Numba compilation: a disk cache that notices every edit, and an account of the time that it takes."""

import hashlib
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any, TypeVar, cast

import llvmlite.binding
import numba
from numba.core import event

from hfsbench._cache import cache_folder
from hfsbench._numba.cache import harden
from hfsbench._source_digest import source_digest

F = TypeVar("F", bound=Callable[..., Any])
_OPTIONS: dict[str, Any] = {"error_model": "numpy"}

try:
    from hfsbench._numba.parts import Pipeline, register_part

    _OPTIONS["pipeline_class"] = Pipeline
except (ImportError, AttributeError):
    # A Numba that lacks what that builds on compiles in its own, slower way.
    def register_part(function: Callable[..., Any], *, is_leaf: bool = False, is_rare: bool = False) -> None:
        as_leaf = {"_nrt": False, "forceinline": True} if is_leaf else {}
        numba.extending.register_jitable(**as_leaf, **_OPTIONS)(function)


def jit(function: F) -> F:
    """Compile a function that Python calls, and keep it on disk with all that it calls."""
    register_part(function)
    with _cache_for(function):
        return cast(F, numba.njit(cache=True, nogil=True, no_cfunc_wrapper=True, **_OPTIONS)(function))


def helper(function: F) -> F:
    """Compile a function that only compiled code calls, which spares the wrappers for Python."""
    register_part(function)
    return function


def leaf(function: F) -> F:
    """A `helper` for inner loops. It skips reference counting, so it must not create or return arrays."""
    register_part(function, is_leaf=True)
    return function


def rare(function: F) -> F:
    """A `leaf` that inner loops seldom call. It is not inlined, which spares compiling it at each call."""
    register_part(function, is_rare=True)
    return function


def native(function: Callable[..., Any], signature: Any, variant: str) -> Any:
    """Compile one variant of a closure now, to be called by its address.

    It may close over plain values only: Numba's cache compares their pickles.
    """
    # Variants that different processes compiled under one name could be taken for each other once both are loaded.
    function.__qualname__ = function.__name__ = f"{function.__name__}_{variant}"
    with _cache_for(function):
        return numba.cfunc(signature, cache=True, **_OPTIONS)(function)


@cache
def cpu_features() -> frozenset[str]:
    """What the compiler may use: this CPU's features, unless NUMBA_CPU_FEATURES says otherwise."""
    listed = numba.config.CPU_FEATURES
    if listed is None:
        listed = numba.core.codegen.get_host_cpu_features()
    return frozenset(feature[1:] for feature in listed.split(",") if feature.startswith("+"))


@contextmanager
def _cache_for(function: Callable[..., Any]) -> Iterator[None]:
    # Numba looks only at the function's own file, so the folder's name covers the files that it imports.
    # If that folder cannot be written, Numba must not turn to one of its own, which would miss edits to those.
    folder = cache_folder() / "compiled" / _target() / source_digest(function.__module__)
    config = numba.config
    previous = config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES
    config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES = str(folder), "UserProvidedCacheLocator"
    try:
        yield
    finally:
        config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES = previous


@cache
def _target() -> str:
    cpu = numba.config.CPU_NAME or llvmlite.binding.get_host_cpu_name()
    return hashlib.sha256(f"{numba.__version__}{cpu}{sorted(cpu_features())}".encode()).hexdigest()[:8]


class _Account(event.Listener):
    """Times all of Numba's compiling and cache loading, a user's included, so that clocks can leave it out."""

    def __init__(self) -> None:
        self.payers: list[Callable[[float], None]] = []
        self._depth = 0
        self._wall_seconds = self._began_cpu = self._began_wall = 0.0

    def on_start(self, _: Any) -> None:
        if self._depth == 0:
            self._began_cpu, self._began_wall = time.process_time(), time.monotonic()
        self._depth += 1

    def on_end(self, _: Any) -> None:
        if self._depth == 1:
            self._wall_seconds += time.monotonic() - self._began_wall
            for refund in self.payers:
                refund(time.process_time() - self._began_cpu)
        self._depth -= 1

    def wall_seconds(self) -> float:
        """Wall time that this process has spent compiling, with the compilation now under way."""
        return self._wall_seconds + (time.monotonic() - self._began_wall if self._depth else 0.0)


class _Notice(event.Listener):
    """Says once that our code is being compiled, since that looks like a hang."""

    given = False

    def on_start(self, started: Any) -> None:
        if not self.given and str(started.data["module"]).startswith("hfsbench."):
            self.given = True
            print("Compiling for this CPU. This happens once, and is outside every budget.", file=sys.stderr)

    def on_end(self, _: Any) -> None:
        pass


harden()
compilation, notice = _Account(), _Notice()
event.register("numba:compiler_lock", compilation)
event.register("numba:run_pass", notice)
