"""The installed packages that a user's code imports, and their versions on this machine."""

import contextlib
import dis
import sys
import warnings
from collections.abc import Iterable, Mapping
from functools import cache
from importlib import metadata
from types import CodeType

from hfsbench.algorithms.plugins.builtin_calls import instructions


def libraries_of(
    files: Mapping[str, bytes], codes: Iterable[CodeType] = (), used: Iterable[str] = ()
) -> tuple[str, ...]:
    """The top-level modules that these files and functions import anywhere, and those of the ``used`` modules."""
    codes = list(codes)
    for name, content in files.items():
        with contextlib.suppress(SyntaxError, ValueError), warnings.catch_warnings(action="ignore"):
            codes += [compile(content, name, "exec", dont_inherit=True)] if name.endswith(".py") else []
    names = [*used, *(name for code in codes for steps in instructions(code) for name in _imported(steps))]
    own = {name.partition("/")[0].partition(".")[0] for name in files}
    return tuple(sorted({name.partition(".")[0] for name in names} - {"", "hfsbench", *own, *sys.stdlib_module_names}))


def _imported(steps: list[dis.Instruction]) -> Iterable[str]:
    for at, step in enumerate(steps):
        if step.opname == "IMPORT_NAME" and not steps[at - 2].argval:
            yield step.argval
        elif step.argval in ("import_module", "__import__"):
            texts = (each.argval for each in steps[at + 1 : at + 3] if each.opname == "LOAD_CONST")
            yield from (text for text in texts if isinstance(text, str))


@cache
def versions_of(libraries: tuple[str, ...]) -> dict[str, str]:
    """The version of each library, under the name by which it is installed."""
    found = {}
    for library in libraries:
        # Most have their module's name, and listing all that are installed takes long.
        for name in [library] if _version(library) else _owners().get(library, ()):
            found[name] = _version(name)
    return dict(sorted(found.items()))


def forget_versions() -> None:
    versions_of.cache_clear()
    _owners.cache_clear()


def _version(name: str) -> str:
    try:
        return metadata.version(name)
    except metadata.PackageNotFoundError:
        return ""


@cache
def _owners() -> Mapping[str, list[str]]:
    return metadata.packages_distributions()
