"""Doing without a vehicle, after the fleet minimization of Christiaens and Vanden Berghe (2020)."""

import math

import attrs

from heurkit import Random, State, Values, kernel, setting
from heurkit_permutation import PermutationNeighborhood
from heurkit_routing._evaluation.fleet import Fleet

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
class EmptyRoute(PermutationNeighborhood):
    """Leave out a short route's stops, and allow no new vehicle while they are squeezed back in."""

    kind = "empty-route"
    solution_type = Fleet

    until: float = setting(
        0.7, "The share of the budget by which the last attempt ends.", minimum=0, maximum=1
    )
    patience: float = setting(
        0.6,
        "The share that an attempt may take, divided by the stops that it still lacks.",
        above=0,
    )

    def prepare(self, fleet: Fleet) -> _Attempt:
        return _Attempt(values=fleet.values.copy(), penalty=math.inf)

    @kernel(checked=False, inline=False)
    def propose(self, fleet: Fleet, rng: Random) -> None:
        """It goes on from vehicle to vehicle, and takes back the first attempt that fails."""
        attempt: _Attempt = self.data
        if attempt.is_running:
            self.judge(fleet)
        elif fleet.penalty <= attempt.penalty:
            attempt.penalty = fleet.penalty
            if not attempt.has_failed and _SETTLING_SHARE <= fleet.spent < self.until:
                self.empty_one(fleet)

    @kernel(checked=False)
    def empty_one(self, fleet: Fleet) -> None:
        attempt: _Attempt = self.data
        usage, vehicle = fleet.usage, self.most_dispensable(fleet)
        if vehicle < 0:
            return
        nodes, fixed_cost = fleet.nodes_of(vehicle), usage.fixed_cost
        if fleet.remove(nodes[1], nodes[-2]):
            attempt.values[:] = fleet.values
            attempt.cost, attempt.left_out = fleet.cost, _left_out(fleet)
            attempt.began, attempt.fewest_more = fleet.spent, len(nodes) - 2
            attempt.fixed_limit, attempt.is_running = usage.fixed_limit, True
            usage.fixed_limit, usage.usual_penalty = fixed_cost * (1 - _ROUNDING), fleet.penalty
            fleet.is_forced = True

    @kernel(checked=False)
    def judge(self, fleet: Fleet) -> None:
        attempt: _Attempt = self.data
        attempt.fewest_more = min(attempt.fewest_more, _left_out(fleet) - attempt.left_out)
        deadline = attempt.began + self.patience / max(1, attempt.fewest_more)
        is_cheaper = fleet.penalty == attempt.penalty and fleet.cost < attempt.cost
        if fleet.penalty < attempt.penalty or is_cheaper:
            attempt.is_running = False
        elif fleet.spent >= min(self.until, deadline):
            attempt.is_running, attempt.has_failed = False, True
            fleet.usage.fixed_limit = attempt.fixed_limit
            for position in range(1, len(attempt.values)):
                fleet.put(position, attempt.values[position])
            fleet.is_forced = True

    @kernel(checked=False)
    def most_dispensable(self, fleet: Fleet) -> int:
        """The one with the fewest stops for its fixed cost, if the others have room. Else -1."""
        usage, chosen, least, slack = fleet.usage, -1, math.inf, 0.0
        for vehicle in usage.candidates():
            if usage.is_used[vehicle]:
                slack += fleet.loads.slack[0, vehicle]
                stops = len(fleet.nodes_of(vehicle)) - 2
                if usage.fixed_costs[vehicle] and stops < least * usage.fixed_costs[vehicle]:
                    chosen, least = int(vehicle), stops / usage.fixed_costs[vehicle]
        is_alike = fleet.network.vehicle_type.max() == 0  # else a cheaper vehicle might take over
        return -1 if is_alike and slack < fleet.network.capacities[0, 0] else chosen


@kernel(checked=False)
def _left_out(fleet: Fleet) -> int:
    return int(fleet.end - fleet.position[fleet.end])
