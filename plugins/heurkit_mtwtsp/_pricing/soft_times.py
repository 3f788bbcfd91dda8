"""A route under soft or nearest windows: it serves every stop, and is charged for time missed."""

import math

import numpy as np

from heurkit import Values, kernel
from heurkit_mtwtsp._model.timetable import TOLERANCE
from heurkit_mtwtsp._pricing.legs import Route, copy_times
from heurkit_mtwtsp._pricing.network import Network


class SoftRoute(Route):
    """Each node has its `departure` and its own share of the penalty.

    A change is retimed only until the new departures meet the old. From there on the old
    penalties stand, and `missed_before` gives their sum at once.
    """

    is_nearest: bool
    missed: Values
    missed_before: Values
    """By position: the penalty of all earlier positions. The last entry is the whole."""
    kept_departure: Values
    kept_missed: Values
    """The values before the staged edits."""
    is_kept: bool
    absent: int

    def __init__(self, values: Values, network: Network, nearest: bool) -> None:
        super().__init__(values, network, may_leave_out=False)
        self.is_nearest = nearest
        self.missed = np.zeros(len(values))
        self.missed_before = np.zeros(len(values) + 1)
        self.kept_departure = np.zeros(len(values))
        self.kept_missed = np.zeros(len(values))

    @kernel(checked=False)
    def visit(self, before: int, node: int, arrival: float) -> tuple[float, float]:
        """When `node` is left after `arrival`, and its penalty."""
        if self.is_nearest and node != self.end:
            start, missed = self.network.serve_nearest(node, arrival)
        else:
            start, missed = self.network.serve_soft(node, arrival)
        return start + self.network.stay(before, node), missed

    @kernel(checked=False, inline=False)
    def retime(self, first: int, last: int) -> float:
        """Update the times after changed legs from `first` to `last`; return the added penalty."""
        node, clock, is_past, added = first, self.departure[first], False, 0.0
        while node != self.end:
            before, node = node, self.following[node]
            clock, missed = self.visit(before, node, clock + self.leg_time[before])
            added += missed - self.missed[node]
            self.missed[node] = missed
            is_past |= node == last
            if is_past and clock == self.departure[node]:
                break
            self.departure[node] = clock
        return added

    @kernel(checked=False)
    def refresh(self) -> None:
        self.moved(False)
        self.cost, self.penalty = self.legs_cost(1, self.stop), self.missed_before[self.end + 1]

    @kernel(checked=False, inline=False)
    def moved(self, by_edits: bool) -> None:
        if not by_edits:
            self.measure_legs(self.first, self.stop)
            self.retime(self.values[max(self.first - 1, 0)], self.values[min(self.stop, self.end)])
        total = self.missed_before[self.first]
        for position in range(self.first, self.end + 1):
            total += self.missed[self.values[position]]
            self.missed_before[position + 1] = total
        if total == 0 and abs(self.new_penalty) < TOLERANCE:  # on time means exactly 0
            self.new_penalty = 0.0
        self.is_kept = False

    @kernel(checked=False)
    def price_blocks(self) -> float:
        """The block that moves last is the likeliest to be late, and the last to be driven to."""
        cost_change = self.blocks_cost_change()
        least = self.least_change(cost_change)
        if self.first < self.second < self.stop:
            position = self.stop - (self.second - self.first)
            late = self.network.forced_lateness(self.drafted(position - 1), self.drafted(position))
            least += self.pressure * late
        return least if least > self.limit else self.price_times(cost_change)

    @kernel(checked=False)
    def least_change(self, cost_change: float) -> float:
        """The price if the staged move leaves no penalty from its first position on."""
        removable = self.missed_before[self.end + 1] - self.missed_before[self.first]
        return float(cost_change - self.pressure * removable)

    @kernel(checked=False, inline=False)
    def price_draft(self) -> float:
        cost = 0.0
        for position in range(self.first - 1, self.stop):
            cost += self.network.cost[self.draft[position], self.draft[position + 1]]
        return self.price_times(cost - self.legs_cost(self.first, self.stop))

    @kernel(checked=False)
    def price_times(self, cost_change: float) -> float:
        """Drive the staged order, and give up once the price cannot come under the limit."""
        whole, earlier = self.missed_before[self.end + 1], self.missed_before[self.first]
        least = self.least_change(cost_change)
        node = self.values[self.first - 1]
        clock, penalty = self.departure[node], 0.0
        for position in range(self.first, self.end + 1):
            before = node
            node = self.drafted(position) if position < self.stop else self.values[position]
            clock, missed = self.visit(before, node, clock + self.network.travel[before, node])
            penalty += missed
            certain = penalty
            if position >= self.stop and clock >= self.departure[node]:
                rest = whole - self.missed_before[position + 1]
                if clock == self.departure[node]:
                    penalty += rest
                    break
                if not self.is_nearest:  # under soft windows, later is never less late
                    certain += rest
            if least + self.pressure * certain > self.limit:
                return least + self.pressure * certain
        self.new_cost, self.new_penalty = self.cost + cost_change, earlier + penalty
        return least + self.pressure * penalty

    @kernel(checked=False)
    def keep_times(self) -> None:
        if not self.is_kept:
            copy_times(self.departure, self.kept_departure)
            copy_times(self.missed, self.kept_missed)
            self.is_kept = True

    @kernel(checked=False)
    def unlink(self, first: int, last: int) -> bool:
        self.keep_times()
        before, after, node = self.preceding[first], self.following[last], first
        while node != after:
            self.new_penalty -= self.missed[node]
            self.missed[node] = 0.0
            self.absent += 1
            node = self.following[node]
        self.splice_out(first, last)
        self.new_penalty += self.retime(before, after)
        return True

    @kernel(checked=False)
    def link(self, item: int, after: int) -> None:
        self.absent -= 1
        self.splice_in(item, after)
        self.new_penalty += self.retime(after, self.following[item])

    @kernel(checked=False)
    def insertion_price(self, item: int, after: int, ceiling: float) -> float:
        detour = self.detour(item, after)
        if detour >= ceiling and not self.is_nearest:
            return detour
        return detour + self.delay_price(item, after, ceiling - detour)

    @kernel(checked=False, inline=False)
    def delay_price(self, item: int, after: int, ceiling: float) -> float:
        """What visiting `item` behind `after` adds in penalty, until that passes `ceiling`."""
        arrival = self.departure[after] + self.network.travel_to[item, after]
        added: float
        clock, added = self.visit(after, item, arrival)
        before, node = item, self.following[after]
        clock += self.network.travel[item, node]
        while True:
            clock, missed = self.visit(before, node, clock)
            added += missed - self.missed[node]
            delay = clock - self.departure[node]
            if delay == 0 or node == self.end:
                return float(self.pressure * added)
            hope = max(delay, 0.0) if self.is_nearest else 0.0  # a delay can shorten later waits
            if delay > 0 and self.pressure * (added - hope) >= ceiling:
                return float(self.pressure * added)
            clock += self.leg_time[node]
            before, node = node, self.following[node]

    @kernel(checked=False)
    def outlay(self) -> float:
        """Under nearest windows a cut adds waits that the insertions take back."""
        if self.is_nearest:
            return self.new_cost - self.cost - self.pressure * self.penalty
        return self.change()

    @kernel(checked=False)
    def price_edits(self) -> float:
        return math.inf if self.absent else self.change()

    @kernel(checked=False)
    def undo_edits(self) -> None:
        self.measure_touched_legs()
        self.absent = 0
        if self.is_kept:
            copy_times(self.kept_departure, self.departure)
            copy_times(self.kept_missed, self.missed)
