"""Cooling schedules. Each falls from a first temperature τ0 that is given or measured."""

import math
from typing import NamedTuple

import attrs

from heurkit import Calibration, Progress, Schedule, Units, setting

_DEFAULT_FALL = 1e-3
_MAX_TRIALS = 60


class _Range(NamedTuple):
    start: float
    end: float


@attrs.frozen
class _Cooling(Schedule):
    tables = ("temperature",)

    start: float | Units | None = setting(
        None, "τ0.", minimum=0, maximum=math.inf, instead_of="acceptance"
    )
    acceptance: float = setting(0.94, "χ0, which sets τ0 = mean|Δf| / ln(1/χ0).", above=0, below=1)
    trial_moves: int = setting(
        0, "Raise τ0 by half until a trial this long accepts χ0 of its uphill moves.", minimum=0
    )

    def first(self, calibration: Calibration) -> float:
        if self.start is not None:
            return calibration.amount(self.start)
        temperature = calibration.mean_cost_change() / -math.log(self.acceptance)
        for _ in range(_MAX_TRIALS if self.trial_moves else 0):
            if calibration.uphill_acceptance(temperature, self.trial_moves) >= self.acceptance:
                break
            temperature *= 1.5
        return temperature

    def prepare(self, calibration: Calibration) -> object:
        return self.first(calibration)


@attrs.frozen
class ConstantTemperature(_Cooling):
    """τ = τ0."""

    kind = "constant"

    def value(self, progress: Progress) -> float:
        return float(self.data)


@attrs.frozen
class GeometricCooling(_Cooling):
    """τ(k+1) = β τ(k). Without `rate`, β is fitted so that the budget ends at `end`."""

    kind = "geometric"

    rate: float | None = setting(None, "β.", above=0, maximum=1, instead_of="end")
    end: float | Units | None = setting(None, "The last temperature; τ0/1000 if unset.", above=0)
    quench: float = setting(
        0.0,
        "The last share of the budget, over which τ is also scaled down evenly to 0.",
        minimum=0,
        maximum=1,
        later=True,
    )

    def prepare(self, calibration: Calibration) -> _Range:
        start = self.first(calibration)
        end = start * _DEFAULT_FALL if self.end is None else calibration.amount(self.end)
        return _Range(start, min(start, end))

    def value(self, progress: Progress) -> float:
        span: _Range = self.data
        if span.start in (0, math.inf):
            return span.start
        if self.rate is not None:
            fall = self.rate**progress.step
        else:
            fall = math.pow(span.end / span.start, progress.spent)
        left = max(0.0, 1 - progress.spent)
        return span.start * fall * (left / self.quench if left < self.quench else 1.0)


@attrs.frozen
class LinearCooling(_Cooling):
    """τ falls evenly from τ0 to `end` over the budget."""

    kind = "linear"

    end: float | Units = setting(0.0, "The last temperature.", minimum=0)

    def prepare(self, calibration: Calibration) -> _Range:
        return _Range(self.first(calibration), calibration.amount(self.end))

    def value(self, progress: Progress) -> float:
        span: _Range = self.data
        return span.end + (span.start - span.end) * (1 - progress.spent)


@attrs.frozen
class LogarithmicCooling(_Cooling):
    """τ(k) = τ0 / log2(k + 2)."""

    kind = "logarithmic"

    def value(self, progress: Progress) -> float:
        return float(self.data) / math.log2(progress.step + 2)
