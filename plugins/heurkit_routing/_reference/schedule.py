"""The best departure time and break placement for a route, by concatenating time segments."""

import itertools
import math
from collections.abc import Callable, Sequence
from typing import TypeAlias

from heurkit_routing._graph.graph import Graph
from heurkit_routing._graph.segments import Segment, concatenate, non_dominated, task_segments
from heurkit_routing._graph.vehicle import GraphVehicle
from heurkit_routing._model.limits import TOLERANCE, with_leeway
from heurkit_routing._model.objective import TRAVEL, Objective

Prefix: TypeAlias = list[list[Segment]]
"""The segments from the departure until some node is left, by the number of breaks taken."""


class Scheduler:
    """Schedules one vehicle's routes under hard windows. `travel` replaces its leg durations."""

    def __init__(
        self,
        graph: Graph,
        vehicle: GraphVehicle,
        objective: Objective = TRAVEL,
        travel: Callable[[int, int], float] | None = None,
    ) -> None:
        self.graph, self.vehicle, self.breaks = graph, vehicle, vehicle.break_segments
        self.travel, self.objective = travel or vehicle.travel, objective
        self.max_duration = with_leeway(vehicle.max_duration)

    @property
    def is_trivial(self) -> bool:
        """Whether the earliest times are the whole schedule: no breaks, and no cost for time."""
        return self.objective == TRAVEL and not (self.breaks.count or self.has_free_departure)

    @property
    def has_free_departure(self) -> bool:
        """Whether the best schedule chooses the departure. A release may put it after a break."""
        may_follow_break = bool(self.graph.releases and self.breaks.count)
        return bool(self.objective.duration) or self.max_duration < math.inf or may_follow_break

    def initial_prefix(self, opening: float = -math.inf) -> Prefix:
        """The prefix at the start depot. A free departure may come after some of the breaks."""
        if self.has_free_departure:
            return [[Segment(0.0, max(ready, opening))] for ready in self.breaks.ready]
        opens = max(self.vehicle.opens, opening)
        return [[Segment(0.0, opens, opens)], *([] for _ in range(self.breaks.count))]

    def extend(self, prefix: Prefix, before: int, node: int, opening: float = -math.inf) -> Prefix:
        """The prefix after `node` is served, with time left for the remaining breaks."""
        visit, extended = self._visit(before, node, opening), []
        for until, due in enumerate(self.breaks.due):
            arrived = itertools.chain.from_iterable(
                concatenate(prefix[taken], self._leg(before, node, taken, until))
                for taken in range(until + 1)
                if prefix[taken]
            )
            served = (one._replace(length=one.shortest) for one in concatenate(arrived, visit))
            on_time = (one for one in served if one.earliest_end <= due + TOLERANCE)
            extended.append(
                non_dominated(one for one in on_time if one.length <= self.max_duration)
            )
        return extended

    def cost_of(self, route: Prefix) -> float:
        """The least cost of the finish and the duration, for a prefix that has reached the end."""
        weights, opens = self.objective, self.vehicle.opens
        costs = (
            weights.finish * (whole.earliest_end - opens) + weights.duration * whole.shortest
            for segments, due in zip(route, self.breaks.due, strict=True)
            for whole in concatenate(segments, [Segment(0.0, latest_start=due)])
            if whole.shortest <= self.max_duration
        )
        return min(costs, default=math.inf)

    def time_cost(self, stops: Sequence[int]) -> float:
        """The least cost of a route's finish and duration. Infinite if it has no schedule."""
        openings = self.graph.openings(self.vehicle, stops)
        prefix = self.initial_prefix(openings.get(self.vehicle.start_node, -math.inf))
        for before, node in self.vehicle.legs(stops):
            prefix = self.extend(prefix, before, node, openings.get(node, -math.inf))
        return self.cost_of(prefix)

    def latest_departure(self, stops: Sequence[int]) -> float:
        """The latest departure that keeps every window of a feasible route."""
        openings, latest = self.graph.openings(self.vehicle, stops), self.breaks.due
        for before, node in reversed(list(self.vehicle.legs(stops))):
            visit = self._visit(before, node, openings.get(node, -math.inf))
            arrivals = [_latest_start(visit, end) for end in latest]
            latest = [
                max(
                    _latest_start(self._leg(before, node, taken, until), arrivals[until])
                    for until in range(taken, len(latest))
                )
                for taken in range(len(latest))
            ]
        pairs = zip(latest, self.breaks.ready, strict=True)
        return max((time for time, ready in pairs if time >= ready), default=self.vehicle.opens)

    def _visit(self, before: int, node: int, opening: float) -> list[Segment]:
        windows = ((max(opens, opening), closes) for opens, closes in self.graph.windows[node])
        return task_segments(self.graph.stay(before, node), windows)

    def _leg(self, before: int, node: int, taken: int, until: int) -> list[Segment]:
        """A leg with some breaks. They may fall anywhere on it, so driving fills any wait."""
        time = self.travel(before, node)
        return [run._replace(length=run.length + time) for run in self.breaks.runs[taken, until]]


def _latest_start(segments: list[Segment], end: float) -> float:
    fitting = (one for one in segments if one.earliest_end <= end + TOLERANCE)
    return max((min(one.latest_start, end - one.length) for one in fitting), default=-math.inf)
