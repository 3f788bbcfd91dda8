"""What a tour asks of its timesheet, and the answers for plain `travel` with no breaks."""

import math

from heurkit import State, kernel
from heurkit_permutation import Permutation


class NoDurationCost(State):
    """It compiles to nothing. It is asked only about changes that are on time without breaks."""

    def grow(self) -> None:
        """Enlarge whatever the kernels have found too small."""

    # The best scheduler.

    @kernel(checked=False)
    def finish(self, without_breaks: float) -> float:
        return without_breaks

    @kernel(checked=False)
    def best_times(self, vehicle: int, opens: float) -> tuple[float, float]:
        """The departure in a shift that `opens`, and a time by which the day must end."""
        return opens, math.inf

    @kernel
    def overshoot(self, node: int, taken: int, departure: float, finish: float) -> float:
        """By how much a window or `finish` is missed, on leaving `node` with so many breaks."""
        return 0.0

    @kernel
    def latest_departure(self, vehicle: int, wanted: float, finish: float) -> float:
        """The latest, up to the one `wanted`, that keeps the breaks and `finish`."""
        return wanted

    # When the order changes.

    @kernel(checked=False)
    def invalidate(self, first: int, last: int) -> None:
        """Hear of a change of the legs from node `first` to node `last`."""

    @kernel(checked=False)
    def commit(self, order: Permutation) -> None:
        """Take the hours as those of the accepted order."""

    @kernel(checked=False)
    def undo(self, order: Permutation) -> None:
        """Go back to the committed order, whose links are restored."""

    @kernel(checked=False)
    def total_cost(self, legs_cost: float) -> float:
        """The cost of the accepted order."""
        return legs_cost

    # Prices.

    @kernel(checked=False)
    def weighted(self, legs_cost: float) -> float:
        """The price of a change in the cost of the legs."""
        return legs_cost

    @kernel(checked=False)
    def max_saving(self) -> float:
        """A bound on what any move can save for time."""
        return 0.0

    @kernel(checked=False)
    def max_increase(self) -> float:
        """A bound on what any move can add for time."""
        return 0.0

    @kernel(checked=False)
    def price_draft(self, order: Permutation, price: float) -> tuple[float, float]:
        """The whole price and the new cost, given a `price` and a `new_cost` that hold no time."""
        return price, order.new_cost

    @kernel(checked=False)
    def check_removal(self, before: int, after: int) -> bool:
        """Let go of all between two nodes, unless a break would then be missed."""
        return True

    @kernel(checked=False)
    def before_insertion(self, order: Permutation, node: int, after: int) -> None:
        """Hear that `node` is about to be put behind `after`."""

    @kernel(checked=False)
    def recount_busy_time(self) -> None:
        """Hear that a fleet's links were changed without `check_removal` and `before_insertion`."""

    @kernel(checked=False)
    def detour_bound(self, legs_cost: float) -> float:
        """About the least that a detour of this cost adds to `delta_bound`."""
        return 0.0

    @kernel(checked=False)
    def insertion_bound(self, order: Permutation, node: int, after: int) -> float:
        """In constant time, the least that putting `node` behind `after` adds to `delta_bound`."""
        return 0.0

    @kernel(checked=False)
    def insertion_price(self, node: int, after: int, least: float) -> float:
        """What it does add, or infinity if a break is missed."""
        return least

    @kernel(checked=False)
    def delta_bound(self) -> float:
        """The least that the staged edits add for time, if all that they cut is put back."""
        return 0.0

    @kernel(checked=False)
    def price_edits(self, order: Permutation, price: float, limit: float) -> tuple[float, float]:
        """As `price_draft`."""
        return price, order.new_cost
