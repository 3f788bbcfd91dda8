"""The temperature and pressure schedules of a run."""

from typing import Any

import numpy as np

from heurkit._base.errors import PluginError
from heurkit._base.locks import cached_property
from heurkit._interfaces.component import C, component_tree, label, prepared
from heurkit._interfaces.progress import Progress
from heurkit._interfaces.roles import Schedule
from heurkit._search.calibration import SampledCalibration, Sampler
from heurkit._search.monitor import RunMonitor
from heurkit._search.program import Program

_CALIBRATION_SHARE = 0.2


class Schedules:
    """Calibrates the schedules on first use, and evaluates them once for each step."""

    def __init__(self, program: Program, monitor: RunMonitor, seconds: float) -> None:
        self._program, self._monitor, self._seconds = program, monitor, seconds
        self._step, self._values = -1, (0.0, 0.0)

    def at(self, progress: Progress) -> tuple[float, float]:
        """The temperature and the pressure of the step that follows `progress`."""
        if progress.step != self._step:
            values = _value(self._temperature, progress), _value(self._pressure, progress)
            self._step, self._values = progress.step, values
        return self._values

    def calibrated(self, component: C) -> C:
        """A copy in which each nested schedule is calibrated as a temperature schedule."""
        if not any(isinstance(member, Schedule) for member in component_tree(component)):
            return component
        first = _value(self._pressure, Progress())  # a trial step needs it
        unit = self._program.problem.units()[0]
        return prepared(component, {"schedule": (SampledCalibration(self._sampler, unit, first),)})

    @cached_property
    def _temperature(self) -> Schedule:
        return self.calibrated(self._program.config.temperature)

    @cached_property
    def _pressure(self) -> Schedule:
        measures = SampledCalibration(self._sampler, self._program.problem.units()[1], 0.0)
        return prepared(self._program.config.pressure, {"schedule": (measures,)})

    @cached_property
    def _sampler(self) -> Sampler:
        monitor = self._monitor
        allowed = monitor.seconds() + _CALIBRATION_SHARE * self._seconds
        return Sampler(
            self._program, lambda: monitor.cancel.is_set() or monitor.seconds() > allowed
        )


def _value(schedule: Schedule, progress: Progress) -> float:
    return require_nonnegative(schedule.value(progress), f"{label(schedule)} gave")


def require_nonnegative(value: Any, source: str) -> float:
    """Validate a temperature or a pressure, and cap it below infinity."""
    if not (isinstance(value, int | float | np.number) and value >= 0):
        raise PluginError(f"{source} {value!r}, which is not a number of 0 or more")
    return min(float(value), 1e300)  # infinity times a penalty of zero would be NaN
