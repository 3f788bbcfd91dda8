"""What a tour asks of the part that keeps its times. Each window rule has its own."""

import abc

from heurkit import State, Values, kernel
from heurkit_permutation import Permutation


class Times(State, abc.ABC):
    """It reads the order and the legs, and answers in numbers. Only the tour changes the order."""

    departure: Values
    """The earliest time to leave each node in use."""

    @abc.abstractmethod
    def charges_waiting(self) -> bool:
        """If so, a cut can add to the penalty and an insertion can take from it."""

    @abc.abstractmethod
    def start(self, node: int, arrival: float) -> float:
        """When the service of `node` begins after `arrival`."""

    def track_every_stop(self) -> None:
        """Hear that the times of all stops will often be asked for."""

    @kernel(checked=False)
    def departure_at(self, node: int) -> float:
        return float(self.departure[node])

    # When the order changes.

    @kernel(checked=False)
    def before_removal(self, first: int, last: int) -> None:
        """Hear that a string of nodes is about to be cut."""

    @abc.abstractmethod
    def propagate(self, first: int, last: int) -> float:
        """Follow a change of the legs from node `first` to node `last`. Give the added penalty."""

    @abc.abstractmethod
    def commit(self, order: Permutation) -> float:
        """Take the times as those of the accepted order, and give its whole penalty."""

    @abc.abstractmethod
    def undo(self) -> None:
        """Go back to the times that were kept."""

    # For a move that is staged by position.

    @abc.abstractmethod
    def block_move_bound(self, order: Permutation) -> float:
        """In constant time, the least that the penalty can add to a block move's price."""

    @abc.abstractmethod
    def draft_price(self, order: Permutation, cost_change: float) -> tuple[float, float]:
        """The move's whole price, and the new penalty. It may stop once above `order.limit`."""

    # For edits.

    @abc.abstractmethod
    def check_removal(self, first: int, last: int) -> float:
        """The penalty that leaves with a string of nodes, or infinity if it may not be cut."""

    @abc.abstractmethod
    def can_insert(self, node: int, after: int) -> bool:
        """Whether `node` may be visited behind `after`."""

    @abc.abstractmethod
    def insertion_price(
        self, node: int, after: int, detour: float, pressure: float, ceiling: float
    ) -> float:
        """The whole price of that visit, whose cost is `detour`. It may stop at `ceiling`."""

    @abc.abstractmethod
    def places(self, order: Permutation, node: int) -> Values:
        """The nodes behind which `node` might fit."""

    @abc.abstractmethod
    def absence_price(self, order: Permutation, node: int) -> float:
        """What leaving `node` out costs."""
