"""Runs a component's trials, and reports how it breaks its interface."""

from collections import Counter
from collections.abc import Callable, Sequence

import attrs

from heurkit._base.errors import InputError, PluginError
from heurkit._checks.coverage import Coverage
from heurkit._checks.report import Report
from heurkit._checks.trials import Trial, trials, with_companions
from heurkit._config.config import Config
from heurkit._interfaces.component import Component, component_tree
from heurkit._interfaces.problem import Problem
from heurkit._interfaces.result import Result
from heurkit._interfaces.roles import Constraint, Neighborhood
from heurkit._jit.kernel import Announce
from heurkit._search.job import Job

_SPEED_SECONDS = 0.3
_NEVER_MOVED = (
    "it never changed the solution: it staged no move, or only ones that are void or change\n"
    "  nothing. If it needs a certain instance, give one with --config, or as problems="
)


def inspect_component(
    subject: Component | type[Component],
    problems: Sequence[Problem] = (),
    announce: Announce = lambda piece: None,
    neighborhoods: Sequence[Neighborhood] = (),
    progress: Callable[[str], None] = lambda text: None,
) -> Report:
    planned = list(trials(subject, problems, neighborhoods))
    cls = subject if isinstance(subject, type) else type(subject)
    inspection = _Inspection(cls, planned, announce)
    if not planned:
        raise InputError(
            f"there is nothing to try {inspection.name} on: it needs a problem with examples() "
            "and a neighborhood of the same encoding. Give one with --config, or as problems="
        )
    try:
        inspection.run(planned, progress)
        if inspection.is_idle:
            inspection.run(list(with_companions(planned, neighborhoods)), progress)
        return inspection.report()
    except InputError:
        raise
    except Exception as error:  # a PluginError, or an error in prepare, start, value or run
        return inspection.failure(error)


class _Inspection:
    def __init__(self, cls: type[Component], planned: Sequence[Trial], announce: Announce) -> None:
        self.name, self._role, self._announce = f"{cls.role} {cls.kind!r}", cls.role, announce
        self._is_embedded = issubclass(cls, Constraint) and cls.is_embedded
        own = (one for trial in planned for one in trial.config.components() if type(one) is cls)
        self._coverage = Coverage({type(member) for one in own for member in component_tree(one)})
        self._current: Trial
        self._runs = Counter[str]()
        """Runs by kind of problem. `_active_runs` counts those with a changed solution."""
        self._active_runs = Counter[str]()
        self._refusals: dict[str, InputError] = {}
        """The error for each example instance that does not suit the component, by its origin."""
        self._warnings: list[str] = []
        self._speed_trial: Trial | None = None
        """A compiled trial in which the component acted, on which to measure the speed."""

    @property
    def is_idle(self) -> bool:
        """Whether the component is a neighborhood that has yet to change a solution."""
        return self._speed_trial is None

    def run(self, planned: Sequence[Trial], progress: Callable[[str], None]) -> None:
        for number, trial in enumerate(planned, 1):
            progress(f"checking {self.name}: trial {number} of {len(planned)}")
            self._current = trial
            try:
                self._try(trial)
            except InputError as error:
                if not trial.case.origin or self._role not in ("constraint", "neighborhood"):
                    raise
                self._refusals[trial.case.origin] = error
        if not self._runs:
            raise InputError(
                f"{next(iter(self._refusals.values()))}\n"
                "  That was on a made-up instance. Give one with --config, or as problems="
            )

    def report(self) -> Report:
        unreached, remarks = self._coverage.unreached(), self._remarks()
        report = Report(
            self.name,
            self._runs.total(),
            unreached=unreached,
            remarks=remarks,
            is_embedded=self._is_embedded,
        )
        if self._speed_trial is None:
            return attrs.evolve(report, failure=_NEVER_MOVED)
        blamed = [self.name]
        if self._role == "constraint" and not any(w.startswith("problem") for w in self._warnings):
            blamed.append("neighborhood")  # it calls the constraint's kernel that rules out places
        if self._is_embedded:
            blamed += ["problem", "neighborhood", "the loop"]
        reason = next((text for text in self._warnings if text.startswith(tuple(blamed))), None)
        self._current = self._speed_trial
        return attrs.evolve(
            report, plain_python=reason, moves_per_second=_speed(self._speed_trial.config)
        )

    def failure(self, error: Exception) -> Report:
        config, case = self._current
        cause = str(error)
        if not isinstance(error, PluginError):
            cause = f"{type(error).__name__}: {error}\n  seed: {config.seed}"
        place = f"problem: {case.problem.kind!r}, {case.origin or 'as given'}"
        return Report(self.name, self._runs.total() + 1, cause, remarks=(place,))

    def _try(self, trial: Trial) -> None:
        """Run a trial uncompiled with every move checked, and then compiled."""
        config, case = trial
        unreached = self._coverage.unreached()
        checking = attrs.evolve(config.engine, compile=False, check=True)
        with self._coverage.tracing():
            job = Job(attrs.evolve(config, engine=checking))
            interpreted = job.search(workers=1)
        has_acted = self._role != "neighborhood" or job.has_moved(0)
        if has_acted and not (case.is_compiled_lazily and self._speed_trial):
            self._speed_trial = trial
        if (
            not case.is_compiled_lazily
            or self._speed_trial is trial
            or self._coverage.unreached() != unreached
        ):
            self._warnings += _compare_compiled(config, interpreted, self._announce)
        self._runs[case.problem.kind] += 1
        self._active_runs[case.problem.kind] += has_acted

    def _remarks(self) -> tuple[str, ...]:
        remarks = [
            f"{kind}: changed the solution in {self._active_runs[kind]} of {runs} runs"
            if self._role == "neighborhood"
            else f"{kind}: {runs} runs"
            for kind, runs in self._runs.items()
        ]
        if count := len(self._refusals):
            origin, error = next(iter(self._refusals.items()))
            cause = str(error).partition("; ")[0]  # what follows is advice to the instance's author
            remarks.append(
                f"skipped, which is no fault: {count} made-up instance{'s' * (count > 1)} that it "
                f"does not apply to, such as {origin} ({cause})"
            )
        return tuple(remarks)


def _compare_compiled(config: Config, interpreted: Result, announce: Announce) -> list[str]:
    """Require two compiled runs to reproduce `interpreted`. Return the compiler's warnings."""
    job = Job(config)
    reasons = list(job.compile(announce))
    first, second = job.search(workers=1), job.search(workers=1)
    for other, cause in (
        (second, "the same seed gave two different runs; draw only from rng"),
        (
            interpreted,
            "compiled and uncompiled runs differ; look for overflow and for global state",
        ),
    ):
        if _trajectory(first) != _trajectory(other):
            raise PluginError(f"{cause}\n  seed: {config.seed}\n{_divergence(first, other)}")
    return reasons


def _trajectory(result: Result) -> object:
    steps = [(f"{row['cost']:.9g}", f"{row['penalty']:.6f}") for row in result.trace]
    return steps, result.neighborhoods, result.solution


def _divergence(one: Result, other: Result) -> str:
    pairs = zip(one.trace, other.trace, strict=False)
    move = next((a["moves"] for a, b in pairs if a["cost"] != b["cost"]), one.moves)
    shown = [str(next(iter(result.solution.values()), ""))[:200] for result in (one, other)]
    return f"  solution: {shown[0]}\n   against: {shown[1]}\n  move: they part by move {move}"


def _speed(config: Config) -> float:
    stop = attrs.evolve(config.stop, moves=None, seconds=_SPEED_SECONDS)
    result = Job(attrs.evolve(config, stop=stop)).search(workers=1)
    return result.moves / result.seconds
