"""Writes a plan as CSV for a spreadsheet, and as GeoJSON for a map."""

import csv
import io
import json
from collections.abc import Iterable
from typing import Any

from heurkit import Result
from heurkit_routing._model.instance import Instance
from heurkit_routing._model.stop import Stop
from heurkit_routing_io._views.colors import color_of
from heurkit_routing_io._views.geometry import RouteGeometry, geometries_of
from heurkit_routing_io._views.itinerary import Line, details_of, printable, reported_values
from heurkit_routing_io._views.plan import Plan

_PROPERTIES = {
    *("id", "name", "role", "vehicle", "order", "reason", "cost", "distance"),
    *("stroke", "straight_legs"),
    *("arrival", "wait", "start", "end", "departure", "window", "penalty", "clock", "stops_before"),
}


def write_csv(instance: Instance, result: Result) -> bytes:
    """The itineraries as UTF-8 with a byte-order mark, which spreadsheets need to read accents."""
    plan, text = Plan(instance, result), io.StringIO()
    placed = [(route.name, *pair, "") for route in plan.routes for pair in route.lines_with_stops()]
    for absent, reason in plan.left_out:
        placed.append(("", Line("", printable(absent.label)), absent, f"left out: {reason}"))
    titles = "vehicle", *Line._fields, "note"
    names = _names_of_details(instance, titles[not plan.is_fleet :])
    rows = [(*titles, *names.values())]
    for vehicle, line, stop, note in placed:
        details = dict(details_of(stop) if stop else ())
        rows.append((vehicle, *line, note, *(details.get(title, "") for title in names)))
    first = 0 if plan.is_fleet else 1
    csv.writer(text).writerows(map(_escape_formula, row[first:]) for row in rows)
    return text.getvalue().encode("utf-8-sig")


def _names_of_details(instance: Instance, taken: Iterable[str]) -> dict[str, str]:
    """The output name of each detail. A title that is taken, in any case, gets " (input)"."""
    stops, names, used = (*instance.depots, *instance.stops), {}, set(taken)
    for title in dict.fromkeys(title for stop in stops for title, _ in details_of(stop)):
        name = title
        while name.lower() in used:
            name += " (input)"
        names[title] = name
        used.add(name.lower())
    return names


def _escape_formula(cell: str) -> str:
    """Prefix an apostrophe to a cell that a spreadsheet would otherwise run as a formula."""
    return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) else cell


def write_geojson(instance: Instance, result: Result) -> bytes:
    plan, features = Plan(instance, result), []
    names = _names_of_details(instance, _PROPERTIES)
    for number, geometry in enumerate(geometries_of(plan)):
        route, line = geometry.route, geometry.line.tolist()
        owner = {"vehicle": route.vehicle.id} if plan.is_fleet else {}
        if line[1:]:
            more: dict[str, Any] = {"stroke": color_of(number)} if plan.is_fleet else {}
            more |= {"straight_legs": geometry.straight_legs} if plan.is_by_road else {}
            more |= {"distance": route.data["distance"]} if "distance" in route.data else {}
            cost = route.data.get("cost", result.cost)
            features.append(_feature("LineString", line, role="route", cost=cost, **owner, **more))
        features += _points_of(geometry, owner, names)
    features += [_point(stop, names, "left out", reason=reason) for stop, reason in plan.left_out]
    return json.dumps({"type": "FeatureCollection", "features": features}, indent=1).encode()


def _points_of(
    geometry: RouteGeometry, owner: dict[str, Any], names: dict[str, str]
) -> list[dict[str, Any]]:
    route = geometry.route
    ends = {"start": route.vehicle.start, "end": route.vehicle.end}
    return [
        *(_point(stop, names, role, **owner) for role, stop in ends.items() if stop),
        *(
            _point(stop, names, "stop", **owner, order=order, **visit)
            for order, (stop, visit) in enumerate(route.visits, 1)
        ),
        *(
            _feature("Point", geometry.point_of(pause), role="break", **owner, **pause.data)
            for pause in route.breaks
        ),
    ]


def _point(stop: Stop, names: dict[str, str], role: str, **properties: Any) -> dict[str, Any]:
    """A stop's feature. Its details are flat properties, since a GIS shows no nested ones."""
    properties.pop("details", None)
    details = {names[title]: text for title, text in stop.details if text}
    details |= {declared.name: value for declared, value in reported_values(stop)}
    return _feature("Point", stop.point, **{"id": stop.id, "role": role, **properties, **details})


def _feature(kind: str, coordinates: Any, /, **properties: Any) -> dict[str, Any]:
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}
