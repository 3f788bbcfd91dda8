"""Insertion with ejection, after the guided ejection search of Nagata and Bräysy (2009)."""

import attrs

from heurkit import Random, Values, kernel, setting
from heurkit_permutation import RuinRecreate
from heurkit_routing import Fleet, Tour, TourNeighborhood

_ANY_PLACE_CHANCE = 0.8
_MOST_CUTS = 3
_SPARE_CHANCE = 0.4
_MOST_WEIGHT = 100.0
"""No stop is drawn more often than with this weight, since a heavy one may never fit."""


@attrs.frozen
class Ejection(TourNeighborhood):
    """Eject stops from routes that could serve a left-out stop, and reinsert them all with it.

    That stop is drawn by its weight, which grows with its priority and with its time left out.
    """

    kind = "ejection"

    max_removed: int = setting(15, "The most stops that are ejected.", minimum=1)
    repair: RuinRecreate = setting(
        RuinRecreate(max_length=10, near_places=16, blink=0.003, focus=1.0),
        "What removes and reinserts them.",
    )

    def prepare(self, tour: Tour) -> Fleet:
        return Fleet(tour)

    @kernel(checked=False)
    def propose(self, tour: Tour, rng: Random) -> None:
        left_out = tour.unassigned()
        if len(left_out):
            self.eject_for(tour, _drawn_by_weight(tour, left_out, rng), rng)

    @kernel(checked=False, inline=False)
    def eject_for(self, tour: Tour, stop: int, rng: Random) -> None:
        center, count = self.center_for(tour, stop, rng), rng.between(1, self.max_removed)
        self.repair.begin_ruin()
        self.repair.enlist(stop)
        count -= self.make_room(tour, stop, center, count, rng)
        self.repair.ruin_around(tour, center, count, rng)
        self.repair.rebuild(tour, rng)

    @kernel(checked=False)
    def center_for(self, tour: Tour, stop: int, rng: Random) -> int:
        """The stop, or one beside a position for it, since its time may be spent far away."""
        if not rng.chance(_ANY_PLACE_CHANCE):
            return stop
        places = tour.places(stop)
        if len(places):
            place = int(places[rng.below(len(places))])
            for item in (place, int(tour.following[place])):
                if not tour.is_divider(item):
                    return item
        return stop

    @kernel(checked=False)
    def make_room(self, tour: Tour, stop: int, center: int, most: int, rng: Random) -> int:
        """Cut strings near `center` from routes that could serve `stop`. Return their length."""
        fleet: Fleet = self.data
        cuts = count = 0
        for rank in range(-1, tour.near.shape[1]):
            item = center if rank < 0 else int(tour.near[center, rank])
            is_of_use = tour.holds(item) and fleet.may_serve(fleet.vehicle_of(item), stop)
            if is_of_use and (rank < 0 or not rng.chance(_SPARE_CHANCE)):
                length = rng.between(1, min(self.repair.max_length, most - count))
                self.repair.cut_string(tour, item, length, rng)
                cuts, count = cuts + 1, count + length
                if cuts == _MOST_CUTS or count == most:
                    break
        return count


@kernel(checked=False, inline=False)
def _drawn_by_weight(tour: Tour, stops: Values, rng: Random) -> int:
    total = 0.0
    for stop in stops:
        total += min(_MOST_WEIGHT, tour.absence_weight(stop))
    total *= rng.uniform()
    for stop in stops[:-1]:
        total -= min(_MOST_WEIGHT, tour.absence_weight(stop))
        if total < 0:
            return int(stop)
    return int(stops[-1])
