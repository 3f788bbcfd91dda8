"""The interface of the part that keeps departure times."""

import abc
import math

from heurkit import State, Values, kernel
from heurkit_permutation import Permutation


class Times(State, abc.ABC):
    """Earliest departure times under one window rule. Only the tour changes the order."""

    departure: Values
    """By node in use: the earliest time to leave it."""

    @abc.abstractmethod
    def start(self, node: int, arrival: float) -> float:
        """When the service of `node` starts, given the arrival."""

    def track_every_stop(self) -> None:
        """Prepare for frequent questions about the times of all stops."""

    @kernel(checked=False)
    def departure_at(self, node: int) -> float:
        return float(self.departure[node])

    @kernel(checked=False)
    def opening(self, node: int) -> float:
        """When the releases let the trip begin that a start or a reload begins."""
        return -math.inf

    @kernel(checked=False)
    def charges_waiting(self) -> bool:
        """Whether waiting is penalized, so that a removal can raise the penalty."""
        return False

    @kernel(checked=False)
    def penalty(self) -> float:
        """The penalty of the committed order for the windows that it misses."""
        return 0.0

    # When the order changes.

    @kernel(checked=False)
    def before_removal(self, first: int, last: int) -> None:
        """Prepare for the removal of the nodes from `first` to `last`."""

    @abc.abstractmethod
    def propagate(self, first: int, last: int) -> float:
        """Update the times after the legs between two nodes changed. Return the added penalty."""

    @abc.abstractmethod
    def commit(self, order: Permutation, nodes: Values) -> None:
        """Accept the times of a changed route, which has these nodes."""

    @abc.abstractmethod
    def undo(self, nodes: Values) -> None:
        """Restore the committed times of a changed route."""

    # For a move that is staged by position.

    @kernel(checked=False)
    def block_move_bound(self, order: Permutation) -> float:
        """A lower bound, in constant time, on what the penalty adds to a block move's price."""
        return 0.0

    @abc.abstractmethod
    def draft_price(self, order: Permutation, cost_change: float) -> tuple[float, float]:
        """The move's price and the new penalty. It may stop early once above `order.limit`."""

    # For removals and insertions.

    @abc.abstractmethod
    def check_removal(self, first: int, last: int) -> float:
        """The penalty that leaves with a string of nodes, or infinity if it may not be removed."""

    @abc.abstractmethod
    def can_insert(self, node: int, after: int) -> bool:
        """Whether the windows allow `node` behind `after`."""

    @abc.abstractmethod
    def insertion_price(
        self, node: int, after: int, detour: float, pressure: float, ceiling: float
    ) -> float:
        """`detour` plus the added penalty. It may stop early and return at least `ceiling`."""

    @abc.abstractmethod
    def places(self, order: Permutation, node: int) -> Values:
        """The nodes behind which the windows might allow `node`."""
