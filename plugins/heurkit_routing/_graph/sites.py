"""The matrices as the search reads them: by site, and at each vehicle's speed and rates.

Stop k is at site k. Site 0 is the first vehicle's start, and the sites after the stops are the
other depots, so vehicles that share a depot share its row. The places of reloads come last.
"""

import functools
import math
from collections.abc import Sequence
from typing import Any

import attrs
import numpy as np

from heurkit import Values
from heurkit_routing._model.matrices import LazyMatrix, Matrix, Scaled, factored
from heurkit_routing._model.roads import Roads


class Sites:
    """Orders the locations of the stops and of the depots. A depot of None is anywhere."""

    def __init__(
        self,
        stops: Sequence[int],
        ends: Sequence[tuple[int | None, int | None]],
        reloads: Sequence[int] = (),
    ) -> None:
        self._start, end = ends[0]
        others = dict.fromkeys(depot for pair in ends for depot in pair if depot not in ends[0])
        self._site_of = {depot: site for site, depot in enumerate([end, *others], len(stops) + 1)}
        self._locations = [self._start, *stops, *self._site_of]
        site_of = {one: n for n, one in enumerate(dict.fromkeys(reloads), len(self._locations))}
        self._locations += site_of
        self.of_visits = [0, *range(1, len(stops) + 1), *map(site_of.__getitem__, reloads)]
        """By the node of each stop and reload: its site."""

    def of(self, start: int | None, end: int | None) -> tuple[int, int]:
        """The sites of a vehicle's start and end."""
        return 0 if start == self._start else self._site_of[start], self._site_of.get(end, 0)

    def matrices(self, roads: Roads, with_distances: bool) -> "SiteMatrices":
        """A matrix that serves twice in `roads` is laid out once."""
        done: dict[int, Any] = {}

        def laid_out(matrix: Any) -> Any:
            if isinstance(matrix, Scaled):
                return Scaled(laid_out(matrix.base), matrix.factor)
            if id(matrix) not in done:
                done[id(matrix)] = self.submatrix(matrix)
            return done[id(matrix)]

        travel = laid_out(roads.durations)
        if roads.costs is None:
            travel = cost = np.asarray(travel)
        else:
            cost = np.asarray(laid_out(roads.costs))
        distance = np.asarray(laid_out(roads.distances)) if with_distances else None
        return SiteMatrices(travel, cost, distance)

    def submatrix(self, matrix: Values | LazyMatrix) -> Values:
        """The rows and columns of each site. An absent depot is 0 from everywhere."""
        rows = np.array([location or 0 for location in self._locations])
        sites = (
            matrix.submatrix(rows) if isinstance(matrix, LazyMatrix) else matrix[np.ix_(rows, rows)]
        )
        for row in np.flatnonzero(np.bincount(rows) > 1):  # the diagonal means nothing
            sites[np.ix_(rows == row, rows == row)] = 0
        np.fill_diagonal(sites, 0)
        absent = [site for site, location in enumerate(self._locations) if location is None]
        sites[absent, :] = sites[:, absent] = 0
        depots = [0, *self._site_of.values()]
        sites[np.ix_(depots, depots)] = 0  # a vehicle with nothing to do stays where it is
        return sites


@attrs.frozen(eq=False, slots=False)
class SiteMatrices:
    """The matrices of one profile. Infinity in any of them means that there is no road."""

    travel: Matrix
    cost: Values
    distance: Values | None = None

    def has_road(self, here: int, there: int) -> bool:
        length = 0.0 if self.distance is None else self.distance.item(here, there)
        return bool(self.travel.item(here, there) + self.cost.item(here, there) + length < math.inf)

    def road_mask(self) -> Values:
        """`has_road` for every pair of sites."""
        mask: Values = np.isfinite(factored(self.travel)[0]) & np.isfinite(self.cost)
        return mask if self.distance is None else mask & np.isfinite(self.distance)

    @functools.cached_property
    def is_complete(self) -> bool:
        """Whether there is a road from every site to every other."""
        travel = factored(self.travel)[0]
        others = (
            one for one in (self.cost, self.distance) if one is not None and one is not travel
        )
        return all(matrix.max() < math.inf for matrix in (self._row_maxima, *others))

    def driving_bound(self, repeated: Sequence[int]) -> float:
        """An upper bound on the driving time of any route. It may leave `repeated` sites again."""
        return float(self._longest_legs.sum() + self._longest_legs[list(repeated)].sum())

    @functools.cached_property
    def _longest_legs(self) -> Values:
        travel, factor = factored(self.travel)
        if self.is_complete:
            return factor * self._row_maxima
        return np.asarray(factor * travel.max(axis=1, where=self.road_mask(), initial=0))

    @functools.cached_property
    def _row_maxima(self) -> Values:
        return np.asarray(factored(self.travel)[0].max(axis=1))


@attrs.frozen(slots=False)
class LegCosts:
    """The time and the cost of each leg for one vehicle, as factors on shared matrices."""

    matrices: SiteMatrices
    time_factor: float = 1.0
    cost_factor: float = 1.0
    distance_rate: float = 0.0

    def time(self, here: int, there: int) -> float:
        if not self.matrices.has_road(here, there):
            return math.inf
        return float(self.time_factor * self.matrices.travel.item(here, there))

    def distance(self, here: int, there: int) -> float:
        distances = self.matrices.distance
        return 0.0 if distances is None else float(distances.item(here, there))

    def cost(self, here: int, there: int) -> float:
        cost = self.cost_factor * self.matrices.cost.item(here, there)
        return float(cost + self.distance_rate * self.distance(here, there))

    @functools.cached_property
    def multiplied(self) -> SiteMatrices:
        """The matrices with the factors applied. Arrays that do not change are shared."""
        shared, factor = self.matrices, self.time_factor
        travel = shared.travel if factor == 1 else factor * np.asarray(shared.travel)
        if shared.distance is None:
            if factor == self.cost_factor == 1:
                return shared
            if shared.cost is shared.travel and self.cost_factor == factor:
                return SiteMatrices(travel, np.asarray(travel))
            if self.cost_factor == 1:
                return SiteMatrices(travel, shared.cost)
        with np.errstate(invalid="ignore"):
            lengths = 0.0 if shared.distance is None else self.distance_rate * shared.distance
            cost = self.cost_factor * shared.cost + lengths
        return SiteMatrices(travel, np.where(shared.road_mask(), cost, math.inf))
