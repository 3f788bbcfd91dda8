"""The solution of the tour problem: an order that has legs, times and a timesheet."""

import math
from collections.abc import Sequence
from typing import Any

from heurkit import Random, Values, kernel
from heurkit_permutation import Permutation
from heurkit_routing._evaluation.durations.base import NoDurationCost
from heurkit_routing._evaluation.durations.cost import DurationCost
from heurkit_routing._evaluation.final_schedule import FinalSchedule
from heurkit_routing._evaluation.legs import Legs
from heurkit_routing._evaluation.network import Network
from heurkit_routing._evaluation.route import Route
from heurkit_routing._evaluation.rules.vetoes import NoVeto, vetoes_of
from heurkit_routing._evaluation.times.base import Times
from heurkit_routing._evaluation.times.gated import GatedTimes
from heurkit_routing._evaluation.times.hard import HardTimes
from heurkit_routing._evaluation.times.soft import SoftTimes
from heurkit_routing._model.limits import TOLERANCE
from heurkit_routing._model.objective import TRAVEL, Objective, WindowRule
from heurkit_routing._reference.schedule import Scheduler

_PLACES_PER_MOVE, _MOVES_PER_EDIT = 8, 6
"""About how the times of a place's price, a block move and an edit with its near places compare."""
_SCANNED_PLACES = 100
"""On average, for a stop whose windows cannot bind."""


class Tour(Permutation):
    """Each price is the legs' share, the times' and the timesheet's, asked for from quick to slow.

    Until a move is priced, `new_cost` counts the change of the legs alone.
    """

    network: Network
    legs: Legs
    times: Times
    durations: NoDurationCost
    schedule: FinalSchedule
    route: Route
    """What neighborhoods and constraints may read of the places and times."""
    vetoes: NoVeto
    places_listed: int
    """Since `staged_work` was last asked."""

    def __init__(
        self, values: Values, network: Network, rule: WindowRule, objective: Objective = TRAVEL
    ) -> None:
        super().__init__(values, network.near, may_leave_out=rule == "hard")
        self.network, graph = network, network.graph
        schedulers = [Scheduler(graph, vehicle, objective) for vehicle in graph.vehicles]
        self._assemble(schedulers, rule)
        is_open = [
            not (
                scheduler.vehicle.has_shift_start
                or scheduler.has_free_departure
                or rule == "nearest"
            )
            for scheduler in schedulers
        ]
        self.schedule = FinalSchedule(self.legs, self.times, self.durations, is_open)
        self.route, self.vetoes = self._view(), NoVeto()

    def _assemble(self, schedulers: Sequence[Scheduler], rule: WindowRule) -> None:
        self.legs = Legs(self.network, self)
        if rule != "hard":
            self.times = SoftTimes(self.legs, rule)
        else:
            self.times = (GatedTimes if self.network.is_loose else HardTimes)(self.legs)
        self.durations = (
            NoDurationCost() if schedulers[0].is_trivial else DurationCost(self.legs, schedulers)
        )

    def _view(self) -> Route:
        return Route(self, self.schedule)

    def heed_constraints(self, constraints: Sequence[Any]) -> None:
        del vars(self)["vetoes"]  # nothing is compiled yet, so the field may still change its type
        self.vetoes = vetoes_of(constraints)
        if constraints:
            self.times.track_every_stop()

    def largest_term(self) -> float:
        """A road that is all but closed, which may make every stop late."""
        return float(
            len(self.values)
            * max(self.network.cost.max(), self.network.time_scale * self.network.travel.max())
        )

    def between_bursts(self) -> None:
        self.durations.grow()

    @kernel(checked=False)
    def refresh(self) -> None:
        self.propagate_span()
        self.durations.commit(self)
        self.cost = self.durations.total_cost(self.legs.cost_between(0, self.end))
        self.penalty = self.times.commit(self)

    @kernel(checked=False)
    def moved(self, by_edits: bool) -> None:
        if not by_edits:
            self.propagate_span()
        self.durations.commit(self)
        if self.times.commit(self) == 0 and abs(self.new_penalty) < TOLERANCE:
            self.new_penalty = 0.0  # on time means exactly 0

    @kernel(checked=False, inline=False)
    def propagate_span(self) -> None:
        """Bring the legs and the times up to date with `values` from `first` to `stop`."""
        first, last = max(self.first - 1, 0), min(self.stop, self.position[self.end])
        if first < last:
            for node in self.values[first:last]:
                self.legs.update(node)
            self.times.propagate(self.values[first], self.values[last])
            self.invalidate(self.values[first], self.values[last])

    @kernel(checked=False)
    def invalidate(self, first: int, last: int) -> None:
        """Tell the parts that work only when asked of a change between two nodes."""
        self.durations.invalidate(first, last)
        self.schedule.is_stale[self.legs.vehicle(first)] = True

    @kernel(checked=False)
    def rank_among_ties(self) -> float:
        """The finish."""
        return float(self.durations.finish(self.times.departure_at(self.end)))

    @kernel(checked=False)
    def count_routes(self) -> int:
        """One for each vehicle, whether it is used or not."""
        return 1

    @kernel(checked=False)
    def route_of(self, vehicle: int) -> Route:
        """The view of one vehicle's route, counting from 0. It lasts until the next call."""
        return self.route

    @kernel(checked=False)
    def staged_work(self) -> int:
        places, self.places_listed = self.places_listed, 0
        return 1 + places // _PLACES_PER_MOVE + self.touched_count * _MOVES_PER_EDIT

    # Moves that are staged by position.

    @kernel(checked=False)
    def price_blocks(self) -> float:
        if self.stop > self.position[self.end]:
            return self.price_draft()
        change = self.legs.block_move_delta(self)
        least = (
            self.durations.weighted(change)
            - self.durations.max_saving()
            + self.times.block_move_bound(self)
        )
        return float(least) if least > self.limit else self.price_times(change)

    @kernel(checked=False, inline=False)
    def price_draft(self) -> float:
        if self.first > self.position[self.end]:
            self.new_cost, self.new_penalty = self.cost, self.penalty
            return 0.0
        return self.price_times(self.legs.draft_delta(self))

    @kernel(checked=False)
    def price_times(self, cost_change: float) -> float:
        price, self.new_penalty = self.times.draft_price(self, self.durations.weighted(cost_change))
        self.new_cost = self.cost + cost_change
        price, self.new_cost = self.durations.price_draft(self, price)
        return float(price)

    # Edits.

    @kernel(checked=False)
    def unlink(self, first: int, last: int) -> bool:
        released = self.times.check_removal(first, last)
        before, after = self.preceding[first], self.following[last]
        if released == math.inf or not self.durations.check_removal(before, after):
            return False
        self.new_cost -= self.legs.cost_between(before, after)
        self.times.before_removal(first, last)
        self.cut(first, last)
        self.invalidate(before, after)
        self.legs.update(before)
        self.new_cost += self.legs.cost[before]
        self.new_penalty += self.times.propagate(before, after) - released
        return True

    @kernel(checked=False)
    def link(self, item: int, after: int) -> None:
        fits = self.times.can_insert(item, after)
        self.new_cost += self.legs.detour(item, after) if fits else math.inf
        self.durations.before_insertion(self, item, after)
        self.join(item, self.following[after])
        self.join(after, item)
        self.invalidate(after, self.following[item])
        if fits:
            self.legs.update_around(item, after)
            self.new_penalty += self.times.propagate(after, self.following[item])

    @kernel(checked=False)
    def places(self, item: int) -> Values:
        places = self.times.places(self, item)
        self.places_listed += len(places)
        return places

    @kernel(checked=False)
    def insertion_price(self, item: int, after: int, ceiling: float) -> float:
        detour = self.durations.weighted(self.legs.detour(item, after))
        least = self.durations.insertion_bound(self, item, after)
        price = self.times.insertion_price(item, after, detour, self.pressure, ceiling - least)
        if price < ceiling - least:
            least = self.durations.insertion_price(item, after, least)
        price = float(price + least)
        return price if price >= ceiling or self.is_place_allowed(item, after) else math.inf

    @kernel(checked=False)
    def is_place_allowed(self, item: int, after: int) -> bool:
        """The last test of a place that is on time and cheap enough."""
        return self.vetoes.allow(self.route, int(item), int(after))

    @kernel(checked=False)
    def outlay(self) -> float:
        """Where waiting is charged, a cut adds waits that the insertions take back."""
        if self.times.charges_waiting():
            return self.new_cost - self.cost - self.pressure * self.penalty
        return self.durations.weighted(self.change()) + self.durations.outlay()

    @kernel(checked=False)
    def least_price(self, item: int) -> float:
        return float(self.durations.weighted(self.network.min_detour[item]))

    @kernel(checked=False)
    def least_price_beside(self, item: int, rank: int) -> float:
        detour = self.legs.min_detour_beside[item, rank]
        return float(self.durations.weighted(detour) + self.durations.detour_bound(detour))

    @kernel(checked=False)
    def absence_price(self, item: int) -> float:
        """Serving a stop that was left out also pays for any time that this takes."""
        waived = self.durations.max_increase() if self.is_left_out(item) else 0.0
        return float(self.times.absence_price(self, item) + waived)

    @kernel(checked=False)
    def absence_weight(self, item: int) -> float:
        return float(self.urgency[item] * self.network.absence[item])

    @kernel(checked=False)
    def is_worth_a_scan(self, item: int, rng: Random) -> bool:
        """A stop that is always open seldom has a good place far away."""
        if self.network.can_bind[item] or self.is_left_out(item):
            return True
        return rng.chance(_SCANNED_PLACES / self.size)

    @kernel(checked=False)
    def price_edits(self) -> float:
        price = self.durations.weighted(self.change())
        for node in self.touched[: self.touched_count]:
            dropped = int(self.position[node] < self.position[self.end]) - int(self.holds(node))
            if dropped:
                self.new_penalty += dropped * self.network.absence[node]
                price += dropped * self.times.absence_price(self, node)
        price, self.new_cost = self.durations.price_edits(self, price)
        return float(price)

    @kernel(checked=False)
    def undo_edits(self) -> None:
        for node in self.touched[: self.touched_count]:
            if self.holds(node):
                self.legs.update(node)
            self.invalidate(node, node)
        self.times.undo()
        self.durations.undo()
