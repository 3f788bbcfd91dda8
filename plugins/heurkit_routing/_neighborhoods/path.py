"""The Hamiltonian path of a Lin-Kernighan move, which is edited without touching the tour."""

import numpy as np

from heurkit import State, Values, kernel
from heurkit_routing._evaluation.tour import Tour


class Path(State):
    """A path from a loose end, which each exchange moves, to a fixed anchor.

    Leg k lies between the positions k and k + 1. A cut leg has two ports: 2k at its earlier end,
    and 2k + 1 at its later. The path is the order, read from `head` on, after some reversals of its
    prefixes.
    """

    count: int
    """The number of nodes in use. The leg from the end back to the start is never cut."""
    head: int
    step: int
    """1 if the path runs along the tour, and -1 if against it."""
    reversals: Values
    reversal_count: int
    """`reversals[:reversal_count]` are the last indexes of the parts that were reversed."""
    ports: Values
    port_count: int
    """Port 0 is the anchor's. Each odd port is joined to the next, and the last is loose."""
    stamp: int
    stamps: Values
    """By leg: it is cut if it has the current stamp."""
    mates: Values

    def __init__(self, tour: Tour, depth: int) -> None:
        self.reversals, self.ports = np.zeros((2, 2 * depth), dtype=np.int64)
        self.stamps, self.mates = np.zeros((2, 2 * len(tour.values)), dtype=np.int64)

    @kernel(checked=False)
    def open(self, tour: Tour, leg: int, is_forward: bool) -> None:
        self.count = tour.position[tour.end] + 1
        self.head, self.step = leg + is_forward, 1 if is_forward else -1
        self.stamp += 1
        self.stamps[self.count - 1] = self.stamp
        self.reversal_count = self.port_count = 0
        self.cut(leg, not is_forward)

    @kernel(checked=False)
    def cut(self, leg: int, joins_later_end: bool) -> None:
        """Cut a leg, and join one of its ends to the loose end. The other is then loose."""
        self.stamps[leg] = self.stamp
        self.ports[self.port_count] = 2 * leg + joins_later_end
        self.ports[self.port_count + 1] = 2 * leg + 1 - joins_later_end
        self.port_count += 2

    @kernel(checked=False)
    def is_cut(self, leg: int) -> bool:
        return bool(self.stamps[leg] == self.stamp)

    @kernel(checked=False)
    def loose_end(self, tour: Tour) -> int:
        return int(tour.values[_position(self.ports[self.port_count - 1])])

    @kernel(checked=False)
    def closing_cost(self, tour: Tour) -> float:
        """The cost of the leg between the loose end and the anchor."""
        loose, anchor = self.loose_end(tour), tour.values[_position(self.ports[0])]
        return float(
            tour.network.cost[anchor, loose] if self.step > 0 else tour.network.cost[loose, anchor]
        )

    @kernel(checked=False)
    def locate(self, position: int) -> tuple[int, int]:
        """A position's index on the path, and the step in position that leads to the anchor."""
        index, step = (position - self.head) * self.step, self.step
        index += self.count * (index < 0)
        for last in self.reversals[: self.reversal_count]:
            step = -step if index <= last else step
            index = last - index if index <= last else index
        return index, step

    @kernel(checked=False)
    def reverse(self, last: int) -> None:
        self.reversals[self.reversal_count] = last
        self.reversal_count += 1

    @kernel(checked=False)
    def rotate(self, middle: int, last: int) -> None:
        """Let the nodes after index `middle`, up to `last`, come first."""
        self.reverse(middle)
        self.reverse(last)
        self.reverse(last - middle - 1)

    @kernel(checked=False, inline=False)
    def stage(self, tour: Tour, port_count: int) -> None:
        """Stage the tour that the first `port_count` ports make, closed at the anchor."""
        self.stamp += 1
        first, last = self.count, 0
        for index, port in enumerate(self.ports[:port_count]):
            self.mates[port] = self.ports[(index + 1 if index & 1 else index - 1) % port_count]
            self.stamps[port >> 1] = self.stamp
            first, last = min(first, port >> 1), max(last, port >> 1)
        port = self.mates[2 * first]
        source, is_forward = _position(port), port & 1
        for target in range(first + 1, last + 1):
            tour.put(target, tour.values[source])
            leg = source - 1 + is_forward
            source += 2 * is_forward - 1
            if self.is_cut(leg):
                port = self.mates[2 * leg + 1 - is_forward]
                source, is_forward = _position(port), port & 1


@kernel(checked=False)
def _position(port: int) -> int:
    return (port + 1) >> 1
