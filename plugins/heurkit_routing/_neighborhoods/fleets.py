"""What the neighborhoods for fleets share."""

from heurkit import InputError, kernel
from heurkit_routing._evaluation.layouts.multi_route import MultiRoute
from heurkit_routing._evaluation.tour import Tour


def require_fleet(kind: str, tour: Tour) -> None:
    if not isinstance(tour.layout, MultiRoute):
        raise InputError(f"neighborhood {kind!r} works on a fleet, but this is a single tour")


@kernel(checked=False)
def layout_of(tour: Tour) -> MultiRoute:
    """The layout of a tour that has passed `require_fleet`."""
    return tour.layout  # type: ignore[return-value]
