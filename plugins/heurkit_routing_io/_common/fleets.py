"""What the readers of vehicles share."""

from collections.abc import Iterable

import attrs

from heurkit_routing._model.limits import require_fleet_size, require_size
from heurkit_routing._model.vehicle import Vehicle


def useful_count(count: int, stops: int) -> int:
    """`count`, less the vehicles that could never be used. Two remain, so a fleet stays one."""
    return min(count, max(2, stops))


def identical_vehicles(vehicle: Vehicle, count: int, stops: int) -> list[Vehicle]:
    """Copies of `vehicle`, numbered from 1."""
    require_fleet_size("vehicles", count := useful_count(count, stops))
    return [attrs.evolve(vehicle, id=number + 1) for number in range(count)]


def require_declared_size(stops: float, vehicles: float = 1) -> None:
    """Check the counts at the top of a file. Vehicles that could never be used do not count."""
    require_size(int(stops))
    require_fleet_size("vehicles", int(max(1, min(vehicles, stops))))


def distances_needed(vehicles: Iterable[Vehicle]) -> dict[str | None, bool]:
    """Each profile, and whether some vehicle that has it needs distances."""
    needed: dict[str | None, bool] = {}
    for vehicle in vehicles:
        needed[vehicle.profile] = needed.get(vehicle.profile) or vehicle.needs_distances
    return needed
