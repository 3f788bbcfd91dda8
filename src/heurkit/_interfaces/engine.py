"""What a search is handed."""

import abc
from collections.abc import Sequence

from heurkit._interfaces.progress import Progress
from heurkit._interfaces.random import Random


class Chain(abc.ABC):
    """One walk through the solutions, with its own generator and its own best."""

    @property
    @abc.abstractmethod
    def current(self) -> tuple[float, float]:
        """Penalty and cost of the current solution."""

    @property
    @abc.abstractmethod
    def best(self) -> tuple[float, float]:
        """Penalty and cost of the best solution that the chain has seen."""

    @abc.abstractmethod
    def follow(self, other: "Chain") -> None:
        """Jump to the current solution of another chain."""


class Engine(abc.ABC):
    """What a `Search` drives: it makes chains, steps them, and says when to stop."""

    rng: Random
    """For the search's own draws."""

    @property
    @abc.abstractmethod
    def running(self) -> bool:
        """False once a stop criterion is met or the run is interrupted."""

    @property
    @abc.abstractmethod
    def progress(self) -> Progress:
        """Where the search stands."""

    @property
    @abc.abstractmethod
    def sweeps(self) -> float:
        """The whole budget in moves for each element of the solution.

        Unless moves are counted it is an estimate, which is 0 until a step has run.
        """

    @property
    @abc.abstractmethod
    def lanes(self) -> int:
        """How many chains to keep going, to use the cores.

        Unless the budget is time alone it is 2, since the result must not depend on the workers.
        """

    @abc.abstractmethod
    def new_chain(self) -> Chain:
        """A chain at the given start, or else at one of the problem's own."""

    @abc.abstractmethod
    def step(self, chains: Sequence[Chain], moves: int | None = None) -> None:
        """Run each chain for `moves` moves at the schedules' next temperature and pressure.

        Without `moves`, the step takes a two-hundredth of the budget.
        """
