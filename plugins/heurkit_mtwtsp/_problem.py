"""The two problems: their settings, and the way from each interface method to its module."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Self, TypeVar

import attrs
import numpy as np

from heurkit import InputError, Random, Result, Values, setting
from heurkit_mtwtsp import _recipes
from heurkit_mtwtsp._former.redeclared import read_despite, unmarked
from heurkit_mtwtsp._generate import (
    Generate,
    awkward_fleets,
    awkward_instances,
    other_fleets,
    other_tours,
)
from heurkit_mtwtsp._soft import without_hard_windows
from heurkit_permutation import Permutation, PermutationProblem
from heurkit_routing._construction import tours as _starts
from heurkit_routing._construction.fleets import first_routes, typical_leg
from heurkit_routing._evaluation.fleet import Fleet
from heurkit_routing._evaluation.fleet_network import FleetNetwork
from heurkit_routing._evaluation.network import Network
from heurkit_routing._evaluation.tour import Tour
from heurkit_routing._model.instance import Instance
from heurkit_routing._model.objective import Objective
from heurkit_routing._plan.solution import describe
from heurkit_routing._reference.route_state import route_cost
from heurkit_routing._reference.schedule import Day
from heurkit_routing._reference.timetable import Timetable
from heurkit_routing_io._common.fleets import as_plain_tour
from heurkit_routing_io._formats.arrays import from_arrays
from heurkit_routing_io._formats.starts import read_routes
from heurkit_routing_io._reading import FLEET_SETTINGS, holds_fleet, read_instance, with_settings
from heurkit_routing_io._settings import ReadOptions, plain
from heurkit_routing_io._views import writers
from heurkit_routing_io._views.advice import about_the_day, advice
from heurkit_routing_io._views.plan import Plan
from heurkit_routing_io._views.plausibility import doubts

if TYPE_CHECKING:
    from rich.console import RenderableType

_TERMS = "travel", "finish", "duration"
_UNITS_FOR_A_ROUTE = 12
_SPREAD_POWER, _MOST_SPREAD = 0.35, 2.5


@attrs.frozen
class MtwTsp(ReadOptions, PermutationProblem):
    """One vehicle serves each stop once, within one of the stop's time windows."""

    kind = "mtw-tsp"

    instance: Path | Instance | None = setting(None, "The instance file.", instead_of="generate")
    generate: Generate | None = setting(None, "Make an instance of the paper's kind.")
    windows: Literal["hard", "soft", "nearest"] = setting("hard", "The window rule.")
    within_window: Literal["start", "service"] = setting(
        "start", "What must fall inside a window: the start of service, or all of it."
    )
    objective: Literal["travel", "finish", "duration"] | Objective = setting(
        "travel", "What is minimized: one term, or the weight of each.", later=True
    )

    from_arrays = classmethod(from_arrays)  # type: ignore[var-annotated]

    def prepare(self) -> Network:
        if not self._weights.terms:
            raise InputError("problem.objective: give travel, finish or duration a weight above 0")
        instance = read_despite(self._unmarked(), self._read_without, type(self).__name__)
        if self.windows != "hard":
            instance = without_hard_windows(instance, self.windows, self._weights)
        timetable = Timetable(instance, self.within_window == "service")
        return FleetNetwork(timetable) if instance.vehicles else Network(timetable)

    def _unmarked(self) -> list[str]:
        return unmarked(self, MtwTsp)

    def _read_without(self, ignored: Collection[str]) -> Instance:
        given = self.objective
        if not (isinstance(given, Objective) or given in _TERMS or "objective" in ignored):
            raise InputError(f"problem.objective: must be one of {_TERMS}, not {given!r}")
        return self._admitted(self._read_with(plain(self, ignored)) if ignored else self._read())

    def _read(self) -> Instance:
        return self._read_with(plain(self))

    def _read_with(self, options: ReadOptions) -> Instance:
        if isinstance(self.instance, Path):
            return read_instance(self.instance, options)
        if self.instance is not None:
            options.require_only("an instance made of arrays", *FLEET_SETTINGS)
            return with_settings(self.instance, options)
        if self.generate is not None:
            options.require_only("a generated instance", "speed", *FLEET_SETTINGS)
            return with_settings(self.generate.instance(self.speed), options)
        raise InputError('problem: give instance = "FILE", or generate = { stops = 20 }')

    def _admitted(self, instance: Instance) -> Instance:
        if (count := len(instance.vehicles)) > 1:
            given = f"{count:,}" if self.vehicles is None else "all of problem.vehicles"
            raise InputError(
                f"problem.kind: {self.kind!r} plans exactly one vehicle for one shift, not "
                f'{given}. For a fleet, set problem.kind = "mtw-vrp", or in Python use '
                "MtwVrp"
            )
        return as_plain_tour(instance)

    def better_kind(self) -> str | None:
        options = plain(self, without=self._unmarked())
        is_fleet = isinstance(self.instance, Path) and holds_fleet(self.instance, options)
        return MtwVrp.kind if is_fleet else None

    @property
    def _network(self) -> Network:
        network: Network = self.data
        return network

    @property
    def _instance(self) -> Instance:
        return self._network.timetable.instance

    @property
    def _weights(self) -> Objective:
        if isinstance(given := self.objective, Objective):
            return given
        return Objective(**{given if given in _TERMS else "travel": 1.0})

    def _routes(self, values: Values) -> list[list[int]]:
        return _starts.routes(values, len(self._instance.stops))

    def size(self) -> int:
        return len(self._network.timetable.nodes) - 2

    def start(self, rng: Random) -> Values:
        """A random order. Under hard windows, a sensible one, less what would be late."""
        if isinstance(self._network, FleetNetwork):
            return _starts.encode(first_routes(self._network), len(self._instance.stops))
        if self.windows != "hard":
            return super().start(rng)
        order = _starts.by_nearness if self._network.is_loose else _starts.by_windows
        return _starts.on_time(self._network, order(self._network, rng))

    def score(self, values: Values) -> tuple[float, float]:
        network, timetable = self._network, self._network.timetable
        routes = list(zip(timetable.duties, self._routes(values), strict=True))
        if self.windows != "hard":
            visits = timetable.drive(*routes[0], self.windows, network.time)
            cost = float(network.cost[values[:-1], values[1:]][: len(routes[0][1]) + 1].sum())
            return cost, sum(visit.penalty for visit in visits)
        weights = self._weights
        cost = math.fsum(route_cost(Day(timetable, duty, weights), own) for duty, own in routes)
        if cost == math.inf:
            return sum(duty.cost(*leg) for duty, own in routes for leg in duty.legs(own)), cost
        return cost, float(network.absence[values[values.argmax() + 1 :]].sum())

    def solution(self, values: Values) -> Permutation:
        return self._tour(values)

    def _tour(self, values: Values) -> Tour:
        kind = Fleet if self._instance.vehicles else Tour
        return kind(values, self._network, self.windows, self._weights)

    def tied_solutions(self, values: Values) -> Iterator[Values]:
        """One vehicle's loop backwards, or a fleet's routes on the first of like vehicles."""
        routes = self._routes(values)
        tied = _starts.packed(self._instance, routes) if routes[1:] else [routes[0][::-1]]
        other = _starts.encode(tied, len(self._instance.stops))
        if np.allclose(self.score(other), self.score(values), rtol=1e-11, atol=0):
            yield other

    def recipe(self) -> Mapping[str, Any]:
        return _recipes.present(self.windows)

    def former_recipes(self) -> Sequence[Mapping[str, Any]]:
        """Any table that a subclass has made its own stays so."""
        own, present = self.recipe(), MtwTsp.recipe(self)
        kept = {name: table for name, table in own.items() if table != present.get(name)}
        recipes = (recipe | kept for recipe in _recipes.former(self.windows))
        return [{name: recipe[name] for name in own} for recipe in recipes]

    def units(self) -> tuple[float, float]:
        """What a short leg costs. Under soft windows, being late by a tenth of one costs that.

        In a fleet, enough units of pressure must outweigh a route that is driven for one stop.
        """
        network, weights = self._network, self._weights
        time = (weights.finish + weights.duration) * network.time_unit
        if isinstance(network, FleetNetwork):
            unit = weights.travel * typical_leg(network) + time
            alone = network.fixed_cost.max().item() + 2 * weights.travel * network.dearest_leg()
            return unit, max(unit, alone / _UNITS_FOR_A_ROUTE)
        unit = weights.travel * network.cost_unit + time
        if self.windows != "hard":
            return unit, unit * 10 / network.time_unit
        # The stops with windows shape the day, and the fewer they are, the farther apart.
        return unit * min(_MOST_SPREAD, (network.binding_share or 1) ** -_SPREAD_POWER), unit

    def stricter(self) -> Self | None:
        return self.sharing(windows="hard") if self.windows == "soft" else None

    def adopt(self, values: Values) -> Values:
        repair = _starts.on_time if self.windows == "hard" else _starts.completed
        return repair(self._network, values)

    def parse(self, start: Any) -> Values:
        return _starts.encode(read_routes(self._instance, start), len(self._instance.stops))

    def describe(self, values: Values) -> dict[str, Any]:
        timetable = Timetable(self._instance, self.within_window == "service")
        return describe(timetable, self._routes(values), self.windows, self._weights, self._loaded)

    def _loaded(self, routes: Sequence[Sequence[int]]) -> Tour:
        values = MtwTsp.adopt(self, _starts.encode(routes, len(self._instance.stops)))
        tour = self._tour(values)
        tour.load(values)
        tour.timesheet.grow()
        return tour

    def is_complete(self, values: Values) -> bool:
        return bool(values[-1] == len(values) - 1)

    def shortfall(self, result: Result) -> list[str]:
        return Plan(self._instance, result).shortfall()

    def advice_on(self, result: Result) -> list[str]:
        return list(advice(self._instance, result.solution, self.windows, self._weights))

    def notes(self) -> list[str]:
        return [*self._instance.notes, *about_the_day(self._instance, self._weights, self.windows)]

    def warnings(self) -> list[str]:
        return [*self._instance.warnings, *doubts(self._instance)]

    def show(self, result: Result) -> RenderableType:
        from heurkit_routing_io._views.terminal import show

        return show(self._instance, result)

    def writers(self) -> Mapping[str, Callable[[Result], bytes]]:
        return writers(self._instance)

    @classmethod
    def claim(cls, path: Path) -> float:
        """Any file at all, if weakly, so that the readers can say what is wrong with it."""
        return 0.1

    @classmethod
    def examples(cls) -> list[Self]:
        rules = "hard", "soft", "nearest"
        return [cls(instance=one, windows=rule) for one in awkward_instances() for rule in rules]  # type: ignore[arg-type]

    @classmethod
    def forms(cls) -> list[Self]:
        return [*cls.examples(), *_with_both_objectives(cls, other_tours())]

    @classmethod
    def starter(cls) -> Mapping[str, str]:
        config = "\n".join(map(_recipes.text_of, ("starter/problem.toml", "recipes/hard.toml")))
        return {"heurkit.toml": config, "stops.csv": _recipes.text_of("starter/stops.csv")}


@attrs.frozen
class MtwVrp(MtwTsp):
    """A fleet serves each stop once, within its windows and what each vehicle can do."""

    kind = "mtw-vrp"

    def _unmarked(self) -> list[str]:
        """None is in doubt: it has had each of them since its first release."""
        return []

    def _admitted(self, instance: Instance) -> Instance:
        if self.windows != "hard":
            raise InputError(f'problem.windows: {self.windows!r} cannot plan a fleet; use "hard"')
        return attrs.evolve(instance, vehicles=instance.fleet)

    def recipe(self) -> Mapping[str, Any]:
        return _recipes.present("fleet")

    def former_recipes(self) -> Sequence[Mapping[str, Any]]:
        return ()

    @classmethod
    def claim(cls, path: Path) -> float:
        """`MtwTsp` claims a file, and hands it on if it holds a fleet."""
        return 0.0

    @classmethod
    def examples(cls) -> list[Self]:
        return [cls(instance=one) for one in awkward_fleets()]

    @classmethod
    def forms(cls) -> list[Self]:
        return [*cls.examples(), *_with_both_objectives(cls, other_fleets())]

    @classmethod
    def starter(cls) -> Mapping[str, str]:
        return {}


_Kind = TypeVar("_Kind", bound=MtwTsp)


def _with_both_objectives(kind: type[_Kind], instances: Sequence[Instance]) -> list[_Kind]:
    """A problem for each instance, and one with a time objective, which needs another loop."""
    days = [kind(instance=one) for one in instances]
    is_ours = attrs.fields(kind).objective.metadata.get("later")  # else `evolve` sets a subclass's
    return [*days, *(attrs.evolve(one, objective="duration") for one in days if is_ours)]
