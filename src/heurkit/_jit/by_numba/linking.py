"""Makes numba optimize and emit a program once, and not once for each kernel.

By default, numba does both for every kernel, together with all its callees.
"""

from typing import Any

from numba.core import codegen
from numba.core.environment import lookup_environment


class LinkOnlyLibrary(codegen.JITCodeLibrary):
    """A code library that is only linked into its callers, unless it is recursive."""

    @property
    def codegen(self) -> Any:
        return self._codegen if is_recursive(self) else _WithoutCode(self._codegen)

    def _optimize_final_module(self) -> None:
        if is_recursive(self):
            super()._optimize_final_module()

    def _finalize_final_module(self) -> None:
        if is_recursive(self):
            super()._finalize_final_module()
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0


class _WithoutCode:
    def __init__(self, generator: Any) -> None:
        self._generator = generator

    def set_env(self, name: str, environment: Any) -> None:
        """Do nothing: there is no address to write to until `bind_environments`."""

    def __getattr__(self, name: str) -> Any:
        return getattr(self._generator, name)


def is_recursive(library: Any) -> bool:
    """Whether a library has recursive calls. Their callees need machine code of their own."""
    names = (variable.name for variable in library._final_module.global_variables)
    return any(name.startswith(codegen.RuntimeLinker.PREFIX) for name in names)


def bind_environments(library: Any) -> None:
    """Give the parts of a program the Python objects that they need, as for `print`."""
    for variable in library._final_module.global_variables:
        if (environment := lookup_environment(variable.name)) is not None:
            library.codegen.set_env(variable.name, environment)
