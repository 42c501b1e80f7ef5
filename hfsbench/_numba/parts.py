"""Compile a function that only compiled code calls as a part of its callers, in much less time than Numba takes.

Numba optimises each function and makes machine code of it, and does both again in each caller, at every level.
It also compiles it anew for each kind of caller. Here a part is translated once, and is optimised only in the
function that Python calls.

No class of Numba's is changed, so users' functions compile as they always do.
"""

import gc
import inspect
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from numba import typeof, types
from numba.core import compiler, ir
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.core.registry import cpu_target
from numba.core.targetconfig import ConfigStack
from numba.core.typed_passes import NativeLowering
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.core.untyped_passes import IRProcessing
from numba.extending import is_jitted, lower_builtin

from hfsbench._numba.builtins import EXTREMES, NEW_ARRAYS, operators_remembered
from hfsbench._numba.calls import Whole, call_part
from hfsbench._numba.libraries import PartLibrary, RareLibrary, SearchLibrary
from hfsbench._numba.lowering import LeanLowering
from hfsbench.files.garbage_collection import collector_paused

# They serve inner functions, comprehensions, and much of NumPy on whole arrays, which our compiled code does without.
_NEEDLESS_PASSES = frozenset({"InlineClosureLikes", "InlineOverloads", "NopythonRewrites"})
_DEFAULT_FLAGS = compiler.Flags().values()
_parts: set[Callable[..., Any]] = set()


def register_part(function: Callable[..., Any], *, is_leaf: bool = False, is_rare: bool = False) -> None:
    """A leaf is always inlined and counts no references, and so is all that it calls, unless that is rare."""
    parameters = inspect.signature(function)

    def compiled(given: tuple[Any, ...]) -> tuple[Any, list[Any]]:
        """With the defaults of the arguments that are not given."""
        defaults = [each.default for each in parameters.parameters.values()][len(given) :]
        in_leaf = is_leaf or is_rare or not ConfigStack().top().nrt
        return _compile(function, (*given, *map(typeof, defaults)), in_leaf, is_rare), defaults

    class Typing(AbstractTemplate):
        key = staticmethod(function)

        def generic(self, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
            bound = parameters.bind(*arguments, **keywords)
            if keywords:
                bound.apply_defaults()
            given = tuple(each if isinstance(each, types.Type) else typeof(each) for each in bound.args)
            signature = compiled(given)[0].signature.return_type(*given)
            return signature.replace(pysig=parameters) if keywords else signature

    @lower_builtin(function, types.VarArg(types.Any))
    def call(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        part, defaults = compiled(signature.args)
        constants = [context.get_constant_generic(builder, typeof(each), each) for each in defaults]
        context.add_linking_libs([part.library])
        return call_part(context, builder, part, [*values, *constants])

    infer_global(function, types.Function(Typing))
    _parts.add(function)


@cache
def _compile(function: Callable[..., Any], arguments: tuple[Any, ...], is_leaf: bool, is_rare: bool) -> Any:
    flags = _Flags()
    flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
    flags.nrt, flags.forceinline, flags.error_model = not is_leaf, is_leaf and not is_rare, "numpy"
    named = dict(zip(inspect.signature(function).parameters, arguments, strict=True))
    whole = {name: kind for name, kind in named.items() if isinstance(kind, types.Array | types.BaseNamedTuple)}
    passed = tuple(Whole(kind) if name in whole else kind for name, kind in named.items())
    contexts = cpu_target.typing_context, cpu_target.target_context
    library = (RareLibrary if is_rare else PartLibrary)(cpu_target.target_context.codegen(), function.__qualname__)
    return compiler.compile_extra(*contexts, function, passed, None, flags, whole, library, Pipeline)


class _Flags(compiler.Flags):
    """Numba compares flags at each step of typing, and is slow to list them."""

    def values(self) -> dict[str, Any]:
        return _DEFAULT_FLAGS | self._values


@register_pass(mutates_CFG=False, analysis_only=False)
class _CallParts(FunctionPass):
    """A function of ours that Python can call too is called as a part, so it needs no machine code of its own.

    Nor do `min`, `max`, `np.empty` and `np.zeros`.
    """

    _name = "hfsbench_call_parts"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        numpy = set()
        for block in state.func_ir.blocks.values():
            for assignment in block.find_insts(ir.Assign):
                name = assignment.value
                if isinstance(name, ir.Global) and is_jitted(name.value) and name.value.py_func in _parts:
                    name.value = name.value.py_func
                elif isinstance(name, ir.Global) and name.name in EXTREMES:
                    name.value = EXTREMES[name.name]
                elif isinstance(name, ir.Global) and name.value is np:
                    numpy.add(assignment.target)
                elif getattr(name, "op", None) == "getattr" and name.value in numpy and name.attr in NEW_ARRAYS:
                    assignment.value = ir.Global(name.attr, NEW_ARRAYS[name.attr], name.loc)
        return True


class Pipeline(compiler.CompilerBase):
    """Numba's ``pipeline_class`` for our functions."""

    def define_pipelines(self) -> list[Any]:
        passes = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        passes.add_pass_after(_CallParts, IRProcessing)
        passes.passes = [
            (LeanLowering if kind is NativeLowering else kind, description)
            for kind, description in passes.passes
            if kind.__name__ not in _NEEDLESS_PASSES
        ]
        passes.finalize()
        return [passes]

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        if self.state.library is None and not self.state.flags.no_cpython_wrapper:
            self.state.library = SearchLibrary(self.state.targetctx.codegen(), function.__qualname__)
            self.state.library.enable_object_caching()
        with collector_paused() as was_collecting, operators_remembered(self.state.typingctx):
            try:
                return super().compile_extra(function)
            finally:
                if was_collecting:
                    # It catches up now, outside every budget, rather than during the run that follows.
                    gc.collect(2 if gc.get_count()[2] >= gc.get_threshold()[2] - 1 else 1)
