"""What the components of every role share."""

import abc
import copy
from typing import Any, ClassVar, TypeVar

from heurkit._interfaces.settings import Settings, fields_of
from heurkit._jit.state import mirror

C = TypeVar("C", bound="Component")


class Component(Settings, abc.ABC):
    """A frozen attrs class whose fields are its TOML keys."""

    kind: ClassVar[str]
    """The name that a config calls it by. By default, the name of the class."""
    role: ClassVar[str]
    tables: ClassVar[tuple[str, ...]]
    """The config tables in which it may stand."""

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if "kind" not in vars(cls):
            cls.kind = cls.__name__

    @property
    def data(self) -> Any:
        """What `prepare` returned. Kernels see it if it is a state, an array or a number."""
        return vars(self)["data"]


def holding(component: C, data: Any) -> C:
    """A copy for one run or chain, which holds `data` and whose kernels can be compiled."""
    twin = copy.copy(component)
    vars(twin)["data"] = data
    values = {field.name: getattr(twin, field.name) for field, _ in fields_of(type(twin))}
    mirror(twin, values | {"data": data})
    return twin


def label(component: Component) -> str:
    return f"{component.role} {component.kind!r}"
