"""A place to be at in one of some windows: a stop, a depot or a break."""

import math
from collections.abc import Iterable
from typing import TypeAlias

import attrs

from heurkit_routing._model.stored import stored_in

Point: TypeAlias = tuple[float, float]
Details: TypeAlias = tuple[tuple[str, str], ...]
"""The title and the text of some columns, in their order. A text may be empty."""
Window: TypeAlias = tuple[float, float]
ALWAYS: Window = (-math.inf, math.inf)
OPEN_SHIFT: Window = (0.0, math.inf)
CLOSED: Window = (-1.0, -1.0)
"""The only window of a stop that does not open. No shift starts before 0."""


def merged(windows: Iterable[Window]) -> tuple[Window, ...]:
    """Windows in order, with those that overlap joined. None at all means always open."""
    result: list[Window] = []
    for opens, closes in sorted(windows):
        if result and opens <= result[-1][1]:
            result[-1] = result[-1][0], max(closes, result[-1][1])
        else:
            result.append((opens, closes))
    return tuple(result) or (ALWAYS,)


@stored_in(
    "heurkit_mtwtsp._instance",
    later=["priority", "delivery", "pickup", "skills", "details", "address"],
)
@attrs.frozen
class Stop:
    id: int | str
    windows: tuple[Window, ...] = attrs.field(default=(), converter=merged)
    """Sorted and disjoint. A window bounds the start of setup and service."""
    service: float = 0.0
    setup: float = 0.0
    place: int = -1
    """Setup is not charged after a stop with the same place. -1 is the same as no other."""
    point: Point | None = None
    """x and y, or longitude and latitude."""
    description: str = ""
    priority: float = 0.0
    """If not all stops fit, the least sum of these is left out."""
    delivery: tuple[float, ...] = ()
    """By dimension. It is on board from the start, and a `pickup` stays until the end."""
    pickup: tuple[float, ...] = ()
    skills: tuple[str, ...] = ()
    details: Details = ()
    address: str = ""

    @property
    def is_closed(self) -> bool:
        return self.windows == (CLOSED,)

    @property
    def label(self) -> str:
        return f"{self.id} ({self.description})" if self.description else str(self.id)
