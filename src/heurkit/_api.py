"""`run` and `solve`."""

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from heurkit._base.errors import InputError
from heurkit._base.locks import warn
from heurkit._config.document import Source, read_document
from heurkit._config.resolving import resolve
from heurkit._interfaces.problem import Problem
from heurkit._interfaces.progress import Progress
from heurkit._interfaces.result import Interrupted, Result
from heurkit._search.job import Job, count_workers
from heurkit._search.start import Start


def run(
    config: Source,
    *,
    time: float | None = None,
    moves: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    start: Start | None = None,
    settings: Mapping[str, Any] | None = None,
    on_step: Callable[[Progress], object] | None = None,
) -> Result:
    """Run a config: a TOML file, or a mapping whose tables may be component objects.

    `time` or `moves` replaces the `stop` table. `settings` changes single keys, as in
    `{"problem.windows": "soft"}`. `start` is an earlier result, a file or a list. `on_step` is
    called with the `Progress` after each step, and ends the run by returning a true value. Bad
    input raises `InputError`; Ctrl-C raises `Interrupted`, which holds the best so far.
    """
    document = read_document(config, overrides(settings, time=time, moves=moves, seed=seed))
    if document.is_comparison:
        raise InputError("this config is a comparison: run it with heurkit.compare")
    if not (on_step is None or callable(on_step)):
        raise InputError(f"on_step: must be a function of one Progress, not {on_step!r}")
    workers = count_workers(workers)
    job = Job(resolve(document), start)
    for warning, category in job.compile().items():
        warn(warning, category, stacklevel=2)
    result = job.search(workers, on_step=on_step)
    if result.stopped == "interrupted":
        raise Interrupted(result)
    return result


def solve(
    problem: str | os.PathLike[str] | Problem | object,
    *,
    time: float | None = None,
    moves: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    start: Start | None = None,
    settings: Mapping[str, Any] | None = None,
    on_step: Callable[[Progress], object] | None = None,
) -> Result:
    """Solve a problem, or an instance of an installed one, by the problem's own recipe.

    An instance is a file, or an object that the problem takes as its `instance` setting. For
    routing, that is a `heurkit_routing.Instance`, a VROOM request as a dict, or a DataFrame of
    stops. The options are as in `run`.
    """
    instance = Path(problem) if isinstance(problem, str | os.PathLike) else problem
    table = problem if isinstance(problem, Problem) else {"instance": instance}
    return run(
        {"problem": table},
        time=time,
        moves=moves,
        seed=seed,
        workers=workers,
        start=start,
        settings=settings,
        on_step=on_step,
    )


def overrides(
    settings: Mapping[str, Any] | None,
    *,
    time: float | None = None,
    moves: int | None = None,
    seed: int | None = None,
) -> dict[str, Any]:
    """The options that commands and functions share, as dotted keys."""
    merged = dict(settings or {})
    budget = {"stop.seconds": time, "stop.moves": moves}
    if budget := {key: value for key, value in budget.items() if value is not None}:
        merged |= {"stop": {}, **budget}
    return merged if seed is None else merged | {"seed": seed}
