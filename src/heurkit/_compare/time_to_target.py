"""When a run was first good enough."""

import statistics
from collections.abc import Sequence

from heurkit._compare.folder import Record
from heurkit._compare.statistics import Outcome

_TRACE_PRECISION = 1e-6


def target_of(runs: Sequence[Record], gap: float | None, known: float | None) -> Outcome | None:
    """The median result of an instance's runs, or a feasible cost `gap` percent above the best.

    The best is the `known` one, or that of the runs. None if there is neither.
    """
    if gap is None:
        return statistics.median_low((_penalty(run), run["cost"]) for run in runs)
    found = min((run["cost"] for run in runs if run["feasible"]), default=None)
    best = found if known is None else known
    return None if best is None else (0.0, best + abs(best) * gap / 100)


def seconds_to(target: Outcome | None, run: Record) -> float | None:
    """The time of the first point of its trace that is as good. None if it never was."""
    if target is None or not _meets((_penalty(run), run["cost"]), target):
        return None
    trace = run["trace"]
    points = zip(trace["seconds"], trace["best_penalty"], trace["best_cost"], strict=True)
    times = (seconds for seconds, penalty, cost in points if _meets((penalty, cost), target))
    return float(next(times, run["seconds"]))


def _penalty(run: Record) -> float:
    return 0.0 if run["feasible"] else run["penalty"]


def _meets(outcome: Outcome, target: Outcome) -> bool:
    (penalty, cost), (most_penalty, most_cost) = outcome, target
    if abs(penalty - most_penalty) > _TRACE_PRECISION * max(1, most_penalty):
        return penalty < most_penalty
    return cost <= most_cost + _TRACE_PRECISION * abs(most_cost)
