"""One run, from a checked config to its result."""

import math
import os
import platform
import threading
from collections.abc import Callable
from importlib import metadata
from typing import Any

import attrs

from heurkit._base.errors import InputError
from heurkit._config.config import Config
from heurkit._config.registry import installed
from heurkit._interfaces.progress import Progress
from heurkit._interfaces.result import MOVE_COUNTS, Result
from heurkit._interfaces.solution import FEASIBLE, Values
from heurkit._jit.kernel import Announce
from heurkit._search.compatibility import require_compatible
from heurkit._search.engine import SearchEngine
from heurkit._search.evaluation import Evaluation
from heurkit._search.monitor import RunMonitor
from heurkit._search.program import Program
from heurkit._search.start import Start, read_start


class Job:
    """A run. It reads the instance on construction, to refuse bad input before any long work."""

    def __init__(self, config: Config, start: Start | None = None) -> None:
        self.config = config
        self.problem = config.prepared_problem()
        require_compatible(config, self.problem)
        self._start = None if start is None else read_start(start, self.problem)
        self._programs: list[Program] = []

    def compile(self, announce: Announce = lambda piece: None) -> dict[str, type[Warning]]:
        """Compile what is not in the cache. Return the warnings on the code, with their classes."""
        if not self._programs:
            stricter = self.problem.stricter() if self.config.search.strict_share else None
            problems = [stricter, self.problem] if stricter else [self.problem]
            self._programs = [Program(self.config, problem, announce) for problem in problems]
        return {text: kind for one in self._programs for text, kind in one.warnings().items()}

    def search(
        self,
        workers: int | None = None,
        cancel: threading.Event | None = None,
        on_step: Callable[[Progress], object] | None = None,
    ) -> Result:
        """Run the search. It ends early once `cancel` is set, or `on_step` gives a true value."""
        warnings = self.compile()
        monitor = RunMonitor(len(self.config.neighborhoods), cancel or threading.Event(), on_step)
        best = start = None if self._start is None else self._evaluate(self._start)
        notes = self.problem.notes()
        for program in self._programs:
            is_last = program is self._programs[-1]
            patience = math.inf if is_last else self.config.search.strict_share
            values = None if best is None else program.problem.adopt(best.values)
            engine = SearchEngine(program, monitor, values, count_workers(workers), patience)
            engine.run_search()
            seconds, found = monitor.seconds(), Evaluation(program, engine.best.values)
            if engine.best.rank.penalty < math.inf and not monitor.cancel.is_set():
                # Ctrl-C can interrupt a move, and leave the chain's scores inconsistent.
                found.verify((engine.best.rank.cost, engine.best.rank.penalty), monitor.trace)
            if not is_last:
                found = self._evaluate(self.problem.adopt(found.values))
                notes.append(_strict_phase_note(monitor.progress, engine.best.is_feasible))
            found.require_finite()
            best = found.better(best)
            if stopped := engine.stopped():
                break
        assert best is not None
        for values in self.problem.tied_solutions(best.values):
            best = self._evaluate(values).better(best)
        terms = [
            {"kind": constraint.kind, "cost": cost, "penalty": penalty}
            | ({"embedded": True} if constraint.is_embedded else {})
            for constraint, (cost, penalty) in zip(self.config.constraints, best.terms, strict=True)
        ]
        trace = [*monitor.trace, monitor.progress] if monitor.progress.step else []
        result = Result(
            cost=best.cost,
            penalty=best.penalty,
            feasible=best.is_feasible,
            complete=self.problem.is_complete(best.values),
            seed=self.config.seed,
            moves=int(monitor.tallies[:, 0].sum()),
            steps=monitor.progress.step,
            seconds=seconds,
            stopped=stopped or "search",
            solution=self.problem.describe(best.values),
            start=_start_summary(start, best) if start else None,
            neighborhoods=[
                {"kind": neighborhood.kind, **dict(zip(MOVE_COUNTS, row, strict=False))}
                for neighborhood, row in zip(
                    self.config.neighborhoods, monitor.tallies.tolist(), strict=True
                )
            ],
            constraints=terms,
            notes=notes,
            warnings=[
                *self.problem.warnings(),
                *warnings,
                *_violation_warnings(terms),
                *best.warnings(),
            ],
            config=self.config.tables(),
            versions=versions(self.config),
            trace=[attrs.asdict(progress) for progress in dict.fromkeys(trace)],
            problem=self.problem,
        )
        return attrs.evolve(result, notes=[*notes, *self.problem.advice_on(result)])

    def has_moved(self, neighborhood: int) -> bool:
        """Whether `engine.check` saw the neighborhood at this index change a solution."""
        return any(neighborhood in program.active_neighborhoods for program in self._programs)

    def _evaluate(self, values: Values) -> Evaluation:
        evaluation = Evaluation(self._programs[-1], values)
        evaluation.require_finite()
        return evaluation


def _violation_warnings(terms: list[dict[str, Any]]) -> list[str]:
    """A warning for each of a result's `constraints` that has a penalty."""
    return [
        f"The result breaks the constraint {share['kind']!r}, by a penalty of "
        f"{share['penalty']:.6g}. It may be impossible to keep, or need a longer search."
        for share in terms
        if share["penalty"] > FEASIBLE
    ]


def _start_summary(start: Evaluation, best: Evaluation) -> dict[str, Any]:
    return {
        "cost": start.cost,
        "penalty": start.penalty,
        "feasible": start.is_feasible,
        "saved": start.cost - best.cost if start.is_feasible else None,
    }


def count_workers(workers: int | None) -> int:
    """`workers`, or else every core that this process may use."""
    if workers is None and hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    if workers is None:
        return os.cpu_count() or 1
    if not isinstance(workers, int) or not 1 <= workers <= 1024:
        raise InputError(f"workers: must be a whole number from 1 to 1,024, not {workers!r}")
    return workers


def versions(config: Config) -> dict[str, str]:
    found = {"python": platform.python_version()}
    found |= {name: metadata.version(name) for name in ("heurkit", "numpy", "numba")}
    entries = map(installed().entry_of, config.all_components())
    return found | {entry.distribution: entry.version for entry in entries if entry}


def _strict_phase_note(progress: Progress, succeeded: bool) -> str:
    if succeeded:
        return "The search ran on the problem's stricter form (search.strict_share)."
    return (
        f"The first {progress.spent:.0%} of the budget went to the problem's stricter form "
        "(search.strict_share), and found nothing feasible."
    )
