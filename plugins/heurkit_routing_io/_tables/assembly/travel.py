"""The travel between a table's rows: straight lines, a road server, or a saved matrix."""

from typing import NamedTuple

from heurkit import InputError
from heurkit_routing._model.faults import quoted
from heurkit_routing._model.matrices import read_only, scaled
from heurkit_routing._model.roads import DEFAULT_KMH, Roads
from heurkit_routing._model.timescale import SECONDS_IN, Timescale
from heurkit_routing._model.vehicle import Vehicle
from heurkit_routing_io._common.fleets import distances_needed
from heurkit_routing_io._common.remarks import Remarks, great_circle_note
from heurkit_routing_io._settings import ReadOptions
from heurkit_routing_io._tables.assembly.matrices import read_road_times
from heurkit_routing_io._tables.assembly.records import Entry
from heurkit_routing_io._tables.cells.bare_numbers import BareNumbers
from heurkit_routing_io._tables.columns.header import Column
from heurkit_routing_io._tables.columns.locations import geocoding_advice


class Travel(NamedTuple):
    """The fields of an instance that say how to travel."""

    cost_unit: str
    roads: Roads | dict[str | None, Roads] | None = None
    speed: float | None = None


def by_straight_lines(
    is_geographic: bool, scale: Timescale, options: ReadOptions, remarks: Remarks
) -> Travel:
    if options.matrix_unit:
        raise InputError("problem.matrix_unit has no effect without problem.matrix; remove it")
    if is_geographic:
        remarks.notes.append(great_circle_note(options.speed))
        return Travel("km", speed=options.speed or DEFAULT_KMH)
    has_clock = scale.style != "number"
    if has_clock and options.speed is None:
        raise InputError(
            "x and y beside clock times need problem.speed, in distance per hour. If they are "
            "degrees, name them with problem.columns.lon and problem.columns.lat"
        )
    speed, per = options.speed or 1.0, "hour" if has_clock else scale.unit[:-1] or "unit of time"
    assumed = "" if options.speed else ", which was assumed (problem.speed)"
    remarks.notes.append(
        f"Travel is straight-line distance, driven at {speed:g} per {per}{assumed}."
    )
    return Travel("", speed=speed / 60 if has_clock else speed)


def by_server(
    entries: list[Entry],
    vehicles: list[Vehicle],
    scale: Timescale,
    numbers: BareNumbers,
    options: ReadOptions,
    remarks: Remarks,
) -> Travel:
    from heurkit_routing_io._roads.osrm import Inquiry

    if not scale.unit:
        raise numbers.unit_needed()
    places = [(quoted(entry.label), entry.point) for entry in entries if entry.point]
    inquiry = Inquiry(options, places, km_per_unit=1)
    roads = inquiry.roads(distances_needed(vehicles), 1 / SECONDS_IN[scale.unit])
    remarks.notes += inquiry.notes
    remarks.warnings += inquiry.warnings
    return Travel("seconds", roads)


def by_matrix(
    entries: list[Entry],
    all_rows: list[Entry],
    scale: Timescale,
    numbers: BareNumbers,
    options: ReadOptions,
    remarks: Remarks,
) -> Travel:
    assert options.matrix
    if options.speed:
        raise InputError("problem.speed has no effect beside problem.matrix; remove one")
    matrix, own_unit = read_road_times(
        options.matrix, entries, all_rows, options.decimal_mark, remarks
    )
    if own_unit and options.matrix_unit not in (None, own_unit):
        raise InputError(f"problem.matrix_unit: {options.matrix.name} is in {own_unit}; remove it")
    stated = own_unit or options.matrix_unit or options.time_unit
    unit = stated or scale.unit
    if unit and not scale.unit:
        raise numbers.unit_needed()
    remarks.notes.append(
        f"Travel is road time from {options.matrix.name}, in {unit or 'the unit of the windows'}"
        + (", which was assumed (problem.matrix_unit)." if unit and not stated else ".")
    )
    durations = scaled(read_only(matrix), SECONDS_IN[unit] / SECONDS_IN[scale.unit] if unit else 1)
    return Travel(unit, Roads(durations, costs=matrix, costs_are_times=True))


def require_points(entries: list[Entry], columns: list[Column], remarks: Remarks) -> None:
    cause = "has no coordinates; each stop needs them, unless problem.matrix is set"
    for number, entry in enumerate(entry for entry in entries if not entry.point):
        remarks.faults.add(entry.place, cause if number else cause + geocoding_advice(columns))
