"""The part of a tour that keeps its breaks, and knows what its time costs."""

import math
from collections.abc import Sequence

import numpy as np

from heurkit import Values, kernel
from heurkit_permutation import Permutation
from heurkit_routing._evaluation.durations.base import NoTimesheet
from heurkit_routing._evaluation.durations.labels import Sweep
from heurkit_routing._evaluation.durations.segment_lists import get, in_a_row, mirrored
from heurkit_routing._evaluation.legs import Legs, node_at
from heurkit_routing._evaluation.network import Network, unsigned
from heurkit_routing._model.limits import TOLERANCE
from heurkit_routing._reference.schedule import Scheduler
from heurkit_routing._reference.segments import Segment

_SLOPE = 0.05
"""In prices the legs count at least this share of their time, since waits hide most changes."""
_SHORT_LEGS_OWED = 2


class Timesheet(NoTimesheet):
    """The ways up to a node and the ways on from it meet there, and give the best day at once.

    No day is shorter than its work, which is driving and service. That bound spares most sweeps.
    """

    legs: Legs
    network: Network
    ahead: Sweep
    behind: Sweep
    longest: Values
    """By vehicle: the limit on the duration."""
    leaves_freely: Values
    is_strict: bool
    """Whether a day that keeps its windows can still be ruled out. Only a sweep can tell."""
    per_travel: float
    per_finish: float
    per_duration: float
    per_work: float
    per_leg_cost: float
    """What the time is worth that goes with one unit of a typical leg's cost."""
    legs_rate: float
    kept_cost: float
    """That of the finish and the duration, in the accepted order."""
    edited_cost: float
    """The same with the staged edits, or NaN until it is asked for."""
    kept_work: float
    work: float
    """With the staged edits, and with what is `owed`."""
    owed: float
    """The service of the stops that the staged edits have cut, and may yet put back."""
    much_owed: float
    """Beyond this, those stops could fill every wait, so edits are priced by their work alone."""

    def __init__(self, legs: Legs, schedulers: Sequence[Scheduler]) -> None:
        self.legs, self.network, weights = legs, (network := legs.network), schedulers[0].objective
        returns = [
            [[Segment(0.0, -min(due, network.horizon))] for due in reversed(scheduler.breaks.due)]
            for scheduler in schedulers
        ]
        self.ahead = Sweep(legs, [scheduler.initial_prefix() for scheduler in schedulers], True)
        self.behind = Sweep(legs, returns, False)
        self.longest = np.array([scheduler.max_duration for scheduler in schedulers])
        self.leaves_freely = np.array([scheduler.has_free_departure for scheduler in schedulers])
        self.is_strict = any(
            scheduler.breaks.count or scheduler.max_duration < math.inf for scheduler in schedulers
        )
        self.per_travel, self.per_finish = weights.travel, weights.finish
        self.per_duration, self.per_work = weights.duration, weights.finish + weights.duration
        self.per_leg_cost = self.per_work * network.time_unit / network.cost_unit
        self.legs_rate = max(weights.travel, _SLOPE * self.per_leg_cost)

    def grow(self) -> None:
        self.ahead.grow()
        self.behind.grow()

    # The best scheduler.

    @kernel(checked=False, inline=False)
    def best_day(self, row: int, node: int) -> tuple[float, float, float]:
        """Its cost, finish and duration, if it comes to `node` by a row of `ahead`.

        The lists are walked as `follow` does, and the mirrored one from its end.
        """
        ahead, behind, best = self.ahead, self.behind, (math.inf, math.inf, math.inf)
        vehicle, rest = self.legs.vehicle(node), behind.row(node)
        opens, lists = self.network.shift_opens[vehicle], ahead.lists[vehicle]
        for taken in range(lists):
            first, stop = ahead.ways(row, taken)
            last, reachable = behind.ways(rest, lists - 1 - taken)
            for index in range(first, stop):
                way = _, leaves, latest_start = get(ahead.store, index)
                while reachable > last and TOLERANCE - get(behind.store, reachable - 1)[1] < leaves:
                    reachable -= 1
                for other in range(reachable - 1, last - 1, -1):
                    length, finish, start = in_a_row(way, mirrored(get(behind.store, other)))
                    duration = max(length, finish - start)
                    cost = self.per_finish * (finish - opens) + self.per_duration * duration
                    is_better = cost < best[0] or (cost == best[0] and finish < best[1])
                    if is_better and duration <= self.longest[vehicle]:
                        best = cost, finish, duration
                    if start == latest_start:
                        break
        return best

    @kernel(checked=False)
    def current_day(self, vehicle: int) -> tuple[float, float, float]:
        node = self.ahead.frontier(vehicle)
        return self.best_day(node if self.ahead.is_stored[node] else self.ahead.row(node), node)

    @kernel(checked=False)
    def cost(self) -> float:
        if math.isnan(self.edited_cost):
            self.edited_cost = self.current_day(0)[0]
        return self.edited_cost

    @kernel(checked=False)
    def cost_by(self, row: int, before: int, node: int) -> float:
        """The cost if a row of `ahead` comes to `before`, and a new leg goes on to `node`."""
        vehicle = self.legs.vehicle(node)
        row = self.ahead.try_leg(vehicle, row, before, node)
        return self.cost_with(vehicle, self.best_day(row, node)[0])

    @kernel(checked=False)
    def cost_with(self, vehicle: int, own_cost: float) -> float:
        """The cost if one vehicle's day had this one."""
        return own_cost

    @kernel(checked=False)
    def finish(self, without_breaks: float) -> float:
        return self.current_day(0)[1]

    @kernel(checked=False)
    def best_times(self, vehicle: int, opens: float) -> tuple[float, float]:
        _, finish, duration = self.current_day(vehicle)
        return (finish - duration if self.leaves_freely[vehicle] else opens), finish

    @kernel
    def overshoot(self, node: int, taken: int, departure: float, finish: float) -> float:
        behind, lists, least = self.behind, self.behind.lists[self.legs.vehicle(node)], math.inf
        first, stop = behind.ways(behind.row(node), lists - 1 - taken)
        for index in range(first, stop):
            length, earliest_end, latest_start = mirrored(get(behind.store, index))
            end = max(departure + length, earliest_end)
            least = min(least, max(departure - latest_start, end - finish))
        return least

    @kernel
    def latest_departure(self, vehicle: int, wanted: float, finish: float) -> float:
        behind, leeway, latest = self.behind, self.network.leeway, self.network.shift_opens[vehicle]
        for passed in range(behind.lists[vehicle]):
            first, stop = behind.ways(behind.row(self.legs.start_of(vehicle)), passed)
            for index in range(first, stop):
                length, earliest_end, latest_start = mirrored(get(behind.store, index))
                departure = min(wanted, latest_start, finish - length)
                if earliest_end <= finish + leeway and -departure <= behind.due[vehicle, passed]:
                    latest = max(latest, departure)
        return float(latest)

    # When the order changes.

    @kernel(checked=False)
    def forget(self, first: int, last: int) -> None:
        self.ahead.forget_beyond(first)
        self.behind.forget_beyond(last)
        self.edited_cost = math.nan

    @kernel(checked=False)
    def keep(self, order: Permutation) -> None:
        self.settle(self.cost(), self.work_on(order.values[: order.position[order.end]]))

    @kernel(checked=False)
    def work_on(self, nodes: Values) -> float:
        work = 0.0
        for node in nodes:
            work += float(self.network.service[node] + self.legs.time[node])
        return work

    @kernel(checked=False)
    def settle(self, cost: float, work: float) -> None:
        self.kept_cost, self.kept_work, self.much_owed = cost, work, math.inf
        if not self.is_strict:
            idle = cost / self.per_work - work if self.per_work else 0.0
            self.much_owed = idle + _SHORT_LEGS_OWED * self.network.time_unit
        self.restore()

    @kernel(checked=False)
    def restore(self) -> None:
        self.edited_cost, self.work, self.owed = self.kept_cost, self.kept_work, 0.0

    @kernel(checked=False)
    def whole_cost(self, legs_cost: float) -> float:
        return self.per_travel * legs_cost + self.kept_cost

    # Prices.

    @kernel(checked=False)
    def weigh(self, legs_cost: float) -> float:
        return self.legs_rate * legs_cost

    @kernel(checked=False)
    def most_saved(self) -> float:
        return self.kept_cost

    @kernel(checked=False)
    def most_added(self) -> float:
        return self.per_work * self.network.horizon

    @kernel(checked=False, inline=False)
    def price_draft(self, order: Permutation, price: float) -> tuple[float, float]:
        position = order.first - 1
        node = unsigned(order.values[position])
        if price < math.inf and order.stop <= order.position[order.end]:
            work, before = self.kept_work, node
            for later in range(order.first, order.stop + 1):
                after = node_at(order, later)
                work += self.legs.drafted_leg(before, after)[1] - self.legs.time[before]
                before = after
            if price + self.per_work * work - self.kept_cost > order.limit:
                return price + self.per_work * work - self.kept_cost, order.cost
        if price == math.inf:
            return price, order.cost
        row = self.ahead.row(node)
        while node != order.end and position < order.stop:
            before, position = node, position + 1
            node = node_at(order, position)
            row = self.ahead.try_leg(0, row, before, node)
        return self.with_time(order, price, self.best_day(row, node)[0])

    @kernel(checked=False)
    def release(self, before: int, after: int) -> bool:
        legs, ahead = self.legs, self.ahead
        if self.is_strict and self.cost_by(ahead.row(before), before, after) == math.inf:
            return False
        self.work += legs.time_from(legs.vehicle(before), before, after) - legs.time[before]
        node = legs.following[before]
        while node != after:
            self.work -= legs.time[node]
            self.owed += self.network.service[node]
            node = legs.following[node]
        return True

    @kernel(checked=False)
    def admit(self, order: Permutation, node: int, after: int) -> None:
        self.work += self.work_added(order, node, after)
        self.owed -= 0.0 if order.is_left_out(node) else self.network.service[node]

    @kernel(checked=False)
    def work_added(self, order: Permutation, node: int, after: int) -> float:
        service = order.is_left_out(node) * self.network.service[node]
        return float(self.legs.delay(node, after) + service)

    @kernel(checked=False)
    def least_for_detour(self, legs_cost: float) -> float:
        return max(0.0, self.per_leg_cost * legs_cost - self.idle_cost())

    @kernel(checked=False)
    def least_insertion_price(self, order: Permutation, node: int, after: int) -> float:
        return max(0.0, self.per_work * self.work_added(order, node, after) - self.idle_cost())

    @kernel(checked=False)
    def insertion_price(self, node: int, after: int, least: float) -> float:
        if self.owed > self.much_owed:
            return least
        row = self.ahead.try_leg(self.legs.vehicle(after), self.ahead.row(after), after, node)
        cost = self.cost_by(row, node, self.legs.following[after])
        return cost if cost == math.inf else max(least, cost - self.kept_cost - self.outlay())

    @kernel(checked=False)
    def idle_cost(self) -> float:
        """What the day costs beyond its work."""
        if self.owed > self.much_owed or self.per_work == 0:
            return 0.0
        return max(0.0, self.cost() - self.per_work * self.work)

    @kernel(checked=False)
    def outlay(self) -> float:
        return self.per_work * self.work + self.idle_cost() - self.kept_cost

    @kernel(checked=False)
    def price_edits(self, order: Permutation, price: float) -> tuple[float, float]:
        return self.with_time(order, price, self.cost())

    @kernel(checked=False)
    def with_time(self, order: Permutation, price: float, cost: float) -> tuple[float, float]:
        """One stop can make a day hours longer, which no pressure would outweigh.

        So a move that leaves more out earns nothing for the time that it saves, and one that leaves
        less out pays nothing for the time that it takes.
        """
        if price == math.inf or cost == math.inf:
            return math.inf, order.cost
        change = cost - self.kept_cost
        new_cost = order.cost + self.per_travel * (order.new_cost - order.cost) + change
        is_waived = change * (order.new_penalty - order.penalty) < 0
        return price + (0.0 if is_waived else change), new_cost
