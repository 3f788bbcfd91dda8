"""The figures of a summary: means and shares with their intervals, by variant or along a sweep."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from heurkit._compare.intervals import Estimate, share_of
from heurkit._compare.results import StudyResults
from heurkit._compare.summary import Row
from heurkit._config.document import format_value
from heurkit._report.axis import axis_positions
from heurkit._report.panels import Panel, Pen, Series


class _Measure(NamedTuple):
    name: str
    title: str
    unit: str
    of: Callable[[Row], Estimate]


def estimate_panels(results: StudyResults, instance: str) -> Iterator[Panel]:
    rows = {row["variant"]: row for row in results.rows_of(instance)}
    measures = (
        _Measure("cost", "Mean cost", f"% against {results.study.baseline}", _change),
        _Measure("feasible", "Feasible runs", "%", _feasible),
    )
    variants = results.study.variants.values()
    for key in dict.fromkeys(variant.point.key for variant in variants if variant.point):
        yield from (_along_sweep(results, rows, key, measure) for measure in measures)
    representatives = {results.pen(name): rows[name] for name in results.representatives}
    for measure in measures:
        if len({measure.of(row).value for row in representatives.values()} - {None}) > 1:
            yield _by_variant(representatives, measure)


def _by_variant(rows: Mapping[Pen, Row], measure: _Measure) -> Panel:
    series = []
    for place, (pen, row) in enumerate(rows.items()):
        if limits := _limits(measure.of(row)):
            plain, (value, *ends) = Pen(color=pen.color), limits
            series.append(Series(plain, ends, [place, place]))
            series.append(Series(plain, [value], [place], dots=[_is_feasible(row)]))
    return Panel(measure.name, measure.title, measure.unit, series, rows=[pen.name for pen in rows])


def _along_sweep(
    results: StudyResults, rows: Mapping[str, Row], key: str, measure: _Measure
) -> Panel:
    """A curve for each sweep of `key`, and a horizontal line for each variant without a sweep."""
    variants = results.study.variants
    points = {
        name: one.point for name, one in variants.items() if one.point and one.point.key == key
    }
    values = {format_value(point.value): point.value for point in points.values()}
    places = dict(zip(values, axis_positions(list(values.values())), strict=True))
    ends = min(places.values()), max(places.values())
    levels = [name for name, variant in variants.items() if not variant.point]
    series = [
        Series(results.pen(name), ends, [value, value])
        for name in levels
        if (value := measure.of(rows[name]).value) is not None
    ]
    curves: dict[Pen, dict[float, Row]] = defaultdict(dict)
    for name, point in points.items():
        if _limits(measure.of(rows[name])):
            pen = results.pen(name)._replace(name=point.curve)
            curves[pen][places[format_value(point.value)]] = rows[name]
    series += [_curve(pen, own, measure) for pen, own in curves.items()]
    shown = [rows[name] for name in (*levels, *points)]
    return Panel(
        f"{measure.name}-by-{key}",
        f"{measure.title}, {measure.unit}",
        key,
        series,
        y_range=_feasible_range(shown) if measure.of is _change else (0, 100),
        x_ticks=[(place, text) for text, place in places.items()],
    )


def _curve(pen: Pen, rows: Mapping[float, Row], measure: _Measure) -> Series:
    places = sorted(rows)
    y, low, high = zip(*(_limits(measure.of(rows[place])) for place in places), strict=True)
    return Series(pen, places, y, (low, high), [_is_feasible(rows[place]) for place in places])


def _feasible_range(rows: Sequence[Row]) -> tuple[float, float] | None:
    """A y range that fits the feasible variants, since infeasible runs can be far cheaper."""
    kept = [row for row in rows if 2 * row["feasible"] > row["runs"]]
    limits = [limit for row in kept for limit in _limits(_change(row))]
    if len(kept) == len(rows) or len(set(limits)) < 2:
        return None
    lowest = min(limit for row in rows for limit in _limits(_change(row)))
    return max(lowest, min(limits) - (max(limits) - min(limits)) / 4), max(limits)


def _change(row: Row) -> Estimate:
    if row["verdict"] == "baseline" and row["runs"]:
        return Estimate(0.0)
    return Estimate(row["change_percent"], row["change_low"], row["change_high"])


def _feasible(row: Row) -> Estimate:
    return share_of(row["feasible"], row["runs"])


def _is_feasible(row: Row) -> bool:
    return bool(row["feasible"] == row["runs"])


def _limits(estimate: Estimate) -> list[float]:
    """`[value, low, high]`, with the value for a missing bound. Empty if there is no value."""
    value = estimate.value
    return [] if value is None else [value if part is None else part for part in estimate]
