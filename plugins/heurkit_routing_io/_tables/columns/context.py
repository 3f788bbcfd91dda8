"""The state that the stages of the table reader share."""

from collections.abc import Iterable

import attrs

from heurkit_routing_io._settings import ReadOptions
from heurkit_routing_io._tables.cells.bare_numbers import BareNumbers
from heurkit_routing_io._tables.cells.notation import Notation
from heurkit_routing_io._tables.columns.header import Column, find_body
from heurkit_routing_io._tables.columns.mapping import ColumnMapping, map_columns
from heurkit_routing_io._tables.diagnostics import Diagnostics
from heurkit_routing_io._tables.files.rows import Row


@attrs.define
class TableContext(Diagnostics):
    """The settings, what is known of one table so far, and the diagnostics about it."""

    options: ReadOptions = attrs.field(kw_only=True)
    columns: list[Column] = attrs.Factory(list)
    mapping: ColumnMapping = attrs.Factory(ColumnMapping)
    notation: Notation = attrs.Factory(lambda: Notation(usual_mark="."))
    bare_numbers: BareNumbers = attrs.Factory(lambda: BareNumbers(()))
    usual_mark: str | None = "."
    """The decimal mark to assume where no cell shows one."""

    def note_charset(self, charset: str) -> None:
        """Note an encoding that was guessed."""
        if not (self.options.charset or charset.startswith("utf")):
            self.note(f"Read as {charset} text (problem.charset).")

    def map_stop_columns(self, rows: list[Row]) -> tuple[Row, list[Row]]:
        """Fill in `columns` and `mapping`, and return the header and the rows below it."""
        named = self.options.columns
        header, self.columns, body = find_body(rows, named, self)
        self.mapping = map_columns(self.columns, body, named, bool(self.options.matrix))
        return header, body

    def infer_notation(self, columns: Iterable[Column]) -> None:
        cells, options = (cell for column in columns for cell in column.cells), self.options
        self.notation = Notation(cells, options.decimal_mark, options.date_order, self.usual_mark)
