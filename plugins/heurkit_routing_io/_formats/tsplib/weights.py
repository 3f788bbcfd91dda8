"""The edge weights of a TSPLIB file: listed explicitly, or computed from its coordinates."""

import functools
import re
from collections.abc import Callable

import numpy as np

from heurkit import InputError, Values
from heurkit_routing._model.distances import (
    EARTH_RADIUS_KM,
    arcs,
    between_points,
    on_sphere,
    pairwise,
)
from heurkit_routing._model.faults import quoted
from heurkit_routing._model.matrices import LazyMatrix
from heurkit_routing_io._formats.benchmarks import ROUNDINGS, read_numbers
from heurkit_routing_io._formats.tsplib.document import Document

# A column-wise triangle lists the same numbers as the opposite row-wise one.
_UPPER = {"UPPER_ROW": -1, "LOWER_COL": -1, "UPPER_DIAG_ROW": 0, "LOWER_DIAG_COL": 0}
_LOWER = {"LOWER_ROW": -1, "UPPER_COL": -1, "LOWER_DIAG_ROW": 0, "UPPER_DIAG_COL": 0}
_TRIANGLES = _UPPER | _LOWER
"""The offset of each triangular layout from the diagonal, as `np.tri` takes it."""
_RADIUS_KM = 6378.388


def _length(point: Values, others: Values, scale: float = 1.0) -> Values:
    return np.asarray(np.sqrt(((others - point) ** 2).sum(axis=1) / scale))


def _geographic(point: Values, others: Values) -> Values:
    """GEO distances, with TSPLIB's own radius and π. Coordinates are degrees.minutes."""
    here, there = (
        3.141592 * (np.trunc(p) + 5 * (p - np.trunc(p)) / 3) / 180 for p in (point, others)
    )
    across = np.cos(here[1] - there[:, 1])
    near, far = np.cos(here[0] - there[:, 0]), np.cos(here[0] + there[:, 0])
    angle = np.arccos((((1 + across) * near - (1 - across) * far) / 2).clip(-1, 1))
    return np.asarray(_RADIUS_KM * angle)


def _geographic_meters(point: Values, others: Values) -> Values:
    """LKH's GEOM distances. Coordinates are decimal degrees, with the latitude first."""
    km = arcs(on_sphere(point[::-1]), on_sphere(others[:, ::-1]))
    return km * (1000 * _RADIUS_KM / EARTH_RADIUS_KM)


_METRICS: dict[str, tuple[Callable[[Values, Values], Values], Callable[[Values], Values]]] = {
    "EUC": (_length, ROUNDINGS["nearest"]),
    "MAN": (lambda point, others: np.abs(others - point).sum(axis=1), ROUNDINGS["nearest"]),
    "MAX": (lambda point, others: np.abs(others - point).max(axis=1), ROUNDINGS["nearest"]),
    "EXACT": (_length, ROUNDINGS["nearest"]),
    "CEIL": (_length, np.ceil),
    "FLOOR": (_length, np.floor),
    "ATT": (lambda point, others: _length(point, others, 10), np.ceil),
    "GEO": (_geographic, lambda lengths: np.trunc(lengths + 1)),
    "GEOM": (_geographic_meters, lambda lengths: np.trunc(lengths + 1)),
}
"""The distance function and the default rounding of each EDGE_WEIGHT_TYPE."""


def listed_weights(document: Document, count: int) -> Values:
    layout = document.word("EDGE_WEIGHT_FORMAT", "FULL_MATRIX")
    if "EDGE_WEIGHT_SECTION" not in document:
        raise InputError("needs an EDGE_WEIGHT_SECTION, or an EDGE_WEIGHT_TYPE such as EUC_2D")
    if layout != "FULL_MATRIX" and layout not in _TRIANGLES:
        raise InputError(f"EDGE_WEIGHT_FORMAT: {quoted(layout)} is none of TSPLIB's matrix layouts")
    numbers = read_numbers(document.sections["EDGE_WEIGHT_SECTION"])
    is_given = np.tri(count, k=_TRIANGLES[layout], dtype=bool) if layout in _TRIANGLES else None
    needed = count**2 if is_given is None else np.count_nonzero(is_given)
    if len(numbers) != needed:
        raise InputError(
            f"EDGE_WEIGHT_SECTION: {layout} for {count} nodes needs {needed:,} numbers, "
            f"but has {len(numbers):,}"
        )
    if is_given is None:
        return numbers.reshape(count, count)
    matrix, is_given = np.zeros((count, count)), is_given.T if layout in _UPPER else is_given
    matrix[is_given] = matrix.T[is_given] = numbers
    return matrix


def measured_weights(
    metric: str, points: Values | None, rounding: str | None, scale: float
) -> LazyMatrix:
    """Weights from coordinates. They are rounded to 1 / `scale`, unless `rounding` is given."""
    if (name := re.sub("_[23]D$", "", metric)) not in _METRICS:
        known = (
            "EXPLICIT, ATT, GEO, GEOM and the _2D and _3D of EUC, EXACT, CEIL, FLOOR, MAN and MAX"
        )
        raise InputError(f"EDGE_WEIGHT_TYPE: {quoted(metric)} is not read; {known} are")
    if points is None:
        raise InputError(f"EDGE_WEIGHT_TYPE {metric} needs a NODE_COORD_SECTION")
    scale = scale or (1000 if name == "EXACT" else 1)
    points = points if metric.endswith("3D") else points[:, :2]
    return between_points(points, functools.partial(_rounded_weights, name, rounding, scale))


def _rounded_weights(metric: str, rounding: str | None, scale: float, points: Values) -> Values:
    distances, rounded = _METRICS[metric]
    if rounding:
        rounded, scale = ROUNDINGS[rounding], 1
    with np.errstate(all="ignore"):
        return pairwise(
            points, lambda point, others: rounded(scale * distances(point, others)) / scale
        )
