"""The vehicles of a large fleet that the search needs, in an order that keeps it fast."""

import itertools
from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import TypeVar

import attrs

from heurkit_routing._model.instance import Instance
from heurkit_routing._model.limits import MAX_VEHICLE_KINDS, LimitError
from heurkit_routing._model.vehicle import Vehicle

_Visit = TypeVar("_Visit")
_NAMES = "id", "name", "breaks"


class VehiclePool:
    """A fleet with more vehicles than it may have kinds is cut to one of each kind for each stop.

    No plan is lost by that. The kinds then take turns, so that the vehicles in use lie together at
    the start of the giant tour, and no move has to pass over the others.
    """

    def __init__(self, listed: Instance, keeps_all: bool = False) -> None:
        """`keeps_all` is for a plugin's rule, which may tell any two vehicles apart."""
        self.listed = self.instance = listed
        """The instance as it was given, and with the vehicles of the pool."""
        self._kinds: list[list[int]] = []
        """The listed indexes of each kind, in a large fleet."""
        self._kept = list(range(len(listed.vehicles)))
        if len(listed.vehicles) > MAX_VEHICLE_KINDS:
            self._kinds = _kinds_of(listed.vehicles)
        if self._kinds and not keeps_all:
            most = max(2, len(listed.stops))
            turns = itertools.zip_longest(*(own[:most] for own in self._kinds))
            self._kept = [index for turn in turns for index in turn if index is not None]
            self.instance = attrs.evolve(listed, vehicles=[listed.vehicles[n] for n in self._kept])

    def assigned(self, routes: Sequence[list[_Visit]]) -> list[list[_Visit]]:
        """The routes of the listed vehicles, on those of the pool that are of the same kinds."""
        moved = dict(enumerate(routes))
        for own in self._kinds if self.instance is not self.listed else ():
            driven = [routes[index] for index in own if routes[index]]
            moved |= dict(itertools.zip_longest(own, driven, fillvalue=[]))  # type: ignore[arg-type]
        return [moved[index] for index in self._kept]


def _kinds_of(vehicles: Sequence[Vehicle]) -> list[list[int]]:
    by_kind = defaultdict[Hashable, list[int]](list)
    for index, vehicle in enumerate(vehicles):
        by_kind[_kind_of(vehicle)].append(index)
    if len(by_kind) > MAX_VEHICLE_KINDS:
        raise LimitError.of(
            f"vehicles: {len(by_kind):,} kinds, which differ in more than their names, are",
            f"{MAX_VEHICLE_KINDS:,}",
        )
    return list(by_kind.values())


def _kind_of(vehicle: Vehicle) -> Hashable:
    """All of a vehicle but its names. Unlike its type in the graph, it needs no matrices."""
    breaks = tuple((one.windows, one.duration) for one in vehicle.breaks)
    return breaks, *(item for item in vehicle.given().items() if item[0] not in _NAMES)
