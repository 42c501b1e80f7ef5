"""Numba's translation to LLVM, with less code for LLVM to throw away. What has no shortcut here is left to Numba.

Numba keeps each variable in memory, and counts the references to every array whenever that is touched. That is much
of the code, and takes time both to compile and to run.
"""

import operator
from collections.abc import Callable
from typing import Any, ClassVar

from numba import types
from numba.core import ir, ir_utils, lowering
from numba.core.compiler_machinery import register_pass
from numba.core.runtime.context import NRTContext
from numba.core.typed_passes import NativeLowering

from hfsbench._numba import indexing, loops, members, variables


class _Counting(NRTContext):
    is_needless = False

    def get_meminfos(self, builder: Any, kind: Any, value: Any) -> Any:
        if self.is_needless:
            return []
        if isinstance(kind, types.Array):
            return [(kind, self._context.data_model_manager[kind].get(builder, value, "meminfo"))]
        return super().get_meminfos(builder, kind, value)


class _Lower(lowering.Lower):
    def _find_singly_assigned_variable(self) -> None:
        """Numba keeps these in registers, but finds only those that stay within a block."""
        super()._find_singly_assigned_variable()
        self._kinds, self._models = self.fndesc.typemap, self.context.data_model_manager
        blocks, counts = self.func_ir.blocks, self.context.enable_nrt
        self._uncounted = variables.uncounted(blocks, self._kinds, self._models) if counts else set(self._kinds)
        self._singly_assigned_vars |= variables.set_once(self.func_ir) & self._uncounted

    def lower(self) -> None:
        usual, self.context.nrt = self.context.nrt, _Counting(self.context, self.context.enable_nrt)
        super().lower()
        # The wrapper for Python comes next, and owns what it lends.
        self.context.nrt = usual

    def lower_inst(self, instruction: Any) -> None:
        if isinstance(instruction, ir.Del) and instruction.value in self._uncounted:
            return
        if not isinstance(instruction, ir.Assign):
            super().lower_inst(instruction)
            return
        name = instruction.target.name
        kind = self._kinds[name]
        self.context.nrt.is_needless = name in self._uncounted and self._models[kind].contains_nrt_meminfo()
        value = self.lower_assign(kind, instruction)
        if isinstance(kind, types.BaseNamedTuple) and name in self._singly_assigned_vars and not hasattr(value, "home"):
            value = members.read(self.builder, members.home_of(self.builder, value))
        self.storevar(value, name)
        self.context.nrt.is_needless = False

    def lower_binop(self, result: Any, expression: Any, function: Any) -> Any:
        """Only powers have code of their own for a constant, and Numba's vain search for it is slow."""
        if function not in (operator.pow, operator.ipow):
            expression.static_lhs = expression.static_rhs = ir.UNDEFINED
        return super().lower_binop(result, expression, function)

    def lower_expr(self, result: Any, expression: Any) -> Any:
        shortcut = self._SHORTCUTS.get(expression.op)
        if not shortcut or not (found := shortcut(self, expression)):
            return super().lower_expr(result, expression)
        value = self.context.cast(self.builder, *found, result)
        self.incref(result, value)
        return value

    def lower_setitem(self, target: Any, index: Any, value: Any, signature: Any) -> Any:
        array, place, item = self._kinds[target.name], self._kinds[index.name], signature.args[2]
        if not (indexing.is_simple(self.context, array, place) and indexing.picks_an_item(array, place)):
            return super().lower_setitem(target, index, value, signature)
        stored = self.context.cast(self.builder, self._cast_var(value, item), item, array.dtype)
        return self._indexed(target).store(place, self.loadvar(index.name), stored)

    # Each shortcut gives a borrowed value and its type, or None if it does not apply.

    def _attribute(self, expression: Any) -> Any:
        if not variables.is_member(expression, self._kinds):
            return None
        return self._member(expression.value, self._kinds[expression.value.name].fields.index(expression.attr))

    def _item(self, expression: Any) -> Any:
        owner, index = self._kinds[expression.value.name], variables.index_of(expression)
        if isinstance(owner, types.BaseTuple) and type(expression.index) is int:
            return self._member(expression.value, expression.index % len(owner))
        if index is None or not indexing.is_simple(self.context, owner, place := self._kinds[index.name]):
            return None
        array, at = self._indexed(expression.value), self.loadvar(index.name)
        if indexing.picks_an_item(owner, place):
            return array.load(place, at), owner.dtype
        return array.view(place, at), owner.copy(ndim=owner.ndim - len(indexing.parts_of(place)))

    def _call(self, call: Any) -> Any:
        if self._is_call_of(len, call) and isinstance(self._kinds[call.args[0].name], types.Array):
            return self._indexed(call.args[0]).length(0), types.intp
        if self._is_unit_range(call):
            return loops.new_range(self.builder, [self._cast_var(each, types.int64) for each in call.args]), loops.RANGE
        return None

    def _iterator(self, expression: Any) -> Any:
        if not self._is_unit_range(ir_utils.guard(self.func_ir.get_definition, expression.value)):
            return None
        return loops.begin(self.builder, self.loadvar(expression.value.name)), loops.ITERATOR

    def _next(self, expression: Any) -> Any:
        if self._kinds[expression.value.name] != loops.ITERATOR:
            return None
        return loops.advance(self.builder, self.loadvar(expression.value.name)), types.Pair(types.int64, types.boolean)

    def _of_pair(self, expression: Any) -> Any:
        pair, at = self._kinds[expression.value.name], expression.op == "pair_second"
        value = members.member(self.builder, self.loadvar(expression.value.name), int(at))
        return value, pair.second_type if at else pair.first_type

    def _member(self, owner: Any, at: int) -> Any:
        return members.member(self.builder, self.loadvar(owner.name), at), self._kinds[owner.name][at]

    def _indexed(self, array: Any) -> indexing.Indexed:
        return indexing.Indexed(self.context, self.builder, self._kinds[array.name], self.loadvar(array.name))

    def _is_call_of(self, function: Any, call: Any) -> bool:
        is_call = getattr(call, "op", None) == "call" and not call.vararg
        return is_call and getattr(self._kinds[call.func.name], "typing_key", None) is function

    def _is_unit_range(self, call: Any) -> bool:
        has_no_step = self._is_call_of(range, call) and len(call.args) < 3
        return has_no_step and self.fndesc.calltypes[call].return_type == loops.RANGE

    _SHORTCUTS: ClassVar[dict[str, Callable[..., Any]]] = {
        "getattr": _attribute,
        "getitem": _item,
        "static_getitem": _item,
        "call": _call,
        "getiter": _iterator,
        "iternext": _next,
        "pair_first": _of_pair,
        "pair_second": _of_pair,
    }


@register_pass(mutates_CFG=True, analysis_only=False)
class LeanLowering(NativeLowering):
    _name = "hfsbench_lowering"

    @property
    def lowering_class(self) -> Any:
        return _Lower
