"""The `solution` of a result: visits in the input's own ids and times, and what was left out."""

import math
from collections.abc import Callable
from typing import Any

from heurkit import InputError
from heurkit_mtwtsp._model.day import Day
from heurkit_mtwtsp._model.objective import Objective
from heurkit_mtwtsp._model.segments import TOLERANCE
from heurkit_mtwtsp._model.stop import Stop, Window
from heurkit_mtwtsp._model.timetable import Rule, Timetable, Visit
from heurkit_mtwtsp._pricing.agenda import Agenda
from heurkit_mtwtsp._pricing.tour import Tour
from heurkit_mtwtsp._views.absences import reasons


def describe(
    timetable: Timetable,
    tour: list[int],
    rule: Rule,
    objective: Objective,
    loaded: Callable[[list[int]], Tour],
) -> dict[str, Any]:
    """`loaded` makes the `Tour` of some stops."""
    instance, origin = timetable.instance, timetable.origin
    _require_roads(timetable, tour)
    agenda = loaded(tour).agenda
    driven = timetable.drive(tour, rule, instance.travel.item)
    *visits, home = (
        driven if agenda.is_plain else (_as_planned(timetable, agenda, v) for v in driven)
    )
    departure, finish = origin + float(agenda.visit(0)[2]), origin + home.start
    stops = [_stop(timetable, visit) for visit in visits]
    breaks, rested = _breaks(timetable, agenda) if tour else [], 0.0
    for one in breaks:
        length, later = one["end"] - one["start"], stops[one["stops_before"] :]
        if departure < one["start"] + length / 2 < finish:
            rested += length
        if later and one["start"] >= later[0]["arrival"]:
            later[0]["wait"] = max(0.0, later[0]["wait"] - length)
    return {
        "tour": [timetable.nodes[node].id for node in tour],
        "left_out": [
            {**_identity(timetable.nodes[node]), "reason": reason, "proved": is_proved}
            for node, (reason, is_proved) in reasons(timetable, visits, loaded).items()
        ],
        "stops": stops,
        "breaks": breaks,
        "departure": departure,
        "latest_departure": _finite(origin + _latest_departure(timetable, tour, rule)),
        "finish": finish,
        "overtime": home.penalty,
        "totals": {
            "travel": float(instance.travel[[0, *tour], [*tour, timetable.end]].sum()),
            "wait": sum(stop["wait"] for stop in stops),
            "service": sum(visit.departure - visit.start for visit in visits),
            **({"breaks": rested} if instance.breaks else {}),
        },
        "time_unit": instance.timescale.unit or None,
        "cost_unit": _cost_unit(timetable, objective),
    }


def _as_planned(timetable: Timetable, agenda: Agenda, earliest: Visit) -> Visit:
    """A later departure or a break makes no stop later for its window than it was."""
    arrival, start, departure = map(float, agenda.visit(earliest.node))
    window = _window_of(timetable.windows[earliest.node], start)
    return Visit(earliest.node, arrival, start, departure, window, earliest.penalty)


def _window_of(windows: list[Window] | tuple[Window, ...], start: float) -> int:
    return max(0, sum(opens <= start + TOLERANCE for opens, _ in windows) - 1)


def _latest_departure(timetable: Timetable, tour: list[int], rule: Rule) -> float:
    travel = timetable.instance.travel.item
    if rule == "nearest" or any(visit.penalty for visit in timetable.drive(tour, "soft", travel)):
        return math.inf
    return Day(timetable, travel).latest_departure(tour)


def _cost_unit(timetable: Timetable, objective: Objective) -> str | None:
    """A weighted cost has none."""
    instance, (term, *others) = timetable.instance, objective.terms
    unit = instance.cost_unit if term == "travel" else instance.timescale.unit
    return unit if unit and not others and objective.terms[term] == 1 else None


def _identity(stop: Stop) -> dict[str, Any]:
    return {"id": stop.id} | ({"name": stop.description} if stop.description else {})


def _stop(timetable: Timetable, visit: Visit) -> dict[str, Any]:
    origin, window = timetable.origin, timetable.given[visit.node][visit.window]
    stop = {
        **_identity(timetable.nodes[visit.node]),
        "arrival": origin + visit.arrival,
        "wait": visit.start - visit.arrival,
        "start": origin + visit.start,
        "departure": origin + visit.departure,
        "window": [_finite(end) for end in window],
        "penalty": visit.penalty,
    }
    return _with_clock(timetable, stop, window, "arrival", "start", "departure")


def _breaks(timetable: Timetable, agenda: Agenda) -> list[dict[str, Any]]:
    found = []
    for number, one in enumerate(timetable.instance.breaks):
        start = timetable.origin + agenda.break_starts.item(number)
        window = one.windows[_window_of(one.windows, start)]
        entry = {
            **_identity(one),
            "start": start,
            "end": timetable.origin + agenda.break_ends.item(number),
            "window": [_finite(end) for end in window],
            "stops_before": agenda.stops_before.item(number),
        }
        found.append(_with_clock(timetable, entry, window, "start", "end"))
    return found


def _with_clock(
    timetable: Timetable, entry: dict[str, Any], window: Window, *times: str
) -> dict[str, Any]:
    scale = timetable.instance.timescale
    clock = {key: scale.moment(entry[key]) for key in times} | {"window": scale.window(*window)}
    return entry if scale.style == "number" else entry | {"clock": clock}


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
