"""The identical vehicles of a VRPLIB file."""

import math

import attrs
import numpy as np

from heurkit import InputError
from heurkit_routing._model.limits import MAX_VEHICLES
from heurkit_routing._model.roads import Roads
from heurkit_routing._model.stop import Stop
from heurkit_routing._model.vehicle import Vehicle
from heurkit_routing._model.windows import OPEN_SHIFT
from heurkit_routing_io._formats.benchmarks import identical_vehicles
from heurkit_routing_io._formats.tsplib.sections import amount_of, whole_number_of


def read_fleet(
    kind: str, keys: dict[str, str], depot: Stop, stops: list[Stop], roads: Roads
) -> list[Vehicle]:
    if ("CAPACITY" in keys) != bool(depot.demand) or not (depot.demand or kind == "VRPTW"):
        raise InputError(f"a {kind} needs both a CAPACITY and a DEMAND_SECTION")
    capacity = [amount_of(keys, "CAPACITY")] if depot.demand else []
    vehicle = Vehicle(1, depot.as_depot(), shift=depot.windows[0], capacity=capacity)
    if "DISTANCE" in keys:  # it includes service times, so it limits the duration
        limit = amount_of(keys, "DISTANCE")
        if not kind.endswith("TW") and vehicle.shift == OPEN_SHIFT:
            vehicle = attrs.evolve(vehicle, shift=(0.0, limit))
        else:
            vehicle = attrs.evolve(vehicle, max_duration=limit)
    if (count := _given_count(keys)) is None:
        count = _enough_vehicles(vehicle, stops, _is_shortcut(depot, roads))
    return identical_vehicles(vehicle, count, len(stops))


def _given_count(keys: dict[str, str]) -> int | None:
    """VEHICLES, or LKH's synonym SALESMEN, whose default of 1 leaves the count open."""
    if keys.get("SALESMEN", "1") == "1":
        return whole_number_of(keys, "VEHICLES") if "VEHICLES" in keys else None
    if "VEHICLES" in keys and keys["VEHICLES"] != keys["SALESMEN"]:
        raise InputError("SALESMEN and VEHICLES differ, but mean the same; remove one")
    return whole_number_of(keys, "SALESMEN")


def _enough_vehicles(vehicle: Vehicle, stops: list[Stop], depot_is_shortcut: bool) -> int:
    """A fleet size for a file with none. Without windows, two half-empty routes could be merged."""
    closes = min([vehicle.shift[1], *(stop.windows[-1][1] for stop in stops)])
    if closes < math.inf or depot_is_shortcut or not any(vehicle.capacity):
        return MAX_VEHICLES
    demand = sum(stop.demand[0] for stop in stops)
    return min(2 * math.ceil(demand / vehicle.capacity[0]) + 1, MAX_VEHICLES)


def _is_shortcut(depot: Stop, roads: Roads) -> bool:
    """Whether some listed weight is more than the way through the depot."""
    if not isinstance(matrix := roads.durations, np.ndarray):
        return False
    longer = (row > row[depot.location] + matrix[depot.location] for row in matrix)
    return any(np.delete(row, node).any() for node, row in enumerate(longer))
