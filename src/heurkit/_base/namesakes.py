"""Namesakes: a subclass's member and a later member of its base class that share a name.

The subclass's hides ours, as with C#'s `new`, and does not override it. heurkit's code goes on
seeing heurkit's member, and all other code sees the subclass's. `clashes.py` decides which names
need this. Any other name is an ordinary attribute.
"""

import functools
import inspect
from typing import Any

OUR_PACKAGES = frozenset(
    {"heurkit", "heurkit_annealing", "heurkit_permutation"}
    | {"heurkit_mtwtsp", "heurkit_routing", "heurkit_routing_io"}
)
OURS, OWN = " (heurkit)", " (own)"
"""The two sides of a clash, as suffixes of the member's name in a class or a state."""
_BY_ATTRS = "__init__", "__eq__", "__hash__", "__repr__"
"""Methods that attrs compiles outside any class, so that their qualified names are bare."""


class Namesakes:
    """A descriptor that picks one of two members, by the package of the code that asks.

    `field` is the side whose member is the class's attrs field, if either is. attrs, `get_field`
    and `set_field` see that side, and its value is stored under the bare name.
    """

    def __init__(self, name: str, ours: Any, own: Any, field: str | None = None) -> None:
        self.name, self.field = name, field
        self.members = {OURS: ours, OWN: picklable_member(name, own)}

    def __get__(self, instance: Any, owner: type) -> Any:
        key, member = self._seen_by(inspect.currentframe().f_back)  # type: ignore[union-attr]
        if instance is not None and key in vars(instance):
            return vars(instance)[key]
        return member.__get__(instance, owner) if hasattr(type(member), "__get__") else member

    def __set__(self, instance: Any, value: Any) -> None:
        key, member = self._seen_by(inspect.currentframe().f_back)  # type: ignore[union-attr]
        if hasattr(type(member), "__set__"):
            member.__set__(instance, value)
        else:
            vars(instance)[key] = value

    def install(self, cls: Any) -> None:
        """Replace the name in `cls`. The compiler finds each member under its suffix."""
        name, ours, own = self.name, self.members[OURS], self.members[OWN]
        if name in (slots := vars(cls).get("__slots__", ())):
            setattr(cls, name + OWN, vars(cls)[name])
            # cloudpickle leaves out each attribute that is named as a slot.
            cls.__slots__ = tuple(slot + OWN if slot == name else slot for slot in slots)
        elif self.field != OWN:
            setattr(cls, name + OWN, own)
        if hasattr(ours, "_kernel") or hasattr(type(ours), "__set__"):
            setattr(cls, name + OURS, ours)
        setattr(cls, name, self)

    def _seen_by(self, caller: Any) -> tuple[str, Any]:
        """The key of the value in an instance's `__dict__`, and the member."""
        module = caller.f_globals.get("__name__", "")
        is_attrs = module.startswith("attr.") or caller.f_code.co_qualname in _BY_ATTRS
        side = self.field if self.field and (is_attrs or module == __name__) else side_of(module)
        return self.name if side == self.field else self.name + side, self.members[side]


class _Cached:
    """A cached property that can be pickled, and keeps its value under a key of its own."""

    def __init__(self, func: Any, key: str) -> None:
        self.func, self.key = func, key

    def __get__(self, instance: Any, owner: type) -> Any:
        if instance is None:
            return self
        return vars(instance).setdefault(self.key, self.func(instance))


def picklable_member(name: str, member: Any) -> Any:
    """A subclass's member, in a form that can be kept outside of the class's `__dict__`."""
    is_cached = isinstance(member, functools.cached_property)
    return _Cached(member.func, name + OWN) if is_cached else member


def side_of(module: str) -> str:
    """Which of two namesakes the code in a module means."""
    return OURS if module.partition(".")[0] in OUR_PACKAGES else OWN


def get_field(instance: Any, name: str) -> Any:
    """Get an attrs field, even if its name has a namesake."""
    return getattr(instance, name)


def set_field(instance: Any, name: str, value: Any) -> None:
    """Set an attrs field of a frozen instance, even if its name has a namesake."""
    object.__setattr__(instance, name, value)


def namesakes_of(cls: type) -> dict[str, Namesakes]:
    clashing = getattr(cls, "__verdicts__", ())
    members = {name: inspect.getattr_static(cls, name, None) for name in clashing}
    return {name: member for name, member in members.items() if isinstance(member, Namesakes)}


def as_written(owner: Any) -> dict[str, Any]:
    """`vars(owner)` as it would be if our classes had gained none of its names."""
    return {
        name.removesuffix(OWN): value
        for name, value in vars(owner).items()
        if not (isinstance(value, Namesakes) or name.endswith(OURS))
    }
