"""What it costs to go from each row to each, and how long it takes."""

from collections.abc import Callable, Mapping
from typing import TypeAlias

import attrs
import numpy as np

from heurkit import InputError, Values
from heurkit_routing._model.distances import euclidean, great_circle
from heurkit_routing._model.faults import quoted
from heurkit_routing._model.streets import Streets
from heurkit_routing._model.timescale import SECONDS_IN, Timescale
from heurkit_routing_io._common.remarks import Remarks
from heurkit_routing_io._settings import DEFAULT_KMH, ReadOptions
from heurkit_routing_io._tables.assembly.matrices import read_road_times
from heurkit_routing_io._tables.assembly.records import Entry
from heurkit_routing_io._tables.cells.bare_numbers import BareNumbers
from heurkit_routing_io._tables.columns.header import Column
from heurkit_routing_io._tables.columns.locations import geocoding_advice


@attrs.frozen(eq=False)
class Travel:
    cost: Values | Callable[[Values], Values]
    """Straight lines are measured once the rows are chosen, which spares a second matrix."""
    time_per_cost: float
    unit: str
    is_time: bool = False
    """Whether `cost` is a time, and not a distance."""
    lengths: Callable[[Values], Values] | None = None
    """The km beside a time, where they are known."""
    streets: Streets | None = None


Travels: TypeAlias = Mapping[str | None, Travel]
"""By the profile of a vehicle."""


def by_straight_lines(
    entries: list[Entry],
    is_geographic: bool,
    scale: Timescale,
    options: ReadOptions,
    remarks: Remarks,
) -> Travel:
    if options.matrix_unit:
        raise InputError("problem.matrix_unit has no effect without problem.matrix; remove it")
    points = np.array([entry.point for entry in entries])
    hour = 3600 / SECONDS_IN[scale.unit] if scale.unit else 1.0
    assumed = "" if options.speed else ", which was assumed (problem.speed)"
    if is_geographic:
        speed = options.speed or DEFAULT_KMH
        remarks.notes.append(f"Travel is great-circle km, driven at {speed:g} km/h{assumed}.")
        return Travel(lambda rows: great_circle(points[rows]), hour / speed, "km")
    has_clock = scale.style != "number"
    if has_clock and options.speed is None:
        raise InputError(
            "x and y beside clock times need problem.speed, in distance per hour. If they are "
            "degrees, name them with problem.columns.lon and problem.columns.lat"
        )
    speed, per = options.speed or 1.0, "hour" if has_clock else scale.unit[:-1] or "unit of time"
    remarks.notes.append(
        f"Travel is straight-line distance, driven at {speed:g} per {per}{assumed}."
    )
    return Travel(lambda rows: euclidean(points[rows]), (hour if has_clock else 1.0) / speed, "")


def by_server(
    entries: list[Entry],
    profiles: list[str | None],
    scale: Timescale,
    numbers: BareNumbers,
    options: ReadOptions,
    remarks: Remarks,
) -> Travels:
    from heurkit_routing_io._roads.osrm import Inquiry

    if not scale.unit:
        raise numbers.unit_needed()
    places = [(quoted(entry.label), entry.point) for entry in entries if entry.point]
    inquiry = Inquiry(options, places, km_a_unit=1)
    ways = inquiry.ways(profiles)
    remarks.notes += inquiry.notes
    remarks.warnings += inquiry.warnings
    travels = {
        own: Travel(
            own.seconds, 1 / SECONDS_IN[scale.unit], "seconds", True, own.lengths, own.streets
        )
        for own in ways.values()
    }
    return {profile: travels[own] for profile, own in ways.items()}


def by_road(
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
    return Travel(matrix, SECONDS_IN[unit] / SECONDS_IN[scale.unit] if unit else 1.0, unit, True)


def require_points(entries: list[Entry], columns: list[Column], remarks: Remarks) -> None:
    cause = "has no coordinates; each stop needs them, unless problem.matrix is set"
    for number, entry in enumerate(entry for entry in entries if not entry.point):
        remarks.faults.add(entry.place, cause if number else cause + geocoding_advice(columns))
