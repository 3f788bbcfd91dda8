"""Writes a plan as CSV for a spreadsheet, and as GeoJSON for a map."""

import csv
import io
import json
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from heurkit import Result
from heurkit_routing._model.instance import Instance
from heurkit_routing_io._views.colors import color_of
from heurkit_routing_io._views.columns import (
    IDENTITY,
    INSTEAD,
    LOST_PRIZE,
    ROUTE_MEASURES,
    SCHEDULE,
    STOP_TYPE,
    VEHICLE,
    CellType,
    ItineraryRow,
    OutputColumn,
    Totals,
    filled,
)
from heurkit_routing_io._views.geometry import RouteGeometry, geometries_of
from heurkit_routing_io._views.names import free_name
from heurkit_routing_io._views.plan import Plan

_OF_A_VISIT = "name", "arrival", "wait", "start", "departure", "window", "penalty", "clock"
_PROPERTIES = (
    *_OF_A_VISIT,
    *("id", "role", "vehicle", "order", "reason", "cost", "distance"),
    *("stroke", "straight_legs", "end", "stops_before", "reloads_before"),
)


class _Names:
    """The names in one file, which differ even if case is ignored.

    The format's `fixed` names come first, then the user's titles, and then our other columns.
    So a column that we add never renames one that a script reads.
    """

    def __init__(self, plan: Plan, fixed: Iterable[str]) -> None:
        self._plan, self._taken = plan, set(fixed)
        titles = plan.own_columns.titles
        self.own = {title: free_name(title, self._taken, " (input)") for title in titles}

    def of(self, key: str) -> str:
        return free_name(key, self._taken, " (plan)")

    def columns(
        self,
        columns: Iterable[OutputColumn],
        rows: Sequence[ItineraryRow | Totals],
        prefix: str = "",
    ) -> dict[str, OutputColumn]:
        """By name: the columns that some row fills, with one value to a cell."""
        scalars = self._plan.cells.scalars(filled(columns, rows))
        return {self.of(prefix + column.key): column for column in scalars}


_MOST_UNUSED = 2000
"""Readers of CSV limit the length of a cell."""


def write_csv(instance: Instance, result: Result) -> bytes:
    """The itineraries as UTF-8 with a byte-order mark, which spreadsheets need to read accents.

    A route's totals are on its first row, and the unused vehicles on the file's.
    """
    plan, text = Plan(instance, result), io.StringIO()
    pairs = [
        (row, None if index else route.totals)
        for route in plan.routes
        for index, row in enumerate(route.rows)
    ]
    pairs += [(row, None) for row in plan.unserved.rows()]
    schedule = (VEHICLE, *SCHEDULE) if plan.is_fleet else SCHEDULE
    fixed = [*(column.key for column in schedule), "note"]
    names = _Names(plan, fixed)
    # Without a unit, a duration's text is a plain number already.
    durations = [
        one for one in SCHEDULE if one.kind is CellType.DURATION and instance.timescale.unit
    ]
    added = *IDENTITY, *durations, *plan.measures(), LOST_PRIZE, INSTEAD
    of_rows = names.columns(added, [row for row, _ in pairs])
    times = {name: column for name, column in of_rows.items() if column.kind is CellType.TIME}
    of_routes = names.columns(ROUTE_MEASURES, [route.totals for route in plan.routes], "route_")
    unused = "; ".join(vehicle.label for vehicle in plan.unused[:_MOST_UNUSED])
    unused += f" and {more:,} more" if (more := len(plan.unused[_MOST_UNUSED:])) else ""
    of_plan = {names.of("unused_vehicles"): unused} if plan.is_fleet and unused else {}
    titles = [*fixed, *names.own.values(), *of_rows, *of_routes, *of_plan]
    records = [dict(zip(titles, titles, strict=True))]
    for row, totals in pairs:
        record = {column.key: plan.cells.text(column, row) for column in schedule}
        record["note"] = f"{row.role}: {row.reason}" if row.reason else ""
        record |= {names.own[t]: cell for t, cell in (row.place.details if row.place else ())}
        record |= _values(of_rows, row) | (_values(of_routes, totals) if totals else {})
        record |= {name: plan.cells.text(column, row) for name, column in times.items()}
        records.append(record | (of_plan if len(records) == 1 else {}))
    csv.writer(text).writerows([_csv_cell(one.get(t, "")) for t in titles] for one in records)
    return text.getvalue().encode("utf-8-sig")


def _values(columns: dict[str, OutputColumn], row: ItineraryRow | Totals) -> dict[str, Any]:
    values = ((name, column.value(row)) for name, column in columns.items())
    return {name: value for name, value in values if value is not None}


def _csv_cell(cell: str | float) -> str:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    if not isinstance(cell, str):
        return f"{cell:f}".rstrip("0").removesuffix(".")
    return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) else cell


def write_geojson(instance: Instance, result: Result) -> bytes:
    plan = Plan(instance, result)
    features = _Features(plan)
    collection = {
        "type": "FeatureCollection",
        **({"unused_vehicles": [vehicle.id for vehicle in plan.unused]} if plan.is_fleet else {}),
        "features": [
            *(one for pair in enumerate(geometries_of(plan)) for one in features.of_route(*pair)),
            *(features.point(row, reason=row.reason) for row in plan.unserved.rows()),
        ],
    }
    return json.dumps(collection, indent=1).encode()


class _Features:
    """GeoJSON features. Their properties are flat, since a GIS shows no nested ones."""

    def __init__(self, plan: Plan) -> None:
        self._plan, self._names = plan, _Names(plan, _PROPERTIES)
        rows = [*(row for route in plan.routes for row in route.rows), *plan.unserved.rows()]
        columns = STOP_TYPE, *plan.measures(), LOST_PRIZE, INSTEAD
        self._of_rows = self._names.columns(columns, rows)
        totals = [route.totals for route in plan.routes]
        self._of_routes = self._names.columns(ROUTE_MEASURES, totals, "route_")

    def of_route(self, number: int, geometry: RouteGeometry) -> Iterator[dict[str, Any]]:
        plan, route, line = self._plan, geometry.route, geometry.line.tolist()
        owner = {"vehicle": route.vehicle.id} if plan.is_fleet else {}
        if line[1:]:
            more: dict[str, Any] = {"stroke": color_of(number)} if plan.is_fleet else {}
            more |= {"straight_legs": geometry.straight_legs} if plan.is_by_road else {}
            more |= {"distance": route.data["distance"]} if "distance" in route.data else {}
            more |= _values(self._of_routes, route.totals)
            cost = route.data.get("cost", plan.result.cost - plan.unserved.lost_prizes)
            yield _feature("LineString", line, role="route", cost=cost, **owner, **more)
        yield from (self.point(row, **owner) for row in route.rows if row.role in ("start", "end"))
        rows = (row for row in route.rows if row.role in ("stop", "reload"))
        for row, visit in zip(rows, route.visits, strict=True):
            times = {key: visit.data[key] for key in _OF_A_VISIT if key in visit.data}
            yield self.point(row, **owner, **({"order": row.order} if row.order else {}), **times)
        for pause in route.breaks:
            yield _feature("Point", geometry.point_of(pause), role="break", **owner, **pause.data)

    def point(self, row: ItineraryRow, **properties: Any) -> dict[str, Any]:
        stop = row.place
        assert stop
        properties |= {self._names.own[title]: text for title, text in stop.details if text}
        properties |= _values(self._of_rows, row)
        return _feature("Point", stop.point, **{"id": stop.id, "role": row.role, **properties})


def _feature(kind: str, coordinates: Any, /, **properties: Any) -> dict[str, Any]:
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}
