"""Assembles a config's components into loops, compiled as far as they allow."""

import copy
import functools
import re
from collections.abc import Callable, Iterator, Sequence
from types import FunctionType
from typing import Any, NamedTuple

import numpy as np

from heurkit._base.errors import InputError, PlainPythonWarning, PluginError, quote_line
from heurkit._config.config import Config
from heurkit._interfaces.component import Component, component_tree, label, prepared
from heurkit._interfaces.problem import Problem
from heurkit._interfaces.progress import Walk
from heurkit._interfaces.random import Random
from heurkit._interfaces.settings import lacks_attrs_decorator
from heurkit._interfaces.solution import Values
from heurkit._jit.kernel import Announce, NotCompilableError, options_of
from heurkit._search.constraints import Constrained, Unconstrained, terms_of
from heurkit._search.loop import TALLIES, Loop, NeighborhoodList, NoNeighborhoods, neighborhoods_of
from heurkit._search.unseeded import unseeded_draws

_CACHE_LINE_ROWS = 2
_UNSEEN_DATA = "Unknown attribute 'data'"


class _Call(NamedTuple):
    """A method call that may be replaced by machine code."""

    component: Component
    method: str
    arguments: tuple[Any, ...]
    inner: "Sequence[_Call]" = ()
    """Its own calls, to compile if this one has to stay in Python."""


class Program:
    """Makes the loops of one run. All have the same types, so they share machine code."""

    def __init__(self, config: Config, problem: Problem, announce: Announce) -> None:
        self.config, self.problem = config, problem
        self.active_neighborhoods: set[int] = set()
        """The index of each neighborhood that `engine.check` saw change a solution."""
        self._uncompiled: dict[str, str] = {}
        """Why each component that runs as plain Python does so, by its label."""
        self._announce = announce
        self._compiled: dict[tuple[int, ...], Callable[..., Any]] = {}
        """Machine code, by the path to its call in `_calls`."""
        self._first_rng = Random(config.seed)
        self.example = self.start(self._first_rng)
        loop = self._assemble(self.example, Random(config.seed))
        calls = _calls(loop, problem)
        parts = [call.arguments[0] for _, call in _by_path(calls)] + config.all_components()
        self._unseeded = unseeded_draws(
            [*parts, *(vars(part).get("data") for part in (problem, *parts))]
        )
        if config.engine.compile:
            self._compile(calls, ())

    def start(self, rng: Random) -> Values:
        values = np.array(self.problem.start(rng))
        if values.ndim != 1 or values.dtype.kind not in "biuf":
            raise PluginError(f"{label(self.problem)}: start must return a flat array of numbers")
        return values

    def initial_state(self, chain: int) -> tuple[Values, Random]:
        """The first solution and the generator of a chain. The example is that of chain 0."""
        if chain == 0:
            return self.example, copy.copy(self._first_rng)
        rng = Random(self.config.seed, chain)
        return self.start(rng), rng

    def loop(self, values: Values, rng: Random) -> Loop:
        """A new loop, which has yet to load `values`."""
        loop = self._assemble(np.array(values, dtype=self.example.dtype), rng)
        for path, call in _by_path(_calls(loop, self.problem)):
            if path in self._compiled:
                target = call.arguments[0]
                vars(target)[call.method] = functools.partial(self._compiled[path], target)
        loop.set_weights(np.array([one.weight for one in self.config.neighborhoods]))
        return loop

    def _assemble(self, values: Values, rng: Random) -> Loop:
        config, solution = self.config, self.problem.solution(values)
        values = values.astype(getattr(solution.values, "dtype", values.dtype))
        arguments = dict.fromkeys(("constraint", "neighborhood", "acceptance"), (solution,))
        constraints = [prepared(constraint, arguments) for constraint in config.added_constraints]
        solution.heed_constraints(constraints)
        head: Any = NoNeighborhoods()
        for neighborhood in reversed(config.neighborhoods):
            head = NeighborhoodList(neighborhood=_prepared_move(neighborhood, arguments), rest=head)
        count = len(config.neighborhoods)
        padded = np.zeros((count + 2 * _CACHE_LINE_ROWS, len(TALLIES)), dtype=np.int64)
        return Loop(
            solution=solution,
            constraints=Constrained(constraints, solution, values)
            if constraints
            else Unconstrained(),
            rule=prepared(config.acceptance, arguments),
            neighborhoods=head,
            cumulative_weights=np.ones(count),
            rng=rng,
            walk=Walk(),
            best=values,
            tallies=padded[_CACHE_LINE_ROWS:-_CACHE_LINE_ROWS],
        )

    def _compile(self, calls: Sequence[_Call], path: tuple[int, ...]) -> None:
        """Compile each call whole or, failing that, the calls that it makes."""
        from heurkit._jit.compiler import compile_method

        for index, call in enumerate(calls):
            try:
                code = compile_method(call.method, call.arguments, self._announce)
                self._compiled[*path, index] = code
            except NotCompilableError as error:
                self._compile(call.inner, (*path, index))
                if not call.inner:
                    blame = _blame(call.component, str(error), self.config.constraints)
                    self._uncompiled.setdefault(*blame)
                elif not self._uncompiled:
                    self._uncompiled["the loop"] = str(error)

    def warnings(self) -> dict[str, type[Warning]]:
        """The warnings on the components' code, each with its category."""
        found: dict[str, type[Warning]] = {}
        for who, why in self._uncompiled.items():
            if why.startswith(_UNSEEN_DATA):
                why += "\n  Kernels can read what `prepare` returns if it is an array or a State."
            found[f"{who} runs as plain Python, slowly: {why}"] = PlainPythonWarning
        return found | dict.fromkeys(self._unseeded, RuntimeWarning)


def _prepared_move(neighborhood: Component, arguments: dict[str, Any]) -> Component:
    try:
        return prepared(neighborhood, arguments)
    except InputError as error:
        if repr(neighborhood.kind) not in str(error):
            error.args = (f"{label(neighborhood)}: {error}",)
        raise


def _calls(loop: Loop, problem: Problem) -> list[_Call]:
    """The call tree of the loop, from its entry point."""
    solution, rng, neighborhoods = loop.solution, loop.rng, neighborhoods_of(loop.neighborhoods)
    loading = [
        _Call(problem, "load", (solution, loop.best)),
        _Call(problem, "observe", (loop,)),
        *(_Call(t.constraint, "score", (t.scorer, solution)) for t in terms_of(loop.constraints)),
    ]
    beginning = [
        _Call(loop.rule, "threshold", (loop.rule, loop.walk, rng)),
        _Call(problem, "choose", (loop,)),
    ]
    deciding = [
        _Call(problem, method, (solution,))
        for method in ("price", "staged_work", "accept", "reject")
    ]
    moving = [
        _Call(problem, "decide", (loop, 0.0, 0.0), deciding + loading),
        _Call(problem, "begin_move", (loop,), beginning),
        _Call(problem, "uniform", (rng,)),
        *(_Call(one, "propose", (one, solution, rng)) for one in neighborhoods),
    ]
    jumping = _Call(problem, "load", (loop, loop.best), loading)
    return [_Call(problem, "enter", (loop, loop.best, 0), [*moving, jumping])]


def _by_path(calls: Sequence[_Call]) -> Iterator[tuple[tuple[int, ...], _Call]]:
    for index, call in enumerate(calls):
        yield (index,), call
        yield from (((index, *path), inner) for path, inner in _by_path(call.inner))


def _blame(caller: Component, reason: str, others: Sequence[Component]) -> tuple[str, str]:
    """The component that does not compile and the reason, which may be a missing decorator."""
    missing = re.search(r"attribute '(\w+)' of type (\w+)", reason)
    if not missing:
        return label(caller), reason
    name = missing[1]
    suspects = [member for one in (caller, *others) for member in component_tree(one)]
    culprit = next((one for one in suspects if type(one).__name__ == missing[2]), caller)
    cls, method = type(culprit), getattr(type(culprit), name, None)
    if lacks_attrs_decorator(cls, name):
        reason = f"{cls.__name__} is not marked @attrs.frozen, so kernels cannot read it: {reason}"
    elif isinstance(method, FunctionType) and not options_of(method):
        place = quote_line(method.__code__.co_filename, method.__code__.co_firstlineno)
        reason = f"{name} is not marked @heurkit.kernel\n{place}"
    return label(culprit), reason
