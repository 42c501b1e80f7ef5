"""Loops over a range, without the division and the branches that Numba has for any step. The layouts are Numba's."""

from typing import Any

from numba import types
from numba.core import cgutils

from hfsbench._numba.members import on_stack

RANGE, ITERATOR = types.range_state64_type, types.range_iter64_type
_START, _STOP = 0, 1
_NEXT, _STEP, _LEFT = 0, 2, 3


def new_range(builder: Any, bounds: list[Any]) -> Any:
    """From a stop, or from a start and a stop."""
    number = bounds[0].type
    return cgutils.make_anonymous_struct(builder, [*[number(0), *bounds][-2:], number(1)])


def begin(builder: Any, span: Any) -> Any:
    """The iterator of a range whose step is 1."""
    start, stop = builder.extract_value(span, _START), builder.extract_value(span, _STOP)
    following, left = on_stack(builder, start), on_stack(builder, builder.sub(stop, start))
    return cgutils.make_anonymous_struct(builder, [following, stop, start.type(1), left])


def advance(builder: Any, iterator: Any) -> Any:
    """The next number, and whether there is one."""
    following, step, left = (builder.extract_value(iterator, at) for at in (_NEXT, _STEP, _LEFT))
    number, count = builder.load(following), builder.load(left)
    builder.store(builder.add(number, step, flags=["nsw"]), following)
    builder.store(builder.sub(count, count.type(1), flags=["nsw"]), left)
    return cgutils.make_anonymous_struct(builder, [number, builder.icmp_signed(">", count, count.type(0))])
