"""Reads the depots that are no rows of the stops: `problem.depot`, or a workbook's sheet."""

from heurkit import InputError, read_bytes
from heurkit_routing._model.faults import blamed_on, quoted, repeated, some
from heurkit_routing._model.limits import require_size
from heurkit_routing_io._common.report import Fate
from heurkit_routing_io._common.text import normalized
from heurkit_routing_io._settings import Columns, DepotOptions
from heurkit_routing_io._tables.assembly.records import (
    CellReader,
    Record,
    list_records,
    require_points,
    rows_of_stops,
)
from heurkit_routing_io._tables.assembly.vehicle_specs import setting_record
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.header import columns_used, find_body, make_columns
from heurkit_routing_io._tables.columns.inference import holds_clock_ranges, inferred_type
from heurkit_routing_io._tables.columns.mapping import map_columns, named_columns
from heurkit_routing_io._tables.columns.positions import coordinate_columns
from heurkit_routing_io._tables.sheets import read_rows


def read_depots(stops: TableContext) -> dict[str, Record]:
    """The depots, by each of their normalized names."""
    given = stops.options.depot
    if isinstance(given, DepotOptions):
        return {normalized(given.name): _from_setting(given, stops)}
    if given is None and "depot" not in stops.companions:
        return {}
    context = stops.companion("depot", given.name) if given else stops.companions["depot"]
    with blamed_on(f"{'problem.depot, ' * bool(given)}{context.source}"):
        if given:
            read_rows(read_bytes(given), context)
        _map_columns(context, stops)
        depots = _from_table(context, stops)
    stops.adopt(context)
    return depots


def _from_setting(given: DepotOptions, stops: TableContext) -> Record:
    record = setting_record("problem.depot", given.window, 0, stops)
    stops.faults.check()
    axes = (
        ["lon", "lat"]
        if stops.mapping.is_geographic
        else ["x", "y"] * ("x" in stops.mapping.single)
    )
    if {axis for axis in ("lon", "lat", "x", "y") if getattr(given, axis) is not None} != set(axes):
        wanted = " and ".join(sorted(axes)) or "no coordinates"
        raise InputError(f"problem.depot: give {wanted}, as the stops have")
    record.id, record.point = (
        given.name,
        (getattr(given, axes[0]), getattr(given, axes[1])) if axes else None,
    )
    return record


def _map_columns(context: TableContext, stops: TableContext) -> None:
    """Map as for stops, with those of `problem.columns` that are here, and the rest by the cells."""
    options = context.options
    context.header, units, context.body = find_body(context.rows, options.columns, "depot", context)
    context.columns = make_columns(context.header, units, context.body, options.cells)
    present = {normalized(column.label) for column in context.columns}
    labels = {
        role: [one for one in titles if normalized(one) in present]
        for role, titles in (options.columns or Columns()).labels().items()
    }
    named = named_columns(labels, "columns", context.columns)
    mapping = context.mapping = map_columns(
        context.columns, context.body, named, bool(options.matrix)
    )
    mapping.attributes.clear()
    if not (mapping.is_geographic or "x" in mapping.single):
        for columns in coordinate_columns(context.unread(), stops)[:1]:
            roles = (
                ["position"]
                if len(columns) == 1
                else ["lat", "lon"]
                if stops.mapping.is_geographic
                else ["x", "y"]
            )
            mapping.single |= dict(zip(roles, columns, strict=True))
    if mapping.is_geographic != stops.mapping.is_geographic and not options.matrix:
        raise InputError(
            f"it needs the columns {'lat and lon' if stops.mapping.is_geographic else 'x and y'}, as the stops have"
        )
    if not mapping.timed:
        mapping.window_lists = list(filter(holds_clock_ranges, context.unread()))[:1]
        ends = [column for column in context.unread() if inferred_type(column) == "times"]
        mapping.window_pairs = [(ends[0], ends[1])] if len(ends) == 2 and not mapping.timed else []
    keys = [
        c
        for c in context.columns
        if len(c.values) == len(context.body) and c not in mapping.roles()
    ]
    if "id" not in mapping.single and (keys or "name" in mapping.single):
        mapping.single["id"] = (
            keys[0]
            if keys and keys[0].index == 0
            else mapping.single.get("name", next(iter(keys), None))
        )  # type: ignore[assignment]
    mapping.identifiers = [
        column for column in keys if column.index < 2 or column in mapping.identifiers
    ]
    context.note(columns_used({column: role for column, role in mapping.roles().items()}))
    if timed := [quoted(column.label) for column in context.unread() if inferred_type(column)]:
        context.warn(
            f"The plan does not keep to the columns {some(timed)}. Title a depot's hours open and close."
        )


def _from_table(context: TableContext, stops: TableContext) -> dict[str, Record]:
    mapping = context.mapping
    context.infer_notation(
        column for column, role in mapping.roles().items() if role not in ("id", "name")
    )
    records, reader = (
        list_records(rows_of_stops(context.body, context), mapping),
        CellReader(context),
    )
    require_size(len(records))
    for record in records:
        reader.fill(record)
        context.fates[record.row.number] = Fate("depot")
    if not context.options.matrix:
        require_points(records, context)
    context.faults.check()
    if twice := repeated(record.id for record in records):
        raise InputError(f"the name {some(twice)} is repeated; give each depot its own")
    if loading := [record.label for record in records if record.service[0]]:
        context.warn(f"Ignored the service time of {some(loading)}.")
    found = {}
    for record in records:
        depot = Record.given_by(f"{context.source}, {record.where}", record.id, record.point)
        depot.name, depot.hours = record.name, record.hours
        names = record.id, record.name, *(column.of(record.row) for column in mapping.identifiers)
        found |= {normalized(name): depot for name in names if name}
    return found
