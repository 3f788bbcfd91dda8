"""Settings: attrs fields that are TOML keys, checked against their annotations."""

import contextlib
import datetime
import functools
import inspect
import math
import numbers
import operator
import os
import reprlib
import types
import typing
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any, ClassVar, Literal, TypeVar

import attrs
import numpy as np

from heurkit._base.clashes import Clash, clashes_in, field_of, separate_members
from heurkit._base.credentials import without_credentials
from heurkit._base.errors import InputError, PluginError, suggest
from heurkit._base.namesakes import OURS, get_field, namesakes_of, picklable_member, set_field
from heurkit._interfaces.type_hints import choices_of, literals_of, types_of

T = TypeVar("T", bound="Settings")

_NAMES = {
    bool: "true or false",
    int: "a whole number",
    float: "a number",
    str: "text",
    datetime.date: "a date such as 2027-03-02",
}
_BOUNDS: dict[str, tuple[str, Any]] = {
    "minimum": ("at least", operator.ge),
    "above": ("above", operator.gt),
    "maximum": ("at most", operator.le),
    "below": ("below", operator.lt),
}


class SettingError(InputError):
    """An error in one key. Callers add the tables around it with `within`."""

    def __init__(self, key: str, cause: str) -> None:
        super().__init__(key, cause)
        self.key, self.cause = key, cause

    def __str__(self) -> str:
        return f"{self.key}: {self.cause}" if self.key else self.cause

    def within(self, table: str) -> "SettingError":
        return SettingError(f"{table}.{self.key}" if self.key else table, self.cause)


def setting(
    default: Any = attrs.NOTHING,
    help: str = "",
    *,
    minimum: float | None = None,
    maximum: float | None = None,
    above: float | None = None,
    below: float | None = None,
    instead_of: str | None = None,
    later: bool = False,
    credentials: bool = False,
) -> Any:
    """Declare a TOML key. Without a default it is required.

    Infinity is refused unless `maximum` is infinite. `instead_of` names a key that this one
    replaces: a table may not give both. `later` marks a key that a released class has gained, so
    that the pickles of its objects and the comparisons of its subclasses stay valid. `credentials`
    marks a key that takes web addresses, which a result then gives `without_credentials`.
    """
    bounds = {"minimum": minimum, "above": above, "maximum": maximum, "below": below}
    bounds = {name: bound for name, bound in bounds.items() if bound is not None}
    metadata = {"help": help, "bounds": bounds, "instead_of": instead_of, "later": later}
    metadata |= {"credentials": True} if credentials else {}
    return attrs.field(default=default, kw_only=True, repr=not credentials, metadata=metadata)


class Settings:
    """The base of a frozen attrs class whose fields are TOML keys, checked on construction."""

    def __init_subclass__(cls, **keywords: Any) -> None:
        super().__init_subclass__(**keywords)
        # attrs rebuilds a class without its assignments, so only the first call sees them.
        if "__assigned__" not in vars(cls):
            members = (item for item in vars(cls).items() if not item[0].startswith("__"))
            cls.__assigned__ = {name: picklable_member(name, value) for name, value in members}  # type: ignore[attr-defined]
        for clash in clashes_in(cls):
            may_be_field = clash.name in inspect.get_annotations(cls) or _is_declaration(clash.own)
            if not may_be_field:  # else attrs must see it first
                separate_members(cls, clash, _could_set)

    @classmethod
    def __attrs_init_subclass__(cls) -> None:
        """Give `later` settings class-level defaults, for old pickles and custom `__init__`s."""
        for field in vars(cls)["__attrs_attrs__"]:
            if field.metadata.get("later") and not field.inherited:
                setattr(cls, field.name, field.default)
        for clash in clashes_in(cls):
            separate_members(cls, clash, _could_set)

    def __attrs_post_init__(self) -> None:
        for field, annotation in fields_of(type(self)):
            try:
                value = _convert(get_field(self, field.name), annotation)
                _check_bounds(value, field.metadata.get("bounds", {}))
            except SettingError as error:
                raise error.within(field.name) from None
            set_field(self, field.name, value)


class Kinded(Settings):
    """Settings of one class among several, which a table picks by its `kind`."""

    kind: ClassVar[str]
    """The name that a config calls it by. By default, the name of the class."""
    role: ClassVar[str]

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if "kind" not in vars(cls):
            cls.kind = cls.__name__


@attrs.frozen
class Units(Settings):
    """An amount in the instance's own units, written `{ units = 3 }` in a config."""

    units: float = setting(help="How many of the problem's units.", minimum=0)


def build(cls: type[T], table: Mapping[str, Any]) -> T:
    """An instance of `cls` from a TOML table, which may hold no unknown or conflicting key."""
    fields = {field.name: field for field, _ in fields_of(cls)}
    for key in table:
        if key not in fields and lacks_attrs_decorator(cls, key):
            raise SettingError(key, f"is no setting until {cls.__name__} is marked @attrs.frozen")
        if key not in fields:
            raise SettingError(str(key), f"unknown key; {suggest(str(key), fields)}")
        if (other := fields[key].metadata.get("instead_of")) in table:
            raise SettingError(key, f"give {key} or {other}, not both")
    for name, field in fields.items():
        if field.default is attrs.NOTHING and name not in table:
            raise SettingError(name, f"is required. {field.metadata.get('help', '')}".strip())
    return cls(**table)


def exclusive_keys(cls: type, key: str) -> set[str]:
    """The keys that may not be given together with `key`."""
    pairs = [{field.name, field.metadata.get("instead_of")} for field, _ in fields_of(cls)]
    return {other for pair in pairs if key in pair for other in pair if other} - {key}


def values_of(settings: Settings) -> dict[str, Any]:
    """The value of each setting. `getattr` would give ours where a subclass has a namesake."""
    fields = fields_of(type(settings))
    return {field.name: get_field(settings, field.name) for field, _ in fields}


def to_table(settings: Settings) -> dict[str, Any]:
    """The settings in effect, as plain values that `build` reads back."""
    values = values_of(settings)
    table = {"kind": settings.kind} if isinstance(settings, Kinded) else {}
    for field, _ in fields_of(type(settings)):
        value = values[field.name]
        replaced = any(
            other.metadata.get("instead_of") == field.name and values[other.name] is not None
            for other, _ in fields_of(type(settings))
        )
        if value is not None and not replaced:
            table[field.name] = _plain(value, field.metadata.get("credentials", False))
    return table


def hides_credentials(settings: Settings) -> bool:
    """Whether `to_table` redacts any credentials."""
    fields = (field for field, _ in fields_of(type(settings)) if field.metadata.get("credentials"))
    values = [get_field(settings, field.name) for field in fields]
    return bool(_plain(values, masks_credentials=True) != _plain(values))


def map_paths(settings: T, change: Callable[[Path], Path]) -> T:
    paths = {key: change(path) for key, path in paths_in(settings)}
    return attrs.evolve(settings, **paths) if paths else settings  # type: ignore[misc]


def paths_in(settings: Settings) -> Iterator[tuple[str, Path]]:
    for name, value in values_of(settings).items():
        if isinstance(value, Path):
            yield name, value


def describe(cls: type) -> list[dict[str, Any]]:
    """Each key's name, type, default and meaning, for listings and the reference page."""
    return [
        {
            "name": field.name,
            "type": ", ".join([_name(annotation), *_limits(field.metadata.get("bounds", {}))]),
            "required": field.default is attrs.NOTHING,
            "default": _default(field),
            "help": field.metadata.get("help", ""),
        }
        for field, annotation in fields_of(cls)
    ]


def fields_of(cls: type) -> list[tuple[Any, Any]]:
    """Each settable attrs field with its annotation, evaluated where it can be."""
    return _cached_fields(cls)


@functools.cache
def _cached_fields(cls: type) -> list[tuple[Any, Any]]:
    if fault := undeclared_setting(cls):
        raise PluginError(fault)
    return _annotated_fields(cls)


def _annotated_fields(cls: type) -> list[tuple[Any, Any]]:
    if not attrs.has(cls):
        return []
    try:
        hints = typing.get_type_hints(cls)
    except NameError:
        hints = {}
    for name, pair in namesakes_of(cls).items():
        if pair.field == OURS:  # the subclass's annotation is that of its own member
            base = next(base for base in cls.__mro__ if field_of(base, name))
            hints[name] = typing.get_type_hints(base)[name]
    return [(field, hints.get(field.name, field.type)) for field in attrs.fields(cls) if field.init]


def undeclared_setting(cls: type) -> str | None:
    """A message on a class attribute that is meant as a setting but has no effect, if any."""
    for clash in clashes_in(cls):  # left unresolved if the class has no attrs decorator
        separate_members(cls, clash, _could_set)
    for owner in cls.__mro__:
        is_decorated = "__attrs_attrs__" in vars(owner)
        if not is_decorated and "__init__" in vars(owner):
            continue  # it sets its own values
        fields = {field.name: field for field in getattr(owner, "__attrs_attrs__", ())}
        for name, value in vars(owner).get("__assigned__", {}).items():
            field = fields.get(name)
            if field and is_decorated and not field.inherited:
                continue
            if name in namesakes_of(cls) and not _is_declaration(value):
                continue
            if _is_declaration(value) or (field and _plain(value) != _default(field)):
                remedy = "annotate it" if is_decorated else "mark the class @attrs.frozen"
                return f"{owner.__name__}.{name} has no effect as a setting; {remedy}"
    return None


def _is_declaration(value: Any) -> bool:
    return isinstance(value, type(attrs.field()))


def _could_set(clash: Clash, default: Any) -> bool:
    """Whether our setting takes a subclass's member: its type, default and choices."""
    our_field, ours = next(one for one in fields_of(clash.base) if one[0].name == clash.name)
    own_field = field_of(clash.author, clash.name)
    own = next((hint for one, hint in _annotated_fields(clash.author) if one is own_field), Any)
    values = [one for choice in choices_of(own) for one in literals_of(choice)]
    if default is not attrs.NOTHING:
        values.append(default)
    try:
        for value in values:
            _check_bounds(_convert(value, ours), our_field.metadata.get("bounds", {}))
    except SettingError:
        return False
    return own is Any or isinstance(own, str) or bool(types_of(own) & types_of(ours))


def lacks_attrs_decorator(cls: type, name: str) -> bool:
    """Whether `name` is annotated as a setting would be, in a class that lacks the decorator."""
    annotation = inspect.get_annotations(cls).get(name, "ClassVar")
    return "__attrs_attrs__" not in vars(cls) and "ClassVar" not in str(annotation)


def _default(field: Any) -> Any:
    if isinstance(field.default, attrs.Factory):  # type: ignore[arg-type]
        return None
    return None if field.default is attrs.NOTHING else _plain(field.default)


def _plain(value: Any, masks_credentials: bool = False) -> Any:
    if isinstance(value, Settings):
        return to_table(value)
    if isinstance(value, Mapping):
        return {str(key): _plain(item, masks_credentials) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item, masks_credentials) for item in value]
    if isinstance(value, Path | datetime.date) or (
        isinstance(value, float) and not math.isfinite(value)
    ):
        return str(value)
    if masks_credentials and isinstance(value, str):
        return without_credentials(value)
    if value is None or isinstance(value, bool | int | float | str):
        return value
    return f"<{type(value).__name__}>"


def _name(annotation: Any) -> str:
    names: list[str] = []
    for choice in choices_of(annotation):
        origin = typing.get_origin(choice)
        if origin is Literal:
            names += map(repr, typing.get_args(choice))
        elif origin in (list, tuple):
            names.append("a list")
        elif origin is dict:
            names.append("a table")
        elif choice is Path:
            names.append("a file name")
        elif isinstance(choice, type) and issubclass(choice, Kinded):
            kind = (
                "..."
                if "role" in vars(choice) or inspect.isabstract(choice)
                else f'"{choice.kind}"'
            )
            names.append(f"a component of the role {choice.role}, as in {{ kind = {kind} }}")
        elif isinstance(choice, type) and issubclass(choice, Settings):
            names.append(f"a table of {', '.join(field.name for field, _ in fields_of(choice))}")
        elif choice is not types.NoneType:
            names.append(_NAMES.get(choice, f"a Python {getattr(choice, '__name__', 'object')}"))
    return " or ".join(names)


def _convert(value: Any, annotation: Any) -> Any:
    """`value` as the first type in `annotation` that it fits. Nothing is coerced with loss."""
    for choice in choices_of(annotation):
        converted = _convert_to(value, choice)
        if converted is not NotImplemented:
            return converted
    raise SettingError("", f"must be {_name(annotation)}, not {reprlib.repr(value)}")


def _convert_to(value: Any, kind: Any) -> Any:
    origin, arguments = typing.get_origin(kind), typing.get_args(kind)
    is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if is_number and isinstance(value, int) and abs(value) >= 2**63:
        raise SettingError("", "is too large")
    if origin is Literal:
        return value if isinstance(value, str | int) and value in arguments else NotImplemented
    if origin in (list, tuple):
        value = value.tolist() if isinstance(value, np.ndarray) else value
        if not isinstance(value, list | tuple):
            return NotImplemented
        is_uniform = origin is list or arguments[1:] == (...,)
        try:
            return origin(_convert(item, arguments[0]) if is_uniform else item for item in value)
        except SettingError as error:
            raise error if error.key else SettingError("", f"each entry {error.cause}") from None
    if kind is bool:
        return bool(value) if isinstance(value, bool | np.bool_) else NotImplemented
    if kind is int:
        return int(value) if is_number and abs(value) < 2**63 and value % 1 == 0 else NotImplemented
    if kind is float:
        fits = is_number or (isinstance(value, str) and value == "inf")  # JSON has no infinity
        return float(value) if fits else NotImplemented
    if kind is Path:
        fits = isinstance(value, os.PathLike) or (isinstance(value, str) and "\0" not in value)
        return Path(value) if fits else NotImplemented
    if kind is datetime.date and isinstance(value, str):
        with contextlib.suppress(ValueError):
            return datetime.date.fromisoformat(value)
    if kind is datetime.date and isinstance(value, datetime.datetime):
        return value.date()
    if kind is Any or not isinstance(kind, type):
        return value
    if issubclass(kind, Settings) and isinstance(value, Mapping) and not inspect.isabstract(kind):
        return build(kind, value)
    return value if isinstance(value, kind) else NotImplemented


def _limits(bounds: Mapping[str, float]) -> list[str]:
    return [f"{_BOUNDS[name][0]} {bound:,}" for name, bound in bounds.items() if bound < math.inf]


def _check_bounds(value: Any, bounds: Mapping[str, float]) -> None:
    if not isinstance(value, int | float):
        return
    if math.isnan(value) or (math.isinf(value) and bounds.get("maximum") != value):
        raise SettingError("", f"must be a finite number, not {value}")
    if not all(_BOUNDS[name][1](value, bound) for name, bound in bounds.items()):
        raise SettingError("", f"must be {' and '.join(_limits(bounds))}, not {value}")
