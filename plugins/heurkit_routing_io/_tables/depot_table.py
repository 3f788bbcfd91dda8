"""Reads the depots that are no rows of the stops: `problem.depot`, or a workbook's sheet."""

import attrs

from heurkit import InputError, read_bytes
from heurkit_routing._model.faults import blamed_on, some
from heurkit_routing._model.limits import require_size
from heurkit_routing_io._common.report import Fate
from heurkit_routing_io._common.text import normalized
from heurkit_routing_io._settings import DepotOptions
from heurkit_routing_io._tables.assembly.depot_finder import rows_by_name
from heurkit_routing_io._tables.assembly.records import (
    CellReader,
    Record,
    list_records,
    require_points,
    rows_of_stops,
)
from heurkit_routing_io._tables.assembly.vehicle_specs import setting_record
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.depot_columns import map_depot_columns
from heurkit_routing_io._tables.files.rows import Row
from heurkit_routing_io._tables.sheets import read_rows


def read_depots(stops: TableContext) -> dict[str, Record]:
    """The depots, by each of their normalized names."""
    given = stops.options.depot
    if isinstance(given, DepotOptions):
        return {normalized(given.name): _from_setting(given, stops)}
    if given is None and "depot" not in stops.companions:
        return {}
    context = stops.companion("depot", given.name) if given else stops.companions["depot"]
    with blamed_on(f"problem.depot, {context.source}" if given else context.source):
        if given:
            read_rows(read_bytes(given), context)
        map_depot_columns(context, stops)
        depots = _from_table(context)
    stops.adopt(context)
    return depots


def _from_setting(given: DepotOptions, stops: TableContext) -> Record:
    record, axes = setting_record("problem.depot", given.window, 0, stops), stops.mapping.axes
    stops.faults.check()
    position = {axis: getattr(given, axis) for axis in ("lon", "lat", "x", "y")}
    position = {axis: value for axis, value in position.items() if value is not None}
    if position.keys() != set(axes):
        wanted = " and ".join(axes) or "no coordinates"
        raise InputError(f"problem.depot: give {wanted}, as the stops have")
    record.id = given.name
    if position:
        record.point = stops.faults.point(record.where, [*position.values()], "lat" in axes)
    return record


def _from_table(context: TableContext) -> dict[str, Record]:
    mapping, reader = context.mapping, CellReader(context)
    records = list_records(rows_of_stops(context.body, context), mapping)
    require_size(len(records))
    for record in records:
        reader.fill(record)
        context.fates[record.row.number] = Fate("depot")
    context.faults.check()
    if not context.options.matrix:
        require_points(records, context)
    context.faults.check()
    if loading := [record.label for record in records if record.service[0]]:
        context.warn(f"Ignored the service time of {some(loading)}.")
    depots = {record: _detached(record, context.source) for record in records}
    names = rows_by_name(records, context).items()
    return {name: depots[record] for name, record in sorted(names, key=lambda one: one[1].index)}


def _detached(record: Record, source: str) -> Record:
    """A depot without its row, whose cells the columns of the stops would misread."""
    hours = [one._replace(where=f"{source}, {one.where}") for one in record.hours]
    where = f"{source}, {record.where}"
    return attrs.evolve(record, row=Row(0, []), hours=hours, source=where)
