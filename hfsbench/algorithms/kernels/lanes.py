"""Vectors of 16 integers for Numba, one per order under decoding. All of our LLVM for vectors is here.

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
        super().__init__(manager, vector, _llvm(vector.bits))


def _llvm(bits: int, count: int = LANES) -> Any:
    return ir.VectorType(ir.IntType(bits), count)


def _resized(builder: Any, value: Any, bits: int) -> Any:
    """A vector, or a number spread over all lanes, at the given width."""
    is_vector = isinstance(value.type, ir.VectorType)
    width = (value.type.element if is_vector else value.type).width
    target = _llvm(bits) if is_vector else ir.IntType(bits)
    if width != bits:
        value = (builder.sext if width < bits else builder.trunc)(value, target)
    if is_vector:
        return value
    first = builder.insert_element(_llvm(bits)(None), value, _I32(0))
    return builder.shuffle_vector(first, first, _llvm(32)(None))


def _width(*operands: Any) -> int:
    return max(operand.bits for operand in operands if isinstance(operand, Vector))


def _binary(emit: Callable[[Any, Any, Any], Any], *, compares: bool = False) -> Any:
    def operation(_: Any, left: Any, right: Any) -> Any:
        bits = _width(left, right)

        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return emit(builder, *(_resized(builder, argument, bits) for argument in arguments))

        return Vector(1 if compares else bits)(left, right), generate

    return intrinsic(operation)


add = _binary(lambda builder, a, b: builder.add(a, b))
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
        return builder.select(arguments[0], *(_resized(builder, value, bits) for value in arguments[1:]))

    return Vector(bits)(condition, if_true, if_false), generate


def _row_address(context: Any, builder: Any, rows: Any, arguments: Any) -> Any:
    data = arguments[0]
    if isinstance(rows, types.Array):
        data = context.make_array(rows)(context, builder, data).data
    vector = _llvm(rows.dtype.bitwidth)
    return builder.gep(builder.bitcast(data, vector.as_pointer()), [arguments[1]], source_etype=vector)


@intrinsic
def load(_: Any, rows: Any, row: Any) -> Any:
    """Row ``row`` of a pointer or a contiguous array, taken as rows of 16. There is no bounds check."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _row_address(context, builder, rows, arguments)
        return builder.load(address, align=4, typ=_llvm(rows.dtype.bitwidth))

    return Vector(rows.dtype.bitwidth)(rows, types.intp), generate


@intrinsic
def store(_: Any, rows: Any, row: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        vector = _resized(builder, arguments[2], rows.dtype.bitwidth)
        builder.store(vector, _row_address(context, builder, rows, arguments), align=4)

    return types.void(rows, types.intp, value), generate


@intrinsic(prefer_literal=True)
def local_rows(_: Any, like: Any, count: Any) -> Any:
    """A constant number of rows on the stack. When loops over them unroll, LLVM keeps them in registers."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        rows = cgutils.alloca_once(builder, _llvm(like.dtype.bitwidth), size=count.literal_value)
        return builder.bitcast(rows, context.get_value_type(like))

    return like(like, count), generate


@intrinsic(prefer_literal=True)
def look_up(_: Any, byte_tables: Any, table: Any, index: Any) -> Any:
    """``table[index]`` in each lane. A constant says how: 0 gathers from a table of int32, and 1 or 2 pick from that
    many tables of 128 bytes, which stay in registers. Those need AVX-512 VBMI.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        if byte_tables.literal_value:
            return _pick_bytes(builder, byte_tables.literal_value, *arguments[1:])
        return _resized(builder, _gather(builder, *arguments[1:]), index.bits)

    return index(byte_tables, table, index), generate


def _gather(builder: Any, table: Any, index: Any) -> Any:
    addresses = builder.gep(table, [_resized(builder, index, 32)], source_etype=_I32)
    addresses.type = ir.VectorType(table.type, LANES)
    operands = [addresses, _I32(4), _llvm(1)([1] * LANES), _llvm(32)(None)]
    return _call(builder, "llvm.masked.gather.v16i32.v16p0", _llvm(32), operands)


def _pick_bytes(builder: Any, tables: int, table: Any, index: Any) -> Any:
    block = _llvm(8, 64)
    blocks, found = builder.bitcast(table, block.as_pointer()), []
    for half in range(tables):
        low, high = (_constant_load(builder, blocks, 2 * half + at, block) for at in range(2))
        picked = _call(builder, "llvm.x86.avx512.vpermi2var.qi.512", block, [low, builder.bitcast(index, block), high])
        found.append(builder.bitcast(picked, _llvm(32)))
    in_first = builder.icmp_signed("<", index, _llvm(32)([128] * LANES))
    return builder.and_(builder.select(in_first, found[0], found[-1]), _llvm(32)([255] * LANES))


def _constant_load(builder: Any, pointer: Any, at: int, kind: Any) -> Any:
    value = builder.load(builder.gep(pointer, [_I32(at)], source_etype=kind), align=4, typ=kind)
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


def _call(builder: Any, name: str, result: Any, operands: list[Any]) -> Any:
    kind = ir.FunctionType(result, [operand.type for operand in operands])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), operands)
