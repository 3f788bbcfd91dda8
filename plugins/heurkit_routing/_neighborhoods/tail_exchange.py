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

    def prepare(self, solution: Tour) -> None:
        require_fleet(self.kind, solution)

    @kernel(checked=False)
    def propose(self, fleet: Tour, rng: Random) -> None:
        """Link a random stop to a near one on another route, or hand its tail to any vehicle."""
        legs = layout_of(fleet).legs
        one = rng.between(1, legs.visit_count)
        if legs.is_depot(one) or not fleet.holds(one):
            return
        if rng.chance(_ANY_VEHICLE_CHANCE):
            vehicles, types = layout_of(fleet).usage.candidates(), legs.network.vehicle_type
            other = legs.start_of(vehicles[rng.below(len(vehicles))])
            if types[legs.vehicle(one)] != types[legs.vehicle(other)] and rng.chance(0.5):
                one = legs.start_of(legs.vehicle(one))
        else:
            near = fleet.values[fleet.partner(fleet.position[one], rng)]
            other = fleet.preceding[near] if fleet.holds(near) else one
        if legs.vehicle(one) > legs.vehicle(other):
            one, other = other, one
        if legs.vehicle(one) != legs.vehicle(other):
            ends = legs.end_of(legs.vehicle(one)), legs.end_of(legs.vehicle(other))
            first, third = fleet.position[one] + 1, fleet.position[other] + 1
            second, stop = fleet.position[ends[0]], fleet.position[ends[1]]
            fleet.swap_blocks(first, second, third, stop, False, False)
