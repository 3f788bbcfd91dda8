"""The column stage for a table of stops."""

from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.header import (
    ROW_NUMBER,
    Column,
    RowNumbers,
    find_body,
    make_columns,
)
from heurkit_routing_io._tables.columns.mapping import map_columns, named_columns
from heurkit_routing_io._tables.columns.states import RowFilter
from heurkit_routing_io._tables.files.rows import Row


def map_stop_columns(context: TableContext) -> tuple[list[Row], RowFilter]:
    """Fill in the context's header, body, columns and mapping from its rows.

    Skipped rows have no say in what a column holds. They are among the rows that are returned.
    """
    options = context.options
    labels = options.columns.labels() if options.columns else {}
    context.header, units, rows = find_body(context.rows, options.columns, context.noun, context)

    def columns_of(body: list[Row]) -> tuple[list[Column], dict[str, list[Column]]]:
        columns = make_columns(context.header, units, body, options.by_title("cells"))
        if labels.get("id") == [ROW_NUMBER] and ROW_NUMBER not in context.header.cells:
            columns.append(RowNumbers(body))
        return columns, named_columns(labels, "columns", columns)

    context.columns, named = columns_of(rows)
    row_filter = RowFilter(
        context.columns, {one for group in named.values() for one in group}, context
    )
    context.body = row_filter.kept(rows)
    if len(context.body) < len(rows):
        context.columns, named = columns_of(context.body)
    context.mapping = map_columns(context.columns, context.body, named, bool(options.matrix))
    row_filter.map_states()
    return rows, row_filter
