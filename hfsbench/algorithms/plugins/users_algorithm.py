"""What all users' algorithms have in common, however they were named."""

import hashlib
import inspect
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any, Literal

from hfsbench._errors import InputError
from hfsbench.algorithms.core.algorithm import Algorithm
from hfsbench.algorithms.core.first_release import RUN_CODE
from hfsbench.algorithms.core.identity import RUN_PROTOCOL, fingerprint_of, revisions_of


@dataclass(frozen=True)
class UsersAlgorithm(Algorithm):
    """``recipe`` gives a pickled callable, which makes ``function`` again on any machine.

    ``libraries`` are the installed modules that it imports. ``walks_texts`` is known for a function only.
    """

    recipe: Callable[[], bytes] = field(kw_only=True, repr=False, compare=False)
    given_as: Literal["file", "function", "program"] = field(kw_only=True, default="function")
    libraries: tuple[str, ...] = field(kw_only=True, default=())
    walks_texts: bool = field(kw_only=True, default=False)


def users_algorithm(
    name: str,
    function: Callable[..., Any],
    code: str,
    builtins: Iterable[str],
    recipe: Callable[[], bytes],
    **facts: Any,
) -> UsersAlgorithm:
    """``code`` is a `code_digest`, and ``builtins`` are those that the code may call."""
    revisions = revisions_of([RUN_PROTOCOL, *builtins])
    fingerprint = fingerprint_of(code, revisions)
    return UsersAlgorithm(name, function, fingerprint, name, revisions=revisions, recipe=recipe, **facts)


def code_digest(*parts: str | bytes) -> str:
    digest = hashlib.sha256()
    for part in (*RUN_CODE, *parts):
        digest.update(hashlib.sha256(part if isinstance(part, bytes) else ascii(part).encode()).digest())
    return digest.hexdigest()[:16]


def check_signature(function: Any, where: str) -> None:
    """Refuse what cannot be called as ``function(instance, run, **parameters)``."""
    if inspect.isclass(function) or not callable(function):
        kind = "class" if inspect.isclass(function) else type(function).__name__
        raise InputError(f"{where}: an algorithm is a function of (instance, run), but this is of type {kind}")
    if getattr(function, "targetoptions", {}).get("nopython"):
        raise InputError(
            f"{where}: Numba cannot take an instance and a run. "
            "Call this from a plain function of (instance, run), and pass it run.search"
        )
    waits = inspect.isgeneratorfunction, inspect.iscoroutinefunction, inspect.isasyncgenfunction
    if any(test(function) for test in waits):
        raise InputError(f"{where}: an algorithm neither yields nor awaits. It calls run.evaluate or run.submit")
    try:
        signature = inspect.signature(function)
    except ValueError:
        raise InputError(f"{where}: it has no signature. Call it from a function of (instance, run)") from None
    if not _takes_instance_and_run(signature):
        shown = ", ".join(signature.parameters)
        raise InputError(f"{where}: an algorithm takes (instance, run) and then keywords, but this takes ({shown})")


def _takes_instance_and_run(signature: inspect.Signature) -> bool:
    try:
        signature.bind_partial(None, None)
    except TypeError:
        return False
    arguments = list(signature.parameters.values())
    swapped = [argument.name for argument in arguments[:2]] == ["run", "instance"]
    return not swapped and all(argument.kind is not argument.POSITIONAL_ONLY for argument in arguments[2:])
