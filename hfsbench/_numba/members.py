"""Named tuples go from function to function by their address, so each reads only the members that it uses.

A `Search` has some seventy words. Numba would copy them all at each call, and LLVM would have to drop them again.
"""

from typing import Any

from llvmlite import ir

_I32 = ir.IntType(32)


def read(builder: Any, home: Any) -> Any:
    """The value at an address that nobody writes to while the value is in use."""
    value = builder.load(home)
    value.home = home
    return value


def home_of(builder: Any, value: Any) -> Any:
    """The address that a value was read from, or else that of a copy on the stack."""
    return value.home if hasattr(value, "home") else on_stack(builder, value)


def on_stack(builder: Any, value: Any) -> Any:
    """The address of a copy. A loop reuses the place."""
    with builder.goto_entry_block():
        place = builder.alloca(value.type)
    builder.store(value, place)
    return place


def member(builder: Any, value: Any, *path: int) -> Any:
    """Of a tuple or of an array's description. The path leads through those within it."""
    if hasattr(value, "home"):
        return read(builder, builder.gep(value.home, [_I32(step) for step in (0, *path)], inbounds=True))
    return builder.extract_value(value, path)
