"""A route under hard windows: always on time, and charged for the stops that it leaves out."""

import math

import numpy as np

from heurkit import Values, kernel
from heurkit_mtwtsp._model.timetable import TOLERANCE
from heurkit_mtwtsp._pricing.legs import Route, copy_times
from heurkit_mtwtsp._pricing.network import Network


class HardRoute(Route):
    """Each node in use has its earliest `departure` and its `deadline`.

    A change is on time exactly if the first unchanged node is left by its deadline, so one
    comparison settles the rest of the route, however many windows it has.
    """

    deadline: Values
    """The latest time to leave each node that keeps all that follows on time."""
    kept_departure: Values
    kept_deadline: Values
    """The times before the staged edits."""
    early_window: Values
    late_window: Values
    """The window that each node used last, going forward and back. Searches begin there."""
    first_place: Values
    """By window: the node behind which it could first be used when that was last asked."""

    def __init__(self, values: Values, network: Network) -> None:
        super().__init__(values, network, may_leave_out=True)
        self.deadline = np.full(len(values), math.inf)
        self.deadline[-1] = np.finfo(float).max
        self.kept_departure = self.departure.copy()
        self.kept_deadline = self.deadline.copy()
        self.early_window = network.first_window.copy()
        self.late_window = network.first_window.copy()
        self.first_place = np.zeros(len(network.opens), dtype=np.uint32)

    @kernel(checked=False)
    def leave(self, before: int, node: int, arrival: float) -> float:
        """When `node` is left after `arrival`. Infinite if that is too late for every window."""
        network, window = self.network, self.early_window[node]
        overdue = arrival - TOLERANCE
        if not network.hard_closes[window - 1] < overdue <= network.hard_closes[window]:
            window = network.first_window[node]
            while overdue > network.hard_closes[window]:
                window += 1
            self.early_window[node] = window
        start = max(arrival, network.opens[window])
        return float(start + network.stay(before, node))

    @kernel(checked=False)
    def latest_arrival(self, before: int, node: int) -> float:
        """The last arrival at `node` that keeps its deadline."""
        network, window = self.network, self.late_window[node]
        start = self.deadline[node] - network.stay(before, node)
        if not network.opens[window] <= start < network.opens[window + 1]:
            window = network.first_window[node]
            while start >= network.opens[window + 1]:
                window += 1
            self.late_window[node] = window
        return float(min(start, network.hard_closes[window] + TOLERANCE / 2))

    @kernel(checked=False)
    def reaches(self, before: int, node: int, arrival: float) -> bool:
        """Whether the route from `node` on is on time after `arrival`."""
        deadline = self.deadline[node]
        return bool(arrival <= deadline and self.leave(before, node, arrival) <= deadline)

    @kernel(checked=False, inline=False)
    def retime(self, first: int, last: int) -> None:
        """Update the times around changed legs, which run from node `first` to node `last`.

        Beyond them, it stops in each direction where the new times meet the old.
        """
        node, clock, is_past = first, self.departure[first], False
        while node != self.end:
            before, node = node, self.following[node]
            clock = self.leave(before, node, clock + self.leg_time[before])
            is_past |= node == last
            if is_past and clock == self.departure[node]:
                break
            self.departure[node] = clock
        node, is_past = last, False
        while node != 0:
            after, node = node, self.preceding[node]
            clock = self.latest_arrival(node, after) - self.leg_time[node]
            is_past |= node == first
            if is_past and clock == self.deadline[node]:
                break
            self.deadline[node] = clock

    @kernel(checked=False)
    def refresh(self) -> None:
        self.moved(False)
        self.cost = self.legs_cost(1, self.stop)
        self.penalty = self.end - self.position[self.end]

    @kernel(checked=False, inline=False)
    def moved(self, by_edits: bool) -> None:
        end_position = self.position[self.end]
        if not by_edits and self.first <= end_position:
            self.measure_legs(self.first, self.stop)
            self.retime(
                self.values[max(self.first - 1, 0)], self.values[min(self.stop, end_position)]
            )
        copy_times(self.departure, self.kept_departure)
        copy_times(self.deadline, self.kept_deadline)

    @kernel(checked=False)
    def absence_price(self, item: int) -> float:
        """The least detour is added so that dropping a long service saves nothing."""
        return float(self.network.least_detour[item] + self.pressure * self.urgency[item])

    @kernel(checked=False)
    def price_blocks(self) -> float:
        if self.stop <= self.position[self.end]:
            change = self.blocks_cost_change()
            if change > self.limit:
                return change
        return self.price_draft()

    @kernel(checked=False, inline=False)
    def price_draft(self) -> float:
        self.new_cost, self.new_penalty = self.cost, self.penalty
        end_position = self.position[self.end]
        if self.first > end_position:
            return 0.0
        position, node = self.first - 1, self.values[self.first - 1]
        clock, cost, absences = self.departure[node], 0.0, 0.0
        while node != self.end and position < self.stop:
            before, position = node, position + 1
            node = self.drafted(position) if position < self.stop else self.values[position]
            clock = self.leave(before, node, clock + self.network.travel[before, node])
            if clock == math.inf:
                return math.inf
            cost += self.network.cost[before, node]
            if self.is_left_out(node):
                absences -= self.absence_price(node)
        if clock > self.deadline[node]:
            return math.inf
        if node == self.end:
            self.new_penalty = self.end - position
            for behind in range(position + 1, self.stop):
                if self.holds(self.drafted(behind)):
                    absences += self.absence_price(self.drafted(behind))
        self.new_cost += cost - self.legs_cost(self.first, self.stop)
        return self.new_cost - self.cost + absences

    @kernel(checked=False)
    def unlink(self, first: int, last: int) -> bool:
        """Without the triangle inequality a cut can make the rest late, and is then refused."""
        before, after = self.preceding[first], self.following[last]
        if not self.reaches(
            before, after, self.departure[before] + self.network.travel[before, after]
        ):
            return False
        self.splice_out(first, last)
        self.retime(before, after)
        return True

    @kernel(checked=False)
    def link(self, item: int, after: int) -> None:
        if not self.fits(item, after):
            self.new_cost = math.inf
            self.join(item, self.following[after])
            self.join(after, item)
            return
        self.splice_in(item, after)
        self.retime(after, self.following[item])

    @kernel(checked=False)
    def fits(self, item: int, after: int) -> bool:
        network, following = self.network, self.following[after]
        clock = self.leave(after, item, self.departure[after] + network.travel_to[item, after])
        return self.reaches(item, following, clock + network.travel[item, following])

    @kernel(checked=False)
    def places(self, item: int) -> Values:
        """Both times rise along the route, so each window is open over one run of places."""
        network, count, unseen = self.network, 0, 0
        for window in range(network.first_window[item], network.first_window[item + 1] - 2):
            opens, closes = network.opens[window], network.hard_closes[window] + TOLERANCE
            node = self.first_place[window]
            while node != 0 and not (self.holds(node) and self.deadline[node] < opens):
                node = 0 if self.is_left_out(node) else self.preceding[node]
            while self.deadline[self.following[node]] < opens:
                node = self.following[node]
            self.first_place[window] = node
            if self.departure[node] <= self.departure[unseen]:
                node = unseen
            while node != self.end and self.departure[node] <= closes:
                self.place_list[count] = node
                count, node = count + 1, self.following[node]
            if node == self.end:
                break
            unseen = node
        return self.place_list[:count]

    @kernel(checked=False)
    def insertion_price(self, item: int, after: int, ceiling: float) -> float:
        detour = self.detour(item, after)
        return detour if detour >= ceiling or self.fits(item, after) else math.inf

    @kernel(checked=False)
    def outlay(self) -> float:
        return self.new_cost - self.cost

    @kernel(checked=False)
    def price_edits(self) -> float:
        price = self.outlay()
        for node in self.touched[: self.touched_count]:
            dropped = int(self.position[node] < self.position[self.end]) - int(self.holds(node))
            if dropped:
                self.new_penalty += dropped
                price += dropped * self.absence_price(node)
        return price

    @kernel(checked=False)
    def undo_edits(self) -> None:
        self.measure_touched_legs()
        copy_times(self.kept_departure, self.departure)
        copy_times(self.kept_deadline, self.deadline)
