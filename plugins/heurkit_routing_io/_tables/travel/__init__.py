"""The travel between a table's rows: straight lines, a road server, or a saved matrix."""

from typing import NamedTuple

from heurkit import InputError
from heurkit_routing._model.faults import quoted
from heurkit_routing._model.matrices import read_only, scaled
from heurkit_routing._model.roads import DEFAULT_KMH, Roads
from heurkit_routing._model.timescale import SECONDS_IN, Timescale
from heurkit_routing._model.vehicle import Vehicle
from heurkit_routing_io._roads import distances_needed, great_circle_note
from heurkit_routing_io._tables.assembly.records import Record
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.travel.matrix_file import read_road_times


class Travel(NamedTuple):
    """The fields of an instance that say how to travel."""

    cost_unit: str
    roads: Roads | dict[str | None, Roads] | None = None
    speed: float | None = None
    distance_unit: str = ""


def read_travel(
    records: list[Record],
    all_rows: list[Record],
    vehicles: list[Vehicle],
    scale: Timescale,
    context: TableContext,
) -> Travel:
    """The travel that the settings ask for. A matrix file may have a row for each of `all_rows`."""
    if context.options.roads is not None:
        return _by_server(records, vehicles, scale, context)
    if not context.options.matrix:
        return _by_straight_lines(scale, context)
    if measured := [vehicle for vehicle in vehicles if vehicle.needs_distances]:
        is_rated = measured[0].distance_rate
        key, other = ("distance_rate", "rate") if is_rated else ("max_distance", "max_driving")
        raise InputError(f"problem.vehicles, {key}: problem.matrix has times alone; use {other}")
    return _by_matrix(records, all_rows, scale, context)


def _by_straight_lines(scale: Timescale, context: TableContext) -> Travel:
    options = context.options
    if options.matrix_unit:
        raise InputError("problem.matrix_unit has no effect without problem.matrix; remove it")
    if context.mapping.is_geographic:
        context.note(great_circle_note(options.speed))
        return Travel("km", speed=options.speed or DEFAULT_KMH, distance_unit="km")
    has_clock = scale.style != "number"
    if has_clock and options.speed is None:
        raise InputError(
            "x and y beside clock times need problem.speed, in distance per hour. If they are "
            "degrees, name them with problem.columns.lon and problem.columns.lat"
        )
    speed, per = options.speed or 1.0, "hour" if has_clock else scale.unit[:-1] or "unit of time"
    assumed = "" if options.speed else ", which was assumed (problem.speed)"
    context.note(f"Travel is straight-line distance, driven at {speed:g} per {per}{assumed}.")
    return Travel("", speed=speed)


def _by_server(
    records: list[Record], vehicles: list[Vehicle], scale: Timescale, context: TableContext
) -> Travel:
    from heurkit_routing_io._roads.osrm import OsrmRoads

    if not scale.unit:
        raise context.bare_numbers.unit_needed()
    places = [(quoted(record.label), record.point) for record in records if record.point]
    osrm = OsrmRoads(context.options, places, km_per_unit=1)
    roads = osrm.roads(distances_needed(vehicles), 1 / SECONDS_IN[scale.unit])
    context.notes += osrm.notes
    context.warnings += osrm.warnings
    return Travel("seconds", roads, distance_unit="km")


def _by_matrix(
    records: list[Record], all_rows: list[Record], scale: Timescale, context: TableContext
) -> Travel:
    options = context.options
    assert options.matrix
    if options.speed:
        raise InputError("problem.speed has no effect beside problem.matrix; remove one")
    matrix, own_unit = read_road_times(options.matrix, records, all_rows, context)
    if own_unit and options.matrix_unit not in (None, own_unit):
        raise InputError(f"problem.matrix_unit: {options.matrix.name} is in {own_unit}; remove it")
    stated = own_unit or options.matrix_unit or options.time_unit
    unit = stated or scale.unit
    if unit and not scale.unit:
        raise context.bare_numbers.unit_needed()
    context.note(
        f"Travel is road time from {options.matrix.name}, in {unit or 'the unit of the windows'}"
        + (", which was assumed (problem.matrix_unit)." if unit and not stated else ".")
    )
    durations = scaled(read_only(matrix), SECONDS_IN[unit] / SECONDS_IN[scale.unit] if unit else 1)
    return Travel(unit, Roads(durations, costs=matrix, costs_are_times=True))
