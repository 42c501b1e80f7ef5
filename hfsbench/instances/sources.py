"""The instances that one entry of an experiment's ``instances`` stands for."""

import glob
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from hfsbench._errors import InputError, unknown
from hfsbench.instances.instance import Instance
from hfsbench.instances.reading import READ_OPTIONS, read_all
from hfsbench.instances.suites import is_suite, suite
from hfsbench.instances.suites.catalogue import SUITES
from hfsbench.instances.variants import VARIANT_OPTIONS

_TABLE_KEYS = {"suite": ("jobs", "stages", "per_size", *VARIANT_OPTIONS), "file": READ_OPTIONS}


def resolve(spec: Any, base: Path) -> list[Instance]:
    """An entry is an `Instance`, a suite or a part of one, a path or a pattern of paths under ``base``, or a
    table: ``{ suite, jobs, stages, per_size }`` or ``{ file, ... }`` with the options of `read`. Both tables take
    ``objective``, ``flow`` and ``permutation``.
    """
    if isinstance(spec, Instance):
        return [spec]
    if isinstance(spec, Mapping):
        return _from_table(dict(spec), base)
    if is_suite(spec):
        return suite(spec)
    if isinstance(spec, str | os.PathLike):
        return _from_files(os.fspath(spec), base)
    raise InputError(f"an entry of instances is a suite, a path or a table, not {spec!r:.60}")


def _from_table(table: dict[str, Any], base: Path) -> list[Instance]:
    kinds = [kind for kind in _TABLE_KEYS if kind in table]
    valid = list(dict.fromkeys(key for kind in kinds or _TABLE_KEYS for key in (kind, *_TABLE_KEYS[kind])))
    for key in table:
        if key not in valid:
            raise unknown("key", key, valid, "instances")
    if len(kinds) != 1 or not isinstance(table[kinds[0]], str | os.PathLike):
        raise InputError('a table in instances names one suite or one file, as in { suite = "taillard", jobs = 20 }')
    name = os.fspath(table.pop(kinds[0]))
    is_only_a_variant = is_suite(name) and table.keys() <= set(VARIANT_OPTIONS) and not _names_a_file(name, base)
    return suite(name, **table) if kinds == ["suite"] or is_only_a_variant else _from_files(name, base, **table)


def _names_a_file(spec: str, base: Path) -> bool:
    return os.path.isfile(base / spec) or os.path.isfile(base / spec.rpartition(":")[0])  # noqa: PTH113


def _from_files(spec: str, base: Path, **options: Any) -> list[Instance]:
    spec = os.path.expanduser(spec.strip())  # noqa: PTH111 - Path's raises on an unknown user
    path = base / spec
    if os.path.isdir(path):  # noqa: PTH112 - Path's raises on a name that is too long
        raise InputError(f"{path} is a folder: name its files with a pattern, as in {Path(spec) / '*.json'}")
    if os.path.exists(path) or _names_a_file(spec, base):  # noqa: PTH110
        return read_all(path, folder=base, **options)
    # Not Path.glob, which takes no absolute pattern and matches hidden files.
    matches = sorted(base / match for match in glob.glob(spec, root_dir=base, recursive=True))  # noqa: PTH207
    if files := [match for match in matches if match.is_file()]:
        return [instance for file in files for instance in read_all(file, folder=base, **options)]
    raise _nothing_found(spec, path)


def _nothing_found(spec: str, path: Path) -> InputError:
    name = spec.partition(":")[0]
    if not set(name) & set("./\\*?["):
        return unknown("suite or file", name, SUITES)
    if glob.has_magic(spec):
        return InputError(f"no file matches {path}")
    if os.path.isdir(path.parent):  # noqa: PTH112
        return unknown("file", path.name, sorted(file.name for file in path.parent.iterdir()), str(path.parent))
    return InputError(f"{path}: there is no such file")
