"""Distance matrices from coordinates, a row at a time so that memory stays at one matrix."""

from collections.abc import Callable

import numpy as np

from heurkit import Values
from heurkit_routing._model.matrices import empty_square, mirror_upper_half

EARTH_RADIUS_KM = 6371.0
ROUNDINGS: dict[str, Callable[[Values], Values]] = {
    "nearest": lambda lengths: np.floor(lengths + 0.5),
    "dimacs": lambda lengths: np.floor(10 * lengths) / 10,
    "none": lambda lengths: lengths,
}


def pairwise(points: Values, distances: Callable[[Values, Values], Values]) -> Values:
    """For a distance that is the same both ways."""
    matrix, points = empty_square(len(points)), np.asfortranarray(points)
    for row, point in enumerate(points):
        matrix[row, row:] = distances(point, points[row:])
    mirror_upper_half(matrix)
    return matrix


def euclidean(points: Values) -> Values:
    return pairwise(points, lambda point, others: np.hypot(*(others - point).T))


def great_circle(points: Values) -> Values:
    """Kilometers between points given as longitude and latitude."""
    return pairwise(on_sphere(points), arcs)


def on_sphere(points: Values) -> Values:
    """Longitudes and latitudes as points in space, on a sphere of radius 1."""
    lon, lat = np.radians(points).T
    return np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=-1)


def arcs(point: Values, others: Values) -> Values:
    """Kilometers over the Earth from one such point to others, which takes no further sine."""
    sides = others - point
    half_chords = np.sqrt(np.einsum("ij,ij->i", sides, sides)) / 2
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(half_chords, 1)))
