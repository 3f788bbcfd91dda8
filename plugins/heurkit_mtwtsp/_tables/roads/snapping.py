"""Holds the places that a provider routed between against those of the table."""

from typing import Any, TypeGuard

import numpy as np

from heurkit import InputError
from heurkit_mtwtsp._formats.distances import arcs, on_sphere
from heurkit_mtwtsp._formats.faults import is_number, quoted, some
from heurkit_mtwtsp._tables.entries import Entry
from heurkit_mtwtsp._tables.remarks import Remarks

_NEAR_KM, _FAR_KM = 0.3, 5.0


def check_waypoints(reply: dict[str, Any], places: list[Entry], remarks: Remarks) -> None:
    """A server moves each place to its nearest road, however far away its map ends."""
    sources, targets = (_waypoints(reply.get(key)) for key in ("sources", "destinations"))
    if sources and targets and [point for point, _ in sources] != [point for point, _ in targets]:
        raise InputError("sources and destinations differ; request the table without either")
    if len(sources) != len(places):
        return
    moved: dict[Entry, float] = {}
    for entry, (point, snapped) in zip(places, sources, strict=True):
        apart = _km(point, entry.point) if point and entry.point and entry.is_on_earth else 0.0
        if point and apart > snapped + _NEAR_KM:
            for other in places:
                if other.point and _km(point, other.point) <= snapped + _NEAR_KM / 10:
                    raise InputError(
                        f"where the table has {quoted(entry.label)}, it has {quoted(other.label)}, "
                        f"{apart:.1f} km away; request it again in the table's order"
                    )
        if max(apart, snapped) > _NEAR_KM:
            moved[entry] = max(apart, snapped)
    order = sorted(moved, key=moved.__getitem__, reverse=True)
    listed = some([f"{quoted(entry.label)} by {moved[entry]:,.1f} km" for entry in order], 3)
    if order and moved[order[0]] > _FAR_KM:
        raise InputError(
            f"its places were moved far from the stops: {listed}. Check that the server's map "
            "covers them, and that the request gave longitude first"
        )
    if order:
        remarks.warnings.append(f"The road times are for points moved from the stops: {listed}.")


def _waypoints(waypoints: object) -> list[tuple[tuple[float, float] | None, float]]:
    """Each one's longitude and latitude, and the km by which it was moved."""
    found = []
    for one in waypoints if isinstance(waypoints, list) else ():
        if isinstance(one, dict):
            pair = one.get("location") or [one.get("lon"), one.get("lat")]
            is_pair = isinstance(pair, list) and len(pair) == 2 and all(map(_is_modest, pair))
            meters = one.get("distance", one.get("snapped_distance"))
            found.append(
                (tuple(pair) if is_pair else None, meters / 1000 if _is_modest(meters) else 0)
            )
    return found


def _is_modest(value: Any) -> TypeGuard[float]:
    return is_number(value) and abs(value) < 1e9


def _km(one: tuple[float, float], other: tuple[float, float]) -> float:
    return float(arcs(on_sphere(np.array(one)), on_sphere(np.array([other])))[0])
