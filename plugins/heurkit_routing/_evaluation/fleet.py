"""The solution of a fleet: a tour in which the vehicles' starts and ends divide the routes."""

import math
from collections.abc import Sequence

import numpy as np

from heurkit import Random, Values, kernel
from heurkit_routing._evaluation.durations.base import NoDurationCost
from heurkit_routing._evaluation.durations.fleet import FleetDurationCost
from heurkit_routing._evaluation.fleet_legs import FleetLegs
from heurkit_routing._evaluation.fleet_network import FleetNetwork
from heurkit_routing._evaluation.fleet_route import ALL, FleetRoute
from heurkit_routing._evaluation.layouts.insertion_candidates import InsertionCandidates
from heurkit_routing._evaluation.layouts.move_filter import MoveFilter
from heurkit_routing._evaluation.layouts.tail_pairs import TailPairs
from heurkit_routing._evaluation.network import unsigned
from heurkit_routing._evaluation.route import Route
from heurkit_routing._evaluation.rules.limits import RouteLimits
from heurkit_routing._evaluation.rules.loads import Loads
from heurkit_routing._evaluation.times.fleet import FleetTimes
from heurkit_routing._evaluation.tour import Tour
from heurkit_routing._evaluation.vehicle_usage import VehicleUsage
from heurkit_routing._model.objective import WindowRule
from heurkit_routing._reference.schedule import Scheduler

# A kernel cannot call super().
_unlink, _link, _insertion_price = Tour.unlink, Tour.link, Tour.insertion_price
_outlay, _price_edits, _finish = Tour.outlay, Tour.price_edits, Tour.rank_among_ties

_SPARE_IN_CUT_ROUTE, _SPARE_ELSEWHERE = 0.75, 0.1
_REJOIN_CHANCE = 0.6


class Fleet(Tour):
    """Depots are items like any other, but a move that would reorder them is void.

    Only the routes that a move changes are priced, kept and restored.
    """

    network: FleetNetwork
    legs: FleetLegs
    times: FleetTimes
    usage: VehicleUsage
    loads: Loads
    limits: RouteLimits
    insertions: InsertionCandidates
    move_filter: MoveFilter
    tails: TailPairs
    own_route: FleetRoute
    route_costs: Values
    """By vehicle: the cost of the legs in the accepted order."""
    revisions: Values
    """By vehicle: how often its route has changed."""
    saved_following: Values
    is_forced: bool
    """Whether the staged move is to be made at any price."""

    def _assemble(self, schedulers: Sequence[Scheduler], rule: WindowRule) -> None:
        self.legs = legs = FleetLegs(self.network, self)
        self.times, self.loads, self.usage = FleetTimes(legs), Loads(legs), VehicleUsage(legs)
        self.limits = RouteLimits(legs, self.loads)
        self.insertions = InsertionCandidates(self.times, self.loads, self.usage)
        self.move_filter = MoveFilter(legs=legs, times=self.times, loads=self.loads)
        self.tails = TailPairs(legs=legs, times=self.times, loads=self.loads, usage=self.usage)
        is_plain = all(scheduler.is_trivial for scheduler in schedulers)
        self.durations = NoDurationCost() if is_plain else FleetDurationCost(self.usage, schedulers)
        self.route_costs, self.revisions = (
            np.zeros(len(schedulers)),
            np.zeros(len(schedulers), dtype=np.int64),
        )
        self.saved_following = self.following.copy()

    def _view(self) -> Route:
        self.own_route, whole = FleetRoute(self, self.schedule), FleetRoute(self, self.schedule)
        whole.vehicle = ALL
        return whole

    def flaw_in(self, values: Values) -> str | None:
        return super().flaw_in(values) or self.legs.flaw_in(values)

    @kernel(checked=False)
    def is_divider(self, item: int) -> bool:
        return bool(self.legs.is_depot(item))

    @kernel(checked=False)
    def count_routes(self) -> int:
        return len(self.route_costs)

    @kernel
    def route_of(self, vehicle: int) -> Route:
        if not 0 <= vehicle < self.count_routes():
            raise IndexError("route_of is out of bounds: vehicles count from 0")
        self.own_route.vehicle = vehicle
        return self.own_route

    @kernel(checked=False)
    def nodes_of(self, vehicle: int) -> Values:
        """The accepted route, with its start and its end."""
        first = self.position[self.legs.start_of(vehicle)]
        return self.values[first : self.position[self.legs.end_of(vehicle)] + 1]

    @kernel(checked=False)
    def rank_among_ties(self) -> float:
        """Of several vehicles, those that are listed first are used first."""
        return _finish(self) if self.count_routes() == 1 else float(self.usage.rank)

    # When the order changes.

    @kernel(checked=False, inline=False)
    def refresh(self) -> None:
        """Routes that the load left as they were need no work."""
        for vehicle in range(self.count_routes()):
            for node in self.nodes_of(vehicle)[:-1]:
                if self.following[node] != self.saved_following[node]:
                    self.usage.edit(vehicle)
                    break
        self.update_edited_routes()
        self.propagate_edits()
        self.moved(True)
        self.cost = self.durations.total_cost(self.route_costs.sum()) + self.usage.fixed_cost
        self.penalty = self.times.absence_in(self)

    @kernel(checked=False, inline=False)
    def moved(self, by_edits: bool) -> None:
        for vehicle in self.usage.edits():
            nodes = self.nodes_of(vehicle)
            self.route_costs[vehicle] = self.legs.commit(nodes)
            self.revisions[vehicle] += 1
            self.times.keep_route(nodes)
            self.loads.commit(vehicle)
            for node in nodes:
                self.saved_following[node] = self.following[node]
        self.durations.commit(self)
        self.usage.commit()
        self.is_forced = False

    @kernel(checked=False)
    def undo_edits(self) -> None:
        for vehicle in self.usage.edits():
            nodes = self.nodes_of(vehicle)
            self.legs.undo(vehicle, nodes)
            self.times.restore_route(nodes)
            self.loads.undo(vehicle)
            self.limits.is_stale[vehicle] = True
            self.invalidate(nodes[0], nodes[-1])
        self.durations.undo()
        self.usage.undo()
        self.is_forced = False

    @kernel(checked=False)
    def changed(self, vehicle: int) -> None:
        self.usage.recount(vehicle)
        self.limits.is_stale[vehicle] = True

    @kernel(checked=False, inline=False)
    def update_edited_routes(self) -> bool:
        """Work out the legs and loads of the edited routes afresh, and say if the loads fit."""
        self.new_cost, fits = self.cost, True
        for vehicle in self.usage.edits():
            self.new_cost += self.legs.update_route(vehicle) - self.route_costs[vehicle]
            fits &= self.loads.recompute(vehicle)
            self.changed(vehicle)
        return fits

    @kernel(checked=False, inline=False)
    def propagate_edits(self) -> bool:
        """The same for their times, and say if all are on time."""
        is_on_time = True
        for vehicle in self.usage.edits():
            start, end = self.legs.start_of(vehicle), self.legs.end_of(vehicle)
            self.times.propagate(start, end)
            self.invalidate(start, end)
            is_on_time &= self.times.departure[end] < math.inf
        return is_on_time

    # Moves that are staged by position become edits.

    @kernel(checked=False)
    def price_blocks(self) -> float:
        least = self.move_filter.least_change(self)
        if least == math.inf:
            return least
        if self.durations.max_increase() == 0 and self.durations.weighted(least) > self.limit:
            return float(self.durations.weighted(least))
        if not self.move_filter.may_exchange(self):
            return math.inf
        self.write_draft()
        return self.price_draft()

    @kernel(checked=False, inline=False)
    def price_draft(self) -> float:
        if not self.move_filter.keeps_depots(self):
            return math.inf
        self.link_draft()
        is_possible = (
            self.restage_as_edits() and self.update_edited_routes() and self.propagate_edits()
        )
        return self.price_edits() if is_possible else math.inf

    @kernel(checked=False)
    def link_draft(self) -> None:
        before, is_out = unsigned(self.values[self.first - 1]), self.first > self.position[self.end]
        vehicle = self.legs.vehicle(before)
        for node in self.draft[self.first : self.stop + 1]:
            node = unsigned(node)
            if is_out and self.holds(node):
                self.touch(node)
                self.following[node] = 0
            elif not is_out and self.following[before] != node:
                self.join(before, node)
                self.usage.edit(vehicle)
            vehicle = self.legs.vehicle(node) if self.legs.is_depot(node) else vehicle
            before, is_out = node, is_out or node == self.end

    # Edits.

    @kernel(checked=False)
    def unlink(self, first: int, last: int) -> bool:
        legs, vehicle = self.legs, self.legs.vehicle(first)
        if legs.is_depot(first) or legs.is_depot(last) or legs.vehicle(last) != vehicle:
            return False
        node, after = unsigned(first), self.following[last]
        self.usage.edit(vehicle)
        while node != after:
            self.loads.add(vehicle, node, -1.0)
            node = unsigned(self.following[node])
        is_cut = _unlink(self, first, last)
        if not is_cut:
            self.loads.recompute(vehicle)
        self.changed(vehicle)
        return is_cut

    @kernel(checked=False)
    def link(self, item: int, after: int) -> None:
        """What is put behind the end of a route begins the next."""
        after = unsigned(self.following[after] if self.legs.is_end(after) else after)
        vehicle = self.legs.vehicle_of[item] = self.legs.vehicle(after)
        self.new_cost += 0.0 if self.loads.admits(vehicle, item) else math.inf
        self.usage.edit(vehicle)
        self.loads.add(vehicle, item, 1.0)
        _link(self, item, after)
        self.changed(vehicle)

    @kernel(checked=False)
    def places(self, item: int) -> Values:
        self.insertions.list_all(item)
        self.places_listed += self.insertions.count
        places = self.place_list[: self.insertions.count]
        places[:] = self.insertions.places[: self.insertions.count]
        return places

    @kernel(checked=False)
    def insertion_price(self, item: int, after: int, ceiling: float) -> float:
        vehicle = self.legs.vehicle(after)
        if self.legs.is_end(after) or not self.loads.admits(vehicle, item):
            return math.inf
        opening = float(self.usage.opening_price(vehicle, self.penalty))
        if opening == math.inf:
            return opening
        return opening + _insertion_price(self, item, after, ceiling - opening)

    @kernel(checked=False)
    def is_place_allowed(self, item: int, after: int) -> bool:
        if not self.limits.allow(item, after):
            return False
        self.own_route.vehicle = self.legs.vehicle(after)
        place = 0 if self.legs.is_depot(after) else int(after)
        return self.vetoes.allow(self.own_route, int(item), place)

    @kernel(checked=False)
    def outlay(self) -> float:
        return _outlay(self) + self.usage.fixed_change()

    @kernel(checked=False, inline=False)
    def price_edits(self) -> float:
        usage, limit = self.usage, math.inf if self.is_forced else self.limit
        if self.new_cost == math.inf or usage.is_barred(usage.fixed_cost, self.penalty):
            return math.inf
        self.limit = limit - usage.fixed_change()  # for the timesheet, which may give up
        price = _price_edits(self) + usage.fixed_change()
        self.limit, self.new_cost = limit, self.new_cost + usage.fixed_change()
        for vehicle in usage.edits():
            if price <= limit and not self.limits.hold(vehicle):
                return math.inf
        return -math.inf if self.is_forced and price < math.inf else float(price)

    # What ruin and recreate asks.

    @kernel(checked=False)
    def chance_to_spare(self, item: int) -> float:
        is_cut = self.usage.is_edited[self.legs.vehicle(item)]
        return _SPARE_IN_CUT_ROUTE if is_cut else _SPARE_ELSEWHERE

    @kernel(checked=False, inline=False)
    def rejoin_cuts(self, cuts: Values, rng: Random) -> None:
        """Exchange the tails of two routes, if some two can."""
        one, other = self.tails.best_pair(cuts, rng) if rng.chance(_REJOIN_CHANCE) else (0, 0)
        if one == other:
            return
        ends = self.legs.end_of(self.legs.vehicle(one)), self.legs.end_of(self.legs.vehicle(other))
        for head, first, last, end in (
            (one, self.following[other], self.preceding[ends[1]], ends[0]),
            (other, self.following[one], self.preceding[ends[0]], ends[1]),
        ):
            self.usage.edit(self.legs.vehicle(head))
            if self.legs.is_depot(first):
                self.join(head, end)
            else:
                self.join(head, first)
                self.join(last, end)
        if not self.update_edited_routes() & self.propagate_edits():
            self.new_cost = math.inf
        self.durations.recount_busy_time()

    @kernel(checked=False)
    def placing_rank(self, item: int, draw: float) -> float:
        return self.insertions.rank(item, self.absence_weight(item), draw)

    @kernel(checked=False)
    def find_place(
        self, item: int, ceiling: float, near_count: int, blink: float, rng: Random
    ) -> int:
        return self.insertions.cheapest(self, item, ceiling, near_count, blink, rng)
