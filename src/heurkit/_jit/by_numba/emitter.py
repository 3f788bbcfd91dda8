"""Generates the code of one operation, from numba's functions and those of `direct`.

So the rules for numbers are written once: `direct` translates an operation into a small LLVM
function, which is linked into numba's code.
"""

import functools
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, NoReturn

import llvmlite.binding as llvm
import numba
from llvmlite import ir
from numba.core import cgutils, types
from numba.np.numpy_support import as_dtype

from heurkit._jit.by_numba.linking import LinkOnlyLibrary
from heurkit._jit.by_numba.numbers import NATIVE, NumberType, native_type, scalar_of_native
from heurkit._jit.digest import digest
from heurkit._jit.direct.builder import returned_type
from heurkit._jit.direct.frame import FENCE, Frame
from heurkit._jit.direct.unions import tagged, untagged
from heurkit._jit.direct.unit import Function, Unit, UnitFrame
from heurkit._jit.direct.values import (
    NONE,
    UnsupportedError,
    Value,
    constant,
    tagged_kind,
    types_of,
)
from heurkit._jit.kinds import Array, Kind, Scalar, Tuple, Union

_WORDS = {"i64": ir.IntType(64), "double": ir.DoubleType()}


class Typed(NamedTuple):
    """A value in numba's code: its numba type, and the LLVM value that holds it."""

    type: Any
    code: Any = None
    """The LLVM value, or None during type inference."""


class Emitter:
    """The code generator that a lowering rule uses.

    A rule runs twice: without a builder to find the type of its result, and then with one.
    """

    def __init__(self, context: Any, builder: Any = None) -> None:
        self._context, self._builder = context, builder
        self._made: list[Typed] = []

    def finish(self, result: Typed) -> Any:
        """Return a new reference to the result, and release all temporaries."""
        self._context.nrt.incref(self._builder, *result)
        for made in self._made:
            self._context.nrt.decref(self._builder, *made)
        return result.code

    def call(self, function: Any, *arguments: Typed) -> Typed:
        """Call a function that numba supports, or a kernel."""
        typing, given = self._context.typing_context, tuple(one.type for one in arguments)
        callee = typing.resolve_value_type(function)
        if (signature := typing.resolve_function_type(callee, given, {})) is None:
            raise numba.TypingError(f"{function.__name__} does not take {given}")
        if not self._builder:
            return Typed(signature.return_type)
        codes = [self.cast(*pair).code for pair in zip(arguments, signature.args, strict=False)]
        codes += [self._context.get_dummy_value() for _ in signature.args[len(codes) :]]
        generate = self._context.get_function(callee, signature)
        self._made.append(Typed(signature.return_type, generate(self._builder, codes)))
        return self._made[-1]

    def cast(self, value: Typed, wanted: Any) -> Typed:
        """numba's own conversion, which may wrap."""
        return self._new(wanted, lambda b: self._context.cast(b, value.code, value.type, wanted))

    def constant(self, value: Any) -> Typed:
        own = self._context.typing_context.resolve_value_type(value)
        return self._new(own, lambda b: self._context.get_constant_generic(b, own, value))

    def members(self, value: Typed) -> list[Typed]:
        return [
            self._new(own, lambda builder, index=index: builder.extract_value(value.code, index))
            for index, own in enumerate(value.type)
        ]

    def group(self, members: Sequence[Typed], like: Any = None) -> Typed:
        """A tuple, with the names of the type `like` if it has any."""
        cls = getattr(like, "instance_class", None)
        own = types.BaseTuple.from_types([member.type for member in members], cls)
        codes = [member.code for member in members]
        return self._new(own, lambda builder: self._context.make_tuple(builder, own, codes))

    def shape(self, array: Typed) -> list[Typed]:
        own = types.UniTuple(types.intp, array.type.ndim)
        return self.members(self._new(own, lambda _: self._array(array).shape))

    def wrap(self, native: Typed, kind: Scalar) -> Typed:
        """Convert a native number to `NumberType`."""
        native = self.cast(self.cast(native, native_type(kind)), _held_as(kind))

        def pack(builder: Any) -> Any:
            words = [_WORDS["i64"](kind.tag), _WORDS["i64"](0), _WORDS["double"](0)]
            word = _fenced(builder, native.code) if kind is Scalar.FLOAT32 else native.code
            words[2 if kind.is_float else 1] = word
            return cgutils.pack_struct(builder, words)

        return self._new(NumberType(kind), pack)

    def unwrap(self, number: Typed) -> Typed:
        """Convert a `NumberType` with one member to a native number."""
        (kind,) = number.type.members
        held = self._new(_held_as(kind), lambda b: b.extract_value(number.code, 1 + kind.is_float))
        return self.cast(held, native_type(kind))

    def translated(self, operation: Callable[..., Any], *arguments: Any) -> Typed:
        """Apply `operation(frame, *arguments)` of `direct`. Untyped arguments pass unchanged."""
        arguments = tuple(map(self._prepared, arguments))
        values = [one for one in arguments if isinstance(one, Typed)]
        key = tuple(_kind(one.type) if isinstance(one, Typed) else one for one in arguments)
        try:
            translation = _translate(operation, key, tuple(isinstance(o, Typed) for o in arguments))
        except UnsupportedError as error:
            raise numba.TypingError(f"a checked kernel cannot use {error}") from None
        if not self._builder:
            return self._assembled(translation.result, iter(()))
        words = [word for value in values for word in self._words(value)]
        error_code, *result = cgutils.unpack_tuple(self._builder, self._invoke(translation, words))
        for number in range(1, translation.function.errors.count + 1):
            has_failed = self._builder.icmp_signed("==", error_code, error_code.type(number))
            with cgutils.if_unlikely(self._builder, has_failed):
                raised = translation.function.errors.trace(number)[1]
                self._context.call_conv.return_user_exc(self._builder, *raised)
        return self._assembled(translation.result, iter(result))

    def check(self, test: str, error: type[Exception], message: str, *values: Typed) -> Typed:
        """Raise `error` if the LLVM instruction `test` is true, with `values` in its braces."""
        return self.translated(_check, test, error, message, *values)

    def _new(self, own: Any, generate: Callable[..., Any]) -> Typed:
        return Typed(own, generate(self._builder) if self._builder else None)

    def _array(self, array: Typed) -> Any:
        return self._context.make_array(array.type)(self._context, self._builder, array.code)

    def _prepared(self, value: Any) -> Any:
        """Convert an argument for `direct`. A literal stays a constant."""
        if not isinstance(value, Typed):
            return value
        if isinstance(value.type, types.Optional):
            return self._prepared(self.cast(value, value.type.type))
        if isinstance(value.type, types.IntegerLiteral | types.BooleanLiteral):
            return constant(value.type.literal_value)
        return self._wrapped(value)

    def _wrapped(self, value: Typed) -> Typed:
        if isinstance(value.type, types.BaseTuple):
            return self.group(list(map(self._wrapped, self.members(value))))
        is_native = isinstance(value.type, NATIVE)
        return self.wrap(value, scalar_of_native(value.type)) if is_native else value

    def _words(self, value: Typed) -> list[Any]:
        if isinstance(value.type, types.BaseTuple):
            return [word for member in self.members(value) for word in self._words(member)]
        if isinstance(value.type, types.Array):
            return [self._array(value).data, *(length.code for length in self.shape(value))]
        return cgutils.unpack_tuple(self._builder, value.code)  # type: ignore[no-any-return]

    def _invoke(self, translation: "_Translation", words: list[Any]) -> Any:
        returned = ir.LiteralStructType(
            [_WORDS[own] for own in ("i64", *types_of(tagged_kind(translation.result)))]
        )
        own = ir.FunctionType(returned, [word.type for word in words])
        self._context.add_linking_libs([_library(self._context.codegen(), translation.text)])
        function = cgutils.get_or_insert_function(self._builder.module, own, translation.name)
        return self._builder.call(function, words)

    def _assembled(self, kind: Kind, words: Iterator[Any]) -> Typed:
        if isinstance(kind, Tuple):
            return self.group([self._assembled(member, words) for member in kind.members])
        if not isinstance(kind, Scalar | Union):
            return self.constant(None)
        own = NumberType(kind)
        return self._new(own, lambda b: cgutils.pack_struct(b, [next(words) for _ in range(3)]))


class _Translation(NamedTuple):
    name: str
    text: str
    function: Function
    result: Kind


@functools.cache
def _translate(
    operation: Callable[..., Any], arguments: tuple[Any, ...], are_kinds: tuple[bool, ...]
) -> _Translation:
    kinds = [one for one, is_kind in zip(arguments, are_kinds, strict=True) if is_kind]
    frame = UnitFrame(unit := Unit(_no_fallback), list(map(tagged_kind, kinds)), is_checked=True)
    values = iter([untagged(frame, *pair) for pair in zip(frame.parameters, kinds, strict=True)])
    given = [
        next(values) if is_kind else one for one, is_kind in zip(arguments, are_kinds, strict=True)
    ]
    result = operation(frame, *given)
    function = frame.define("operation", tagged(frame, result), is_inline=True)
    name = f"operation.{digest(list(unit.lines))}"
    returned = returned_type(function.result)
    words = ", ".join(word for one in frame.parameters for word in one.typed_words())
    frame.declare(f"""define {returned} @{name}({words}) alwaysinline {{
  %result = call {returned} @{function.name}({words})
  ret {returned} %result
}}""")
    return _Translation(name, "\n".join(unit.lines), function, result.kind)


@functools.cache
def _library(generator: Any, text: str) -> Any:
    library = LinkOnlyLibrary(generator, "operation")
    module = llvm.parse_assembly(text)
    module.triple = llvm.get_process_triple()
    library.add_llvm_module(module)
    library.finalize()
    return library


def _check(frame: Frame, test: str, error: type[Exception], message: str, *values: Value) -> Value:
    frame.check(frame.word(test.format(*(one.word for one in values))), error, message)
    return NONE


def _no_fallback(*_: Any) -> NoReturn:
    raise UnsupportedError("this operation")


def _fenced(builder: Any, double: Any) -> Any:
    """Apply an arithmetic fence, for the reason in `Frame.from_single`."""
    own = ir.FunctionType(double.type, [double.type])
    return builder.call(cgutils.get_or_insert_function(builder.module, own, FENCE), [double])


def _held_as(kind: Scalar) -> Any:
    return types.float64 if kind.is_float else types.int64


def _kind(own: Any) -> Kind:
    if isinstance(own, NumberType):
        return own.kind
    if isinstance(own, types.BaseTuple):
        return Tuple(tuple(map(_kind, own)))
    if isinstance(own, types.Array) and own.layout == "C":
        return Array(as_dtype(own.dtype), own.ndim, own.mutable)
    raise numba.TypingError(f"a number is needed here, not {own}")
