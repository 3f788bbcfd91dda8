"""Runs the stages of the table reader, from the rows of a table of stops to an instance."""

from collections.abc import Iterator
from typing import cast

import attrs

from heurkit_routing._model.faults import quoted
from heurkit_routing._model.instance import Instance
from heurkit_routing._model.timescale import TimeUnit
from heurkit_routing_io._common.sequences import first_indexes
from heurkit_routing_io._settings import ReadOptions
from heurkit_routing_io._tables.assembly.attributes import read_stop_attributes
from heurkit_routing_io._tables.assembly.dates import only_day, records_of_the_day
from heurkit_routing_io._tables.assembly.depots import DepotFinder, depots_of, without_depot_repeats
from heurkit_routing_io._tables.assembly.drivers import assign_drivers, drivers_in
from heurkit_routing_io._tables.assembly.fleet import FleetBuilder, has_several_dates
from heurkit_routing_io._tables.assembly.records import (
    CellReader,
    Record,
    list_records,
    require_points,
    rows_of_stops,
)
from heurkit_routing_io._tables.assembly.stops import StopBuilder
from heurkit_routing_io._tables.assembly.time_units import choose_axis
from heurkit_routing_io._tables.assembly.vehicle_specs import VehicleSpec, read_vehicle_times
from heurkit_routing_io._tables.assembly.visits import merge_visits
from heurkit_routing_io._tables.columns.checks import MappedColumnCheck, UnmappedColumnCheck
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.fleet_columns import FleetColumnFinder
from heurkit_routing_io._tables.columns.header import Column, columns_used
from heurkit_routing_io._tables.columns.inference import order_in_title
from heurkit_routing_io._tables.columns.locations import require_coordinates
from heurkit_routing_io._tables.columns.mapping import PLAIN_ATTRIBUTES, ColumnMapping
from heurkit_routing_io._tables.files.rows import Row
from heurkit_routing_io._tables.travel import read_travel
from heurkit_routing_io._tables.vehicle_table import list_vehicles


class StopTable:
    """A table of stops. The constructor maps the columns and finds the depots."""

    def __init__(self, rows: list[Row], context: TableContext) -> None:
        self.context, options = context, context.options
        options.require_only("a table", *attrs.fields_dict(ReadOptions).keys() - {"rounding"})
        header, body = context.map_stop_columns(rows)
        require_coordinates(header, context)
        body = rows_of_stops(body, header, context)
        self.specs, self.capacities = self._list_vehicles()
        MappedColumnCheck(header, context).check(body)
        UnmappedColumnCheck(header, context).check()
        context.faults.check()

        self.mapping, self.day = context.mapping, options.date
        context.infer_notation(_numeric_columns(self.mapping))
        self.reader = CellReader(len(header.cells), context)
        self.records = self.all_rows = list_records(body, self.mapping)
        vehicles = [spec.options for spec in self.specs]
        self.ends = DepotFinder(context).ends_of(vehicles, self.records)

    def has_several_shifts(self) -> bool:
        """Whether the depot has several dated shifts. Call this or `instance`, but not both."""
        rows = [record for record in self.records if record.id == self.ends[0].depot.id]
        for record in rows:
            self.reader.fill(record)
        return has_several_dates([hours for record in rows for hours in record.hours])

    def instance(self) -> Instance:
        mapping, context = self.mapping, self.context
        served = self._read_cells()
        read_vehicle_times(self.specs, context)
        dates = self._dates_by_row()
        self._note_columns()
        read_stop_attributes(served, self.capacities, context)
        for column in mapping.attributes.get("driver", []):
            assign_drivers(served, column, self.specs, context)
        settings = dict.fromkeys(one for spec in self.specs for one in (*spec.breaks, spec.shift))
        axis = choose_axis(self.records, list(settings), self.day, context)
        fleet, scale = FleetBuilder(self.specs, self.ends, axis, context), axis.timescale
        builder = StopBuilder(axis, fleet.shifts, context)
        if "date" in mapping.single and builder.spans_days:
            cause = "the shift is longer than a day, so write each date into its window"
            context.faults.add(quoted(mapping.single["date"].label), cause)
        stops = [builder.make_stop(record, dates) for record in served]
        context.faults.check()
        vehicles = fleet.vehicles(builder)
        context.faults.check()
        travel = read_travel(self.records, self.all_rows, vehicles, scale, context)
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
            notes=context.notes,
            warnings=context.warnings,
            parse_number=context.notation.number,
        )

    def _list_vehicles(self) -> tuple[list[VehicleSpec], list[Column]]:
        """List the vehicles, and map the columns of the loads, skills and drivers they have."""
        context, options = self.context, self.context.options
        if (drivers := context.mapping.chosen.get("driver")) and options.vehicles is None:
            context.options = attrs.evolve(options, vehicles=len(drivers_in(drivers[0].cells)) or 1)
        in_km = ["max_distance"] if options.roads else ["max_distance", "rate"]
        is_measured = context.mapping.is_geographic and not options.matrix
        specs, capacities = list_vehicles(context, in_km if is_measured else ())
        finder = FleetColumnFinder(context)
        if dimensions := max(len(spec.values.get("capacity", ())) for spec in specs):
            finder.loads(dimensions, capacities)
        if any(spec.values.get("skills") for spec in specs):
            finder.labels("skills", "skills")
        if drivers or specs[1:]:
            finder.labels("driver", "drivers")
        return specs, capacities

    def _read_cells(self) -> list[Record]:
        """Parse, filter and merge the records, and return those that are not depots."""
        context, options, records = self.context, self.context.options, self.records
        if self.day and "date" in self.mapping.single:
            records, self.ends = records_of_the_day(records, self.ends, self.day, context)
        for record in records:
            self.reader.fill(record)
        context.faults.check()
        self.records = merge_visits(without_depot_repeats(records, self.ends, context), context)
        if not options.matrix:
            require_points(self.records, context)
        context.faults.check()
        if options.matrix or options.roads:
            places = self.records if options.matrix else [one.point for one in self.records]
            for record, location in zip(self.records, first_indexes(places), strict=True):
                record.location = location
        depots = depots_of(self.ends)
        return [record for record in self.records if record not in depots]

    def _dates_by_row(self) -> Column | None:
        """The date column if several days are planned. Otherwise it only sets `day`."""
        dates = None if self.day else self.mapping.single.get("date")
        shifts = (*(spec.shift for spec in self.specs), *(route.depot for route in self.ends))
        if dates and not has_several_dates([hours for record in shifts for hours in record.hours]):
            self.day = only_day(dates, self.context.notation)
            return None
        return dates

    def _note_columns(self) -> None:
        context, roles, used = self.context, self.mapping.all_roles(), {}
        for column in filter(roles.__contains__, context.columns):
            role = roles[column]
            if role == "position" and not order_in_title(column):
                role = "position, latitude first"
            used[column] = "" if column.label.lower().startswith(role) else role
        context.note(columns_used(used))
        if ignored := [column.label for column in context.columns if column not in roles]:
            context.note(f"Columns ignored: {', '.join(ignored)}.")
        if "id" not in self.mapping.single:
            context.note("No column gives ids, so they count from 0.")
        if self.day:
            context.note(f"The day that is planned is {self.day:%A}, {self.day}.")


def _numeric_columns(mapping: ColumnMapping) -> Iterator[Column]:
    """The mapped columns whose cells show how the table writes numbers and dates."""
    yield from (column for column, role in mapping.roles().items() if role not in ("id", "name"))
    for name in ("demand", "pickup", *PLAIN_ATTRIBUTES):
        yield from mapping.attributes.get(name, [])
