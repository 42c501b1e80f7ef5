"""Whole numbers as the indices of a contiguous array, in far fewer instructions than Numba takes."""

from functools import reduce
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.np.arrayobj import load_item, store_item

from hfsbench._numba.members import member


def is_simple(context: Any, array: Any, index: Any) -> bool:
    """Of these two types. A bounds check is left to Numba."""
    is_contiguous = type(array) is types.Array and array.layout == "C" and not context.enable_boundscheck
    parts = parts_of(index)
    return is_contiguous and bool(parts) and all(isinstance(each, types.Integer) for each in parts)


def picks_an_item(array: Any, index: Any) -> bool:
    return len(parts_of(index)) == array.ndim


class Indexed:
    def __init__(self, context: Any, builder: Any, kind: Any, array: Any) -> None:
        self._context, self._builder, self._kind, self._array = context, builder, kind, array
        self._place = context.data_model_manager[kind].get_field_position

    def length(self, axis: int) -> Any:
        return self._get("shape", axis)

    def load(self, kind: Any, index: Any) -> Any:
        return load_item(self._context, self._builder, self._kind, self._address(self._offset(kind, index)))

    def store(self, kind: Any, index: Any, item: Any) -> None:
        store_item(self._context, self._builder, self._kind, item, self._address(self._offset(kind, index)))

    def view(self, kind: Any, index: Any) -> Any:
        """Of the axes that the index leaves. Its memory is not counted."""
        builder, axes = self._builder, range(len(parts_of(kind)), self._kind.ndim)
        shape = [self.length(axis) for axis in axes]
        items = reduce(builder.mul, shape)
        fields = {name: self._get(name) for name in ("meminfo", "parent", "itemsize")}
        fields["nitems"], fields["data"] = items, self._address(builder.mul(self._offset(kind, index), items))
        fields["shape"] = cgutils.pack_array(builder, shape)
        fields["strides"] = cgutils.pack_array(builder, [self._get("strides", axis) for axis in axes])
        return cgutils.make_anonymous_struct(builder, [fields[name] for name in sorted(fields, key=self._place)])

    def _get(self, name: str, *within: int) -> Any:
        return member(self._builder, self._array, self._place(name), *within)

    def _address(self, offset: Any) -> Any:
        return self._builder.gep(self._get("data"), [offset])

    def _offset(self, kind: Any, index: Any) -> Any:
        builder, offset = self._builder, None
        for axis, part in enumerate(parts_of(kind)):
            at = builder.extract_value(index, axis) if isinstance(kind, types.BaseTuple) else index
            at, length = self._context.cast(builder, at, part, types.intp), self.length(axis)
            if part.signed and not (isinstance(at, ir.Constant) and at.constant >= 0):
                at = builder.select(builder.icmp_signed("<", at, at.type(0)), builder.add(at, length), at)
            offset = at if offset is None else builder.add(builder.mul(offset, length), at)
        return offset


def parts_of(index: Any) -> Any:
    return index.types if isinstance(index, types.BaseTuple) else [index]
