"""Doing without a vehicle, after the fleet minimization of Christiaens and Vanden Berghe (2020)."""

import math

import attrs

from heurkit import Random, State, Values, kernel, setting
from heurkit_routing._evaluation.tour import Tour
from heurkit_routing._interfaces import TourNeighborhood
from heurkit_routing._neighborhoods.fleets import layout_of, require_fleet

_SETTLING_SHARE = 0.03
"""Before this share of the budget, the cost falls whatever is done."""
_ROUNDING = 1e-9


class _Attempt(State):
    """The solution before it, and how it is going."""

    values: Values
    cost: float
    penalty: float
    left_out: int
    fixed_limit: float
    is_running: bool
    began: float
    fewest_more: int
    """The fewest stops that have been out since then, beyond `left_out`."""
    has_failed: bool


@attrs.frozen
class EmptyRoute(TourNeighborhood):
    """Leave out a short route's stops, and allow no new vehicle while they are squeezed back in."""

    kind = "empty-route"

    until: float = setting(
        0.7, "The share of the budget by which the last attempt ends.", minimum=0, maximum=1
    )
    patience: float = setting(
        0.6,
        "The share that an attempt may take, divided by the stops that it still lacks.",
        above=0,
    )

    def prepare(self, tour: Tour) -> _Attempt:
        require_fleet(self.kind, tour)
        return _Attempt(values=tour.values.copy(), penalty=math.inf)

    @kernel(checked=False, inline=False)
    def propose(self, tour: Tour, rng: Random) -> None:
        """It goes on from vehicle to vehicle, and takes back the first attempt that fails."""
        attempt: _Attempt = self.data
        if attempt.is_running:
            self.judge(tour)
        elif tour.penalty <= attempt.penalty:
            attempt.penalty = tour.penalty
            if not attempt.has_failed and _SETTLING_SHARE <= tour.spent < self.until:
                self.empty_one(tour)

    @kernel(checked=False)
    def empty_one(self, tour: Tour) -> None:
        attempt: _Attempt = self.data
        usage, vehicle = layout_of(tour).usage, self.most_dispensable(tour)
        if vehicle < 0:
            return
        nodes, fixed_cost = tour.legs.nodes_of(tour, vehicle), usage.fixed_cost
        if tour.remove(nodes[1], nodes[-2]):
            attempt.values[:] = tour.values
            attempt.cost, attempt.left_out = tour.cost, _left_out(tour)
            attempt.began, attempt.fewest_more = tour.spent, len(nodes) - 2
            attempt.fixed_limit, attempt.is_running = usage.fixed_limit, True
            usage.fixed_limit, usage.usual_penalty = fixed_cost * (1 - _ROUNDING), tour.penalty
            tour.is_forced = True

    @kernel(checked=False)
    def judge(self, tour: Tour) -> None:
        attempt: _Attempt = self.data
        attempt.fewest_more = min(attempt.fewest_more, _left_out(tour) - attempt.left_out)
        deadline = attempt.began + self.patience / max(1, attempt.fewest_more)
        is_cheaper = tour.penalty == attempt.penalty and tour.cost < attempt.cost
        if tour.penalty < attempt.penalty or is_cheaper:
            attempt.is_running = False
        elif tour.spent >= min(self.until, deadline):
            attempt.is_running, attempt.has_failed = False, True
            layout_of(tour).usage.fixed_limit = attempt.fixed_limit
            for position in range(1, len(attempt.values)):
                tour.put(position, attempt.values[position])
            tour.is_forced = True

    @kernel(checked=False)
    def most_dispensable(self, tour: Tour) -> int:
        """The one with the fewest stops for its fixed cost, if the others have room. Else -1."""
        layout, chosen, least, slack = layout_of(tour), -1, math.inf, 0.0
        usage, network = layout.usage, layout.legs.network
        for vehicle in usage.candidates():
            if usage.is_used[vehicle]:
                slack += layout.rules.loads.slack[0, vehicle]
                stops = len(tour.legs.nodes_of(tour, vehicle)) - 2
                if usage.fixed_costs[vehicle] and stops < least * usage.fixed_costs[vehicle]:
                    chosen, least = int(vehicle), stops / usage.fixed_costs[vehicle]
        is_alike = network.vehicle_type.max() == 0  # else a cheaper vehicle might take over
        return -1 if is_alike and slack < network.capacities[0, 0] else chosen


@kernel(checked=False)
def _left_out(tour: Tour) -> int:
    return int(tour.end - tour.position[tour.end])
