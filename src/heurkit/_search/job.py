"""One run, from a checked config to its result."""

import contextlib
import json
import math
import os
import platform
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from importlib import metadata
from pathlib import Path
from typing import Any, TypeAlias

import attrs
import numpy as np

from heurkit._base.errors import InputError, PluginError
from heurkit._base.files import read_text
from heurkit._config.config import Config
from heurkit._config.registry import installed
from heurkit._interfaces.component import label, prepared
from heurkit._interfaces.progress import Progress
from heurkit._interfaces.random import Random
from heurkit._interfaces.result import Result
from heurkit._interfaces.solution import Values
from heurkit._search.audit import audit
from heurkit._search.ledger import Ledger
from heurkit._search.loop import FEASIBLE, TALLIES, is_better
from heurkit._search.program import Program
from heurkit._search.stage import Stage

Start: TypeAlias = str | os.PathLike[str] | Result | Sequence[Any] | Values


class Job:
    """Reads the instance on construction, so that bad input is refused before any long work."""

    def __init__(self, config: Config, start: Start | None = None) -> None:
        self.config = config
        self.problem = prepared(config.problem, {})
        self._start = None if start is None else self._read_start(start)
        self._programs: list[Program] = []

    def compile(self, announce: Callable[[], None] = lambda: None) -> dict[str, type[Warning]]:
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
        ledger = Ledger(len(self.config.neighborhoods), cancel or threading.Event(), on_step)
        best = None if self._start is None else self.problem.adopt(self._start)
        notes = self.problem.notes()
        for program in self._programs:
            is_last = program is self._programs[-1]
            patience = math.inf if is_last else self.config.search.strict_share
            start = None if best is None else program.problem.adopt(best)
            stage = Stage(program, ledger, start, count_workers(workers), patience)
            stage.play()
            penalty, cost, found = stage.best.penalty, stage.best.cost, stage.best.values
            seconds = ledger.seconds()
            if penalty < math.inf and not ledger.cancel.is_set():  # Ctrl-C can fall within a move
                audit(program, found, (cost, penalty), ledger.trace)
            best = self._better(found if is_last else self.problem.adopt(found), best)
            if not is_last:
                notes.append(_stage_note(ledger.progress, stage.best.is_feasible))
            if stopped := stage.stopped():
                break
        assert best is not None
        cost, penalty = self._score(best)
        trace = [*ledger.trace, ledger.progress] if ledger.progress.step else []
        return Result(
            cost=cost,
            penalty=penalty,
            feasible=penalty <= FEASIBLE,
            complete=self.problem.is_complete(best),
            seed=self.config.seed,
            moves=int(ledger.tallies[:, 0].sum()),
            steps=ledger.progress.step,
            seconds=seconds,
            stopped=stopped or "search",
            solution=self.problem.describe(best),
            start=self._compare_with_start(cost),
            neighborhoods=[
                {"kind": neighborhood.kind, **dict(zip(TALLIES[:3], row, strict=False))}
                for neighborhood, row in zip(
                    self.config.neighborhoods, ledger.tallies.tolist(), strict=True
                )
            ],
            notes=notes,
            warnings=[*self.problem.warnings(), *warnings],
            config=self.config.tables(),
            versions=versions(self.config),
            trace=[attrs.asdict(progress) for progress in dict.fromkeys(trace)],
            problem=self.problem,
        )

    def _score(self, values: Values) -> tuple[float, float]:
        cost, penalty = map(float, self.problem.score(values))
        if not (math.isfinite(cost) and 0 <= penalty < math.inf):
            raise PluginError(
                f"{label(self.problem)} scored a solution at cost {cost} and penalty {penalty}; "
                "both must be finite, and the penalty 0 or more"
            )
        return cost, penalty

    def _better(self, values: Values, other: Values | None) -> Values:
        if other is None or is_better(*self._score(values)[::-1], *self._score(other)[::-1]):
            return values
        return other

    def _read_start(self, start: Start) -> Values:
        given: Any = start.solution if isinstance(start, Result) else start
        if isinstance(start, str | os.PathLike):
            given = read_text(Path(start))
            with contextlib.suppress(ValueError, RecursionError):
                stored = json.loads(given)
                if isinstance(stored, Mapping | list):
                    given = stored.get("solution", stored) if isinstance(stored, dict) else stored
        with _blamed_on(start if isinstance(start, str | os.PathLike) else "start"):
            values, example = self.problem.parse(given), np.array(self.problem.start(Random(0)))
            if values.shape != example.shape:
                raise InputError(f"it has {values.size} values, but {example.size} are needed")
            values = values.astype(example.dtype)
            if flaw := self.problem.solution(example).flaw_in(self.problem.adopt(values)):
                raise InputError(flaw)
        return values

    def _compare_with_start(self, cost: float) -> dict[str, Any] | None:
        if self._start is None:
            return None
        start_cost, penalty = self._score(self.problem.adopt(self._start))
        feasible = penalty <= FEASIBLE
        saved = start_cost - cost if feasible else None
        return {"cost": start_cost, "penalty": penalty, "feasible": feasible, "saved": saved}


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
    entries = map(installed().entry_of, config.families())
    return found | {entry.distribution: entry.version for entry in entries if entry}


def _stage_note(progress: Progress, succeeded: bool) -> str:
    if succeeded:
        return "The search ran on the problem's stricter form (search.strict_share)."
    return (
        f"The first {progress.spent:.0%} of the budget went to the problem's stricter form "
        "(search.strict_share), and found nothing feasible."
    )


@contextlib.contextmanager
def _blamed_on(place: object) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
