"""Reads a routing provider's saved reply to a matrix request. All providers give seconds."""

import math
from collections.abc import Callable
from typing import Any

from heurkit import InputError, Values
from heurkit_routing._model.faults import quoted
from heurkit_routing._model.limits import require_size
from heurkit_routing_io._common.json_preview import MATRIX
from heurkit_routing_io._common.strict_json import read_json, read_matrix
from heurkit_routing_io._roads.waypoints import NEAR_KM, check_snapping, km_apart, read_waypoints
from heurkit_routing_io._tables.assembly.records import Record
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.travel.matching import SizeError

_NO_ROUTE = "ZERO_RESULTS", "NOT_FOUND", "MAX_ROUTE_LENGTH_EXCEEDED"
_HERE_HAS_A_ROUTE = 0, 3  # 3 is a route that violates an option, such as avoiding tolls
REPLY_LIMITS = {
    r"(|durations|times|sources_to_targets(\.durations)?)\[\]": MATRIX,
    r"rows\.elements": MATRIX,
}
"""The limits on the length of a row."""


def read_reply(text: str, places: list[Record], context: TableContext) -> tuple[Values, str | None]:
    """The matrix and its unit. A bare list of lists has none."""
    reply = read_json(text)
    if isinstance(reply, list) and not (reply and isinstance(reply[0], dict)):
        matrix, unit, reply = read_matrix("the matrix", reply), None, {}
    else:
        reply = {"elements": reply} if isinstance(reply, list) else reply
        matrix, unit = _durations(reply), "seconds"
    if len(matrix) != len(places):
        raise SizeError(len(matrix), len(places))
    check_waypoints(reply, places, context)
    if reply.get("fallback_speed_cells"):
        context.warn("OSRM estimated some road times from straight lines (fallback_speed_cells).")
    return matrix, unit


def _durations(reply: dict[str, Any]) -> Values:
    if reply.get("code", "Ok") != "Ok":
        said = f"{quoted(reply['code'])}: {quoted(reply.get('message'))}"
        raise InputError(f"OSRM gave the error {said}; request the table again")
    key = next((key for key in _ROWS if reply.get(key)), None)
    errors = [reply[name] for name in ("error_message", "error", "message") if name in reply]
    if key is None and errors:
        raise InputError(f"the provider gave the error {quoted(errors[0])}; request it again")
    if key is None:
        raise InputError(
            "there are no durations; ask for them, from OSRM with annotations=duration"
        )
    if reply.get("origin_addresses") != reply.get("destination_addresses"):
        raise InputError("origins and destinations differ; request the same places for both")
    try:
        return read_matrix(key, _ROWS[key](reply[key]))
    except InputError:
        raise
    except (AttributeError, LookupError, TypeError, ValueError) as error:
        raise InputError(
            f"{key}: is not as its provider writes it, or has no times ({error})"
        ) from None


def _valhalla(rows: Any) -> Any:
    return (
        rows["durations"] if isinstance(rows, dict) else [[e["time"] for e in row] for row in rows]
    )


def _google_distance_matrix(rows: Any) -> Any:
    def seconds(element: Any) -> Any:
        if element.get("status") in _NO_ROUTE:
            return None
        return (element.get("duration_in_traffic") or element["duration"])["value"]

    return [[seconds(element) for element in row["elements"]] for row in rows]


def _google_routes(elements: Any) -> Any:
    def seconds(element: Any) -> float | None:
        if element.get("condition") == "ROUTE_NOT_FOUND":
            return None
        return float(element["duration"].removesuffix("s"))

    return _by_index(elements, seconds)


def _tomtom(elements: Any) -> Any:
    return _by_index(
        elements,
        lambda e: None if "detailedError" in e else e["routeSummary"]["travelTimeInSeconds"],
    )


def _here(matrix: Any) -> Any:
    if isinstance(matrix, list):
        raise ValueError("only HERE's form of it is read")
    times, width = matrix["travelTimes"], matrix["numDestinations"]
    codes = matrix.get("errorCodes") or [0] * len(times)
    times = [t if code in _HERE_HAS_A_ROUTE else None for t, code in zip(times, codes, strict=True)]
    return [times[start : start + width] for start in range(0, len(times), width)]


def _by_index(elements: Any, seconds: Callable[[Any], Any]) -> Any:
    """Rows from elements that come in any order, and that may omit an index of 0."""
    count = math.isqrt(len(elements))
    require_size(count - 2)
    found = {(e.get("originIndex", 0), e.get("destinationIndex", 0)): e for e in elements}
    if not len(found) == len(elements) == count**2:
        raise InputError("it does not have one element for each pair of places")
    return [[0 if a == b else seconds(found[a, b]) for b in range(count)] for a in range(count)]


_ROWS: dict[str, Callable[[Any], Any]] = {
    "durations": lambda rows: rows,  # OSRM, Mapbox and openrouteservice
    "times": lambda rows: rows,  # GraphHopper
    "sources_to_targets": _valhalla,
    "rows": _google_distance_matrix,
    "elements": _google_routes,
    "data": _tomtom,
    "matrix": _here,
}
"""The key that identifies each provider's reply, and the conversion of its value to rows."""


def check_waypoints(reply: dict[str, Any], places: list[Record], context: TableContext) -> None:
    """Check the waypoints against the stops. A server snaps to its nearest road, however far."""
    sources, targets = (read_waypoints(reply.get(key)) for key in ("sources", "destinations"))
    if sources and targets and [point for point, _ in sources] != [point for point, _ in targets]:
        raise InputError("sources and destinations differ; request the table without either")
    if len(sources) != len(places):
        return
    moves, is_geographic = [], context.mapping.is_geographic
    for record, (point, snapped) in zip(places, sources, strict=True):
        apart = km_apart(point, record.point) if point and record.point and is_geographic else 0.0
        if point and apart > snapped + NEAR_KM:
            for other in places:
                if other.point and km_apart(point, other.point) <= snapped + NEAR_KM / 10:
                    raise InputError(
                        f"where the table has {quoted(record.label)}, it has "
                        f"{quoted(other.label)}, {apart:.1f} km away; request it again in the "
                        "table's order"
                    )
        moves.append((quoted(record.label), max(apart, snapped)))
    context.warnings += check_snapping(moves, "the request gave longitude first")
