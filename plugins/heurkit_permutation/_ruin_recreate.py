"""Ruin and recreate, after SISR (Christiaens and Vanden Berghe, 2020)."""

import attrs
import numpy as np

from heurkit import Random, State, Values, kernel, setting
from heurkit_permutation._interfaces import PermutationNeighborhood
from heurkit_permutation._permutation import Permutation

_NOWHERE = -1
_LEFT_OUT_SEED_CHANCE = 0.6
_SPARE_CHANCE = 0.3
_URGENT_FIRST_CHANCE = 0.4
_MOVES_PER_DECAY = 100
_DECAY = 0.97
_URGING_SHARE = 0.65
_ROUNDING = 1e-9


class _Pool(State):
    """`items[:count]` are the items that the move in hand has to place."""

    items: Values
    count: int
    moves: int
    has_held_all: bool


@attrs.frozen
class RuinRecreate(PermutationNeighborhood):
    """Cut strings of items around a random one, and put each back at its cheapest place."""

    kind = "ruin-recreate"

    max_removed: int = setting(28, "The most items that one move takes out.", minimum=1)
    max_length: int = setting(8, "The longest string.", minimum=1)
    near_places: int = setting(32, "Look beside this many near items, then anywhere.", minimum=0)
    blink: float = setting(0.02, "The chance to overlook a place.", minimum=0, below=1)
    urgency: float = setting(0.05, "What a move adds to the left-out items' weights.", minimum=0)

    def prepare(self, tour: Permutation) -> _Pool:
        return _Pool(items=np.zeros(tour.size, dtype=np.uint32))

    @kernel(checked=False, inline=False)
    def propose(self, tour: Permutation, rng: Random) -> None:
        if tour.size == 0:
            return
        left_out = tour.values[tour.position[tour.end] + 1 :]
        self.urge(tour, left_out)
        if len(left_out) and rng.chance(_LEFT_OUT_SEED_CHANCE):
            seed = left_out[rng.below(len(left_out))]
        else:
            seed = rng.between(1, tour.size)
        self.ruin(tour, seed, rng)
        self.recreate(tour, rng)

    @kernel(checked=False)
    def urge(self, tour: Permutation, left_out: Values) -> None:
        """An item that stays out grows dearer, until it pushes an easier one out in its place.

        Where not all can fit, unequal weights only cost items, so late in the run they are dropped.
        """
        pool: _Pool = self.data
        pool.moves += 1
        pool.has_held_all |= len(left_out) == 0
        is_hopeful = pool.has_held_all or tour.spent < _URGING_SHARE
        for item in left_out:
            tour.urgency[item] += is_hopeful * self.urgency / len(left_out)
        if pool.moves % _MOVES_PER_DECAY == 0:
            for item in range(len(tour.urgency)):
                tour.urgency[item] = 1 + (tour.urgency[item] - 1) * _DECAY * is_hopeful

    @kernel(checked=False)
    def ruin(self, tour: Permutation, seed: int, rng: Random) -> None:
        """Fill the pool from the seed outward, with left-out items and cut strings."""
        pool: _Pool = self.data
        pool.count = 0
        wanted = rng.between(1, self.max_removed) + tour.is_left_out(seed)
        for rank in range(-1, tour.near.shape[1]):
            item = seed if rank < 0 else tour.near[seed, rank]
            if tour.is_left_out(item):
                pool.items[pool.count] = item
                pool.count += 1
            elif tour.holds(item) and (rank < 0 or not rng.chance(_SPARE_CHANCE)):
                length = rng.between(1, min(self.max_length, wanted - pool.count))
                self.cut_string(tour, item, length, rng)
            if pool.count >= wanted:
                break

    @kernel(checked=False)
    def cut_string(self, tour: Permutation, item: int, length: int, rng: Random) -> None:
        """Move up to `length` items in a row, `item` among them, to the pool."""
        pool: _Pool = self.data
        first = item
        for _ in range(rng.below(length)):
            if tour.preceding[first] != 0:
                first = tour.preceding[first]
        last, count = first, pool.count + 1
        pool.items[pool.count] = first
        while count < pool.count + length and tour.following[last] != tour.end:
            last = pool.items[count] = tour.following[last]
            count += 1
        if tour.remove(first, last):
            pool.count = count

    @kernel(checked=False)
    def recreate(self, tour: Permutation, rng: Random) -> None:
        """Place the pool, and give up as soon as the move cannot come under the limit.

        `budget` is the limit, less what the items still waiting will cost at the least.
        """
        pool: _Pool = self.data
        items = pool.items[: pool.count]
        rng.shuffle(items)
        if rng.chance(_URGENT_FIRST_CHANCE):
            _sort_by_absence_weight(items, tour)
        tour.begin_edits()
        budget = tour.limit + _ROUNDING
        for item in items:
            budget -= tour.least_price(item)
            if tour.is_left_out(item):
                budget += tour.absence_price(item)
        for item in items:
            budget += tour.least_price(item)
            place = self.cheapest_place(tour, item, budget - tour.outlay(), rng)
            if place != _NOWHERE:
                tour.insert(item, place)
                continue
            budget -= tour.absence_price(item)
            if not budget >= tour.outlay():
                return

    @kernel(checked=False)
    def cheapest_place(self, tour: Permutation, item: int, ceiling: float, rng: Random) -> int:
        """The item to insert `item` behind, if there is one at a price under `ceiling`."""
        place = _NOWHERE
        for rank, other in enumerate(tour.near[item, : self.near_places]):
            if tour.least_price_beside(item, rank) > ceiling:
                break
            if tour.holds(other):
                for after in (other, tour.preceding[other]):
                    price = tour.insertion_price(item, after, ceiling)
                    if price < ceiling and not rng.chance(self.blink):
                        ceiling, place = price, after
        if place == _NOWHERE:
            for after in tour.places(item):
                price = tour.insertion_price(item, after, ceiling)
                if price < ceiling and not rng.chance(self.blink):
                    ceiling, place = price, after
        return place


@kernel(checked=False)
def _sort_by_absence_weight(items: Values, tour: Permutation) -> None:
    """The highest first. A stable insertion sort, which suits a handful of items."""
    for done in range(1, len(items)):
        item, index = items[done], done
        while index > 0 and tour.absence_weight(items[index - 1]) < tour.absence_weight(item):
            items[index] = items[index - 1]
            index -= 1
        items[index] = item
