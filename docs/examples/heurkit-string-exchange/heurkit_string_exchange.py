"""A neighborhood for tours that exchanges two strings of stops."""

import attrs

import heurkit
from heurkit_permutation import Permutation, PermutationNeighborhood


@attrs.frozen
class StringExchange(PermutationNeighborhood):
    """Exchange a string of stops with one that begins near it."""

    kind = "string-exchange"

    max_length: int = heurkit.setting(3, "The longest string.", minimum=1)

    @heurkit.kernel
    def propose(self, tour: Permutation, rng: heurkit.Random) -> None:
        if tour.last < 2:
            return
        one = tour.pick(rng)
        other = tour.partner(one, rng)
        first, third = min(one, other), max(one, other)
        if first < third:
            second = min(first + rng.between(1, self.max_length), third)
            stop = min(third + rng.between(1, self.max_length), tour.last + 1)
            tour.swap_blocks(first, second, third, stop)


@heurkit.hookimpl
def heurkit_components() -> list[type]:
    return [StringExchange]
