"""A vehicle in the graph."""

import itertools
import math
from collections.abc import Hashable, Iterator, Sequence

import attrs

from heurkit_routing._graph.breaks import BreakSegments
from heurkit_routing._graph.sites import LegCosts
from heurkit_routing._model.vehicle import Vehicle

_LABELS = "id", "name", "start", "end", "profile", "breaks", "just_in_time"
"""Attributes that `vehicle_type` either ignores or compares by their effect."""


@attrs.frozen(eq=False, slots=False, repr=False, kw_only=True)
class GraphVehicle(Vehicle):
    """A vehicle with its two nodes, and the time, cost and distance of each leg that it drives."""

    index: int
    """Its place in the fleet, from 0."""
    start_node: int
    end_node: int
    sites: tuple[int, int]
    """The rows of its start and its end in the matrices."""
    visit_sites: Sequence[int]
    """By the node of each stop and reload: its row."""
    leg_costs: LegCosts
    break_segments: BreakSegments

    @property
    def opens(self) -> float:
        """The start of the shift, in the graph's time."""
        return self.break_segments.ready[0]

    @property
    def vehicle_type(self) -> Hashable:
        """A value that two vehicles share if they could swap routes."""
        rules = tuple(item for item in self.given().items() if item[0] not in _LABELS)
        breaks = tuple((one.windows, one.duration) for one in self.breaks)
        return self.sites, self.leg_costs, self.has_shift_start, breaks, rules

    def legs(self, stops: Sequence[int]) -> Iterator[tuple[int, int]]:
        return itertools.pairwise((self.start_node, *stops, self.end_node))

    def travel(self, before: int, node: int) -> float:
        """The duration of a leg, which is infinite where there is no road."""
        return self.leg_costs.time(*self._sites(before, node))

    def cost(self, before: int, node: int) -> float:
        return self.leg_costs.cost(*self._sites(before, node))

    def legs_cost(self, stops: Sequence[int]) -> float:
        return math.fsum(itertools.starmap(self.cost, self.legs(stops)))

    def distance(self, before: int, node: int) -> float:
        return self.leg_costs.distance(*self._sites(before, node))

    def _sites(self, before: int, node: int) -> tuple[int, int]:
        start, end = self.sites
        return (
            start if before == self.start_node else self.visit_sites[before],
            end if node == self.end_node else self.visit_sites[node],
        )
