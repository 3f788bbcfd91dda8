"""The roles that plugins fill, besides the problem."""

import abc
from collections.abc import Sequence
from typing import Any, ClassVar, Self

import attrs

from heurkit._interfaces.component import Component, prepared
from heurkit._interfaces.engine import Calibration, Engine
from heurkit._interfaces.problem import Problem
from heurkit._interfaces.progress import Progress, Walk
from heurkit._interfaces.random import Random
from heurkit._interfaces.settings import setting
from heurkit._interfaces.solution import Solution


@attrs.frozen(slots=False)
class Neighborhood(Component):
    """A move operator: a way to change a solution a little."""

    role = "neighborhood"
    tables = ("neighborhoods",)
    encoding: ClassVar[str] = "array"
    solution_type: ClassVar[type[Solution]] = Solution
    """The class that the problem's solutions must have, beyond the encoding."""

    weight: float = setting(1.0, "How often it is chosen, relative to the others.", minimum=0)

    def prepare(self, solution: Any) -> Any:
        """Make one chain's working memory, which becomes `self.data`."""

    @abc.abstractmethod
    def propose(self, solution: Any, rng: Random) -> None:
        """Stage one move on `solution`, or none."""

    def between_steps(self, copies: Sequence[Self]) -> None:
        """Exchange data among this neighborhood's copies in the chains that just made a step.

        Called in Python, once a step, on the first copy. No chain runs meanwhile.
        """


@attrs.frozen(slots=False)
class Constraint(Component):
    """An extra cost or penalty on any problem."""

    role = "constraint"
    tables = ("constraints",)
    encoding: ClassVar[str | None] = None
    """The only encoding that it can read, if there is one."""
    solution_type: ClassVar[type[Solution]] = Solution
    is_embedded: ClassVar[bool] = False
    """Whether the problem evaluates it, by `prepare_with`. `score` then only reports its share."""

    urgency: float = setting(
        0.01,
        "How much the pressure on its penalty grows with each move that a chain is in breach.",
        minimum=0,
        maximum=1,
    )

    def prepare(self, solution: Any) -> Any:
        """Make what `score` reads, for one chain. It becomes `self.data`."""

    @abc.abstractmethod
    def score(self, solution: Any) -> tuple[float, float]:
        """The cost and the penalty to add, each 0 or more, from the solution alone."""

    def scorer_for(self, solution: Any) -> Any:
        """The object whose `score` a chain calls: itself, or a faster equivalent state."""
        return self

    def warnings_on(self, solution: Any) -> Sequence[str]:
        """What a user should know of the final solution, if it is not embedded. Plain Python."""
        return ()

    def prepared_for(self, subject: Any) -> Self:
        """A copy whose `data` is `prepare(subject)`. A problem calls it on what it embeds."""
        return prepared(self, {self.role: (subject,)})


class AcceptanceRule(Component):
    """Decides how much worse a move may make the solution."""

    role = "acceptance"
    tables = ("acceptance",)

    def prepare(self, solution: Solution) -> Any:
        """Make one chain's working memory, which becomes `self.data`."""

    @abc.abstractmethod
    def threshold(self, walk: Walk, rng: Random) -> float:
        """The largest rise in `cost + pressure * penalty` to accept. Called before each move."""


class Schedule(Component):
    """Sets the temperature or the pressure of each step. It runs in Python, between steps."""

    role = "schedule"
    tables: ClassVar[tuple[str, ...]] = ("temperature", "pressure")

    def prepare(self, calibration: Calibration) -> Any:
        """Fit the schedule to the instance. The result is `self.data`."""

    @abc.abstractmethod
    def value(self, progress: Progress) -> float:
        """The temperature or pressure of the step that is about to run."""


@attrs.frozen(slots=False)
class Search(Component):
    """Decides which chains run when."""

    role = "search"
    tables = ("search",)

    strict_share: float = setting(
        0.0,
        "Search the problem's stricter form, and give that up if this share of the budget finds "
        "nothing feasible.",
        minimum=0,
        maximum=1,
    )
    adaptive_weights: bool = setting(
        False,
        "Move each chain's neighborhood weights toward those that gain most for their work.",
        later=True,
    )
    weight_reaction: float = setting(
        0.1, "How far adaptive weights move at a time.", above=0, maximum=1, later=True
    )

    @abc.abstractmethod
    def run(self, engine: Engine) -> None:
        """Make chains and step them for as long as `engine.running` holds."""


ROLES: dict[str, type[Component]] = {
    role.role: role
    for role in (Problem, Constraint, Neighborhood, AcceptanceRule, Schedule, Search)
}
