"""Puts a config's components together as loops, compiled as far as they allow."""

import functools
import math
import re
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from heurkit._base.errors import PlainPythonWarning, PluginError
from heurkit._config.config import Config
from heurkit._interfaces.component import Component, label, prepared
from heurkit._interfaces.problem import Problem
from heurkit._interfaces.progress import Walk
from heurkit._interfaces.random import Random
from heurkit._interfaces.settings import is_left_plain
from heurkit._interfaces.solution import Values
from heurkit._search.loop import TALLIES, Choice, Loop, NoChoice
from heurkit._search.unseeded import unseeded_draws

_CACHE_LINE_ROWS = 2


class _Call(NamedTuple):
    """A call that Python makes, and that could go to machine code."""

    component: Component
    method: str
    arguments: tuple[Any, ...]


class Program:
    """Makes the loops of one run. All have the same types, so they share machine code."""

    def __init__(self, config: Config, problem: Problem, announce: Callable[[], None]) -> None:
        self.config, self.problem = config, problem
        self._plain: dict[str, str] = {}
        """Why each component that runs as plain Python does so, by its label."""
        self._announce = announce
        self._whole: Callable[..., None] | None = None
        self._parts: dict[int, Callable[..., Any]] = {}
        self.example = self.start(Random(config.seed))
        loop = self._assemble(self.example, Random(config.seed))
        parts = [call.arguments[0] for call in self._calls(loop)] + config.families()
        self._unseeded = unseeded_draws(
            [*parts, *(vars(part).get("data") for part in (problem, *parts))]
        )
        if config.engine.compile:
            self._compile(loop)

    def start(self, rng: Random) -> Values:
        values = self.problem.start(rng)
        values = np.array(values)
        if values.ndim != 1 or values.dtype.kind not in "biuf":
            raise PluginError(f"{label(self.problem)}: start must return a flat array of numbers")
        return values

    def loop(self, values: Values, rng: Random) -> Loop:
        """A new loop that stands at `values`."""
        loop = self._assemble(np.array(values, dtype=self.example.dtype), rng)
        for index, call in enumerate(self._calls(loop)):
            if index in self._parts:
                target = call.arguments[0]
                vars(target)[call.method] = functools.partial(self._parts[index], target)
        if self._whole:
            vars(loop)["run"] = functools.partial(self._whole, loop)
        loop.weigh(np.array([neighborhood.weight for neighborhood in self.config.neighborhoods]))
        loop.solution.load(loop.best)
        loop.walk.best_cost, loop.walk.best_penalty = loop.solution.cost, loop.solution.penalty
        loop.observe()
        return loop

    def _assemble(self, values: Values, rng: Random) -> Loop:
        solution = self.problem.solution(values)
        handed = dict.fromkeys(("neighborhood", "acceptance"), (solution,))
        neighborhoods = self.config.neighborhoods
        choices: Any = NoChoice()
        for neighborhood in reversed(neighborhoods):
            neighborhood = prepared(neighborhood, handed)
            choices = Choice(neighborhood=neighborhood, rest=choices)
        padded = np.zeros((len(neighborhoods) + 2 * _CACHE_LINE_ROWS, len(TALLIES)), dtype=np.int64)
        return Loop(
            solution=solution,
            rule=prepared(self.config.acceptance, handed),
            choices=choices,
            shares=np.ones(len(neighborhoods)),
            rng=rng,
            walk=Walk(best_cost=math.inf),
            best=values.copy(),
            tallies=padded[_CACHE_LINE_ROWS:-_CACHE_LINE_ROWS],
        )

    def _calls(self, loop: Loop) -> Iterator[_Call]:
        """The one call from outside the loop, and then those from inside it."""
        solution = loop.solution
        yield _Call(self.problem, "load", (solution, loop.best))
        for method in ("price", "staged_work", "accept", "reject"):
            yield _Call(self.problem, method, (solution,))
        for target, method in ((loop, "choose"), (loop, "observe"), (loop.rng, "uniform")):
            yield _Call(self.problem, method, (target,))
        yield _Call(loop.rule, "threshold", (loop.rule, loop.walk, loop.rng))
        choice = loop.choices
        while isinstance(choice, Choice):
            yield _Call(choice.neighborhood, "propose", (choice.neighborhood, solution, loop.rng))
            choice = choice.rest

    def _compile(self, loop: Loop) -> None:
        """Compile the whole loop or, failing that, each call that the Python loop would make."""
        from heurkit._jit.compiler import NotCompilableError, compile_method

        calls = list(self._calls(loop))
        try:
            self._whole = compile_method("run", (loop, 0), self._announce)
            calls = calls[:1]
        except NotCompilableError as error:
            self._plain["the loop"] = str(error)
        for index, call in enumerate(calls):
            try:
                self._parts[index] = compile_method(call.method, call.arguments, self._announce)
            except NotCompilableError as error:
                self._plain.pop("the loop", None)
                self._plain.setdefault(label(call.component), _blame(call.component, str(error)))

    def warnings(self) -> dict[str, type[Warning]]:
        """What is doubtful in the components' code, each with its category."""
        plain = (f"{who} runs as plain Python, slowly: {why}" for who, why in self._plain.items())
        found: dict[str, type[Warning]] = dict.fromkeys(plain, PlainPythonWarning)
        return found | dict.fromkeys(self._unseeded, RuntimeWarning)


def _blame(component: Component, reason: str) -> str:
    """Point past what numba reports, to a missing decorator."""
    cls, name = type(component), re.search(r"attribute '(\w+)'", reason)
    if name and is_left_plain(cls, name[1]):
        return f"{cls.__name__} is not marked @attrs.frozen, so kernels cannot read it: {reason}"
    if isinstance(component, Problem) and "attribute 'score'" in reason:
        code = type(component).score.__code__
        place = f"{code.co_filename}, line {code.co_firstlineno}"
        return f"score is not marked @heurkit.kernel\n  {place}"
    return reason
