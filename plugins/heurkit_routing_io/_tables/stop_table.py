"""Runs the stages of the table reader, from the rows of a table of stops to an instance."""

from collections import Counter
from collections.abc import Iterator
from typing import cast

import attrs

from heurkit_routing._model.faults import quoted
from heurkit_routing._model.instance import Instance
from heurkit_routing._model.timescale import TimeUnit
from heurkit_routing_io._common.report import Fate
from heurkit_routing_io._common.sequences import first_indexes
from heurkit_routing_io._common.text import normalized
from heurkit_routing_io._settings import ReadOptions
from heurkit_routing_io._tables.assembly.attributes import read_stop_attributes
from heurkit_routing_io._tables.assembly.dates import only_day, records_of_the_day
from heurkit_routing_io._tables.assembly.depots import DepotFinder, without_depot_repeats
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
from heurkit_routing_io._tables.assembly.vehicle_rows import OwnPlaces
from heurkit_routing_io._tables.assembly.vehicle_specs import (
    VehicleSpec,
    read_vehicle_times,
    vehicle_specs,
)
from heurkit_routing_io._tables.assembly.visits import merge_visits
from heurkit_routing_io._tables.columns import loads, needs
from heurkit_routing_io._tables.columns.capacities import CapacityMatcher, titled_capacities
from heurkit_routing_io._tables.columns.checks import MappedColumnCheck, UnmappedColumnCheck
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.direction import map_direction
from heurkit_routing_io._tables.columns.features import listed_features, tabled_features
from heurkit_routing_io._tables.columns.header import Column, columns_labeled, columns_used
from heurkit_routing_io._tables.columns.inference import order_in_title
from heurkit_routing_io._tables.columns.locations import require_coordinates
from heurkit_routing_io._tables.columns.mapping import PLAIN_ATTRIBUTES, ColumnMapping
from heurkit_routing_io._tables.columns.route_ends import map_route_ends
from heurkit_routing_io._tables.columns.states import ask_about_states
from heurkit_routing_io._tables.columns.stop_columns import map_stop_columns
from heurkit_routing_io._tables.depot_table import read_depots
from heurkit_routing_io._tables.questions import stop_at
from heurkit_routing_io._tables.travel import read_travel
from heurkit_routing_io._tables.vehicle_table import (
    VehicleTable,
    listed_vehicles,
    open_vehicle_table,
)


class StopTable:
    """A table of stops, with those of its vehicles and depots. It can be read only once."""

    def __init__(self, context: TableContext) -> None:
        self.context, self.day = context, context.options.date

    def holds_fleet(self) -> bool:
        """Whether there is a sheet of vehicles, or the depot has several dated shifts."""
        if "vehicle" in self.context.companions:
            return True
        self._map()
        depot = self.depots.routes[0].depot
        rows = [depot] if depot.source else [one for one in self.records if one.id == depot.id]
        for record in rows[bool(depot.source) :]:
            CellReader(self.context).fill(record)
        return has_several_dates([hours for record in rows for hours in record.hours])

    def instance(self) -> Instance:
        self._map()
        mapping, context = self.context.mapping, self.context
        served = self._read_cells()
        read_vehicle_times(self.specs, context)
        dates = self._dates_by_row()
        self._note_reading()
        capacities = self.table.context.mapping.attributes["capacity"] if self.table else []
        read_stop_attributes(served, capacities, context)
        for column in mapping.attributes.get("driver", []):
            assign_drivers(served, column, self.specs, context)
        settings = dict.fromkeys(one for spec in self.specs for one in (*spec.breaks, spec.shift))
        axis = choose_axis(self.records, list(settings), self.day, context)
        fleet, scale = FleetBuilder(self.specs, self.depots, axis, context), axis.timescale
        builder = StopBuilder(axis, fleet.shifts, context)
        if "date" in mapping.single and builder.spans_days:
            cause = "the shift is longer than a day, so write each date into its window"
            context.faults.add(quoted(mapping.single["date"].label), cause)
        stops = [builder.make_stop(record, dates) for record in served]
        context.faults.check()
        vehicles = fleet.vehicles(builder)
        context.faults.check()
        travel = read_travel(self.records, self.all_rows, vehicles, scale, context)
        builder.report(served, self.depots)
        return Instance(
            stops,
            vehicles,
            roads=travel.roads,
            speed=travel.speed,
            time_unit=cast(TimeUnit, scale.unit) or None,
            time_style=scale.style,
            date=scale.first_day or self.day,
            cost_unit="" if any(vehicle.is_priced for vehicle in vehicles) else travel.cost_unit,
            load_units=map(loads.unit_name, loads.dimensions_of(capacities, context)),
            notes=context.notes,
            warnings=context.warnings,
            parse_number=context.notation.number,
        )

    def _map(self) -> None:
        """Map the columns of every table, stop at any question, and find the depots."""
        context = self.context
        context.options.require_only(
            "a table", *attrs.fields_dict(ReadOptions).keys() - {"rounding"}
        )
        rows, _ = map_stop_columns(context)
        require_coordinates(context)
        self.all_rows = list_records(rows_of_stops(rows, context), context.mapping)
        self.records = [one for one in self.all_rows if one.row.number not in context.fates]
        context.body = [record.row for record in self.records]
        context.infer_notation(_numeric_columns(context.mapping) if context.options.depot else ())
        self.finder = DepotFinder(self.records, read_depots(context), context)
        self.table = self._open_vehicles()
        if self.table:
            self._match_with_table(self.table)
        else:
            self._match_with_list()
        map_direction(context)
        ask_about_states(context)
        MappedColumnCheck(context).check()
        UnmappedColumnCheck(context).check()
        _require_titles_of_cells(context)
        stop_at(context.questions)
        context.infer_notation(_numeric_columns(context.mapping))
        own = OwnPlaces(self.finder.places, context.mapping.is_geographic)
        if self.table:
            self.specs = self.table.specs(own, context)
        vehicles, bases = (
            [spec.options for spec in self.specs],
            self.table.bases() if self.table else (),
        )
        self.depots = self.finder.find(vehicles, bases, list(own.records.values()))

    def _open_vehicles(self) -> VehicleTable | None:
        context, options = self.context, self.context.options
        in_km = ["max_distance"] if options.roads else ["max_distance", "rate"]
        is_measured = context.mapping.is_geographic and not options.matrix
        return open_vehicle_table(context, in_km if is_measured else ())

    def _match_with_table(self, table: VehicleTable) -> None:
        """Map the columns whose meaning shows only beside the other table."""
        stops, vehicles = self.context, table.context
        map_route_ends(vehicles, stops, self.finder.are_free())
        if stops.options.capacity is None or titled_capacities(vehicles):
            CapacityMatcher(stops, vehicles).match()
        else:
            vehicles.mapping.attributes["capacity"] = []
            common = stops.options.capacity
            loads.map_loads_in_order(len(common) if isinstance(common, list) else 1, stops)
        needs.NeedMatcher(tabled_features(vehicles), stops).match()
        table.check_columns()
        mapped = vehicles.mapping.attributes
        if vehicles.body[1:] or "count" in mapped or "driver" in stops.mapping.chosen:
            names = (cell for column in (*mapped["id"], *mapped["name"]) for cell in column.cells)
            needs.map_drivers(stops, set(map(normalized, names)))

    def _match_with_list(self) -> None:
        context, options = self.context, self.context.options
        if (drivers := context.mapping.chosen.get("driver")) and options.vehicles is None:
            options = attrs.evolve(options, vehicles=len(drivers_in(drivers[0].cells)) or 1)
        self.specs: list[VehicleSpec] = vehicle_specs(listed := listed_vehicles(options), context)
        if dimensions := max(len(spec.values.get("capacity", ())) for spec in self.specs):
            loads.map_loads_in_order(dimensions, context)
        needs.NeedMatcher(listed_features(listed), context).match()
        if drivers or self.specs[1:]:
            needs.map_drivers(context, {normalized(str(spec.id)) for spec in self.specs})

    def _read_cells(self) -> list[Record]:
        """Parse, filter and merge the records, and return those that are not depots."""
        context, options, records = self.context, self.context.options, self.records
        if self.day and "date" in context.mapping.single:
            records, self.depots = records_of_the_day(records, self.depots, self.day, context)
        reader = CellReader(context)
        for record in records:
            reader.fill(record)
        context.faults.check()
        self.records = merge_visits(without_depot_repeats(records, self.depots, context), context)
        self._add_outside_depots()
        if not options.matrix:
            require_points(self.records, context)
        context.faults.check()
        if options.matrix or options.roads:
            places = self.records if options.matrix else [one.point for one in self.records]
            for record, location in zip(self.records, first_indexes(places), strict=True):
                record.location = location
        depots = set(self.depots.records)
        served = [record for record in self.records if record not in depots]
        context.fates |= {record.row.number: Fate("stop") for record in served}
        self.finder.report(self.depots, served)
        return served

    def _add_outside_depots(self) -> None:
        """Put the depots that are no rows before the rows, under ids that no row has."""
        outside = [one for one in self.depots.records if one.source and one.id]
        outside.sort(key=self.finder.rank)
        ids = {record.id for record in self.records}
        for record in outside:
            while record.id in ids:
                record.id = f"Depot {record.id}"
            ids.add(record.id)
        self.records, self.all_rows = outside + self.records, outside + self.all_rows
        for index, record in enumerate(self.all_rows):
            record.index = index

    def _dates_by_row(self) -> Column | None:
        """The date column if several days are planned. Otherwise it only sets `day`."""
        dates = None if self.day else self.context.mapping.single.get("date")
        depots = (
            *(route.depot for route in self.depots.routes),
            *filter(None, [self.depots.common]),
        )
        shifts = (*(spec.shift for spec in self.specs), *depots)
        if dates and not has_several_dates([hours for record in shifts for hours in record.hours]):
            self.day = only_day(dates, self.context.notation)
            return None
        return dates

    def _note_reading(self) -> None:
        context, roles, used = self.context, self.context.mapping.all_roles(), {}
        for column in filter(roles.__contains__, context.columns):
            role = roles[column]
            if role == "position" and not order_in_title(column):
                role = "position, latitude first"
            used[column] = "" if column.label.lower().startswith(role) else role
        context.note(columns_used(used))
        if ignored := [column.label for column in context.columns if column not in roles]:
            context.note(f"Columns ignored: {', '.join(ignored)}.")
        counts = Counter(fate.kind for fate in context.fates.values())
        kinds = (
            f"{counts[kind]:,} {kind}{'s' * (counts[kind] > 1 and kind in ('stop', 'depot'))}"
            for kind in ("stop", "depot", "merged", "skipped")
            if counts[kind]
        )
        context.note(f"Rows: {', '.join(kinds)}.")
        if "id" not in context.mapping.single:
            context.note("No column gives ids, so they count from 0.")
        if self.day:
            context.note(f"The day that is planned is {self.day:%A}, {self.day}.")


def _require_titles_of_cells(context: TableContext) -> None:
    tables = context, *context.companions.values()
    columns = [column for table in tables for column in table.columns]
    for label in context.options.cells or ():
        columns_labeled(label, "cells", columns)


def _numeric_columns(mapping: ColumnMapping) -> Iterator[Column]:
    """The mapped columns whose cells show how the table writes numbers and dates."""
    yield from (column for column, role in mapping.roles().items() if role not in ("id", "name"))
    for name in ("demand", "pickup", *PLAIN_ATTRIBUTES):
        yield from mapping.attributes.get(name, [])
