"""A vehicle's breaks, within its shift."""

import math

from heurkit import InputError
from heurkit_mtwtsp._model.instance import Instance
from heurkit_mtwtsp._model.segments import Segment, in_a_row, simplified, task

MAX_BREAKS = 32


class Breaks:
    """They are taken in order, so their number says how far a day has come with them.

    Times count from the start of the shift.
    """

    def __init__(self, instance: Instance) -> None:
        self.count = len(instance.breaks)
        if self.count > MAX_BREAKS:
            raise InputError(f"{self.count:,} breaks are more than the limit of {MAX_BREAKS}")
        origin, closes = instance.shift
        self.tasks = [
            task(
                one.service,
                (
                    (max(a, origin) - origin, min(b, closes - one.service) - origin)
                    for a, b in one.windows
                ),
            )
            for one in instance.breaks
        ]
        self.runs: dict[tuple[int, int], list[Segment]] = {}
        """The ways to go from one number of breaks to another with nothing between them."""
        for taken in range(self.count + 1):
            run = self.runs[taken, taken] = [Segment(0.0)]
            for until in range(taken, self.count):
                run = self.runs[taken, until + 1] = simplified(in_a_row(run, self.tasks[until]))
                if not run:
                    raise InputError(self._misfit(instance, until))
        numbers = range(self.count + 1)
        self.ready = [max(0.0, min(one.earliest_end for one in self.runs[0, n])) for n in numbers]
        """The earliest time by which so many can be over."""
        self.due = [max(one.latest_start for one in self.runs[n, self.count]) for n in numbers]
        """The latest time at which no more than so many may be."""

    def span(self) -> float:
        """The most that they can put a day off by."""
        return math.fsum(max(one.earliest_end for one in own) for own in self.tasks)

    def _misfit(self, instance: Instance, index: int) -> str:
        scale, one = instance.timescale, instance.breaks[index]
        windows = ", ".join(scale.window(*window) for window in one.windows[:4])
        what = f"break {one.label}, of {scale.duration(one.service)}, with its start {windows},"
        if one.is_closed:
            return f"break {one.label} has no window on the day that is planned"
        if not self.tasks[index]:
            return f"{what} cannot fit the shift, which is {scale.window(*instance.shift)}"
        return (
            f"{what} cannot follow break {instance.breaks[index - 1].label}; "
            "breaks are taken in the order given"
        )
