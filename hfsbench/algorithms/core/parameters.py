"""An algorithm's parameters, read from its signature. One declaration serves validation, help and tuning."""

import inspect
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from numbers import Integral, Real
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from hfsbench._errors import InputError, unknown

_KINDS = {bool: "true or false", int: "a whole number", float: "a number", str: "a text"}


@dataclass(frozen=True)
class Param:
    """The range of a parameter: ``swarm: Annotated[int, Param(2, 500, "particles")] = 20``.

    Attributes:
        low: The least value that is accepted.
        high: The greatest value that is accepted.
        help: What the parameter means, as `hfsbench algorithms NAME` shows it.
        tune: A narrower ``(low, high)`` for tuning to search. True searches the whole range, and False leaves the
            parameter at its default.
        levels: The values that Taguchi's design tries. By default, the ends and the middle of the tuning range.
        log: Whether tuning searches on a logarithmic scale.
        when: The choices under which the parameter matters, such as ``{"kind": "walk"}`` or
            ``{"kind": ["walk", "jump"]}``. With several names, all must hold. Under other choices, tuning leaves
            the parameter at its default.

    Raises:
        InputError: If ``low`` exceeds ``high``, ``tune`` or ``levels`` lie outside them, or ``when`` is no table
            of names and values.
    """

    low: float
    high: float
    help: str = ""
    _: KW_ONLY
    tune: tuple[float, float] | bool = True
    levels: Sequence[float] = ()
    log: bool = False
    when: Mapping[str, Any] | None = field(default=None, hash=False)

    def __post_init__(self) -> None:
        if not isinstance(self.tune, int | NoneType):
            pair = tuple(self.tune) if isinstance(self.tune, Iterable) else ()
            if len(pair) != 2 or not all(isinstance(end, Real) for end in pair) or pair[0] > pair[1]:
                raise InputError(f"{self}: tune must be true, false, or a pair of numbers from low to high")
            object.__setattr__(self, "tune", pair)
        inner = [*(self.tune if isinstance(self.tune, tuple) else ()), *self.levels]
        if not self.low <= self.high or not all(self.low <= value <= self.high for value in inner):
            raise InputError(f"{self}: low must not exceed high, and levels and tune must lie between them")
        if self.when is not None:
            conditions(self.when, str(self))

    def __getstate__(self) -> dict[str, Any]:
        """A function's fingerprint can hold this state, so without ``when`` it is what release 0.1.0 had."""
        return {name: value for name, value in vars(self).items() if name != "when" or value is not None}


def conditions(when: object, where: str) -> dict[str, list[Any]]:
    """Each name in a ``when``, with the values that it may have."""
    if isinstance(when, Mapping) and all(isinstance(name, str) for name in when):
        listed = {
            name: list(values) if isinstance(values, list | tuple | set | frozenset) else [values]
            for name, values in when.items()
        }
        if all(listed.values()):
            return listed
    raise InputError(f'{where}: when must give a value or a list of values for each name, as in {{"kind": "walk"}}')


@dataclass(frozen=True)
class Parameter:
    """One keyword argument. ``kind`` is None where neither annotation nor default tells it."""

    name: str
    kind: type | None
    default: Any
    range: Param | None = None
    choices: tuple[Any, ...] = ()
    help: str = ""
    other_kinds: tuple[Any, ...] = ()

    @property
    def required(self) -> bool:
        return self.default is inspect.Parameter.empty

    def checked(self, value: Any, where: str) -> Any:
        """The value in the parameter's own type, so that 1 and 1.0 make the same run."""
        if value is None and (self.default is None or NoneType in self.other_kinds):
            return None
        if self.kind is not None:
            try:
                value = self._typed(value, where)
            except InputError:
                # The kind may be only the default's, where the annotation allows others too.
                if type(value) not in self.other_kinds:
                    raise
        if self.choices and value not in self.choices:
            raise unknown(f"value for {self.name}", value, map(str, self.choices), where)
        if (
            self.range
            and type(value) not in set(self.other_kinds) - {int, float}
            and not self.range.low <= value <= self.range.high
        ):
            span = f"{self.range.low:g} to {self.range.high:g}"
            raise InputError(f"{where}: {self.name} must be from {span}, not {value!r}")
        return value

    def _typed(self, value: Any, where: str) -> Any:
        assert self.kind is not None
        is_number = isinstance(value, Real) and not isinstance(value, bool)
        is_number = is_number and (isinstance(value, Integral) or math.isfinite(value))
        if self.kind is float and is_number:
            return float(value)
        if self.kind is int and is_number and value == int(value):
            return int(value)
        if self.kind in (bool, str) and isinstance(value, self.kind):
            return value
        raise InputError(f"{where}: {self.name} must be {_KINDS[self.kind]}, not {value!r}")


def declared_parameters(function: Callable[..., Any]) -> dict[str, Parameter]:
    """The arguments after ``instance`` and ``run``."""
    arguments = list(inspect.signature(function).parameters.values())
    scope = getattr(inspect.unwrap(function), "__globals__", {})
    return {
        argument.name: _parameter(argument, scope)
        for argument in arguments[2:]
        if argument.kind not in (argument.VAR_POSITIONAL, argument.VAR_KEYWORD)
    }


def _parameter(argument: inspect.Parameter, scope: dict[str, Any]) -> Parameter:
    hint, extras = _without_notes(_hint(argument.annotation, scope))
    options = get_args(hint) if get_origin(hint) in (Union, UnionType) else (hint,)
    if len(others := [option for option in options if option is not NoneType]) == 1:
        hint, inner = _without_notes(others[0])
        extras += inner
    declared = next((extra for extra in extras if isinstance(extra, Param)), None)
    text = declared.help if declared else next((extra for extra in extras if isinstance(extra, str)), "")
    choices = get_args(hint) if get_origin(hint) is Literal else ()
    kind = next((kind for kind in (hint, type(argument.default)) if kind in _KINDS), None)
    if kind is int and hint is not int and not choices and not declared:
        # An unannotated "rate=1" may well mean a real number.
        kind = None
    other_kinds = tuple(each for each in (*options, *map(type, choices)) if each is not kind and isinstance(each, type))
    if kind is bool and not set(other_kinds) & {int, float, str}:
        choices = (False, True)
    return Parameter(argument.name, kind, argument.default, declared, choices, text, other_kinds)


def _without_notes(hint: Any) -> tuple[Any, list[Any]]:
    hint, *notes = get_args(hint) if get_origin(hint) is Annotated else (hint,)
    return hint, notes


def _hint(annotation: Any, scope: dict[str, Any]) -> Any:
    """The annotation as an object. One at a time, since those of other arguments may not resolve."""
    if not isinstance(annotation, str):
        return annotation

    def holder() -> None: ...

    holder.__annotations__ = {"hint": annotation}
    try:
        return inspect.get_annotations(holder, globals=scope, eval_str=True)["hint"]
    except NameError:
        return None
