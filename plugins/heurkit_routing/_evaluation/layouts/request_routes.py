"""The layout of a fleet with compound requests, reloads or releases."""

import math
from collections.abc import Sequence

from heurkit import Random, Values, kernel
from heurkit_permutation import Permutation
from heurkit_routing._evaluation.compound_prices import CompoundPrices
from heurkit_routing._evaluation.durations.base import Durations
from heurkit_routing._evaluation.fleet_network import FleetNetwork
from heurkit_routing._evaluation.layouts.multi_route import MultiRoute
from heurkit_routing._evaluation.layouts.request_candidates import MOST_KEPT, RequestCandidates
from heurkit_routing._evaluation.layouts.trial_edits import TrialEdits
from heurkit_routing._evaluation.network import unsigned
from heurkit_routing._evaluation.rules.vetoes import NoVeto
from heurkit_routing._evaluation.times.fleet import FleetTimes
from heurkit_routing._evaluation.times.releases import ReleaseTimes
from heurkit_routing._model.objective import Objective
from heurkit_routing._reference.schedule import Scheduler

_MERGE_CHANCE = 0.5
"""The share of the moves that drop spare reloads before the repair, so that trips can regroup."""
_CLEAR_ROUTE_CHANCE = 0.005
"""A route may not pay although each of its stops does, given the others."""
_OVERPAY_CHANCE, _MAX_PRIZE_FACTOR = 0.5, 5.0
"""Likewise, several stops may pay although none does alone."""


class RequestRoutes(MultiRoute):
    """An insertion is chosen by filters and bounds, and is then priced exactly by making it."""

    requests: CompoundPrices
    candidates: RequestCandidates
    edits: TrialEdits
    prize_factor: float
    """In this move, an optional request is inserted for up to so many times its prize."""

    def __init__(self, order: Permutation, network: FleetNetwork, objective: Objective) -> None:
        super().__init__(order, network, objective)
        self.candidates = RequestCandidates(self.insertions, self.requests)
        parts = "legs", "times", "durations", "rules", "usage", "changes", "schedule"
        self.edits = TrialEdits(**{name: getattr(self, name) for name in parts})

    def expect_vetoes(self) -> None:
        self.candidates.keep_at_most(MOST_KEPT)

    def times_and_durations(self, schedulers: Sequence[Scheduler]) -> tuple[FleetTimes, Durations]:
        _, durations = super().times_and_durations(schedulers)
        return ReleaseTimes(self.legs, durations), durations

    def request_prices(self) -> CompoundPrices:
        return CompoundPrices(self.legs)

    @kernel(checked=False)
    def is_valid(self) -> bool:
        is_valid = True
        for vehicle in self.changes.routes():
            is_valid = is_valid and self.times.is_route_on_time(vehicle)
            is_valid = is_valid and self.requests.is_whole(vehicle)
        return is_valid

    # The hooks of ruin and recreate.

    @kernel(checked=False)
    def time_outlay(self) -> float:
        """Removed stops need not come back, so their service is no part of the bound."""
        return self.durations.delta()

    @kernel(checked=False)
    def has_requests(self) -> bool:
        return True

    @kernel(checked=False)
    def placing_rank(self, order: Permutation, node: int, draw: float) -> float:
        """An optional request weighs by its prize, and less than any other."""
        share = self.requests.prizes[self.requests.lead[node]] / (1.0 + self.requests.all_prizes)
        return self.insertions.rank(node, order.absence_weight(node) + float(share), draw)

    @kernel(checked=False, inline=False)
    def finish_ruin(self, order: Permutation, items: Values, rng: Random) -> int:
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
            self.drop_spare_reloads(order)
        self.prize_factor = 1.0
        if requests.all_prizes:
            if self.changes.count and rng.chance(_CLEAR_ROUTE_CHANCE):
                self.clear_route(order, self.changes.vehicles[0])
            if rng.chance(_OVERPAY_CHANCE):
                self.prize_factor += (_MAX_PRIZE_FACTOR - 1.0) * rng.uniform()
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
        requests, lead = self.requests, unsigned(self.requests.lead[node])
        if requests.count_served(order, lead):  # a removal was refused
            return False
        if requests.is_optional(lead):
            ceiling = min(ceiling, self.prize_factor * requests.absence_price(order, lead))
        self.candidates.find(order, lead, ceiling, near, blink, rng)
        return self.insert_cheapest(order, vetoes, ceiling)

    @kernel(checked=False, inline=False)
    def finish_repair(self, order: Permutation) -> None:
        if self.prize_factor > 1:
            self.drop_unprofitable_stops(order)
        if self.candidates.has_reloads:
            self.drop_spare_reloads(order)

    # Their steps.

    @kernel(checked=False)
    def insert_cheapest(self, order: Permutation, vetoes: NoVeto, ceiling: float) -> bool:
        """Try the candidates in the order of their bounds, until no other can be cheaper."""
        candidates, best = self.candidates, -1
        for rank in range(candidates.count):
            steps = candidates.steps_of(rank)
            if candidates.bounds[rank] >= ceiling:
                break
            if not self.is_allowed(vetoes, steps[0, 0], steps[0, 1]):
                continue
            price = self.edits.insert(order, steps)
            if candidates.may_split_pairs and len(steps) > 1:
                is_whole = self.requests.keeps_pairs(self.legs.vehicle(steps[0, 0]))
                price = price if is_whole else math.inf
            if price < ceiling:
                best, ceiling = rank, price
                if rank + 1 == candidates.count or price <= candidates.bounds[rank + 1]:
                    return True
            self.edits.take_back(order, steps)
        if best >= 0:
            self.edits.insert(order, candidates.steps_of(best))
        return best >= 0

    @kernel(checked=False, inline=False)
    def drop_spare_reloads(self, order: Permutation) -> None:
        legs = self.legs
        for vehicle in self.changes.routes():
            before, end = legs.start_of(vehicle), legs.end_of(vehicle)
            while legs.following[before] != end:
                node = unsigned(legs.following[before])
                is_spare = not legs.is_stop(node) and self.candidates.may_drop(node)
                if not (is_spare and self.edits.remove_if_no_worse(order, node)):
                    before = node

    @kernel(checked=False)
    def drop_unprofitable_stops(self, order: Permutation) -> None:
        """Remove each edited stop whose detour costs more than its prize, unless it is paired."""
        legs, requests = self.legs, self.requests
        for node in order.touched[: order.touched_count]:
            is_single = legs.is_stop(node) and not (
                requests.pickup[node] or requests.delivery[node]
            )
            if is_single and order.holds(node) and requests.is_optional(requests.lead[node]):
                before, after = legs.preceding[node], legs.following[node]
                direct = legs.cost_from(legs.vehicle(node), before, after)
                detour = self.durations.weighted(legs.cost[before] + legs.cost[node] - direct)
                if detour > requests.absence_price(order, node):
                    order.remove(node, node)

    @kernel(checked=False)
    def clear_route(self, order: Permutation, vehicle: int) -> None:
        legs = self.legs
        if not legs.is_empty(vehicle):
            start, end = legs.start_of(vehicle), legs.end_of(vehicle)
            order.remove(legs.following[start], legs.preceding[end])
