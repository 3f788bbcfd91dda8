"""Insertion with ejection, after the guided ejection search of Nagata and Bräysy (2009)."""

import attrs

from heurkit import Random, Values, kernel, setting
from heurkit_permutation import RuinRecreate
from heurkit_routing import Fleet, Tour, TourNeighborhood

_ANY_PLACE_CHANCE = 0.8
_MOST_CUTS = 3
_SPARE_CHANCE = 0.4
_MOST_RIVALS = 24
"""The stop is the heaviest of up to so many, and not of all, since a heavy one may never fit."""
_REPLACE_CHANCE, _SAMPLED_STOPS = 0.25, 32


@attrs.frozen
class Ejection(TourNeighborhood):
    """Eject stops from routes that could serve a left-out stop, and reinsert them all with it.

    The draw favors a stop with a high weight: one that is important, or has long been left out.
    """

    kind = "ejection"

    max_removed: int = setting(15, "The most stops that are ejected.", minimum=1)
    repair: RuinRecreate = setting(RuinRecreate(), "What removes and reinserts them.")

    def prepare(self, tour: Tour) -> Fleet:
        return Fleet(tour)

    @kernel(checked=False)
    def propose(self, tour: Tour, rng: Random) -> None:
        left_out = tour.unassigned()
        if len(left_out):
            self.eject_for(tour, _by_tournament(tour, left_out, rng), rng)

    @kernel(checked=False, inline=False)
    def eject_for(self, tour: Tour, stop: int, rng: Random) -> None:
        self.repair.begin_ruin()
        self.repair.enlist(stop)
        lighter = self.lighter_stop(tour, stop, rng) if rng.chance(_REPLACE_CHANCE) else 0
        if lighter:
            self.repair.cut_string(tour, lighter, 1, rng)
        else:
            center, count = self.center_for(tour, stop, rng), rng.between(1, self.max_removed)
            count -= self.make_room(tour, stop, center, count, rng)
            self.repair.ruin_around(tour, center, count, rng)
        self.repair.rebuild(tour, rng)

    @kernel(checked=False)
    def lighter_stop(self, tour: Tour, stop: int, rng: Random) -> int:
        """A served stop of less weight and no less load that `stop` might replace, or 0."""
        fleet: Fleet = self.data
        for _ in range(_SAMPLED_STOPS):
            other = rng.between(1, fleet.stop_count)
            is_lighter = tour.holds(other) and tour.absence_weight(other) < tour.absence_weight(
                stop
            )
            is_roomy = is_lighter and fleet.loads[other] >= fleet.loads[stop]
            if is_roomy and fleet.may_serve(fleet.vehicle_of(other), stop):
                return other
        return 0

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
def _by_tournament(tour: Tour, stops: Values, rng: Random) -> int:
    winner = int(stops[rng.below(len(stops))])
    for _ in range(rng.below(min(_MOST_RIVALS, len(stops)))):
        rival = int(stops[rng.below(len(stops))])
        winner = rival if tour.absence_weight(rival) > tour.absence_weight(winner) else winner
    return winner
