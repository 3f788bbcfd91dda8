"""Finds the best departure and places for the breaks of a tour, plainly, as the reference."""

import itertools
import math
from collections.abc import Callable, Sequence
from typing import TypeAlias

from heurkit_mtwtsp._model.objective import TRAVEL, Objective
from heurkit_mtwtsp._model.segments import TOLERANCE, Segment, in_a_row, simplified, task
from heurkit_mtwtsp._model.timetable import Timetable

Ways: TypeAlias = list[list[Segment]]
"""From the departure until some node is left, by the number of breaks that were taken."""


class Day:
    """Under hard windows. `travel` gives the time from one node to another."""

    def __init__(
        self,
        timetable: Timetable,
        travel: Callable[[int, int], float],
        objective: Objective = TRAVEL,
    ) -> None:
        self.timetable, self.breaks = timetable, timetable.breaks
        self.travel, self.objective = travel, objective

    @property
    def is_plain(self) -> bool:
        """Whether the earliest times are all that there is to it."""
        return self.objective == TRAVEL and not self.breaks.count

    def departures(self) -> Ways:
        """A free departure may come after some of the breaks."""
        if self.objective.duration:
            return [[Segment(0.0, ready)] for ready in self.breaks.ready]
        return [[Segment(0.0, 0.0, 0.0)], *([] for _ in range(self.breaks.count))]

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
            found.append(simplified(one for one in served if one.earliest_end <= due + TOLERANCE))
        return found

    def time_cost(self, tour: Sequence[int]) -> float:
        """The least that the finish and the duration cost. Infinite if no day is on time."""
        ways, weights = self.departures(), self.objective
        for before, node in itertools.pairwise((0, *tour, self.timetable.end)):
            ways = self.onward(ways, before, node)
        costs = (
            weights.finish * day.earliest_end + weights.duration * day.shortest
            for own, due in zip(ways, self.breaks.due, strict=True)
            for day in in_a_row(own, [Segment(0.0, latest_start=due)])
        )
        return min(costs, default=math.inf)

    def latest_departure(self, tour: Sequence[int]) -> float:
        """The latest time to leave the start that keeps every window of an on-time tour."""
        timetable, latest = self.timetable, self.breaks.due
        for before, node in reversed(list(itertools.pairwise((0, *tour, timetable.end)))):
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
        return max((time for time, ready in pairs if time >= ready), default=0.0)

    def _leg(self, before: int, node: int, taken: int, until: int) -> list[Segment]:
        """A break may fall anywhere on it, so the driving also fills any wait for one."""
        time = self.travel(before, node)
        return [run._replace(length=run.length + time) for run in self.breaks.runs[taken, until]]


def _latest_start(segments: list[Segment], end: float) -> float:
    fitting = (one for one in segments if one.earliest_end <= end + TOLERANCE)
    return max((min(one.latest_start, end - one.length) for one in fitting), default=-math.inf)
