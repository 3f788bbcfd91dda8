"""The layout of a fleet with compound requests, reloads or releases."""

import math
import os

from heurkit import Random, Values, kernel
from heurkit_permutation import Permutation
from heurkit_routing._evaluation.compound_prices import CompoundPrices
from heurkit_routing._evaluation.fleet_network import FleetNetwork
from heurkit_routing._evaluation.layouts.multi_route import MultiRoute
from heurkit_routing._evaluation.layouts.request_candidates import RequestCandidates
from heurkit_routing._evaluation.network import unsigned
from heurkit_routing._evaluation.path import Path
from heurkit_routing._evaluation.rules.rule_labels import finite
from heurkit_routing._evaluation.rules.vetoes import NoVeto
from heurkit_routing._evaluation.times.releases import ReleaseTimes
from heurkit_routing._model.limits import TOLERANCE
from heurkit_routing._model.objective import Objective

_MERGE_CHANCE = float(os.environ.get("X_MERGE", 0.5))
_HOPE = float(os.environ.get("X_HOPE", 1.0))
_HOPE_CHANCE = float(os.environ.get("X_HOPEC", 0.5))


class RequestRoutes(MultiRoute):
    """An insertion is chosen by filters and bounds, and is then priced exactly by making it."""

    requests: CompoundPrices
    candidates: RequestCandidates
    path: Path
    hope: float

    def __init__(self, order: Permutation, network: FleetNetwork, objective: Objective) -> None:
        super().__init__(order, network, objective)
        self.candidates = RequestCandidates(self.insertions, self.requests)
        self.path = Path(order.end)

    def times_and_requests(self) -> tuple[ReleaseTimes, CompoundPrices]:
        return ReleaseTimes(self.legs, self.durations), CompoundPrices(self.legs)

    @kernel(checked=False)
    def is_valid(self) -> bool:
        is_valid = True
        for vehicle in self.changes.routes():
            is_valid = is_valid and self.is_on_time(vehicle) and self.requests.is_whole(vehicle)
        return is_valid

    @kernel(checked=False)
    def is_on_time(self, vehicle: int) -> bool:
        return bool(self.times.departure[self.legs.end_of(vehicle)] < math.inf)

    # The hooks of ruin and recreate.

    @kernel(checked=False)
    def time_outlay(self) -> float:
        """Removed stops need not come back, so their service is no part of the bound."""
        return self.durations.delta()

    @kernel(checked=False)
    def has_requests(self) -> bool:
        return True

    @kernel(checked=False, inline=False)
    def complete_ruin(self, order: Permutation, items: Values, rng: Random) -> int:
        """The item that stands for a request is left out exactly if the request is."""
        requests, count = self.requests, 0
        requests.clear_marks()
        for item in items:
            lead = unsigned(requests.lead[item])
            if requests.is_new(lead):
                first = requests.committed_alternative(order, lead)
                for node in (first, unsigned(requests.delivery[first])):
                    if node and order.holds(node):
                        order.remove(node, node)
                items[count] = first or lead
                count += 1
        if self.candidates.has_reloads and rng.chance(_MERGE_CHANCE):
            self.complete_repair(order)
        self.hope = 1.0 + (_HOPE * rng.uniform() if rng.chance(_HOPE_CHANCE) else 0.0)
        return count

    @kernel(checked=False, inline=False)
    def insert_request(
        self,
        order: Permutation,
        vetoes: NoVeto,
        node: int,
        ceiling: float,
        near: int,
        blink: float,
        rng: Random,
    ) -> bool:
        requests, candidates, lead = self.requests, self.candidates, self.requests.lead[node]
        if requests.count_served(order, lead):  # a removal was refused
            return False
        if not requests.penalties[lead]:
            ceiling = min(ceiling, self.hope * requests.prizes[lead])
        candidates.find(order, lead, ceiling, near, blink, rng)
        best = -1
        for index in range(candidates.count):
            steps = candidates.steps_of(index)
            if candidates.bounds[index] >= ceiling:
                break
            if not self.is_allowed(vetoes, steps[0, 0], steps[0, 1]):
                continue
            price = self.insert_steps(order, steps)
            if price < ceiling:
                best, ceiling = index, price
                if index + 1 == candidates.count or price <= candidates.bounds[index + 1]:
                    return True
            self.remove_steps(order, steps)
        if best >= 0:
            self.insert_steps(order, candidates.steps_of(best))
        return best >= 0

    @kernel(checked=False, inline=False)
    def complete_repair(self, order: Permutation) -> None:
        legs = self.legs
        if not self.candidates.has_reloads:
            return
        for vehicle in self.changes.routes():
            node, end = legs.start_of(vehicle), legs.end_of(vehicle)
            while node != end:
                before, node = node, unsigned(legs.following[node])
                if node != end and not legs.is_stop(node) and self.drop_reload(order, node):
                    node = before

    # Exact prices.

    @kernel(checked=False, inline=False)
    def route_price(self, order: Permutation, vehicle: int) -> float:
        """The price of the staged edits, less terms that no edit of this route can change."""
        if not self.is_on_time(vehicle):
            return math.inf
        price = self.durations.weighted(order.new_cost - order.cost) + self.usage.delta_bound()
        return price + self.durations.delta()

    @kernel(checked=False, inline=False)
    def insert_steps(self, order: Permutation, steps: Values) -> float:
        """Put each of some nodes behind another, all on one route. Return the price of that."""
        vehicle = self.legs.vehicle(steps[0, 1])
        old, old_rules = self.route_price(order, vehicle), finite(self.rules.route_price(vehicle))
        for node, after in steps:
            self.link(order, node, after)
        self.resume(steps[0, 1], self.legs.following[steps[-1, 0]])
        by_rules = self.rules.route_price(vehicle) - old_rules
        self.rules.note_price(by_rules)
        if len(steps) > 1 and self.candidates.has_reloads and not self.requests.is_whole(vehicle):
            return math.inf
        return self.route_price(order, vehicle) - old + by_rules

    @kernel(checked=False, inline=False)
    def remove_steps(self, order: Permutation, steps: Values) -> None:
        """Take back `insert_steps`."""
        last = self.legs.following[steps[-1, 0]]
        for node, _ in steps:
            self.unlink(order, node)
        self.resume(steps[0, 1], last)

    @kernel(checked=False, inline=False)
    def drop_reload(self, order: Permutation, node: int) -> bool:
        """Remove a reload unless that is infeasible or raises the price, and say if it did."""
        legs, path, vehicle = self.legs, self.path, self.legs.vehicle(node)
        before, after = unsigned(legs.preceding[node]), unsigned(legs.following[node])
        path.begin(before)
        path.add(after)
        is_last = legs.is_depot(before) and legs.is_depot(after)
        if not (is_last or self.candidates.is_feasible(path.nodes())):
            return False
        old = self.route_price(order, vehicle) + self.rules.route_price(vehicle)
        self.unlink(order, node)
        self.resume(before, after)
        if self.route_price(order, vehicle) + self.rules.route_price(vehicle) <= old + TOLERANCE:
            return True
        self.link(order, node, before)
        self.resume(before, after)
        return False

    # Edits that may pass through infeasible routes.

    @kernel(checked=False)
    def link(self, order: Permutation, node: int, after: int) -> None:
        legs, node, after = self.legs, unsigned(node), unsigned(after)
        legs.assign(node, legs.vehicle(after))
        self.rules.insert(legs.vehicle(after), node)
        order.new_cost += legs.detour(node, after)
        order.join(node, legs.following[after])
        order.join(after, node)
        legs.update_around(node, after)

    @kernel(checked=False)
    def unlink(self, order: Permutation, node: int) -> None:
        legs, node, before = self.legs, unsigned(node), unsigned(self.legs.preceding[node])
        order.new_cost -= legs.cost[before] + legs.cost[node]
        self.rules.remove_between(legs.vehicle(node), before, legs.following[node])
        order.cut(node, node)
        legs.update(before)
        order.new_cost += legs.cost[before]

    @kernel(checked=False, inline=False)
    def resume(self, first: int, last: int) -> None:
        """Bring the other parts up to date, after links have changed between two nodes."""
        vehicle = self.legs.vehicle(first)
        self.changes.add(vehicle)
        self.usage.update(vehicle)
        self.invalidate(first, last)
        self.times.propagate(first, last)
