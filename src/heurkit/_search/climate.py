"""Fits the two schedules to the instance, and asks them for each step's values."""

from typing import Any

import numpy as np

from heurkit._base.errors import PluginError
from heurkit._interfaces.component import holding, label
from heurkit._interfaces.progress import Progress
from heurkit._interfaces.roles import Schedule
from heurkit._search.ledger import Ledger
from heurkit._search.program import Program
from heurkit._search.sampling import Measures, Sampler

_CALIBRATION_SHARE = 0.2


class Climate:
    """The schedules are fitted when they are first asked."""

    def __init__(self, program: Program, ledger: Ledger, seconds: float) -> None:
        self._program, self._ledger, self._seconds = program, ledger, seconds
        self._schedules: list[Schedule] = []

    def at(self, progress: Progress) -> tuple[float, float]:
        """The temperature and the pressure of the step that follows `progress`."""
        self._schedules = self._schedules or self._fit(progress)
        temperature, pressure = (_value(schedule, progress) for schedule in self._schedules)
        return temperature, pressure

    def _fit(self, progress: Progress) -> list[Schedule]:
        """Pressure is fitted first, since a trial step needs it."""
        config, ledger = self._program.config, self._ledger
        allowed = ledger.seconds() + _CALIBRATION_SHARE * self._seconds
        sampler = Sampler(
            self._program, lambda: ledger.cancel.is_set() or ledger.seconds() > allowed
        )
        cost_unit, pressure_unit = self._program.problem.units()
        pressure = _fitted(config.pressure, Measures(sampler, pressure_unit, 0.0))
        first = _value(pressure, progress)
        return [_fitted(config.temperature, Measures(sampler, cost_unit, first)), pressure]


def _fitted(schedule: Schedule, measures: Measures) -> Schedule:
    return holding(schedule, schedule.prepare(measures))


def _value(schedule: Schedule, progress: Progress) -> float:
    value: Any = schedule.value(progress)
    if not (isinstance(value, int | float | np.number) and value >= 0):
        raise PluginError(f"{label(schedule)} gave {value!r}, which is not a number of 0 or more")
    return min(float(value), 1e300)  # infinity times a penalty of zero would be NaN
