"""The way in which a check of columns refuses one, or warns of it."""

from heurkit_routing._model.faults import quoted
from heurkit_routing_io._common.remarks import Diagnostics
from heurkit_routing_io._tables.columns.header import Column
from heurkit_routing_io._tables.columns.mapping import ColumnMapping
from heurkit_routing_io._tables.files.rows import Row


class ColumnCheck:
    def __init__(self, mapping: ColumnMapping, header: Row, diagnostics: Diagnostics) -> None:
        self.mapping, self.diagnostics = mapping, diagnostics
        self.where = f"row {header.number}"

    def refuse(self, column: Column, cause: str) -> None:
        shown = f"the column {quoted(column.label)} ({quoted(column.cells[0])})"
        self.diagnostics.faults.add(self.where, f"{shown} {cause}")

    def warn(self, column: Column, cell: str, cause: str) -> None:
        self.diagnostics.warnings.append(
            f"The column {quoted(column.label)} {cause} ({quoted(cell)}), but the route does not "
            "keep to it. Give it a role in problem.columns, or list it in problem.columns.ignore."
        )
