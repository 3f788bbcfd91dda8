"""An archive of the orders that a run's chains visited, sampled evenly over their moves."""

from collections.abc import Sequence

import numpy as np

from heurkit import State, Values, kernel
from heurkit_permutation._permutation import Permutation

_MAX_ORDERS, _MAX_LINKS = 1024, 1 << 19
_STEPS_TO_FILL = 8


class Archive(State):
    """Stored orders, as successor arrays. Threads share it, and it changes only between steps."""

    following: Values
    count: int
    stride: int
    """The sampling interval: one order is kept in every `stride`."""
    seen: int

    def thin_out(self) -> None:
        self.count, self.stride = self.count // 2, 2 * self.stride
        self.following[: self.count] = self.following[1 : 2 * self.count : 2]

    def add(self, orders: Values, seen: int) -> None:
        if not len(self.following):  # only the archive that the chains share gets its memory
            size = orders.shape[1]
            self.following = np.zeros((_capacity(size), size), dtype=np.uint32)
        self.seen += seen
        while self.seen > self.stride * len(self.following):
            self.thin_out()
        if len(orders):
            orders = orders[: len(self.following) - self.count]
            self.following[self.count : self.count + len(orders)] = orders
            self.count += len(orders)


class ArchiveBuffer(State):
    """One chain's samples during a step: `following[:count]` are yet to be archived."""

    archive: Archive
    following: Values
    count: int
    seen: int
    skipped: int

    def __init__(self, tour: Permutation) -> None:
        size = len(tour.values)
        self.archive = Archive(following=np.zeros((0, size), dtype=np.uint32), stride=1)
        self.following = np.zeros((1 + _capacity(size) // _STEPS_TO_FILL, size), dtype=np.uint32)

    @kernel(checked=False)
    def observe(self, tour: Permutation) -> None:
        self.seen += 1
        self.skipped += 1
        if self.skipped >= self.archive.stride and self.count < len(self.following):
            self.following[self.count] = tour.following
            self.count, self.skipped = self.count + 1, 0


def flush_buffers(buffers: Sequence[ArchiveBuffer]) -> None:
    """Move all samples into the oldest of the buffers' archives, which they then share."""
    archive = max((buffer.archive for buffer in buffers), key=lambda one: one.seen)
    for buffer in buffers:
        archive.add(buffer.following[: buffer.count], buffer.seen)
        buffer.count = buffer.seen = 0
        if buffer.archive is not archive:
            buffer.archive = archive


def _capacity(size: int) -> int:
    return min(_MAX_ORDERS, 2 + _MAX_LINKS // size)
