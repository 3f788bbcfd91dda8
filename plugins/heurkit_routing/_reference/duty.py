"""A vehicle as the rules see it: between its two nodes, and on the fleet's clock."""

import itertools
from collections.abc import Iterator, Sequence

import attrs

from heurkit_routing._model.vehicle import Vehicle
from heurkit_routing._reference.breaks import Breaks


@attrs.frozen(eq=False)
class Duty:
    vehicle: Vehicle
    number: int
    """Its place in the fleet, from 0."""
    start: int
    end: int
    breaks: Breaks

    @property
    def opens(self) -> float:
        """The start of the shift."""
        return self.breaks.ready[0]

    def legs(self, stops: Sequence[int]) -> Iterator[tuple[int, int]]:
        return itertools.pairwise((self.start, *stops, self.end))

    def travel(self, before: int, node: int) -> float:
        """Infinite where there is no road."""
        return self.vehicle.driving.time(*self._sites(before, node))

    def cost(self, before: int, node: int) -> float:
        return self.vehicle.driving.cost(*self._sites(before, node))

    def distance(self, before: int, node: int) -> float:
        return self.vehicle.driving.distance(*self._sites(before, node))

    def _sites(self, before: int, node: int) -> tuple[int, int]:
        start, end = self.vehicle.sites
        return start if before == self.start else before, end if node == self.end else node
