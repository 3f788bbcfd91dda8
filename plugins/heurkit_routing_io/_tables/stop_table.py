"""From the rows of a table to an instance, a step at a time."""

import datetime
import itertools
from collections.abc import Callable
from typing import NamedTuple, cast

import attrs

from heurkit import InputError
from heurkit_routing._model.faults import quoted
from heurkit_routing._model.instance import Instance
from heurkit_routing._model.timescale import Timescale, TimeUnit
from heurkit_routing._model.vehicle import Vehicle
from heurkit_routing_io._settings import ReadOptions
from heurkit_routing_io._tables.assembly.attributes import read_priorities, read_stop_attributes
from heurkit_routing_io._tables.assembly.dates import is_due, only_day, records_of_the_day
from heurkit_routing_io._tables.assembly.depots import DepotFinder, depots_of, without_depot_repeats
from heurkit_routing_io._tables.assembly.details import DetailReader
from heurkit_routing_io._tables.assembly.drivers import assign_drivers, drivers_in
from heurkit_routing_io._tables.assembly.fleet import FleetBuilder
from heurkit_routing_io._tables.assembly.records import (
    CellReader,
    Record,
    list_records,
    rows_of_stops,
)
from heurkit_routing_io._tables.assembly.setting_times import break_records
from heurkit_routing_io._tables.assembly.shifts import has_several_dates
from heurkit_routing_io._tables.assembly.stops import StopBuilder
from heurkit_routing_io._tables.assembly.time_units import choose_axis
from heurkit_routing_io._tables.assembly.visits import merge_visits
from heurkit_routing_io._tables.cells.bare_numbers import BareNumbers
from heurkit_routing_io._tables.cells.notation import Notation
from heurkit_routing_io._tables.columns.checks import MappedColumnCheck, UnmappedColumnCheck
from heurkit_routing_io._tables.columns.fleet_columns import FleetColumnFinder
from heurkit_routing_io._tables.columns.header import Column, find_body
from heurkit_routing_io._tables.columns.inference import order_in_title
from heurkit_routing_io._tables.columns.locations import require_coordinates
from heurkit_routing_io._tables.columns.mapping import PLAIN_ATTRIBUTES, ColumnMapping, map_columns
from heurkit_routing_io._tables.diagnostics import Diagnostics
from heurkit_routing_io._tables.files.rows import Row
from heurkit_routing_io._tables.travel import (
    Travel,
    by_matrix,
    by_server,
    by_straight_lines,
    require_points,
)
from heurkit_routing_io._tables.vehicle_table import VehicleSpecs, list_vehicles


class RawTable(NamedTuple):
    rows: list[Row]
    diagnostics: Diagnostics
    usual_mark: str | None
    """The decimal mark to assume where no cell shows one."""


class StopTable:
    """Making it finds which column holds what, and which rows are depots."""

    def __init__(self, source: RawTable, options: ReadOptions) -> None:
        options.require_only("a table", *attrs.fields_dict(ReadOptions).keys() - {"rounding"})
        self.options, self.diagnostics, self.day = (
            options,
            (diagnostics := source.diagnostics),
            options.date,
        )
        header, self.columns, body = find_body(source.rows, options.columns, diagnostics)
        self.mapping = mapping = map_columns(
            self.columns, body, options.columns, bool(options.matrix)
        )
        require_coordinates(header, mapping, self.columns, options)
        body = rows_of_stops(body, header, mapping, diagnostics)
        self.specs, self.capacities = self._vehicle_specs()
        MappedColumnCheck(mapping, header, diagnostics).check(body)
        UnmappedColumnCheck(mapping, header, diagnostics).check(self.columns, bool(options.date))
        diagnostics.faults.check()

        timed = [column for column, role in mapping.roles().items() if role not in ("id", "name")]
        counted = (
            mapping.attributes.get(name, []) for name in ("demand", "pickup", *PLAIN_ATTRIBUTES)
        )
        written = (cell for column in itertools.chain(timed, *counted) for cell in column.cells)
        self.notation = Notation(
            written, options.decimal_mark, options.date_order, source.usual_mark
        )
        self.reader = CellReader(mapping, len(header.cells), self.notation, diagnostics)
        self.records = self.all_rows = list_records(body, mapping)
        finder = DepotFinder(mapping, self.columns, options, diagnostics)
        self.ends = finder.ends_of([spec.options for spec in self.specs], self.records)

    def has_several_shifts(self) -> bool:
        """It reads the rows of the depot alone, and so is asked instead of `instance`."""
        rows = [record for record in self.records if record.id == self.ends[0].depot.id]
        for record in rows:
            self.reader.fill(record)
        return has_several_dates([hours for record in rows for hours in record.hours])

    def instance(self) -> Instance:
        mapping, options, diagnostics = self.mapping, self.options, self.diagnostics
        served, settings = self._read_cells(), self._read_settings()
        dates = self._dates_by_row()
        diagnostics.notes += _notes_on_columns(mapping, self.columns, self.day)
        self._read_attributes(served)
        axis, numbers = choose_axis(self.records, settings, mapping, options, self.day, diagnostics)
        fleet, scale = FleetBuilder(self.specs, self.ends, axis, diagnostics), axis.timescale
        shows_names = mapping.single.get("id") is not mapping.single.get("name")
        builder = StopBuilder(
            axis, fleet.shifts, shows_names, DetailReader(mapping, self.columns), diagnostics
        )
        if "date" in mapping.single and builder.spans_days:
            cause = "the shift is longer than a day, so write each date into its window"
            diagnostics.faults.add(quoted(mapping.single["date"].label), cause)
        stops = [builder.make_stop(record, self._days_of(record, dates)) for record in served]
        diagnostics.faults.check()
        vehicles = fleet.vehicles(builder)
        diagnostics.faults.check()
        travel = self._travel(vehicles, scale, numbers)
        builder.report(served, self.ends)
        return Instance(
            stops,
            vehicles,
            roads=travel.roads,
            speed=travel.speed,
            time_unit=cast(TimeUnit, scale.unit) or None,
            time_style=scale.style,
            date=scale.first_day or self.day,
            cost_unit="" if any(vehicle.is_priced for vehicle in vehicles) else travel.cost_unit,
            notes=diagnostics.notes,
            warnings=diagnostics.warnings,
            parse_number=self.notation.number,
        )

    def _travel(self, vehicles: list[Vehicle], scale: Timescale, numbers: BareNumbers) -> Travel:
        records, options, diagnostics = self.records, self.options, self.diagnostics
        if options.roads is not None:
            return by_server(records, vehicles, scale, numbers, options, diagnostics)
        if not options.matrix:
            return by_straight_lines(self.mapping.is_geographic, scale, options, diagnostics)
        if measured := [vehicle for vehicle in vehicles if vehicle.needs_distances]:
            key, other = (
                ("distance_rate", "rate")
                if measured[0].distance_rate
                else ("max_distance", "max_driving")
            )
            raise InputError(
                f"problem.vehicles, {key}: problem.matrix has times alone; use {other}"
            )
        return by_matrix(records, self.all_rows, scale, numbers, options, diagnostics)

    def _vehicle_specs(self) -> VehicleSpecs:
        """The vehicles, and the columns that they give a meaning to."""
        options, drivers = self.options, self.mapping.chosen.get("driver")
        if drivers and options.vehicles is None:
            options = attrs.evolve(options, vehicles=len(drivers_in(drivers[0].cells)) or 1)
        in_km = ["max_distance"] if options.roads else ["max_distance", "rate"]
        is_measured = self.mapping.is_geographic and not options.matrix
        specs, capacities = listed = list_vehicles(
            options, self.diagnostics, in_km if is_measured else ()
        )
        finder = FleetColumnFinder(self.mapping, self.columns, self.diagnostics)
        if dimensions := max(len(spec.values.get("capacity", ())) for spec in specs):
            finder.loads(dimensions, capacities)
        if any(spec.values.get("skills") for spec in specs):
            finder.labels("skills", "skills")
        if drivers or specs[1:]:
            finder.labels("driver", "drivers")
        return listed

    def _read_cells(self) -> list[Record]:
        """Keep the entries that are planned, and give those that are stops."""
        mapping, diagnostics, records = self.mapping, self.diagnostics, self.records
        if self.day and (dates := mapping.single.get("date")):
            records, self.ends = records_of_the_day(
                records, self.ends, dates, self.day, self.notation, diagnostics
            )
        for record in records:
            self.reader.fill(record)
        diagnostics.faults.check()
        self.records = merge_visits(
            without_depot_repeats(records, self.ends, diagnostics), mapping, diagnostics
        )
        if not self.options.matrix:
            require_points(self.records, self.columns, diagnostics)
        diagnostics.faults.check()
        for location, record in enumerate(self.records):
            record.location = location if self.options.matrix or self.options.roads else None
        depots = depots_of(self.ends)
        return [record for record in self.records if record not in depots]

    def _read_settings(self) -> list[Record]:
        """The breaks and the shifts, which go on the table's axis of time."""
        context = self.notation, self.diagnostics, self.mapping.single.get("service")
        breaks = break_records(self.options.breaks or [], *context)
        for spec in self.specs:
            spec.read_times(breaks, *context)
        self.diagnostics.faults.check()
        return list(dict.fromkeys(one for spec in self.specs for one in (*spec.breaks, spec.shift)))

    def _dates_by_row(self) -> Column | None:
        """The column of dates, if several days are planned. Else it gives the one day."""
        dates = None if self.day else self.mapping.single.get("date")
        shifts = (*(spec.shift for spec in self.specs), *(own.depot for own in self.ends))
        if dates and not has_several_dates([hours for record in shifts for hours in record.hours]):
            self.day = only_day(dates, self.notation)
            return None
        return dates

    def _days_of(self, record: Record, dates: Column | None) -> Callable[[datetime.date], bool]:
        return lambda day: not dates or is_due(record, day, dates, self.notation, self.diagnostics)

    def _read_attributes(self, served: list[Record]) -> None:
        mapping, notation, diagnostics = self.mapping, self.notation, self.diagnostics
        for column in mapping.attributes.get("priority", []):
            read_priorities(served, column, column in mapping.named, notation, diagnostics)
        read_stop_attributes(served, mapping, self.capacities, notation, diagnostics)
        for column in mapping.attributes.get("driver", []):
            assign_drivers(served, column, self.specs, diagnostics)


def _notes_on_columns(
    mapping: ColumnMapping, columns: list[Column], day: datetime.date | None
) -> list[str]:
    roles, used = mapping.all_roles(), []
    for column in filter(roles.__contains__, columns):
        role = roles[column]
        if role == "position" and not order_in_title(column):
            role = "position, latitude first"
        used.append(column.label + f" (as {role})" * (not column.label.lower().startswith(role)))
    ignored = ", ".join(column.label for column in columns if column not in roles)
    notes = [f"Columns used: {', '.join(used)}.", ignored and f"Columns ignored: {ignored}."]
    notes.append("" if "id" in mapping.single else "No column gives ids, so they count from 0.")
    notes.append(f"The day that is planned is {day:%A}, {day}." if day else "")
    return list(filter(None, notes))
