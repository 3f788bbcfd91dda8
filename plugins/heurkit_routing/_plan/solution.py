"""The `solution` of a result: visits in the input's own ids and times, and what was left out."""

import itertools
import math
from typing import Any

from heurkit import InputError
from heurkit_routing._evaluation.final_schedule import Agenda
from heurkit_routing._model.limits import TOLERANCE
from heurkit_routing._model.objective import Objective, WindowRule
from heurkit_routing._model.stop import Stop, Window
from heurkit_routing._plan.left_out import Loader, reasons
from heurkit_routing._reference.duty import Duty
from heurkit_routing._reference.route_state import driven, route_cost, total
from heurkit_routing._reference.schedule import Day
from heurkit_routing._reference.timetable import Timetable, Visit


def describe(
    timetable: Timetable,
    routes: list[list[int]],
    rule: WindowRule,
    objective: Objective,
    loaded: Loader,
) -> dict[str, Any]:
    """The route of one vehicle is the solution. Those of several are its `routes`."""
    days = [Day(timetable, duty, objective) for duty in timetable.duties]
    for day, stops in zip(days, routes, strict=True):
        _require_roads(timetable, day.duty, stops)
    tour = loaded(routes)
    agenda = tour.agenda
    visits = [_visits(day, stops, rule, agenda) for day, stops in zip(days, routes, strict=True)]
    left_out = [
        {**_identity(timetable.nodes[node]), "reason": reason, "proved": is_proved}
        for node, (reason, is_proved) in reasons(
            timetable, [v[:-1] for v in visits], loaded
        ).items()
    ]
    units: dict[str, Any] = {
        "time_unit": timetable.instance.timescale.unit or None,
        "cost_unit": _cost_unit(timetable, objective),
    }
    if len(days) == 1:
        route = _route(days[0], visits[0], rule, agenda)
        return {"tour": route["tour"], "left_out": left_out} | route | units
    used = [
        _vehicle(day, stops) | _route(day, own, rule, agenda) | units
        for day, stops, own in zip(days, routes, visits, strict=True)
        if stops
    ]
    names = "travel", "wait", "service", *["breaks"] * any(day.breaks.count for day in days)
    totals = {name: math.fsum(one["totals"].get(name, 0) for one in used) for name in names}
    return {"routes": used, "left_out": left_out, "totals": totals} | units


def _visits(day: Day, stops: list[int], rule: WindowRule, agenda: Agenda) -> list[Visit]:
    """Those to the stops, and then to the end."""
    earliest = list(day.timetable.drive(day.duty, stops, rule))
    return (
        earliest if agenda.is_plain else [_as_planned(day.timetable, agenda, v) for v in earliest]
    )


def _vehicle(day: Day, stops: list[int]) -> dict[str, Any]:
    vehicle = day.duty.vehicle
    name = {"name": vehicle.description} if vehicle.description else {}
    return {"vehicle": vehicle.id, **name, "cost": route_cost(day, stops)}


def _route(day: Day, driven_to: list[Visit], rule: WindowRule, agenda: Agenda) -> dict[str, Any]:
    timetable, duty, origin = day.timetable, day.duty, day.timetable.origin
    *visits, home = driven_to
    departure, finish = origin + float(agenda.visit(duty.start)[2]), origin + home.start
    tour, stops = [visit.node for visit in visits], [_stop(timetable, visit) for visit in visits]
    breaks, rested = _breaks(timetable, duty, agenda) if tour else [], 0.0
    for one in breaks:
        length, later = one["end"] - one["start"], stops[one["stops_before"] :]
        if departure < one["start"] + length / 2 < finish:
            rested += length
        if later and one["start"] >= later[0]["arrival"]:
            later[0]["wait"] = max(0.0, later[0]["wait"] - length)
    return {
        "tour": [timetable.nodes[node].id for node in tour],
        "stops": stops,
        "breaks": breaks,
        "departure": departure,
        "latest_departure": _finite(origin + _latest_departure(day, tour, rule)),
        "finish": finish,
        "overtime": home.penalty,
        "totals": {
            "travel": math.fsum(itertools.starmap(duty.travel, duty.legs(tour))),
            "wait": sum(stop["wait"] for stop in stops),
            "service": sum(visit.departure - visit.start for visit in visits),
            **({"breaks": rested} if duty.breaks.count else {}),
        },
        **_length_by_road(day, tour),
        **_gauges(day, tour),
    }


def _length_by_road(day: Day, tour: list[int]) -> dict[str, float]:
    timetable, duty = day.timetable, day.duty
    if not (streets := timetable.instance.streets):
        return {}
    places = duty.vehicle.start, *(timetable.nodes[node] for node in tour), duty.vehicle.end
    points = [stop.point for stop in places if tour and stop and stop.point]
    length = streets[duty.number].length(points)
    return {} if length is None or length == math.inf else {"distance": length}


def _gauges(day: Day, tour: list[int]) -> dict[str, Any]:
    """The loads and the distance, of a vehicle that they matter to."""
    vehicle, found = day.duty.vehicle, dict[str, Any]()
    if not day.timetable.instance.vehicles or not (trip := driven(day, tour)):
        return found
    if vehicle.capacity:
        delivered = total(day.timetable.nodes[node].delivery for node in tour)
        loads = {"delivery": delivered, "pickup": trip.picked, "peak": trip.peak}
        nothing = (0.0,) * len(vehicle.capacity)
        found["load"] = {name: list(load or nothing) for name, load in loads.items()}
    return found if vehicle.driving.roads.distance is None else found | {"distance": trip.distance}


def _as_planned(timetable: Timetable, agenda: Agenda, earliest: Visit) -> Visit:
    """A later departure or a break makes no stop later for its window than it was."""
    arrival, start, departure = map(float, agenda.visit(earliest.node))
    window = _window_of(timetable.windows[earliest.node], start)
    return Visit(earliest.node, arrival, start, departure, window, earliest.penalty)


def _window_of(windows: list[Window] | tuple[Window, ...], start: float) -> int:
    return max(0, sum(opens <= start + TOLERANCE for opens, _ in windows) - 1)


def _latest_departure(day: Day, tour: list[int], rule: WindowRule) -> float:
    """With a limit on the duration, a later departure may keep every window and yet break that."""
    is_late = any(visit.penalty for visit in day.timetable.drive(day.duty, tour, "soft"))
    if rule == "nearest" or is_late or day.longest < math.inf:
        return math.inf
    return day.latest_departure(tour)


def _cost_unit(timetable: Timetable, objective: Objective) -> str | None:
    """A weighted cost has none."""
    instance, (term, *others) = timetable.instance, objective.terms
    unit = instance.cost_unit if term == "travel" else instance.timescale.unit
    return unit if unit and not others and objective.terms[term] == 1 else None


def _identity(stop: Stop) -> dict[str, Any]:
    details = {title: text for title, text in stop.details if text}
    optional = {"name": stop.description, "details": details}
    return {"id": stop.id} | {key: value for key, value in optional.items() if value}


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


def _breaks(timetable: Timetable, duty: Duty, agenda: Agenda) -> list[dict[str, Any]]:
    found = []
    for number, one in enumerate(duty.vehicle.breaks, agenda.first_break.item(duty.number)):
        start = timetable.origin + agenda.break_starts.item(number)
        window = one.windows[_window_of(one.windows, start)]
        entry = {
            **_identity(one),
            "start": start,
            "end": timetable.origin + agenda.rested(number),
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


def _require_roads(timetable: Timetable, duty: Duty, tour: list[int]) -> None:
    for before, node in duty.legs(tour):
        if duty.travel(before, node) == math.inf:
            raise InputError(
                "no tour was found that visits every stop by road: the best one needs the missing "
                f"road from {timetable.nodes[before].label} to {timetable.nodes[node].label}. Add "
                'the road, search longer, or let problem.windows = "hard" leave stops out'
            )


def _finite(time: float) -> float | None:
    return time if math.isfinite(time) else None
