"""Parses the cells of all tables, once their layout is known."""

import datetime

import attrs

from heurkit_routing_io._common.report import Fate
from heurkit_routing_io._common.sequences import first_indexes
from heurkit_routing_io._tables.accounts import note_reading
from heurkit_routing_io._tables.assembly.attributes import read_stop_attributes
from heurkit_routing_io._tables.assembly.dates import calendar_of, only_day, records_of_the_day
from heurkit_routing_io._tables.assembly.depots import report_depots, without_depot_repeats
from heurkit_routing_io._tables.assembly.drivers import assign_drivers
from heurkit_routing_io._tables.assembly.fields import times_in
from heurkit_routing_io._tables.assembly.fleet import has_several_dates
from heurkit_routing_io._tables.assembly.records import CellReader, Record, require_points
from heurkit_routing_io._tables.assembly.shipments import pair_shipments
from heurkit_routing_io._tables.assembly.time_units import choose_axis
from heurkit_routing_io._tables.assembly.vehicle_specs import read_vehicle_times
from heurkit_routing_io._tables.assembly.visits import merge_visits
from heurkit_routing_io._tables.cells.time_axis import TimeAxis
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.header import Column
from heurkit_routing_io._tables.layout import Layout


@attrs.frozen
class Parsed:
    places: list[Record]
    """The stops and the depots."""
    served: list[Record]
    day: datetime.date | None
    """The day, if just one is planned and it is known."""
    dates: Column | None
    """The column that gives each stop its day, if several are planned."""
    axis: TimeAxis


def parse_cells(layout: Layout, context: TableContext) -> Parsed:
    """Parse every cell, and choose the axis for their times. The layout's depots may change."""
    places, day = _read_places(layout, context), context.options.date
    depots = set(layout.depots.records)
    served = [record for record in places if record not in depots]
    context.fates |= {record.row.number: Fate("stop") for record in served}
    report_depots(layout.depots, served, layout.signs, context)
    read_vehicle_times(layout.specs, context)
    dates = None if day else context.mapping.single.get("date")
    if dates and not _plans_several_days(dates, layout, context):
        day, dates = only_day(dates, context.notation), None
    note_reading(context)
    if day:
        context.note(f"The day that is planned is {day:%A}, {day}.")
    read_stop_attributes(served, context)
    pair_shipments(served, layout.all_rows, context)
    for column in context.mapping.attributes.get("driver", []):
        assign_drivers(served, column, layout.specs, context)
    settings = dict.fromkeys(one for spec in layout.specs for one in (*spec.breaks, spec.shift))
    owners = *(spec.values for spec in layout.specs), *(record.values for record in served)
    settings |= dict.fromkeys(record for values in owners for record in times_in(values))
    timed = [*places, layout.depots.calendar] if layout.depots.calendar else places
    return Parsed(places, served, day, dates, choose_axis(timed, list(settings), day, context))


def _read_places(layout: Layout, context: TableContext) -> list[Record]:
    """Parse, filter and merge the rows, and add the depots that are no rows."""
    options, records, reader = context.options, layout.rows, CellReader(context)
    if options.date and "date" in context.mapping.single:
        records, layout.depots = records_of_the_day(records, layout.depots, options.date, context)
    for record in records:
        reader.fill(record)
    context.faults.check()
    records = without_depot_repeats(records, layout.depots, layout.signs, context)
    records = _with_outside_depots(merge_visits(records, context), layout)
    if not options.matrix:
        require_points(records, context)
    context.faults.check()
    if options.matrix or options.roads:
        places = records if options.matrix else [one.point for one in records]
        for record, location in zip(records, first_indexes(places), strict=True):
            record.location = location
    return records


def _with_outside_depots(records: list[Record], layout: Layout) -> list[Record]:
    """Put the depots that are no rows before the rows, under ids that no row has."""
    ids = {record.id for record in records}
    for depot in layout.outside:
        while depot.id in ids:
            depot.id = f"Depot {depot.id}"
        ids.add(depot.id)
    layout.all_rows[:0] = layout.outside
    for index, record in enumerate(layout.all_rows):
        record.index = index
    return layout.outside + records


def _plans_several_days(dates: Column, layout: Layout, context: TableContext) -> bool:
    """Whether shifts have several dates, or a roster can take them from the orders."""
    depots, shifts = layout.depots, [spec.shift for spec in layout.specs]
    records = filter(None, (*shifts, *(route.depot for route in depots.routes), depots.common))
    if has_several_dates([hours for record in records for hours in record.hours]):
        return True
    if any(hours.is_weekly for shift in shifts for hours in shift.hours):
        layout.depots = attrs.evolve(depots, calendar=calendar_of(dates, context))
    return layout.depots.calendar is not None
