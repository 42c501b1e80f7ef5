"""Algorithms that are named as ``file.py:function`` or ``module:function``."""

import contextlib
import importlib
import inspect
import pickle
import pkgutil
import sys
import traceback
import warnings
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from operator import attrgetter
from pathlib import Path
from types import ModuleType
from typing import Any

from hfsbench._errors import InputError, unknown
from hfsbench.algorithms.plugins.builtin_calls import builtins_called
from hfsbench.algorithms.plugins.libraries import libraries_of
from hfsbench.algorithms.plugins.mounts import resolved
from hfsbench.algorithms.plugins.python.snapshot import Snapshot
from hfsbench.algorithms.plugins.scanning import Scan, is_installed, locate
from hfsbench.algorithms.plugins.users_algorithm import UsersAlgorithm, check_signature, code_digest, users_algorithm

# By snapshot: the folders that its modules put on sys.path as they loaded.
_ADDED_FOLDERS: dict[str, list[Path]] = {}


def named_algorithm(spec: str, base: Path | None, name: str | None = None) -> UsersAlgorithm:
    """Load an algorithm by name. A file is relative to ``base``, where a module is looked for first too."""
    place, _, attribute = spec.rpartition(":") if ":" in spec else (spec, "", "")
    if place.endswith(".py") or "/" in place:
        module, take = _in_file((base or Path()) / Path(place).expanduser())
    else:
        module, take = place, partial(_scan_module, place, [base] if base else [])
    snapshot = _with_added_folders(take, module)
    function = _function(snapshot, module, attribute, place)
    check_signature(function, spec)
    name = name or attribute.rpartition(".")[2]
    recipe = partial(pickle.dumps, partial(_function, snapshot, module, attribute, place))
    # An algorithm that is itself installed counts among its libraries.
    installed = [module.partition(".")[0]] * is_installed(snapshot.modules[module].path)
    libraries = (*installed, *libraries_of(snapshot.files))
    code, called = code_digest(snapshot.digest, attribute), builtins_called(snapshot.files)
    return users_algorithm(name, function, code, called, recipe, given_as="file", libraries=libraries)


def _in_file(file: Path) -> tuple[str, Callable[..., Snapshot]]:
    """A file's name as a module, in whatever packages hold it, and how to scan it."""
    if not file.is_file():
        raise unknown("file", file.name, sorted(path.name for path in file.parent.glob("*.py")), str(file.parent))
    if file.suffix != ".py":
        raise InputError(f"{file}: this is no .py file. Give a program as {{ command = [...] }}")
    file = resolved(file)
    chain = [] if file.stem == "__init__" else [(file.stem.replace(".", "_"), file)]
    root = file.parent
    while (root / "__init__.py").is_file() and root != root.parent:
        chain.insert(0, (root.name.replace(".", "_"), root / "__init__.py"))
        root = root.parent
    if chain[0][0] in sys.stdlib_module_names:
        # "import random" in a random.py means Python's own.
        chain[0] = f"{chain[0][0]}_", chain[0][1]
    names = [".".join(name for name, _ in chain[: at + 1]) for at in range(len(chain))]

    def scan_file(further: Sequence[Path]) -> Snapshot:
        scan = Scan([*further, file.parent, root], skip=file if file.stem in sys.stdlib_module_names else None)
        for name, (_, path) in zip(names, chain, strict=True):
            scan.add(name, path)
        return Snapshot(scan.modules)

    return names[-1], scan_file


def _scan_module(module: str, folders: Sequence[Path], further: Sequence[Path]) -> Snapshot:
    scan, top = Scan([*further, *folders]), module.partition(".")[0]
    if all(part.isidentifier() for part in module.split(".")) and (path := locate(top, folders)):
        scan.add(top, path)
        scan.follow(module)
    if module not in scan.modules:
        packages = {f"{name}.": each.folder for name, each in scan.modules.items() if each.is_package}
        places = [*packages.items(), *(("", folder) for folder in folders)]
        known = [prefix + found.name for prefix, folder in places for found in pkgutil.iter_modules([str(folder)])]
        raise unknown("module", module, known) if known else InputError(f"no module {module!r} is installed")
    return Snapshot(scan.modules)


def _with_added_folders(scan: Callable[..., Snapshot], module: str) -> Snapshot:
    """Scan; and again if the code extends ``sys.path``, since the helpers that it finds there are its own too."""
    snapshot = scan([])
    _check_syntax(snapshot)
    if snapshot.package not in _ADDED_FOLDERS:
        added: list[Path] = []
        if any(b"sys.path" in content for content in snapshot.files.values()):
            before, known = list(sys.path), set(sys.modules)
            with contextlib.suppress(InputError), _users_errors(snapshot):
                _module(snapshot, module)
            added = [Path(folder).resolve() for folder in sys.path if folder not in before]
            sys.path[:] = before
            _forget(set(sys.modules) - known, added)
        _ADDED_FOLDERS[snapshot.package] = added
    if added := _ADDED_FOLDERS[snapshot.package]:
        snapshot = scan(added)
        _check_syntax(snapshot)
    return snapshot


def _forget(modules: set[str], folders: Sequence[Path]) -> None:
    """Unload a user's modules, or the next algorithm would get them in place of its own helpers of the same names."""
    for name in modules:
        file = Path(getattr(sys.modules[name], "__file__", None) or "/").resolve()
        if not name.startswith("_hfsbench_") and not is_installed(file) and any(map(file.is_relative_to, folders)):
            del sys.modules[name]


def _check_syntax(snapshot: Snapshot) -> None:
    """Report syntax errors now, also those in modules that are imported only in the middle of a run."""
    for module in snapshot.modules.values():
        if module.content is not None and module.path.suffix == ".py" and not is_installed(module.path):
            try:
                with warnings.catch_warnings(action="ignore"):
                    compile(module.content, str(module.path), "exec", dont_inherit=True)
            except (SyntaxError, ValueError) as error:
                if b"\0" in module.content:
                    raise InputError(f"{module.path}: Python cannot read this file. Save it as UTF-8") from None
                line, cause = getattr(error, "lineno", None) or 1, getattr(error, "msg", error)
                raise InputError(f"{module.path}, line {line}: syntax error: {cause}") from None


def _function(snapshot: Snapshot, module: str, attribute: str, place: str) -> Any:
    with _users_errors(snapshot):
        loaded = _module(snapshot, module)
    with contextlib.suppress(AttributeError):
        return attrgetter(attribute)(loaded)
    functions = [
        name
        for name, value in vars(loaded).items()
        if callable(value) and not inspect.isclass(value) and getattr(value, "__module__", "") == loaded.__name__
    ]
    if attribute:
        raise unknown("function", attribute, functions, place)
    raise InputError(f"{place}: name the function too, as in {place}:{next(iter(functions), 'search')}")


def _module(snapshot: Snapshot, name: str) -> ModuleType:
    """Import an installed package as usual if it has exactly this code, and otherwise load the copy."""
    if is_installed(snapshot.modules[name].path):
        try:
            same = _scan_module(name, [], []).digest == snapshot.digest
        except InputError:
            same = False
        if same:
            return importlib.import_module(name)
    return snapshot.load(name)


@contextlib.contextmanager
def _users_errors(snapshot: Snapshot) -> Iterator[None]:
    """Name the user's line at which loading failed, and keep what the modules print out of our results."""
    try:
        with contextlib.redirect_stdout(sys.stderr):
            yield
    except (Exception, SystemExit) as error:
        paths = {str(module.path) for module in snapshot.modules.values()}
        frames = [(frame.f_globals.get("__file__"), line) for frame, line in traceback.walk_tb(error.__traceback__)]
        places = [f"{file}, line {line}" for file, line in frames if file in paths] or sorted(paths)
        cause = f"{type(error).__name__}: {error}".replace(f"{snapshot.package}.", "")
        raise InputError(f"{places[-1]}: it cannot be loaded: {cause}") from error
