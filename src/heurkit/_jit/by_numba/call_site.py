"""An intrinsic for one call site in a kernel, whose code a lowering rule generates."""

import functools
import itertools
from collections.abc import Callable
from typing import Any, TypeAlias

from numba.core import types, typing
from numba.core.imputils import lower_builtin, lower_constant
from numba.core.registry import cpu_target
from numba.extending import models, register_model

from heurkit._jit.by_numba.emitter import Emitter, Typed

Rule: TypeAlias = Callable[..., Typed]
"""A lowering rule: takes an `Emitter` and the call's arguments, and returns the result."""

_serials = itertools.count()


class CallSite:
    def __init__(self, rule: Rule) -> None:
        self._numba_type_ = _CallSiteType(rule)

    def __call__(self, *arguments: Any) -> Any:
        raise NotImplementedError("only compiled code can call a site")


def nested(emit: Emitter, rule: Rule) -> Typed:
    """A call site as a constant, to pass to a compiled helper that loops."""
    return emit.constant(_site_of(rule))


_site_of = functools.cache(CallSite)
"""One call site for each rule, so that the helper is compiled once."""


class _CallSiteType(types.Callable):
    def __init__(self, rule: Rule) -> None:
        self.rule = rule
        super().__init__(f"site {next(_serials)}")

    def get_call_type(self, context: Any, arguments: Any, keywords: Any) -> Any:
        emit = Emitter(cpu_target.target_context)
        result = self.rule(emit, *map(Typed, arguments))
        return typing.signature(result.type, *arguments, recvr=self)

    def get_call_signatures(self) -> Any:
        return (), True

    def get_impl_key(self, signature: Any) -> Any:
        return CallSite


register_model(_CallSiteType)(models.OpaqueModel)


@lower_constant(_CallSiteType)
def _constant(context: Any, *_: Any) -> Any:
    return context.get_dummy_value()


@lower_builtin(CallSite, _CallSiteType, types.VarArg(types.Any))
def _generate(context: Any, builder: Any, signature: Any, codes: Any) -> Any:
    site, *given = map(Typed, signature.args, codes)
    emit = Emitter(context, builder)
    return emit.finish(site.type.rule(emit, *given))
