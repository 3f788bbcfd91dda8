"""Travel between locations."""

from collections.abc import Callable, Mapping, Sequence
from typing import TypeAlias

import attrs
import numpy as np
from numpy.typing import ArrayLike

from heurkit import InputError, Values
from heurkit_routing._model.distances import between_points, euclidean, great_circle
from heurkit_routing._model.faults import Faults, as_floats
from heurkit_routing._model.limits import require_size
from heurkit_routing._model.matrices import LazyMatrix, Scaled, read_only, scaled
from heurkit_routing._model.stop import Point
from heurkit_routing._model.timescale import SECONDS_IN, Timescale

DEFAULT_KMH = 30.0

Leg: TypeAlias = tuple[Point, Point]
RoadMatrix: TypeAlias = Values | Sequence[Sequence[float]] | LazyMatrix | Scaled


@attrs.frozen(eq=False)
class StreetMap:
    """What a road server knows besides the times: the course of each leg."""

    trace: Callable[[Sequence[Leg]], Mapping[Leg, Values]]
    """Gives the points along each of some legs. A leg that cannot be traced is left out."""


@attrs.frozen(eq=False, repr=False)
class Roads:
    """Square matrices from each location (the row) to each (the column).

    A stop's `location` is its row. Infinity means that there is no road, and the diagonal is not
    read. The matrices need not be symmetric, nor keep the triangle inequality.
    """

    durations: RoadMatrix
    """The time that each leg takes."""
    costs: RoadMatrix | None = attrs.field(default=None, kw_only=True)
    """What each leg costs. With none, it costs its duration."""
    distances: RoadMatrix | None = attrs.field(default=None, kw_only=True)
    """The length of each leg, for the plan and for `max_distance` and `distance_rate`."""
    costs_are_times: bool = attrs.field(default=False, kw_only=True)
    """Whether `costs` are the durations in another unit, so that a faster vehicle pays less."""
    street_map: StreetMap | None = attrs.field(default=None, kw_only=True, repr=False)

    def __attrs_post_init__(self) -> None:
        for name in ("durations", "costs", "distances"):
            if (matrix := getattr(self, name)) is None and name != "durations":
                continue
            if not isinstance(matrix, LazyMatrix | Scaled):
                object.__setattr__(self, name, matrix := checked_matrix(name, matrix))
            if len(matrix) != self.size:
                raise InputError(f"{name}: has {len(matrix)} rows, but durations has {self.size}")

    @property
    def size(self) -> int:
        """The number of locations."""
        return len(self.durations)

    def __repr__(self) -> str:
        return f"<Roads between {self.size:,} locations>"


def straight_roads(
    points: ArrayLike, is_geographic: bool, speed: float | None, scale: Timescale
) -> Roads:
    """Straight lines between `points`, each of which costs its length."""
    lengths = between_points(points, great_circle if is_geographic else euclidean)
    if is_geographic:
        time_per_length = 3600 / SECONDS_IN[scale.unit] / (speed or DEFAULT_KMH)
    else:  # beside clock times, which count minutes, a speed is per hour
        time_per_length = 1 / ((speed or 1) / (1 if scale.style == "number" else 60))
    return Roads(scaled(lengths, time_per_length), costs=lengths, distances=lengths)


def checked_matrix(name: str, values: ArrayLike) -> Values:
    """`values` as a read-only square matrix. An array is copied unless it is read-only already."""
    is_frozen = isinstance(values, np.ndarray) and not values.flags.writeable
    matrix = as_floats(name, values, copy=None if is_frozen else True)
    if matrix.ndim != 2 or not 0 < len(matrix) == matrix.shape[1]:
        raise InputError(f"{name}: must be a square matrix, not one of shape {matrix.shape}")
    require_size(len(matrix) - 2)
    with Faults() as faults:
        faults.matrix(name, matrix)
    return read_only(matrix)
