"""Runs the stages of the table reader, from the rows of a table of stops to an instance."""

import contextlib
from typing import cast

import attrs

from heurkit import InputError
from heurkit_routing._model.faults import quoted
from heurkit_routing._model.instance import Instance
from heurkit_routing._model.timescale import TimeUnit
from heurkit_routing_io._common.report import Fate, TableReport
from heurkit_routing_io._common.sequences import first_indexes
from heurkit_routing_io._tables.accounts import note_reading, reports
from heurkit_routing_io._tables.assembly.attributes import read_stop_attributes
from heurkit_routing_io._tables.assembly.dates import calendar_of, only_day, records_of_the_day
from heurkit_routing_io._tables.assembly.depots import report_depots, without_depot_repeats
from heurkit_routing_io._tables.assembly.drivers import assign_drivers
from heurkit_routing_io._tables.assembly.fleet import FleetBuilder, has_several_dates
from heurkit_routing_io._tables.assembly.records import CellReader, Record, require_points
from heurkit_routing_io._tables.assembly.stops import StopBuilder
from heurkit_routing_io._tables.assembly.time_units import choose_axis
from heurkit_routing_io._tables.assembly.vehicle_specs import read_vehicle_times
from heurkit_routing_io._tables.assembly.visits import merge_visits
from heurkit_routing_io._tables.cells.time_axis import TimeAxis
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.header import Column
from heurkit_routing_io._tables.columns.loads import dimensions_of, unit_name
from heurkit_routing_io._tables.layout import map_tables
from heurkit_routing_io._tables.travel import read_travel


class StopTable:
    """A table of stops, with those of its vehicles and depots. Call only one of its methods."""

    def __init__(self, context: TableContext) -> None:
        self._context, self._day = context, context.options.date

    def holds_fleet(self) -> bool:
        """Whether there is a sheet of vehicles, or the depot has several dated shifts."""
        if "vehicle" in self._context.companions:
            return True
        layout = map_tables(self._context)
        depot = layout.depots.routes[0].depot
        rows = [] if depot.source else [one for one in layout.rows if one.id == depot.id]
        for record in rows:
            CellReader(self._context).fill(record)
        return has_several_dates([hours for record in rows or [depot] for hours in record.hours])

    def reports(self) -> list[TableReport]:
        """How the tables are read, as far as they can be."""
        with contextlib.suppress(InputError):
            return reports(self._context, self._read().timescale)
        return reports(self._context, None)

    def instance(self) -> Instance:
        context, axis = self._context, self._read()
        layout, scale, dates = self._layout, axis.timescale, context.mapping.single.get("date")
        fleet = FleetBuilder(layout.specs, layout.depots, axis, context)
        builder = StopBuilder(axis, fleet.shifts, context)
        if dates and builder.spans_days:
            cause = "the shift is longer than a day, so write each date into its window"
            context.faults.add(quoted(dates.label), cause)
        stops = [builder.make_stop(record, self._dates) for record in self._served]
        context.faults.check()
        vehicles = fleet.vehicles(builder)
        context.faults.check()
        travel = read_travel(self._places, layout.all_rows, vehicles, scale, context)
        builder.report(self._served, layout.depots)
        return Instance(
            stops,
            vehicles,
            roads=travel.roads,
            speed=travel.speed,
            time_unit=cast(TimeUnit, scale.unit) or None,
            time_style=scale.style,
            date=scale.first_day or self._day,
            cost_unit="" if any(vehicle.is_priced for vehicle in vehicles) else travel.cost_unit,
            distance_unit=travel.distance_unit,
            load_units=map(unit_name, dimensions_of(context)),
            notes=context.notes,
            warnings=context.warnings,
            parse_number=context.notation.number,
        )

    def _read(self) -> TimeAxis:
        """Map the columns, parse every cell, and choose the axis for their times."""
        context = self._context
        self._layout = layout = map_tables(context)
        self._places = self._read_places()
        depots = set(layout.depots.records)
        self._served = [record for record in self._places if record not in depots]
        context.fates |= {record.row.number: Fate("stop") for record in self._served}
        report_depots(layout.depots, self._served, layout.signs, context)
        read_vehicle_times(layout.specs, context)
        self._dates = self._dates_by_row()
        note_reading(context)
        if self._day:
            context.note(f"The day that is planned is {self._day:%A}, {self._day}.")
        read_stop_attributes(self._served, context)
        for column in context.mapping.attributes.get("driver", []):
            assign_drivers(self._served, column, layout.specs, context)
        settings = dict.fromkeys(one for spec in layout.specs for one in (*spec.breaks, spec.shift))
        calendar = [layout.depots.calendar] if layout.depots.calendar else []
        return choose_axis(self._places + calendar, list(settings), self._day, context)

    def _read_places(self) -> list[Record]:
        """Parse, filter and merge the rows. The result has the stops and the depots."""
        context, options, layout = self._context, self._context.options, self._layout
        records, reader = layout.rows, CellReader(context)
        if self._day and "date" in context.mapping.single:
            records, layout.depots = records_of_the_day(records, layout.depots, self._day, context)
        for record in records:
            reader.fill(record)
        context.faults.check()
        records = without_depot_repeats(records, layout.depots, layout.signs, context)
        records = self._with_outside_depots(merge_visits(records, context))
        if not options.matrix:
            require_points(records, context)
        context.faults.check()
        if options.matrix or options.roads:
            places = records if options.matrix else [one.point for one in records]
            for record, location in zip(records, first_indexes(places), strict=True):
                record.location = location
        return records

    def _with_outside_depots(self, records: list[Record]) -> list[Record]:
        """Put the depots that are no rows before the rows, under ids that no row has."""
        layout, ids = self._layout, {record.id for record in records}
        for depot in layout.outside:
            while depot.id in ids:
                depot.id = f"Depot {depot.id}"
            ids.add(depot.id)
        layout.all_rows[:0] = layout.outside
        for index, record in enumerate(layout.all_rows):
            record.index = index
        return layout.outside + records

    def _dates_by_row(self) -> Column | None:
        """The date column if several days are planned. Otherwise it only sets the day."""
        dates, depots = self._context.mapping.single.get("date"), self._layout.depots
        if self._day or not dates:
            return None
        shifts = [spec.shift for spec in self._layout.specs] + [one.depot for one in depots.routes]
        shifts += [depots.common] if depots.common else []
        if has_several_dates([hours for record in shifts for hours in record.hours]):
            return dates
        is_roster = any(one.is_weekly for spec in self._layout.specs for one in spec.shift.hours)
        if is_roster and (calendar := calendar_of(dates, self._context)):
            self._layout.depots = attrs.evolve(depots, calendar=calendar)
            return dates
        self._day = only_day(dates, self._context.notation)
        return None
