"""The interface of the part that checks breaks and prices time, and its trivial form."""

import math

from heurkit import State, kernel
from heurkit_permutation import Permutation


class Durations(State):
    """The interface. Its own answers are for `travel` with no breaks, and compile to nothing.

    The tour asks only about changes that keep the windows when breaks are ignored.
    """

    def grow(self) -> None:
        """Enlarge any array that the kernels have found too small."""

    # The best schedule.

    @kernel(checked=False)
    def finish(self, without_breaks: float) -> float:
        """A single route's finish, given its finish without breaks."""
        return without_breaks

    @kernel(checked=False)
    def best_times(self, vehicle: int, opens: float) -> tuple[float, float]:
        """The best departure in a shift that `opens`, and the finish that goes with it."""
        return opens, math.inf

    @kernel
    def overshoot(self, node: int, taken: int, departure: float, finish: float) -> float:
        """By how much a window or `finish` is missed, on leaving `node` with `taken` breaks."""
        return 0.0

    @kernel
    def latest_departure(self, vehicle: int, wanted: float, finish: float) -> float:
        """The latest departure up to `wanted` that keeps the breaks and `finish`."""
        return wanted

    # When the order changes.

    @kernel(checked=False)
    def invalidate(self, first: int, last: int) -> None:
        """Follow a change of the legs from node `first` to node `last`."""

    @kernel(checked=False)
    def delay(self, vehicle: int, node: int, opening: float) -> None:
        """Follow a change of the time from which a route's start or reload may begin."""

    @kernel(checked=False)
    def commit(self, order: Permutation) -> None:
        """Accept the staged move."""

    @kernel(checked=False)
    def undo(self, order: Permutation) -> None:
        """Go back to the committed order, whose links are restored."""

    @kernel(checked=False)
    def total_cost(self, legs_cost: float) -> float:
        """The cost of the committed order, given that of its legs."""
        return legs_cost

    # Prices.

    @kernel(checked=False)
    def weighted(self, legs_cost: float) -> float:
        """The price of a delta in the cost of the legs."""
        return legs_cost

    @kernel(checked=False)
    def max_saving(self) -> float:
        """An upper bound on the time cost that a move can save."""
        return 0.0

    @kernel(checked=False)
    def max_increase(self) -> float:
        """An upper bound on the time cost that a move can add."""
        return 0.0

    @kernel(checked=False)
    def price_draft(self, order: Permutation, price: float) -> tuple[float, float]:
        """The price and the new cost of a positional move, with the time cost added."""
        return price, order.new_cost

    @kernel(checked=False)
    def check_removal(self, before: int, after: int) -> bool:
        """Prepare to remove all between two nodes, or return False if a break is missed."""
        return True

    @kernel(checked=False)
    def before_insertion(self, order: Permutation, node: int, after: int) -> None:
        """Prepare for the insertion of `node` behind `after`."""

    @kernel(checked=False)
    def recount_busy_time(self) -> None:
        """Follow a change of a fleet's links that was no removal or insertion."""

    @kernel(checked=False)
    def detour_bound(self, legs_cost: float) -> float:
        """An estimate of the least time cost that a detour of this cost adds."""
        return 0.0

    @kernel(checked=False)
    def insertion_bound(self, order: Permutation, node: int, after: int) -> float:
        """A lower bound, in constant time, on the time cost of `node` behind `after`."""
        return 0.0

    @kernel(checked=False)
    def insertion_price(self, node: int, after: int, bound: float) -> float:
        """The exact time cost of that insertion, or infinity if a break is missed."""
        return bound

    @kernel(checked=False)
    def delta(self) -> float:
        """What the staged edits add to the time cost, or infinity if a break is missed."""
        return 0.0

    @kernel(checked=False)
    def delta_bound(self) -> float:
        """A lower bound on the time cost of the staged edits, if all removed stops return."""
        return 0.0

    @kernel(checked=False)
    def price_edits(self, order: Permutation, price: float, limit: float) -> tuple[float, float]:
        """The price and the new cost of the edits. It may stop early once above `limit`."""
        return price, order.new_cost
