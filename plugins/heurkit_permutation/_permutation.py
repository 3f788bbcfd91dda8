"""The solution that permutation neighborhoods are given."""

import math

import numpy as np

from heurkit import Random, Values, kernel
from heurkit_permutation._links import LinkedOrder
from heurkit_permutation._order import BLOCKS, EDITS, NOTHING

NOWHERE = -1

_SPARE_CHANCE = 0.3
_URGENT_FIRST_CHANCE = 0.4


class Permutation(LinkedOrder):
    """An order of items that prices its moves.

    This class scores from scratch. A problem prices incrementally by overriding the kernels from
    `refresh` to `undo_edits`, and its neighborhoods stay as they are.
    """

    urgency: Values
    """A weight on the pressure for leaving each item out. It starts at 1."""
    place_list: Values
    """The output buffer of `places`."""

    def __init__(
        self,
        values: Values,
        near: Values | None = None,
        may_leave_out: bool = False,
    ) -> None:
        super().__init__(values, near, may_leave_out)
        self.urgency = np.ones(len(values))
        self.place_list = np.zeros(len(values), dtype=np.uint32)

    # Edits, for neighborhoods.

    @kernel
    def remove(self, first: int, last: int) -> bool:
        """Take out the linked items from `first` to `last`, unless the problem forbids it."""
        item = first
        while 1 <= item <= self.size and item != last:
            item = int(self.following[item])
        if not (1 <= item <= self.size and self.holds(item)):
            raise IndexError("remove needs two items that are in use, the earlier one first")
        self.begin_edits()
        return self.unlink(int(first), int(last))

    @kernel
    def insert(self, item: int, after: int) -> None:
        """Put an item that is out behind the item `after`, or first if that is 0."""
        if not (1 <= item <= self.size and 0 <= after <= self.size):
            raise IndexError("insert is out of bounds: items run from 1 to tour.size")
        if self.holds(item) or not self.holds(after):
            raise ValueError("insert needs an item that is out, and a place that is in use")
        self.begin_edits()
        self.link(int(item), int(after))

    # What a problem overrides.

    @kernel
    def refresh(self) -> None:
        """Recompute `cost`, `penalty` and all derived data, after `values` was replaced."""
        self.cost, self.penalty = self.problem.score(self._order)

    @kernel
    def price_blocks(self) -> float:
        """Price a staged `swap_blocks`, as `Solution.price` does."""
        self.write_draft()
        return self.price_draft()

    @kernel
    def price_draft(self) -> float:
        """Price the order in `draft`, which differs from `values` between `first` and `stop`."""
        self.new_cost, self.new_penalty = self.problem.score(self.draft)
        return self.change()

    @kernel
    def price_edits(self) -> float:
        """Price the staged removals and insertions."""
        self.write_edits()
        price = self.price_draft() if self.draft[self.end] == self.end else math.inf
        self.drop_draft()
        return price

    @kernel
    def moved(self, by_edits: bool) -> None:
        """Update derived data, after `values` changed between `first` and `stop`."""

    @kernel
    def unlink(self, first: int, last: int) -> bool:
        """Implement `remove`."""
        self.cut(first, last)
        return True

    @kernel
    def link(self, item: int, after: int) -> None:
        """Implement `insert`."""
        self.join(item, self.following[after])
        self.join(after, item)

    @kernel(checked=False)
    def places(self, item: int) -> Values:
        """The items behind which `item` might go. A problem may omit those that it rules out."""
        count = 0
        for after in range(self.end):
            self.place_list[count] = after
            count += self.holds(after)
        return self.place_list[:count]

    @kernel
    def insertion_price(self, item: int, after: int, ceiling: float) -> float:
        """The price of `insert(item, after)`. At `ceiling` or above, it may be a lower bound."""
        self.begin_edits()
        before = self.score_links()
        self.link(item, after)
        price = self.score_links() - before
        self.cut(item, item)
        return price

    @kernel
    def outlay(self) -> float:
        """A lower bound on the price of the staged edits, excluding the items that are out."""
        return -math.inf

    @kernel
    def least_price(self, item: int) -> float:
        """A lower bound on the price of inserting `item` anywhere."""
        return 0.0

    @kernel
    def least_price_beside(self, item: int, rank: int) -> float:
        """An approximate lower bound for places that are next to `near[item, rank:]` only."""
        return -math.inf

    @kernel
    def absence_price(self, item: int) -> float:
        """The price of leaving `item` out."""
        return math.inf

    @kernel(checked=False)
    def absence_weight(self, item: int) -> float:
        """The multiple of the pressure in `absence_price`."""
        return float(self.urgency[item])

    @kernel
    def undo_edits(self) -> None:
        """Restore derived data, after the links of the `touched` items were restored."""

    # Hooks of ruin and recreate, for an order that has parts, such as routes.

    @kernel(checked=False)
    def is_divider(self, item: int) -> bool:
        """Whether `item` is a delimiter between parts, such as routes. `remove` refuses it."""
        return bool(item == 0 or item == self.end)

    @kernel(checked=False)
    def chance_to_spare(self, item: int) -> float:
        """The probability that a ruin that reaches `item` removes nothing there."""
        return _SPARE_CHANCE

    @kernel(checked=False)
    def rejoin_cuts(self, cuts: Values, rng: Random) -> None:
        """Optionally relink the parts, after a string was removed behind each of `cuts`."""

    @kernel(checked=False)
    def placing_rank(self, item: int, draw: float) -> float:
        """The reinsertion priority, highest first. `draw` is uniform, and fixed for the move."""
        return self.absence_weight(item) if draw < _URGENT_FIRST_CHANCE else 0.0

    @kernel(checked=False)
    def is_worth_a_scan(self, item: int, rng: Random) -> bool:
        """Whether to scan all places for an item that has none next to its near items."""
        return True

    @kernel(checked=False)
    def is_worth_a_try(self, item: int, rng: Random) -> bool:
        """Whether a ruin that reaches a left-out item lists it for insertion."""
        return True

    @kernel(checked=False)
    def moves_per_weight_update(self) -> int:
        """How many moves pass between two changes of `urgency`."""
        return 1

    @kernel(checked=False)
    def scale_weights(self) -> None:
        """Optionally fit `absence_weight` and the prices to the items that compete for room."""

    @kernel(checked=False)
    def find_place(
        self, item: int, ceiling: float, near_count: int, blink: float, rng: Random
    ) -> int:
        """The cheapest place under `ceiling`: next to a near item, else anywhere, else -1."""
        place = NOWHERE
        for rank, other in enumerate(self.near[item, :near_count]):
            if self.least_price_beside(item, rank) > ceiling:
                break
            if self.holds(other):
                for after in (int(other), int(self.preceding[other])):
                    price = self.insertion_price(item, after, ceiling)
                    if price < ceiling and not rng.chance(blink):
                        ceiling, place = price, after
        if place == NOWHERE and self.is_worth_a_scan(item, rng):
            for after in self.places(item):
                price = self.insertion_price(item, int(after), ceiling)
                if price < ceiling and not rng.chance(blink):
                    ceiling, place = price, int(after)
        return place

    # Hooks of ruin and recreate, for items that come and go in groups, or need not be in use.

    @kernel(checked=False)
    def unassigned(self) -> Values:
        """The items that are left out at a penalty, with one for each group."""
        return self.values[self.position[self.end] + 1 :]

    @kernel(checked=False)
    def has_requests(self) -> bool:
        """Whether items are inserted by `insert_request`, and not by `find_place` and `insert`."""
        return False

    @kernel(checked=False)
    def finish_ruin(self, items: Values, rng: Random) -> int:
        """Remove the rest of each item's group. Leave an item for each, and return their number."""
        return len(items)

    @kernel(checked=False)
    def insert_request(
        self, item: int, ceiling: float, near_count: int, blink: float, rng: Random
    ) -> bool:
        """Insert an item's group in the cheapest way under `ceiling`, and say if there was one."""
        return False

    @kernel(checked=False)
    def finish_repair(self) -> None:
        """Remove any item that the insertions have left without a purpose."""

    # The interface to the loop.

    @kernel(checked=False)
    def load(self, values: Values) -> None:
        for position in range(len(values)):
            self.draft[position] = values[position]
        self.first, self.stop = 0, len(values)
        self.keep_draft()
        for position in range(len(values)):
            self.relink(position)
        self.refresh()

    @kernel(checked=False)
    def price(self) -> float:
        if self.staged == BLOCKS:
            return self.price_blocks() if self.first < self.stop else math.inf
        if self.staged == EDITS:
            return self.price_edits() if self.find_edited_span() else math.inf
        if self.staged == NOTHING:
            return math.inf
        self.require_rearrangement()
        return self.price_draft()

    @kernel
    def staged_work(self) -> int:
        """The move's work: an edited item counts once for each of its near items."""
        return 1 + self.touched_count * int(self.near.shape[1])

    @kernel(checked=False, inline=False)
    def accept(self) -> None:
        by_edits = self.staged == EDITS
        if by_edits:
            self.write_edits()
            self.forget_edits()
        elif self.staged == BLOCKS:
            self.write_draft()
        self.keep_draft()
        if not by_edits:
            for position in range(self.first - 1, min(self.stop + 1, len(self.values))):
                self.relink(position)
        self.moved(by_edits)
        self.staged = NOTHING

    @kernel(checked=False)
    def reject(self) -> None:
        if self.staged == EDITS:
            self.reject_edits()
        elif self.staged != NOTHING and self.staged != BLOCKS:
            self.drop_draft()
        self.staged = NOTHING

    @kernel(checked=False, inline=False)
    def reject_edits(self) -> None:
        for item in self.touched[: self.touched_count]:
            self.relink(self.position[item])
        self.undo_edits()
        self.forget_edits()

    @kernel(checked=False)
    def score_links(self) -> float:
        """The value of the linked items, scored from scratch with the others left out."""
        self.first, self.stop = 1, len(self.values)
        self.write_edits()
        cost, penalty = self.problem.score(self.draft)
        self.drop_draft()
        return float(cost + self.pressure * penalty)
