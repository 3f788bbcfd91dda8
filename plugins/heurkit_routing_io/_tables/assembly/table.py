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
from heurkit_routing_io._common.remarks import Remarks
from heurkit_routing_io._settings import ReadOptions
from heurkit_routing_io._tables.assembly.dates import entries_of_the_day, is_due, only_day
from heurkit_routing_io._tables.assembly.depot import DepotFinder, homes_of, without_twins
from heurkit_routing_io._tables.assembly.details import DetailReader
from heurkit_routing_io._tables.assembly.drivers import assign_drivers, drivers_in
from heurkit_routing_io._tables.assembly.fleet import Crews
from heurkit_routing_io._tables.assembly.identity import visits
from heurkit_routing_io._tables.assembly.needs import read_needs
from heurkit_routing_io._tables.assembly.priorities import read_priorities
from heurkit_routing_io._tables.assembly.records import CellReader, Entry, list_entries
from heurkit_routing_io._tables.assembly.setting_times import break_entries
from heurkit_routing_io._tables.assembly.shifts import has_several_dates
from heurkit_routing_io._tables.assembly.stops import Assembly
from heurkit_routing_io._tables.assembly.time_units import choose_axis
from heurkit_routing_io._tables.assembly.travel import (
    Travel,
    by_matrix,
    by_server,
    by_straight_lines,
    require_points,
)
from heurkit_routing_io._tables.assembly.vehicles import Vans, list_vans
from heurkit_routing_io._tables.cells.bare_numbers import BareNumbers
from heurkit_routing_io._tables.cells.notation import Notation
from heurkit_routing_io._tables.columns.body import find_body, rows_of_stops
from heurkit_routing_io._tables.columns.check_read import ReadColumns
from heurkit_routing_io._tables.columns.check_unread import UnreadColumns
from heurkit_routing_io._tables.columns.header import Column
from heurkit_routing_io._tables.columns.inference import order_in_title
from heurkit_routing_io._tables.columns.locations import require_places
from heurkit_routing_io._tables.columns.mapping import PLAIN_ATTRIBUTES, Layout, lay_out
from heurkit_routing_io._tables.columns.needs import NeedsFinder
from heurkit_routing_io._tables.files.rows import Row


class Source(NamedTuple):
    rows: list[Row]
    remarks: Remarks
    usual_mark: str | None
    """The decimal mark to assume where no cell shows one."""


class Table:
    """Making it finds which column holds what, and which rows are depots."""

    def __init__(self, source: Source, options: ReadOptions) -> None:
        options.require_only("a table", *attrs.fields_dict(ReadOptions).keys() - {"rounding"})
        self.options, self.remarks, self.day = options, (remarks := source.remarks), options.date
        header, self.columns, body = find_body(source.rows, options.columns, remarks)
        self.layout = layout = lay_out(self.columns, body, options.columns, bool(options.matrix))
        require_places(header, layout, self.columns, options)
        body = rows_of_stops(body, header, layout, remarks)
        self.vans, self.capacities = self._vans()
        ReadColumns(layout, header, remarks).check(body)
        UnreadColumns(layout, header, remarks).check(self.columns, bool(options.date))
        remarks.faults.check()

        timed = [column for column, role in layout.roles().items() if role not in ("id", "name")]
        counted = (layout.needs.get(name, []) for name in ("demand", "pickup", *PLAIN_ATTRIBUTES))
        written = (cell for column in itertools.chain(timed, *counted) for cell in column.cells)
        self.notation = Notation(
            written, options.decimal_mark, options.date_order, source.usual_mark
        )
        self.reader = CellReader(layout, len(header.cells), self.notation, remarks)
        self.entries = self.all_rows = list_entries(body, layout)
        finder = DepotFinder(layout, self.columns, options, remarks)
        self.ends = finder.ends_of([van.options for van in self.vans], self.entries)

    def has_several_shifts(self) -> bool:
        """It reads the rows of the depot alone, and so is asked instead of `instance`."""
        rows = [entry for entry in self.entries if entry.id == self.ends[0].depot.id]
        for entry in rows:
            self.reader.fill(entry)
        return has_several_dates([hours for entry in rows for hours in entry.hours])

    def instance(self) -> Instance:
        layout, options, remarks = self.layout, self.options, self.remarks
        served, settings = self._read_cells(), self._read_settings()
        dates = self._dates_by_row()
        remarks.notes += _about_columns(layout, self.columns, self.day)
        self._read_needs(served)
        timeline, numbers = choose_axis(self.entries, settings, layout, options, self.day, remarks)
        crews, scale = Crews(self.vans, self.ends, timeline, remarks), timeline.timescale
        shows_names = layout.single.get("id") is not layout.single.get("name")
        assembly = Assembly(
            timeline, crews.shifts, shows_names, DetailReader(layout, self.columns), remarks
        )
        if "date" in layout.single and assembly.spans_days:
            cause = "the shift is longer than a day, so write each date into its window"
            remarks.faults.add(quoted(layout.single["date"].label), cause)
        stops = [assembly.stop(entry, self._days_of(entry, dates)) for entry in served]
        remarks.faults.check()
        vehicles = crews.vehicles(assembly)
        remarks.faults.check()
        travel = self._travel(vehicles, scale, numbers)
        assembly.tell(served, self.ends)
        return Instance(
            stops,
            vehicles,
            roads=travel.roads,
            speed=travel.speed,
            time_unit=cast(TimeUnit, scale.unit) or None,
            time_style=scale.style,
            date=scale.first_day or self.day,
            cost_unit="" if any(vehicle.is_priced for vehicle in vehicles) else travel.cost_unit,
            notes=remarks.notes,
            warnings=remarks.warnings,
            parse_number=self.notation.number,
        )

    def _travel(self, vehicles: list[Vehicle], scale: Timescale, numbers: BareNumbers) -> Travel:
        entries, options, remarks = self.entries, self.options, self.remarks
        if options.roads is not None:
            return by_server(entries, vehicles, scale, numbers, options, remarks)
        if not options.matrix:
            return by_straight_lines(self.layout.is_geographic, scale, options, remarks)
        if measured := [vehicle for vehicle in vehicles if vehicle.needs_distances]:
            key, other = (
                ("distance_rate", "rate")
                if measured[0].distance_rate
                else ("max_distance", "max_driving")
            )
            raise InputError(
                f"problem.vehicles, {key}: problem.matrix has times alone; use {other}"
            )
        return by_matrix(entries, self.all_rows, scale, numbers, options, remarks)

    def _vans(self) -> Vans:
        """The vehicles, and the columns that they give a meaning to."""
        options, drivers = self.options, self.layout.chosen.get("driver")
        if drivers and options.vehicles is None:
            options = attrs.evolve(options, vehicles=len(drivers_in(drivers[0].cells)) or 1)
        in_km = ["max_distance"] if options.roads else ["max_distance", "rate"]
        is_measured = self.layout.is_geographic and not options.matrix
        vans, capacities = listed = list_vans(options, self.remarks, in_km if is_measured else ())
        finder = NeedsFinder(self.layout, self.columns, self.remarks)
        if dimensions := max(len(van.values.get("capacity", ())) for van in vans):
            finder.loads(dimensions, capacities)
        if any(van.values.get("skills") for van in vans):
            finder.labels("skills", "skills")
        if drivers or vans[1:]:
            finder.labels("driver", "drivers")
        return listed

    def _read_cells(self) -> list[Entry]:
        """Keep the entries that are planned, and give those that are stops."""
        layout, remarks, entries = self.layout, self.remarks, self.entries
        if self.day and (dates := layout.single.get("date")):
            entries, self.ends = entries_of_the_day(
                entries, self.ends, dates, self.day, self.notation, remarks
            )
        for entry in entries:
            self.reader.fill(entry)
        remarks.faults.check()
        self.entries = visits(without_twins(entries, self.ends, remarks), layout, remarks)
        if not self.options.matrix:
            require_points(self.entries, self.columns, remarks)
        remarks.faults.check()
        for location, entry in enumerate(self.entries):
            entry.location = location if self.options.matrix or self.options.roads else None
        homes = homes_of(self.ends)
        return [entry for entry in self.entries if entry not in homes]

    def _read_settings(self) -> list[Entry]:
        """The breaks and the shifts, which go on the table's axis of time."""
        context = self.notation, self.remarks, self.layout.single.get("service")
        breaks = break_entries(self.options.breaks or [], *context)
        for van in self.vans:
            van.read_times(breaks, *context)
        self.remarks.faults.check()
        return list(dict.fromkeys(one for van in self.vans for one in (*van.breaks, van.shift)))

    def _dates_by_row(self) -> Column | None:
        """The column of dates, if several days are planned. Else it gives the one day."""
        dates = None if self.day else self.layout.single.get("date")
        shifts = (*(van.shift for van in self.vans), *(own.depot for own in self.ends))
        if dates and not has_several_dates([hours for entry in shifts for hours in entry.hours]):
            self.day = only_day(dates, self.notation)
            return None
        return dates

    def _days_of(self, entry: Entry, dates: Column | None) -> Callable[[datetime.date], bool]:
        return lambda day: not dates or is_due(entry, day, dates, self.notation, self.remarks)

    def _read_needs(self, served: list[Entry]) -> None:
        layout, notation, remarks = self.layout, self.notation, self.remarks
        for column in layout.needs.get("priority", []):
            read_priorities(served, column, column in layout.named, notation, remarks)
        read_needs(served, layout, self.capacities, notation, remarks)
        for column in layout.needs.get("driver", []):
            assign_drivers(served, column, self.vans, remarks)


def _about_columns(layout: Layout, columns: list[Column], day: datetime.date | None) -> list[str]:
    roles, used = layout.all_roles(), []
    for column in filter(roles.__contains__, columns):
        role = roles[column]
        if role == "position" and not order_in_title(column):
            role = "position, latitude first"
        used.append(column.label + f" (as {role})" * (not column.label.lower().startswith(role)))
    ignored = ", ".join(column.label for column in columns if column not in roles)
    notes = [f"Columns used: {', '.join(used)}.", ignored and f"Columns ignored: {ignored}."]
    notes.append("" if "id" in layout.single else "No column gives ids, so they count from 0.")
    notes.append(f"The day that is planned is {day:%A}, {day}." if day else "")
    return list(filter(None, notes))
