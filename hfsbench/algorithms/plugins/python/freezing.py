"""Pickles that hold a user's functions, classes and modules themselves, and not just their names."""

import functools
import io
import itertools
import pickle
import pkgutil
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from operator import attrgetter
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any

import cloudpickle

from hfsbench._errors import InputError
from hfsbench.algorithms.plugins.python.set_order import in_one_order, is_set_of_texts
from hfsbench.algorithms.plugins.python.snapshot import Snapshot
from hfsbench.algorithms.plugins.scanning import is_installed

CachedFunction = type(functools.cache(print))


def is_local(module: str | None) -> bool:
    """Whether a module is the user's own: a script, a notebook, or Python source that is not installed."""
    if module == "__main__" or module not in sys.modules:
        return True
    found = vars(sys.modules[module])
    file = found.get("__file__") or next(iter(found.get("__path__", ())), "")
    return bool(file) and Path(file).suffix in (".py", "") and not is_installed(Path(file))


def installed_name(value: Any) -> str | None:
    """``module:name``, if the value can be imported from an installed package."""
    # random.shuffle is a method of a hidden generator, whose state is no part of anybody's algorithm.
    modules = getattr(value, "__module__", None), type(getattr(value, "__self__", None)).__module__
    names = getattr(value, "__qualname__", None), getattr(value, "__name__", None)
    for module, name in itertools.product(modules, names):
        if isinstance(module, str) and isinstance(name, str) and not is_local(module):
            with suppress(AttributeError):
                if attrgetter(name)(sys.modules[module]) is value:
                    return f"{module}:{name}"
    return None


def freeze(value: Any, where: str, imports: Snapshot | None = None) -> bytes:
    """Pickle a value with its code. ``imports`` will serve the import statements inside its functions."""
    stream = io.BytesIO()
    try:
        _Freezer(stream, imports).dump(value)
    except Exception as error:
        raise InputError(
            f"{where}: it cannot be sent to workers ({error}). "
            "Make that object inside the function, or name the algorithm as file.py:function"
        ) from error
    return stream.getvalue()


def thaw(frozen: bytes) -> Any:
    return _Thawer(io.BytesIO(frozen)).load()


class _Thawer(pickle.Unpickler):
    def __init__(self, stream: io.BytesIO) -> None:
        super().__init__(stream)
        self._sets: dict[int, Any] = {}

    def persistent_load(self, pid: Any) -> Any:
        number, kind, members = pid
        return self._sets.setdefault(number, in_one_order(kind, members))


class _Freezer(cloudpickle.Pickler):
    def __init__(self, stream: io.BytesIO, imports: Snapshot | None) -> None:
        super().__init__(stream)
        self._imports = imports
        self._sets: dict[int, tuple[int, Any]] = {}

    def persistent_id(self, value: Any) -> Any:
        """Store a set of texts sorted. The order in which a set is filled changes the order in which it is walked."""
        if not is_set_of_texts(value):
            return None
        number, _ = self._sets.setdefault(id(value), (len(self._sets), value))
        return number, type(value), sorted(value, key=repr)

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, ModuleType) and is_local(value.__name__):
            return ModuleType, (value.__name__,), module_content(value)
        if not callable(value):
            return NotImplemented
        if name := installed_name(value):
            # By name, or Numba would send its functions' code, and each worker would compile ours again.
            by_itself = isinstance(value, FunctionType | type)
            return super().reducer_override(value) if by_itself else (pkgutil.resolve_name, (name,))
        if isinstance(value, CachedFunction):
            return _cached, (value.__wrapped__, value.cache_parameters())
        with _by_value(getattr(value, "__module__", None)):
            reduced = super().reducer_override(value)
        if isinstance(value, FunctionType) and reduced is not NotImplemented and self._imports:
            make, arguments, *state, restore = reduced
            return _make, (self._imports, make, arguments), *state, functools.partial(_restore, restore)
        return reduced


def module_content(module: ModuleType) -> dict[str, Any]:
    return {name: value for name, value in vars(module).items() if not name.startswith(("__", "@"))}


@contextmanager
def _by_value(name: str | None) -> Iterator[None]:
    registering = name in sys.modules and is_local(name) and name not in cloudpickle.list_registry_pickle_by_value()
    if registering:
        cloudpickle.register_pickle_by_value(sys.modules[str(name)])
    try:
        yield
    finally:
        if registering:
            cloudpickle.unregister_pickle_by_value(sys.modules[str(name)])


def _cached(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    return functools.lru_cache(**options)(function)


def _make(imports: Snapshot, make: Callable[..., Any], arguments: tuple[Any, ...]) -> FunctionType:
    # A function takes its builtins, and with them its __import__, at the moment it is made.
    draft = make(*arguments)
    draft.__globals__["__builtins__"] = imports.builtins()
    return FunctionType(draft.__code__, draft.__globals__, draft.__name__, draft.__defaults__, draft.__closure__)


def _restore(restore: Callable[..., None], function: Any, state: Any) -> None:
    restore(function, state)
    function.__globals__["__builtins__"] = function.__builtins__
