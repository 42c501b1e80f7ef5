"""Vectors of 16 integers for Numba, one per order under decoding. All of our LLVM for vectors is here and in `lookups`.

The vectors are generic, so LLVM maps them to AVX-512, AVX2 or NEON, with the same results on each. Wherever
an operation takes a vector it also takes a number, which stands for that number in every lane.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

LANES = 16
_I32 = ir.IntType(32)


class Vector(types.Type):
    """``bits`` is 32, 64 or 128 for numbers, and 1 for the outcome of a comparison."""

    def __init__(self, bits: int) -> None:
        self.bits = bits
        super().__init__(f"Vector{bits}")


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Vector) -> None:
        super().__init__(manager, vector, llvm_vector(vector.bits))


def llvm_vector(bits: int, count: int = LANES) -> Any:
    return ir.VectorType(ir.IntType(bits), count)


def resized(builder: Any, value: Any, bits: int) -> Any:
    """A vector, or a number spread over all lanes, at the given width."""
    is_vector = isinstance(value.type, ir.VectorType)
    width = (value.type.element if is_vector else value.type).width
    target = llvm_vector(bits) if is_vector else ir.IntType(bits)
    if width != bits:
        value = (builder.sext if width < bits else builder.trunc)(value, target)
    if is_vector:
        return value
    first = builder.insert_element(llvm_vector(bits)(None), value, _I32(0))
    return builder.shuffle_vector(first, first, llvm_vector(32)(None))


def _width(*operands: Any) -> int:
    return max(operand.bits for operand in operands if isinstance(operand, Vector))


def _binary(emit: Callable[[Any, Any, Any], Any], *, compares: bool = False) -> Any:
    def operation(_: Any, left: Any, right: Any) -> Any:
        bits = _width(left, right)

        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return emit(builder, *(resized(builder, argument, bits) for argument in arguments))

        return Vector(1 if compares else bits)(left, right), generate

    return intrinsic(operation)


add = _binary(lambda builder, a, b: builder.add(a, b))
subtract = _binary(lambda builder, a, b: builder.sub(a, b))
multiply = _binary(lambda builder, a, b: builder.mul(a, b))
both = _binary(lambda builder, a, b: builder.and_(a, b))
either = _binary(lambda builder, a, b: builder.or_(a, b))
shift_left = _binary(lambda builder, a, b: builder.shl(a, b))
shift_right = _binary(lambda builder, a, b: builder.ashr(a, b))
least = _binary(lambda builder, a, b: builder.select(builder.icmp_signed("<", a, b), a, b))
most = _binary(lambda builder, a, b: builder.select(builder.icmp_signed(">", a, b), a, b))
below = _binary(lambda builder, a, b: builder.icmp_signed("<", a, b), compares=True)
equal = _binary(lambda builder, a, b: builder.icmp_signed("==", a, b), compares=True)


@intrinsic
def choose(_: Any, condition: Any, if_true: Any, if_false: Any) -> Any:
    bits = _width(if_true, if_false)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.select(arguments[0], *(resized(builder, value, bits) for value in arguments[1:]))

    return Vector(bits)(condition, if_true, if_false), generate


@intrinsic
def in_any_lane(_: Any, condition: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        mask = ir.IntType(LANES)
        return builder.icmp_unsigned("!=", builder.bitcast(arguments[0], mask), mask(0))

    return types.boolean(condition), generate


@intrinsic
def highest_like(_: Any, vector: Any) -> Any:
    """The largest number of that width, in every lane."""
    return vector(vector), lambda *_: llvm_vector(vector.bits)([2 ** (vector.bits - 1) - 1] * LANES)


def _row_address(context: Any, builder: Any, rows: Any, arguments: Any) -> Any:
    data = arguments[0]
    if isinstance(rows, types.Array):
        data = context.make_array(rows)(context, builder, data).data
    vector = llvm_vector(rows.dtype.bitwidth)
    return builder.gep(builder.bitcast(data, vector.as_pointer()), [arguments[1]], source_etype=vector)


@intrinsic
def load(_: Any, rows: Any, row: Any) -> Any:
    """Row ``row`` of a pointer or a contiguous array, taken as rows of 16. There is no bounds check."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _row_address(context, builder, rows, arguments)
        return builder.load(address, align=4, typ=llvm_vector(rows.dtype.bitwidth))

    return Vector(rows.dtype.bitwidth)(rows, types.intp), generate


@intrinsic
def store(_: Any, rows: Any, row: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        vector = resized(builder, arguments[2], rows.dtype.bitwidth)
        builder.store(vector, _row_address(context, builder, rows, arguments), align=4)

    return types.void(rows, types.intp, value), generate


@intrinsic(prefer_literal=True)
def local_rows(_: Any, like: Any, count: Any) -> Any:
    """A constant number of rows on the stack. When loops over them unroll, LLVM keeps them in registers."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        rows = cgutils.alloca_once(builder, llvm_vector(like.dtype.bitwidth), size=count.literal_value)
        return builder.bitcast(rows, context.get_value_type(like))

    return like(like, count), generate
