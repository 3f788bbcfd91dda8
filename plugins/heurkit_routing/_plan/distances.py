"""The length of each leg of a route, whether or not the search needed distances."""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from heurkit_routing._model.instance import Instance
from heurkit_routing._model.matrices import LazyMatrix, Scaled
from heurkit_routing._model.roads import RoadMatrix, straight_roads
from heurkit_routing._model.stop import Stop
from heurkit_routing._model.vehicle import Vehicle


def leg_distances(instance: Instance, vehicle: Vehicle, stops: Sequence[Stop]) -> list[float]:
    """The distance to each stop, and then to the end. Empty if some leg's is unknown."""
    places, roads = [vehicle.start, *stops, vehicle.end], instance.roads_of(vehicle)
    rows = [place.location if place else None for place in places]
    if roads is None:
        rows = [row if place else None for row, place in enumerate(places)]
        points = [(place and place.point) or (0.0, 0.0) for place in places]
        roads = straight_roads(points, instance.is_geographic, instance.speed, instance.timescale)
    if roads.distances is None:
        return []
    lengths = [
        _entry(roads.distances, a, b) if stops and a is not None and b not in (None, a) else 0.0
        for a, b in itertools.pairwise(rows)
    ]
    return lengths if all(map(math.isfinite, lengths)) else []


def distance_unit(instance: Instance) -> str | None:
    """The unit of the distances, if it is known."""
    return "km" if instance.is_in_km else instance.distance_unit or None


def _entry(matrix: RoadMatrix, here: int, there: int) -> float:
    if isinstance(matrix, Scaled):
        return matrix.factor * _entry(matrix.base, here, there)
    if isinstance(matrix, LazyMatrix):
        return float(matrix.submatrix(np.array([here, there]))[0, 1])
    return float(matrix[here][there])
