"""Recombination with a chain's own past, after the transcription of Möbius et al. (1999).

A chain freezes each part of an order on its own, and some in a worse state than it had seen before.
"""

import attrs
import numpy as np

from heurkit import Random, State, Values, kernel, setting
from heurkit_permutation._interfaces import PermutationNeighborhood
from heurkit_permutation._permutation import Permutation

_MOST_ORDERS, _MOST_LINKS = 256, 1 << 19
_WHOLE_PART_CHANCE = 0.1
_TRIES = 3


class _Past(State):
    """`following[:count]` are the links of earlier orders, evenly spread over the run."""

    following: Values
    count: int
    stride: int
    calls: int

    @kernel(checked=False)
    def observe(self, tour: Permutation) -> None:
        self.calls += 1
        if self.calls < self.stride:
            return
        if self.count == len(self.following):
            self.count, self.stride = self.count // 2, 2 * self.stride
            for row in range(self.count):
                self.following[row] = self.following[2 * row + 1]
        self.following[self.count] = tour.following
        self.count, self.calls = self.count + 1, 0


class _Part(State):
    """`items[:count]` take their links from a donor. No two of all items then lead to the same."""

    past: _Past
    items: Values
    count: int
    is_taken: Values

    @kernel(checked=False, inline=False)
    def take(self, tour: Permutation, donor: Values, item: int) -> None:
        """Take the link out of `item`, then that of the item which it displaces, and so on."""
        while not self.is_taken[item] and donor[item] != tour.following[item]:
            self.is_taken[item], self.items[self.count] = True, item
            self.count += 1
            item = tour.preceding[donor[item]]

    @kernel(checked=False)
    def spread(self, tour: Permutation, donor: Values) -> None:
        """Take all the differing links that touch those which are taken."""
        done = 0
        while done < self.count:
            self.take(tour, donor, donor[self.items[done]])
            self.take(tour, donor, tour.preceding[self.items[done]])
            done += 1

    @kernel(checked=False, inline=False)
    def walk(self, tour: Permutation, donor: Values, puts: bool) -> bool:
        """Whether the new links come to every item. They may instead close a loop apart."""
        first, last = tour.end, 0
        for item in self.items[: self.count]:
            first, last = min(first, tour.position[item]), max(last, tour.position[item])
        item = tour.values[first]
        for position in range(first + 1, last + 1):
            item = donor[item] if self.is_taken[item] else tour.following[item]
            if tour.position[item] > last:
                return False
            if puts:
                tour.put(position, item)
        return first < last

    @kernel(checked=False)
    def clear(self) -> None:
        for item in self.items[: self.count]:
            self.is_taken[item] = False
        self.count = 0


@attrs.frozen
class Recombine(PermutationNeighborhood):
    """Take over one part of an order that the chain held earlier. It rests while items are out."""

    kind = "recombine"

    after: float = setting(
        0.85, "The share of the budget until which it only remembers.", minimum=0, maximum=1
    )

    def prepare(self, tour: Permutation) -> _Part:
        size = len(tour.values)
        rows = min(_MOST_ORDERS, 2 + _MOST_LINKS // size)
        past = _Past(following=np.zeros((rows, size), dtype=np.uint32), stride=1)
        return _Part(
            past=past, items=np.zeros(size, dtype=np.uint32), is_taken=np.zeros(size, bool)
        )

    @kernel(checked=False, inline=False)
    def propose(self, tour: Permutation, rng: Random) -> None:
        part: _Part = self.data
        if tour.position[tour.end] != tour.end:
            return
        part.past.observe(tour)
        for _ in range(_TRIES if tour.spent >= self.after and part.past.count else 0):
            donor, item = part.past.following[rng.below(part.past.count)], rng.below(tour.end)
            while item < tour.end and donor[item] == tour.following[item]:
                item += 1
            part.take(tour, donor, item)
            if rng.chance(_WHOLE_PART_CHANCE) or not part.walk(tour, donor, False):
                part.spread(tour, donor)
            is_staged = part.walk(tour, donor, False) and part.walk(tour, donor, True)
            part.clear()
            if is_staged:
                return
