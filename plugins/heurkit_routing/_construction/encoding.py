"""Routes as the values of a giant tour, and back."""

from collections.abc import Sequence

import numpy as np

from heurkit import Values


def decode(values: Values, size: int) -> list[list[int]]:
    """The stops of each vehicle, where the instance has `size` stops."""
    depots = np.flatnonzero((values == 0) | (values > size)).reshape(-1, 2)
    return [values[start + 1 : end].tolist() for start, end in depots]


def encode(routes: Sequence[Sequence[int]], size: int) -> Values:
    """Each vehicle's start, stops and end in turn, and then the stops that are left out."""
    order = [0]
    for number, route in enumerate(routes):
        order += [*route, size + 1 + 2 * number, size + 2 + 2 * number]
    return np.array([*order[:-1], *sorted(set(range(1, size + 1)) - set(order))], dtype=np.int32)
