"""The search for the cheapest ways to insert a request."""

import numpy as np

from heurkit import Random, State, Values, kernel
from heurkit_permutation import Permutation
from heurkit_routing._evaluation.compound_prices import CompoundPrices
from heurkit_routing._evaluation.durations.base import Durations
from heurkit_routing._evaluation.fleet_legs import FleetLegs
from heurkit_routing._evaluation.layouts.insertion_candidates import NOWHERE, InsertionCandidates
from heurkit_routing._evaluation.network import unsigned
from heurkit_routing._evaluation.rules.route_rules import RouteRules
from heurkit_routing._evaluation.splice import Splice
from heurkit_routing._evaluation.times.fleet import FleetTimes
from heurkit_routing._graph.graph import Graph

MOST_KEPT, _MOST_STEPS = 6, 3
_OPTIONAL_SCAN_CHANCE = 0.1
"""Most optional requests have no position that pays, so few get a scan of all."""
_LEAST_SERVED_SHARE = 0.25


class RequestCandidates(State):
    """The insertions of one request that have the least detours, of those that pass the filters.

    Each has the one or two stops of an alternative, and may have a reload before or after them. It
    is held as the steps that `TrialEdits` takes.
    """

    legs: FleetLegs
    times: FleetTimes
    rules: RouteRules
    requests: CompoundPrices
    positions: InsertionCandidates
    path: Splice
    """The alternative in hand, in place on a route."""
    variant: Splice
    """That path with a reload."""
    has_reloads: bool
    may_split_pairs: bool
    """Whether a new reload could come between a pickup and its delivery, which no filter sees."""
    pools: Values
    """By vehicle and by each of its facilities: the range of that facility's nodes, or 0 and 0."""
    bounds: Values
    """By rank: the price of the legs and of the vehicle, which is a lower bound on the whole."""
    steps: Values
    lengths: Values
    count: int
    ceiling: float
    """The bound that a further insertion must beat."""

    def __init__(self, positions: InsertionCandidates, requests: CompoundPrices) -> None:
        self.legs, self.times, self.rules = positions.legs, positions.times, positions.rules
        self.positions, self.requests = positions, requests
        self.path, self.variant = Splice(self.legs.end), Splice(self.legs.end)
        network = self.legs.network
        self.has_reloads, self.pools = bool(network.graph.facilities), _pools(network.graph)
        self.may_split_pairs = self.has_reloads and bool(network.graph.request_set.delivery_of)
        is_exact = type(positions.durations) is Durations and not network.listed_rules
        self.keep_at_most(1 if is_exact and not self.may_split_pairs else MOST_KEPT)

    def keep_at_most(self, count: int) -> None:
        """Set the number of candidates. One is enough where the bounds are exact."""
        self.bounds, self.lengths = np.zeros(count), np.zeros(count, dtype=np.int64)
        self.steps = np.zeros((count, _MOST_STEPS, 2), dtype=np.uint32)

    @kernel(checked=False)
    def steps_of(self, rank: int) -> Values:
        return self.steps[rank, : self.lengths[rank]]

    @kernel(checked=False, inline=False)
    def find(
        self, order: Permutation, lead: int, ceiling: float, near: int, blink: float, rng: Random
    ) -> None:
        """Find those under `ceiling`: beside near stops if there are any, or else anywhere."""
        positions, requests = self.positions, self.requests
        self.count, self.ceiling = 0, ceiling
        near = int(near / max(_LEAST_SERVED_SHARE, requests.served_share))
        for is_full_scan in (False, True):
            first = unsigned(lead)
            while first:
                if is_full_scan:
                    positions.list_all(first)
                else:
                    positions.list_near(first, near, rng)
                    if self.has_reloads:
                        positions.add_beside_reloads()
                self.try_positions(order, first, blink, rng)
                first = unsigned(requests.next_alternative[first])
            if self.count or not self.ceiling > 0:
                break
            if requests.is_optional(lead) and not rng.chance(_OPTIONAL_SCAN_CHANCE):
                break

    @kernel(checked=False)
    def may_drop(self, node: int) -> bool:
        """Whether a route passes the filters without one of its nodes."""
        before, after = self.legs.preceding[node], self.legs.following[node]
        self.path.start_at(before)
        self.path.add(after)
        is_last = self.legs.is_depot(before) and self.legs.is_depot(after)
        return is_last or self.is_feasible(self.path.nodes())

    @kernel(checked=False)
    def try_positions(self, order: Permutation, first: int, blink: float, rng: Random) -> None:
        """Try an alternative with its first stop at each position that is listed."""
        positions, path, legs = self.positions, self.path, self.legs
        rate, second = positions.durations.weighted(1.0), unsigned(self.requests.delivery[first])
        positions.filter(first, self.ceiling / rate)
        after, detour = positions.pop_shortest(self.ceiling / rate)
        while after != NOWHERE:
            after, vehicle = unsigned(after), legs.vehicle(after)
            bound = rate * detour + positions.usage.opening_price(vehicle, order.penalty)
            if bound < self.ceiling and self.rules.admits(vehicle, first):
                path.start_at(after)
                path.add(first)
                if second:
                    self.try_deliveries(second, bound, blink, rng)
                elif not rng.chance(blink):
                    self.try_path(legs.following[after], bound)
            after, detour = positions.pop_shortest(self.ceiling / rate)

    @kernel(checked=False, inline=False)
    def try_deliveries(self, delivery: int, bound: float, blink: float, rng: Random) -> None:
        """Extend a path that ends at a pickup along its trip, and try the delivery at each node."""
        legs, times, path = self.legs, self.times, self.path
        after, node = unsigned(path.buffer[0]), unsigned(path.buffer[1])
        vehicle, following = legs.vehicle(after), unsigned(legs.following[after])
        rate, due = self.positions.durations.weighted(1.0), legs.network.due[delivery]
        clock = times.departure_via(vehicle, after, node, times.departure[after])
        leg_cost = legs.cost_from(vehicle, node, following)
        leg_time = legs.time_from(vehicle, node, following)
        while clock <= due:
            inward = legs.cost_to(vehicle, delivery, node)
            outward = legs.cost_from(vehicle, delivery, following)
            whole = bound + rate * (inward + outward - leg_cost)
            if whole < self.ceiling:
                leaves = times.departure_via(vehicle, node, delivery, clock)
                if times.can_rejoin(vehicle, delivery, following, leaves) and not rng.chance(blink):
                    path.add(delivery)
                    self.try_path(following, whole)
                    path.count -= 1
            if not legs.is_stop(following):
                break
            arrival = legs.propagation.arrival(node, following, leg_time, clock)
            clock = times.departure_after(node, following, arrival)
            if clock > times.latest[following]:
                break
            node, following = following, unsigned(legs.following[following])
            leg_cost, leg_time = legs.cost[node], legs.time[node]
            path.add(node)

    @kernel(checked=False, inline=False)
    def try_path(self, last: int, bound: float) -> None:
        """Try the path with `last` as its end: as it is, and with a reload at either end."""
        legs, path, vehicle = self.legs, self.path, self.legs.vehicle(last)
        path.add(last)
        self.offer(path.nodes(), bound)
        for first_node, end_node in self.pools[vehicle]:
            reload = unsigned(first_node)
            while reload < end_node and legs.following[reload]:
                reload += 1
            if reload < end_node:
                self.try_reload(reload, 1, bound)
                self.try_reload(reload, path.count - 1, bound)
        path.count -= 1

    @kernel(checked=False, inline=False)
    def try_reload(self, reload: int, index: int, bound: float) -> None:
        """Try the path with a reload before its node at `index`."""
        legs, nodes, variant = self.legs, self.path.nodes(), self.variant
        vehicle, before, after = legs.vehicle(nodes[0]), nodes[index - 1], nodes[index]
        via = legs.cost_from(vehicle, before, reload) + legs.cost_from(vehicle, reload, after)
        bound += self.positions.durations.weighted(via - legs.cost_from(vehicle, before, after))
        is_idle = legs.is_idle_trip(before, reload) or legs.is_idle_trip(reload, after)
        if bound < self.ceiling and not is_idle:
            variant.count = 0
            for number, node in enumerate(nodes):
                if number == index:
                    variant.add(reload)
                variant.add(node)
            self.offer(variant.nodes(), bound)

    @kernel(checked=False)
    def is_feasible(self, path: Values) -> bool:
        """Whether a path keeps the rules, and the windows if there were no breaks."""
        return self.rules.allows_path(path) and self.times.allows_path(path)

    @kernel(checked=False, inline=False)
    def offer(self, path: Values, bound: float) -> None:
        """Keep a path's insertion at its rank, if it is feasible."""
        if not self.is_feasible(path):
            return
        self.count = min(self.count + 1, len(self.bounds))
        rank = self.count - 1
        while rank and self.bounds[rank - 1] > bound:
            self.bounds[rank], self.lengths[rank] = self.bounds[rank - 1], self.lengths[rank - 1]
            for step in range(_MOST_STEPS):
                self.steps[rank, step, 0] = self.steps[rank - 1, step, 0]
                self.steps[rank, step, 1] = self.steps[rank - 1, step, 1]
            rank -= 1
        length = 0
        for index in range(1, len(path) - 1):
            if not self.legs.following[path[index]]:
                self.steps[rank, length, 0] = path[index]
                self.steps[rank, length, 1] = path[index - 1]
                length += 1
        self.bounds[rank], self.lengths[rank] = bound, length
        if self.count == len(self.bounds):
            self.ceiling = self.bounds[self.count - 1]


def _pools(graph: Graph) -> Values:
    """The value of `RequestCandidates.pools`. The nodes of one facility are consecutive."""
    nodes = {one: graph.reload_nodes(one) for one in set(graph.facilities.values())}
    ranges = {one: (own[0], own[-1] + 1) for one, own in nodes.items()}
    reloads = graph.request_set.reloads
    width = max(map(len, reloads.values()), default=0)
    pools = np.zeros((len(graph.vehicles), width, 2), dtype=np.uint32)
    for vehicle, facilities in reloads.items():
        pools[vehicle, : len(facilities)] = [ranges.get(one, (0, 0)) for one in facilities]
    return pools
