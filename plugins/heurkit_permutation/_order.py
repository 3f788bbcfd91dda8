"""An order of items, and the moves that are staged on it by position."""

import numpy as np

from heurkit import Random, Solution, Values, kernel

NOTHING, BLOCKS, REWRITE, EDITS = range(4)

_DEFAULT_NEAR = 64


class Order(Solution):
    """An order in `values`: 0, the items in use, the end mark, then any items that are left out.

    A move is staged without touching `values`, so rejecting it costs nothing. `draft` equals
    `values` except between `first` and `stop` while a move is written out there.
    """

    size: int
    """The number of items, which are 1 to `size`."""
    last: int
    """The last position that a move may touch. The first is 1."""
    end: int
    """The end mark, `size + 1`. Where items may be left out, it moves like any of them."""
    position: Values
    """Where each item stands in `values`."""
    near: Values
    """Neighbor lists: `near[item]` holds other items, the nearest first."""
    partners: int
    """How many of the nearest items `partner` draws from."""

    staged: int
    first: int
    stop: int
    """The staged move changes the positions from `first` up to, but not including, `stop`."""
    second: int
    third: int
    """Where the middle and the last block begin, if the staged move is `BLOCKS`."""
    reverse_first: bool
    reverse_last: bool
    draft: Values

    _order: Values
    _position: Values
    _seen: Values
    _last_staged: int

    def __init__(
        self,
        values: Values,
        near: Values | None = None,
        may_leave_out: bool = False,
    ) -> None:
        self.size = len(values) - 2
        self.end = self.size + 1
        self.last = self.end if may_leave_out else self.size
        self.near = _cyclic_near(self.size) if near is None else near
        self.partners = self.near.shape[1] if near is None else min(12, self.near.shape[1])
        self._order = values.astype(np.int32)
        self._position = np.argsort(values).astype(np.int32)
        self._seen = np.zeros(len(values), dtype=np.bool_)
        self.draft = self._order.copy()
        self.values, self.position = _read_only(self._order), _read_only(self._position)

    @kernel(checked=False)
    def pick(self, rng: Random) -> int:
        """A random position from 1 to `last`."""
        return 1 + rng.below(self.last)

    @kernel
    def partner(self, position: int, rng: Random) -> int:
        """The position of a random item that is near the one at `position`."""
        if self.partners == 0:
            return position
        return int(self.position[self.near[self.values[position], rng.below(self.partners)]])

    @kernel
    def swap_blocks(
        self,
        first: int,
        second: int,
        third: int,
        stop: int,
        reverse_first: bool = False,
        reverse_last: bool = False,
    ) -> None:
        """Turn the adjacent blocks A B C into C B A, with A or C reversed or not.

        The blocks are `[first, second)`, `[second, third)` and `[third, stop)`. Any may be empty.
        """
        if not 1 <= first <= second <= third <= stop <= self.last + 1:
            self.first, self.second, self.third, self.stop = first, second, third, stop
            self._last_staged = BLOCKS
            raise IndexError("the move is out of bounds: positions are integers, 1 to tour.last")
        self.begin(BLOCKS)
        self.first, self.second, self.third, self.stop = first, second, third, stop
        self.reverse_first, self.reverse_last = reverse_first, reverse_last

    @kernel
    def swap(self, one: int, other: int) -> None:
        """Exchange the items at two positions."""
        low, high = min(one, other), max(one, other)
        if low != high:
            self.swap_blocks(low, low + 1, high, high + 1, False, False)

    @kernel
    def reverse(self, one: int, other: int) -> None:
        """Reverse the items between two positions, both included."""
        low, high = min(one, other), max(one, other)
        if low != high:
            self.swap_blocks(low, high + 1, high + 1, high + 1, True, False)

    @kernel
    def move(self, first: int, length: int, after: int, reverse: bool = False) -> None:
        """Move `length` items, from `first` on, to follow the item now at position `after`."""
        stop = first + length
        if after >= stop:
            self.swap_blocks(first, stop, stop, after + 1, reverse, False)
        elif after < first - 1:
            self.swap_blocks(after + 1, first, first, stop, False, reverse)

    @kernel
    def put(self, position: int, item: int) -> None:
        """Write `item` at `position`. A move may put many, which together rearrange the order."""
        if not (1 <= position <= self.last and 1 <= item <= self.end):
            raise IndexError("the move is out of bounds: positions are integers, 1 to tour.last")
        if self.staged != REWRITE:
            self.begin(REWRITE)
            self.first, self.stop = position, position + 1
        self.first, self.stop = min(self.first, position), max(self.stop, position + 1)
        self.draft[position] = item

    @kernel
    def begin(self, kind: int) -> None:
        if self.staged != NOTHING:
            raise ValueError("a move is already staged; to combine changes, use tour.put")
        self.staged = self._last_staged = kind

    @kernel(checked=False)
    def drafted(self, position: int) -> int:
        """The item that the staged move puts at `position`, from `first` to `stop - 1`."""
        if self.staged != BLOCKS:
            return int(self.draft[position])
        offset = position - self.first
        if offset < self.stop - self.third:
            source = self.stop - 1 - offset if self.reverse_last else self.third + offset
        elif offset < self.stop - self.second:
            source = self.second + offset - (self.stop - self.third)
        else:
            offset -= self.stop - self.second
            source = self.second - 1 - offset if self.reverse_first else self.first + offset
        return int(self.values[source])

    @kernel(checked=False)
    def write_draft(self) -> None:
        """Write a block move to `draft`, or check that a rewrite loses no item."""
        if self.staged == BLOCKS:
            for position in range(self.first, self.stop):
                self.draft[position] = self.drafted(position)
            self.staged = REWRITE
        else:
            self.require_rearrangement()

    @kernel(checked=False, inline=False)
    def require_rearrangement(self) -> None:
        for position in range(self.first, self.stop):
            self._seen[self.draft[position]] = True
        is_whole = True
        for position in range(self.first, self.stop):
            is_whole &= self._seen[self.values[position]]
            self._seen[self.values[position]] = False
        if not is_whole:
            raise ValueError("the move loses an item and repeats another")

    @kernel(checked=False)
    def keep_draft(self) -> None:
        for position in range(self.first, self.stop):
            item = self._order[position] = self.draft[position]
            self._position[item] = position

    @kernel(checked=False)
    def drop_draft(self) -> None:
        for position in range(self.first, self.stop):
            self.draft[position] = self.values[position]

    def flaw_in(self, values: Values) -> str | None:
        is_whole = values[0] == 0 and np.array_equal(np.sort(values), np.arange(self.end + 1))
        if is_whole and (values[-1] == self.end or self.last == self.end):
            return None
        return f"an order is 0, each item from 1 to {self.size} once, and the end mark {self.end}"

    def fault(self) -> str | None:
        if self.values[0] != 0 or sorted(self.values) != list(range(self.size + 2)):
            return "the order no longer holds each item once"
        if not np.array_equal(self.draft, self.values):
            return "the move left a trace in the draft"
        return None

    def last_move(self) -> str:
        if self._last_staged == BLOCKS:
            return (
                f"swap_blocks({self.first}, {self.second}, {self.third}, {self.stop}, "
                f"{self.reverse_first}, {self.reverse_last}) where last = {self.last}"
            )
        if self._last_staged == REWRITE:
            return f"put at {self.first} to {self.stop - 1}: {self.draft[self.first : self.stop]}"
        return "remove and insert" if self._last_staged == EDITS else "none was staged"


def _read_only(array: Values) -> Values:
    view = array.view()
    view.flags.writeable = False
    return view


def _cyclic_near(size: int) -> Values:
    """Default neighbor lists, for a problem without distances: each item's successors by number."""
    steps = np.arange(max(0, min(size - 1, _DEFAULT_NEAR)))
    return ((np.arange(size + 2)[:, None] + steps) % max(size, 1) + 1).astype(np.uint32)
