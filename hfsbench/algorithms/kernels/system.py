"""What compiled code needs from outside Numba: calls by address, copying, clocks, and Ctrl-C."""

import time
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

_I32, _I64 = ir.IntType(32), ir.IntType(64)


@intrinsic
def call(_: Any, address: Any, arguments: Any) -> Any:
    """Call a `native` function with a tuple of int64. A search is so compiled once, whatever its decoder."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        words = [context.cast(builder, builder.extract_value(values[1], at), kind, types.int64)
                 for at, kind in enumerate(arguments)]  # fmt: skip
        function = builder.inttoptr(values[0], ir.FunctionType(ir.VoidType(), [_I64] * len(words)).as_pointer())
        builder.call(function, words)

    return types.void(types.int64, arguments), generate


@intrinsic
def address_of(_: Any, array: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.ptrtoint(context.make_array(array)(context, builder, values[0]).data, _I64)

    return types.int64(array), generate


@intrinsic
def copy_into(_: Any, target: Any, source: Any) -> Any:
    """``target[:] = source[: len(target)]``, which Numba takes seconds to compile. For contiguous rows of one type."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        to, origin = (context.make_array(target)(context, builder, value) for value in values)
        cgutils.raw_memmove(builder, to.data, origin.data, to.nitems, target.dtype.bitwidth // 8)

    is_plain = all(each.ndim == 1 and each.layout == "C" for each in (target, source))
    return (types.void(target, source), generate) if is_plain and target.dtype == source.dtype else None


@intrinsic(prefer_literal=True)
def pointer(_: Any, address: Any, bits: Any) -> Any:
    """An address as a pointer to integers of a constant width."""
    kind = types.CPointer(types.Integer(f"int{bits.literal_value}"))

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.inttoptr(values[0], context.get_value_type(kind))

    return kind(types.int64, bits), generate


def _clock(clock_id: int) -> Any:
    def read(_: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            moment = cgutils.alloca_once(builder, ir.LiteralStructType([_I64, _I64]))
            kind = ir.FunctionType(_I32, [_I32, moment.type])
            clock = cgutils.get_or_insert_function(builder.module, kind, "clock_gettime")
            builder.call(clock, [_I32(clock_id), moment])
            seconds, nanoseconds = (
                builder.sitofp(builder.extract_value(builder.load(moment), at), ir.DoubleType()) for at in (0, 1)
            )
            return builder.fadd(seconds, builder.fmul(nanoseconds, ir.DoubleType()(1e-9)))

        return types.float64(), generate

    return intrinsic(read)


# The first is the clock of `time.process_time`, and takes a system call. The second takes none.
process_time = _clock(time.CLOCK_PROCESS_CPUTIME_ID)
wall_time = _clock(time.CLOCK_MONOTONIC)


@intrinsic
def handle_signals(_: Any) -> Any:
    """Run Python's signal handlers, and pass on what they raise. Otherwise Ctrl-C would wait for the budget."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        python = context.get_python_api(builder)
        check = cgutils.get_or_insert_function(builder.module, ir.FunctionType(_I32, []), "PyErr_CheckSignals")
        lock = python.gil_ensure()
        failed = builder.icmp_signed("!=", builder.call(check, []), _I32(0))
        python.gil_release(lock)
        with builder.if_then(failed, likely=False):
            context.call_conv.return_exc(builder)

    return types.void(), generate
