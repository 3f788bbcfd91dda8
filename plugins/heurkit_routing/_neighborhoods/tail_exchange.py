"""2-opt* (Potvin and Rousseau, 1995)."""

import attrs

from heurkit import Random, kernel
from heurkit_permutation import PermutationNeighborhood
from heurkit_routing._evaluation.fleet import Fleet

_ANY_VEHICLE_CHANCE = 0.2


@attrs.frozen
class TailExchange(PermutationNeighborhood):
    """Cut two routes of a fleet, and let each vehicle drive the rest of the other's."""

    kind = "tail-exchange"
    solution_type = Fleet

    @kernel(checked=False)
    def propose(self, fleet: Fleet, rng: Random) -> None:
        """The route of a random stop goes on with a near one, or hands over to any vehicle."""
        legs, one = fleet.legs, rng.between(1, fleet.legs.stop_count)
        if legs.is_depot(one) or not fleet.holds(one):
            return
        if rng.chance(_ANY_VEHICLE_CHANCE):
            vehicles, types = fleet.usage.candidates(), fleet.network.vehicle_type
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
