"""Distance matrices from coordinates, a row at a time so that memory stays at one matrix."""

from collections.abc import Callable

import numpy as np

from heurkit import Values
from heurkit_mtwtsp._model.matrices import mirror_upper_half

EARTH_RADIUS_KM = 6371.0
ROUNDINGS: dict[str, Callable[[Values], Values]] = {
    "nearest": lambda lengths: np.floor(lengths + 0.5),
    "dimacs": lambda lengths: np.floor(10 * lengths) / 10,
    "none": lambda lengths: lengths,
}


def pairwise(points: Values, distances: Callable[[Values, Values], Values]) -> Values:
    """For a distance that is the same both ways."""
    matrix, points = np.empty((len(points), len(points))), np.asfortranarray(points)
    for row, point in enumerate(points):
        matrix[row, row:] = distances(point, points[row:])
    mirror_upper_half(matrix)
    return matrix


def euclidean(points: Values) -> Values:
    return pairwise(points, lambda point, others: np.hypot(*(others - point).T))


def great_circle(points: Values) -> Values:
    """Kilometers between points given as longitude and latitude, by the haversine formula."""
    radians = np.radians(points)
    return pairwise(np.c_[radians, np.cos(radians[:, 1])], _haversine)


def great_circle_from(point: Values, others: Values) -> Values:
    """The same from one point to others, in radians."""
    return _haversine(np.r_[point, np.cos(point[1])], np.c_[others, np.cos(others[:, 1])])


def _haversine(point: Values, others: Values) -> Values:
    """Each has its longitude, its latitude and the cosine of that."""
    across, along = np.sin(np.abs(others[:, :2] - point[:2]).T / 2) ** 2
    haversine = along + point[2] * others[:, 2] * across
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(haversine.clip(0, 1))))
