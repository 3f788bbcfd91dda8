"""An instance from arrays that have an entry for each node."""

import contextlib
import math
from collections.abc import Iterable, Mapping, Sized
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from heurkit import InputError
from heurkit_routing._model.attributes import Kind, checked_windows
from heurkit_routing._model.faults import Faults, as_floats, is_number, repeated, some
from heurkit_routing._model.instance import Instance
from heurkit_routing._model.limits import require_size
from heurkit_routing._model.roads import DEFAULT_KMH, Roads, checked_matrix, straight_roads
from heurkit_routing._model.stop import Stop, coordinates
from heurkit_routing._model.timescale import Timescale
from heurkit_routing._model.vehicle import Vehicle
from heurkit_routing_io._common.sequences import first_indexes
from heurkit_routing_io._formats.labels import plain_label

_PARAMETERS = "id", "lat", "lon", "x", "y", "location", "windows", "extra"
"""The attributes that come from the parameters of `read_arrays`, and not from `attributes`."""
_NUMERIC = Kind.NUMBER, Kind.COUNT, Kind.DURATION, Kind.TIME, Kind.LOAD
_SINGLE = Kind.ID, Kind.TEXT, Kind.FLAG


def further_arrays(names: Iterable[str]) -> set[str]:
    """The names that `attributes` takes: a stop's own, and the fields of any imported rule."""
    known = set()
    for name in names:
        with contextlib.suppress(KeyError):
            known.add(Stop.declaration(name).name)
    return known.difference(_PARAMETERS)


def read_arrays(
    attributes: Mapping[str, Any],
    travel: ArrayLike | None,
    cost: ArrayLike | None,
    xy: ArrayLike | None,
    latlon: ArrayLike | None,
    speed: float | None,
    time_windows: Any,
    ids: Any,
    end: int | None,
    extra: Any,
) -> Instance:
    """Build an instance whose depot is node 0. `attributes` has an array per further attribute."""
    if xy is not None and latlon is not None:
        raise InputError("give xy or latlon, not both")
    if speed is not None and (travel is not None or not (is_number(speed) and speed > 0)):
        raise InputError("speed: must be above 0, and goes with xy or latlon, not with travel")
    is_geographic = latlon is not None
    with Faults() as faults:
        points = _points(latlon if is_geographic else xy, is_geographic, faults)
    if travel is not None:
        roads = Roads(checked_matrix("travel", travel))
    elif points:
        roads = straight_roads(points, is_geographic, speed, Timescale("number", "minutes"))
    else:
        raise InputError("give travel, xy or latlon, with the depot first")
    count, extra = roads.size, _extra_columns(extra)
    costs = None if cost is None else checked_matrix("cost", cost)
    ids = range(count) if ids is None else np.array(ids, dtype=object).tolist()
    windows = [None] * count if time_windows is None else list(time_windows)
    given = ((name, values) for name, values in attributes.items() if values is not None)
    columns = {name: _per_node(name, values, count) for name, values in given}
    sized = {"ids": ids, "time_windows": windows, "coordinates": points or None, "cost": costs}
    for name, column in (sized | columns | {f"extra[{t!r}]": c for t, c in extra.items()}).items():
        if column is not None and len(column) != count:
            raise InputError(f"{name}: has {len(column)} entries, but there are {count} nodes")
    locations = first_indexes(points) if travel is None and cost is None else range(count)
    with Faults() as faults:
        nodes = [
            Stop(
                id,
                location=locations[node],
                extra=[(title, column[node]) for title, column in extra.items()],
                **coordinates(points[node] if points else None, is_geographic),
                **_values(f"node {id!r}", node, windows[node], columns, faults),
            )
            for node, id in enumerate(ids)
        ]
        for type in dict.fromkeys(node.type for node in nodes):
            if twice := repeated(node.id for node in nodes if node.type == type):
                faults.add("ids", f"an id is repeated: {some(twice)}")
        if len(nodes[0].windows) > 1:
            faults.add("time_windows", "the depot's window is the shift, so it can have only one")
        if end is not None and end not in range(count):
            faults.add("end", f"must be a node from 0 to {count - 1}, or None")
    start, last = nodes[0], nodes[end or 0]
    shift = max(0.0, start.windows[0][0]), min(start.windows[-1][1], last.windows[-1][1])
    uses_km = is_geographic and travel is None
    unit = "km" if uses_km and cost is None else ""
    return Instance(
        [stop for stop in nodes[1:] if stop is not last],
        [Vehicle(1, start.as_depot(), end=None if end is None else last.as_depot(), shift=shift)],
        roads=roads if costs is None else Roads(roads.durations, costs=costs),
        time_unit="minutes" if uses_km else None,
        cost_unit=unit,
        distance_unit=unit,
        notes=[f"Driven at {DEFAULT_KMH:g} km/h, which was assumed."] * (uses_km and not speed),
    )


def _values(
    where: str, node: int, windows: Any, columns: Mapping[str, Any], faults: Faults
) -> dict[str, Any]:
    values = {}
    if windows is not None:
        values["windows"] = checked_windows(f"{where}, time_windows", windows, faults)
    for name, column in columns.items():
        declared, value = Stop.declaration(name), column[node]
        if declared.kind in _SINGLE:
            value = plain_label(value)
        elif _is_missing_field(name, value):
            value = None
        elif declared.kind is Kind.LABELS and isinstance(value, str | int):
            value = [value]
        values[name] = declared.checked(f"{where}, {name}", value, faults)
    return values


def _is_missing_field(name: str, value: Any) -> bool:
    """Whether NaN marks a node that lacks a rule's field, such as a stop with no prize."""
    return name not in Stop.own_attributes() and isinstance(value, float) and math.isnan(value)


def _per_node(name: str, values: Any, count: int) -> Any:
    """An attribute's value for each node. A scalar is broadcast, and a NaN priority is 0."""
    if (kind := Stop.declaration(name).kind) not in _NUMERIC:
        is_scalar = (isinstance(values, str) and kind in _SINGLE) or not np.iterable(values)
        return [values] * count if is_scalar else list(values)
    array = as_floats(name, values)
    array = np.nan_to_num(array, posinf=np.inf) if name == "priority" else array
    return array if array.ndim else np.full(count, array)


def _extra_columns(extra: Any) -> dict[str, list[Any]]:
    is_table = isinstance(extra, Mapping) and all(
        isinstance(column, Sized) and not isinstance(column, str) for column in extra.values()
    )
    if extra is not None and not is_table:
        raise InputError('extra: must map titles to lists, as in {"Zone": ["", "north", "south"]}')
    return {title: list(column) for title, column in (extra or {}).items()}


def _points(pairs: ArrayLike | None, is_geographic: bool, faults: Faults) -> list[Any]:
    name = "latlon" if is_geographic else "xy"
    rows = np.empty((0, 2)) if pairs is None else np.atleast_2d(as_floats(name, pairs))
    require_size(len(rows) - 1)
    rows = rows[:, ::-1] if is_geographic else rows
    return [faults.point(f"{name}[{node}]", row, is_geographic) for node, row in enumerate(rows)]
