"""Detects name clashes between a user's subclass and members that our classes gained later.

A member came later unless `released_names.toml` lists it as `first`, so a new one needs no mark.
"""

import functools
import inspect
import sys
import tomllib
import traceback
import warnings
from collections.abc import Callable
from pathlib import Path
from types import CodeType
from typing import Any, NamedTuple

import attrs

from heurkit._base.bytecode import names_in
from heurkit._base.errors import PluginError
from heurkit._base.locks import compiler_lock
from heurkit._base.namesakes import OURS, OWN, Namesakes, as_written, namesakes_of, side_of


class Clash(NamedTuple):
    """A clashing name, with the user's class and member, and ours."""

    name: str
    author: type
    own: Any
    base: type
    ours: Any


def clashes_in(cls: type) -> list[Clash]:
    """The unresolved clashes of a user's class and its mixins."""
    if side_of(cls.__module__) == OURS:
        return []
    ours, own = (
        {name: (base, member) for base in bases for name, member in _members(base).items()}
        for bases in (_lineage(cls, OURS)[::-1], _lineage(cls, OWN)[::-1])
    )
    for mark in ("__overrides__", "__hides__"):
        _require_members(cls, mark)
    later = ours.keys() & own.keys() - listed(cls, "first")
    settled = set(namesakes_of(cls))
    # A namesake that is inherited does not serve a class that declares the name anew.
    settled -= {name for name in _members(cls) if not isinstance(vars(cls).get(name), Namesakes)}
    return [Clash(name, *own[name], *ours[name]) for name in sorted(later - settled)]


def hides(cls: Any, clash: Clash, *, fits: bool, could_override: bool = True) -> bool:
    """Whether the user's member hides ours, and does not override it. Subclasses inherit this.

    `fits` says that our code could use the member in place of ours. Without `could_override`, no
    release has done so.
    """
    verdicts: dict[str, bool] = {}
    for base in cls.__mro__[::-1]:
        verdicts |= vars(base).get("__verdicts__", {})
    if clash.name not in verdicts:
        verdicts[clash.name] = _is_own(cls, clash, fits, could_override)
    cls.__verdicts__ = verdicts
    return verdicts[clash.name]


def separate_members(cls: type, clash: Clash, could_set: Callable[[Clash, Any], bool]) -> None:
    """Give a subclass its own member beside our later one, unless it overrides that.

    This is for a class of settings. `could_set` says whether ours would take the member.
    """
    our_field, own_field = field_of(clash.base, clash.name), field_of(clash.author, clash.name)
    own, ours = _initial(own_field, clash.own), _initial(our_field, clash.ours)
    fits = could_set(clash, own) if our_field else can_substitute(own, ours)
    if hides(cls, clash, fits=fits, could_override=bool(own_field or not our_field)):
        field = OWN if own_field else OURS if our_field else None
        Namesakes(clash.name, ours, None if own_field else own, field).install(cls)


def _initial(field: Any, member: Any) -> Any:
    """The default of a field, if it is known. Without a field, the member itself."""
    if field and isinstance(field.default, attrs.Factory):  # type: ignore[arg-type]
        return attrs.NOTHING if field.default.takes_self else field.default.factory()
    return field.default if field else member


def field_of(cls: type, name: str) -> Any:
    """The attrs field that a class itself declares under a name, or None."""
    fields = vars(cls).get("__attrs_attrs__", ())
    return next((field for field in fields if field.name == name and not field.inherited), None)


def can_substitute(own: Any, ours: Any) -> bool:
    """Whether a member could be used as our method, property or class attribute is."""
    if isinstance(ours, property) or not inspect.isfunction(_function(ours)):
        return isinstance(own, type(ours) | property)
    if isinstance(own, property) or (inspect.isfunction(own) and not inspect.isfunction(ours)):
        return False
    count = len(inspect.signature(_function(ours)).parameters) + _is_bound(own) - _is_bound(ours)
    try:
        inspect.signature(_function(own)).bind(*range(count))
    except (TypeError, ValueError):
        return False
    return True


@functools.cache
def released() -> dict[str, dict[str, list[str]]]:
    return tomllib.loads(Path(__file__).with_name("released_names.toml").read_text("utf-8"))


def listed(cls: type, heading: str) -> set[str]:
    """The names that are listed as `first`, or as `gained`, for a class and its bases."""
    entries = (released().get(base.__name__, {}) for base in _lineage(cls, OURS))
    return {name for entry in entries for name in entry.get(heading, ())}


def _is_own(cls: type, clash: Clash, fits: bool, could_override: bool) -> bool:
    """Decide whether a member hides ours, and warn if unsure. An override in 0.10 stays one."""
    name, author = clash.name, clash.author
    if _says_it_overrides(cls, clash):
        return False
    if name.startswith("_") or _is_marked(cls, "__hides__", name):
        return True
    was_override = fits and could_override and name in listed(cls, "gained")
    is_used = any(name in _names_in(member) for member in _members(author).values())
    is_doubtful = is_used if was_override else fits or not is_used
    if is_doubtful:
        base = next(one for one in _lineage(cls, OURS) if one.__name__ in released()).__name__
        file = getattr(sys.modules.get(author.__module__), "__file__", None) or author.__module__
        message = (
            f"{author.__name__}.{name} is {'' if was_override else 'not '}taken to override "
            f"{base}.{name}, which came after {base} was first released. If it is meant to, put "
            f'__overrides__ = ["{name}"] in the class; if not, __hides__ = ["{name}"]'
        )
        with compiler_lock:  # as in `locks.warn`
            warnings.warn_explicit(message, RuntimeWarning, file, _line_of(author))
    return not was_override


def _line_of(cls: type) -> int:
    """The line that the class's module is executing, which is that of the class definition."""
    lines = (
        n
        for frame, n in traceback.walk_stack(None)
        if frame.f_globals.get("__name__") == cls.__module__
    )
    return next(lines, 0)


def _require_members(cls: type, mark: str) -> None:
    for name in vars(cls).get(mark, ()):
        if not any(name in (*vars(base), *inspect.get_annotations(base)) for base in cls.__mro__):
            raise PluginError(f"{cls.__name__}.{mark} lists {name!r}, but it has no such member")


def _is_marked(cls: type, mark: str, name: str) -> bool:
    return any(name in vars(base).get(mark, ()) for base in cls.__mro__)


def _says_it_overrides(cls: type, clash: Clash) -> bool:
    """Whether an override is declared: by `__overrides__`, `typing.override` or a base call."""
    named = _names_in(clash.own)
    bases = {"super", *(base.__name__ for base in _lineage(cls, OURS))}
    return (
        _is_marked(cls, "__overrides__", clash.name)
        or any(hasattr(one, "__override__") for one in (clash.own, _function(clash.own)))
        or (clash.name in named and bool(bases & named))
    )


def _lineage(cls: type, side: str) -> list[type]:
    return [base for base in cls.__mro__[:-1] if side_of(base.__module__) == side]


def _members(cls: type) -> dict[str, Any]:
    """The members that a class declares, including those that attrs has removed from it."""
    has_fields = vars(cls).keys() & {"__attrs_attrs__", "_fields"}
    annotations = inspect.get_annotations(cls) if has_fields else {}
    fields = {name: None for name, hint in annotations.items() if "ClassVar" not in str(hint)}
    members = fields | as_written(cls) | vars(cls).get("__assigned__", {})
    return {name: member for name, member in members.items() if not name.startswith("__")}


def _function(member: Any) -> Any:
    holders = ("fget", "func", "__func__") if hasattr(type(member), "__get__") else ()
    return next((getattr(member, name) for name in holders if hasattr(member, name)), member)


def _is_bound(member: Any) -> bool:
    return hasattr(type(member), "__get__") and not isinstance(member, staticmethod)


def _names_in(member: Any) -> set[str]:
    code = getattr(_function(member), "__code__", None)
    return names_in(code) if isinstance(code, CodeType) else set()
