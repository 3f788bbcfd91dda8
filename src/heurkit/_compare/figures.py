"""The figures of a comparison's runs, for one instance or for all."""

import statistics
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import TypeAlias

from heurkit._compare.estimates import estimate_panels
from heurkit._compare.folder import Record
from heurkit._compare.results import StudyResults
from heurkit._compare.statistics import Outcome
from heurkit._compare.summary import OVERALL
from heurkit._report.curves import Traces, control_panels, cost_panels
from heurkit._report.panels import Panel, Pen, Series, jitter

_Runs: TypeAlias = Mapping[Pen, Sequence[Record]]
_TRACE_PRECISION = 1e-6


def figures(results: StudyResults, instance: str = OVERALL) -> list[Panel]:
    """The panels for one instance or for all, without the flat ones."""
    names = results.instances if instance == OVERALL else [instance]
    runs = {
        results.pen(variant): own
        for variant in results.representatives
        if (own := results.runs.finished(variant, *names))
    }
    panels = (_pooled if len(names) > 1 else _single)(results, runs)
    return [one for one in (*estimate_panels(results, instance), *panels) if not one.is_flat]


def _single(results: StudyResults, runs: _Runs) -> Iterator[Panel]:
    yield _dots("runs", runs, "cost", "cost")
    yield _dots("penalties", runs, "penalty", "penalty")
    yield from cost_panels(_traces(runs))
    yield _time_to_target(results, runs)
    yield from control_panels(_traces(runs))


def _pooled(results: StudyResults, runs: _Runs) -> Iterator[Panel]:
    """Panels over all instances, with costs in percent of the baseline's mean on each."""
    baseline = results.study.baseline
    means = {name: results.row_of(baseline, name)["cost_mean"] for name in results.instances}

    def relative(run: Record) -> Record:
        mean, trace = means[run["instance"]], run["trace"]
        cost, *bests = (
            100 * (one - mean) / abs(mean) for one in (run["cost"], *trace["best_cost"])
        )
        return run | {"cost": cost, "trace": trace | {"best_cost": bests}}

    scaled = {pen: [relative(r) for r in own if means[r["instance"]]] for pen, own in runs.items()}
    yield _dots("runs", scaled, "cost", f"% against {baseline}")
    yield from cost_panels(_traces(scaled), f"Best cost, % against {baseline}")
    yield _time_to_target(results, runs)


def _traces(runs: _Runs) -> Traces:
    return {pen: [run["trace"] for run in own] for pen, own in runs.items()}


def _dots(name: str, runs: _Runs, key: str, unit: str) -> Panel:
    series = []
    for row, (pen, own) in enumerate(runs.items()):
        x, y = [run[key] for run in own], [row + jitter(index) for index in range(len(own))]
        dots = [run["feasible"] for run in own]
        series.append(Series(Pen(color=pen.color), x, y, dots=dots, is_joined=False))
    return Panel(name, f"{key.title()} of each run", unit, series, rows=[pen.name for pen in runs])


def _time_to_target(results: StudyResults, runs: _Runs) -> Panel:
    gap, best = results.study.design.settings.target_gap, results.runs.best
    every, pools = [run for own in runs.values() for run in own], defaultdict(list)
    for run in every:
        pools[run["instance"]].append(run)
    targets = {name: target_of(pool, gap, best.get(name)) for name, pool in pools.items()}
    series = []
    for pen, own in runs.items():
        times = (seconds_to(targets[run["instance"]], run) for run in own)
        steps = sorted(time for time in times if time is not None)
        x = [0, *(time for time in steps for _ in range(2)), max(run["seconds"] for run in every)]
        series.append(Series(pen, x, [100 * (index // 2) / len(own) for index in range(len(x))]))
    goal = "as good as the median result" if gap is None else f"within {gap:g}% of the best"
    return Panel("target", f"Runs {goal}, %", "seconds", series, y_range=(0, 100))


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
    """The first time at which a run's trace meets the target, or None."""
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
