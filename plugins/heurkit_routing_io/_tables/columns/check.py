"""The way in which a check of columns refuses one, or warns of it."""

from heurkit_routing._model.faults import quoted
from heurkit_routing_io._common.remarks import Remarks
from heurkit_routing_io._tables.columns.header import Column
from heurkit_routing_io._tables.columns.mapping import Layout
from heurkit_routing_io._tables.files.rows import Row


class ColumnCheck:
    def __init__(self, layout: Layout, header: Row, remarks: Remarks) -> None:
        self.layout, self.remarks = layout, remarks
        self.place = f"row {header.number}"

    def refuse(self, column: Column, cause: str) -> None:
        shown = f"the column {quoted(column.label)} ({quoted(column.cells[0])})"
        self.remarks.faults.add(self.place, f"{shown} {cause}")

    def warn(self, column: Column, cell: str, cause: str) -> None:
        self.remarks.warnings.append(
            f"The column {quoted(column.label)} {cause} ({quoted(cell)}), but the route does not "
            "keep to it. Give it a role in problem.columns, or list it in problem.columns.ignore."
        )
