"""A user's modules as they were at one moment, imported under a name of their own.

``helper`` becomes ``_hfsbench_<digest>.helper``, and the modules get an ``__import__`` that knows it. So two
algorithms can each have their own ``helper``, and neither edits nor old bytecode nor Numba's cache can reach them.
"""

import builtins
import importlib
import importlib.util
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType
from typing import Any

from hfsbench._source_digest import source_digest
from hfsbench.algorithms.plugins.copies import copy_out
from hfsbench.algorithms.plugins.python.set_order import with_settled_sets
from hfsbench.algorithms.plugins.scanning import Module
from hfsbench.algorithms.plugins.users_algorithm import code_digest

_IMPORTERS: dict[str, "_Importer"] = {}


@dataclass(frozen=True)
class Snapshot:
    modules: Mapping[str, Module]

    @cached_property
    def digest(self) -> str:
        """A hash of the content alone: neither the files' place nor their style of line ends counts."""
        return code_digest(*((module.content or b"").replace(b"\r\n", b"\n") for module in self.modules.values()))

    @cached_property
    def package(self) -> str:
        places = [f"{name} {module.path}" for name, module in self.modules.items()]
        # Our compiled code is built into the user's, so Numba's cache of that must not outlive it.
        return f"_hfsbench_{code_digest(self.digest, source_digest('hfsbench.compiled'), *places)}"

    @cached_property
    def files(self) -> dict[str, bytes]:
        """The modules' files, laid out as one folder on the import path."""
        return {_file(name, each): each.content for name, each in self.modules.items() if each.content is not None}

    def load(self, name: str) -> ModuleType:
        self._importer()
        return importlib.import_module(f"{self.package}.{name}")

    def builtins(self) -> dict[str, Any]:
        """The ``__builtins__`` for code whose import statements are to be served from this snapshot."""
        return self._importer().builtins if self.modules else vars(builtins)

    def _importer(self) -> "_Importer":
        if self.package not in _IMPORTERS:
            _IMPORTERS[self.package] = _Importer(self)
            sys.meta_path.insert(0, _IMPORTERS[self.package])
        return _IMPORTERS[self.package]


def loaded_snapshots() -> list[Snapshot]:
    return [importer.snapshot for importer in _IMPORTERS.values()]


def _file(name: str, module: Module) -> str:
    parts = name.split(".")
    return str(Path(*(parts if module.is_package else parts[:-1]), module.path.name))


class _Importer(MetaPathFinder, Loader):
    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot, self._package, self._modules = snapshot, snapshot.package, snapshot.modules
        # Numba's cache and tracebacks need real files.
        self._folder = copy_out(snapshot.package.rpartition("_")[2], snapshot.files)
        self.builtins = {**vars(builtins), "__import__": self._import}

    def find_spec(self, fullname: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        package, _, name = fullname.partition(".")
        if package != self._package or (name and name not in self._modules):
            return None
        if not name or (module := self._modules[name]).content is None:
            return ModuleSpec(fullname, self, is_package=True)
        copy = self._folder / _file(name, module)
        if copy.suffix != ".py":
            return importlib.util.spec_from_file_location(fullname, copy)
        return ModuleSpec(fullname, self, origin=str(copy), is_package=module.is_package)

    def exec_module(self, module: ModuleType) -> None:
        kept = self._modules.get(module.__name__.partition(".")[2])
        if kept is not None and kept.content is not None:
            assert module.__spec__ is not None
            # __file__ stays the user's, so that data beside it is found wherever that disk is.
            vars(module).update(__file__=str(kept.path), __builtins__=self.builtins)
            code = compile(kept.content, str(module.__spec__.origin), "exec", dont_inherit=True)
            exec(with_settled_sets(code), vars(module))

    def _import(
        self, name: str, globals: Any = None, locals: Any = None, fromlist: Sequence[str] = (), level: int = 0
    ) -> ModuleType:
        if level and (package := globals.get("__package__") or "").partition(".")[0] in self._modules:
            # A function that came without its module, and still has its package's first name.
            name, level = importlib.util.resolve_name("." * level + name, package), 0
        top = name.partition(".")[0]
        if level or top not in self._modules:
            return builtins.__import__(name, globals, locals, fromlist, level)
        found = builtins.__import__(f"{self._package}.{name}", fromlist=fromlist)
        return found if fromlist else sys.modules[f"{self._package}.{top}"]
