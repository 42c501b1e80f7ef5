"""How long a run may take: evaluations, CPU seconds, or milliseconds by a formula of the shop's size."""

import ast
import math
import operator
from collections.abc import Callable
from dataclasses import asdict, dataclass
from functools import lru_cache
from numbers import Real
from typing import Any

from hfsbench._errors import InputError, unknown
from hfsbench.instances.instance import Instance

_MAX_SECONDS = 1e9
_MAX_EVALUATIONS = 2**62
_MAX_FORMULA_LENGTH = 200
_OPERATORS: dict[type, Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
}


@dataclass(frozen=True)
class Budget:
    """At most one of the three limits is set. With none, the run has no limit."""

    evaluations: int | None = None
    seconds: float | None = None
    ms: str | None = None

    def __post_init__(self) -> None:
        if len(self.to_dict()) > 1:
            raise InputError(f"a budget takes one limit, not {' and '.join(self.to_dict())}")
        if self.evaluations is not None:
            count = _positive(self.evaluations, _MAX_EVALUATIONS, "evaluations")
            if count != int(count):
                raise InputError(f"evaluations must be a whole number, not {count!r}")
            object.__setattr__(self, "evaluations", int(count))
        if self.seconds is not None:
            object.__setattr__(self, "seconds", float(_positive(self.seconds, _MAX_SECONDS, "seconds")))
        if self.ms is not None:
            object.__setattr__(self, "ms", "".join(str(self.ms).split()))
            _milliseconds(str(self.ms), 2, 2)

    @classmethod
    def from_dict(cls, table: Any) -> "Budget":
        if not isinstance(table, dict) or not table:
            raise InputError('a budget is { evaluations = 1000 }, { seconds = 2 } or { ms = "n*n*m" }')
        for key in table.keys() - cls.__dataclass_fields__.keys():
            raise unknown("budget key", key, cls.__dataclass_fields__)
        return cls(**table)

    def to_dict(self) -> dict[str, Any]:
        return {key: value for key, value in asdict(self).items() if value is not None}

    @property
    def unlimited(self) -> bool:
        return self.evaluations is None and self.seconds is None and self.ms is None

    def cpu_seconds(self, instance: Instance) -> float | None:
        """The time limit on this shop, if the budget is one of time."""
        if self.ms is None:
            return self.seconds
        ms = _milliseconds(self.ms, instance.num_jobs, instance.num_stages)
        return _positive(ms, 1000 * _MAX_SECONDS, f"the budget {self.ms!r} on {instance.name}") / 1000

    def __str__(self) -> str:
        if self.evaluations is not None:
            return f"{self.evaluations:,} evaluations"
        if self.seconds is not None:
            return f"{self.seconds:g} s"
        return "no limit" if self.ms is None else f"{self.ms} ms"


def _positive(value: Any, most: float, what: str) -> Any:
    if isinstance(value, bool) or not isinstance(value, Real) or not (value > 0 and value <= most):  # type: ignore[operator]
        raise InputError(f"{what} must be a number above 0 and at most {most:.0e}, not {value!r}")
    return value


@lru_cache(maxsize=4096)
def _milliseconds(formula: str, jobs: int, stages: int) -> float:
    if len(formula) > _MAX_FORMULA_LENGTH:
        raise InputError(f"a budget formula has at most {_MAX_FORMULA_LENGTH} characters")
    place = f"budget formula {formula!r}"
    try:
        tree = ast.parse(formula.lower().replace("^", "**"), mode="eval")
        return _value(tree.body, {"n": jobs, "m": stages})
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    except OverflowError:
        raise InputError(f"{place}: its value is too large") from None
    except ZeroDivisionError:
        raise InputError(f"{place}: it divides by zero") from None
    except (SyntaxError, ValueError):
        raise InputError(f"{place}: use only numbers, n, m, + - * / ** and brackets") from None


def _value(node: ast.expr, sizes: dict[str, int]) -> float:
    # Floats throughout, so that a tower of powers overflows at once and is never worked out.
    match node:
        case ast.Constant(value=int() | float() as number) if not isinstance(number, bool):
            return float(number)
        case ast.Name(id=name):
            if name not in sizes:
                raise unknown("name", name, sizes)
            return float(sizes[name])
        case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
            return _OPERATORS[type(op)](_value(left, sizes), _value(right, sizes))
    raise SyntaxError
