"""Every setting of one run, checked."""

from collections.abc import Callable
from typing import Any

import attrs

from heurkit._config.stop import Stop
from heurkit._interfaces.component import Component, component_tree, holding, map_children, prepared
from heurkit._interfaces.problem import Problem
from heurkit._interfaces.roles import AcceptanceRule, Constraint, Neighborhood, Schedule, Search
from heurkit._interfaces.settings import Settings, setting, to_table


@attrs.frozen
class EngineSettings(Settings):
    compile: bool = setting(True, "False runs every kernel as plain Python, for a debugger.")
    check: bool = setting(False, "Hold every move against a score from scratch. Slow.")
    samples: int = setting(
        5000, "Pairs of neighbors that automatic schedules sample.", minimum=1, maximum=1_000_000
    )


@attrs.frozen
class Config:
    seed: int
    problem: Problem
    constraints: tuple[Constraint, ...]
    neighborhoods: tuple[Neighborhood, ...]
    acceptance: AcceptanceRule
    temperature: Schedule
    pressure: Schedule
    search: Search
    stop: Stop
    engine: EngineSettings

    @property
    def added_constraints(self) -> list[Constraint]:
        """The constraints that the loop adds to the problem's score."""
        return [one for one in self.constraints if not one.is_embedded]

    def prepared_problem(self) -> Problem:
        """The problem with its instance read, and with the other constraints embedded."""
        if not (embedded := [one for one in self.constraints if one.is_embedded]):
            return prepared(self.problem, {})
        problem = map_children(self.problem, lambda held: prepared(held, {}))
        return holding(problem, problem.prepare_with(embedded))

    def components(self) -> list[Component]:
        others = self.acceptance, self.temperature, self.pressure, self.search
        return [self.problem, *self.neighborhoods, *others, *self.constraints]

    def all_components(self) -> list[Component]:
        """`components`, each after those that it holds."""
        return [member for component in self.components() for member in component_tree(component)]

    def mapped(self, change: Callable[[Any], Any]) -> "Config":
        """A copy with each component changed, in the order of `all_components`."""

        def changed(value: Any) -> Any:
            if isinstance(value, tuple):
                return tuple(map(changed, value))
            return change(map_children(value, changed)) if isinstance(value, Component) else value

        return Config(**{name: changed(getattr(self, name)) for name in TABLES})

    def tables(self) -> dict[str, Any]:
        """The config as plain values, which `heurkit.run` takes back."""

        def table(value: Any) -> Any:
            if isinstance(value, tuple):
                return [table(item) for item in value]
            return to_table(value) if isinstance(value, Settings) else value

        return {name: table(own) for name in TABLES if (own := getattr(self, name)) != ()}


TABLES = tuple(field.name for field in attrs.fields(Config))
PLAIN_TABLES: dict[str, type[Settings]] = {"stop": Stop, "engine": EngineSettings}
