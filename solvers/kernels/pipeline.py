"""Numba's compiler, less the work that our kernels do not need.

Numba optimises each function, then each module twice, and gives every helper machine code of its own. Most of
that serves to remove reference counts, which kernels do without. Here a kernel is optimised once, whole.
"""

import gc
from typing import Any

from llvmlite import binding
from numba.core import codegen, compiler, untyped_passes
from numba.core.compiler_machinery import PassManager

# For `with`, inner functions, `literally`, `literal_unroll` and `isinstance`, which no kernel may use.
_NEEDLESS = (
    untyped_passes.WithLifting,
    untyped_passes.InlineClosureLikes,
    untyped_passes.MakeFunctionToJitFunction,
    untyped_passes.InlineInlinables,
    untyped_passes.FindLiterallyCalls,
    untyped_passes.LiteralUnroll,
    untyped_passes.LiteralPropagationSubPipelinePass,
)


class _KernelCode(codegen.JITCodeLibrary):  # type: ignore[misc]
    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        builder = self._codegen._pass_builder()
        builder.getModulePassManager().run(self._final_module, builder)


class _HelperCode(_KernelCode):
    """Only ever linked into kernels, so it needs no machine code. It is tidied here, once for them all."""

    def _optimize_final_module(self) -> None:
        passes = binding.create_new_module_pass_manager()
        passes.add_always_inliner_pass()
        passes.add_sroa_pass()
        passes.add_instruction_combine_pass()
        passes.add_simplify_cfg_pass()
        passes.run(self._final_module, self._codegen._pass_builder())

    def _finalize_final_module(self) -> None:
        self._finalized = True


class KernelCompiler(compiler.Compiler):  # type: ignore[misc]
    code = _KernelCode

    def define_pipelines(self) -> list[PassManager]:
        (pipeline,) = super().define_pipelines()
        pipeline.passes = [step for step in pipeline.passes if step[0] not in _NEEDLESS]
        return [pipeline]

    def compile_extra(self, function: Any) -> Any:
        self.state.library = self.code(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        # A compile makes objects by the million, and the collector would walk them again and again.
        collecting = gc.isenabled()
        gc.disable()
        try:
            return super().compile_extra(function)
        finally:
            if collecting:
                gc.enable()


class HelperCompiler(KernelCompiler):
    code = _HelperCode

    def compile_extra(self, function: Any) -> Any:
        self.state.flags.no_compile = True
        helper = super().compile_extra(function)
        # Numba finds a callee's code by its entry point, for which any built-in function of its own will do.
        entry_point = [helper.fndesc].copy
        self.state.targetctx.insert_user_function(entry_point, helper.fndesc, [helper.library])
        return helper._replace(entry_point=entry_point)
