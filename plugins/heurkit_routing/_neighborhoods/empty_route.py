"""Route elimination, after the fleet minimization of Christiaens and Vanden Berghe (2020)."""

import math

import attrs

from heurkit import Random, State, Values, kernel, setting
from heurkit_routing._evaluation.tour import Tour
from heurkit_routing._interfaces import TourNeighborhood
from heurkit_routing._neighborhoods.fleets import layout_of, require_fleet

_SETTLING_SHARE = 0.03
"""No attempt starts before this share of the budget, while the cost falls in any case."""
_ROUNDING = 1e-9


class _Attempt(State):
    """One attempt to do without a vehicle: the solution before it, and its progress."""

    values: Values
    cost: float
    penalty: float
    left_out: int
    fixed_limit: float
    is_running: bool
    began: float
    min_unassigned: int
    """The fewest stops that have been left out since it began, beyond `left_out`."""
    is_over: bool
    """Whether no further attempt is to be made."""
    total_size: float
    """Of all stops, or 0 where that gives no bound on the vehicles."""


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

    def prepare(self, fleet: Tour) -> _Attempt:
        require_fleet(self.kind, fleet)
        network = layout_of(fleet).legs.network
        is_alike = network.vehicle_type.max() == 0  # else a cheaper vehicle might take over
        size = network.loads.sum() if is_alike and not fleet.has_requests() else 0.0
        attempt = _Attempt(values=fleet.values.copy(), penalty=math.inf, total_size=size)
        attempt.is_over = network.is_size_mix  # it would trade large vehicles for small ones
        return attempt

    @kernel(checked=False, inline=False)
    def propose(self, fleet: Tour, rng: Random) -> None:
        """Eliminate one route after another, and roll back the first attempt that fails."""
        attempt: _Attempt = self.data
        if attempt.is_running:
            self.end_attempt_if_due(fleet)
        elif fleet.penalty <= attempt.penalty:
            attempt.penalty = fleet.penalty
            if not attempt.is_over and _SETTLING_SHARE <= fleet.spent < self.until:
                self.begin_attempt(fleet)

    @kernel(checked=False)
    def begin_attempt(self, fleet: Tour) -> None:
        attempt: _Attempt = self.data
        usage, vehicle = layout_of(fleet).usage, self.most_dispensable(fleet)
        if vehicle < 0:
            return
        nodes, fixed_cost = fleet.legs.nodes_of(fleet, vehicle), usage.fixed_cost
        if fleet.remove(nodes[1], nodes[-2]):
            attempt.values[:] = fleet.values
            attempt.cost, attempt.left_out = fleet.cost, _left_out(fleet)
            attempt.began, attempt.min_unassigned = fleet.spent, len(nodes) - 2
            attempt.fixed_limit, attempt.is_running = usage.fixed_limit, True
            usage.fixed_limit, usage.penalty_before_attempt = (
                fixed_cost * (1 - _ROUNDING),
                fleet.penalty,
            )
            fleet.is_forced = True

    @kernel(checked=False)
    def end_attempt_if_due(self, fleet: Tour) -> None:
        attempt: _Attempt = self.data
        attempt.min_unassigned = min(attempt.min_unassigned, _left_out(fleet) - attempt.left_out)
        deadline = attempt.began + self.patience / max(1, attempt.min_unassigned)
        is_cheaper = fleet.penalty == attempt.penalty and fleet.cost < attempt.cost
        if fleet.penalty < attempt.penalty or is_cheaper:
            attempt.is_running = False
        elif fleet.spent >= min(self.until, deadline):
            attempt.is_running, attempt.is_over = False, True
            layout_of(fleet).usage.fixed_limit = attempt.fixed_limit
            for position in range(1, len(attempt.values)):
                fleet.put(position, attempt.values[position])
            fleet.is_forced = True

    @kernel(checked=False)
    def most_dispensable(self, fleet: Tour) -> int:
        """The vehicle with the fewest stops for its fixed cost, or -1 if the others lack room."""
        layout, chosen, least, others = layout_of(fleet), -1, math.inf, -1
        usage, network = layout.usage, layout.legs.network
        for vehicle in usage.candidates():
            if usage.is_used[vehicle]:
                others += 1
                stops = len(fleet.legs.nodes_of(fleet, vehicle)) - 2
                if usage.fixed_costs[vehicle] and stops < least * usage.fixed_costs[vehicle]:
                    chosen, least = int(vehicle), stops / usage.fixed_costs[vehicle]
        size = self.data.total_size
        for node in fleet.unassigned():
            size -= network.loads[node]
        room = others * network.capacities[0] if others > 0 else 0.0
        is_overfull = fleet.levels.displaced > 0 and others + 1 == fleet.count_routes()
        return -1 if is_overfull or size > room * (1 + _ROUNDING) else chosen


@kernel(checked=False)
def _left_out(fleet: Tour) -> int:
    return len(fleet.unassigned())
