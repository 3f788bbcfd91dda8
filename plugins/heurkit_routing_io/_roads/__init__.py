"""Travel between coordinates, above all from routing services."""

from collections.abc import Iterable

from heurkit_routing._model.roads import DEFAULT_KMH
from heurkit_routing._model.vehicle import Vehicle


def distances_needed(vehicles: Iterable[Vehicle]) -> dict[str | None, bool]:
    """Each profile, and whether some vehicle that has it needs distances."""
    needed: dict[str | None, bool] = {}
    for vehicle in vehicles:
        needed[vehicle.profile] = needed.get(vehicle.profile) or vehicle.needs_distances
    return needed


def great_circle_note(speed: float | None) -> str:
    assumed = "" if speed else ", which was assumed (problem.speed)"
    return f"Travel is great-circle km, driven at {speed or DEFAULT_KMH:g} km/h{assumed}."
