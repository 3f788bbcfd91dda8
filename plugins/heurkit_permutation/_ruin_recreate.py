"""Ruin and recreate, after SISR (Christiaens and Vanden Berghe, 2020)."""

import math
import warnings

import attrs
import numpy as np

from heurkit import Random, State, Values, kernel, setting
from heurkit_permutation._interfaces import PermutationNeighborhood
from heurkit_permutation._permutation import NOWHERE, Permutation

_LEFT_OUT_SEED_CHANCE = 0.6
_UNCOUNTED_CHANCE = 0.5
"""With requests, many items are out for good. So that a ruin reaches others, not all count."""
_FEW = 8
"""A ruin removes at most this many plus a third of all items: more seldom rebuild well."""
_FIRST_REACH, _REACH_STEP = 32, 0.3
_MAX_SPARED = 6
_MOVES_PER_DECAY = 100
_DECAY = 0.97
_URGING_SHARE = 0.65
_ROUNDING = 1e-9


class _Removed(State):
    """The state of ruin and recreate. `items[:count]` are the items to reinsert."""

    items: Values
    ranks: Values
    count: int
    listed_in: Values
    """By item: the last `ruin` that listed it."""
    ruin: int
    cuts: Values
    cut_count: int
    """`cuts[:cut_count]` are the predecessors of the removed strings."""
    moves: int
    pause: int
    """The moves until the weights next change."""
    was_complete: bool
    focus: float
    reach: float
    """The current limit on the size of a ruin."""
    max_reach: int


@attrs.frozen
class RuinRecreate(PermutationNeighborhood):
    """Cut strings of items around a random one, and put each back at its cheapest place."""

    kind = "ruin-recreate"

    max_removed: int = setting(28, "The most items that one move takes out.", minimum=1)
    max_length: int = setting(8, "The longest string.", minimum=1)
    near_places: int = setting(32, "Look beside this many near items, then anywhere.", minimum=0)
    blink: float = setting(0.02, "The chance to overlook a place.", minimum=0, below=1)
    urgency: float = setting(0.05, "What a move adds to the left-out items' weights.", minimum=0)
    split: float = setting(
        0.0, "The chance to spare a few items within a string.", minimum=0, maximum=1, later=True
    )
    focus: float | None = setting(
        None,
        "The most times as often as another that a left-out item is picked.",
        above=0,
        later=True,
    )
    success: float = setting(
        0.0,
        "Fit the size of ruins so that this share of the large ones is rebuilt cheaply enough.",
        minimum=0,
        below=1,
        later=True,
    )
    vacate: float = setting(
        0.0,
        "The chance to ruin around a place for a left-out item, and not around the item.",
        minimum=0,
        maximum=1,
        later=True,
    )
    by_priority: bool = setting(
        False, "Whether an overfull fleet is filled by levels of priority.", later=True
    )

    def prepare(self, tour: Permutation) -> _Removed:
        if tour.has_requests() and type(self).cheapest_place is not RuinRecreate.cheapest_place:
            message = f"{self.kind!r}: whole requests are placed without asking cheapest_place"
            warnings.warn(message, RuntimeWarning, stacklevel=1)
        items, cuts = np.zeros((2, tour.size), dtype=np.uint32)
        most = min(self.max_removed, _FEW + tour.size // 3)
        removed = _Removed(items=items, ranks=np.zeros(tour.size), cuts=cuts, max_reach=most)
        removed.listed_in = np.zeros(tour.end, dtype=np.int64)
        removed.focus = self.focus or math.inf
        removed.reach = min(most, _FIRST_REACH) if self.success else most
        return removed

    @kernel(checked=False, inline=False)
    def propose(self, tour: Permutation, rng: Random) -> None:
        if tour.is_divider(1):
            return
        left_out = tour.unassigned()
        self.urge(tour, left_out)
        if self.by_priority:
            tour.scale_weights()
        focus = self.data.focus / tour.size
        if len(left_out) and rng.chance(min(_LEFT_OUT_SEED_CHANCE, focus * len(left_out))):
            seed = int(left_out[rng.below(len(left_out))])
        else:
            seed = 0
            while tour.is_divider(seed):
                seed = rng.between(1, tour.size)
        self.ruin(tour, seed, rng)
        self.rebuild(tour, rng)
        if self.success and len(left_out) == 0:
            self.fit_reach(tour)

    @kernel(checked=False)
    def most_removed(self, tour: Permutation) -> int:
        """The limit on a ruin's size. It stays large while items are out, to make room."""
        removed: _Removed = self.data
        least = _FIRST_REACH if len(tour.unassigned()) else 1
        return int(min(removed.max_reach, max(least, removed.reach)))

    @kernel(checked=False)
    def fit_reach(self, tour: Permutation) -> None:
        """Adapt the size of ruins, so that the share `success` of large ones is rebuilt."""
        removed: _Removed = self.data
        if 2 * removed.count > removed.reach:
            is_rebuilt = tour.outlay() <= tour.limit + _ROUNDING
            for item in removed.items[: removed.count]:
                is_rebuilt &= tour.holds(item) or tour.has_requests()
            reach = removed.reach + _REACH_STEP * (is_rebuilt - self.success)
            removed.reach = min(removed.max_reach, max(_FEW, reach))

    @kernel(checked=False)
    def urge(self, tour: Permutation, left_out: Values) -> None:
        """Raise the weights of left-out items, until they displace items that fit more easily.

        Where not all can fit, unequal weights only cost items, so late in the run they are dropped.
        """
        removed: _Removed = self.data
        removed.was_complete |= len(left_out) == 0
        removed.pause -= 1
        if removed.pause > 0:
            return
        removed.moves, removed.pause = removed.moves + 1, tour.moves_per_weight_update()
        keeps_weights = removed.was_complete or tour.spent < _URGING_SHARE
        for item in left_out:
            tour.urgency[item] += keeps_weights * self.urgency / len(left_out)
        if removed.moves % _MOVES_PER_DECAY == 0:
            for item in range(len(tour.urgency)):
                tour.urgency[item] = 1 + (tour.urgency[item] - 1) * _DECAY * keeps_weights

    @kernel(checked=False)
    def ruin(self, tour: Permutation, seed: int, rng: Random) -> None:
        """Collect left-out items and remove strings, from the seed outward."""
        self.begin_ruin()
        wanted = rng.between(1, self.most_removed(tour)) + tour.is_left_out(seed)
        center = self.center_for(tour, seed, rng)
        if center != seed:
            self.enlist(seed)
        self.ruin_around(tour, center, wanted - self.data.count, rng)

    @kernel(checked=False)
    def begin_ruin(self) -> None:
        """Forget the items of the last move."""
        removed: _Removed = self.data
        removed.count = removed.cut_count = 0
        removed.ruin += 1

    @kernel
    def enlist(self, item: int) -> None:
        """List an item that is out for reinsertion, unless it is listed."""
        removed: _Removed = self.data
        if removed.listed_in[item] != removed.ruin:
            removed.items[removed.count], removed.listed_in[item] = item, removed.ruin
            removed.count += 1

    @kernel(checked=False, inline=False)
    def ruin_around(self, tour: Permutation, center: int, count: int, rng: Random) -> None:
        """List `count` more items from `center` outward, by removing strings or as left out."""
        removed: _Removed = self.data
        wanted = removed.count + count
        for rank in range(-1, tour.near.shape[1]):
            if removed.count >= wanted:
                break
            item = center if rank < 0 else int(tour.near[center, rank])
            if tour.is_left_out(item) and removed.listed_in[item] != removed.ruin:
                if tour.is_worth_a_try(item, rng):
                    self.enlist(item)
                    wanted += tour.has_requests() and rng.chance(_UNCOUNTED_CHANCE)
            elif tour.holds(item) and (rank < 0 or not rng.chance(tour.chance_to_spare(item))):
                length = rng.between(1, min(self.max_length, wanted - removed.count))
                self.cut_around(tour, item, length, rng)

    @kernel(checked=False)
    def center_for(self, tour: Permutation, seed: int, rng: Random) -> int:
        """The ruin's center: the seed, or at times a place where a left-out seed could go."""
        if not (self.vacate and tour.is_left_out(seed) and rng.chance(self.vacate)):
            return seed
        places = tour.places(seed)
        place = int(places[rng.below(len(places))]) if len(places) else 0
        return seed if tour.is_divider(place) else place

    @kernel(checked=False)
    def cut_around(self, tour: Permutation, item: int, length: int, rng: Random) -> None:
        """Cut `length` items as one string, or as two that lie close together."""
        beyond, own_length = item, length
        if self.split and length > 1 and rng.chance(self.split):
            own_length = rng.between(1, length - 1)
            for _ in range(length + rng.below(_MAX_SPARED)):
                if not tour.is_divider(int(tour.following[beyond])):
                    beyond = tour.following[beyond]
        for middle, count in ((int(item), own_length), (int(beyond), length - own_length)):
            if count and tour.holds(middle):
                self.cut_string(tour, middle, count, rng)

    @kernel(checked=False, inline=False)
    def cut_string(self, tour: Permutation, item: int, length: int, rng: Random) -> None:
        """Remove a string of up to `length` items that contains `item`."""
        removed: _Removed = self.data
        first = item
        for _ in range(rng.below(length)):
            if not tour.is_divider(int(tour.preceding[first])):
                first = tour.preceding[first]
        last, count = first, removed.count + 1
        removed.items[removed.count] = first
        while count < removed.count + length and not tour.is_divider(int(tour.following[last])):
            last = removed.items[count] = tour.following[last]
            count += 1
        removed.cuts[removed.cut_count] = tour.preceding[first]
        if tour.remove(first, last):
            removed.count, removed.cut_count = count, removed.cut_count + 1

    @kernel(checked=False, inline=False)
    def rebuild(self, tour: Permutation, rng: Random) -> None:
        """End the ruin, and reinsert its items."""
        removed: _Removed = self.data
        removed.count = tour.finish_ruin(removed.items[: removed.count], rng)
        tour.rejoin_cuts(removed.cuts[: removed.cut_count], rng)
        self.recreate(tour, rng)

    @kernel(checked=False)
    def recreate(self, tour: Permutation, rng: Random) -> None:
        """Reinsert the removed items, and stop once the move cannot come under the limit.

        `budget` is the limit, less what the items still waiting will cost at the least.
        """
        removed: _Removed = self.data
        items = removed.items[: removed.count]
        rng.shuffle(items)
        _sort(items, removed.ranks, tour, rng.uniform())
        tour.begin_edits()
        budget = tour.limit + _ROUNDING
        for index in range(len(items)):
            item = int(items[index])
            budget -= tour.least_price(item)
            if tour.is_left_out(item):
                budget += tour.absence_price(item)
        for index in range(len(items)):
            item = int(items[index])
            budget += tour.least_price(item)
            if not self.reinsert(tour, item, budget - tour.outlay(), rng):
                budget -= tour.absence_price(item)
                if not budget >= tour.outlay():
                    return
        tour.finish_repair()

    @kernel(checked=False)
    def reinsert(self, tour: Permutation, item: int, ceiling: float, rng: Random) -> bool:
        """Insert an item if that has a price under `ceiling`, and say if it has."""
        if tour.has_requests():
            return tour.insert_request(item, ceiling, self.near_places, self.blink, rng)
        place = self.cheapest_place(tour, item, ceiling, rng)
        if place != NOWHERE:
            tour.insert(item, place)
        return place != NOWHERE

    @kernel(checked=False)
    def cheapest_place(self, tour: Permutation, item: int, ceiling: float, rng: Random) -> int:
        """The item to insert `item` behind, if there is one at a price under `ceiling`."""
        return tour.find_place(item, ceiling, self.near_places, self.blink, rng)


@kernel(checked=False)
def _sort(items: Values, ranks: Values, tour: Permutation, draw: float) -> None:
    """Sort by descending `placing_rank`. A stable insertion sort suits so few items."""
    for done, item in enumerate(items):
        rank, index = tour.placing_rank(int(item), draw), done
        while index > 0 and ranks[index - 1] < rank:
            items[index], ranks[index] = items[index - 1], ranks[index - 1]
            index -= 1
        items[index], ranks[index] = item, rank
