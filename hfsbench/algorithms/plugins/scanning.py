"""Finds a user's own modules by following import statements, wherever they stand, without running any."""

import ast
import importlib.util
import sys
import sysconfig
import warnings
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path
from typing import NamedTuple

from hfsbench._errors import InputError

_OURS = Path(__file__).parents[2]


class Module(NamedTuple):
    """``path`` is where the user keeps it. A package without an ``__init__.py`` has its folder, and no content."""

    path: Path
    content: bytes | None

    @property
    def is_package(self) -> bool:
        return self.content is None or self.path.stem == "__init__"

    @property
    def folder(self) -> Path:
        return self.path if self.content is None else self.path.parent


@cache
def is_installed(path: Path) -> bool:
    """Whether a file belongs to Python, to hfsbench or to a package that an installer put there."""
    homes = _OURS, Path(sysconfig.get_path("stdlib"))
    if any(map(path.is_relative_to, homes)) or {"site-packages", "dist-packages"} & set(path.parts):
        return True
    # A target folder of pip's, or a zipped package.
    roots = [root for root in map(Path, sys.path) if root in path.parents]
    return any(root.is_file() or _is_recorded(path, root) for root in roots)


def _is_recorded(path: Path, root: Path) -> bool:
    line = f"{path.relative_to(root)},".encode(errors="replace")
    return any(line in record.read_bytes() for record in root.glob("*.dist-info/RECORD"))


def locate(name: str, folders: Sequence[Path]) -> Path | None:
    """A top-level module's file or bare folder: first in ``folders``, then wherever Python finds it."""
    found = [path for folder in folders if (path := _inside(folder, name))]
    if files := [path for path in found if path.is_file()]:
        return files[0]
    try:
        spec = importlib.util.find_spec(name)
    except (ImportError, ValueError):
        spec = None
    if spec is not None and spec.origin is not None:
        return Path(spec.origin) if spec.has_location else None
    elsewhere = list(map(Path, spec.submodule_search_locations or ())) if spec else []
    # A folder that merely has the name of an installed namespace package must not hide it.
    return next(iter([*filter(is_installed, elsewhere), *found, *elsewhere]), None)


def _inside(folder: Path, name: str) -> Path | None:
    files = folder / name / "__init__.py", *(folder / f"{name}{suffix}" for suffix in (*EXTENSION_SUFFIXES, ".py"))
    if file := next(filter(Path.is_file, files), None):
        return file
    return folder / name if (folder / name).is_dir() else None


class Scan:
    """``modules`` are in the order in which imports reach them, which depends on their content alone."""

    def __init__(self, folders: Iterable[Path], skip: Path | None = None) -> None:
        self._folders, self._skip = list(folders), skip
        self.modules: dict[str, Module] = {}

    def add(self, name: str, path: Path) -> None:
        """Take this module, installed or not, and the local ones that it imports."""
        if name in self.modules:
            return
        try:
            module = self.modules[name] = Module(path, None if path.is_dir() else path.read_bytes())
        except OSError as error:
            raise InputError(f"{path}: {error.strerror}") from None
        if module.content is not None and path.suffix == ".py":
            for imported in _imports(module.content, name if module.is_package else name.rpartition(".")[0]):
                self.follow(imported)

    def follow(self, dotted: str) -> None:
        """Take what ``import dotted`` loads, as far as that is local."""
        name, *children = dotted.split(".")
        if name not in self.modules:
            path = None if name in ("hfsbench", "__main__", *sys.builtin_module_names) else locate(name, self._folders)
            if path is None or path == self._skip or is_installed(path):
                return
            self.add(name, path)
        for child in children:
            parent, name = self.modules[name], f"{name}.{child}"
            if name not in self.modules:
                if not parent.is_package or (path := _inside(parent.folder, child)) is None:
                    return
                self.add(name, path)


def _imports(source: bytes, package: str) -> Iterator[str]:
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(source)
    except (SyntaxError, ValueError):
        return  # It is reported when the modules are compiled.
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from imported_names(node.module or "", [alias.name for alias in node.names], node.level, package)
        elif isinstance(node, ast.Assign) and package and ast.unparse(node.targets[0]) == "__all__":
            # "from package import *" loads the modules that are listed here.
            listed = (each.value for each in ast.walk(node.value) if isinstance(each, ast.Constant))
            yield from (f"{package}.{each}" for each in listed if isinstance(each, str) and each.isidentifier())


def imported_names(module: str, names: Iterable[str], level: int, package: str) -> list[str]:
    """The modules that ``from module import names`` may load, with ``level`` dots before it."""
    parents = package.split(".") if package else []
    parts = [*(parents[: max(0, len(parents) - level + 1)] if level else ()), *filter(None, [module])]
    return list(filter(None, [".".join(parts), *(".".join([*parts, name]) for name in names if name != "*")]))
