"""When a neighborhood that ignores the windows is not worth its time."""

from heurkit import Random, kernel
from heurkit_routing._evaluation.tour import Tour

_FEWEST_LEGS = 4


@kernel(checked=False)
def skips_turn(tour: Tour, rng: Random) -> bool:
    """Whether to propose nothing: always in a fleet or with requests, often if windows bind."""
    if tour.count_routes() > 1 or tour.has_requests() or tour.position[tour.end] < _FEWEST_LEGS:
        return True
    openness = tour.network.openness
    return not rng.chance(openness * openness * openness)
