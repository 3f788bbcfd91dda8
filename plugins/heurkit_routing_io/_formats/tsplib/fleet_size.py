"""How many vehicles of a kind a best plan may use."""

import itertools
import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from heurkit_routing._model.limits import MAX_VEHICLES, require_fleet_size
from heurkit_routing._model.roads import Roads
from heurkit_routing._model.stop import Stop
from heurkit_routing._model.vehicle import Vehicle

_FEW_KINDS = 50


def enough_vehicles(vehicle: Vehicle, stops: Sequence[Stop], roads: Roads) -> int:
    """One for each stop, unless any two half-empty routes could be merged."""
    if not (len(vehicle.capacity) == 1 and vehicle.capacity[0]) or not _may_merge(
        vehicle, stops, roads
    ):
        return max(2, len(stops))
    loads = [sum(sum(getattr(stop, name)) for stop in stops) for name in ("demand", "pickup")]
    load = max(loads) if vehicle.backhauls else sum(loads)
    return 2 * math.ceil(min(load / vehicle.capacity[0], len(stops))) + 1


def within_fleet_limit(
    vehicles: list[Vehicle], stops: Sequence[Stop], roads: Roads
) -> tuple[list[Vehicle], list[str]]:
    """The vehicles, or the first of each kind if there are too many, and a warning if that binds.

    A file for the fleet size and mix problem lists each kind once for each stop.
    """
    if len(vehicles) <= MAX_VEHICLES:
        return vehicles, []
    by_kind = defaultdict[object, list[Vehicle]](list)
    for vehicle in vehicles:
        by_kind[tuple((vehicle.given() | {"id": None}).items())].append(vehicle)
    if len(kinds := list(by_kind.values())) > _FEW_KINDS:
        require_fleet_size("vehicles", len(vehicles))
    counts = [min(len(own), _usable(own[0], stops, roads)) for own in kinds]
    warnings = []
    if (total := sum(counts)) > MAX_VEHICLES:
        require_fleet_size("vehicles", max(counts))
        spare = MAX_VEHICLES - len(counts)
        counts = [min(count, 1 + count * spare // total) for count in counts]
        warnings.append(
            f"Of the {len(vehicles):,} vehicles, {sum(counts):,} are kept, since the limit is "
            f"{MAX_VEHICLES:,}. A plan that uses all that are kept of one kind may not be the best."
        )
    kept = itertools.chain(*(own[:count] for own, count in zip(kinds, counts, strict=True)))
    return sorted(kept, key=lambda vehicle: vehicle.id), warnings


def _usable(vehicle: Vehicle, stops: Sequence[Stop], roads: Roads) -> int:
    own = [one for one in stops if vehicle.carries(one.demand) and vehicle.is_skilled_for(one)]
    return min(enough_vehicles(vehicle, own, roads), max(1, len(own)))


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
