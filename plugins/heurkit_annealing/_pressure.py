"""Pressure schedules. Each stays under a cap λ̂ that is given or measured."""

import math
from typing import NamedTuple

import attrs

from heurkit import Calibration, Progress, Schedule, Units, setting

# Without a rate, pressure has made 1 − e^−6 of its rise by the end of the budget.
_RISE_PER_BUDGET = 6.0


class _Range(NamedTuple):
    start: float
    cap: float


@attrs.frozen
class _Capped(Schedule):
    tables = ("pressure",)

    cap: float | Units | None = setting(None, "λ̂.", minimum=0, instead_of="ratio")
    ratio: float = setting(0.9999, "κ, which sets λ̂ = max(f/P) κ/(1 − κ).", above=0, below=1)

    def ceiling(self, calibration: Calibration) -> float:
        if self.cap is not None:
            return calibration.amount(self.cap)
        return calibration.max_cost_per_penalty() * self.ratio / (1 - self.ratio)


@attrs.frozen
class ConstantPressure(_Capped):
    """λ = λ̂, which makes compressed annealing plain simulated annealing."""

    kind = "constant"

    def prepare(self, calibration: Calibration) -> float:
        return self.ceiling(calibration)

    def value(self, progress: Progress) -> float:
        return float(self.data)


@attrs.frozen
class _Rising(_Capped):
    start: float | Units = setting(0.0, "λ0.", minimum=0)

    def prepare(self, calibration: Calibration) -> _Range:
        return _Range(calibration.amount(self.start), self.ceiling(calibration))


@attrs.frozen
class ExponentialPressure(_Rising):
    """λ(k+1) = λ̂ − (λ̂ − λ0) exp(−γk), so steps 0 and 1 both run at λ0."""

    kind = "exponential"

    rate: float | None = setting(None, "γ; fitted to the budget if unset.", above=0)

    def value(self, progress: Progress) -> float:
        span: _Range = self.data
        if self.rate is None:
            risen = _RISE_PER_BUDGET * progress.spent
        else:
            risen = self.rate * max(progress.step - 1, 0)
        return span.start - (span.cap - span.start) * math.expm1(-risen)


@attrs.frozen
class LinearPressure(_Rising):
    """λ rises evenly from λ0 to λ̂ over the budget."""

    kind = "linear"

    def value(self, progress: Progress) -> float:
        span: _Range = self.data
        return span.start + (span.cap - span.start) * progress.spent


@attrs.frozen
class AdaptivePressure(_Capped):
    """λ rises after a step in which too few solutions were feasible, and falls otherwise."""

    kind = "adaptive"

    start: float | Units | None = setting(None, "λ0; max(f/P) if unset.", above=0)
    feasible_share: float = setting(0.5, "The share to aim for.", minimum=0, maximum=1)
    factor: float = setting(1.2, "What λ is multiplied or divided by.", above=1)

    def prepare(self, calibration: Calibration) -> _Range:
        if self.start is None:
            return _Range(calibration.max_cost_per_penalty(), self.ceiling(calibration))
        return _Range(calibration.amount(self.start), self.ceiling(calibration))

    def value(self, progress: Progress) -> float:
        span: _Range = self.data
        if progress.step == 0:
            return min(span.start, span.cap)
        if progress.feasible_share < self.feasible_share:
            return min(progress.pressure * self.factor, span.cap)
        return max(progress.pressure / self.factor, span.start * 1e-9)
