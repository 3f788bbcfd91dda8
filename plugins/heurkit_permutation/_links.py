"""Constant-time removal and insertion of items, with undo."""

import numpy as np

from heurkit import Values, kernel
from heurkit_permutation._order import EDITS, Order

OUT = 0


class LinkedOrder(Order):
    """An order that is also a doubly linked list from 0 to the end mark.

    Edits change the links at once and leave `values` alone, so `values` is their undo log: the
    links of each touched item can be read back from it.
    """

    following: Values
    """The next item in use, or `OUT` for an item that is not in use."""
    preceding: Values
    touched: Values
    touched_count: int
    """`touched[:touched_count]` are the items whose links the staged edits may have changed."""
    _is_touched: Values

    def __init__(
        self,
        values: Values,
        near: Values | None = None,
        may_leave_out: bool = False,
    ) -> None:
        super().__init__(values, near, may_leave_out)
        self.following = np.zeros(len(values), dtype=np.uint32)
        self.preceding = np.zeros(len(values), dtype=np.uint32)
        self.touched = np.zeros(len(values) + 1, dtype=np.uint32)
        self._is_touched = np.zeros(len(values), dtype=np.bool_)

    @kernel(checked=False)
    def holds(self, item: int) -> bool:
        """Whether `item` is in use, with the staged edits counted."""
        return bool(self.following[item] != OUT)

    @kernel(checked=False)
    def is_left_out(self, item: int) -> bool:
        """Whether `item` is behind the end mark, ignoring the staged edits."""
        return bool(self.position[item] > self.position[self.end])

    @kernel(checked=False)
    def cut(self, first: int, last: int) -> None:
        """Unlink the items from `first` to `last`."""
        before, after = self.preceding[first], self.following[last]
        while first != after:
            self.touch(first)
            self.following[first], first = OUT, self.following[first]
        self.join(before, after)

    @kernel(checked=False)
    def join(self, before: int, after: int) -> None:
        self.touch(before)
        self.touch(after)
        self.following[before], self.preceding[after] = after, before

    @kernel(checked=False)
    def touch(self, item: int) -> None:
        self.touched[self.touched_count] = item
        self.touched_count += not self._is_touched[item]
        self._is_touched[item] = True

    @kernel(checked=False)
    def relink(self, position: int) -> None:
        """Give the item at `position` the links that `values` implies."""
        item, end_position = self.values[position], self.position[self.end]
        self.following[item] = self.values[position + 1] if position < end_position else OUT
        self.preceding[item] = self.values[max(position - 1, 0)]

    @kernel(checked=False)
    def find_edited_span(self) -> bool:
        """Set `first` and `stop` around the edited positions. Return whether there are any."""
        end_position = self.position[self.end]
        first, stop = len(self.values), 0
        for item in self.touched[: self.touched_count]:
            position = self.position[item]
            was_held = position < end_position
            if was_held != self.holds(item):
                stop = len(self.values)
            if was_held and self.following[item] != self.values[position + 1]:
                first = min(first, position + 1)
            if 0 < position <= end_position and self.preceding[item] != self.values[position - 1]:
                stop = max(stop, position)
        self.first, self.stop = first, stop
        return first < stop

    @kernel(checked=False)
    def write_edits(self) -> None:
        """Write the edited span to `draft`. Items that are out go behind the end mark."""
        position, item = self.first, self.following[self.values[self.first - 1]]
        while position < self.stop and item != OUT:
            self.draft[position] = item
            position, item = position + 1, self.following[item]
        if position < self.stop:
            for item in self.values[self.first :]:
                if item != self.end and not self.holds(item):
                    self.draft[position] = item
                    position += 1

    @kernel(checked=False)
    def forget_edits(self) -> None:
        for item in self.touched[: self.touched_count]:
            self._is_touched[item] = False
        self.touched_count = 0

    @kernel(checked=False)
    def restage_as_edits(self) -> bool:
        """Restage a draft as edits, once the links match it. Return whether any changed."""
        self.drop_draft()
        self.staged, self.new_cost, self.new_penalty = EDITS, self.cost, self.penalty
        return bool(self.find_edited_span())

    @kernel
    def begin_edits(self) -> None:
        if self.staged != EDITS:
            self.begin(EDITS)
            self.new_cost, self.new_penalty = self.cost, self.penalty
