"""Fingerprints, which tell whether two runs are of the same algorithm. Editing hfsbench's source does not change them.

An algorithm's revisions stand for all that it relies on besides a user's own code: built-ins and the run protocol by
their declared numbers, and solvers by their package's version.
"""

import hashlib
import json
from collections.abc import Iterable, Mapping
from functools import cache
from importlib import metadata
from typing import TypeAlias

from hfsbench.algorithms.core import builtins, first_release

Revisions: TypeAlias = Mapping[str, int | str]
RUN_PROTOCOL = "run protocol"


def revisions_of(names: Iterable[str]) -> Revisions:
    """The revisions of these built-ins, or of `RUN_PROTOCOL`, and of all that they use."""
    found: dict[str, int | str] = {}
    for name in names:
        if declared := _declared(name):
            found |= {name: declared.revision, **revisions_of(declared.uses)}
        else:
            found[name] = _installed_version(name)
    return dict(sorted(found.items()))


def fingerprint_of(code: str, revisions: Revisions) -> str:
    """``code`` is the hash of a user's code, or a `builtin_code`. Only revisions past the first are mixed in."""
    later = {name: revision for name, revision in revisions.items() if revision != _first(name)}
    return hashlib.sha256(json.dumps([code, later], sort_keys=True).encode()).hexdigest()[:16] if later else code


def builtin_code(name: str) -> str:
    return first_release.BUILTIN_CODE.get(name) or hashlib.sha256(name.encode()).hexdigest()[:16]


def revision_changes(stored: Revisions | None, current: Revisions) -> list[str]:
    """What changed, in words. Release 0.1.0 stored no revisions, which stands for the first ones."""
    before = {name: _first(name) for name in current} if stored is None else stored
    return [_change(name, before[name], now) for name, now in current.items() if before.get(name, now) != now]


def _change(name: str, before: int | str, now: int | str) -> str:
    if (declared := _declared(name)) is None:
        return f"{name} went from version {before} to {now}"
    what = f"the {name}" if name == RUN_PROTOCOL else name
    return f"{what} went from revision {before} to {now}" + (f" ({declared.change})" if declared.change else "")


def _declared(name: str) -> builtins.Builtin | None:
    return builtins.PROTOCOL if name == RUN_PROTOCOL else builtins.BUILTIN.get(name)


def _first(name: str) -> int | str:
    return first_release.PACKAGE_VERSIONS.get(name, 1)


@cache
def _installed_version(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return "none"
