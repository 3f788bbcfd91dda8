"""The column stage for all tables together: the stops, and their vehicles and depots."""

from collections.abc import Iterator

import attrs

from heurkit_routing._model.attributes import Kind
from heurkit_routing_io._common.text import normalized
from heurkit_routing_io._settings import ReadOptions
from heurkit_routing_io._tables.assembly.depot_finder import DepotFinder, rows_by_name
from heurkit_routing_io._tables.assembly.depot_signs import DepotSigns
from heurkit_routing_io._tables.assembly.depots import Depots
from heurkit_routing_io._tables.assembly.drivers import drivers_in
from heurkit_routing_io._tables.assembly.own_places import OwnPlaces
from heurkit_routing_io._tables.assembly.records import Record, list_records, rows_of_stops
from heurkit_routing_io._tables.assembly.vehicle_specs import VehicleSpec, vehicle_specs
from heurkit_routing_io._tables.columns.capacities import CapacityMatcher, titled_capacities
from heurkit_routing_io._tables.columns.checks import MappedColumnCheck, UnmappedColumnCheck
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.direction import map_direction
from heurkit_routing_io._tables.columns.features import listed_features, tabled_features
from heurkit_routing_io._tables.columns.fields import warn_of_unlisted_rules
from heurkit_routing_io._tables.columns.header import Column, columns_labeled
from heurkit_routing_io._tables.columns.loads import (
    ask_about_unread_loads,
    load_columns,
    map_loads_in_order,
)
from heurkit_routing_io._tables.columns.locations import require_coordinates
from heurkit_routing_io._tables.columns.mapping import ColumnMapping
from heurkit_routing_io._tables.columns.needs import NeedMatcher, map_drivers
from heurkit_routing_io._tables.columns.route_ends import map_route_ends
from heurkit_routing_io._tables.columns.states import ask_about_states
from heurkit_routing_io._tables.columns.stop_columns import map_stop_columns
from heurkit_routing_io._tables.depot_table import read_depots
from heurkit_routing_io._tables.vehicle_table import (
    VehicleTable,
    listed_vehicles,
    open_vehicle_table,
)


@attrs.define
class Layout:
    """What the rows of the tables are, before the cells of the stops are parsed."""

    all_rows: list[Record]
    """The rows of the table of stops, with those that are skipped."""
    rows: list[Record]
    """Those that are not skipped."""
    signs: DepotSigns
    outside: list[Record]
    """The depots that are no such rows: those that are given, and then the vehicles' own."""
    specs: list[VehicleSpec]
    depots: Depots


def map_tables(context: TableContext) -> Layout:
    """Map the columns of every table, stop at any question, and find the vehicles and depots."""
    options = context.options
    options.require_only("a table", *attrs.fields_dict(ReadOptions).keys() - {"rounding"})
    listed, _ = map_stop_columns(context)
    require_coordinates(context)
    all_rows = list_records(rows_of_stops(listed, context), context.mapping)
    rows = [record for record in all_rows if record.row.number not in context.fates]
    context.body = [record.row for record in rows]
    context.infer_notation(_numeric_columns(context.mapping) if options.depot else ())
    given = read_depots(context)
    places = rows_by_name(rows, context) | given

    own = OwnPlaces(places, context.mapping.axes)
    if table := open_vehicle_table(context, _keys_in_km(context)):
        signs = DepotSigns(rows, context)
        map_route_ends(table.context, context, {n: not signs.work_of(r) for n, r in places.items()})
        _match_with_table(table, context)
        _check_the_rest(context)
        specs = table.specs(own, context)
    else:
        specs = _match_with_settings(context)
        _check_the_rest(context)

    signs, depots = DepotSigns(rows, context), list(dict.fromkeys(given.values()))
    places |= {normalized(record.id): record for record in own.records.values()}
    finder = DepotFinder(places, depots, signs, context)
    found = finder.find([spec.options for spec in specs], table.bases() if table else ())
    outside = [one for one in (*depots, *own.records.values()) if one in found.records]
    return Layout(all_rows, rows, signs, outside, specs, found)


def _keys_in_km(context: TableContext) -> list[str]:
    """The vehicles' keys whose columns are converted to km."""
    if context.options.matrix or not context.mapping.is_geographic:
        return []
    return ["max_distance"] if context.options.roads else ["max_distance", "rate"]


def _match_with_table(table: VehicleTable, stops: TableContext) -> None:
    """Map the columns whose meaning shows only beside the other table."""
    vehicles, capacity = table.context, stops.options.capacity
    if capacity is None or titled_capacities(vehicles):
        CapacityMatcher(stops, vehicles).match()
    else:
        map_loads_in_order(len(capacity) if isinstance(capacity, list) else 1, stops)
    if "backhauls" in vehicles.mapping.fields:
        _map_loads_for_backhauls(stops)
    NeedMatcher(tabled_features(vehicles), stops).match()
    table.check_columns()
    mapped = vehicles.mapping.attributes
    if vehicles.body[1:] or "count" in mapped or "driver" in stops.mapping.chosen:
        names = (cell for column in (*mapped["id"], *mapped["name"]) for cell in column.cells)
        map_drivers(stops, set(map(normalized, names)))


def _match_with_settings(context: TableContext) -> list[VehicleSpec]:
    """List the vehicles, and map the columns of the loads, skills and drivers that they have."""
    options = context.options
    if (drivers := context.mapping.chosen.get("driver")) and options.vehicles is None:
        options = attrs.evolve(options, vehicles=len(drivers_in(drivers[0].cells)) or 1)
    listed = listed_vehicles(options)
    specs = vehicle_specs(listed, context)
    if dimensions := max(len(spec.values.get("capacity", ())) for spec in specs):
        map_loads_in_order(dimensions, context)
    if any(spec.values.get("backhauls") for spec in specs):
        _map_loads_for_backhauls(context)
    NeedMatcher(listed_features(listed), context).match()
    if drivers or specs[1:]:
        map_drivers(context, {normalized(str(spec.id)) for spec in specs})
    return specs


def _map_loads_for_backhauls(stops: TableContext) -> None:
    """Backhauls tell pickups from deliveries by their loads, which no capacity may have mapped."""
    if not stops.mapping.dimensions and load_columns(stops):
        map_loads_in_order(1, stops)


def _check_the_rest(context: TableContext) -> None:
    map_direction(context)
    ask_about_unread_loads(context)
    ask_about_states(context)
    MappedColumnCheck(context).check()
    UnmappedColumnCheck(context).check()
    warn_of_unlisted_rules(context)
    columns = [one for table in (context, *context.companions.values()) for one in table.columns]
    for label in context.options.synonyms():
        columns_labeled(label, "cells", columns)
    context.require_answers()
    context.infer_notation(_numeric_columns(context.mapping))


def _numeric_columns(mapping: ColumnMapping) -> Iterator[Column]:
    """The mapped columns whose cells show how the table writes numbers and dates."""
    yield from (column for column, role in mapping.roles().items() if role not in ("id", "name"))
    for name in ("demand", "pickup"):
        yield from mapping.attributes.get(name, [])
    for declared, columns in mapping.fields.values():
        yield from columns if declared.kind not in (Kind.ID, Kind.TEXT, Kind.LABELS) else ()
