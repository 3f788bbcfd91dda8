"""numba's typing and lowering for a `State`: field access through its pointer, and methods."""

from collections.abc import Callable
from typing import Any

import numba
from llvmlite import ir
from numba.core import callconv, cgutils, imputils, types
from numba.core.typing import templates
from numba.extending import (
    NativeValue,
    intrinsic,
    lower_builtin,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
    type_callable,
    unbox,
)
from numba.np.arrayobj import populate_array

from heurkit._jit.by_numba.numbers import NumberType, native_type
from heurkit._jit.digest import DependencyScan, digest
from heurkit._jit.direct.values import UnsupportedError
from heurkit._jit.kinds import Array, Kind, Record, Scalar, Static, Tuple, Union
from heurkit._jit.state import SLOT_BYTES
from heurkit._jit.state_list import member

_WORD = ir.IntType(64)

# Types are pickled into the disk cache, so they carry a name and their kernels are kept here.
_kernels: dict[str, dict[str, Callable[..., Any]]] = {}


class StateType(types.Type):
    """A pointer to a state's block. The name holds a digest of the fields and of the kernels."""

    def __init__(
        self, name: str, fields: dict[str, tuple[int, Any]], size: int, is_frozen: bool
    ) -> None:
        self.scalars: dict[str, Scalar] = {
            key: own.members[0] for key, (_, own) in fields.items() if isinstance(own, NumberType)
        }
        """The Python type of each numeric field, which is read as a native number."""
        natives = {key: (fields[key][0], native_type(own)) for key, own in self.scalars.items()}
        self.fields, self.size, self.is_frozen = fields | natives, size, is_frozen
        super().__init__(name)


def type_of(kind: Kind) -> Any:
    match kind:
        case Scalar() | Union():
            return NumberType(kind)
        case Array(dtype, ndim, is_writable):
            return types.Array(numba.from_dtype(dtype), ndim, "C", readonly=not is_writable)
        case Tuple(members):
            return types.Tuple(list(map(type_of, members)))
        case Static(None):
            return types.none
        case Static(str() as text):
            return types.literal(text)
        case Record(title, own, size, kernels, is_frozen):
            fields = {name: (slot, type_of(field)) for name, (slot, field) in own.items()}
            code = list(kernels), DependencyScan(kernels.values()).digest
            name = f"{title}_{digest(fields, size, is_frozen, code)}"
            _kernels[name] = kernels
            return StateType(name, fields, size, is_frozen)
    raise UnsupportedError("a function or a module as an argument")


def kernels_behind(kind: Any) -> list[Callable[..., Any]]:
    """Every kernel method that code holding a value of type `kind` could call."""
    if isinstance(kind, types.BaseTuple):
        return [found for one in kind for found in kernels_behind(one)]
    if not isinstance(kind, StateType):
        return []
    nested = [found for _, field in kind.fields.values() for found in kernels_behind(field)]
    return [*_kernels[kind.name].values(), *nested]


def kernel_of(callee: Any) -> Any:
    """The Python function that a value of this type calls, if numba compiles it."""
    if isinstance(callee, types.BoundFunction) and isinstance(callee.this, StateType):
        return _kernels[callee.this.name][callee.typing_key[1]]
    if isinstance(callee, types.RecursiveCall):
        callee = callee.dispatcher_type
    return callee.dispatcher.py_func if isinstance(callee, types.Dispatcher) else None


@intrinsic
def propagate(typing_context: Any, address: Any) -> Any:
    """Return from the calling function with the exception that is recorded at `address`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        record = builder.inttoptr(arguments[0], callconv.excinfo_ptr_t)
        status = context.call_conv._get_return_status(builder, callconv.RETCODE_USEREXC, record)
        context.call_conv.return_status_propagate(builder, status)
        return context.get_dummy_value()

    return types.none(address), generate


@type_callable(member)
def _type_of_member(context: Any) -> Any:
    return lambda states, index: states.fields["example"][1]


@lower_builtin(member, StateType, types.Integer)
def _member(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    slot, (block, index) = signature.args[0].fields["addresses"][0], arguments
    addresses = _load_fixed(builder, block, slot, _WORD.as_pointer().as_pointer())
    return builder.load(builder.gep(addresses, [index]))


@register_model(StateType)
class _StateModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: StateType) -> None:
        super().__init__(manager, kind, _WORD.as_pointer())


@unbox(StateType)
def _unbox(kind: StateType, state: Any, context: Any) -> Any:
    address = context.pyapi.object_getattr_string(state, "_address")
    pointer = context.pyapi.long_as_voidptr(address)
    context.pyapi.decref(address)
    return NativeValue(context.builder.bitcast(pointer, _WORD.as_pointer()))


@templates.infer_getattr
class _Attributes(templates.AttributeTemplate):
    key = StateType

    def generic_resolve(self, kind: StateType, name: str) -> Any:
        if name in kind.fields:
            return kind.fields[name][1]
        if name in _kernels[kind.name]:
            return types.BoundFunction(_method_template(name), kind)
        return None


_method_templates: dict[str, type] = {}


def _method_template(name: str) -> type:
    """Typing and code generation for calls of the methods called `name`."""
    if name in _method_templates:
        return _method_templates[name]

    def callee(kind: StateType) -> Any:
        return _kernels[kind.name][name]._numba_type_  # type: ignore[attr-defined]

    class Method(templates.AbstractTemplate):
        key = (StateType, name)

        def generic(self, arguments: Any, keywords: Any) -> Any:
            arguments = (self.this, *map(_widened, arguments))
            return callee(self.this).get_call_type(self.context, arguments, keywords).as_method()

    @lower_builtin(Method.key, StateType, types.VarArg(types.Any))
    def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        function = context.get_function(callee(signature.args[0]), signature)
        result = function(builder, arguments)
        context.add_linking_libs(getattr(function, "libs", ()))
        return result

    return _method_templates.setdefault(name, Method)


def _widened(kind: Any) -> Any:
    """Widen small integers to int64, so that a kernel is not compiled for each width."""
    is_small = isinstance(kind, types.Integer) and kind.bitwidth < 64
    return types.int64 if is_small else types.unliteral(kind)


def _slot(builder: Any, block: Any, slot: int, kind: Any) -> Any:
    return builder.bitcast(builder.gep(block, [_WORD(slot)], inbounds=True), kind.as_pointer())


def _load_fixed(builder: Any, block: Any, slot: int, kind: Any) -> Any:
    """Load a slot that no kernel can change, as an invariant that LLVM may hoist from loops."""
    value = builder.load(_slot(builder, block, slot, kind))
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


def _mark_dereferenceable(context: Any, builder: Any) -> None:
    """Mark state arguments as dereferenceable, so that LLVM may hoist loads from branches."""
    function = context.fndesc
    kinds = dict(zip(function.args, function.argtypes, strict=False)) if function else {}
    for argument in builder.function.args:
        if isinstance(kind := kinds.get(argument.name.removeprefix("arg.")), StateType):
            argument.attributes.dereferenceable, argument.attributes.align = kind.size, SLOT_BYTES


@lower_getattr_generic(StateType)
def _get(context: Any, builder: Any, owner: StateType, block: Any, name: str) -> Any:
    _mark_dereferenceable(context, builder)
    slot, kind = owner.fields[name]
    if isinstance(kind, types.NoneType | types.StringLiteral):
        return context.get_dummy_value()
    if isinstance(kind, StateType):
        pointer = _load_fixed(builder, block, slot, _WORD.as_pointer())
        pointer.set_metadata("dereferenceable", builder.module.add_metadata([_WORD(kind.size)]))
        pointer.set_metadata("align", builder.module.add_metadata([_WORD(SLOT_BYTES)]))
        return pointer
    if not isinstance(kind, types.Array):
        pointer = _slot(builder, block, slot, context.get_data_type(kind))
        return context.unpack_value(builder, kind, pointer)
    element = context.get_data_type(kind.dtype)
    shape = [_load_fixed(builder, block, slot + 1 + axis, _WORD) for axis in range(kind.ndim)]
    strides = [_WORD(context.get_abi_sizeof(element))]
    for length in shape[:0:-1]:
        strides.insert(0, builder.mul(strides[0], length))
    array = context.make_array(kind)(context, builder)
    populate_array(
        array,
        data=_load_fixed(builder, block, slot, element.as_pointer()),
        shape=cgutils.pack_array(builder, shape),
        strides=cgutils.pack_array(builder, strides),
        itemsize=strides[-1],
        meminfo=None,
    )
    return imputils.impl_ret_untracked(context, builder, kind, array._getvalue())


@lower_setattr_generic(StateType)
def _set(context: Any, builder: Any, signature: Any, arguments: Any, name: str) -> None:
    (owner, given), (block, value) = signature.args, arguments
    slot, kind = owner.fields[name]
    if name not in owner.scalars:
        raise numba.TypingError(f"a kernel can change the elements of {name}, but not replace it")
    if owner.is_frozen:
        raise numba.TypingError(f"a kernel cannot assign {name}; keep it in a State in self.data")
    pointer = _slot(builder, block, slot, context.get_data_type(kind))
    context.pack_value(builder, kind, context.cast(builder, value, given, kind), pointer)
