"""The itinerary for a spreadsheet, and for a map."""

import csv
import io
import json
from typing import Any

from heurkit import Result
from heurkit_mtwtsp._model.instance import Instance
from heurkit_mtwtsp._model.stop import Stop
from heurkit_mtwtsp._views.plan import Line, Plan, printable


def write_csv(instance: Instance, result: Result) -> bytes:
    """UTF-8 with a byte-order mark, which is what makes a spreadsheet read accents properly."""
    plan, text = Plan(instance, result), io.StringIO()
    rows = [
        (*Line._fields, "note"),
        *((*line, "") for line in plan.lines()),
        *((*Line("", printable(stop.label)), f"left out: {why}") for stop, why in plan.left_out),
    ]
    csv.writer(text).writerows(map(_inert, row) for row in rows)
    return text.getvalue().encode("utf-8-sig")


def _inert(cell: str) -> str:
    """A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first."""
    return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) else cell


def write_geojson(instance: Instance, result: Result) -> bytes:
    plan = Plan(instance, result)

    def point(stop: Stop, role: str, **properties: Any) -> dict[str, Any]:
        return _feature("Point", stop.point, **{"id": stop.id, "role": role, **properties})

    ends = {"start": instance.start, "end": instance.end}
    features = [
        *(point(stop, role) for role, stop in ends.items() if stop),
        *(point(stop, "stop", order=n, **visit) for n, (stop, visit) in enumerate(plan.visits, 1)),
        *(
            _feature("Point", plan.point_of(rest), role="break", **rest.entry)
            for rest in plan.rests
        ),
        *(point(stop, "left out", reason=reason) for stop, reason in plan.left_out),
    ]
    if plan.visits and len(line := [stop.point for stop in plan.route()]) > 1:
        features.insert(0, _feature("LineString", line, role="route", cost=result.cost))
    return json.dumps({"type": "FeatureCollection", "features": features}, indent=1).encode()


def _feature(kind: str, coordinates: Any, **properties: Any) -> dict[str, Any]:
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}
