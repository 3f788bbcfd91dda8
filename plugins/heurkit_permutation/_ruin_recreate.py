"""Ruin and recreate, after SISR (Christiaens and Vanden Berghe, 2020)."""

import math

import attrs
import numpy as np

from heurkit import Random, State, Values, kernel, setting
from heurkit_permutation._interfaces import PermutationNeighborhood
from heurkit_permutation._permutation import Permutation

_MOVES_PER_DECAY = 100
_DECAY = 0.999


class _Pool(State):
    """The items that the move in hand has to place."""

    items: Values
    count: int
    moves: int


@attrs.frozen
class RuinRecreate(PermutationNeighborhood):
    """Cut strings of items around a random one, and put each back at its cheapest place."""

    kind = "ruin-recreate"

    max_removed: int = setting(20, "The most items that one move takes out.", minimum=1)
    max_length: int = setting(6, "The longest string.", minimum=1)
    places: int = setting(20, "Places are sought beside this many near items.", minimum=1)
    blink: float = setting(0.01, "The chance to overlook a place.", minimum=0, below=1)
    urgency: float = setting(0.05, "What a move adds to the weight of a left-out item.", minimum=0)
    scan: float = setting(0.1, "")
    sort: float = setting(0.3, "")
    split: float = setting(0.0, "")
    pull: int = setting(3, "")

    def prepare(self, tour: Permutation) -> _Pool:
        return _Pool(items=np.zeros(tour.size + 1, dtype=np.int32))

    @kernel(checked=False, inline=False)
    def propose(self, tour: Permutation, rng: Random) -> None:
        if tour.size == 0:
            return
        left_out = tour.values[tour.position[tour.end] + 1 :]
        self.urge(tour, left_out)
        if len(left_out) and rng.chance(0.5):
            seed = left_out[rng.below(len(left_out))]
        else:
            seed = rng.between(1, tour.size)
        self.ruin(tour, seed, left_out, rng)
        self.recreate(tour, rng)

    @kernel(checked=False)
    def urge(self, tour: Permutation, left_out: Values) -> None:
        pool: _Pool = self.data
        pool.moves += 1
        for item in left_out:
            tour.urgency[item] += self.urgency
        if pool.moves % _MOVES_PER_DECAY == 0:
            for item in range(len(tour.urgency)):
                tour.urgency[item] = 1 + (tour.urgency[item] - 1) * _DECAY

    @kernel(checked=False)
    def ruin(self, tour: Permutation, seed: int, left_out: Values, rng: Random) -> None:
        pool: _Pool = self.data
        pool.count = 0
        wanted = rng.between(1, self.max_removed)
        end_position = tour.position[tour.end]
        for rank in range(-1, tour.near.shape[1]):
            item = seed if rank < 0 else tour.near[seed, rank]
            if tour.position[item] > end_position:
                pool.items[pool.count] = item
                pool.count += 1
                wanted += rank < 0
            elif tour.holds(item):
                self.cut_string(tour, item, rng.between(1, min(self.max_length, wanted - pool.count)), rng)
            if pool.count >= wanted:
                break
        for _ in range(min(self.pull, len(left_out))):
            item = left_out[rng.below(len(left_out))]
            known = False
            for other in pool.items[: pool.count]:
                known |= other == item
            if not known:
                pool.items[pool.count] = item
                pool.count += 1

    @kernel(checked=False)
    def cut_string(self, tour: Permutation, item: int, length: int, rng: Random) -> None:
        pool: _Pool = self.data
        first = item
        for _ in range(rng.below(length)):
            if tour.preceding[first] != 0:
                first = tour.preceding[first]
        last, count = first, pool.count
        pool.items[count] = first
        while count + 1 < pool.count + length and tour.following[last] != tour.end:
            last, count = tour.following[last], count + 1
            pool.items[count] = last
        if tour.remove(first, last):
            pool.count = count + 1

    @kernel(checked=False)
    def recreate(self, tour: Permutation, rng: Random) -> None:
        pool: _Pool = self.data
        items = pool.items[: pool.count]
        rng.shuffle(items)
        if rng.chance(self.sort):
            _sort_descending(items, tour.urgency)
        tour.begin_edits()
        budget = tour.limit + 1e-9
        for item in items:
            budget -= tour.least_price(item)
            if tour.position[item] > tour.position[tour.end]:
                budget += tour.absence_price(item)
        for item in items:
            budget += tour.least_price(item)
            after = self.cheapest_place(tour, item, budget - tour.outlay(), rng)
            if after >= 0:
                tour.insert(item, after)
            else:
                budget -= tour.absence_price(item)
                if not budget >= tour.outlay():
                    return

    @kernel(checked=False)
    def cheapest_place(self, tour: Permutation, item: int, cheapest: float, rng: Random) -> int:
        """The item to insert `item` behind, or -1 if no place is worth the allowance."""
        place = -1
        if tour.size > 2 * self.places:
            for other in tour.near[item, : self.places]:
                if tour.holds(other):
                    for after in (other, tour.preceding[other]):
                        price = tour.insertion_price(item, after, cheapest)
                        if price < cheapest and not rng.chance(self.blink):
                            cheapest, place = price, after
            for after in (np.int32(0), tour.preceding[tour.end]):
                price = tour.insertion_price(item, after, cheapest)
                if price < cheapest and not rng.chance(self.blink):
                    cheapest, place = price, after
            if place >= 0 or not (tour.position[item] > tour.position[tour.end] or cheapest == math.inf or rng.chance(self.scan)):
                return place
        for after in range(tour.end):
            if tour.holds(after):
                price = tour.insertion_price(item, after, cheapest)
                if price < cheapest and not rng.chance(self.blink):
                    cheapest, place = price, after
        return place


@kernel(checked=False)
def _sort_descending(items: Values, weights: Values) -> None:
    """A stable insertion sort, which suits a handful of items."""
    for done in range(1, len(items)):
        item, index = items[done], done
        while index > 0 and weights[items[index - 1]] < weights[item]:
            items[index] = items[index - 1]
            index -= 1
        items[index] = item
