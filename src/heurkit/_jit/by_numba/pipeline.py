"""numba's compiler pipeline with heurkit's passes, and the dispatchers of kernels."""

from collections.abc import Callable, Sequence
from typing import Any

import numba
from numba.core import compiler, types
from numba.core.typed_passes import NativeLowering, NopythonTypeInference
from numba.core.untyped_passes import LiteralUnroll

from heurkit._jit.by_numba.insert_checks import InsertChecks
from heurkit._jit.by_numba.linking import LinkOnlyLibrary
from heurkit._jit.by_numba.overlap import CopyOverlapping
from heurkit._jit.by_numba.tracebacks import LoweringWithLines
from heurkit._jit.digest import DependencyScan
from heurkit._jit.kernel import options_of


class Compiler(compiler.Compiler):
    def define_pipelines(self) -> Any:
        (pipeline,) = super().define_pipelines()
        pipeline.add_pass_after(InsertChecks, LiteralUnroll)
        pipeline.add_pass_after(CopyOverlapping, NopythonTypeInference)
        pipeline.passes = [
            (LoweringWithLines if own is NativeLowering else own, title)
            for own, title in pipeline.passes
        ]
        pipeline.finalize()
        return [pipeline]


class _LinkOnlyCompiler(Compiler):
    """The compiler for a kernel that only other compiled code calls."""

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        super().__init__(*arguments, **keywords)
        self.state.library = LinkOnlyLibrary(self.state.targetctx.codegen(), "part")


def dispatcher_of(function: Callable[..., Any], is_checked: bool, **options: Any) -> Any:
    model = "python" if is_checked else "numpy"
    jit = numba.njit(boundscheck=is_checked, error_model=model, no_cfunc_wrapper=True, **options)
    return jit(function)


def expose(functions: Sequence[Callable[..., Any]], tools: str) -> None:
    """Give each kernel a dispatcher, and renew it if the kernel or the `tools` have changed."""
    function: Any
    for function in functions:
        options = options_of(function)
        if options is None:
            continue
        version = DependencyScan([function]).digest, tools
        if getattr(function, "_exposed", None) != version:
            dispatcher = dispatcher_of(
                function,
                options.checked,
                forceinline=options.inline,
                pipeline_class=_LinkOnlyCompiler,
                no_cpython_wrapper=True,
            )
            # A numba type refers to its dispatcher weakly, so the function holds both.
            function._dispatcher, function._numba_type_ = dispatcher, types.Dispatcher(dispatcher)
            function._exposed = version
