"""``table[index]`` in each lane: picked from registers where the table is small, and otherwise gathered from memory."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

from hfsbench._jit import cpu_features
from hfsbench.algorithms.kernels.lanes import LANES, llvm_vector, resized

GATHER = 0
_BLOCK, _HALF = 32, 128
# Where each lane's byte is after AVX2's packing. Moves across the middle of a register are slow, so it is left there.
_PACKED = (*range(4), *range(24, 28), *range(4, 8), *range(28, 32))
_I32 = ir.IntType(32)


def lookup_for(entries: int, largest: int, key_bits: int) -> int:
    """`GATHER`, or the number of blocks of 32 bytes that the table is picked from."""
    if key_bits > 32 or entries > 2 * _HALF or largest > 255 or "avx2" not in cpu_features():
        return GATHER
    # Few sizes, since each is compiled apart.
    return next(blocks for blocks in ((4, 8) if _permutes_bytes() else (2, 3, 4, 8)) if blocks * _BLOCK >= entries)


def lookup_tables(lookup: int, rows: np.ndarray) -> np.ndarray:
    """A table for each row, whose size is a multiple of 8 bytes."""
    entries = rows.shape[1]
    tables = np.zeros((len(rows), lookup * _BLOCK or entries + entries % 2), np.uint8 if lookup else np.int32)
    tables[:, :entries] = rows
    if lookup and not _permutes_bytes():
        for first in range(0, tables.shape[1], _HALF):
            half: Any = tables[:, first : first + _HALF]
            half[:, 16:] ^= half[:, :-16].copy()
    return tables


def _permutes_bytes() -> bool:
    return "avx512vbmi" in cpu_features()


@intrinsic(prefer_literal=True)
def look_up(_: Any, lookup: Any, table: Any, index: Any) -> Any:
    """``lookup`` is a constant from `lookup_for`. A gather takes its entries' width from the pointer."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        if lookup.literal_value == GATHER:
            return resized(builder, _gather(builder, table.dtype.bitwidth, *arguments[1:]), index.bits)
        return (_permute if _permutes_bytes() else _shuffle)(builder, lookup.literal_value, *arguments[1:])

    return index(lookup, table, index), generate


def _gather(builder: Any, bits: int, table: Any, index: Any) -> Any:
    index = resized(builder, index, 32)
    addresses = builder.gep(table, [index], source_etype=ir.IntType(bits))
    addresses.type = ir.VectorType(table.type, LANES)
    operands = [addresses, _I32(4), llvm_vector(1)([1] * LANES), llvm_vector(bits)(None)]
    return _call(builder, f"llvm.masked.gather.v16i{bits}.v16p0", llvm_vector(bits), operands)


def _permute(builder: Any, blocks: int, table: Any, index: Any) -> Any:
    """One instruction of AVX-512 VBMI picks from 128 bytes."""
    kind, found = llvm_vector(8, 64), []
    for half in range(blocks * _BLOCK // _HALF):
        low, high = (_constant_load(builder, table, 2 * half + at, kind) for at in range(2))
        picked = _call(builder, "llvm.x86.avx512.vpermi2var.qi.512", kind, [low, builder.bitcast(index, kind), high])
        found.append(builder.bitcast(picked, llvm_vector(32)))
    in_first = builder.icmp_signed("<", index, llvm_vector(32)([_HALF] * LANES))
    return builder.and_(builder.select(in_first, found[0], found[-1]), llvm_vector(32)([255] * LANES))


def _shuffle(builder: Any, blocks: int, table: Any, index: Any) -> Any:
    """AVX2 picks from two runs of 16 bytes at once, and gives 0 for a negative index.

    So each run is asked with the index less the run's start, and all runs up to the right one answer. A run is stored
    as its difference from the one before, which makes the answers add up (by exclusive or) to the entry.
    """
    kind = llvm_vector(8, _BLOCK)
    halves = [_pick(builder, index, index, range(first, first + 8)) for first in (0, 8)]
    words = _call(builder, "llvm.x86.avx2.packusdw", llvm_vector(16), halves)
    small = _call(builder, "llvm.x86.avx2.packuswb", kind, [words, words])
    # Bytes of both operands are taken, or LLVM names any register for one, and the loop may wait for that.
    twice, found = _pick(builder, small, small, [*range(8), *range(24, _BLOCK)] * 2), kind([0] * _BLOCK)
    for block in range(blocks):
        half, start = divmod(block * _BLOCK, _HALF)
        within = builder.xor(twice, kind([-_HALF * half] * _BLOCK))
        offset = _call(builder, "llvm.ssub.sat.v32i8", kind, [within, kind([start] * 16 + [start + 16] * 16)])
        runs = _constant_load(builder, table, block, kind)
        found = builder.xor(found, _call(builder, "llvm.x86.avx2.pshuf.b", kind, [runs, offset]))
    found = builder.xor(found, _pick(builder, found, found, [*range(16, _BLOCK), *range(16)]))
    widened = [place for byte in _PACKED for place in (byte, _BLOCK, _BLOCK, _BLOCK)]
    return builder.bitcast(_pick(builder, found, kind([0] * _BLOCK), widened), llvm_vector(32))


def _pick(builder: Any, one: Any, other: Any, places: Sequence[int]) -> Any:
    return builder.shuffle_vector(one, other, llvm_vector(32, len(places))(list(places)))


def _constant_load(builder: Any, table: Any, at: int, kind: Any) -> Any:
    address = builder.gep(builder.bitcast(table, kind.as_pointer()), [_I32(at)], source_etype=kind)
    value = builder.load(address, align=4, typ=kind)
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


def _call(builder: Any, name: str, result: Any, operands: list[Any]) -> Any:
    kind = ir.FunctionType(result, [operand.type for operand in operands])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), operands)
