"""An algorithm with its parameters set: what one run needs besides a shop, a budget and a seed."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeVar

from hfsbench._errors import InputError, unknown
from hfsbench.algorithms.core.identity import Revisions
from hfsbench.algorithms.core.parameters import Parameter, declared_parameters
from hfsbench.algorithms.core.presets import presets_of

F = TypeVar("F", bound=Callable[..., Any])
_MARK = "_hfsbench_deterministic"


def deterministic(function: F) -> F:
    """Mark an algorithm that ignores the seed and ends by itself. It then needs no budget, and runs once on each shop.

    Args:
        function: The algorithm.

    Returns:
        The same function, so this works as a decorator.
    """
    setattr(function, _MARK, True)
    return function


@dataclass(frozen=True)
class Algorithm:
    """A built-in or a user's algorithm, and the ``settings`` of its parameters.

    ``label`` is its name in results. ``fingerprint`` changes with a user's code and with ``revisions``: see `identity`.
    For a user's algorithm, ``origin`` is the experiment's entry that named it, with the ``folder`` of its paths.
    """

    name: str
    function: Callable[..., Any]
    fingerprint: str
    label: str
    builtin: bool = False
    settings: Mapping[str, Any] = field(default_factory=dict)
    revisions: Revisions = field(default_factory=dict)
    origin: Mapping[str, Any] | None = None

    @cached_property
    def parameters(self) -> dict[str, Parameter]:
        return declared_parameters(self.function)

    @cached_property
    def arguments(self) -> dict[str, Any]:
        """Every parameter's value: the settings, and the defaults for the rest."""
        for name, parameter in self.parameters.items():
            if parameter.required and name not in self.settings:
                raise InputError(f"{self.name}: the parameter {name!r} has no default, so it needs a value")
        return {name: each.default for name, each in self.parameters.items()} | dict(self.settings)

    @property
    def presets(self) -> dict[str, dict[str, Any]]:
        return presets_of(self.name) if self.builtin else {}

    @property
    def deterministic(self) -> bool:
        return getattr(self.function, _MARK, False)

    @property
    def summary(self) -> str:
        """The first paragraph of the function's docstring."""
        return " ".join((inspect.getdoc(self.function) or "").split("\n\n")[0].split())

    def parameter(self, name: str) -> Parameter:
        """A declared parameter, or one without type or default that the function's ``**kwargs`` takes."""
        if name in self.parameters:
            return self.parameters[name]
        arguments = inspect.signature(self.function).parameters
        if name in arguments or not any(each.kind is each.VAR_KEYWORD for each in arguments.values()):
            raise unknown("parameter", name, [*self.parameters, *(["preset"] if self.presets else [])], self.name)
        return Parameter(name, None, inspect.Parameter.empty)

    def configured(self, settings: Mapping[str, Any], label: str | None = None) -> "Algorithm":
        """A copy with further parameters set, each of them checked. A ``preset`` fills those left unset."""
        given = dict(settings)
        if "preset" in given and self.builtin:
            given = self._preset(given.pop("preset")) | dict(self.settings) | given
        checked = {name: self.parameter(name).checked(value, self.name) for name, value in given.items()}
        return replace(self, settings={**self.settings, **checked}, label=label or self.label)

    def _preset(self, name: object) -> dict[str, Any]:
        if not isinstance(name, str) or name not in self.presets:
            raise unknown("preset", name, self.presets, self.name)
        return self.presets[name]
