"""The five interfaces that plugins implement."""

from __future__ import annotations

import abc
import copy
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Self

import attrs
import numpy as np

from heurkit._base.errors import InputError
from heurkit._interfaces.settings import Settings, fields_of, setting
from heurkit._interfaces.solution import Solution, Values
from heurkit._jit.state import mirror

if TYPE_CHECKING:
    from rich.console import RenderableType

    from heurkit._config.stop import Progress
    from heurkit._interfaces.random import Random
    from heurkit._interfaces.result import Result
    from heurkit._search.calibration import Calibration
    from heurkit._search.engine import Engine
    from heurkit._search.loop import Walk


class Component(Settings, abc.ABC):
    """A frozen attrs class whose fields are its TOML keys."""

    kind: ClassVar[str]
    """The name that a config calls it by. By default, the name of the class."""
    role: ClassVar[str]
    tables: ClassVar[tuple[str, ...]]
    """The config tables in which it may stand."""

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if "kind" not in vars(cls):
            cls.kind = cls.__name__

    @property
    def data(self) -> Any:
        """What `prepare` returned. Kernels see it if it is a state, an array or a number."""
        return vars(self)["data"]

    def _holding(self, data: Any) -> Self:
        """A copy for one run or chain, which holds `data` and whose kernels can be compiled."""
        twin = copy.copy(self)
        vars(twin)["data"] = data
        values = {field.name: getattr(self, field.name) for field, _ in fields_of(type(self))}
        mirror(twin, values | {"data": data})
        return twin


class Problem(Component):
    """What is minimized. Only `start` and `score` are required."""

    role = "problem"
    tables = ("problem",)
    encoding: ClassVar[str] = "array"
    """The kind of solution. A neighborhood fits a problem that has the same encoding."""

    def prepare(self) -> Any:
        """Read the instance, once a run. The result is `self.data`, which must not change."""

    @abc.abstractmethod
    def start(self, rng: Random) -> Values:
        """A first solution, as a one-dimensional array of numbers."""

    @abc.abstractmethod
    def score(self, values: Values) -> tuple[float, float]:
        """Cost and penalty from scratch. A solution is feasible when its penalty is zero."""

    def solution(self, values: Values) -> Solution:
        """A chain's working solution. Return a subclass to price moves incrementally."""
        return Solution(self, values)

    def recipe(self) -> Mapping[str, Any]:
        """The config tables to use where a config leaves them out."""
        return {
            "acceptance": {"kind": "metropolis"},
            "temperature": {"kind": "geometric"},
            "pressure": {"kind": "exponential"},
            "search": {"kind": "anneal"},
            "stop": {"sweeps": 2000},
        }

    def units(self) -> tuple[float, float]:
        """A typical temperature and pressure for this instance: what `{ units = 1 }` means."""
        return 1.0, 1.0

    def stricter(self) -> Problem | None:
        """An easier problem to search, whose feasible solutions are this one's at the same cost.

        It is returned with its data, as `self.sharing(...)` makes it.
        """
        return None

    def sharing(self, **settings: Any) -> Self:
        """A copy with other settings and the same `data`."""
        return attrs.evolve(self, **settings)._holding(self.data)  # type: ignore[misc]

    def adopt(self, values: Values) -> Values:
        """Make a solution of the stricter problem, or of the looser, valid for this one."""
        return values

    def describe(self, values: Values) -> dict[str, Any]:
        """The `solution` of the result, in values that JSON can hold."""
        return {"values": values.tolist()}

    def parse(self, start: Any) -> Values:
        """A solution out of what `describe` gave, a list, or the text of a plain list."""
        if isinstance(start, str):
            start = start.replace(",", " ").split()
        try:
            return np.array(start["values"] if isinstance(start, Mapping) else start, dtype=float)
        except (KeyError, TypeError, ValueError):
            raise InputError("a start is an earlier result or a list of numbers") from None

    def is_complete(self, values: Values) -> bool:
        """False if part of the job was left undone, which makes the command exit with 3."""
        return True

    def shortfall(self, result: Result) -> list[str]:
        """Lines that say what was left undone, and why."""
        return []

    def notes(self) -> list[str]:
        """How the input was understood, for the result."""
        return []

    def warnings(self) -> list[str]:
        """What in the input looks wrong, but did not stop the run."""
        return []

    def show(self, result: Result) -> RenderableType | None:
        """The solution for a terminal. By default it is shown as JSON."""
        return None

    def writers(self) -> Mapping[str, Callable[[Result], bytes]]:
        """The formats of `--out` besides JSON, by suffix."""
        return {}

    @classmethod
    def claim(cls, path: Path) -> float:
        """How surely, from 0 to 1, a file is an instance of this problem. `solve` asks each."""
        return 0.0

    @classmethod
    def examples(cls) -> list[Self]:
        """Small and awkward instances, on which `heurkit check` tries components."""
        return []

    @classmethod
    def starter(cls) -> Mapping[str, str]:
        """The files that `heurkit init` writes, by name: a config and a sample instance."""
        return {}


@attrs.frozen(slots=False)
class Neighborhood(Component):
    """A way to change a solution a little."""

    role = "neighborhood"
    tables = ("neighborhoods",)
    encoding: ClassVar[str] = "array"

    weight: float = setting(1.0, "How often it is chosen, relative to the others.", minimum=0)

    def prepare(self, solution: Any) -> Any:
        """Make one chain's working memory, which becomes `self.data`."""

    @abc.abstractmethod
    def propose(self, solution: Any, rng: Random) -> None:
        """Stage one move on `solution`, or none."""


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

    @abc.abstractmethod
    def run(self, engine: Engine) -> None:
        """Make chains and step them for as long as `engine.running` holds."""


ROLES: dict[str, type[Component]] = {
    role.role: role for role in (Problem, Neighborhood, AcceptanceRule, Schedule, Search)
}
