"""A vehicle's breaks, within its shift."""

import math

from heurkit import InputError
from heurkit_routing._model.limits import MAX_BREAKS
from heurkit_routing._model.timescale import Timescale
from heurkit_routing._model.vehicle import Vehicle
from heurkit_routing._reference.segments import Segment, in_a_row, simplified, task


class Breaks:
    """They are taken in order, so their number says how far a day has come with them.

    Times count from `origin`.
    """

    def __init__(self, vehicle: Vehicle, origin: float, scale: Timescale) -> None:
        self.count = len(vehicle.breaks)
        if self.count > MAX_BREAKS:
            raise InputError(f"{self.count:,} breaks are more than the limit of {MAX_BREAKS}")
        opens, closes = vehicle.shift
        self.tasks = [
            task(
                one.service,
                (
                    (max(a, opens) - origin, min(b, closes - one.service) - origin)
                    for a, b in one.windows
                ),
            )
            for one in vehicle.breaks
        ]
        self.runs: dict[tuple[int, int], list[Segment]] = {}
        """The ways to go from one number of breaks to another with nothing between them."""
        for taken in range(self.count + 1):
            run = self.runs[taken, taken] = [Segment(0.0)]
            for until in range(taken, self.count):
                run = self.runs[taken, until + 1] = simplified(in_a_row(run, self.tasks[until]))
                if not run:
                    raise InputError(self._misfit(vehicle, until, scale))
        numbers = range(self.count + 1)
        ends = (min(one.earliest_end for one in self.runs[0, n]) for n in numbers)
        self.ready = [max(opens - origin, end) for end in ends]
        """The earliest time by which so many can be over."""
        self.due = [max(one.latest_start for one in self.runs[n, self.count]) for n in numbers]
        """The latest time at which no more than so many may be."""

    def span(self) -> float:
        """The most that they can put a day off by."""
        return math.fsum(max(one.earliest_end for one in own) for own in self.tasks)

    def _misfit(self, vehicle: Vehicle, index: int, scale: Timescale) -> str:
        one = vehicle.breaks[index]
        windows = ", ".join(scale.window(*window) for window in one.windows[:4])
        what = f"break {one.label}, of {scale.duration(one.service)}, with its start {windows},"
        if one.is_closed:
            return f"break {one.label} has no window on the day that is planned"
        if not self.tasks[index]:
            return f"{what} cannot fit the shift, which is {scale.window(*vehicle.shift)}"
        return (
            f"{what} cannot follow break {vehicle.breaks[index - 1].label}; "
            "breaks are taken in the order given"
        )
