"""Finds the best departure and places for the breaks of a route, plainly, as the reference."""

import itertools
import math
from collections.abc import Callable, Sequence
from typing import TypeAlias

from heurkit_routing._model.limits import TOLERANCE, with_leeway
from heurkit_routing._model.objective import TRAVEL, Objective
from heurkit_routing._reference.duty import Duty
from heurkit_routing._reference.segments import Segment, in_a_row, simplified, task
from heurkit_routing._reference.timetable import Timetable

Ways: TypeAlias = list[list[Segment]]
"""From the departure until some node is left, by the number of breaks that were taken."""


class Day:
    """One vehicle's, under hard windows. `travel` replaces its own times from node to node."""

    def __init__(
        self,
        timetable: Timetable,
        duty: Duty,
        objective: Objective = TRAVEL,
        travel: Callable[[int, int], float] | None = None,
    ) -> None:
        self.timetable, self.duty, self.breaks = timetable, duty, duty.breaks
        self.travel, self.objective = travel or duty.travel, objective
        self.longest = with_leeway(duty.vehicle.limits.duration)

    @property
    def is_plain(self) -> bool:
        """Whether the earliest times are all that there is to it."""
        return self.objective == TRAVEL and not (self.breaks.count or self.leaves_freely)

    @property
    def leaves_freely(self) -> bool:
        return bool(self.objective.duration) or self.longest < math.inf

    def departures(self) -> Ways:
        """A free departure may come after some of the breaks."""
        if self.leaves_freely:
            return [[Segment(0.0, ready)] for ready in self.breaks.ready]
        opens = self.duty.opens
        return [[Segment(0.0, opens, opens)], *([] for _ in range(self.breaks.count))]

    def onward(self, ways: Ways, before: int, node: int) -> Ways:
        """The ways that go on to serve `node`, and leave time for the other breaks."""
        visit = task(self.timetable.stay(before, node), self.timetable.windows[node])
        found = []
        for until, due in enumerate(self.breaks.due):
            arrived = itertools.chain.from_iterable(
                in_a_row(ways[taken], self._leg(before, node, taken, until))
                for taken in range(until + 1)
                if ways[taken]
            )
            served = (one._replace(length=one.shortest) for one in in_a_row(arrived, visit))
            on_time = (one for one in served if one.earliest_end <= due + TOLERANCE)
            found.append(simplified(one for one in on_time if one.length <= self.longest))
        return found

    def cost_of(self, ways: Ways) -> float:
        """The least that the finish and the duration cost, of some ways to the end."""
        weights = self.objective
        costs = (
            weights.finish * (day.earliest_end - self.duty.opens) + weights.duration * day.shortest
            for own, due in zip(ways, self.breaks.due, strict=True)
            for day in in_a_row(own, [Segment(0.0, latest_start=due)])
            if day.shortest <= self.longest
        )
        return min(costs, default=math.inf)

    def time_cost(self, stops: Sequence[int]) -> float:
        """The same for a route. Infinite if no day is on time."""
        ways = self.departures()
        for before, node in self.duty.legs(stops):
            ways = self.onward(ways, before, node)
        return self.cost_of(ways)

    def latest_departure(self, stops: Sequence[int]) -> float:
        """The latest time to leave the start that keeps every window of an on-time route."""
        timetable, latest = self.timetable, self.breaks.due
        for before, node in reversed(list(self.duty.legs(stops))):
            visit = task(timetable.stay(before, node), timetable.windows[node])
            arrivals = [_latest_start(visit, end) for end in latest]
            latest = [
                max(
                    _latest_start(self._leg(before, node, taken, until), arrivals[until])
                    for until in range(taken, len(latest))
                )
                for taken in range(len(latest))
            ]
        pairs = zip(latest, self.breaks.ready, strict=True)
        return max((time for time, ready in pairs if time >= ready), default=self.duty.opens)

    def _leg(self, before: int, node: int, taken: int, until: int) -> list[Segment]:
        """A break may fall anywhere on it, so the driving also fills any wait for one."""
        time = self.travel(before, node)
        return [run._replace(length=run.length + time) for run in self.breaks.runs[taken, until]]


def _latest_start(segments: list[Segment], end: float) -> float:
    fitting = (one for one in segments if one.earliest_end <= end + TOLERANCE)
    return max((min(one.latest_start, end - one.length) for one in fitting), default=-math.inf)
