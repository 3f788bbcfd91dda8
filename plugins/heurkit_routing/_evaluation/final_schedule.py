"""The final schedule of each route: its departure, its breaks and the times of its visits."""

import math
from collections.abc import Sequence

import numpy as np

from heurkit import State, Values, kernel
from heurkit_routing._evaluation.durations.base import Durations
from heurkit_routing._evaluation.legs import Legs
from heurkit_routing._evaluation.network import Network
from heurkit_routing._evaluation.times.base import Times
from heurkit_routing._model.limits import TOLERANCE
from heurkit_routing._model.objective import WindowRule
from heurkit_routing._reference.schedule import Scheduler


class FinalSchedule(State):
    """The times that the result and the constraints see.

    Without breaks or a later departure, these are the earliest times, which `Times` keeps anyway.
    Otherwise they are computed on demand. Each service and each break then starts as early as the
    departure and the best finish allow.
    """

    legs: Legs
    network: Network
    times: Times
    durations: Durations
    is_earliest: bool
    is_just_in_time: Values
    """By vehicle: whether it delays its departure so as not to wait at first."""
    is_stale: Values
    """By vehicle: whether its route has changed since its times were computed."""
    arrivals: Values
    starts: Values
    departures: Values
    first_break: Values
    """By vehicle: the index of its first break. The breaks of all vehicles are in one row."""
    break_starts: Values
    break_lengths: Values
    stops_before: Values
    """By break: how many stops are served before it."""
    break_windows: Values
    first_window: Values
    first_own_break: int
    end_own_break: int
    """The range of the breaks of the vehicle that is being scheduled."""

    def __init__(
        self,
        legs: Legs,
        times: Times,
        durations: Durations,
        schedulers: Sequence[Scheduler],
        rule: WindowRule,
    ) -> None:
        self.legs, self.network, self.times, self.durations = legs, legs.network, times, durations
        vehicles = legs.network.graph.vehicles
        is_just_in_time = [
            not (one.vehicle.has_shift_start or one.has_free_departure or rule == "nearest")
            for one in schedulers
        ]
        self.is_just_in_time = np.array(is_just_in_time)
        self.is_stale = np.ones(len(vehicles), bool)
        has_earliest_times = type(durations) is Durations and not any(is_just_in_time)
        self.is_earliest = has_earliest_times and legs.network.is_timed
        self.arrivals, self.starts, self.departures = np.zeros((3, legs.end + 1))
        tasks = [task for vehicle in vehicles for task in vehicle.break_segments.single]
        self.first_break = np.cumsum([0, *(vehicle.break_segments.count for vehicle in vehicles)])
        self.break_starts, self.stops_before = np.zeros(len(tasks)), np.zeros(len(tasks), int)
        windows = [(end - length, start) for own in tasks for length, end, start in own]
        self.break_windows = np.reshape(windows, (-1, 2))
        self.first_window = np.cumsum([0, *map(len, tasks)])
        self.break_lengths = np.array([own[0].length for own in tasks], dtype=np.float64)

    @kernel
    def visit(self, node: int) -> tuple[float, float, float]:
        """The arrival, start and departure at a node in use."""
        legs, vehicle = self.legs, self.legs.vehicle(node)
        if self.is_earliest:
            before, departure = legs.preceding[node], self.times.departure_at(node)
            if node == legs.start_of(vehicle):
                return departure, departure, departure
            arrival = legs.next_arrival(before, self.times.departure_at(before))
            return arrival, self.times.start(node, arrival), departure
        if self.is_stale[vehicle]:
            self.compute(vehicle)
        return self.arrivals[node], self.starts[node], self.departures[node]

    @kernel(inline=False)
    def compute(self, vehicle: int) -> None:
        self.first_own_break = self.first_break[vehicle]
        self.end_own_break = self.first_break[vehicle + 1]
        opening = self.times.opening(self.legs.start_of(vehicle))
        opens = max(float(self.network.shift_opens[vehicle]), opening)
        departure, finish = self.durations.best_times(vehicle, opens)
        self.follow_route(vehicle, departure, finish)
        if self.is_just_in_time[vehicle]:
            wanted = departure + self.avoidable_wait(vehicle)
            departure = max(opens, self.durations.latest_departure(vehicle, wanted, finish))
            self.follow_route(vehicle, departure, finish)
        self.is_stale[vehicle] = False

    @kernel(inline=False)
    def follow_route(self, vehicle: int, departure: float, finish: float) -> None:
        node, end, served = self.legs.start_of(vehicle), self.legs.end_of(vehicle), 0
        self.arrivals[node] = self.starts[node] = self.departures[node] = departure
        taken = self.take_early_breaks(vehicle, departure, finish)
        while node != end:
            before, node = node, self.legs.following[node]
            until = self.choose_breaks(before, node, taken, finish)
            self.arrivals[node], free = self.follow_leg(before, taken, until, served)
            self.starts[node], _ = self.serve(node, free)
            self.departures[node] = self.starts[node] + self.network.stay(before, node)
            taken, served = until, served + (node != end)
        free = self.departures[node]
        for number in range(taken, self.end_own_break):
            free = self.take_break(number, free, served)

    @kernel
    def overshoot(self, node: int, taken: int, departure: float, finish: float) -> float:
        return self.durations.overshoot(node, taken - self.first_own_break, departure, finish)

    @kernel
    def take_early_breaks(self, vehicle: int, departure: float, finish: float) -> int:
        """Take the breaks that must precede the departure, as late as can be. Return the next."""
        taken, free, time_tolerance = self.first_own_break, 0.0, self.network.time_tolerance
        start = self.legs.start_of(vehicle)
        while (
            taken < self.end_own_break
            and self.overshoot(start, taken, departure, finish) > time_tolerance
        ):
            free = self.break_end(taken, free)
            if free > departure + time_tolerance:
                break
            taken += 1
        for number in range(taken - 1, self.first_own_break - 1, -1):
            latest = departure - self.break_lengths[number]
            for window in range(self.first_window[number], self.first_window[number + 1]):
                if self.break_windows[window, 0] <= latest + time_tolerance:
                    departure = min(latest, self.break_windows[window, 1])
            self.take_break(number, departure, 0)
        return taken

    @kernel
    def follow_leg(self, before: int, taken: int, until: int, served: int) -> tuple[float, float]:
        """The arrival, and when service could start. A break is moved to a stop if it can be."""
        free = self.departures[before]
        arrival = self.legs.next_arrival(before, self.departures[before])
        for number in range(taken, until):
            is_on_the_road = free < self.break_start(number, free) < arrival
            can_wait = number == until - 1 and self.break_start(number, arrival) == arrival
            free = self.take_break(number, arrival if is_on_the_road and can_wait else free, served)
            if self.break_starts[number] < arrival:
                arrival += self.break_lengths[number]
        return arrival, max(arrival, free)

    @kernel
    def choose_breaks(self, before: int, node: int, taken: int, finish: float) -> int:
        """The index of the first break that is left until after `node`.

        Of the choices that keep the finish, it is the highest of those with the least idle time.
        """
        free = self.departures[before]
        busy = self.legs.next_arrival(before, self.departures[before])
        chosen, least_missed, least_idle = taken, math.inf, math.inf
        for until in range(taken, self.end_own_break + 1):
            if until > taken:
                free, busy = self.break_end(until - 1, free), busy + self.break_lengths[until - 1]
            start, late = self.serve(node, max(free, busy))
            left = start + self.network.stay(before, node)
            missed = max(
                self.network.time_tolerance, late, self.overshoot(node, until, left, finish)
            )
            is_tie_won = missed == least_missed and start - busy <= least_idle
            if free < math.inf and (missed < least_missed or is_tie_won):
                chosen, least_missed, least_idle = (
                    until,
                    missed,
                    start - busy + self.network.time_tolerance,
                )
        return chosen

    @kernel
    def avoidable_wait(self, vehicle: int) -> float:
        """The first wait on the route, as far as a later departure could avoid it."""
        legs, network, slack = self.legs, self.network, math.inf
        node, number = legs.start_of(vehicle), self.first_own_break
        while legs.following[node] != legs.end_of(vehicle):
            before, node = node, legs.following[node]
            wait = self.starts[node] - legs.next_arrival(before, self.departures[before])
            idle = wait
            while number < self.end_own_break and self.taken_break_end(number) <= self.starts[node]:
                idle, number = idle - self.break_lengths[number], number + 1
            if idle > self.network.time_tolerance:
                return min(wait, slack)
            window = network.first_window[node]
            while network.closes[window] + self.network.time_tolerance < self.starts[node]:
                window += 1
            if network.opens[window] > self.starts[node]:
                break  # it is late already
            slack = max(0.0, min(slack, network.closes[window] - self.starts[node]))
        return 0.0

    @kernel
    def serve(self, node: int, arrival: float) -> tuple[float, float]:
        """The start of service, and how late it is."""
        arrival = max(arrival, self.times.opening(node))
        start, late = self.network.serve_soft(
            node, arrival - (self.network.time_tolerance - TOLERANCE)
        )
        return max(arrival, start), late

    @kernel
    def break_start(self, number: int, free: float) -> float:
        """The earliest start of a break from the time `free` on, or infinity if it is too late."""
        for window in range(self.first_window[number], self.first_window[number + 1]):
            if free <= self.break_windows[window, 1] + self.network.time_tolerance:
                return float(max(free, self.break_windows[window, 0]))
        return math.inf

    @kernel
    def break_end(self, number: int, free: float) -> float:
        return float(self.break_start(number, free) + self.break_lengths[number])

    @kernel
    def take_break(self, number: int, free: float, served: int) -> float:
        """Record a break after `served` stops, and return its end."""
        self.stops_before[number] = served
        self.break_starts[number] = self.break_start(number, free)
        return self.taken_break_end(number)

    @kernel
    def taken_break_end(self, number: int) -> float:
        return float(self.break_starts[number] + self.break_lengths[number])
