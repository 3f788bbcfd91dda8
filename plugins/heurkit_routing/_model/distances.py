"""Distance matrices from coordinates, a row at a time so that memory stays at one matrix."""

import functools
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from heurkit import Values
from heurkit_routing._model.matrices import LazyMatrix, empty_square, mirror_upper_half

EARTH_RADIUS_KM = 6371.0


def between_points(points: ArrayLike, metric: Callable[[Values], Values]) -> LazyMatrix:
    """The matrix that `metric` makes of some points, to be computed when it is needed."""
    array = np.array(points, dtype=np.float64)
    return LazyMatrix(len(array), functools.partial(_between_rows, metric, array))


def _between_rows(metric: Callable[[Values], Values], points: Values, rows: Values) -> Values:
    return metric(points[rows])


def pairwise(points: Values, distances: Callable[[Values, Values], Values]) -> Values:
    """The matrix of a symmetric metric, which `distances` gives from one point to many."""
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
    """Great-circle km from one point on the unit sphere to others."""
    sides = others - point
    half_chords = np.sqrt(np.einsum("ij,ij->i", sides, sides)) / 2
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(half_chords, 1)))
