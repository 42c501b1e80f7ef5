"""Conditional parameters: those that matter only under certain values of others."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from hfsbench._errors import InputError, unknown
from hfsbench.algorithms.core.algorithm import Algorithm
from hfsbench.algorithms.core.parameters import conditions
from hfsbench.tuning.study.space import Factor

When = dict[str, list[Any]]


def with_conditions(
    factors: Sequence[Factor], algorithm: Algorithm, given: Mapping[str, Any], named: Sequence[str]
) -> tuple[Factor, ...]:
    """Each factor with its conditions on other factors. One that cannot matter in this study is left out.

    ``given`` is the study's [when], which replaces a declaration. ``named`` are those with levels or a range in it.
    """
    varied = {factor.name: factor for factor in factors}
    for name in given.keys() - varied.keys():
        raise unknown("varied parameter", name, varied, "when")
    kept = []
    for factor in factors:
        when = _inherited(factor.name, algorithm, given, ())
        blocking = [name for name, values in when.items() if not _can_have(name, values, varied, algorithm)]
        if not blocking:
            kept.append(replace(factor, when={name: values for name, values in when.items() if name in varied}))
        elif factor.name in named:
            raise InputError(
                f"{factor.name} matters only when {spelled_condition(when)}, which no setting of this study has: "
                f"let {blocking[0]} vary, or do not vary {factor.name}"
            )
    if not kept:
        raise InputError(f"none of {algorithm.name}'s free parameters matters under the fixed ones")
    return tuple(kept)


def spelled_condition(when: Mapping[str, list[Any]]) -> str:
    return " and ".join(f"{name} is {' or '.join(map(repr, values)) or 'impossible'}" for name, values in when.items())


def _inherited(name: str, algorithm: Algorithm, given: Mapping[str, Any], path: tuple[str, ...]) -> When:
    """A parameter's own conditions, and those of the parameters that they name."""
    if name in path:
        raise InputError(f"when: {name} depends on itself ({' -> '.join([*path, name])})")
    declared, where = algorithm.parameter(name).range, f"the condition of {name}"
    own = conditions(given.get(name, (declared and declared.when) or {}), where)
    when: When = {}
    for other, values in own.items():
        try:
            parent = algorithm.parameter(other)
        except InputError:
            raise unknown("parameter", other, algorithm.parameters, where) from None
        above = _inherited(other, algorithm, given, (*path, name))
        for key, allowed in (above | {other: [parent.checked(value, where) for value in values]}).items():
            when[key] = [value for value in allowed if value in when.get(key, allowed)]
    return when


def _can_have(name: str, values: list[Any], varied: Mapping[str, Factor], algorithm: Algorithm) -> bool:
    if name not in varied:
        return algorithm.settings.get(name, algorithm.parameter(name).default) in values
    if varied[name].span and not varied[name].whole:
        raise InputError(f"when: {name} varies over real numbers, so no condition can name single values of it")
    return any(map(varied[name].holds, values))
