"""What there is to know of an algorithm, as plain data that JSON can hold."""

import inspect
import math
from typing import Any

from hfsbench._errors import InputError
from hfsbench.algorithms.core.builtins import BUILTIN
from hfsbench.algorithms.core.parameters import Parameter
from hfsbench.algorithms.solving.registry import entry_points, find_algorithm


def describe(spec: str) -> dict[str, Any]:
    algorithm = find_algorithm(spec)
    defaults = {name: parameter.default for name, parameter in algorithm.parameters.items()}
    return {
        "name": algorithm.name,
        "summary": algorithm.summary,
        "description": inspect.getdoc(algorithm.function) or "",
        "builtin": algorithm.builtin,
        "reconstruction": algorithm.builtin and "reconstruction" in algorithm.summary.lower(),
        "deterministic": algorithm.deterministic,
        "fingerprint": algorithm.fingerprint,
        "revisions": dict(algorithm.revisions),
        "parameters": [_described(parameter) for parameter in algorithm.parameters.values()],
        "presets": {name: _plain(defaults | values) for name, values in algorithm.presets.items()},
    }


def describe_all() -> list[dict[str, Any]]:
    return [*map(describe, BUILTIN), *map(_plug_in, sorted(entry_points()))]


def _plug_in(name: str) -> dict[str, Any]:
    """One broken package must not hide the others."""
    try:
        return describe(name)
    except InputError as error:
        return {"name": name, "summary": str(error), "builtin": False, "reconstruction": False, "broken": True}


def _described(parameter: Parameter) -> dict[str, Any]:
    declared = parameter.range
    return _plain(
        {
            "name": parameter.name,
            "type": parameter.kind.__name__ if parameter.kind else None,
            "required": parameter.required,
            "default": None if parameter.required else parameter.default,
            "range": (declared.low, declared.high) if declared else None,
            "choices": parameter.choices,
            "help": parameter.help,
        }
    )


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {str(key): _plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    if value is None or isinstance(value, int | str) or (isinstance(value, float) and math.isfinite(value)):
        return value
    return getattr(value, "__name__", None) or str(value)
