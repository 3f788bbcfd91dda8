"""The layout of a fleet: a giant tour in which each vehicle's start and end delimit its route."""

import math
from collections.abc import Sequence

from heurkit import Random, Values, kernel
from heurkit_permutation import Permutation
from heurkit_routing._evaluation.change_log import ChangeLog
from heurkit_routing._evaluation.durations.base import Durations
from heurkit_routing._evaluation.durations.fleet import FleetDurationCost
from heurkit_routing._evaluation.durations.limit import DurationLimit
from heurkit_routing._evaluation.final_schedule import FinalSchedule
from heurkit_routing._evaluation.fleet_legs import FleetLegs
from heurkit_routing._evaluation.fleet_network import FleetNetwork
from heurkit_routing._evaluation.fleet_route import ALL, FleetRoute
from heurkit_routing._evaluation.layouts.base import Layout
from heurkit_routing._evaluation.layouts.insertion_candidates import InsertionCandidates
from heurkit_routing._evaluation.layouts.move_filter import MoveFilter
from heurkit_routing._evaluation.layouts.tail_pairs import TailPairs
from heurkit_routing._evaluation.network import unsigned
from heurkit_routing._evaluation.priority_levels import FleetPriorityLevels
from heurkit_routing._evaluation.request_prices import RequestPrices
from heurkit_routing._evaluation.route import Route
from heurkit_routing._evaluation.rules.route_rules import RouteRules
from heurkit_routing._evaluation.rules.vetoes import NoVeto
from heurkit_routing._evaluation.splice import Splice
from heurkit_routing._evaluation.times.fleet import FleetTimes
from heurkit_routing._evaluation.vehicle_usage import VehicleUsage
from heurkit_routing._model.objective import Objective
from heurkit_routing._reference.schedule import Scheduler

_SPARE_IN_CUT_ROUTE, _SPARE_ELSEWHERE = 0.75, 0.1
_TAIL_EXCHANGE_CHANCE = 0.6

# A kernel cannot call super().
_earliest_finish = Layout.tie_breaker


class MultiRoute(Layout):
    """Depots are items of the order like any other, but a move that would reorder them is void.

    A move that is staged by position is made on the links, and is then priced as removals and
    insertions are.
    """

    legs: FleetLegs
    times: FleetTimes
    rules: RouteRules
    usage: VehicleUsage
    insertions: InsertionCandidates
    move_filter: MoveFilter
    tail_pairs: TailPairs
    one_route: FleetRoute
    """The public view of one vehicle's route."""

    def __init__(self, order: Permutation, network: FleetNetwork, objective: Objective) -> None:
        schedulers = [Scheduler(network.graph, one, objective) for one in network.graph.vehicles]
        self.legs = legs = FleetLegs(network, order)
        self.changes = ChangeLog(len(schedulers))
        self.usage = usage = VehicleUsage(legs, self.changes)
        self.times, self.durations = times, _ = self.times_and_durations(schedulers)
        self.requests = requests = self.request_prices()
        self.levels = FleetPriorityLevels(requests.penalties, legs.stop_count)
        self.rules = rules = RouteRules(legs, self.changes)
        self.schedule = FinalSchedule(legs, times, self.durations, schedulers, "hard")
        self.insertions = InsertionCandidates(times, rules, usage, self.durations)
        parts = {"legs": legs, "times": times, "rules": rules, "path": Splice(order.end)}
        self.move_filter = MoveFilter(**parts)
        self.tail_pairs = TailPairs(**parts, requests=requests, usage=usage)
        self.route, self.one_route = (FleetRoute(order, self.schedule) for _ in range(2))
        self.route.vehicle = ALL

    def times_and_durations(self, schedulers: Sequence[Scheduler]) -> tuple[FleetTimes, Durations]:
        times = FleetTimes(self.legs)
        if all(scheduler.is_trivial for scheduler in schedulers):
            return times, Durations()
        if DurationLimit.suffices(self.legs.network, schedulers):
            return times, DurationLimit(times.departure, times.latest, schedulers, self.usage)
        return times, FleetDurationCost(self.legs, schedulers, self.usage)

    def request_prices(self) -> RequestPrices:
        return self.legs.network.requests

    @kernel
    def route_of(self, vehicle: int) -> Route:
        if not 0 <= vehicle < len(self.changes.revisions):
            raise IndexError("route_of is out of bounds: vehicles count from 0")
        self.one_route.vehicle = vehicle
        return self.one_route

    @kernel(checked=False)
    def tie_breaker(self) -> float:
        """Of several vehicles, those that are listed first are used first."""
        if len(self.changes.revisions) > 1:
            return float(self.usage.index_sum)
        return _earliest_finish(self)

    # Moves that are staged by position.

    @kernel(checked=False)
    def price_blocks(self, order: Permutation) -> float:
        bound = self.move_filter.delta_bound(order)
        if bound == math.inf:
            return bound
        is_bound = self.durations.max_increase() == 0 and not self.rules.priced_count
        if is_bound and self.durations.weighted(bound) > order.limit:
            return float(self.durations.weighted(bound))
        if not self.move_filter.may_exchange(order):
            return math.inf
        order.write_draft()
        return self.price_draft(order)

    @kernel(checked=False, inline=False)
    def price_draft(self, order: Permutation) -> float:
        if not self.move_filter.keeps_depots(order):
            return math.inf
        self.link_draft(order)
        is_feasible = order.restage_as_edits() and self.update_legs(order) and self.update_times()
        return order.price_edits() if is_feasible else math.inf

    @kernel(checked=False)
    def link_draft(self, order: Permutation) -> None:
        before = unsigned(order.values[order.first - 1])
        vehicle, is_out = self.legs.vehicle(before), order.first > order.position[order.end]
        for node in order.draft[order.first : order.stop + 1]:
            node = unsigned(node)
            if is_out and order.holds(node):
                order.touch(node)
                order.following[node] = 0
            elif not is_out and order.following[before] != node:
                order.join(before, node)
                self.changes.add(vehicle)
            vehicle = self.legs.vehicle(node) if self.legs.is_depot(node) else vehicle
            before, is_out = node, is_out or node == order.end

    @kernel(checked=False, inline=False)
    def update(self, order: Permutation) -> None:
        """Only the routes whose links differ from the committed ones are evaluated."""
        for vehicle in range(len(self.changes.revisions)):
            for node in self.legs.nodes_of(order, vehicle)[:-1]:
                if order.following[node] != self.legs.saved_following[node]:
                    self.changes.add(vehicle)
                    break
        self.update_legs(order)
        self.update_times()

    @kernel(checked=False, inline=False)
    def update_legs(self, order: Permutation) -> bool:
        """Recompute the legs and the rules of the changed routes, and say if all may be allowed."""
        order.new_cost, fits = order.cost, True
        for vehicle in self.changes.routes():
            order.new_cost += self.legs.update_route(vehicle) - self.legs.route_costs[vehicle]
            fits &= self.rules.recompute(vehicle)
            self.usage.update(vehicle)
        return fits

    @kernel(checked=False, inline=False)
    def update_times(self) -> bool:
        """Recompute the times of the changed routes, and say if all are on time."""
        is_on_time = True
        for vehicle in self.changes.routes():
            start, end = self.legs.start_of(vehicle), self.legs.end_of(vehicle)
            self.times.propagate(start, end)
            self.invalidate(start, end)
            is_on_time &= self.times.is_route_on_time(vehicle)
        return is_on_time

    # The hooks of ruin and recreate.

    @kernel(checked=False)
    def places(self, order: Permutation, node: int) -> Values:
        self.insertions.list_all(node)
        places = order.place_list[: self.insertions.count]
        places[:] = self.insertions.places[: self.insertions.count]
        return places

    @kernel(checked=False)
    def chance_to_spare(self, order: Permutation, node: int) -> float:
        is_cut = self.changes.is_changed[self.legs.vehicle(node)]
        return _SPARE_IN_CUT_ROUTE if is_cut else _SPARE_ELSEWHERE

    @kernel(checked=False, inline=False)
    def rejoin_cuts(self, order: Permutation, cuts: Values, rng: Random) -> None:
        if not rng.chance(_TAIL_EXCHANGE_CHANCE):
            return
        one, other = self.tail_pairs.best_pair(cuts, rng)
        if one != other and not self.exchange_tails(order, one, other):
            self.exchange_tails(order, one, other)  # back again, so that the ruin is not lost

    @kernel(checked=False, inline=False)
    def exchange_tails(self, order: Permutation, one: int, other: int) -> bool:
        """Exchange all that lies behind two nodes, and say if both routes are feasible."""
        legs = self.legs
        ends = legs.end_of(legs.vehicle(one)), legs.end_of(legs.vehicle(other))
        for head, first, last, end in (
            (one, order.following[other], order.preceding[ends[1]], ends[0]),
            (other, order.following[one], order.preceding[ends[0]], ends[1]),
        ):
            self.changes.add(legs.vehicle(head))
            if legs.is_depot(first):
                order.join(head, end)
            else:
                order.join(head, first)
                order.join(last, end)
        is_feasible = self.update_legs(order) & self.update_times()
        self.durations.recount_busy_time()
        return is_feasible and self.durations.delta() < math.inf

    @kernel(checked=False)
    def placing_rank(self, order: Permutation, node: int, draw: float) -> float:
        return self.insertions.rank(node, order.absence_weight(node), draw)

    @kernel(checked=False)
    def find_place(
        self, order: Permutation, node: int, ceiling: float, near: int, blink: float, rng: Random
    ) -> int:
        return self.insertions.cheapest(order, node, ceiling, near, blink, rng)

    @kernel(checked=False)
    def is_allowed(self, vetoes: NoVeto, node: int, after: int) -> bool:
        self.one_route.vehicle = self.legs.vehicle(after)
        place = 0 if self.legs.is_depot(after) else int(after)
        return vetoes.allow(self.one_route, int(node), place)
