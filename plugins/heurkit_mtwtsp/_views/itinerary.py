"""The `solution` of a result: visits in the input's own ids and times, and what was left out."""

import math
from typing import Any

import numpy as np

from heurkit import InputError, Values
from heurkit_mtwtsp._model.instance import Stop
from heurkit_mtwtsp._model.timetable import TOLERANCE, Rule, Timetable, Visit


def describe(timetable: Timetable, tour: list[int], rule: Rule) -> dict[str, Any]:
    instance, origin = timetable.instance, timetable.origin
    _require_roads(timetable, tour)
    *visits, home = timetable.drive(tour, rule, instance.travel.item)
    is_on_time = not any(
        visit.penalty for visit in timetable.drive(tour, "soft", instance.travel.item)
    )
    latest = timetable.latest_departure(tour) if is_on_time and rule != "nearest" else math.inf
    left_out = sorted(set(range(1, timetable.end)) - set(tour))
    earliest = _earliest_arrivals(instance.travel, timetable) if left_out else np.empty(0)
    way_home = _shortest_from(instance.travel.T, timetable.end) if left_out else np.empty(0)
    return {
        "tour": [timetable.nodes[node].id for node in tour],
        "left_out": [
            _left_out(timetable, node, earliest[node], way_home[node]) for node in left_out
        ],
        "stops": [_stop(timetable, visit) for visit in visits],
        "departure": origin,
        "latest_departure": _finite(origin + latest),
        "finish": origin + home.arrival,
        "overtime": home.penalty,
        "totals": {
            "travel": float(instance.travel[[0, *tour], [*tour, timetable.end]].sum()),
            "wait": sum(visit.start - visit.arrival for visit in visits),
            "service": sum(visit.departure - visit.start for visit in visits),
        },
        "time_unit": instance.timescale.unit or None,
        "cost_unit": instance.cost_unit or None,
    }


def _identity(stop: Stop) -> dict[str, Any]:
    return {"id": stop.id} | ({"name": stop.description} if stop.description else {})


def _stop(timetable: Timetable, visit: Visit) -> dict[str, Any]:
    origin, timescale = timetable.origin, timetable.instance.timescale
    window = timetable.given[visit.node][visit.window]
    stop: dict[str, Any] = {
        **_identity(timetable.nodes[visit.node]),
        "arrival": origin + visit.arrival,
        "wait": visit.start - visit.arrival,
        "start": origin + visit.start,
        "departure": origin + visit.departure,
        "window": [_finite(end) for end in window],
        "penalty": visit.penalty,
    }
    if timescale.style != "number":
        moments = {key: timescale.moment(stop[key]) for key in ("arrival", "start", "departure")}
        stop["clock"] = moments | {"window": timescale.window(*window)}
    return stop


def _left_out(timetable: Timetable, node: int, earliest: float, way_home: float) -> dict[str, Any]:
    reason = _proof(timetable, node, float(earliest), float(way_home))
    return {
        **_identity(timetable.nodes[node]),
        "reason": reason or "no place was found for it; a longer search might find one",
        "proved": reason is not None,
    }


def _proof(timetable: Timetable, node: int, earliest: float, way_home: float) -> str | None:
    """Why no tour at all can serve `node`, given bounds on the ways there and back."""
    moment, origin = timetable.instance.timescale.moment, timetable.origin
    opens, closes = timetable.windows[node][-1]
    if timetable.nodes[node].is_closed:
        return "it is closed on the day that is planned"
    if earliest == math.inf:
        return "no road leads to it"
    if way_home == math.inf:
        return "no road leads from it to the end of the route"
    if opens > closes + TOLERANCE:
        return "its service is longer than each of its windows"
    if earliest > closes + TOLERANCE:
        is_shortened = closes < timetable.given[node][-1][1] - origin - TOLERANCE
        return (
            f"{'must be started by' if is_shortened else 'closes at'} {moment(origin + closes)}, "
            f"and cannot be reached before {moment(origin + earliest)}"
        )
    start = timetable.visit(0, node, earliest, "hard", 0.0).start
    finish = origin + start + timetable.nodes[node].service + way_home
    if finish > timetable.instance.shift[1] + TOLERANCE:
        return (
            f"cannot be started before {moment(origin + start)}, so the route could not finish "
            f"before {moment(finish)}; the shift ends at {moment(timetable.instance.shift[1])}"
        )
    return None


def _earliest_arrivals(travel: Values, timetable: Timetable) -> Values:
    """A lower bound on each arrival, by way of any other stops."""
    return _shortest_from(travel, 0, np.array([node.service for node in timetable.nodes]))


def _shortest_from(travel: Values, source: int, service: Values | None = None) -> Values:
    """Dijkstra on a full matrix. No way leads through the start or the end."""
    times = travel[source].copy()
    is_open = np.ones(len(times), dtype=bool)
    is_open[[0, -1]] = False
    while is_open.any():
        node = np.flatnonzero(is_open)[times[is_open].argmin()]
        is_open[node] = False
        stay = 0.0 if service is None else service[node]
        np.minimum(times, times[node] + stay + travel[node], out=times)
    return np.asarray(times)


def _require_roads(timetable: Timetable, tour: list[int]) -> None:
    instance = timetable.instance
    for before, node in zip((0, *tour), (*tour, timetable.end), strict=True):
        if math.isinf(instance.travel[before, node] + instance.cost[before, node]):
            raise InputError(
                "no tour was found that visits every stop by road: the best one needs the missing "
                f"road from {timetable.nodes[before].label} to {timetable.nodes[node].label}. Add "
                'the road, search longer, or let problem.windows = "hard" leave stops out'
            )


def _finite(time: float) -> float | None:
    return time if math.isfinite(time) else None
