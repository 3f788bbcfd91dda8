"""The figures of a comparison, for one instance or for all."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence

import attrs

from heurkit._compare.findings import Findings
from heurkit._compare.folder import Record
from heurkit._compare.intervals import Estimate, share_of
from heurkit._compare.summary import OVERALL, Row
from heurkit._compare.targets import seconds_to, target_of
from heurkit._config.document import spelled
from heurkit._report.axis import places_of
from heurkit._report.curves import Trace, control_panels, cost_panels
from heurkit._report.panels import Panel, Pen, Series, pen

_GOLDEN = (math.sqrt(5) - 1) / 2


class Figures:
    """Of several instances, each cost is in percent of the baseline's mean on its instance."""

    def __init__(self, findings: Findings, instance: str = OVERALL) -> None:
        self._findings, study = findings, findings.study
        self._instances = findings.instances if instance == OVERALL else [instance]
        self._rows = {row["variant"]: row for row in findings.rows_of(instance)}
        curves = dict.fromkeys(variant.curve for variant in study.variants.values())
        self._pens = {curve: pen(number, curve) for number, curve in enumerate(curves)}
        self._runs = {
            self._pens[study.variants[name].curve]._replace(name=name): runs
            for name in findings.featured
            if (runs := findings.outcomes.finished(name, *self._instances))
        }
        self._against = f"% against {study.baseline}"

    def panels(self) -> list[Panel]:
        """Those that show something."""
        own = self._pooled() if self._instances[1:] else self._single()
        return [panel for panel in (*self._sweeps(), *own) if not panel.is_flat]

    def _single(self) -> Iterator[Panel]:
        traces = {pen: [run["trace"] for run in runs] for pen, runs in self._runs.items()}
        yield from self._estimates()
        yield self._dots("runs", "Cost of each run", "cost", lambda run: run["cost"])
        yield self._dots("penalties", "Penalty of each run", "penalty", lambda run: run["penalty"])
        yield from cost_panels(traces)
        yield self._arrivals()
        yield from control_panels(traces)

    def _pooled(self) -> Iterator[Panel]:
        rows = (
            row for row in self._findings.rows if row["variant"] == self._findings.study.baseline
        )
        means = {row["instance"]: row["cost_mean"] for row in rows}

        def relative(run: Record, cost: float) -> float:
            mean = means[run["instance"]]
            return 100 * (cost - mean) / abs(mean) if mean else math.nan

        def trace(run: Record) -> Trace:
            costs = [relative(run, cost) for cost in run["trace"]["best_cost"]]
            return {**run["trace"], "best_cost": costs}

        yield from self._estimates()
        yield self._dots(
            "runs", "Cost of each run", self._against, lambda r: relative(r, r["cost"])
        )
        traces = {pen: [*map(trace, runs)] for pen, runs in self._runs.items()}
        yield from cost_panels(traces, f"Best cost, {self._against}")
        yield self._arrivals()

    def _dots(self, name: str, title: str, unit: str, value: Callable[[Record], float]) -> Panel:
        series = []
        for row, (own, all_runs) in enumerate(self._runs.items()):
            runs = [run for run in all_runs if math.isfinite(value(run))]
            heights = [
                row + 0.6 * ((index * _GOLDEN + 0.5) % 1 - 0.5) for index in range(len(runs))
            ]
            dots = [run["feasible"] for run in runs]
            x = [value(run) for run in runs]
            series.append(Series(Pen(color=own.color), x, heights, dots=dots, is_joined=False))
        return Panel(name, title, unit, series, rows=[own.name for own in self._runs])

    def _measures(self) -> list[tuple[str, str, str, Callable[[Row], Estimate]]]:
        return [
            ("cost", "Mean cost", self._against, _change),
            ("feasible", "Feasible runs", "%", _feasible),
        ]

    def _estimates(self) -> Iterator[Panel]:
        """A dot and its interval for each variant."""
        rows = {own: self._rows[own.name] for own in self._runs}
        for name, title, unit, measure in self._measures():
            series = []
            for place, (own, row) in enumerate(rows.items()):
                plain, (value, low, high) = Pen(color=own.color), measure(row)
                if low is not None and high is not None:
                    series.append(Series(plain, [low, high], [place, place]))
                if value is not None:
                    series.append(Series(plain, [value], [place], dots=[_is_feasible(row)]))
            if len({measure(row).value for row in rows.values()}) > 1:
                yield Panel(name, title, unit, series, rows=[own.name for own in rows])

    def _arrivals(self) -> Panel:
        """The share of runs that have reached their instance's target, against time."""
        gap, runs = self._findings.study.design.settings.target_gap, defaultdict(list)
        for run in (run for own in self._runs.values() for run in own):
            runs[run["instance"]].append(run)
        best = self._findings.outcomes.best
        targets = {name: target_of(own, gap, best.get(name)) for name, own in runs.items()}
        end = max((run["seconds"] for own in runs.values() for run in own), default=0)
        series = []
        for own, its_runs in self._runs.items():
            times = (seconds_to(targets[run["instance"]], run) for run in its_runs)
            steps = sorted(time for time in times if time is not None)
            x = [0, *(time for time in steps for _ in range(2)), end]
            series.append(Series(own, x, [100 * (i // 2) / len(its_runs) for i in range(len(x))]))
        goal = "as good as the median result" if gap is None else f"within {gap:g}% of the best"
        return Panel("target", f"Runs {goal}, %", "seconds", series, y_range=(0, 100))

    def _sweeps(self) -> Iterator[Panel]:
        variants = self._findings.study.variants.values()
        for key in dict.fromkeys(one.point.key for one in variants if one.point):
            values = {
                spelled(p.value): p.value for v in variants if (p := v.point) and p.key == key
            }
            places = dict(zip(values, places_of(list(values.values())), strict=True))
            curves: dict[str, list[tuple[float, Row]]] = defaultdict(list)
            for variant in variants:
                row = self._rows[variant.name]
                if not variant.point:  # a level line
                    curves[variant.curve] = [(end(places.values()), row) for end in (min, max)]
                elif variant.point.key == key:
                    curves[variant.curve].append((places[spelled(variant.point.value)], row))
            ticks = [(place, text) for text, place in places.items()]
            for name, title, unit, measure in self._measures():
                series = [self._curve(curve, own, measure) for curve, own in curves.items()]
                limits = _feasible_range(curves.values()) if measure is _change else (0, 100)
                title = f"{title}, {unit}"
                yield Panel(f"{name}-by-{key}", title, key, series, y_range=limits, x_ticks=ticks)

    def _curve(
        self, name: str, points: Sequence[tuple[float, Row]], measure: Callable[[Row], Estimate]
    ) -> Series:
        known = sorted(
            (one for one in points if measure(one[1]).value is not None), key=lambda one: one[0]
        )
        y, low, high = ([_limits(measure(row))[part] for _, row in known] for part in range(3))
        line = Series(self._pens[name], [place for place, _ in known], y)
        if name in self._rows:  # the bands of level lines would hide the curves
            return line
        return attrs.evolve(line, band=(low, high), dots=[_is_feasible(row) for _, row in known])


def _change(row: Row) -> Estimate:
    if row["verdict"] == "baseline":
        return Estimate(0.0)
    return Estimate(row["change_percent"], row["change_low"], row["change_high"])


def _feasible(row: Row) -> Estimate:
    return share_of(row["feasible"], row["runs"])


def _is_feasible(row: Row) -> bool:
    return bool(row["feasible"] == row["runs"])


def _limits(estimate: Estimate) -> list[float]:
    return [(estimate.value or 0.0) if part is None else part for part in estimate]


def _feasible_range(curves: Iterable[Sequence[tuple[float, Row]]]) -> tuple[float, float] | None:
    """Runs that break the rules can be far cheaper, and would flatten the others' differences."""
    rows = {row["variant"]: row for curve in curves for _, row in curve}.values()
    kept = [row for row in rows if 2 * row["feasible"] > row["runs"]]
    limits = [limit for row in kept for limit in _limits(_change(row))]
    if len(kept) in (0, 1, len(rows)) or not (span := max(limits) - min(limits)):
        return None
    return min(limits) - span / 4, max(limits)
