"""How much LLVM does for each kind of our functions. The decoder's kernels get all that Numba does."""

from typing import Any

from llvmlite import binding
from numba.core import codegen, config

_WRAPPER = "_ZN7cpython"


class _Library(codegen.JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        """Only what spares each caller the same work."""
        module.data_layout = self._codegen._data_layout  # noqa: SLF001
        for function in (each for each in module.functions if not each.is_declaration):
            passes = binding.create_new_function_pass_manager()
            passes.add_sroa_pass()
            passes.add_simplify_cfg_pass()
            passes.add_aggressive_dce_pass()
            passes.run(function, self._pass_builder())

    def _pass_builder(self) -> Any:
        """The loops are many and short, so copies of them only add code. The third level would make more of those."""
        options = binding.create_pipeline_tuning_options(speed_level=min(2, int(config.OPT)))
        options.loop_unrolling = options.loop_interleaving = options.slp_vectorization = False
        options.loop_vectorization = bool(config.LOOP_VECTORIZE)
        return binding.create_pass_builder(self._codegen._tm, options)  # noqa: SLF001


class SearchLibrary(_Library):
    """For a function that Python calls."""

    def add_ir_module(self, module: Any) -> None:
        """Its wrapper for Python is a long list of calls, which optimising would not shorten."""
        _mark(module, "noinline", "optnone", named=_WRAPPER)
        super().add_ir_module(module)

    def _optimize_final_module(self) -> None:
        builder = self._pass_builder()
        passes = builder.getModulePassManager()
        passes.add_refprune_pass()
        passes.run(self._final_module, builder)


class PartLibrary(_Library):
    """It is linked into callers and never run, so it needs no last optimisation and no machine code."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class RareLibrary(PartLibrary):
    """Its code is kept short, and out of the callers' loops."""

    def add_ir_module(self, module: Any) -> None:
        _mark(module, "noinline", "cold", "minsize", "optsize")
        super().add_ir_module(module)


def _mark(module: Any, *attributes: str, named: str = "") -> None:
    for function in module.functions:
        if not function.is_declaration and function.name.startswith(named):
            function.attributes.update(attributes)
