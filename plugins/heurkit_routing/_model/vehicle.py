"""A vehicle for one shift, and the roads that it drives on."""

import functools
import math
from typing import TypeAlias

import attrs
import numpy as np

from heurkit import Values
from heurkit_routing._model.limits import MAX_VALUE, with_leeway
from heurkit_routing._model.matrices import Matrix, factored
from heurkit_routing._model.stop import OPEN_SHIFT, Stop, Window
from heurkit_routing._model.timescale import plain

Load: TypeAlias = tuple[float, ...]
"""An amount in each dimension."""


@attrs.frozen(eq=False)
class Roads:
    """Matrices by site. Stop k is at site k, and the others are depots, which are 0 apart.

    Infinity in any of them means that there is no road.
    """

    travel: Matrix
    cost: Values
    distance: Values | None = None

    def lead(self, here: int, there: int) -> bool:
        length = 0.0 if self.distance is None else self.distance.item(here, there)
        return bool(self.travel.item(here, there) + self.cost.item(here, there) + length < math.inf)

    def are_all_open(self) -> bool:
        return self._survey[0]

    def longest_drive(self) -> float:
        """No route has more driving."""
        return self._survey[1]

    @functools.cached_property
    def _survey(self) -> tuple[bool, float]:
        """Both answers, which for most roads take one pass over one array."""
        travel, factor = factored(self.travel)
        longest = travel.max(axis=1)
        others = (
            one for one in (self.cost, self.distance) if one is not None and one is not travel
        )
        are_all_open = all(one.max() < math.inf for one in (longest, *others))
        if not are_all_open:
            longest = travel.max(axis=1, where=self.are_open(), initial=0)
        return are_all_open, float((factor * longest).sum())

    def are_open(self) -> Values:
        is_open: Values = np.isfinite(factored(self.travel)[0]) & np.isfinite(self.cost)
        return is_open if self.distance is None else is_open & np.isfinite(self.distance)


@attrs.frozen
class Driving:
    """A leg takes `slowness` times the roads' time, and is paid for at two rates."""

    roads: Roads
    slowness: float = 1.0
    per_cost: float = 1.0
    per_distance: float = 0.0

    def time(self, here: int, there: int) -> float:
        if not self.roads.lead(here, there):
            return math.inf
        return float(self.slowness * self.roads.travel.item(here, there))

    def distance(self, here: int, there: int) -> float:
        return 0.0 if self.roads.distance is None else float(self.roads.distance.item(here, there))

    def cost(self, here: int, there: int) -> float:
        cost = self.per_cost * self.roads.cost.item(here, there)
        return float(cost + self.per_distance * self.distance(here, there))

    def matrices(self) -> tuple[Matrix, Values]:
        """The time and the cost of every leg. They are the roads' own arrays where they can be."""
        roads = self.roads
        travel = roads.travel if self.slowness == 1 else self.slowness * np.asarray(roads.travel)
        if roads.distance is None:
            if roads.cost is roads.travel and self.per_cost == self.slowness:
                return travel, np.asarray(travel)
            if self.per_cost == 1:
                return travel, roads.cost
        with np.errstate(invalid="ignore"):
            lengths = 0.0 if roads.distance is None else self.per_distance * roads.distance
            cost = self.per_cost * roads.cost + lengths
        return travel, np.where(roads.are_open(), cost, math.inf)


@attrs.frozen
class Limits:
    stops: float = math.inf
    driving: float = math.inf
    distance: float = math.inf
    duration: float = math.inf
    """A vehicle that has this limit leaves when that makes its day shortest."""


def _times_of(breaks: tuple[Stop, ...]) -> object:
    return tuple((one.windows, one.service) for one in breaks)


@attrs.frozen
class Vehicle:
    """Two compare equal if they could swap routes."""

    id: int | str = attrs.field(eq=False)
    start: Stop | None = attrs.field(eq=False)
    """None if its route may begin at any stop, as `end` is if it may finish at any."""
    end: Stop | None = attrs.field(eq=False)
    sites: tuple[int, int]
    """Those of the start and the end."""
    driving: Driving
    shift: Window = OPEN_SHIFT
    has_shift_start: bool = False
    breaks: tuple[Stop, ...] = attrs.field(default=(), eq=_times_of)
    capacity: Load = ()
    """If it has none, any load fits."""
    skills: tuple[str, ...] = ()
    fixed_cost: float = 0.0
    limits: Limits = Limits()
    description: str = attrs.field(default="", eq=False)

    @property
    def label(self) -> str:
        return Stop(self.id, description=self.description).label

    def is_skilled_for(self, stop: Stop) -> bool:
        return all(skill in self.skills for skill in stop.skills)

    def carries(self, load: Load) -> bool:
        return all(a <= with_leeway(b) for a, b in zip(load, self.capacity, strict=False))


def format_load(load: Load) -> str:
    amounts = [plain(amount) if amount < MAX_VALUE else "any" for amount in load]
    return amounts[0] if len(load) == 1 else f"({', '.join(amounts)})"
