"""What a study varies: each parameter's levels for Taguchi, and its range or choices for Optuna."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from hfsbench._errors import InputError
from hfsbench.algorithms.core.algorithm import Algorithm
from hfsbench.algorithms.core.parameters import Parameter


class Span(NamedTuple):
    """``log`` is None where a study leaves the scale as it was declared."""

    low: float
    high: float
    log: bool | None = None


@dataclass(frozen=True)
class Factor:
    """Optuna searches ``span``, in whole numbers if its ends are, or else chooses among the levels.

    ``when`` has the values that other factors must have for this one to matter.
    """

    name: str
    default: Any
    levels: tuple[Any, ...]
    span: Span | None
    when: Mapping[str, list[Any]] = field(default_factory=dict)

    @property
    def whole(self) -> bool:
        return self.span is not None and isinstance(self.span.low, int)

    def holds(self, value: Any) -> bool:
        if self.span is None:
            return value in self.levels
        return is_number(value) and self.span.low <= value <= self.span.high

    def matters(self, settings: Mapping[str, Any]) -> bool:
        return all(settings[name] in values for name, values in self.when.items())


def is_inside(factors: Sequence[Factor], settings: Mapping[str, Any]) -> bool:
    return all(factor.holds(settings[factor.name]) for factor in factors)


def canonical(factors: Sequence[Factor], settings: Mapping[str, Any]) -> dict[str, Any]:
    """With the default for each factor that does not matter, so that one behaviour has one setting."""
    return {factor.name: settings[factor.name] if factor.matters(settings) else factor.default for factor in factors}


def search_space(
    algorithm: Algorithm, levels: Mapping[str, Sequence[Any]], spans: Mapping[str, Span]
) -> tuple[Factor, ...]:
    """The parameters that are declared tunable and not set, and those that the study gives levels or a range."""
    named = {name: algorithm.parameter(name) for name in (*levels, *spans)}
    factors = tuple(
        _factor(parameter, algorithm, levels.get(name), spans.get(name))
        for name, parameter in (algorithm.parameters | named).items()
        if name in named or (name not in algorithm.settings and _is_tunable(parameter))
    )
    if not factors:
        raise InputError(
            f"{algorithm.name} has no free parameter to tune: declare one with hfsbench.Param, "
            "or give it levels or a range in the study's [levels] or [ranges]"
        )
    return factors


def tidy(value: float, span: Span) -> float:
    """Rounded to what can matter in this range, so that tuned values are fit to print."""
    if isinstance(span.low, int):
        return round(value)
    width = span.high - span.low
    decimals = 3 - math.floor(math.log10(min(value, width) if span.log else width))
    return min(max(round(value, decimals), span.low), span.high)


def _is_tunable(parameter: Parameter) -> bool:
    declared = parameter.range
    return len(parameter.choices) > 1 or bool(declared and declared.tune is not False and declared.low < declared.high)


def _factor(parameter: Parameter, algorithm: Algorithm, given: Sequence[Any] | None, asked: Span | None) -> Factor:
    name, declared = parameter.name, parameter.range
    levels = [parameter.checked(level, "levels") for level in given or ()]
    if given is not None and (len(levels) < 2 or any(levels.count(level) > 1 for level in levels)):
        raise InputError(f"levels.{name} needs two or more values, all different; one value belongs in [fixed]")
    if parameter.choices or parameter.kind is str or not all(map(is_number, levels)):
        if asked:
            raise InputError(f"ranges.{name}: its values are not a range of numbers; list them in [levels]")
        span, levels = None, levels or list(parameter.choices)
    else:
        if not levels and declared and len(set(declared.levels)) > 1:
            levels = [parameter.checked(level, algorithm.name) for level in dict.fromkeys(declared.levels)]
        span = _span(parameter, levels, asked)
        if not levels or (given is None and not all(span.low <= level <= span.high for level in levels)):
            levels = _ends_and_middle(span)
    default = levels[len(levels) // 2] if parameter.required else parameter.default
    return Factor(name, algorithm.settings.get(name, default), tuple(levels), span)


def _span(parameter: Parameter, levels: list[float], asked: Span | None) -> Span:
    """Unless the study says otherwise, Optuna's range holds all of Taguchi's levels."""
    declared, place = parameter.range, f"ranges.{parameter.name}"
    if asked:
        ends = [parameter.checked(asked.low, "ranges"), parameter.checked(asked.high, "ranges")]
    elif declared and isinstance(declared.tune, tuple):
        ends = [min([*declared.tune, *levels]), max([*declared.tune, *levels])]
    elif declared and declared.tune and (math.isfinite(declared.high - declared.low) or not levels):
        ends = [declared.low, declared.high]
    else:
        ends = [min(levels), max(levels)]
    low, high = ends
    if not (low < high and math.isfinite(high - low)):
        raise InputError(f"{place} must run from a lower to a higher finite number, not from {low} to {high}")
    log = asked.log if asked and asked.log is not None else bool(declared and declared.log and low > 0)
    if log and low <= 0:
        raise InputError(f"{place}: a logarithmic range must start above 0, not at {low}")
    untyped = [*ends, *levels, *([parameter.default] if is_number(parameter.default) else [])]
    if parameter.kind is int or (parameter.kind is None and all(isinstance(value, int) for value in untyped)):
        return Span(math.ceil(low), math.floor(high), log)
    return Span(float(low), float(high), log)


def _ends_and_middle(span: Span) -> list[float]:
    middle = math.sqrt(span.low * span.high) if span.log else (span.low + span.high) / 2
    return list(dict.fromkeys([span.low, tidy(middle, span), span.high]))


def is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)
