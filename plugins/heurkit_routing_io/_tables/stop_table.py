"""Runs the stages of the table reader, from the rows of a table of stops to an instance."""

import contextlib
from typing import cast

from heurkit import InputError
from heurkit_routing._model.faults import quoted
from heurkit_routing._model.instance import Instance
from heurkit_routing._model.timescale import TimeUnit
from heurkit_routing_io._common.report import TableReport
from heurkit_routing_io._tables.accounts import reports
from heurkit_routing_io._tables.assembly.fleet import FleetBuilder, has_several_dates
from heurkit_routing_io._tables.assembly.records import CellReader
from heurkit_routing_io._tables.assembly.stops import StopBuilder
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.loads import dimensions_of, unit_name
from heurkit_routing_io._tables.layout import map_tables
from heurkit_routing_io._tables.parsed import parse_cells
from heurkit_routing_io._tables.travel import read_travel


class StopTable:
    """A table of stops, with those of its vehicles and depots. It can be read once."""

    def __init__(self, context: TableContext) -> None:
        self._context = context

    def holds_fleet(self) -> bool:
        """Whether there is a sheet of vehicles, or the depot has several dated shifts."""
        if "vehicle" in self._context.companions:
            return True
        layout = map_tables(self._context)
        depot = layout.depots.routes[0].depot
        rows = [] if depot.source else [one for one in layout.rows if one.id == depot.id]
        reader = CellReader(self._context)
        for record in rows:
            reader.fill(record)
        return has_several_dates([hours for record in rows or [depot] for hours in record.hours])

    def reports(self) -> list[TableReport]:
        """How the tables are read, as far as they can be."""
        with contextlib.suppress(InputError):
            parsed = parse_cells(map_tables(self._context), self._context)
            return reports(self._context, parsed.axis.timescale)
        return reports(self._context, None)

    def instance(self) -> Instance:
        context, layout = self._context, map_tables(self._context)
        parsed = parse_cells(layout, context)
        axis, scale, dates = parsed.axis, parsed.axis.timescale, context.mapping.single.get("date")
        fleet = FleetBuilder(layout.specs, layout.depots, axis, context)
        builder = StopBuilder(axis, fleet.shifts, context)
        if dates and builder.spans_days:
            cause = "the shift is longer than a day, so write each date into its window"
            context.faults.add(quoted(dates.label), cause)
        stops = [builder.make_stop(record, parsed.dates) for record in parsed.served]
        context.faults.check()
        vehicles = fleet.vehicles(builder)
        context.faults.check()
        travel = read_travel(parsed.places, layout.all_rows, vehicles, scale, context)
        builder.report(parsed.served, layout.depots)
        return Instance(
            stops,
            vehicles,
            roads=travel.roads,
            speed=travel.speed,
            time_unit=cast(TimeUnit, scale.unit) or None,
            time_style=scale.style,
            date=scale.first_day or parsed.day,
            cost_unit="" if any(vehicle.is_priced for vehicle in vehicles) else travel.cost_unit,
            distance_unit=travel.distance_unit,
            load_units=map(unit_name, dimensions_of(context)),
            notes=context.notes,
            warnings=context.warnings,
            parse_number=context.notation.number,
        )
