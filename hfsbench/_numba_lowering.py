"""Numba's translation to LLVM, with less code for LLVM to throw away.

Numba keeps each variable in memory, and counts the references to every array of a tuple whenever that is touched. For
a `Search` that is much of the code, and takes time both to compile and to run.
"""

import operator
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

from numba import types
from numba.core import analysis, ir, lowering
from numba.core.compiler_machinery import register_pass
from numba.core.runtime.context import NRTContext
from numba.core.typed_passes import NativeLowering


class _Counting(NRTContext):
    def __init__(self, context: Any, lent: set[Any]) -> None:
        super().__init__(context, context.enable_nrt)
        self._lent = lent

    def get_meminfos(self, builder: Any, kind: Any, value: Any) -> Any:
        if isinstance(kind, types.Array):
            return [(kind, self._context.data_model_manager[kind].get(builder, value, "meminfo"))]
        return [] if kind in self._lent else super().get_meminfos(builder, kind, value)


class _Lower(lowering.Lower):
    _kept: frozenset[str] = frozenset()

    def _find_singly_assigned_variable(self) -> None:
        """Numba keeps these in registers, but finds only those that stay within a block."""
        super()._find_singly_assigned_variable()
        self._kept = frozenset(self._kept_in_registers())
        self._singly_assigned_vars |= self._kept

    def lower(self) -> None:
        usual, self.context.nrt = self.context.nrt, _Counting(self.context, self._lent)
        super().lower()
        # The wrapper for Python comes next, and owns what it lends.
        self.context.nrt = usual

    def lower_binop(self, result: Any, expression: Any, function: Any) -> Any:
        """Only powers have code of their own for a constant, and Numba's vain search for it is slow."""
        if function not in (operator.pow, operator.ipow):
            expression.static_lhs = expression.static_rhs = ir.UNDEFINED
        return super().lower_binop(result, expression, function)

    def delvar(self, name: str) -> None:
        if name not in self._kept:
            super().delvar(name)

    @cached_property
    def _lent(self) -> set[Any]:
        """The named tuples that can only have come from the caller, who keeps their arrays alive."""
        calls = self.fndesc.calltypes.items()
        made = [found.return_type for call, found in calls if isinstance(call, ir.Expr) and call.op == "call"]
        return set(_named_tuples(self.fndesc.typemap.values())) - set(_named_tuples([*made, self.fndesc.restype]))

    def _kept_in_registers(self) -> set[str]:
        """The variables that need no counting, and are set once, before each use on every path."""
        blocks, models = self.func_ir.blocks, self.context.data_model_manager
        assigned = [
            (each.target.name, label) for label, block in blocks.items() for each in block.find_insts(ir.Assign)
        ]
        counts, home = Counter(name for name, _ in assigned), dict(assigned)
        dominators = analysis.compute_cfg_from_blocks(blocks).dominators()
        kept = {name for name in home if counts[name] == 1}
        for label, names in analysis.compute_use_defs(blocks).usemap.items():
            kept -= {name for name in names & kept if home[name] >= label or home[name] not in dominators[label]}
        if self.context.enable_nrt:
            kinds, lent = {name: self.typeof(name) for name in kept}, self._lent
            kept = {name for name, kind in kinds.items() if kind in lent or not models[kind].contains_nrt_meminfo()}
        return kept


def _named_tuples(kinds: Iterable[Any]) -> Iterator[Any]:
    for kind in kinds:
        if isinstance(kind, types.BaseNamedTuple):
            yield kind
        if isinstance(kind, types.BaseTuple):
            yield from _named_tuples(kind)


@register_pass(mutates_CFG=True, analysis_only=False)
class LeanLowering(NativeLowering):
    _name = "hfsbench_lowering"

    @property
    def lowering_class(self) -> Any:
        return _Lower
