"""The base class of all components, and helpers for nested ones."""

import abc
import copy
from collections.abc import Callable, Iterator, Mapping
from typing import Any, ClassVar, TypeVar

from heurkit._base.errors import PluginError
from heurkit._base.namesakes import OURS, OWN, namesakes_of, set_field
from heurkit._interfaces.settings import Kinded, values_of
from heurkit._jit.state import mirror

C = TypeVar("C", bound="Component")


class Component(Kinded, abc.ABC):
    """A frozen attrs class whose fields are its TOML keys. A field may hold other components."""

    tables: ClassVar[tuple[str, ...]]
    """The config tables in which it may stand."""

    @property
    def data(self) -> Any:
        """The result of `prepare`. Kernels see it if it is a state, an array or a number."""
        if "data" not in vars(self):
            raise _UnpreparedError(
                f"{label(self)} has no data, since it was not prepared. A component is prepared by "
                "the run, if it stands in the config or is held by one that is handed what it needs"
            )
        return vars(self)["data"]


class _UnpreparedError(PluginError, KeyError):
    """`data` was read before `prepare`. Also a `KeyError`, which releases up to 0.2 raised."""

    __str__ = PluginError.__str__


def prepared(component: C, arguments_by_role: Mapping[str, tuple[Any, ...]]) -> C:
    """A copy of the component and its children, prepared for one run or chain.

    `arguments_by_role` has the arguments of `prepare`. A role that it lacks stays unprepared.
    """
    component = map_children(component, lambda held: prepared(held, arguments_by_role))
    arguments = () if component.role == "problem" else arguments_by_role.get(component.role)
    if arguments is None:
        return component
    return holding(component, component.prepare(*arguments))  # type: ignore[attr-defined]


def holding(component: C, data: Any) -> C:
    """A copy with `data` attached, whose kernels can be compiled."""
    copied = copy.copy(component)
    vars(copied)["data"] = data
    mirror(copied, _seen_by_kernels(copied) | {"data": data})
    return copied


def map_children(component: C, change: Callable[[Any], Any]) -> C:
    """A copy with `change` applied to each child component, or `component` if it has none."""
    holders = {name: value for name, value in values_of(component).items() if _components_in(value)}
    copied = copy.copy(component) if holders else component
    for name, value in holders.items():
        if isinstance(value, Component):
            value = change(value)
        else:
            value = type(value)(change(one) if isinstance(one, Component) else one for one in value)
        set_field(copied, name, value)
    return copied


def component_tree(component: Component) -> Iterator[Component]:
    """All nested components in postorder, ending with `component` itself."""
    for value in values_of(component).values():
        for held in _components_in(value):
            yield from component_tree(held)
    yield component


def label(component: Component) -> str:
    return f"{component.role} {component.kind!r}"


def _seen_by_kernels(component: Component) -> dict[str, Any]:
    """The settings as kernels see them. Namesakes get suffixes, so that none is confused."""
    values = values_of(component)
    for name, pair in namesakes_of(type(component)).items():
        if pair.field == OWN and not hasattr(type(pair.members[OURS]), "__get__"):
            values[name + OURS] = pair.members[OURS]
        if pair.field and name in values:
            values[name + pair.field] = values.pop(name)
    return values


def _components_in(value: Any) -> list[Component]:
    items = value if type(value) in (list, tuple) else [value]
    return [item for item in items if isinstance(item, Component)]
