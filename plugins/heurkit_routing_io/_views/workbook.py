"""Writes a plan as an Excel workbook: a summary, the stops not served, and a tab for each route."""

import io
import re
from collections.abc import Sequence

import attrs
import xlsxwriter

from heurkit import Result
from heurkit_routing._model.instance import Instance
from heurkit_routing_io._views.cells import printable
from heurkit_routing_io._views.columns import (
    SCHEDULE,
    STOP,
    STOP_ID,
    STOP_TYPE,
    SUMMARY,
    VEHICLE,
    ItineraryRow,
    OutputColumn,
    Totals,
    filled,
)
from heurkit_routing_io._views.names import free_name, unique_names
from heurkit_routing_io._views.plan import Plan
from heurkit_routing_io._views.worksheet import Worksheets

_SUMMARY = "Summary"
_LONGEST_NAME = 31


def write_workbook(instance: Instance, result: Result) -> bytes:
    """Each tab but the summary is a plain table under one row of titles, for reading back."""
    plan, file = Plan(instance, result), io.BytesIO()
    legal = (_legal_name(route.name) for route in plan.routes)
    listings = plan.unserved.left_out, *plan.unserved.by_choice
    # Excel keeps the name "History" for itself.
    reserved = _SUMMARY, *(listing.title for listing in listings), "History"
    names = unique_names(legal, _LONGEST_NAME, reserved)
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheets = Worksheets(book, plan.clock_cells)
        _add_summary(sheets, plan, names)
        for listing in listings:
            columns = _columns(plan, [STOP, listing.column], listing.rows)
            sheets.add(listing.title, listing.title, columns, listing.rows)
        rows = [row for route in plan.routes for row in route.rows]
        columns = _columns(plan, filled([VEHICLE, *SCHEDULE], rows), rows)
        for name, route in zip(names, plan.routes, strict=True):
            heading = ": ".join(
                filter(None, [f"Vehicle {route.name}", plan.workload(route.totals)])
            )
            sheets.add(name, heading, columns, route.rows)
    return file.getvalue()


def _add_summary(sheets: Worksheets, plan: Plan, names: list[str]) -> None:
    unused = [
        Totals(printable(one.label), 0, capacity=(plan.cells.load_units and one.capacity) or None)
        for one in plan.unused
    ]
    rows = [*(route.totals for route in plan.routes), *unused]
    status = OutputColumn("status", "Note", value=lambda row: None if row.stops else "stays in")
    columns = list(sheets.cells.scalars(filled([*SUMMARY, status], rows)))
    sheets.add(
        _SUMMARY,
        _SUMMARY,
        columns,
        rows,
        total=plan.grand_totals() if plan.is_fleet and plan.routes else None,
        above=[f"{plan.headline()}.", *plan.causes()],
        below=[*sheets.cells.clock_notes(), *plan.result.warnings],
        links=names,
    )


def _columns(
    plan: Plan, first: list[OutputColumn], rows: Sequence[ItineraryRow]
) -> list[OutputColumn]:
    """Our columns, and then the user's, whose titles give way to ours."""
    ours = list(plan.clock_cells.scalars([*first, *filled(plan.measures(), rows)]))
    identity = [STOP_ID, *filled([STOP_TYPE], rows)]
    taken = {column.title.lower() for column in (*ours, *identity)}
    own = (
        attrs.evolve(column, title=free_name(column.title, taken, " (input)"))
        for column in plan.own_columns.columns()
    )
    return [*ours, *own, *identity]


def _legal_name(name: str) -> str:
    """A tab's name has none of []:*?/\\, nor ' at an end, nor emoji, which count twice."""
    name = re.sub(r"[\[\]:*?/\\\s\U00010000-\U0010ffff]+", " ", name)
    return name.replace("'", "’").strip() or "Route"
