"""How many vehicles of a kind a best plan may use."""

import math
from collections.abc import Sequence

import numpy as np

from heurkit_routing._model.roads import Roads
from heurkit_routing._model.stop import Stop
from heurkit_routing._model.vehicle import Vehicle


def enough_vehicles(vehicle: Vehicle, stops: Sequence[Stop], roads: Roads) -> int:
    """One for each stop, unless any two half-empty routes could be merged."""
    if not (len(vehicle.capacity) == 1 and vehicle.capacity[0]) or not _may_merge(
        vehicle, stops, roads
    ):
        return max(2, len(stops))
    loads = [sum(sum(getattr(stop, name)) for stop in stops) for name in ("demand", "pickup")]
    load = max(loads) if vehicle.backhauls else sum(loads)
    return 2 * math.ceil(min(load / vehicle.capacity[0], len(stops))) + 1


def _may_merge(vehicle: Vehicle, stops: Sequence[Stop], roads: Roads) -> bool:
    """Whether nothing but the capacity keeps one vehicle from driving two routes as one."""
    closes = (vehicle.shift[1], *(stop.windows[-1][1] for stop in stops))
    if min(vehicle.max_duration, vehicle.max_distance, *closes) < math.inf:
        return False
    has_own_rule = any(
        name in one.plugin_fields() for one in (vehicle, *stops) for name in dict(one.rule_fields)
    )
    return not has_own_rule and not (vehicle.start and _is_shortcut(vehicle.start, roads))


def _is_shortcut(depot: Stop, roads: Roads) -> bool:
    """Whether some listed weight is more than the way through the depot."""
    if not isinstance(matrix := roads.durations, np.ndarray):
        return False
    longer = (row > row[depot.location] + matrix[depot.location] for row in matrix)
    return any(np.delete(row, node).any() for node, row in enumerate(longer))
