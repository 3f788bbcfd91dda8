"""Orders that the chains of a run have passed through, evenly spread over all their moves."""

from collections.abc import Sequence

import numpy as np

from heurkit import State, Values, kernel
from heurkit_permutation._permutation import Permutation

_MOST_ORDERS, _MOST_LINKS = 1024, 1 << 19
_STEPS_TO_FILL = 8


class Archive(State):
    """`following[:count]` are their links. It changes only between steps, so threads share it."""

    following: Values
    count: int
    stride: int
    """One order is kept in so many that were seen."""
    seen: int

    def make_room(self) -> None:
        self.count, self.stride = self.count // 2, 2 * self.stride
        self.following[: self.count] = self.following[1 : 2 * self.count : 2]

    def add(self, orders: Values, seen: int) -> None:
        self.seen += seen
        while self.seen > self.stride * len(self.following):
            self.make_room()
        if len(orders):
            orders = orders[: len(self.following) - self.count]
            self.following[self.count : self.count + len(orders)] = orders
            self.count += len(orders)


class Diary(State):
    """`following[:count]` is what one chain has noted for the archive during this step."""

    archive: Archive
    following: Values
    count: int
    seen: int
    unnoted: int

    def __init__(self, tour: Permutation) -> None:
        size = len(tour.values)
        rows = min(_MOST_ORDERS, 2 + _MOST_LINKS // size)
        self.archive = Archive(following=np.zeros((rows, size), dtype=np.uint32), stride=1)
        self.following = np.zeros((1 + rows // _STEPS_TO_FILL, size), dtype=np.uint32)

    @kernel(checked=False)
    def observe(self, tour: Permutation) -> None:
        self.seen += 1
        self.unnoted += 1
        if self.unnoted >= self.archive.stride and self.count < len(self.following):
            self.following[self.count] = tour.following
            self.count, self.unnoted = self.count + 1, 0


def pool(diaries: Sequence[Diary]) -> None:
    """Empty all into the oldest of their archives, which they then share."""
    archive = max((diary.archive for diary in diaries), key=lambda one: one.seen)
    for diary in diaries:
        archive.add(diary.following[: diary.count], diary.seen)
        diary.count = diary.seen = 0
        if diary.archive is not archive:
            diary.archive = archive
