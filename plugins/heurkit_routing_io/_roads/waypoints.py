"""Waypoints: the points on the nearest roads to which a provider snapped the stops."""

from collections.abc import Iterable
from typing import Any, TypeGuard

import numpy as np

from heurkit import InputError, Values
from heurkit_routing._model.distances import arcs, on_sphere
from heurkit_routing._model.faults import is_number, some
from heurkit_routing._model.stop import Point

NEAR_KM, _FAR_KM = 0.3, 5.0


def read_waypoints(waypoints: object) -> list[tuple[Point | None, float]]:
    """Each waypoint's longitude and latitude, and its snapping distance in km."""
    found = []
    for one in waypoints if isinstance(waypoints, list) else ():
        if isinstance(one, dict):
            pair = one.get("location") or [one.get("lon"), one.get("lat")]
            is_pair = isinstance(pair, list) and len(pair) == 2 and all(map(_is_sane_number, pair))
            meters = one.get("distance", one.get("snapped_distance"))
            km = meters / 1000 if _is_sane_number(meters) else 0
            found.append((tuple(pair) if is_pair else None, km))
    return found


def check_snapping(distances: Iterable[tuple[str, float]], other_cause: str) -> list[str]:
    """Warn of places that were snapped far, and refuse those that seem to be off the map."""
    snapped = sorted((move for move in distances if move[1] > NEAR_KM), key=lambda move: -move[1])
    listed = some([f"{name} by {km:,.1f} km" for name, km in snapped], 3)
    if snapped and snapped[0][1] > _FAR_KM:
        raise InputError(
            f"its places were moved far from the stops: {listed}. Check that the server's map "
            f"covers them, and that {other_cause}"
        )
    return [f"The road times are for points moved from the stops: {listed}."] if snapped else []


def km_apart(one: Point, other: Point) -> float:
    return float(arcs(on_sphere(np.array(one)), on_sphere(np.array([other])))[0])


def km_along(line: Values) -> Values:
    """The cumulative km from the first point of a polyline to each of its points."""
    points = on_sphere(line)
    return np.concatenate([[0.0], arcs(points[:-1], points[1:]).cumsum()])


def _is_sane_number(value: Any) -> TypeGuard[float]:
    return is_number(value) and abs(value) < 1e9
