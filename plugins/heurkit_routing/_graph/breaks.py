"""A vehicle's breaks as time segments."""

import math

from heurkit import InputError
from heurkit_routing._graph.segments import Segment, concatenate, non_dominated, task_segments
from heurkit_routing._model.timescale import Timescale
from heurkit_routing._model.vehicle import Vehicle
from heurkit_routing._model.windows import CLOSED


class BreakSegments:
    """The breaks of one shift, with times that count from `origin`.

    Breaks are taken in order, so the number taken so far is all that a partial route must remember.
    """

    def __init__(self, vehicle: Vehicle, origin: float, scale: Timescale) -> None:
        self.count, (opens, closes) = len(vehicle.breaks), vehicle.shift
        self.single: list[list[Segment]] = []
        """By break: a segment for each of its windows within the shift."""
        for one in vehicle.breaks:
            windows = ((max(a, opens), min(b, closes - one.duration)) for a, b in one.windows)
            shifted = ((a - origin, b - origin) for a, b in windows)
            self.single.append(task_segments(one.duration, shifted))
        self.runs: dict[tuple[int, int], list[Segment]] = {}
        """By (i, j): the segments for taking the breaks from i up to j, back to back."""
        for taken in range(self.count + 1):
            run = self.runs[taken, taken] = [Segment(0.0)]
            for index in range(taken, self.count):
                run = non_dominated(concatenate(run, self.single[index]))
                if not run:
                    raise InputError(self._why_infeasible(vehicle, index, scale))
                self.runs[taken, index + 1] = run
        counts = range(self.count + 1)
        ends = (min(one.earliest_end for one in self.runs[0, n]) for n in counts)
        self.ready = [max(opens - origin, end) for end in ends]
        """By n: the earliest time by which the first n breaks can be over."""
        self.due = [max(one.latest_start for one in self.runs[n, self.count]) for n in counts]
        """By n: the latest time to start the remaining breaks, once n are taken."""

    def delay_bound(self) -> float:
        """An upper bound on how much the breaks can delay a route."""
        return math.fsum(max(one.earliest_end for one in own) for own in self.single)

    def _why_infeasible(self, vehicle: Vehicle, index: int, scale: Timescale) -> str:
        one = vehicle.breaks[index]
        windows = ", ".join(scale.window(*window) for window in one.windows[:4])
        what = f"break {one.label}, of {scale.duration(one.duration)}, with its start {windows},"
        if one.windows == (CLOSED,):
            return f"break {one.label} has no window on the day that is planned"
        if not self.single[index]:
            return f"{what} cannot fit the shift, which is {scale.window(*vehicle.shift)}"
        return (
            f"{what} cannot follow break {vehicle.breaks[index - 1].label}; "
            "breaks are taken in the order given"
        )
