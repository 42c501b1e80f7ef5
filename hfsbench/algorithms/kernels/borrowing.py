"""Tuples of arrays that Numba keeps no count of. Somebody else must keep the arrays alive.

Numba unpacks each array of a tuple whenever that comes from Python. For a `Search`, it takes longer than a short
decoding.
"""

from typing import Any

from numba import types
from numba.extending import intrinsic


def _uncounted(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    if isinstance(kind, types.Array):
        array = context.make_array(kind)(context, builder, value)
        array.meminfo, array.parent = array.meminfo.type(None), array.parent.type(None)
        return array._getvalue()  # noqa: SLF001 - Numba's documented way
    for at, member in enumerate(kind if isinstance(kind, types.BaseTuple) else ()):
        value = builder.insert_value(value, _uncounted(context, builder, member, builder.extract_value(value, at)), at)
    return value


@intrinsic
def put(_: Any, owned: Any, memory: Any) -> Any:
    """Write a borrowed tuple at the start of an array of 1 KiB, from where `taken` reads it."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        value = _uncounted(context, builder, owned, values[0])
        if context.get_abi_sizeof(value.type) > 1024:
            raise TypeError(f"{owned} does not fit")
        data = context.make_array(memory)(context, builder, values[1]).data
        builder.store(value, builder.bitcast(data, value.type.as_pointer()))

    return types.void(owned, memory), generate


@intrinsic
def taken(_: Any, kind: Any, address: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        stored = context.get_value_type(kind.instance_type)
        return builder.load(builder.inttoptr(values[1], stored.as_pointer()), typ=stored)

    return kind.instance_type(kind, types.int64), generate
