"""A list of states of one type, over which a kernel can loop with a single copy of their code."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from heurkit._jit.kernel import kernel
from heurkit._jit.kinds import kind_of
from heurkit._jit.state import State


def member(states: "StateList", index: int) -> Any:
    """The state at an index. Both compilers have code of their own for it."""
    return states.members[index]


class StateList(State):
    """States that have the class and the field types of `example`. Their number is only data."""

    example: Any
    members: list[Any]
    addresses: Any

    def __init__(self, example: Any, members: Iterable[Any]) -> None:
        self.example, self.members = example, list(members)
        if any(kind_of(one) is not kind_of(example) for one in self.members):
            raise TypeError("each state of a StateList must have the type of its example")
        self.addresses = np.array([vars(one)["_address"] for one in self.members], dtype=np.int64)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.example, self.members)

    @kernel(checked=False)
    def count(self) -> int:
        return len(self.addresses)

    @kernel(checked=False)
    def at(self, index: int) -> Any:
        """The state at an index from 0, which is not checked."""
        return member(self, index)
