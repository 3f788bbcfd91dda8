"""The ways in which benchmark files round their distances."""

from collections.abc import Callable

import numpy as np

from heurkit import Values

ROUNDINGS: dict[str, Callable[[Values], Values]] = {
    "nearest": lambda lengths: np.floor(lengths + 0.5),
    "dimacs": lambda lengths: np.floor(10 * lengths) / 10,
    "none": lambda lengths: lengths,
}
