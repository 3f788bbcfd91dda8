"""The column stage for a table of stops."""

from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.fields import map_built_in_fields, map_plugin_fields
from heurkit_routing_io._tables.columns.header import find_body
from heurkit_routing_io._tables.columns.mapping import map_columns
from heurkit_routing_io._tables.columns.shipments import map_shipments
from heurkit_routing_io._tables.columns.states import RowFilter
from heurkit_routing_io._tables.columns.two_places import split_shipments
from heurkit_routing_io._tables.files.rows import Row


def map_stop_columns(context: TableContext) -> tuple[list[Row], RowFilter]:
    """Fill in the context's header, body, columns and mapping from its rows.

    Skipped rows have no say in what a column holds. They are among the rows that are returned.
    """
    options = context.options
    labels = options.columns.labels() if options.columns else {}
    context.header, units, rows = find_body(context.rows, options.columns, context.noun, context)
    context.body = rows
    context.make_columns(units, labels)
    map_plugin_fields(context)
    row_filter = RowFilter(context)
    context.body = row_filter.kept()
    if len(context.body) < len(rows):
        context.make_columns(units, labels)
        map_plugin_fields(context)
    rows = split_shipments(rows, context)
    map_columns(context.columns, context.body, context.mapping, bool(options.matrix))
    row_filter.map_states()
    map_built_in_fields(context)
    map_shipments(rows, context)
    return rows, row_filter
