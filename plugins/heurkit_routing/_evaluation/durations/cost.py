"""Break feasibility, and the cost of a route's finish and duration."""

import math
from collections.abc import Sequence

import numpy as np

from heurkit import Values, kernel
from heurkit_permutation import Permutation
from heurkit_routing._evaluation.durations.base import Durations
from heurkit_routing._evaluation.durations.labels import SegmentLabels
from heurkit_routing._evaluation.durations.segment_lists import concatenate, get, mirrored
from heurkit_routing._evaluation.legs import Legs, node_at
from heurkit_routing._evaluation.network import Network, unsigned
from heurkit_routing._graph.segments import Segment
from heurkit_routing._model.limits import TOLERANCE
from heurkit_routing._reference.schedule import Scheduler

_MIN_LEG_SHARE = 0.05
"""In prices, legs count at least this share of their time, since waiting hides most changes."""
_SPARE_LEGS = 2


class DurationCost(Durations):
    """Finds the best schedule by joining a forward and a backward label at any node.

    No route is shorter than its busy time, which is driving and service. That bound spares most of
    the labels.
    """

    legs: Legs
    network: Network
    forward: SegmentLabels
    backward: SegmentLabels
    max_duration: Values
    """By vehicle: the limit on the duration."""
    has_free_departure: Values
    can_be_infeasible: bool
    """Whether breaks or `max_duration` can rule out a route that keeps its windows."""
    per_travel: float
    per_finish: float
    per_duration: float
    per_time: float
    per_leg_cost: float
    """The time cost that goes with one unit of a typical leg's cost."""
    legs_rate: float
    saved_cost: float
    """The cost of the finish and the duration, in the committed order."""
    edited_cost: float
    """That cost with the staged edits, or NaN until it is asked for."""
    saved_busy_time: float
    busy_time: float
    """Driving and service with the staged edits, `removed_service` included."""
    removed_service: float
    """The service time of the stops that the staged edits have removed, and may put back."""
    removed_service_limit: float
    """Above this, those stops could fill every wait, so edits are priced by busy time alone."""

    def __init__(self, legs: Legs, schedulers: Sequence[Scheduler]) -> None:
        self.legs, self.network, weights = legs, (network := legs.network), schedulers[0].objective
        returns = [
            [[Segment(0.0, -min(due, network.horizon))] for due in reversed(scheduler.breaks.due)]
            for scheduler in schedulers
        ]
        departures = [scheduler.initial_prefix() for scheduler in schedulers]
        self.forward = SegmentLabels(legs, departures, is_forward=True)
        self.backward = SegmentLabels(legs, returns, is_forward=False)
        self.max_duration = np.array([scheduler.max_duration for scheduler in schedulers])
        self.has_free_departure = np.array([one.has_free_departure for one in schedulers])
        has_breaks = any(scheduler.breaks.count for scheduler in schedulers)
        self.can_be_infeasible = has_breaks or bool(self.max_duration.min() < math.inf)
        self.per_travel, self.per_finish = weights.travel, weights.finish
        self.per_duration, self.per_time = weights.duration, weights.finish + weights.duration
        self.per_leg_cost = self.per_time * network.time_unit / network.cost_unit
        self.legs_rate = max(weights.travel, _MIN_LEG_SHARE * self.per_leg_cost)

    def grow(self) -> None:
        self.forward.grow()
        self.backward.grow()

    # The best schedule.

    @kernel(checked=False, inline=False)
    def best_schedule(self, row: int, node: int) -> tuple[float, float, float]:
        """The least cost, with its finish and duration, given a forward label at `node`.

        Both lists of segments are sorted, so one pass finds all feasible pairs. The backward list
        is mirrored, and is read from its end.
        """
        forward, backward, best = self.forward, self.backward, (math.inf, math.inf, math.inf)
        vehicle, rest = self.legs.vehicle(node), backward.row(node)
        opens, lists = self.network.shift_opens[vehicle], forward.lists[vehicle]
        for taken in range(lists):
            first, stop = forward.labels(row, taken)
            last, reachable = backward.labels(rest, lists - 1 - taken)
            for index in range(first, stop):
                label = _, leaves, latest_start = get(forward.store, index)
                while (
                    reachable > last and TOLERANCE - get(backward.store, reachable - 1)[1] < leaves
                ):
                    reachable -= 1
                for other in range(reachable - 1, last - 1, -1):
                    length, finish, start = concatenate(label, mirrored(get(backward.store, other)))
                    duration = max(length, finish - start)
                    cost = self.per_finish * (finish - opens) + self.per_duration * duration
                    is_better = cost < best[0] or (cost == best[0] and finish < best[1])
                    if is_better and duration <= self.max_duration[vehicle]:
                        best = cost, finish, duration
                    if start == latest_start:
                        break
        return best

    @kernel(checked=False)
    def current_schedule(self, vehicle: int) -> tuple[float, float, float]:
        node = self.forward.frontier(vehicle)
        row = node if self.forward.is_stored[node] else self.forward.row(node)
        return self.best_schedule(row, node)

    @kernel(checked=False)
    def cost(self) -> float:
        if math.isnan(self.edited_cost):
            self.edited_cost = self.current_schedule(0)[0]
        return self.edited_cost

    @kernel(checked=False)
    def cost_by(self, row: int, before: int, node: int) -> float:
        """The cost if a forward label at `before` is extended to `node` by a new leg."""
        vehicle = self.legs.vehicle(node)
        row = self.forward.try_leg(vehicle, row, before, node)
        return self.cost_with(vehicle, self.best_schedule(row, node)[0])

    @kernel(checked=False)
    def cost_with(self, vehicle: int, vehicle_cost: float) -> float:
        """The total cost, if one vehicle's route had `vehicle_cost`."""
        return vehicle_cost

    @kernel(checked=False)
    def finish(self, without_breaks: float) -> float:
        return self.current_schedule(0)[1]

    @kernel(checked=False)
    def best_times(self, vehicle: int, opens: float) -> tuple[float, float]:
        _, finish, duration = self.current_schedule(vehicle)
        return (finish - duration if self.has_free_departure[vehicle] else opens), finish

    @kernel
    def overshoot(self, node: int, taken: int, departure: float, finish: float) -> float:
        backward = self.backward
        lists = self.backward.lists[self.legs.vehicle(node)]
        least = math.inf
        first, stop = backward.labels(backward.row(node), lists - 1 - taken)
        for index in range(first, stop):
            length, earliest_end, latest_start = mirrored(get(backward.store, index))
            end = max(departure + length, earliest_end)
            least = min(least, max(departure - latest_start, end - finish))
        return least

    @kernel
    def latest_departure(self, vehicle: int, wanted: float, finish: float) -> float:
        backward = self.backward
        time_tolerance = self.network.time_tolerance
        latest = self.network.shift_opens[vehicle]
        for passed in range(backward.lists[vehicle]):
            first, stop = backward.labels(backward.row(self.legs.start_of(vehicle)), passed)
            for index in range(first, stop):
                length, earliest_end, latest_start = mirrored(get(backward.store, index))
                departure = min(wanted, latest_start, finish - length)
                if (
                    earliest_end <= finish + time_tolerance
                    and -departure <= backward.due[vehicle, passed]
                ):
                    latest = max(latest, departure)
        return float(latest)

    # When the order changes.

    @kernel(checked=False)
    def invalidate(self, first: int, last: int) -> None:
        self.forward.invalidate_beyond(first)
        self.backward.invalidate_beyond(last)
        self.edited_cost = math.nan

    @kernel(checked=False)
    def commit(self, order: Permutation) -> None:
        self.save(self.cost(), self.busy_time_of(order.values[: order.position[order.end]]))

    @kernel(checked=False)
    def busy_time_of(self, nodes: Values) -> float:
        busy_time = 0.0
        for node in nodes:
            busy_time += float(self.network.service[node] + self.legs.time[node])
        return busy_time

    @kernel(checked=False)
    def save(self, cost: float, busy_time: float) -> None:
        self.saved_cost = cost
        self.saved_busy_time = busy_time
        self.removed_service_limit = math.inf
        if not self.can_be_infeasible:
            idle = cost / self.per_time - busy_time if self.per_time else 0.0
            self.removed_service_limit = idle + _SPARE_LEGS * self.network.time_unit
        self.reset()

    @kernel(checked=False)
    def undo(self, order: Permutation) -> None:
        for node in order.touched[: order.touched_count]:
            self.invalidate(node, node)
        self.reset()

    @kernel(checked=False)
    def reset(self) -> None:
        self.edited_cost, self.busy_time = self.saved_cost, self.saved_busy_time
        self.removed_service = 0.0

    @kernel(checked=False)
    def total_cost(self, legs_cost: float) -> float:
        return self.per_travel * legs_cost + self.saved_cost

    # Prices.

    @kernel(checked=False)
    def weighted(self, legs_cost: float) -> float:
        return self.legs_rate * legs_cost

    @kernel(checked=False)
    def max_saving(self) -> float:
        return self.saved_cost

    @kernel(checked=False)
    def max_increase(self) -> float:
        return self.per_time * self.network.horizon

    @kernel(checked=False, inline=False)
    def price_draft(self, order: Permutation, price: float) -> tuple[float, float]:
        position = order.first - 1
        node = unsigned(order.values[position])
        if price < math.inf and order.stop <= order.position[order.end]:
            busy_time, before = self.saved_busy_time, node
            for later in range(order.first, order.stop + 1):
                after = node_at(order, later)
                busy_time += self.legs.drafted_leg(before, after)[1] - self.legs.time[before]
                before = after
            if price + self.per_time * busy_time - self.saved_cost > order.limit:
                return price + self.per_time * busy_time - self.saved_cost, order.cost
        if price == math.inf:
            return price, order.cost
        row = self.forward.row(node)
        while node != order.end and position < order.stop:
            before, position = node, position + 1
            node = node_at(order, position)
            row = self.forward.try_leg(0, row, before, node)
        return self.with_time(order, price, self.best_schedule(row, node)[0])

    @kernel(checked=False)
    def check_removal(self, before: int, after: int) -> bool:
        legs, forward = self.legs, self.forward
        if self.can_be_infeasible and self.cost_by(forward.row(before), before, after) == math.inf:
            return False
        self.busy_time += legs.time_from(legs.vehicle(before), before, after) - legs.time[before]
        node = legs.following[before]
        while node != after:
            self.busy_time -= legs.time[node]
            self.removed_service += self.network.service[node]
            node = legs.following[node]
        return True

    @kernel(checked=False)
    def before_insertion(self, order: Permutation, node: int, after: int) -> None:
        self.busy_time += self.busy_time_added(order, node, after)
        self.removed_service -= 0.0 if order.is_left_out(node) else self.network.service[node]

    @kernel(checked=False)
    def busy_time_added(self, order: Permutation, node: int, after: int) -> float:
        service = order.is_left_out(node) * self.network.service[node]
        return float(self.legs.added_driving(node, after) + service)

    @kernel(checked=False)
    def detour_bound(self, legs_cost: float) -> float:
        return max(0.0, self.per_leg_cost * legs_cost - self.idle_cost())

    @kernel(checked=False)
    def insertion_bound(self, order: Permutation, node: int, after: int) -> float:
        return max(0.0, self.per_time * self.busy_time_added(order, node, after) - self.idle_cost())

    @kernel(checked=False)
    def insertion_price(self, node: int, after: int, bound: float) -> float:
        if self.removed_service > self.removed_service_limit:
            return bound
        row = self.forward.try_leg(self.legs.vehicle(after), self.forward.row(after), after, node)
        cost = self.cost_by(row, node, self.legs.following[after])
        return cost if cost == math.inf else max(bound, cost - self.saved_cost - self.delta_bound())

    @kernel(checked=False)
    def idle_cost(self) -> float:
        """The time cost beyond that of the busy time."""
        if self.removed_service > self.removed_service_limit or self.per_time == 0:
            return 0.0
        return max(0.0, self.cost() - self.per_time * self.busy_time)

    @kernel(checked=False)
    def delta(self) -> float:
        return self.cost() - self.saved_cost

    @kernel(checked=False)
    def delta_bound(self) -> float:
        return self.per_time * self.busy_time + self.idle_cost() - self.saved_cost

    @kernel(checked=False)
    def price_edits(self, order: Permutation, price: float, limit: float) -> tuple[float, float]:
        return self.with_time(order, price, self.cost())

    @kernel(checked=False)
    def with_time(self, order: Permutation, price: float, cost: float) -> tuple[float, float]:
        """The price and the new cost of a move whose time cost is `cost`.

        One stop can make a route hours longer, which no pressure would outweigh. So a move that
        leaves more out earns nothing for the time that it saves, and one that leaves less out pays
        nothing for the time that it takes.
        """
        if price == math.inf or cost == math.inf:
            return math.inf, order.cost
        change = cost - self.saved_cost
        new_cost = order.cost + self.per_travel * (order.new_cost - order.cost) + change
        is_waived = change * (order.new_penalty - order.penalty) < 0
        return price + (0.0 if is_waived else change), new_cost
