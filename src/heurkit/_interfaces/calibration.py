"""What a schedule is handed."""

import abc

from heurkit._interfaces.settings import Units


class Calibration(abc.ABC):
    """What a schedule may ask about the instance. Each answer is measured on first use."""

    @abc.abstractmethod
    def amount(self, amount: float | Units) -> float:
        """A setting as a plain number, in the units of the table that the schedule stands in."""

    @abc.abstractmethod
    def mean_cost_change(self) -> float:
        """The mean of |Δf| over the sampled pairs of neighbors."""

    @abc.abstractmethod
    def max_cost_per_penalty(self) -> float:
        """The largest |f| / P in the sample. If every sample is feasible, P is taken as 1."""

    @abc.abstractmethod
    def uphill_acceptance(self, temperature: float, moves: int) -> float:
        """The share of uphill moves that a trial step accepts, at the run's first pressure."""
