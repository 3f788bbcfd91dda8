"""The interfaces through which a search drives a run, and a schedule measures the instance."""

import abc
from collections.abc import Sequence

from numpy.typing import ArrayLike

from heurkit._interfaces.progress import Progress
from heurkit._interfaces.random import Random
from heurkit._interfaces.settings import Units
from heurkit._interfaces.solution import Values


class Chain(abc.ABC):
    """A Markov chain of solutions, with its own random generator and its own best.

    A search may read and change all of this between steps.
    """

    @property
    @abc.abstractmethod
    def current(self) -> tuple[float, float]:
        """Penalty and cost of the current solution."""

    @property
    @abc.abstractmethod
    def best(self) -> tuple[float, float]:
        """Penalty and cost of the best solution that the chain has seen."""

    @property
    @abc.abstractmethod
    def values(self) -> Values:
        """A copy of the current solution."""

    @property
    @abc.abstractmethod
    def best_values(self) -> Values:
        """A copy of the best solution."""

    @abc.abstractmethod
    def load(self, values: ArrayLike) -> None:
        """Jump to a solution, which is checked and then repaired by the problem's `adopt`."""

    @abc.abstractmethod
    def follow(self, other: "Chain") -> None:
        """Jump to the current solution of another chain."""

    @property
    @abc.abstractmethod
    def temperature(self) -> float:
        """The next step's temperature. Set a number to override the schedule, or None to reset."""

    @temperature.setter
    @abc.abstractmethod
    def temperature(self, value: float | None) -> None: ...

    @property
    @abc.abstractmethod
    def pressure(self) -> float:
        """The next step's pressure, which can be set as `temperature` can."""

    @pressure.setter
    @abc.abstractmethod
    def pressure(self, value: float | None) -> None: ...

    @property
    @abc.abstractmethod
    def weights(self) -> Values:
        """Each neighborhood's chance to be drawn. Set all at once, in any scale."""

    @weights.setter
    @abc.abstractmethod
    def weights(self, weights: ArrayLike) -> None: ...

    @property
    @abc.abstractmethod
    def tallies(self) -> dict[str, Values]:
        """Each neighborhood's counts so far, by name, such as "proposed" and "work"."""


class Engine(abc.ABC):
    """The interface that a `Search` drives: it creates chains, steps them, and signals the end."""

    relative_chain_length: float = 1.0
    """How many times the usual moves one chain needs on this instance."""
    rng: Random
    """The generator for the search's own draws."""
    neighborhoods: list[str]
    """The kinds of the neighborhoods, in the order of a chain's weights and tallies."""

    @property
    @abc.abstractmethod
    def running(self) -> bool:
        """False once a stop criterion is met or the run is interrupted."""

    @property
    @abc.abstractmethod
    def progress(self) -> Progress:
        """The progress of the search."""

    @property
    @abc.abstractmethod
    def sweeps(self) -> float:
        """The whole budget in moves for each element of the solution.

        Unless moves are counted it is an estimate, which is 0 until a step has run, and leaves out
        what went to the problem's stricter form.
        """

    @property
    @abc.abstractmethod
    def lanes(self) -> int:
        """How many chains to keep going, to use the cores.

        Unless the budget is time alone it is 2, since the result must not depend on the workers.
        """

    @property
    @abc.abstractmethod
    def temperature(self) -> float:
        """The scheduled temperature of the next step."""

    @property
    @abc.abstractmethod
    def pressure(self) -> float:
        """The scheduled pressure of the next step."""

    @abc.abstractmethod
    def new_chain(self) -> Chain:
        """A chain at the given start, or else at one of the problem's own."""

    @abc.abstractmethod
    def step(
        self, chains: Sequence[Chain], moves: int | None = None, *, accept_all: bool = False
    ) -> None:
        """Run each chain for `moves` moves at its temperature and pressure.

        Without `moves`, the step takes a two-hundredth of the budget. With `accept_all`, the
        acceptance rule is not asked, and every move that is allowed is made.
        """


class Calibration(abc.ABC):
    """Measurements of the instance for a schedule. Each is taken on first use."""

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
