"""Builds a table's vehicles: one `Vehicle` for each shift of each `VehicleSpec`."""

import functools
import itertools
import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from heurkit import InputError
from heurkit_routing._model.faults import some
from heurkit_routing._model.limits import require_few_breaks, require_fleet_size
from heurkit_routing._model.timescale import MINUTES_PER_DAY
from heurkit_routing._model.vehicle import Break, Vehicle
from heurkit_routing._model.windows import OPEN_SHIFT, Window
from heurkit_routing_io._tables.assembly.depots import ANYWHERE, RouteEnds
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
    is_one_of_several: bool


class FleetBuilder:
    def __init__(
        self, specs: list[VehicleSpec], ends: list[RouteEnds], axis: TimeAxis, context: TableContext
    ) -> None:
        self._axis, self._context, self._duties, idle = axis, context, list[_Duty](), []
        pairs = list(zip(specs, ends, strict=True))
        shared = (route.depot for spec, route in pairs if spec.options.start in (None, ANYWHERE))
        common = next(shared, None)
        for spec, route in pairs:
            if common and not (spec.shift.hours or route.depot.hours):
                route = route._replace(depot=common)
            shifts = _shifts_of(spec.shift, route, common, axis, context)
            self._duties += [_Duty(spec, route, shift, len(shifts) > 1) for shift in shifts]
            if shifts:  # each break falls in one of them at least
                require_few_breaks(f"vehicle {spec.id}", -(-len(spec.breaks) // len(shifts)))
            idle += [] if shifts else [spec.id]
            require_fleet_size("with a vehicle for each shift", len(self._duties) or 1)
        context.faults.check()
        if not self._duties:
            raise InputError("problem.vehicles: no vehicle has a shift while its depot is open")
        if idle:
            context.warn(f"Not used, for want of a shift in depot hours: {some(idle)}.")
        self.shifts = {duty.shift for duty in self._duties}
        self._has_several_shifts = any(duty.is_one_of_several for duty in self._duties)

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
                **duty.spec.attributes(builder.length),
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
        if spec.is_named or not isinstance(spec.id, int) or not duty.is_one_of_several:
            return "" if spec.options.id is None else spec.options.name
        is_alone = all(other.spec is spec for other in self._duties)
        return ("" if is_alone else f"vehicle {spec.id}, ") + self._shift_label(duty)

    def _shift_label(self, duty: _Duty) -> str:
        """The day, with the time if the vehicle has another shift on it."""
        if not duty.is_one_of_several:
            return ""
        spec, date_of = duty.spec, self._axis.date_of
        days = [date_of(other.shift[0]) for other in self._duties if other.spec is spec]
        day = date_of(duty.shift[0])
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
            shifts = _each_day(primary, read_shifts(common.hours, axis), axis)
        elif not (shifts := read_shifts(primary.hours, axis)) and primary is depot:
            raise CellError("the depot is closed on the day that is planned")
    context.faults.check()
    found = []
    for opens, closes in shifts:
        workday = Workday((opens, closes), axis)
        if (other := depot if primary is vehicle else vehicle).hours:
            # A single time is a departure time, and leaves the end open.
            windows = [(a, b if a < b else math.inf) for a, b in _windows(other, workday, context)]
            if not (met := [(a, b) for a, b in windows if a < closes and b > opens]):
                continue
            opens, closes = max(opens, min(met)[0]), min(closes, max(b for _, b in met))
        if end is not None and end is not depot and end.hours:
            closes = min(closes, max((b for _, b in _windows(end, workday, context)), default=-1))
            if closes < opens:
                context.faults.add(end.where, "the end point closes before the shift starts")
        found.append((opens, max(opens, closes)))
    return found


def _has_start_time(records: Iterable[Record], axis: TimeAxis) -> bool:
    """Whether some window opens at a time, and not just on a day."""
    spans = (s for record in records for hours in record.hours for s in hours.on(axis.day(0)))
    return any(opens and (opens.minutes, opens.number) != (None, None) for opens, _ in spans)


def has_several_dates(hours: Sequence[Hours]) -> bool:
    return len({span for one in hours for span in one.spans if all(span) and is_dated(span)}) > 1


def _each_day(record: Record, dated: list[Window], axis: TimeAxis) -> list[Window]:
    """The record's shifts on each day of `dated`. One with no end is over at midnight."""
    return [
        (opens, closes if closes < math.inf else (day + 1) * MINUTES_PER_DAY)
        for day in sorted({int(opens // MINUTES_PER_DAY) for opens, _ in dated})
        for opens, closes in read_shifts(record.hours, axis, day)
    ]


def _is_dated(record: Record) -> bool:
    return any(is_dated(span) for hours in record.hours for span in hours.spans)


def _windows(record: Record, workday: Workday, context: TableContext) -> list[Window]:
    found = []
    for hours in record.hours:
        with context.at(hours.where):
            found += workday.windows(hours)
    return found
