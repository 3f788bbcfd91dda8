"""The column stage for a table of places, which are stops or depots."""

from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.header import find_body, make_columns
from heurkit_routing_io._tables.columns.mapping import map_columns, named_columns
from heurkit_routing_io._tables.columns.states import RowFilter
from heurkit_routing_io._tables.files.rows import Row


def map_place_columns(context: TableContext) -> tuple[list[Row], RowFilter]:
    """Fill in the context's header, body, columns and mapping from its rows.

    Skipped rows have no say in what a column holds. They are among the rows that are returned.
    """
    options = context.options
    labels = options.columns.labels() if options.columns else {}
    context.header, units, rows = find_body(context.rows, options.columns, context.noun, context)
    columns = make_columns(context.header, units, rows, options.cells)
    taken = {one for group in named_columns(labels, "columns", columns).values() for one in group}
    row_filter = RowFilter(columns, taken, context)
    context.body = row_filter.kept(rows)
    if len(context.body) < len(rows):
        columns = make_columns(context.header, units, context.body, options.cells)
    named = named_columns(labels, "columns", columns)
    context.columns = columns
    context.mapping = map_columns(columns, context.body, named, bool(options.matrix))
    row_filter.map_states()
    return rows, row_filter
