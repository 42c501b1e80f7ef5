"""What a template takes over from its runs, so that the next need not repeat it: imports and Numba's compiling.

It does them again from its own untouched state, and only where that gives what the run had.
"""

import contextlib
import gc
import importlib
import io
import pickle
import sys
from types import ModuleType
from typing import Any, NamedTuple

from numba.core.dispatcher import Dispatcher

from hfsbench.algorithms.plugins.python.freezing import installed_name, is_local
from hfsbench.algorithms.plugins.python.functions import content_digest


class Lessons(NamedTuple):
    """Each of ``compiled`` is a function's id, its `_frozen` digest, and its new signatures in a pickle."""

    modules: list[str]
    compiled: list[tuple[int, bytes, bytes]]


class Stock:
    """What the template holds. A fork's objects have the same ids."""

    def __init__(self) -> None:
        self.count()

    def count(self) -> None:
        gc.unfreeze()
        found = _objects_of(Dispatcher, io.IOBase)
        # The collector of a fork then leaves these objects alone, and their pages stay shared.
        gc.freeze()
        self._functions = {id(each): each for each in found if isinstance(each, Dispatcher)}
        self._signatures = {key: len(each.overloads) for key, each in self._functions.items()}
        self._files = [each for each in found if isinstance(each, io.IOBase)]
        self._modules = set(sys.modules)
        self.flush()

    @property
    def is_current(self) -> bool:
        return len(sys.modules) == len(self._modules)

    def flush(self) -> None:
        """A fork ends without closing its files."""
        for file in (*self._files, *_objects_of(io.IOBase)):
            with contextlib.suppress(Exception):
                file.flush()

    def lessons(self) -> Lessons:
        """In the run's process, at its end."""
        # A fork copies the page of every object that it touches, so the modules are walked only if there are new ones.
        loaded = [] if self.is_current else list(sys.modules.items())
        modules = [name for name, each in loaded if name not in self._modules and _is_safe(name, each)]
        compiled = []
        for key, function in self._functions.items():
            if len(function.overloads) > self._signatures[key]:
                with contextlib.suppress(Exception):
                    compiled.append(
                        (key, _frozen(function), pickle.dumps(function.signatures[self._signatures[key] :]))
                    )
        return Lessons(modules, compiled)

    def learn(self, lessons: Lessons) -> None:
        """Whatever fails here is left for each run to do."""
        for name in lessons.modules:
            with contextlib.suppress(Exception, SystemExit):
                importlib.import_module(name)
        for key, digest, signatures in lessons.compiled:
            with contextlib.suppress(Exception):
                if _frozen(self._functions[key]) == digest:
                    for signature in pickle.loads(signatures):
                        self._functions[key].compile(signature)
        if lessons.compiled or not self.is_current:
            self.count()


def _objects_of(*classes: type) -> list[Any]:
    """Each type is tested once, since that is slow for an abstract class."""
    objects = gc.get_objects()
    kinds = {kind for kind in set(map(type, objects)) if issubclass(kind, classes)}
    return [each for each in objects if type(each) in kinds]


def _is_safe(name: str, module: ModuleType) -> bool:
    """A user's own module may do anything as it loads, so it is taken only where that spares compiling."""
    if getattr(module, "__spec__", None) is None:
        return False
    return not is_local(name) or any(isinstance(value, Dispatcher) for value in vars(module).values())


def _frozen(function: Any) -> bytes:
    """Numba builds in the values that globals have as it compiles, and a run may have changed them."""
    return b"" if installed_name(function) else content_digest(function)
