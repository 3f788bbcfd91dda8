"""The two problems. Each method of the interface hands its work to the routing packages."""

from __future__ import annotations

import contextvars
import math
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Self, TypeVar

import attrs
import numpy as np
from numpy.typing import ArrayLike

from heurkit import InputError, Random, Result, Values, setting
from heurkit_mtwtsp import _recipes
from heurkit_mtwtsp._examples import (
    awkward_fleets,
    awkward_tours,
    other_fleets,
    other_tours,
    with_made_up_fields,
)
from heurkit_mtwtsp._former.arrays import FromArrays
from heurkit_mtwtsp._former.recipes import former_recipes
from heurkit_mtwtsp._former.redeclared import read_despite, unmarked
from heurkit_mtwtsp._generate import Generate
from heurkit_mtwtsp._soft import obstacle, without_fixed_cost
from heurkit_permutation import Permutation, PermutationProblem
from heurkit_routing._construction.encoding import decode, encode, with_reload_nodes
from heurkit_routing._construction.fleets import first_routes
from heurkit_routing._construction.repair import (
    on_first_vehicles,
    with_all_stops,
    without_infeasible_stops,
)
from heurkit_routing._construction.tours import nearest_neighbor_tour, tour_by_windows
from heurkit_routing._evaluation.fleet_network import FleetNetwork
from heurkit_routing._evaluation.network import Network
from heurkit_routing._evaluation.tour import Tour
from heurkit_routing._graph.rule import Rule
from heurkit_routing._model.entity import reading
from heurkit_routing._model.instance import Instance
from heurkit_routing._model.objective import Objective
from heurkit_routing._plan.score import relative_chain_length, score, units
from heurkit_routing._plan.solution import describe
from heurkit_routing._reference.requests import unserved
from heurkit_routing._rule_set import RuleSet
from heurkit_routing_io._formats.arrays import further_arrays, read_arrays
from heurkit_routing_io._formats.starts import read_routes
from heurkit_routing_io._reading import with_fleet_settings
from heurkit_routing_io._settings import FLEET_SETTINGS, ReadOptions
from heurkit_routing_io._sources import (
    InstanceSource,
    as_source,
    holds_fleet,
    read_source,
    reports_on,
)
from heurkit_routing_io._views import writers
from heurkit_routing_io._views.advice import advice, planning_notes, plausibility_warnings
from heurkit_routing_io._views.plan import Plan

if TYPE_CHECKING:
    from rich.console import RenderableType

_TERMS = "travel", "finish", "duration"
_listed_rules = contextvars.ContextVar[Sequence[Rule]]("rules", default=())


@attrs.frozen
class MtwTsp(ReadOptions, PermutationProblem):
    """One vehicle serves each stop once, within one of the stop's time windows."""

    kind = "mtw-tsp"

    instance: InstanceSource | None = setting(None, "The instance file.", instead_of="generate")
    generate: Generate | None = setting(None, "Make an instance of the paper's kind.")
    windows: Literal["hard", "soft", "nearest"] = setting("hard", "The window rule.")
    within_window: Literal["start", "service"] = setting(
        "start", "What must fall inside a window: the start of service, or all of it."
    )
    objective: Literal["travel", "finish", "duration"] | Objective = setting(
        "travel", "What is minimized: one term, or the weight of each.", later=True
    )

    def __attrs_post_init__(self) -> None:
        if attrs.fields(type(self)).instance.type == attrs.fields(MtwTsp).instance.type:
            object.__setattr__(self, "instance", as_source(self.instance))
        super().__attrs_post_init__()

    @classmethod
    def from_arrays(
        cls,
        /,
        *,
        travel: ArrayLike | None = None,
        cost: ArrayLike | None = None,
        xy: ArrayLike | None = None,
        latlon: ArrayLike | None = None,
        speed: float | None = None,
        time_windows: Sequence[Any] | Values | None = None,
        service: ArrayLike = 0.0,
        priority: ArrayLike = 0.0,
        demand: ArrayLike | None = None,
        pickup: ArrayLike | None = None,
        skills: Sequence[Any] | None = None,
        ids: Sequence[int | str] | None = None,
        end: int | None = 0,
        extra: Mapping[str, Sequence[Any] | Values] | None = None,
        **settings: Any,
    ) -> Self:
        """The problem for arrays or lists that have an entry for each node. Node 0 is the depot.

        Give `travel`, a matrix of times in which infinity means no road; or `xy`, driven at `speed`
        (1); or `latlon`, driven at `speed` km/h (30) with all times in minutes. `cost` is a matrix,
        if cost is neither time nor distance. A node's `time_windows` are None, a pair or a list of
        pairs, and the depot's is the shift. `end` is the node to finish at, or None for any stop.
        `extra` holds further columns by title, for plugins to read.

        `service`, `priority`, `demand`, `pickup`, `skills` and `setup` are those of a `Stop`, and
        one number stands for all nodes. Further keywords are the problem's settings, such as
        `vehicles=3`, `capacity=100` or `objective="duration"`.
        """
        columns: dict[str, Any] = {"service": service, "priority": priority}
        columns |= {"demand": demand, "pickup": pickup, "skills": skills}
        further = further_arrays(settings) - attrs.fields_dict(cls).keys()
        columns |= {name: settings.pop(name) for name in sorted(further)}
        instance = read_arrays(
            columns, travel, cost, xy, latlon, speed, time_windows, ids, end, extra
        )
        return cls(instance=FromArrays(instance, speed, has_matrix=travel is not None), **settings)

    def prepare(self) -> Network:
        if not self._weights.terms:
            raise InputError("problem.objective: give travel, finish or duration a weight above 0")
        instance = read_despite(self._unmarked(), self._read_without, type(self).__name__)
        if self.windows != "hard":
            instance = without_fixed_cost(instance, self.windows)
        rules = RuleSet(instance, _listed_rules.get(), self.within_window == "service")
        limits = rules.restrictions()
        if self.windows != "hard" and (cause := obstacle(rules.graph, self._weights, limits)):
            raise InputError(f"problem.windows: {self.windows!r} {cause}")
        return rules.fleet_network() if isinstance(self, MtwVrp) or limits else Network(rules.graph)

    def prepare_with(self, constraints: Sequence[Any]) -> Any:
        """The rules reach `prepare` by way of the context, since a subclass may override it."""
        if others := [one for one in constraints if not isinstance(one, Rule)]:
            return super().prepare_with(others)  # which refuses them
        token = _listed_rules.set(constraints)
        try:
            with reading(rule.fields() for rule in constraints):
                return self.prepare()
        finally:
            _listed_rules.reset(token)

    def example_for(self, constraint: Any) -> Self:
        if not (isinstance(constraint, Rule) and isinstance(self.instance, Instance)):
            return self
        return attrs.evolve(self, instance=with_made_up_fields(self.instance, constraint))

    def _unmarked(self) -> list[str]:
        return unmarked(self, MtwTsp)

    def _read_without(self, ignored: Collection[str]) -> Instance:
        given = self.objective
        if not (isinstance(given, Objective) or given in _TERMS or "objective" in ignored):
            raise InputError(f"problem.objective: must be one of {_TERMS}, not {given!r}")
        return self._admitted(self._read_with(self._options(ignored)) if ignored else self._read())

    def _read(self) -> Instance:
        """Takes no argument, since subclasses that were written for a release override it."""
        return self._read_with(self._options())

    def _read_with(self, options: ReadOptions) -> Instance:
        if self.instance is not None:
            return read_source(self.instance, options, is_tour=not isinstance(self, MtwVrp))
        if self.generate is not None:
            options.require_only("a generated instance", "speed", *FLEET_SETTINGS)
            return with_fleet_settings(self.generate.instance(self.speed), options)
        raise InputError('problem: give instance = "FILE", or generate = { stops = 20 }')

    def _options(self, ignored: Collection[str] = ()) -> ReadOptions:
        """The options alone, which a reader can evolve whatever fields a subclass has."""
        given = self.given_options().items()
        return ReadOptions(**{name: value for name, value in given if name not in ignored})

    def _admitted(self, instance: Instance) -> Instance:
        if (count := len(instance.vehicles)) > 1:
            given = f"{count:,}" if self.vehicles is None else "all of problem.vehicles"
            raise InputError(
                f"problem.kind: {self.kind!r} plans exactly one vehicle for one shift, not "
                f'{given}. For a fleet, set problem.kind = "mtw-vrp", or in Python use '
                "MtwVrp"
            )
        return instance

    def better_kind(self) -> str | None:
        options = self._options(ignored=self._unmarked())
        return MtwVrp.kind if self.instance and holds_fleet(self.instance, options) else None

    @property
    def _network(self) -> Network:
        network: Network = self.data
        return network

    @property
    def _instance(self) -> Instance:
        return self._network.graph.pool.listed

    @property
    def _weights(self) -> Objective:
        if isinstance(given := self.objective, Objective):
            return given
        return Objective(**{given if given in _TERMS else "travel": 1.0})

    def _routes(self, values: Values) -> list[list[int]]:
        return decode(values, self._network.graph)

    def size(self) -> int:
        return len(self._network.graph.nodes) - 2

    def start(self, rng: Random) -> Values:
        """Under hard windows, a constructed tour without its late stops. Otherwise a random one."""
        if isinstance(self._network, FleetNetwork):
            return encode(first_routes(self._network), self._network.graph)
        if self.windows != "hard":
            return super().start(rng)
        order = nearest_neighbor_tour if self._network.is_loose else tour_by_windows
        return without_infeasible_stops(self._network, order(self._network, rng))

    def score(self, values: Values) -> tuple[float, float]:
        return score(self._network, values, self.windows, self._weights)

    def solution(self, values: Values) -> Permutation:
        return self._tour(values)

    def _tour(self, values: Values) -> Tour:
        return Tour(values, self._network, self.windows, self._weights)

    def tied_solutions(self, values: Values) -> Iterator[Values]:
        """A single route reversed, or a fleet's routes on the first vehicles of each type."""
        routes = self._routes(values)
        tied = on_first_vehicles(self._network.graph, routes) if routes[1:] else [routes[0][::-1]]
        other = encode(tied, self._network.graph)
        if np.allclose(self.score(other), self.score(values), rtol=1e-11, atol=0):
            yield other

    def recipe(self) -> Mapping[str, Any]:
        return _recipes.recipe_for(self._recipe_name())

    def _recipe_name(self) -> str:
        return self.windows

    def former_recipes(self) -> Sequence[Mapping[str, Any]]:
        """The recipes of earlier releases. A table that a subclass has changed stays as it is."""
        own, present = self.recipe(), MtwTsp.recipe(self)
        kept = {name: table for name, table in own.items() if table != present.get(name)}
        recipes = (recipe | kept for recipe in former_recipes(self._recipe_name()))
        return [{name: recipe[name] for name in own} for recipe in recipes]

    def units(self) -> tuple[float, float]:
        return units(self._network, self.windows, self._weights)

    def relative_chain_length(self) -> float:
        return relative_chain_length(self._network)

    def stricter(self) -> Self | None:
        return self.sharing(windows="hard") if self.windows == "soft" else None

    def adopt(self, values: Values) -> Values:
        repair = without_infeasible_stops if self.windows == "hard" else with_all_stops
        return repair(self._network, values)

    def parse(self, start: Any) -> Values:
        graph = self._network.graph
        routes = graph.pool.assigned(read_routes(self._instance, start))
        return encode(with_reload_nodes(routes, graph), graph)

    def describe(self, values: Values) -> dict[str, Any]:
        graph = self._network.graph.closed_by(math.inf)
        return describe(graph, self._routes(values), self.windows, self._weights, self._loaded)

    def _loaded(self, routes: Sequence[Sequence[int]]) -> Tour:
        values = MtwTsp.adopt(self, encode(routes, self._network.graph))
        tour = self._tour(values)
        tour.load(values)
        tour.durations.grow()
        return tour

    def is_complete(self, values: Values) -> bool:
        absent = unserved(self._network.graph, self._routes(values))
        return all(request.prize is not None for request in absent)

    def shortfall(self, result: Result) -> list[str]:
        plan = Plan(self._instance, result)
        lines, is_fleet = plan.shortfall(), isinstance(self._network, FleetNetwork)
        lacks_road = any(reason.startswith("no road") for _, reason in plan.left_out)
        if not lines or plan.may_blame_constraints or lacks_road or is_fleet:
            return lines
        if not obstacle(self._network.graph, self._weights, []):
            lines.append("Soft windows would visit them all, late: --set problem.windows=soft")
        return lines

    def advice_on(self, result: Result) -> list[str]:
        return list(advice(self._instance, result.solution, self.windows, self._weights))

    def notes(self) -> list[str]:
        return [*self._instance.notes, *planning_notes(self._instance, self._weights, self.windows)]

    def warnings(self) -> list[str]:
        return [*self._instance.warnings, *plausibility_warnings(self._instance)]

    def show(self, result: Result) -> RenderableType:
        from heurkit_routing_io._views.terminal import show

        return show(self._instance, result)

    def inspect(self, data: Network | None, constraints: Sequence[Any] = ()) -> RenderableType:
        from heurkit_routing_io._views.inspection import show_reading

        options = self._options(ignored=self._unmarked())
        with reading(one.fields() for one in constraints if isinstance(one, Rule)):
            reports = reports_on(self.instance, options, is_tour=not isinstance(self, MtwVrp))
            return show_reading(reports, data.graph.pool.listed if data else None)

    def writers(self) -> Mapping[str, Callable[[Result], bytes]]:
        return writers(self._instance)

    @classmethod
    def claim(cls, path: Path) -> float:
        """Claim any file, if weakly, so that the readers can say what is wrong with it."""
        return 0.1

    @classmethod
    def examples(cls) -> list[Self]:
        rules = "hard", "soft", "nearest"
        return [cls(instance=one, windows=rule) for one in awkward_tours() for rule in rules]  # type: ignore[arg-type]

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
        """No setting is in doubt, since this class has had each since its first release."""
        return []

    def _admitted(self, instance: Instance) -> Instance:
        if self.windows != "hard":
            raise InputError(f'problem.windows: {self.windows!r} cannot plan a fleet; use "hard"')
        return instance

    def _recipe_name(self) -> str:
        return "fleet"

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
