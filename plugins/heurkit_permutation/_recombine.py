"""Recombination with earlier orders, by partial transcription (Möbius et al., 1999).

A chain freezes each region of an order independently, and some regions end up worse than they were
earlier or in another chain.
"""

from collections.abc import Sequence
from typing import Self

import attrs
import numpy as np

from heurkit import Random, State, Values, kernel, setting
from heurkit_permutation._archive import ArchiveBuffer, flush_buffers
from heurkit_permutation._interfaces import PermutationNeighborhood
from heurkit_permutation._permutation import Permutation

_WHOLE_PART_CHANCE = 0.1
_TRIES = 3


class _DonorLinks(State):
    """Links copied from a donor order, by `items[:count]`. Successors stay unique."""

    buffer: ArchiveBuffer
    items: Values
    count: int
    is_taken: Values
    order: Values
    first: int
    last: int
    """`order[first + 1 : last + 1]` is the changed span, after a `walk` that succeeded."""

    @kernel(checked=False, inline=False)
    def take(self, tour: Permutation, donor: Values, item: int) -> None:
        """Copy the link out of `item`, then that of the item that it displaces, and so on."""
        while not self.is_taken[item] and donor[item] != tour.following[item]:
            self.is_taken[item], self.items[self.count] = True, item
            self.count += 1
            item = tour.preceding[donor[item]]

    @kernel(checked=False)
    def spread(self, tour: Permutation, donor: Values) -> None:
        """Also copy all differing links that are adjacent to the copied ones."""
        done = 0
        while done < self.count:
            self.take(tour, donor, donor[self.items[done]])
            self.take(tour, donor, tour.preceding[self.items[done]])
            done += 1

    @kernel(checked=False, inline=False)
    def walk(self, tour: Permutation, donor: Values) -> bool:
        """Follow the new links into `order`. Return False if they close a subtour."""
        first, last = tour.end, 0
        for item in self.items[: self.count]:
            first, last = min(first, tour.position[item]), max(last, tour.position[item])
        item = tour.values[first]
        for position in range(first + 1, last + 1):
            item = donor[item] if self.is_taken[item] else tour.following[item]
            if tour.position[item] > last:
                return False
            self.order[position] = item
        self.first, self.last = first, last
        return first < last

    @kernel(checked=False)
    def clear(self) -> None:
        for item in self.items[: self.count]:
            self.is_taken[item] = False
        self.count = 0


@attrs.frozen
class Recombine(PermutationNeighborhood):
    """Copy one region from an order that any chain held earlier. Inactive while items are out."""

    kind = "recombine"

    after: float = setting(
        0.85, "The share of the budget until which it only remembers.", minimum=0, maximum=1
    )

    def prepare(self, tour: Permutation) -> _DonorLinks:
        items, order = np.zeros((2, len(tour.values)), dtype=np.uint32)
        is_taken = items.astype(bool)
        return _DonorLinks(buffer=ArchiveBuffer(tour), items=items, order=order, is_taken=is_taken)

    def between_steps(self, copies: Sequence[Self]) -> None:
        flush_buffers([copy.data.buffer for copy in copies])

    @kernel(checked=False, inline=False)
    def propose(self, tour: Permutation, rng: Random) -> None:
        links: _DonorLinks = self.data
        if tour.position[tour.end] != tour.end:
            return
        links.buffer.observe(tour)
        archive = links.buffer.archive
        for _ in range(_TRIES if tour.spent >= self.after and archive.count else 0):
            donor, item = archive.following[rng.below(archive.count)], rng.below(tour.end)
            while item < tour.end and donor[item] == tour.following[item]:
                item += 1
            links.take(tour, donor, item)
            is_order = not rng.chance(_WHOLE_PART_CHANCE) and links.walk(tour, donor)
            if not is_order:
                links.spread(tour, donor)
                is_order = links.walk(tour, donor)
            links.clear()
            if is_order:
                for position in range(links.first + 1, links.last + 1):
                    tour.put(position, links.order[position])
                return
