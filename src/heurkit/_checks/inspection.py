"""Runs a component's trials, and reports how it breaks its interface."""

from collections.abc import Sequence

import attrs

from heurkit._base.errors import InputError, PluginError
from heurkit._checks.trials import trials
from heurkit._config.config import Config
from heurkit._interfaces.component import Component
from heurkit._interfaces.problem import Problem
from heurkit._interfaces.result import Result
from heurkit._interfaces.roles import Neighborhood
from heurkit._jit.kernel import Announce
from heurkit._search.job import Job

_SPEED_SECONDS = 0.3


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
    announce: Announce = lambda piece: None,
    neighborhoods: Sequence[Neighborhood] = (),
) -> Report:
    cls = subject if isinstance(subject, type) else type(subject)
    name = f"{cls.role} {cls.kind!r}"
    configs = list(trials(subject, problems, neighborhoods))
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
            f"{error}\n  That was on a made-up instance. Give one with --config, or as problems="
        ) from None
    except Exception as error:  # a fault in prepare, start, value or run
        return Report(name, len(configs), f"{type(error).__name__}: {error}\n  seed: {config.seed}")
    blamed = [name]
    if cls.role == "constraint" and not any(text.startswith("problem") for text in reasons):
        blamed.append("neighborhood")  # which calls the kernel that rules out places
    reason = next((text for text in reasons if text.startswith(tuple(blamed))), None)
    return Report(name, len(configs), plain_python=reason, moves_per_second=speed)


def _try(config: Config, announce: Announce) -> list[str]:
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
