"""Numba's compiler, spared the work that takes most of its time on these kernels. Only compiled.py imports this.

It builds on numba's internals, which is one reason why numba's version is pinned.
"""

from collections.abc import Callable
from typing import Any

from numba.core import codegen, compiler, compiler_machinery, lowering, registry, typed_passes, types
from numba.core.datamodel import default_manager, models


def _is_tables(kind: Any) -> bool:
    """One of the searches' named tuples of arrays. Each is hundreds of numbers to the compiler."""
    return isinstance(kind, types.NamedTuple) and kind.instance_class.__module__.startswith("engine.")


class _TablesModel(models.TupleModel):
    """Passed as one argument. Numba would write code to take it apart and put it together again at every call."""

    def get_argument_type(self) -> Any:
        return self.get_value_type()

    def as_argument(self, builder: Any, value: Any) -> Any:
        return value

    def from_argument(self, builder: Any, value: Any) -> Any:
        return value


default_manager.register(
    types.NamedTuple, lambda manager, kind: (_TablesModel if _is_tables(kind) else models.TupleModel)(manager, kind)
)


class _Lower(lowering.Lower):
    """Keeps such arguments off the stack, from where all their numbers would be loaded for each use of one."""

    def _find_singly_assigned_variable(self) -> None:
        super()._find_singly_assigned_variable()
        self._singly_assigned_vars |= {name for name in self.func_ir.arg_names if _is_tables(self.typeof(name))}


@compiler_machinery.register_pass(mutates_CFG=True, analysis_only=False)
class _Lowering(typed_passes.NativeLowering):
    _name = "kernel_lowering"
    lowering_class = _Lower


class _InnerLibrary(codegen.JITCodeLibrary):
    """An inner kernel is optimised and turned into machine code only within the kernels that Python calls."""

    def _optimize_final_module(self) -> None:
        self._shared_module = self._final_module.clone()
        for module, linkage in ((self._shared_module, "linkonce_odr"), (self._final_module, "available_externally")):
            for function in module.functions:
                if not function.is_declaration:
                    function.linkage = linkage


class _Compiler(compiler.Compiler):
    def define_pipelines(self) -> list:
        if self.state.flags.no_cpython_wrapper:
            self.state.library = _InnerLibrary(self.state.targetctx.codegen(), self.state.func_id.func_qualname)
        [pipeline] = super().define_pipelines()
        pipeline.passes = [
            (_Lowering if step is typed_passes.NativeLowering else step, text) for step, text in pipeline.passes
        ]
        pipeline.finalize()
        return [pipeline]


class Kernel(registry.CPUDispatcher):
    def __init__(self, function: Callable, options: dict[str, Any]) -> None:
        super().__init__(function, {}, options, pipeline_class=_Compiler)

    def get_call_template(self, args: Any, kws: Any) -> Any:
        """Numba would compile it anew for each constant that it is called with."""
        return super().get_call_template(tuple(map(types.unliteral, args)), kws)
