"""The implementation of `Chain`."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from heurkit._base.errors import PluginError
from heurkit._interfaces.engine import Chain
from heurkit._interfaces.solution import Values
from heurkit._search.chain_runner import ChainRunner
from heurkit._search.loop import TALLIES
from heurkit._search.program import Program
from heurkit._search.schedules import require_nonnegative


class SearchChain(Chain):
    """Validates a search's calls. `scheduled` gives the next temperature and pressure."""

    def __init__(
        self, runner: ChainRunner, program: Program, scheduled: Callable[[], tuple[float, float]]
    ) -> None:
        self._runner, self._program, self._scheduled = runner, program, scheduled
        self._temperature: float | None = None
        self._pressure: float | None = None

    @property
    def current(self) -> tuple[float, float]:
        return self._runner.current

    @property
    def best(self) -> tuple[float, float]:
        return self._runner.best_rank[:2]

    @property
    def values(self) -> Values:
        return self._runner.loop.solution.values.copy()

    @property
    def best_values(self) -> Values:
        return self._runner.loop.best.copy()

    def load(self, values: ArrayLike) -> None:
        example = self._program.example
        given = _numbers("chain.load", values, example)
        typed = given.astype(example.dtype)
        if example.dtype.kind != "f" and not np.array_equal(typed, given):
            raise PluginError(f"chain.load: the values must fit the type {example.dtype}")
        if flaw := self._runner.loop.solution.flaw_in(typed):
            raise PluginError(f"chain.load: {flaw}")
        self._runner.load(self._program.problem.adopt(typed))

    def follow(self, other: Chain) -> None:
        self._runner.load(other.values)

    @property
    def temperature(self) -> float:
        return self._scheduled()[0] if self._temperature is None else self._temperature

    @temperature.setter
    def temperature(self, value: float | None) -> None:
        self._temperature = _override("chain.temperature", value)

    @property
    def pressure(self) -> float:
        return self._scheduled()[1] if self._pressure is None else self._pressure

    @pressure.setter
    def pressure(self, value: float | None) -> None:
        self._pressure = _override("chain.pressure", value)

    @property
    def weights(self) -> Values:
        weights = np.diff(self._runner.loop.cumulative_weights, prepend=0.0)
        weights.flags.writeable = False  # a change in place would have no effect
        return weights

    @weights.setter
    def weights(self, weights: ArrayLike) -> None:
        weights = _numbers("chain.weights", weights, self._runner.loop.cumulative_weights)
        if not (weights.min() >= 0 and 0 < weights.max() < math.inf):
            raise PluginError(f"chain.weights: must be 0 or more, and not all 0: {weights}")
        self._runner.loop.set_weights(weights)

    @property
    def tallies(self) -> dict[str, Values]:
        return dict(zip(TALLIES, self._runner.loop.tallies.T.copy(), strict=True))


def _override(name: str, value: Any) -> float | None:
    return None if value is None else require_nonnegative(value, f"{name} was set to")


def _numbers(name: str, values: ArrayLike, like: Values) -> Values:
    array = np.asarray(values)
    if array.shape != like.shape or array.dtype.kind not in "biuf" or np.isnan(array).any():
        raise PluginError(f"{name}: needs a row of {len(like)} numbers, not {array!r:.200}")
    return array
