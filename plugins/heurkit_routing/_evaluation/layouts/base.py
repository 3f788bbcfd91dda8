"""The interface of a layout, with the answers for a single route."""

import abc

from heurkit import Random, State, Values, kernel
from heurkit_permutation import Permutation
from heurkit_routing._evaluation.change_log import ChangeLog
from heurkit_routing._evaluation.durations.base import Durations
from heurkit_routing._evaluation.final_schedule import FinalSchedule
from heurkit_routing._evaluation.legs import Legs
from heurkit_routing._evaluation.priority_levels import PriorityLevels
from heurkit_routing._evaluation.request_prices import RequestPrices
from heurkit_routing._evaluation.route import Route
from heurkit_routing._evaluation.rules.route_rules import Rules
from heurkit_routing._evaluation.rules.vetoes import NoVeto
from heurkit_routing._evaluation.times.base import Times
from heurkit_routing._evaluation.vehicle_usage import Usage

# The defaults of `Permutation`, which the tour overrides in order to ask its layout.
_chance_to_spare, _placing_rank = Permutation.chance_to_spare, Permutation.placing_rank
_find_place = Permutation.find_place


class Layout(State, abc.ABC):
    """Chooses the parts of a tour, and does all that depends on the number of routes."""

    legs: Legs
    times: Times
    durations: Durations
    rules: Rules
    requests: RequestPrices
    levels: PriorityLevels
    usage: Usage
    changes: ChangeLog
    schedule: FinalSchedule
    route: Route
    """The public view of all routes as one."""

    def expect_vetoes(self) -> None:
        """Prepare for constraints that may refuse an insertion."""

    @kernel(checked=False)
    def invalidate(self, first: int, last: int) -> None:
        """Tell the lazy parts that the legs between two nodes of one route have changed."""
        self.durations.invalidate(first, last)
        self.schedule.is_stale[self.legs.vehicle(first)] = True

    @kernel(checked=False)
    def route_of(self, vehicle: int) -> Route:
        return self.route

    @kernel(checked=False)
    def tie_breaker(self) -> float:
        """The earliest finish. Of two plans with one cost, that with the lower value is better."""
        return float(self.durations.finish(self.times.departure_at(self.legs.end)))

    @kernel(checked=False)
    def is_valid(self) -> bool:
        """The last test of staged edits, for what no insertion or removal can tell by itself."""
        return True

    # Moves that are staged by position.

    @abc.abstractmethod
    def price_blocks(self, order: Permutation) -> float: ...

    @abc.abstractmethod
    def price_draft(self, order: Permutation) -> float: ...

    @abc.abstractmethod
    def update(self, order: Permutation) -> None:
        """Bring the parts up to date after `values` changed, and log the changed routes."""

    # The hooks of ruin and recreate, which `Permutation` describes.

    @kernel(checked=False)
    def places(self, order: Permutation, node: int) -> Values:
        return self.times.places(order, node)

    @kernel(checked=False)
    def chance_to_spare(self, order: Permutation, node: int) -> float:
        return _chance_to_spare(order, node)

    @kernel(checked=False)
    def rejoin_cuts(self, order: Permutation, cuts: Values, rng: Random) -> None:
        """Exchange the tails of two routes that were cut, if that may pay."""

    @kernel(checked=False)
    def placing_rank(self, order: Permutation, node: int, draw: float) -> float:
        return _placing_rank(order, node, draw)

    @kernel(checked=False)
    def find_place(
        self, order: Permutation, node: int, ceiling: float, near: int, blink: float, rng: Random
    ) -> int:
        return _find_place(order, node, ceiling, near, blink, rng)

    @kernel(checked=False)
    def time_outlay(self) -> float:
        """A lower bound on the time cost of the staged edits, once the repair is complete."""
        return self.durations.delta_bound()

    @kernel(checked=False)
    def has_requests(self) -> bool:
        return False

    @kernel(checked=False)
    def finish_ruin(self, order: Permutation, items: Values, rng: Random) -> int:
        return len(items)

    @kernel(checked=False)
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
        return False

    @kernel(checked=False)
    def finish_repair(self, order: Permutation) -> None:
        """Drop the reloads that do not pay."""

    @kernel(checked=False)
    def is_allowed(self, vetoes: NoVeto, node: int, after: int) -> bool:
        """Whether the constraints allow `node` behind `after`."""
        return vetoes.allow(self.route, int(node), int(after))
