"""The `solution` of a result: visits in the input's own ids and times, and what was left out."""

import functools
import itertools
import math
from collections.abc import Iterable, Sequence
from typing import Any

from heurkit import InputError
from heurkit_routing._evaluation.final_schedule import FinalSchedule
from heurkit_routing._graph.graph import Graph, Visit
from heurkit_routing._graph.vehicle import GraphVehicle
from heurkit_routing._model.attributes import Kind
from heurkit_routing._model.limits import TOLERANCE
from heurkit_routing._model.load_units import LoadUnits
from heurkit_routing._model.objective import Objective, WindowRule
from heurkit_routing._model.stop import Stop
from heurkit_routing._model.vehicle import Break
from heurkit_routing._model.windows import Window
from heurkit_routing._plan.breaches import Loader
from heurkit_routing._plan.distances import distance_unit, leg_distances
from heurkit_routing._plan.left_out import LeftOut
from heurkit_routing._plan.loads import route_loads
from heurkit_routing._reference.labels import route_cost
from heurkit_routing._reference.schedule import Scheduler


def describe(
    graph: Graph, routes: list[list[int]], rule: WindowRule, objective: Objective, loaded: Loader
) -> dict[str, Any]:
    """The `solution` of a result. A single vehicle's route also stands flat beside `routes`."""
    schedulers = [Scheduler(graph, vehicle, objective) for vehicle in graph.vehicles]
    for vehicle, stops in zip(graph.vehicles, routes, strict=True):
        _require_roads(graph, vehicle, stops)
    schedule, pairs = loaded(routes).layout.schedule, list(zip(schedulers, routes, strict=True))
    visits = [_visits(scheduler, stops, rule, schedule) for scheduler, stops in pairs]
    unserved = _unserved(graph, routes, LeftOut(graph, [own[:-1] for own in visits], loaded))
    load_units = LoadUnits.of(graph.instance)
    route = functools.partial(_route, rule=rule, schedule=schedule, load_units=load_units)
    units: dict[str, Any] = {
        "time_unit": graph.instance.timescale.unit or None,
        "cost_unit": _cost_unit(graph, objective),
        "distance_unit": distance_unit(graph.instance),
        "load_units": [unit or None for unit in load_units],
    }
    used = [
        _vehicle(scheduler, stops, rule) | route(scheduler, own) | units
        for (scheduler, stops), own in zip(pairs, visits, strict=True)
        if stops
    ]
    if len(schedulers) == 1:
        flat = route(schedulers[0], visits[0]) if not used else used[0]
        flat = {key: flat[key] for key in flat if key not in ("vehicle", "name", "cost")}
        return {"tour": flat["tour"]} | unserved | flat | units | {"routes": used}
    names = "travel", "wait", "service", *["breaks"] * any(one.breaks for one in graph.vehicles)
    totals = {name: math.fsum(one["totals"].get(name, 0) for one in used) for name in names}
    route_of = {route["vehicle"]: route for route in used}
    listed = [vehicle.id for vehicle in graph.pool.listed.vehicles]
    used = [route_of[id] for id in listed if id in route_of]
    unused = [id for id in listed if id not in route_of]
    return {"routes": used, **unserved, "unused_vehicles": unused, "totals": totals, **units}


def _unserved(graph: Graph, routes: list[list[int]], absent: LeftOut) -> dict[str, Any]:
    """The stops that have no visit: those left out, those skipped, and alternatives not chosen."""
    left_out = [
        {**_identified(graph.nodes[node]), "reason": reason, "proved": is_proved}
        for node, (reason, is_proved) in absent.reasons.items()
    ]
    skipped, not_chosen, served = [], [], set(itertools.chain.from_iterable(routes))
    for request in () if graph.request_set.is_plain else graph.request_set.requests:
        others = [graph.nodes[node] for node in request.nodes if node not in served]
        if chosen := [graph.nodes[node] for node in request.nodes if node in served]:
            instead = {"instead": chosen[0].id, "instead_type": chosen[0].type}
            not_chosen += [_identified(stop) | instead for stop in others]
        elif request.prize is not None:  # it is lost once, so one stop bears it
            bearer = max(request.nodes, key=lambda node: graph.request_set.prizes.get(node, -1.0))
            skipped += [
                _identified(graph.nodes[node]) | {"prize": request.prize if node == bearer else 0.0}
                for node in request.nodes
            ]
    found: dict[str, Any] = {"left_out": left_out}
    found |= {"shortages": absent.shortages} if left_out else {}
    return found | {"skipped": skipped} | ({"not_chosen": not_chosen} if not_chosen else {})


def _visits(
    scheduler: Scheduler, stops: list[int], rule: WindowRule, schedule: FinalSchedule
) -> list[Visit]:
    """The visits to the stops, and then to the end. An unused vehicle of a fleet has none."""
    if not stops and len(scheduler.graph.vehicles) > 1:
        return []
    earliest = list(scheduler.graph.earliest_visits(scheduler.vehicle, stops, rule))
    if schedule.is_earliest:
        return earliest
    return [_as_planned(scheduler.graph, schedule, visit) for visit in earliest]


def _vehicle(scheduler: Scheduler, stops: list[int], rule: WindowRule) -> dict[str, Any]:
    vehicle = scheduler.vehicle
    name = {"name": vehicle.name} if vehicle.name else {}
    cost = route_cost(scheduler, stops) if rule == "hard" else vehicle.legs_cost(stops)
    return {"vehicle": vehicle.id, **name, "cost": cost}


def _route(
    scheduler: Scheduler,
    all_visits: list[Visit],
    rule: WindowRule,
    schedule: FinalSchedule,
    load_units: LoadUnits,
) -> dict[str, Any]:
    graph, vehicle, origin = scheduler.graph, scheduler.vehicle, scheduler.graph.origin
    *visits, at_end = all_visits
    departure, finish = origin + float(schedule.visit(vehicle.start_node)[2]), origin + at_end.start
    tour, entries = [visit.node for visit in visits], [_entry(graph, visit) for visit in visits]
    breaks, break_time = _breaks(graph, vehicle, schedule) if tour else [], 0.0
    for one in breaks:
        length, later = one["end"] - one["start"], entries[one["stops_before"] :]
        if departure < one["start"] + length / 2 < finish:
            break_time += length
        if later and one["start"] >= later[0]["arrival"]:
            later[0]["wait"] = max(0.0, later[0]["wait"] - length)
    served, pairs = [graph.nodes[node] for node in tour], list(zip(tour, entries, strict=True))
    stops = [entry for node, entry in pairs if node not in graph.facilities]
    route = {
        "tour": [stop["id"] for stop in stops],
        "stops": stops,
        "reloads": [entry for node, entry in pairs if node in graph.facilities],
        "breaks": breaks,
        "departure": departure,
        "latest_departure": _finite(origin + _latest_departure(scheduler, tour, rule)),
        "finish": finish,
        "overtime": at_end.penalty,
        "totals": {
            "travel": math.fsum(itertools.starmap(vehicle.travel, vehicle.legs(tour))),
            "wait": sum(stop["wait"] for stop in entries),
            "service": sum(visit.departure - visit.start for visit in visits),
            **({"breaks": break_time} if vehicle.break_segments.count else {}),
        },
        **_skills(served),
    }
    if load_units:
        route["load"], on_board = route_loads(graph, tour, load_units)
        for entry, load in zip(entries, on_board, strict=True):
            entry["on_board"] = load
    _add_partners(graph, [pair for pair in pairs if pair[0] not in graph.facilities])
    _add_distances(route, entries, leg_distances(graph.instance, vehicle, served))
    if route["reloads"]:
        _count_stops_alone(route, [node not in graph.facilities for node in tour])
    return route


def _count_stops_alone(route: dict[str, Any], is_stop: list[bool]) -> None:
    """Place the reloads and the breaks among the stops, given which of the visits are stops."""
    indexes = (index for index, flag in enumerate(is_stop) if not flag)
    for number, (reload, index) in enumerate(zip(route["reloads"], indexes, strict=True)):
        reload["stops_before"] = index - number
    for one in route["breaks"]:
        before = is_stop[: one["stops_before"]]
        one |= {"stops_before": before.count(True), "reloads_before": before.count(False)}


def _add_partners(graph: Graph, stops: list[tuple[int, dict[str, Any]]]) -> None:
    """Give both ends of each pair the other's index, given the node and the entry of each stop."""
    index_of = {node: index for index, (node, _) in enumerate(stops)}
    for index, (node, entry) in enumerate(stops):
        if (other := index_of.get(graph.request_set.delivery_of.get(node, 0))) is not None:
            entry["partner"], stops[other][1]["partner"] = other, index


def _add_distances(
    route: dict[str, Any], entries: list[dict[str, Any]], lengths: list[float]
) -> None:
    if lengths:
        route |= {"distance": sum(lengths), "last_leg_distance": lengths[-1]}
    for visit, length in zip(entries, lengths, strict=False):
        visit["leg_distance"] = length


def _skills(stops: Iterable[Stop]) -> dict[str, list[str]]:
    needed = sorted({skill for stop in stops for skill in stop.skills})
    return {"skills": needed} if needed else {}


def _as_planned(graph: Graph, schedule: FinalSchedule, earliest: Visit) -> Visit:
    """A visit at its final times. A later departure or a break never adds to its penalty."""
    arrival, start, departure = map(float, schedule.visit(earliest.node))
    window = _window_of(graph.windows[earliest.node], start)
    return Visit(earliest.node, arrival, start, departure, window, earliest.penalty)


def _window_of(windows: Sequence[Window], start: float) -> int:
    return max(0, sum(opens <= start + TOLERANCE for opens, _ in windows) - 1)


def _latest_departure(scheduler: Scheduler, tour: list[int], rule: WindowRule) -> float:
    """Infinite where there is none to give. A later one could break `max_duration`, for example."""
    visits = scheduler.graph.earliest_visits(scheduler.vehicle, tour, "soft")
    is_late = any(visit.penalty for visit in visits)
    if rule == "nearest" or is_late or scheduler.max_duration < math.inf:
        return math.inf
    return scheduler.latest_departure(tour)


def _cost_unit(graph: Graph, objective: Objective) -> str | None:
    """The unit of the objective, unless that is a weighted sum."""
    instance, (term, *others) = graph.instance, objective.terms
    is_km = instance.is_in_km and not any(vehicle.is_priced for vehicle in instance.vehicles)
    unit = (instance.cost_unit or "km" * is_km) if term == "travel" else instance.timescale.unit
    return unit if unit and not others and objective.terms[term] == 1 else None


def _reported(entity: Stop | Break) -> dict[str, Any]:
    """The id, and each reported attribute that is given, as values that JSON can hold."""
    found: dict[str, Any] = {"id": entity.id}
    for declared, value in entity.reported():
        if declared.kind is not Kind.COLUMNS:
            found[declared.name] = list(value) if isinstance(value, tuple) else value
        elif filled := {title: text for title, text in value if text}:
            found[declared.name] = filled
    return found


def _identified(stop: Stop) -> dict[str, Any]:
    return {"id": stop.id, "type": stop.type} | _reported(stop)


def _entry(graph: Graph, visit: Visit) -> dict[str, Any]:
    """A visit to a stop or a reload."""
    origin, window = graph.origin, graph.given_windows[visit.node][visit.window]
    place = graph.nodes[visit.node]
    if visit.node in graph.facilities:
        identity = {"at": graph.instance.reference_to(place), **_reported(place)}
    else:
        identity = _identified(place)
    stop = {
        **identity,
        "arrival": origin + visit.arrival,
        "wait": visit.start - visit.arrival,
        "start": origin + visit.start,
        "departure": origin + visit.departure,
        "window": [_finite(end) for end in window],
        "penalty": visit.penalty,
        **_skills([graph.nodes[visit.node]]),
    }
    return _with_clock(graph, stop, window, "arrival", "start", "departure")


def _breaks(graph: Graph, vehicle: GraphVehicle, schedule: FinalSchedule) -> list[dict[str, Any]]:
    found = []
    for number, one in enumerate(vehicle.breaks, schedule.first_break.item(vehicle.index)):
        start = graph.origin + schedule.break_starts.item(number)
        window = one.windows[_window_of(one.windows, start)]
        entry = {
            **_reported(one),
            "start": start,
            "end": graph.origin + schedule.taken_break_end(number),
            "window": [_finite(end) for end in window],
            "stops_before": schedule.stops_before.item(number),
        }
        found.append(_with_clock(graph, entry, window, "start", "end"))
    return found


def _with_clock(graph: Graph, entry: dict[str, Any], window: Window, *times: str) -> dict[str, Any]:
    scale = graph.instance.timescale
    clock = {key: scale.moment(entry[key]) for key in times} | {"window": scale.window(*window)}
    return entry if scale.style == "number" else entry | {"clock": clock}


def _require_roads(graph: Graph, vehicle: GraphVehicle, tour: list[int]) -> None:
    for before, node in vehicle.legs(tour):
        if vehicle.travel(before, node) == math.inf:
            raise InputError(
                "no tour was found that visits every stop by road: the best one needs the missing "
                f"road from {graph.nodes[before].label} to {graph.nodes[node].label}. Add "
                'the road, search longer, or let problem.windows = "hard" leave stops out'
            )


def _finite(time: float) -> float | None:
    return time if math.isfinite(time) else None
