"""Holds the places that a provider routed between against those of the table."""

from typing import Any

from heurkit import InputError
from heurkit_routing._model.faults import quoted
from heurkit_routing_io._common.remarks import Diagnostics
from heurkit_routing_io._roads.waypoints import NEAR_KM, check_snapping, km_apart, read_waypoints
from heurkit_routing_io._tables.assembly.records import Record


def check_waypoints(reply: dict[str, Any], places: list[Record], diagnostics: Diagnostics) -> None:
    """A server moves each place to its nearest road, however far away its map ends."""
    sources, targets = (read_waypoints(reply.get(key)) for key in ("sources", "destinations"))
    if sources and targets and [point for point, _ in sources] != [point for point, _ in targets]:
        raise InputError("sources and destinations differ; request the table without either")
    if len(sources) != len(places):
        return
    moves = []
    for record, (point, snapped) in zip(places, sources, strict=True):
        apart = (
            km_apart(point, record.point)
            if point and record.point and record.is_geographic
            else 0.0
        )
        if point and apart > snapped + NEAR_KM:
            for other in places:
                if other.point and km_apart(point, other.point) <= snapped + NEAR_KM / 10:
                    raise InputError(
                        f"where the table has {quoted(record.label)}, it has "
                        f"{quoted(other.label)}, {apart:.1f} km away; request it again in the "
                        "table's order"
                    )
        moves.append((quoted(record.label), max(apart, snapped)))
    diagnostics.warnings += check_snapping(moves, "the request gave longitude first")
