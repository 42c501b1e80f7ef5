"""Which built-ins a user's code may call, through `hfsbench.solve` or `run.call`. The code is read, and never run.

A call that names its built-in by a plain text counts for that one, and any other use for all of them. Bytecode is read,
since a function from a notebook has no source.
"""

import contextlib
import dis
import inspect
import warnings
from collections.abc import Iterable, Iterator, Mapping
from itertools import dropwhile, pairwise
from types import CodeType, FunctionType, ModuleType
from typing import Any

from hfsbench.algorithms.core.builtins import BUILTIN

_Steps = list[dis.Instruction]
_LOADS_OF_NAMES = ("LOAD_FAST", "LOAD_GLOBAL", "LOAD_NAME", "LOAD_DEREF", "STORE_FAST_LOAD_FAST")
_LOADS_OF_MEMBERS = ("LOAD_ATTR", "LOAD_METHOD")


def builtins_called(
    files: Mapping[str, bytes], functions: Iterable[FunctionType] = (), *, holds_solve: bool = False
) -> set[str]:
    """``holds_solve`` says that the functions reach `solve` somehow, perhaps under no name at all."""
    bodies = [steps for name, content in files.items() for steps in _compiled(name, content)]
    names = _Names()
    for function in functions:
        bodies += instructions(function.__code__)
        names.take_scope(function)
    for steps in bodies:
        names.take_imports(steps)
    called = {name for steps in bodies for name in _calls(steps, names)}
    return set(BUILTIN) if None in called or (holds_solve and not called) else set(filter(None, called))


def is_solve(value: Any) -> bool:
    return isinstance(value, FunctionType) and value.__name__ == "solve" and value.__module__.startswith("hfsbench.")


def instructions(code: CodeType) -> Iterator[_Steps]:
    """The instructions of this code, and then those of each function or class inside it."""
    yield [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from instructions(constant)


def _compiled(name: str, content: bytes) -> Iterator[_Steps]:
    if name.endswith(".py") and any(word in content for word in (b"hfsbench", b"solve", b"call")):
        with contextlib.suppress(SyntaxError, ValueError), warnings.catch_warnings(action="ignore"):
            return instructions(compile(content, name, "exec", dont_inherit=True))
    return iter(())


class _Names:
    """The names that stand for the package, for `solve` and for other modules, anywhere in the code."""

    def __init__(self) -> None:
        self.package, self.solve, self.modules = {"hfsbench"}, set[str](), set[str]()

    def take_scope(self, function: FunctionType) -> None:
        scope = dict(function.__globals__)
        with contextlib.suppress(ValueError):
            scope |= inspect.getclosurevars(function).nonlocals
        for name, value in scope.items():
            if isinstance(value, ModuleType):
                (self.package if value.__name__ == "hfsbench" else self.modules).add(name)
            elif is_solve(value):
                self.solve.add(name)

    def take_imports(self, steps: _Steps) -> None:
        module = None
        for step, following in pairwise(steps):
            if step.opname == "IMPORT_NAME":
                module = step.argval
                if following.opname.startswith("STORE_"):
                    (self.package if module.partition(".")[0] == "hfsbench" else self.modules).add(_first(following))
                elif module == "hfsbench" and following.opname != "IMPORT_FROM":  # from hfsbench import *
                    self.solve.add("solve")
            elif step.opname == "IMPORT_FROM" and (module, step.argval) == ("hfsbench", "solve"):
                self.solve.add(_first(following))


def _calls(steps: _Steps, names: _Names) -> Iterator[str | None]:
    """A built-in's name for each use, and None where it cannot be told."""
    for at, step in enumerate(steps):
        owner = _loaded(steps[at - 1])
        member = step.argval if step.opname in _LOADS_OF_MEMBERS else None
        if _loaded(step) in names.solve or (member == "solve" and owner in names.package):
            yield _named(_after_first_argument(steps[at + 1 : at + 10]))
        elif member == "call" and owner not in names.modules:
            yield _named(steps[at + 1 : at + 3])


def _after_first_argument(steps: _Steps) -> _Steps:
    """The steps after a call's first argument, if that is as simple as ``instance`` or ``self.instance``."""
    first, *rest = [step for step in steps if step.opname != "PUSH_NULL"]
    is_one_name = _loaded(first) is not None and isinstance(first.argval, str)
    return list(dropwhile(lambda step: step.opname == "LOAD_ATTR", rest)) if is_one_name else []


def _named(steps: _Steps) -> str | None:
    first = next((step for step in steps if step.opname != "PUSH_NULL"), None)
    is_text = first is not None and first.opname == "LOAD_CONST" and isinstance(first.argval, str)
    return first.argval if first and is_text and first.argval in BUILTIN else None


# From Python 3.13 on, one instruction may store a name and load another, or load two.
def _loaded(step: dis.Instruction) -> str | None:
    if not step.opname.startswith(_LOADS_OF_NAMES):
        return None
    return step.argval[-1] if isinstance(step.argval, tuple) else step.argval


def _first(step: dis.Instruction) -> str:
    return step.argval[0] if isinstance(step.argval, tuple) else step.argval
