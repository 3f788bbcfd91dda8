"""The solution of a routing problem, for one vehicle or for a fleet."""

import math
from collections.abc import Sequence
from typing import Any

from heurkit import Random, Values, kernel
from heurkit_permutation import Permutation
from heurkit_routing._evaluation.change_log import ChangeLog
from heurkit_routing._evaluation.durations.base import Durations
from heurkit_routing._evaluation.fleet_network import FleetNetwork
from heurkit_routing._evaluation.layouts.base import Layout
from heurkit_routing._evaluation.layouts.multi_route import MultiRoute
from heurkit_routing._evaluation.layouts.request_routes import RequestRoutes
from heurkit_routing._evaluation.layouts.single_route import SingleRoute
from heurkit_routing._evaluation.legs import Legs
from heurkit_routing._evaluation.network import Network, unsigned
from heurkit_routing._evaluation.priority_levels import PriorityLevels
from heurkit_routing._evaluation.request_prices import RequestPrices
from heurkit_routing._evaluation.route import Route
from heurkit_routing._evaluation.rules.route_rules import Rules
from heurkit_routing._evaluation.rules.vetoes import NoVeto, vetoes_of
from heurkit_routing._evaluation.times.base import Times
from heurkit_routing._evaluation.vehicle_usage import Usage
from heurkit_routing._graph.rule import Rule
from heurkit_routing._model.limits import TOLERANCE
from heurkit_routing._model.objective import TRAVEL, Objective, WindowRule
from heurkit_routing._reference.folds import fold_route

_PLACES_PER_MOVE, _MOVES_PER_EDIT = 8, 6
"""Rough ratios of running time: of a position's price, a block move, and a reinserted stop."""
_MOVES_PER_WEIGHT_UPDATE, _HEAT = 15, 6.0
"""While a route is eliminated: how much slower the urgencies change, and how much hotter it is."""
_SCANNED_PLACES = 100
"""The mean number of positions that are scanned for a stop whose windows cannot bind."""


class Tour(Permutation):
    """A giant tour of all routes, assembled from parts that each evaluate one concern.

    The parts read the order and answer in numbers. Each price is the sum of their deltas, asked for
    from the cheapest part to the slowest, so that most moves are refused early. A part that an
    instance does not need compiles to nothing. Until a move is priced, `new_cost` holds the
    committed cost plus the delta of the legs.
    """

    network: Network
    layout: Layout
    legs: Legs
    times: Times
    durations: Durations
    rules: Rules
    usage: Usage
    requests: RequestPrices
    levels: PriorityLevels
    changes: ChangeLog
    vetoes: NoVeto
    route: Route
    """What neighborhoods and constraints may read of the places and times."""
    is_forced: bool
    """Whether the staged move is to be made at any price."""
    places_listed: int
    """The positions that were listed since `staged_work` was last asked."""

    def __init__(
        self, values: Values, network: Network, rule: WindowRule, objective: Objective = TRAVEL
    ) -> None:
        super().__init__(values, network.near, may_leave_out=rule == "hard")
        if isinstance(network, FleetNetwork):
            routes = MultiRoute if network.graph.request_set.is_plain else RequestRoutes
            self.layout = routes(self, network, objective)
        else:
            self.layout = SingleRoute(self, network, rule, objective)
        self.network, self.requests, layout = network, self.layout.requests, self.layout
        self.legs, self.times, self.durations = layout.legs, layout.times, layout.durations
        self.rules, self.usage, self.changes = layout.rules, layout.usage, layout.changes
        self.route, self.vetoes = layout.route, NoVeto()
        self.levels = layout.levels

    def heed_constraints(self, constraints: Sequence[Any]) -> None:
        del vars(self)["vetoes"]  # nothing is compiled yet, so the field may still change its type
        self.vetoes = vetoes_of(constraints)
        if constraints:
            self.times.track_every_stop()
            self.layout.expect_vetoes()

    def flaw_in(self, values: Values) -> str | None:
        return super().flaw_in(values) or self.legs.flaw_in(values)

    def largest_term(self) -> float:
        """The effect of a missing road, which may make every stop late."""
        longest = self.network.time_scale * self.network.travel.max()
        return float(len(self.values) * max(self.network.cost.max(), longest))

    def cost_of_rule(self, rule: Rule) -> float:
        """What one of a config's rules charges for the committed routes."""
        graph = self.network.graph
        routes = [
            (one, self.legs.nodes_of(self, one.index)[1:-1].tolist()) for one in graph.vehicles
        ]
        listed = self.network.listed_rules if isinstance(self.network, FleetNetwork) else ()
        parts = next((one.parts for one in listed if one.rule == rule), ())
        return math.fsum(fold_route(part, graph, *route).cost for part in parts for route in routes)

    def between_bursts(self) -> None:
        self.durations.grow()

    @kernel(checked=False)
    def count_routes(self) -> int:
        """The number of vehicles, used or not."""
        return len(self.changes.revisions)

    @kernel
    def route_of(self, vehicle: int) -> Route:
        """The view of one vehicle's route, counting from 0. It lasts until the next call."""
        return self.layout.route_of(vehicle)

    @kernel(checked=False)
    def is_divider(self, item: int) -> bool:
        return not self.legs.is_stop(item)

    @kernel(checked=False)
    def rank_among_ties(self) -> float:
        return self.layout.tie_breaker()

    @kernel(checked=False)
    def staged_work(self) -> int:
        places, self.places_listed = self.places_listed, 0
        return 1 + places // _PLACES_PER_MOVE + self.touched_count * _MOVES_PER_EDIT

    # Commit and undo.

    @kernel(checked=False, inline=False)
    def refresh(self) -> None:
        self.layout.update(self)
        self.commit()
        self.cost = self.durations.total_cost(self.legs.total_cost()) + self.usage.total_cost()
        self.cost += self.requests.total_cost() + self.rules.total_cost()
        self.penalty = self.total_penalty()

    @kernel(checked=False)
    def moved(self, by_edits: bool) -> None:
        if not by_edits:
            self.layout.update(self)
        self.commit()
        if abs(self.new_penalty) < TOLERANCE and self.total_penalty() == 0:
            self.new_penalty = 0.0  # feasible means exactly 0, whatever the deltas added up to

    @kernel(checked=False, inline=False)
    def commit(self) -> None:
        for vehicle in self.changes.routes():
            nodes = self.legs.nodes_of(self, vehicle)
            self.legs.commit(vehicle, nodes)
            self.times.commit(self, nodes)
            self.rules.commit(vehicle)
        self.durations.commit(self)
        self.usage.commit()
        self.requests.commit(self)
        self.changes.clear(is_committed=True)
        self.is_forced = False

    @kernel(checked=False)
    def undo_edits(self) -> None:
        for vehicle in self.changes.routes():
            nodes = self.legs.nodes_of(self, vehicle)
            self.legs.undo(self, vehicle, nodes)
            self.times.undo(nodes)
            self.rules.undo(vehicle)
            self.layout.schedule.is_stale[vehicle] = True
        self.durations.undo(self)
        self.usage.undo()
        self.changes.clear(is_committed=False)
        self.is_forced = False

    @kernel(checked=False)
    def total_penalty(self) -> float:
        return self.times.penalty() + self.requests.total_penalty(self)

    # Moves that are staged by position.

    @kernel(checked=False)
    def price_blocks(self) -> float:
        return self.layout.price_blocks(self)

    @kernel(checked=False)
    def price_draft(self) -> float:
        return self.layout.price_draft(self)

    # Removals and insertions.

    @kernel(checked=False)
    def unlink(self, first: int, last: int) -> bool:
        legs, vehicle = self.legs, self.legs.vehicle(first)
        if legs.is_depot(first) or legs.is_depot(last) or legs.vehicle(last) != vehicle:
            return False
        self.changes.add(vehicle)
        before, after = self.preceding[first], self.following[last]
        removed_penalty = self.times.check_removal(first, last)
        if removed_penalty == math.inf or not self.durations.check_removal(before, after):
            return False
        self.new_cost -= legs.cost_between(before, after)
        self.times.before_removal(first, last)
        self.rules.remove_between(vehicle, before, after)
        self.cut(first, last)
        self.layout.invalidate(before, after)
        self.usage.update(vehicle)
        legs.update(before)
        self.new_cost += legs.cost[before]
        self.new_penalty += self.times.propagate(before, after) - removed_penalty
        return True

    @kernel(checked=False)
    def link(self, item: int, after: int) -> None:
        """A stop that is put behind the end of a route begins the next route."""
        legs = self.legs
        after = unsigned(self.following[after] if legs.is_between_routes(after) else after)
        vehicle, is_on_time = legs.vehicle(after), self.times.can_insert(item, after)
        self.new_cost += legs.detour(item, after) if is_on_time else math.inf
        self.changes.add(vehicle)
        legs.assign(item, vehicle)
        self.rules.insert(vehicle, item, after)
        self.durations.before_insertion(self, item, after)
        self.join(item, self.following[after])
        self.join(after, item)
        self.layout.invalidate(after, self.following[item])
        self.usage.update(vehicle)
        if is_on_time:
            legs.update_around(item, after)
            self.new_penalty += self.times.propagate(after, self.following[item])

    @kernel(checked=False)
    def insertion_price(self, item: int, after: int, ceiling: float) -> float:
        vehicle = self.legs.vehicle(after)
        if self.legs.is_between_routes(after) or not self.rules.admits(vehicle, item):
            return math.inf
        opening = float(self.usage.opening_price(vehicle, self.penalty))
        if opening == math.inf:
            return opening
        ceiling -= opening
        detour = self.durations.weighted(self.legs.detour(item, after))
        time_cost = self.durations.insertion_bound(self, item, after)
        price = self.times.insertion_price(item, after, detour, self.pressure, ceiling - time_cost)
        if price < ceiling - time_cost:
            time_cost = self.durations.insertion_price(item, after, time_cost)
        price = float(price + time_cost)
        if price < ceiling:
            price += self.rules.insertion_price(item, after)
        if price >= ceiling or self.layout.is_allowed(self.vetoes, item, after):
            return opening + price
        return math.inf

    @kernel(checked=False, inline=False)
    def price_edits(self) -> float:
        fixed = self.usage.delta(self.penalty)
        if self.new_cost == math.inf or fixed == math.inf:
            return math.inf
        price = self.durations.weighted(self.change())
        absences, prizes = self.requests.price_edits(self)
        limit = math.inf if self.is_forced else self.limit
        fixed_price = fixed - self.heat_discount()
        others = fixed_price + self.unless_waived(prizes + self.rules.delta_bound())
        price, cost = self.durations.price_edits(self, price + absences, limit - others)
        if price + others > limit or price == math.inf:
            return float(price + others)
        by_rules = self.rules.delta()
        if by_rules == math.inf or not self.layout.is_valid():
            return math.inf
        self.new_cost = cost + fixed + prizes + by_rules
        price += fixed_price + self.unless_waived(prizes + by_rules)
        return -math.inf if self.is_forced else float(price)

    @kernel(checked=False)
    def heat_discount(self) -> float:
        """What is taken off each price while stops are crowded out, as if the chain were hotter."""
        heat = _HEAT if self.usage.is_eliminating(self.penalty) else self.levels.heat
        return (heat - 1.0) * self.limit if heat > 1 and 0 < self.limit < math.inf else 0.0

    @kernel(checked=False)
    def unless_waived(self, change: float) -> float:
        """The price of a change in prizes and rules' prices, which no pressure need outweigh.

        A move that leaves less out pays nothing for it, and one that leaves more out earns nothing.
        """
        return 0.0 if change * (self.new_penalty - self.penalty) < 0 else change

    # Bounds and hooks for ruin and recreate, which `Permutation` describes.

    @kernel(checked=False)
    def outlay(self) -> float:
        """Where waiting is penalized, a removal adds waits that the insertions take back."""
        if self.times.charges_waiting():
            return self.new_cost - self.cost - self.pressure * self.penalty
        delta = self.durations.weighted(self.change()) + self.layout.time_outlay()
        return delta + self.usage.delta_bound() + self.rules.delta_bound() - self.heat_discount()

    @kernel(checked=False)
    def least_price(self, item: int) -> float:
        return float(self.durations.weighted(self.network.min_detour[item]))

    @kernel(checked=False)
    def least_price_beside(self, item: int, rank: int) -> float:
        detour = self.legs.min_detour_beside[item, rank]
        return float(self.durations.weighted(detour) + self.durations.detour_bound(detour))

    @kernel(checked=False)
    def absence_price(self, item: int) -> float:
        """Serving a stop that was left out pays only for its legs, so the rest is added here."""
        price = self.requests.absence_price(self, item)
        if self.is_left_out(item) and self.absence_weight(item):
            price += self.durations.max_increase()
            price += self.requests.max_increase() + self.rules.max_increase()
        return float(price)

    @kernel(checked=False)
    def absence_weight(self, item: int) -> float:
        return self.levels.scale * self.requests.absence_weight(self, item)

    @kernel(checked=False)
    def scale_weights(self) -> None:
        self.levels.update(self)

    @kernel(checked=False)
    def is_worth_a_scan(self, item: int, rng: Random) -> bool:
        """A stop that is always open seldom has a good position far away."""
        if self.network.can_bind[item] or self.is_left_out(item):
            return True
        return rng.chance(_SCANNED_PLACES / self.size)

    @kernel(checked=False)
    def is_worth_a_try(self, item: int, rng: Random) -> bool:
        """A stop below the current level of priority seldom pays for its detour."""
        weight = self.absence_weight(item)
        return self.levels.scale == 1 or not 0 < weight < 1 or rng.chance(weight)

    @kernel(checked=False)
    def moves_per_weight_update(self) -> int:
        """Doing without a vehicle takes long rearrangements, which fast weights would cut short."""
        return _MOVES_PER_WEIGHT_UPDATE if self.usage.is_eliminating(self.penalty) else 1

    @kernel(checked=False)
    def places(self, item: int) -> Values:
        places = self.layout.places(self, item)
        self.places_listed += len(places)
        return places

    @kernel(checked=False)
    def chance_to_spare(self, item: int) -> float:
        return self.layout.chance_to_spare(self, item)

    @kernel(checked=False)
    def rejoin_cuts(self, cuts: Values, rng: Random) -> None:
        self.layout.rejoin_cuts(self, cuts, rng)

    @kernel(checked=False)
    def placing_rank(self, item: int, draw: float) -> float:
        return self.layout.placing_rank(self, item, draw)

    @kernel(checked=False)
    def find_place(
        self, item: int, ceiling: float, near_count: int, blink: float, rng: Random
    ) -> int:
        return self.layout.find_place(self, item, ceiling, near_count, blink, rng)

    @kernel(checked=False)
    def unassigned(self) -> Values:
        return self.requests.unassigned(self)

    @kernel(checked=False)
    def has_requests(self) -> bool:
        return self.layout.has_requests()

    @kernel(checked=False)
    def finish_ruin(self, items: Values, rng: Random) -> int:
        return self.layout.finish_ruin(self, items, rng)

    @kernel(checked=False)
    def insert_request(
        self, item: int, ceiling: float, near_count: int, blink: float, rng: Random
    ) -> bool:
        return self.layout.insert_request(self, self.vetoes, item, ceiling, near_count, blink, rng)

    @kernel(checked=False)
    def finish_repair(self) -> None:
        self.layout.finish_repair(self)
