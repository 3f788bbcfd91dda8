"""Inspects the type annotations of settings."""

import types
import typing
from collections.abc import Iterator
from typing import Any, Literal


def classes_in(annotation: Any) -> Iterator[type]:
    if isinstance(annotation, type):
        yield annotation
    for argument in typing.get_args(annotation):
        yield from classes_in(argument)


def choices_of(annotation: Any) -> tuple[Any, ...]:
    is_union = typing.get_origin(annotation) in (typing.Union, types.UnionType)
    return typing.get_args(annotation) if is_union else (annotation,)


def literals_of(annotation: Any) -> tuple[Any, ...]:
    return typing.get_args(annotation) if typing.get_origin(annotation) is Literal else ()


def types_of(annotation: Any) -> set[Any]:
    """The types that an annotation allows, without None. `int` counts as `float`, tuple as list."""
    found = set()
    for choice in choices_of(annotation):
        found |= set(map(type, literals_of(choice))) or {typing.get_origin(choice) or choice}
    return {{int: float, tuple: list}.get(one, one) for one in found} - {types.NoneType}
