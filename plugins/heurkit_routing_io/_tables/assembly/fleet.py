"""Builds a table's vehicles: one `Vehicle` for each shift of each `VehicleSpec`."""

import functools
import itertools
import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from heurkit import InputError
from heurkit_routing._model.faults import quoted, some
from heurkit_routing._model.limits import require_few_breaks, require_fleet_size
from heurkit_routing._model.timescale import MINUTES_PER_DAY
from heurkit_routing._model.vehicle import Break, Vehicle
from heurkit_routing._model.windows import OPEN_SHIFT, Window
from heurkit_routing_io._tables.assembly.depots import Depots, RouteEnds
from heurkit_routing_io._tables.assembly.records import Record
from heurkit_routing_io._tables.assembly.stops import StopBuilder
from heurkit_routing_io._tables.assembly.vehicle_specs import VehicleSpec
from heurkit_routing_io._tables.cells.hours import Hours
from heurkit_routing_io._tables.cells.time_axis import TimeAxis, is_dated
from heurkit_routing_io._tables.cells.workday import Workday, read_shifts
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.diagnostics import CellError


class _Duty(NamedTuple):
    """One shift of one vehicle, which becomes one `Vehicle` of the model."""

    spec: VehicleSpec
    ends: RouteEnds
    shift: Window
    reload_places: list[Record]


class FleetBuilder:
    def __init__(
        self, specs: list[VehicleSpec], depots: Depots, axis: TimeAxis, context: TableContext
    ) -> None:
        self._axis, self._context, self._duties = axis, context, list[_Duty]()
        self._shifts_by_id: dict[int | str, list[Window]] = {}
        """Specs share an id if a vehicle's shifts differ in more than time."""
        common = depots.common
        for spec, route, reloads in zip(specs, depots.routes, depots.reloads, strict=True):
            if common and not (spec.shift.hours or route.depot.hours):
                route = route._replace(depot=common)
            shifts = _shifts_of(spec.shift, route, depots.calendar or common, axis, context)
            self._duties += [_Duty(spec, route, shift, reloads) for shift in shifts]
            if shifts:  # each break falls in one of them at least
                require_few_breaks(f"vehicle {spec.id}", -(-len(spec.breaks) // len(shifts)))
            earlier = self._shifts_by_id.setdefault(spec.id, [])
            if any(a < d and c < b for a, b in earlier for c, d in shifts):
                context.faults.add(
                    "problem.vehicles",
                    f"the id {quoted(str(spec.id))} is repeated, with shifts that overlap",
                )
            earlier += shifts
            require_fleet_size("with a vehicle for each shift", len(self._duties) or 1)
        context.faults.check()
        if not self._duties:
            raise InputError("problem.vehicles: no vehicle has a shift while its depot is open")
        if idle := [id for id, shifts in self._shifts_by_id.items() if not shifts]:
            context.warn(f"Not used, for want of a shift in depot hours: {some(idle)}.")
        self.shifts = {duty.shift for duty in self._duties}
        self._has_several_shifts = any(shifts[1:] for shifts in self._shifts_by_id.values())

    def vehicles(self, builder: StopBuilder) -> list[Vehicle]:
        depot, axis = functools.cache(builder.make_depot), self._axis
        duties = enumerate(zip(self._duties, self._breaks(builder), strict=True), 1)
        return [
            Vehicle(
                self._id(duty, number),
                depot(duty.ends.start),
                end=depot(duty.ends.end),
                name=self._name(duty),
                shift=duty.shift,
                just_in_time=not _has_start_time((duty.spec.shift, duty.ends.depot), axis),
                breaks=breaks,
                **duty.spec.attributes(
                    functools.partial(builder.on_axis, [Workday(duty.shift, axis)]),
                    filter(None, map(depot, duty.reload_places)),
                    self._context,
                ),
            )
            for number, (duty, breaks) in duties
        ]

    def _breaks(self, builder: StopBuilder) -> list[tuple[Break, ...]]:
        """Each duty's breaks. A break that fits only some shifts is dropped from the others."""
        by_duty = [[(one, duty.shift) for one in duty.spec.breaks] for duty in self._duties]
        pairs = dict.fromkeys(itertools.chain.from_iterable(by_duty))
        breaks = {pair: builder.make_break(*pair) for pair in pairs}
        fitting = {pair for pair, pause in breaks.items() if _fits(pause, pair[1])}
        taken = {one for one, _ in fitting}
        skipped = [pair for pair in breaks if pair not in fitting and pair[0] in taken]
        for one, shift in skipped[:5]:
            when = self._axis.timescale.window(*shift)
            self._context.note(f"The shift {when} goes without break {one.label}.")
        return [tuple(breaks[pair] for pair in pairs if pair not in skipped) for pairs in by_duty]

    def _id(self, duty: _Duty, number: int) -> int | str:
        """A duty's vehicle id. Unnamed vehicles are numbered on through their shifts."""
        if not self._has_several_shifts:
            return duty.spec.id
        if isinstance(duty.spec.id, int) and not duty.spec.is_named:
            return number
        return f"{duty.spec.id} {self._shift_label(duty)}".strip()

    def _name(self, duty: _Duty) -> str:
        spec = duty.spec
        if spec.is_named or not isinstance(spec.id, int) or not self._shifts_by_id[spec.id][1:]:
            return "" if spec.options.id is None else spec.options.name
        is_alone = all(other.spec is spec for other in self._duties)
        return ("" if is_alone else f"vehicle {spec.id}, ") + self._shift_label(duty)

    def _shift_label(self, duty: _Duty) -> str:
        """The day, with the time if the vehicle has another shift on it."""
        days = [self._axis.date_of(opens) for opens, _ in self._shifts_by_id[duty.spec.id]]
        if not days[1:]:
            return ""
        day = self._axis.date_of(duty.shift[0])
        return str(day) if days.count(day) == 1 else self._axis.timescale.moment(duty.shift[0])


def _fits(pause: Break, shift: Window) -> bool:
    return any(max(a, shift[0]) <= min(b, shift[1] - pause.duration) for a, b in pause.windows)


def _shifts_of(
    vehicle: Record, ends: RouteEnds, common: Record | None, axis: TimeAxis, context: TableContext
) -> list[Window]:
    """A vehicle's shifts, if any, from its own hours and those of its start and end.

    Dated hours give the days, and undated hours shorten each day. With no dates of its own or at
    its start, a vehicle works on the days of the `common` depot.
    """
    _, end, depot = ends
    primary = vehicle if vehicle.hours and (_is_dated(vehicle) or not _is_dated(depot)) else depot
    shifts = [OPEN_SHIFT]
    with context.at(primary.hours[0].where if primary.hours else primary.where):
        if common and _is_dated(common) and not _is_dated(primary):
            shifts = _each_day(primary, read_shifts(common.hours, axis), axis, primary is vehicle)
        else:
            shifts = read_shifts(primary.hours, axis, is_vehicle=primary is vehicle)
            if not shifts and primary is depot:
                raise CellError("the depot is closed on the day that is planned")
    context.faults.check()
    found, other = [], depot if primary is vehicle else vehicle
    for shift in shifts:
        workday = Workday(shift, axis)
        parts = _overlaps(shift, _windows(other, workday, context)) if other.hours else [shift]
        if parts and other is depot:  # its closures do not end a shift, unlike a vehicle's own
            parts = [(parts[0][0], max(closes for _, closes in parts))]
        for opens, closes in parts:
            if end is not None and end is not depot and end.hours:
                closes = min(
                    closes, max((b for _, b in _windows(end, workday, context)), default=-1)
                )
                if closes < opens:
                    context.faults.add(end.where, "the end point closes before the shift starts")
            found.append((opens, max(opens, closes)))
    return found


def _overlaps(shift: Window, windows: list[Window]) -> list[Window]:
    """The parts of a shift that lie in windows. A single time is a departure, with an open end."""
    opens, closes = shift
    ranges = sorted({(a, b if a < b else math.inf) for a, b in windows})
    return [(max(opens, a), min(closes, b)) for a, b in ranges if a < closes and b > opens]


def _has_start_time(records: Iterable[Record], axis: TimeAxis) -> bool:
    """Whether some window opens at a time, and not just on a day."""
    spans = (s for record in records for hours in record.hours for s in hours.on(axis.day(0)))
    return any(opens and (opens.minutes, opens.number) != (None, None) for opens, _ in spans)


def has_several_dates(hours: Sequence[Hours]) -> bool:
    return len({span for one in hours for span in one.spans if all(span) and is_dated(span)}) > 1


def _each_day(
    record: Record, dated: list[Window], axis: TimeAxis, is_vehicle: bool
) -> list[Window]:
    """The record's shifts on each day of `dated`. One with no end is over at midnight."""
    return [
        (opens, closes if closes < math.inf else (day + 1) * MINUTES_PER_DAY)
        for day in sorted({int(opens // MINUTES_PER_DAY) for opens, _ in dated})
        for opens, closes in read_shifts(record.hours, axis, day, is_vehicle)
    ]


def _is_dated(record: Record) -> bool:
    return any(is_dated(span) for hours in record.hours for span in hours.spans)


def _windows(record: Record, workday: Workday, context: TableContext) -> list[Window]:
    found = []
    for hours in record.hours:
        with context.at(hours.where):
            found += workday.windows(hours)
    return found
