"""What the readers of fleets share: checks, the sites of the depots, and like vehicles."""

import collections
import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeAlias

import attrs
import numpy as np

from heurkit import InputError, Values
from heurkit_routing._model.faults import Faults, is_number, quoted, repeated, some
from heurkit_routing._model.instance import Instance, between_nodes
from heurkit_routing._model.limits import (
    MAX_DIMENSIONS,
    MAX_VALUE,
    MAX_VEHICLES,
    LimitError,
    require_fleet_size,
    require_size,
)
from heurkit_routing._model.matrices import Matrix, factored
from heurkit_routing._model.vehicle import Load, Vehicle

Place: TypeAlias = int | None
"""A row of the input's matrix. None is anywhere."""


class Sites:
    """Lays out the input's matrices for some stops, and for the start and end of each vehicle."""

    def __init__(self, stops: Sequence[int], ends: Sequence[tuple[Place, Place]]) -> None:
        self._stops, (self._start, end) = stops, ends[0]
        others = dict.fromkeys(place for pair in ends for place in pair)
        self._ends = [end, *(place for place in others if place not in ends[0])]
        self._site = {place: site for site, place in enumerate(self._ends, len(stops) + 1)}

    def of(self, start: Place, end: Place) -> tuple[int, int]:
        return 0 if start == self._start else self._site[start], self._site.get(end, 0)

    def matrix(self, matrix: Matrix | Callable[[Values], Values]) -> Values:
        return between_nodes(matrix, self._start, self._stops, *self._ends)


def read_load(place: str, value: Any, faults: Faults, is_limit: bool = False) -> Load:
    """A number or a list of them. None is no load."""
    amounts = [] if value is None else [value] if is_number(value) else value
    if not isinstance(amounts, list | tuple | np.ndarray):
        faults.add(place, f"must be a list of numbers, not {quoted(value)}")
        return ()
    if len(amounts) > MAX_DIMENSIONS:
        raise LimitError.of(f"{place}: {len(amounts):,} dimensions are", str(MAX_DIMENSIONS))
    huge = (MAX_VALUE if is_number(one) and one > MAX_VALUE else one for one in amounts)
    return tuple(faults.amount(place, one) for one in (huge if is_limit else amounts))


def read_skills(place: str, value: Any, faults: Faults) -> tuple[str, ...]:
    """A list of numbers or words."""
    skills = [] if value is None else value
    if not isinstance(skills, list | tuple | set | np.ndarray) or not all(
        is_number(skill) or isinstance(skill, str) for skill in skills
    ):
        faults.add(place, f"must be a list of numbers or words, not {quoted(value)}")
        return ()
    return tuple(sorted({f"{one:.17g}" if isinstance(one, float) else str(one) for one in skills}))


def with_fleet(instance: Instance, vehicles: Sequence[Vehicle]) -> Instance:
    require_fleet_size("vehicles", len(vehicles))
    if twice := repeated(vehicle.id for vehicle in vehicles):
        raise InputError(f"vehicles: the id {some(twice)} is repeated")
    _require_equal_dimensions(instance, vehicles)
    return instance.with_vehicles(vehicles)


def like_vehicles(instance: Instance, count: int, **changes: Any) -> Instance:
    """Copies of the first vehicle."""
    first = attrs.evolve(instance.fleet[0], **changes)
    count = useful_count(instance, count)
    require_fleet_size("vehicles", count)
    return with_fleet(instance, [attrs.evolve(first, id=number + 1) for number in range(count)])


def require_claimed_size(stops: float, vehicles: float = 1) -> None:
    """For the counts at the top of a file. Vehicles that could never be used do not count."""
    require_size(int(stops))
    require_fleet_size("vehicles", int(max(1, min(vehicles, stops))))


def useful_count(instance: Instance, count: int) -> int:
    """More like vehicles than there are stops could never be used. Two keep a fleet one."""
    return min(count, max(2, len(instance.stops)))


def enough_vehicles(instance: Instance, capacity: float) -> int:
    """For a file that sets no limit. Two routes that are each half empty could be one."""
    is_timed = instance.shift[1] < math.inf or any(
        stop.windows[-1][1] < math.inf for stop in instance.stops
    )
    demand = sum(stop.delivery[0] for stop in instance.stops if stop.delivery)
    enough = math.inf if is_timed or not capacity else 2 * math.ceil(demand / capacity) + 1
    return int(min(enough, MAX_VEHICLES))


def as_plain_tour(instance: Instance) -> Instance:
    """An instance of one vehicle, which is not listed if no route could meet any of its limits."""
    if restrictions(instance):
        return attrs.evolve(instance, vehicles=instance.fleet)
    stops = [
        attrs.evolve(stop, delivery=(), pickup=(), skills=())
        if stop.delivery or stop.pickup or stop.skills
        else stop
        for stop in instance.stops
    ]
    return attrs.evolve(instance, stops=stops, vehicles=(), vehicle_label=instance.fleet[0].label)


def restrictions(instance: Instance) -> list[str]:
    """What the first vehicle has that a plain tour lacks."""
    vehicle, stops = instance.fleet[0], instance.stops
    limits, roads = vehicle.limits, vehicle.driving.roads
    found = {
        "a capacity": not vehicle.carries(most_on_board(instance)),
        "skills": not all(map(vehicle.is_skilled_for, stops)),
        "a limit on stops": limits.stops < len(stops),
        "a limit on driving": _may_exceed(limits.driving, instance.travel),
        "a limit on distance": _may_exceed(limits.distance, roads.distance),
        "a limit on duration": limits.duration < math.inf,
        "a fixed cost": vehicle.fixed_cost > 0,
    }
    return [name for name, binds in found.items() if binds]


def unmet_needs(instance: Instance) -> list[str]:
    """A warning on loads that no vehicle has a capacity for."""
    if any(most_on_board(instance)) and not any(vehicle.capacity for vehicle in instance.fleet):
        return ["The stops have loads, but no vehicle has a capacity (problem.capacity)."]
    return []


def most_on_board(instance: Instance) -> Load:
    """No route ever has more."""
    most: dict[int, float] = collections.defaultdict(float)
    for stop in instance.stops:
        for axis in range(max(len(stop.delivery), len(stop.pickup))):
            most[axis] += max(stop.delivery[axis : axis + 1] + stop.pickup[axis : axis + 1])
    return tuple(most.values())


def _may_exceed(limit: float, lengths: Matrix | None) -> bool:
    if lengths is None or limit == math.inf:
        return False
    base, factor = factored(lengths)
    return bool(limit < factor * base.max(axis=1, where=base < math.inf, initial=0)[:-1].sum())


def _require_equal_dimensions(instance: Instance, vehicles: Iterable[Vehicle]) -> None:
    loads = [(f"the capacity of vehicle {one.label}", one.capacity) for one in vehicles]
    loads = [(name, load) for name, load in loads if load]
    for stop in instance.stops if loads else ():
        own = ("delivery", stop.delivery), ("pickup", stop.pickup)
        loads += [(f"the {name} of stop {stop.label}", load) for name, load in own if load]
    for name, load in loads:
        if len(load) != len(loads[0][1]):
            raise InputError(
                f"the loads differ in their number of dimensions: {loads[0][0]} has "
                f"{len(loads[0][1])}, but {name} has {len(load)}"
            )
