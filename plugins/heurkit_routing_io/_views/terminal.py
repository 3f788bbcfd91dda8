"""The itinerary for a terminal."""

from collections.abc import Container

from rich import box
from rich.cells import cell_len
from rich.console import Group, RenderableType
from rich.segment import Segment, Segments
from rich.style import Style
from rich.table import Table
from rich.text import Text

from heurkit import Result
from heurkit_routing._model.instance import Instance
from heurkit_routing_io._views.columns import MEASURES, SCHEDULE, Column, Detail, filled
from heurkit_routing_io._views.itinerary import Itinerary
from heurkit_routing_io._views.plan import Plan

_MOST_STOPS = 1000
_RED = Style(color="red")


def show(instance: Instance, result: Result) -> RenderableType:
    """The itineraries, with a fleet's summary last so that it stays on the screen."""
    plan, parts = Plan(instance, result), list[RenderableType]()
    is_long = plan.is_fleet and len(instance.stops) > _MOST_STOPS
    if is_long:
        parts += [Text("For the itineraries of so many stops, use --out plan.html or plan.xlsx.\n")]
    for route in () if is_long else plan.routes:
        if plan.is_fleet:
            workload = plan.workload(route.totals)
            parts.append(
                Text.assemble((f"Vehicle {route.name}", "bold"), workload and f": {workload}")
            )
        parts += [_itinerary(plan, route), Text()]
    if plan.is_fleet and plan.routes:
        parts += [_table(*plan.vehicle_summaries(Detail.TERMINAL), late=[]), Text()]
    notes = [] if plan.is_fleet else plan.notes_on(plan.routes[0], instance.timescale)
    return Group(*parts, Text("\n".join([*plan.summary(), *notes])))


def _itinerary(plan: Plan, route: Itinerary) -> RenderableType:
    columns = filled((*SCHEDULE, *MEASURES), route.rows, Detail.TERMINAL)
    rows = [[plan.cells.text(column, row) for column in columns] for row in route.rows]
    late = {index for index, row in enumerate(route.rows) if row.missed}
    return (_plain_table if len(rows) > _MOST_STOPS else _table)(columns, rows, late)


def _plain_table(columns: list[Column], rows: list[list[str]], late: Container[int]) -> Segments:
    """A long itinerary as unwrapped lines, since rich takes a millisecond to lay out a row."""
    padded = []
    for column, *below in zip(columns, *rows, strict=True):
        cells = [column.title, *below]
        width = max(map(cell_len, cells))
        pairs = ((cell, " " * (width - cell_len(cell))) for cell in cells)
        padded.append([cell + gap if column.is_text else gap + cell for cell, gap in pairs])
    styles = [Style(bold=True), *(_RED if index in late else None for index in range(len(rows)))]
    lines = ("  ".join(line) for line in zip(*padded, strict=True))
    return Segments(map(Segment, lines, styles), new_lines=True)


def _table(columns: list[Column], rows: list[list[str]], late: Container[int]) -> Table:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for column in columns:
        table.add_column(
            column.title, justify="left" if column.is_text else "right", overflow="fold"
        )
    for index, cells in enumerate(rows):
        table.add_row(*map(Text, cells), style=_RED if index in late else None)
    return table
