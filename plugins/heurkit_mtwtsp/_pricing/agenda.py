"""The times of a tour as its driver is given them."""

import math

import numpy as np

from heurkit import State, Values, kernel
from heurkit_mtwtsp._model.segments import TOLERANCE
from heurkit_mtwtsp._pricing.legs import Legs
from heurkit_mtwtsp._pricing.network import Network
from heurkit_mtwtsp._pricing.no_timesheet import NoTimesheet
from heurkit_mtwtsp._pricing.times import Times


class Agenda(State):
    """On a plain day these are the earliest times, which `Times` has at hand.

    With breaks or a later departure they are worked out when they are asked for. Each service and
    each break on the way then begins as early as the departure and the best finish allow.
    """

    legs: Legs
    network: Network
    times: Times
    timesheet: NoTimesheet
    is_plain: bool
    is_just_in_time: bool
    is_stale: bool
    arrivals: Values
    starts: Values
    departures: Values
    break_starts: Values
    break_ends: Values
    stops_before: Values
    """By break: how many stops are served before it."""
    break_windows: Values
    first_window: Values
    break_lengths: Values

    def __init__(
        self, legs: Legs, times: Times, timesheet: NoTimesheet, is_just_in_time: bool
    ) -> None:
        self.legs, self.network, self.times, self.timesheet = legs, legs.network, times, timesheet
        self.is_just_in_time, self.is_stale = is_just_in_time, True
        self.is_plain = type(timesheet) is NoTimesheet and not is_just_in_time
        self.arrivals, self.starts, self.departures = np.zeros((3, legs.end + 1))
        tasks = legs.network.timetable.breaks.tasks
        self.break_starts, self.break_ends = np.zeros((2, len(tasks)))
        self.stops_before = np.zeros(len(tasks), dtype=np.int64)
        windows = [(end - length, start) for own in tasks for length, end, start in own]
        self.break_windows = np.reshape(windows, (-1, 2))
        self.first_window = np.cumsum([0, *map(len, tasks)])
        self.break_lengths = np.array([own[0].length for own in tasks], dtype=np.float64)

    @kernel
    def visit(self, node: int) -> tuple[float, float, float]:
        """The arrival, start and departure at a node in use, from the start of the shift."""
        if self.is_plain:
            before = self.legs.preceding[node]
            arrival = self.times.departure[before] + self.legs.time[before] if node else 0.0
            return arrival, self.times.start(node, arrival), self.times.departure[node]
        if self.is_stale:
            self.plan()
        return self.arrivals[node], self.starts[node], self.departures[node]

    @kernel(inline=False)
    def plan(self) -> None:
        leaves, finish = self.timesheet.best_times()
        self.drive(leaves, finish)
        if self.is_just_in_time:
            self.drive(self.timesheet.latest_departure(self.needless_wait(), finish), finish)
        self.is_stale = False

    @kernel(inline=False)
    def drive(self, leaves: float, finish: float) -> None:
        legs, count = self.legs, len(self.break_lengths)
        self.arrivals[0] = self.starts[0] = self.departures[0] = leaves
        taken = self.rest_at_home(leaves, finish)
        node = served = 0
        while node != legs.end:
            before, node = node, legs.following[node]
            until = self.breaks_by(before, node, taken, finish)
            self.arrivals[node], free = self.drive_leg(before, taken, until, served)
            self.starts[node], _ = self.serve(node, free)
            self.departures[node] = self.starts[node] + self.network.stay(before, node)
            taken, served = until, served + (node != legs.end)
        free = self.departures[node]
        for number in range(taken, count):
            free = self.rest(number, free, served)

    @kernel
    def rest_at_home(self, leaves: float, finish: float) -> int:
        """Take the breaks that must come before the departure, as late as can be. Say how many."""
        taken, free, leeway = 0, 0.0, self.network.leeway
        while (
            taken < len(self.break_lengths)
            and self.timesheet.overshoot(0, taken, leaves, finish) > leeway
        ):
            free = self.break_end(taken, free)
            if free > leaves + leeway:
                break
            taken += 1
        for number in range(taken - 1, -1, -1):
            latest = leaves - self.break_lengths[number]
            for window in range(self.first_window[number], self.first_window[number + 1]):
                if self.break_windows[window, 0] <= latest + leeway:
                    leaves = min(latest, self.break_windows[window, 1])
            self.rest(number, leaves, 0)
        return taken

    @kernel
    def drive_leg(self, before: int, taken: int, until: int, served: int) -> tuple[float, float]:
        """The arrival, and when service could begin. A break goes to a stop if it can."""
        free, arrival = self.departures[before], self.departures[before] + self.legs.time[before]
        for number in range(taken, until):
            is_on_the_road = free < self.break_start(number, free) < arrival
            can_wait = number == until - 1 and self.break_start(number, arrival) == arrival
            free = self.rest(number, arrival if is_on_the_road and can_wait else free, served)
            if self.break_starts[number] < arrival:
                arrival += self.break_lengths[number]
        return arrival, max(arrival, free)

    @kernel
    def breaks_by(self, before: int, node: int, taken: int, finish: float) -> int:
        """How many breaks to have behind one at `node`.

        Of the numbers that keep the finish, it is the highest of those that idle least.
        """
        free, busy = self.departures[before], self.departures[before] + self.legs.time[before]
        chosen, least_missed, least_idle = taken, math.inf, math.inf
        for until in range(taken, len(self.break_lengths) + 1):
            if until > taken:
                free, busy = self.break_end(until - 1, free), busy + self.break_lengths[until - 1]
            start, late = self.serve(node, max(free, busy))
            left = start + self.network.stay(before, node)
            missed = max(
                self.network.leeway, late, self.timesheet.overshoot(node, until, left, finish)
            )
            if free < math.inf and (missed, start - busy) <= (least_missed, least_idle):
                chosen, least_missed, least_idle = until, missed, start - busy + self.network.leeway
        return chosen

    @kernel
    def needless_wait(self) -> float:
        """The first wait for a stop, as far as the windows before it would let one leave later."""
        legs, network, slack, node, number = self.legs, self.network, math.inf, 0, 0
        while legs.following[node] != legs.end:
            before, node = node, legs.following[node]
            wait = self.starts[node] - self.departures[before] - legs.time[before]
            idle = wait
            while number < len(self.break_lengths) and self.break_ends[number] <= self.starts[node]:
                idle, number = idle - self.break_lengths[number], number + 1
            if idle > self.network.leeway:
                return min(wait, slack)
            window = network.first_window[node]
            while network.closes[window] + self.network.leeway < self.starts[node]:
                window += 1
            if network.opens[window] > self.starts[node]:
                break  # it is late already
            slack = max(0.0, min(slack, network.closes[window] - self.starts[node]))
        return 0.0

    @kernel
    def serve(self, node: int, arrival: float) -> tuple[float, float]:
        """The start of service, and how late it is."""
        start, late = self.network.serve_soft(node, arrival - (self.network.leeway - TOLERANCE))
        return max(arrival, start), late

    @kernel
    def break_start(self, number: int, free: float) -> float:
        """The earliest from the time `free` on. Infinite if it is too late."""
        for window in range(self.first_window[number], self.first_window[number + 1]):
            if free <= self.break_windows[window, 1] + self.network.leeway:
                return float(max(free, self.break_windows[window, 0]))
        return math.inf

    @kernel
    def break_end(self, number: int, free: float) -> float:
        return float(self.break_start(number, free) + self.break_lengths[number])

    @kernel
    def rest(self, number: int, free: float, served: int) -> float:
        """Write down a break, and give its end."""
        self.stops_before[number] = served
        self.break_starts[number] = self.break_start(number, free)
        self.break_ends[number] = self.break_end(number, free)
        return float(self.break_ends[number])
