"""Algorithms by name. A module is imported only when its algorithm is asked for."""

import importlib
from collections.abc import Callable, Mapping
from dataclasses import replace
from importlib import metadata
from pathlib import Path
from typing import Any

from hfsbench._errors import InputError, unknown
from hfsbench.algorithms.core.algorithm import Algorithm
from hfsbench.algorithms.core.builtins import BUILTIN, home_of
from hfsbench.algorithms.core.identity import builtin_code, fingerprint_of, revisions_of

ENTRY_POINTS = "hfsbench.algorithms"

Spec = str | Callable[..., Any] | Mapping[str, Any] | Algorithm


def find_algorithm(spec: Spec, base: Path | None = None) -> Algorithm:
    """A built-in name, an entry point, ``file.py:function``, ``module:function``, a function, or a table.

    Paths are relative to ``base``, by default the working folder.
    """
    if isinstance(spec, Algorithm):
        return spec
    if isinstance(spec, Mapping):
        return algorithm_from_entry(spec, base)
    if isinstance(spec, str) and spec in BUILTIN:
        return _builtin(spec)
    folder = Path(base or ".").absolute()
    found = _users_algorithm(spec, folder)
    return replace(found, origin={"name": spec, "folder": str(folder)}) if isinstance(spec, str) else found


def algorithm_from_entry(entry: Spec, base: Path | None = None) -> Algorithm:
    """One of an experiment's ``algorithms``. A table has a name or a command, maybe a label, and parameters."""
    if not isinstance(entry, Mapping):
        return find_algorithm(entry, base)
    settings = dict(entry)
    name, label = settings.pop("name", None), settings.pop("label", None)
    if "command" in settings:
        label = name if label is None else label
        algorithm = _command(settings.pop("command"), settings.pop("files", []), Path(base or ".").absolute())
    elif name is None:
        raise InputError(f"an algorithm's table needs a name or a command, but has only {list(entry)}")
    else:
        algorithm = find_algorithm(name, base)
    if label is not None and not (isinstance(label, str) and label.strip()):
        raise InputError(f"{algorithm.name}: a label must be a text that is not empty, not {label!r}")
    return algorithm.configured(settings, label)


def entry_points() -> dict[str, metadata.EntryPoint]:
    """The algorithms that installed packages offer. None can take a built-in's name."""
    return {point.name: point for point in metadata.entry_points(group=ENTRY_POINTS) if point.name not in BUILTIN}


def _builtin(name: str) -> Algorithm:
    module, function = home_of(name)
    found, revisions = getattr(importlib.import_module(module), function), revisions_of([name])
    return Algorithm(name, found, fingerprint_of(builtin_code(name), revisions), name, True, revisions=revisions)


def _users_algorithm(spec: object, base: Path) -> Algorithm:
    if callable(spec):
        from hfsbench.algorithms.plugins.python.functions import function_algorithm

        return function_algorithm(spec)
    if not isinstance(spec, str):
        raise InputError(f"an algorithm is a name, a function or a table, not {spec!r:.60}")

    from hfsbench.algorithms.plugins.python.loading import named_algorithm

    if ":" in spec or spec.endswith(".py"):
        return named_algorithm(spec, base)
    points = entry_points()
    if spec not in points:
        raise unknown("algorithm", spec, [*BUILTIN, *points])
    return named_algorithm(f"{points[spec].module}:{points[spec].attr or ''}", None, name=spec)


def _command(words: object, files: object, base: Path) -> Algorithm:
    from hfsbench.algorithms.plugins.programs.command import command_algorithm

    origin = {"command": words, "files": files, "folder": str(base)}
    return replace(command_algorithm(words, files, base), origin=origin)
