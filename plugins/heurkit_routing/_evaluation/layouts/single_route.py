"""The layout of one route, whose positional moves are priced without being made."""

from heurkit import kernel
from heurkit_permutation import Permutation
from heurkit_routing._evaluation.change_log import ChangeLog
from heurkit_routing._evaluation.durations.base import Durations
from heurkit_routing._evaluation.durations.cost import DurationCost
from heurkit_routing._evaluation.final_schedule import FinalSchedule
from heurkit_routing._evaluation.layouts.base import Layout
from heurkit_routing._evaluation.legs import Legs
from heurkit_routing._evaluation.network import Network
from heurkit_routing._evaluation.priority_levels import PriorityLevels
from heurkit_routing._evaluation.route import Route
from heurkit_routing._evaluation.rules.route_rules import Rules
from heurkit_routing._evaluation.times.gated import GatedTimes
from heurkit_routing._evaluation.times.hard import HardTimes
from heurkit_routing._evaluation.times.soft import SoftTimes
from heurkit_routing._evaluation.vehicle_usage import Usage
from heurkit_routing._model.objective import Objective, WindowRule
from heurkit_routing._reference.schedule import Scheduler


class SingleRoute(Layout):
    """Several times as fast as `MultiRoute` with one vehicle, but without route rules."""

    def __init__(
        self, order: Permutation, network: Network, rule: WindowRule, objective: Objective
    ) -> None:
        scheduler = Scheduler(network.graph, network.graph.vehicles[0], objective)
        self.legs = legs = Legs(network, order)
        if rule == "hard":
            self.times = GatedTimes(legs) if network.is_loose else HardTimes(legs)
        else:
            self.times = SoftTimes(legs, rule)
        is_trivial = scheduler.is_trivial
        self.durations = Durations() if is_trivial else DurationCost(legs, [scheduler])
        self.rules, self.usage, self.changes = Rules(), Usage(), ChangeLog(1)
        self.requests = network.requests
        self.schedule = FinalSchedule(legs, self.times, self.durations, [scheduler], rule)
        self.levels = PriorityLevels()
        self.route = Route(order, self.schedule)

    @kernel(checked=False)
    def price_blocks(self, order: Permutation) -> float:
        """The legs give a bound in constant time, and most moves need no more."""
        if order.stop > order.position[order.end]:
            return self.price_draft(order)
        delta = self.legs.block_move_delta(order)
        bound = self.durations.weighted(delta) - self.durations.max_saving()
        bound += self.times.block_move_bound(order)
        return float(bound) if bound > order.limit else self.price_with_times(order, delta)

    @kernel(checked=False, inline=False)
    def price_draft(self, order: Permutation) -> float:
        if order.first > order.position[order.end]:  # it only reorders what is left out
            order.new_cost, order.new_penalty = order.cost, order.penalty
            return 0.0
        return self.price_with_times(order, self.legs.draft_delta(order))

    @kernel(checked=False)
    def price_with_times(self, order: Permutation, legs_delta: float) -> float:
        legs_price = self.durations.weighted(legs_delta)
        price, order.new_penalty = self.times.draft_price(order, legs_price)
        order.new_cost = order.cost + legs_delta
        price, order.new_cost = self.durations.price_draft(order, price)
        return float(price)

    @kernel(checked=False, inline=False)
    def update(self, order: Permutation) -> None:
        self.changes.add(0)
        first, last = max(order.first - 1, 0), min(order.stop, order.position[order.end])
        if first < last:
            for node in order.values[first:last]:
                self.legs.update(node)
            self.times.propagate(order.values[first], order.values[last])
            self.invalidate(order.values[first], order.values[last])
