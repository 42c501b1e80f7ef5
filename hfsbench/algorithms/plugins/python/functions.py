"""Algorithms that are handed over as Python objects: from a script or a notebook, closures and partials too.

What is in memory counts, since a file may have changed after its import and a notebook has no file at all.
"""

import contextlib
import copyreg
import hashlib
import pickle
from collections.abc import Callable, Iterator
from functools import cached_property, partial
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

from hfsbench._errors import InputError
from hfsbench.algorithms.core.first_release import PUBLIC_NAMES
from hfsbench.algorithms.plugins.builtin_calls import builtins_called, instructions, is_solve
from hfsbench.algorithms.plugins.libraries import libraries_of
from hfsbench.algorithms.plugins.python.freezing import (
    CachedFunction,
    freeze,
    installed_name,
    is_local,
    module_content,
    thaw,
)
from hfsbench.algorithms.plugins.python.snapshot import Snapshot
from hfsbench.algorithms.plugins.python.text_sets import walks_texts
from hfsbench.algorithms.plugins.scanning import Scan, imported_names
from hfsbench.algorithms.plugins.users_algorithm import UsersAlgorithm, check_signature, code_digest, users_algorithm
from hfsbench.instances.instance import Instance

_TOO_DEEP = "it holds objects that are nested too deeply to be sent to workers. Name it as file.py:function"
_PLAIN = (type(None), type(...), bool, int, float, complex, str, range)
_CODE = "co_code co_consts co_names co_varnames co_freevars co_argcount co_kwonlyargcount co_exceptiontable"
# What Python notes in a class for itself. Some of it changes with the class's place, or by pickling.
_BOOKKEEPING = {"__dict__", "__weakref__", "__module__", "__slotnames__", "__firstlineno__", "__doc__", "_abc_impl"}


def function_algorithm(function: Callable[..., Any]) -> UsersAlgorithm:
    inner = function
    while isinstance(inner, partial):
        inner = inner.func
    name = getattr(inner, "__name__", type(inner).__name__)
    check_signature(function, name)
    if inner is not function:
        function = partial(function)
        vars(function).update(__doc__=inner.__doc__, **_marks(inner))
    contents = _Contents()
    try:
        digest = contents.digest(function)
    except RecursionError:
        return UsersAlgorithm(name, function, "", label=name, recipe=partial(_refuse, f"{name}: {_TOO_DEEP}"))
    imports = Snapshot(contents.scan.modules)
    called = builtins_called(imports.files, contents.functions, holds_solve=contents.holds_solve)
    libraries = libraries_of(imports.files, (each.__code__ for each in contents.functions), contents.installed)
    facts = {"libraries": libraries, "walks_texts": walks_texts(contents.functions, contents.data)}
    recipe = _recipe(function, name, imports)
    return users_algorithm(name, function, code_digest(digest, imports.digest), called, recipe, **facts)


def content_digest(value: Any) -> bytes:
    """A hash that changes with any of the user's code or data that the value can reach."""
    return _Contents().digest(value)


def _marks(function: Any) -> dict[str, Any]:
    return {name: mark for name, mark in getattr(function, "__dict__", {}).items() if name.startswith("_hfsbench")}


def _recipe(function: Callable[..., Any], name: str, imports: Snapshot) -> Callable[[], bytes]:
    """Pickle the function now, to match its fingerprint. A failure is raised only once the pickle is needed."""
    try:
        return partial(pickle.dumps, partial(thaw, freeze(function, name, imports)))
    except InputError as error:
        return partial(_refuse, str(error))


def _refuse(message: str) -> bytes:
    raise InputError(message)


class _Contents:
    """Hashes a value with all the local code and data that it can reach, alike in every process."""

    def __init__(self) -> None:
        self.scan = Scan([])
        self.functions: list[FunctionType] = []
        self.holds_solve = False
        self.installed: set[str] = set()
        self.data: list[Any] = []
        self._seen: dict[int, tuple[Any, bytes]] = {}

    def digest(self, value: Any) -> bytes:
        if type(value) in _PLAIN:
            return ascii(value).encode()
        if type(value) is bytes:
            return hashlib.sha256(value).digest()
        if id(value) not in self._seen:
            # The value is kept, so that no other takes its id. Until it is done, a cycle meets its name.
            kind = type(value).__qualname__
            self._seen[id(value)] = value, self.digest(value.__qualname__ if type(value) is FunctionType else kind)
            parts = [kind.encode(), *map(self.digest, self._parts(value))]
            self._seen[id(value)] = value, hashlib.sha256(b"\0".join(parts)).digest()
        return self._seen[id(value)][1]

    def _parts(self, value: Any) -> Any:
        if type(value) in (tuple, list):
            return value
        if type(value) is dict:
            return value.items()
        if isinstance(value, set | frozenset):
            self.data.append(value)
            return sorted(map(self.digest, sorted(value, key=repr)))
        if isinstance(value, Instance):
            return [value.hash]
        if isinstance(value, np.ndarray) and not value.dtype.hasobject:
            return str(value.dtype), value.shape, value.tobytes()
        if isinstance(value, CodeType):
            return [getattr(value, part) for part in _CODE.split()]
        if isinstance(value, ModuleType):
            if is_local(value.__name__):
                return sorted(module_content(value).items())
            self.installed.add(value.__name__)
            return [value.__name__]
        return self._callable_parts(value) or _state(value)

    def _callable_parts(self, value: Any) -> Any:
        if callable(value) and (name := installed_name(value)):
            self.installed.add(name.partition(":")[0])
            self.holds_solve |= is_solve(value)
            return _our_name(name) if name.startswith("hfsbench.") else (name, "")
        if isinstance(value, FunctionType):
            return list(self._function_parts(value))
        if isinstance(value, type):
            members = sorted((name, member) for name, member in vars(value).items() if name not in _BOOKKEEPING)
            return value.__name__, value.__bases__, members
        if isinstance(value, MethodType):
            return value.__func__, value.__self__
        if isinstance(value, staticmethod | classmethod | CachedFunction):
            return [value.__wrapped__]
        if isinstance(value, property):
            return value.fget, value.fset
        if isinstance(value, cached_property):
            return [value.func]
        if type(value).__module__.startswith("numba."):
            return _numba_parts(value)
        return None

    def _function_parts(self, function: FunctionType) -> Iterator[Any]:
        yield function.__code__, function.__defaults__, function.__kwdefaults__, vars(function)
        for cell in function.__closure__ or ():
            with contextlib.suppress(ValueError):
                self.data.append(cell.cell_contents)
                yield cell.cell_contents
        scope = function.__globals__
        if not is_local(scope.get("__name__")):
            return
        self.functions.append(function)
        self.data += [*(function.__defaults__ or ()), *(function.__kwdefaults__ or {}).values()]
        for steps in instructions(function.__code__):
            for at, step in enumerate(steps):
                if step.opname in ("LOAD_GLOBAL", "LOAD_NAME") and step.argval in scope and step.argval != "__file__":
                    self.data.append(scope[step.argval])
                    yield scope[step.argval]
                elif step.opname == "IMPORT_NAME":
                    level, names = steps[at - 2].argval, steps[at - 1].argval or ()
                    for name in imported_names(step.argval, names, level, scope.get("__package__") or ""):
                        self.scan.follow(name)


def _our_name(name: str) -> tuple[str, str]:
    """What stands for a part of hfsbench, wherever in the package it lives now."""
    module, _, attribute = name.partition(":")
    public = f"compiled.{attribute}" if module == "hfsbench.compiled" else attribute
    return PUBLIC_NAMES.get(public, (f"hfsbench:{public}", ""))


def _numba_parts(value: Any) -> Any:
    """What to hash of a Numba object. Its own pickle holds a random id and whatever has been compiled so far."""
    if hasattr(value, "_pyfunc"):
        return [value._pyfunc]  # noqa: SLF001 - Numba offers no other way
    compiled = getattr(value, "_dispatcher", value)
    if hasattr(compiled, "py_func"):
        return compiled.py_func, {
            name: str(option) for name, option in sorted(compiled.targetoptions.items()) if not isinstance(option, set)
        }
    return [str(value)] if type(value).__module__.startswith("numba.core.types") else None


def _state(value: Any) -> Any:
    """What a pickle would hold. An object that has none, such as a lock, counts by its type."""
    try:
        reduce = copyreg.dispatch_table.get(type(value))
        reduced = reduce(value) if reduce else value.__reduce_ex__(4)
    except Exception:
        return []
    if isinstance(reduced, str):
        return [reduced]
    return [list(part) if isinstance(part, Iterator) else part for part in reduced]
