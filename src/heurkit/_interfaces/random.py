"""The generator that each chain owns."""

import hashlib
from typing import Any

import numpy as np

from heurkit._jit.kernel import kernel_inheriting_checks
from heurkit._jit.state import State, Unsigned

_MASK = 0xFFFFFFFFFFFFFFFF


class Random(State):
    """splitmix64 (Steele, Lea and Flood, 2014). It draws the same numbers compiled or not."""

    _state: Unsigned

    def __init__(self, seed: int, stream: int = 0) -> None:
        mixed = hashlib.sha256(f"{seed} {stream}".encode()).digest()
        self._state = int.from_bytes(mixed[:8], "little")

    @kernel_inheriting_checks
    def uniform(self) -> float:
        """A number from 0 up to, but not including, 1."""
        bits = self._state = (self._state + 0x9E3779B97F4A7C15) & _MASK
        bits = ((bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9) & _MASK
        bits = ((bits ^ (bits >> 27)) * 0x94D049BB133111EB) & _MASK
        return float((bits ^ (bits >> 31)) >> 11) * 2.0**-53

    @kernel_inheriting_checks
    def below(self, count: int) -> int:
        """A whole number from 0 to `count - 1`."""
        return int(self.uniform() * count)

    @kernel_inheriting_checks
    def between(self, low: int, high: int) -> int:
        """A whole number from `low` to `high`, both included."""
        return low + self.below(high - low + 1)

    @kernel_inheriting_checks
    def chance(self, probability: float) -> bool:
        """True with the given probability."""
        return self.uniform() < probability

    @kernel_inheriting_checks
    def shuffle(self, values: np.ndarray[Any, Any]) -> None:
        """Put a one-dimensional array in random order."""
        for last in range(len(values) - 1, 0, -1):
            other = self.below(last + 1)
            values[last], values[other] = values[other], values[last]
