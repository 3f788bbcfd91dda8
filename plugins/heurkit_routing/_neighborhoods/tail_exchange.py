"""2-opt* (Potvin and Rousseau, 1995)."""

import attrs

from heurkit import Random, kernel
from heurkit_routing._evaluation.tour import Tour
from heurkit_routing._interfaces import TourNeighborhood
from heurkit_routing._neighborhoods.fleets import layout_of, require_fleet

_ANY_VEHICLE_CHANCE = 0.2


@attrs.frozen
class TailExchange(TourNeighborhood):
    """Cut two routes of a fleet, and let each vehicle drive the rest of the other's."""

    kind = "tail-exchange"

    def prepare(self, tour: Tour) -> None:
        require_fleet(self.kind, tour)

    @kernel(checked=False)
    def propose(self, tour: Tour, rng: Random) -> None:
        """The route of a random stop goes on with a near one, or hands over to any vehicle."""
        legs = layout_of(tour).legs
        one = rng.between(1, legs.stop_count)
        if legs.is_depot(one) or not tour.holds(one):
            return
        if rng.chance(_ANY_VEHICLE_CHANCE):
            vehicles, types = layout_of(tour).usage.candidates(), legs.network.vehicle_type
            other = legs.start_of(vehicles[rng.below(len(vehicles))])
            if types[legs.vehicle(one)] != types[legs.vehicle(other)] and rng.chance(0.5):
                one = legs.start_of(legs.vehicle(one))
        else:
            near = tour.values[tour.partner(tour.position[one], rng)]
            other = tour.preceding[near] if tour.holds(near) else one
        if legs.vehicle(one) > legs.vehicle(other):
            one, other = other, one
        if legs.vehicle(one) != legs.vehicle(other):
            ends = legs.end_of(legs.vehicle(one)), legs.end_of(legs.vehicle(other))
            first, third = tour.position[one] + 1, tour.position[other] + 1
            second, stop = tour.position[ends[0]], tour.position[ends[1]]
            tour.swap_blocks(first, second, third, stop, False, False)
