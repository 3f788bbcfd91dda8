"""The column stage for a table of depots, which has no settings of its own."""

from heurkit import InputError
from heurkit_routing._model.faults import quoted, some
from heurkit_routing_io._common.text import normalized
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.header import columns_used, find_body
from heurkit_routing_io._tables.columns.inference import holds_clock_ranges, inferred_type
from heurkit_routing_io._tables.columns.mapping import map_columns
from heurkit_routing_io._tables.columns.positions import coordinate_columns
from heurkit_routing_io._tables.columns.remarks import warn_of_depot_states


def map_depot_columns(context: TableContext, stops: TableContext) -> None:
    """Map as for stops, by the titles in `problem.columns` that are here, and the rest by cells."""
    options, named = context.options, context.options.columns
    context.header, units, context.body = find_body(context.rows, named, "depot", context)
    present = set(map(normalized, context.header.cells))
    labels = {
        role: [title for title in titles if normalized(title) in present]
        for role, titles in (named.labels() if named else {}).items()
    }
    context.make_columns(units, labels)
    map_columns(context.columns, context.body, context.mapping, bool(options.matrix))
    context.mapping.attributes.clear()
    _map_position(context, stops)
    _map_hours(context)
    _map_names(context)
    roles = context.mapping.roles()
    context.infer_notation(column for column in roles if roles[column] not in ("id", "name"))
    context.note(columns_used({one: roles[one] for one in context.columns if one in roles}))
    unread = context.unread()
    context.note_ignored(unread)
    if limits := [quoted(column.label) for column in unread if column.is_about("limit")]:
        context.warn(f"The plan does not keep to {some(limits)}: a depot has no limits.")
    warn_of_depot_states(context)
    if timed := [quoted(column.label) for column in unread if inferred_type(column)]:
        context.warn(
            f"The plan does not keep to {some(timed)}. Title a depot's hours open and close."
        )


def _map_position(context: TableContext, stops: TableContext) -> None:
    mapping, axes = context.mapping, stops.mapping.axes
    for columns in [] if mapping.axes else coordinate_columns(context.unread(), stops)[:1]:
        mapping.single |= dict(zip(axes if columns[1:] else ["position"], columns, strict=True))
    if mapping.axes != axes and not context.options.matrix:
        raise InputError(f"it needs the columns {' and '.join(axes)}, as the stops have")


def _map_hours(context: TableContext) -> None:
    mapping, unread = context.mapping, context.unread()
    ends = [column for column in unread if inferred_type(column) == "times"]
    if not mapping.timed:
        mapping.window_lists = list(filter(holds_clock_ranges, unread))[:1]
    if not mapping.timed and len(ends) == 2:
        mapping.window_pairs = [(ends[0], ends[1])]


def _map_names(context: TableContext) -> None:
    """The columns that tell the rows apart identify them, whatever their titles are."""
    mapping = context.mapping
    keys = [one for one in context.unread() if len(one.values) == len(context.body)]
    keys = [column for column in keys if not inferred_type(column)]
    mapping.identifiers += keys
    ids = [one for one in (mapping.single.get("id"), mapping.single.get("name"), *keys) if one]
    if distinct := [column for column in ids if len(column.values) == len(context.body)]:
        mapping.single["id"] = distinct[0]
    else:
        mapping.single.pop("id", None)
