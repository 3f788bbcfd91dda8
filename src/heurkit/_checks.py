"""Tries a component on small and awkward instances, and reports how it breaks its interface."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import attrs
import numpy as np

from heurkit._base.errors import InputError, PluginError
from heurkit._config.config import Config
from heurkit._config.document import Document
from heurkit._config.registry import installed
from heurkit._config.resolving import resolve
from heurkit._interfaces.component import Component, prepared
from heurkit._interfaces.problem import Problem
from heurkit._interfaces.random import Random
from heurkit._interfaces.result import Result
from heurkit._interfaces.roles import Constraint, Neighborhood
from heurkit._interfaces.settings import SettingError, build
from heurkit._interfaces.solution import Solution
from heurkit._jit.packages import package_of
from heurkit._search.job import Job

_BASE: dict[str, Any] = {
    "acceptance": {"kind": "metropolis"},
    "search": {"kind": "anneal"},
    "stop": {"moves": 300},
    "engine": {"samples": 50},
}
_SPEED_SECONDS = 0.3
# A hot run accepts nearly every move, so each price is checked; a cold one tests rejection.
_CLIMATES: tuple[dict[str, Any], ...] = (
    {
        "temperature": {"kind": "constant", "start": float("inf")},
        "pressure": {"kind": "constant", "cap": 1.0},
    },
    {
        "temperature": {"kind": "geometric", "start": {"units": 1}},
        "pressure": {"kind": "linear", "cap": {"units": 5}},
    },
)


@attrs.frozen
class Report:
    """What `check` found."""

    component: str
    runs: int
    failure: str | None = None
    plain_python: str | None = None
    """Why the component does not compile, with the line."""
    moves_per_second: float | None = None

    @property
    def passed(self) -> bool:
        return self.failure is None

    @property
    def compiled(self) -> bool:
        return self.plain_python is None

    def __str__(self) -> str:
        if self.failure:
            return f"FAILED {self.component}\n{self.failure}"
        compiles = "yes" if self.compiled else f"no; {self.plain_python}"
        if self.component.startswith(("schedule", "search")):
            compiles = "no need; it runs in Python between steps"
        checks = "moves are valid and in bounds, prices equal a score from scratch"
        if self.component.startswith("constraint"):
            checks = "scores are finite and 0 or more, and depend on the solution alone"
        return (
            f"PASSED {self.component}, on {self.runs} runs\n  {checks},\n"
            "  rejected moves leave no trace, a seed reproduces, compiled and uncompiled agree\n"
            f"  compiles: {compiles}\n"
            f"  speed: {self.moves_per_second:,.0f} moves per second"
        )


def inspect_component(
    subject: Component | type[Component],
    problems: Sequence[Problem] = (),
    announce: Callable[[], None] = lambda: None,
    neighborhoods: Sequence[Neighborhood] = (),
) -> Report:
    cls = subject if isinstance(subject, type) else type(subject)
    name = f"{cls.role} {cls.kind!r}"
    configs = list(_configs(subject, problems, neighborhoods))
    if not configs:
        raise InputError(
            f"there is nothing to try {name} on: it needs a problem with examples() and a "
            "neighborhood of the same encoding. Give one with --config, or as problems="
        )
    reasons = []
    try:
        for config in configs:
            reasons += _try(config, announce)
        speed = _speed(configs)
    except PluginError as error:
        return Report(name, len(configs), str(error))
    except InputError as error:
        if cls.role != "constraint" or problems:
            raise
        raise InputError(
            f"{error}\n  That was on a made-up instance; give one of its own with --config"
        ) from None
    except Exception as error:  # a fault in prepare, start, value or run
        return Report(name, len(configs), f"{type(error).__name__}: {error}\n  seed: {config.seed}")
    reason = next((text for text in reasons if text.startswith(name)), None)
    return Report(name, len(configs), plain_python=reason, moves_per_second=speed)


def _configs(
    subject: Any, problems: Sequence[Problem], neighborhoods: Sequence[Neighborhood]
) -> Iterator[Config]:
    cls: Any = subject if isinstance(subject, type) else type(subject)
    if cls.role == "problem":
        problems = [*cls.examples(), *problems, *([] if subject is cls else [subject])]
    else:
        subject = _with_defaults(cls) if subject is cls else subject
        neighborhoods = [subject] if cls.role == "neighborhood" else neighborhoods
        readers = [subject] if cls.role == "constraint" else []
        # A constraint's settings may name things that only its own instance has.
        is_specific = readers and problems
        problems = [*([] if is_specific else _examples([*readers, *neighborhoods])), *problems]
    own = {} if cls.role in ("problem", "neighborhood") else {cls.tables[0]: subject}
    own = {"constraints": [subject]} if cls.role == "constraint" else own
    for seed, problem in enumerate(problems):
        moves = list(neighborhoods)
        if cls.role == "constraint":  # so that a run after the check need not compile again
            moves = moves or problem.recipe().get("neighborhoods", [])
        moves = moves or _fitting(problem)[: 1 if own else None]
        for climate in _CLIMATES if moves else ():
            tables = {"seed": seed, "problem": problem, "neighborhoods": moves}
            yield resolve(Document(_BASE | tables | climate | own))


def _examples(readers: Sequence[Constraint | Neighborhood]) -> list[Problem]:
    """Those of every problem that the readers fit. If they fit any at all, one will do."""
    kinds = [kind for kind in installed().kinds("problem").values() if kind.examples()]
    if encodings := {reader.encoding for reader in readers} - {None}:
        kinds = [kind for kind in kinds if encodings == {kind.encoding}]
    found = [one for kind in (kinds if encodings else kinds[:1]) for one in kind.examples()]
    return [one for one in found if all(_can_read(type(reader), one) for reader in readers)]


def _fitting(problem: Problem) -> list[Any]:
    """The installed neighborhoods for a problem: its own package's, or else heurkit's."""
    entries = [
        entry
        for entry in installed().entries
        if issubclass(entry.component, Neighborhood) and _can_read(entry.component, problem)
    ]
    own = [entry for entry in entries if package_of(entry.component) == package_of(type(problem))]
    chosen = own or [entry for entry in entries if entry.distribution == "heurkit"] or entries
    return [_with_defaults(entry.component) for entry in chosen]


def _can_read(reader: type[Constraint | Neighborhood], problem: Problem) -> bool:
    if reader.encoding not in (None, problem.encoding):
        return False
    if reader.solution_type is Solution:
        return True
    problem = prepared(problem, {})
    return isinstance(problem.solution(np.array(problem.start(Random(0)))), reader.solution_type)


def _with_defaults(cls: type[Component]) -> Component:
    try:
        return build(cls, {})
    except SettingError as error:
        raise InputError(
            f"{cls.kind!r}: {error}; give a --config that sets it, or pass an instance to "
            "heurkit.testing.check"
        ) from None


def _try(config: Config, announce: Callable[[], None]) -> list[str]:
    """Run a config three times: watched and uncompiled, then twice compiled."""
    careful = attrs.evolve(config.engine, compile=False, check=True)
    watched = Job(attrs.evolve(config, engine=careful)).search(workers=1)
    job = Job(config)
    reasons = list(job.compile(announce))
    first, second = job.search(workers=1), job.search(workers=1)
    for other, cause in (
        (second, "the same seed gave two different runs; draw only from rng"),
        (watched, "compiled and uncompiled runs differ; look for overflow and for global state"),
    ):
        if _course(first) != _course(other):
            raise PluginError(f"{cause}\n  seed: {config.seed}\n{_divergence(first, other)}")
    return reasons


def _course(result: Result) -> object:
    steps = [(f"{row['cost']:.9g}", f"{row['penalty']:.6f}") for row in result.trace]
    return steps, result.neighborhoods, result.solution


def _divergence(one: Result, other: Result) -> str:
    pairs = zip(one.trace, other.trace, strict=False)
    move = next((a["moves"] for a, b in pairs if a["cost"] != b["cost"]), one.moves)
    shown = [str(next(iter(result.solution.values()), ""))[:200] for result in (one, other)]
    return f"  solution: {shown[0]}\n   against: {shown[1]}\n  move: they part by move {move}"


def _speed(configs: list[Config]) -> float:
    """Moves per second on the last instance, in a cold run."""
    stop = attrs.evolve(configs[-1].stop, moves=None, seconds=_SPEED_SECONDS)
    result = Job(attrs.evolve(configs[-1], stop=stop)).search(workers=1)
    return result.moves / result.seconds
