"""The itinerary for a terminal."""

from collections.abc import Sequence

from rich import box
from rich.cells import cell_len
from rich.console import Group, RenderableType
from rich.segment import Segment, Segments
from rich.style import Style
from rich.table import Table
from rich.text import Text

from heurkit import Result
from heurkit_routing._model.instance import Instance
from heurkit_routing_io._views.itinerary import TITLES, Itinerary, Line
from heurkit_routing_io._views.plan import Plan

_MOST_STOPS = 1000


def show(instance: Instance, result: Result) -> RenderableType:
    """The itineraries, with a fleet's summary last so that it stays on the screen."""
    plan, parts = Plan(instance, result), list[RenderableType]()
    is_long = plan.is_fleet and len(instance.stops) > _MOST_STOPS
    if is_long:
        parts += [Text("For the itineraries of so many stops, use --out plan.html or plan.csv.\n")]
    for route in () if is_long else plan.routes:
        heading = [Text(f"Vehicle {route.name}", style="bold")] if plan.is_fleet else []
        parts += [*heading, _itinerary(route), Text()]
    if plan.is_fleet and plan.routes:
        titles, *rows = plan.vehicle_summaries()
        parts += [table := _table(titles, titles[:1]), Text()]
        for row in rows:
            table.add_row(*map(Text, row))
    return Group(*parts, Text("\n".join(plan.summary())))


def _itinerary(route: Itinerary) -> RenderableType:
    columns, lines = route.columns(), route.lines()
    if len(lines) > _MOST_STOPS:
        return _plain_table(columns, lines)
    table = _table([TITLES[column] for column in columns], [TITLES.stop, TITLES.window])
    for line in lines:
        cells = (Text(line[column]) for column in columns)
        table.add_row(*cells, style="red" if line.missed else None)
    return table


def _plain_table(shown: Sequence[int], lines: Sequence[Line]) -> Segments:
    """A long itinerary as unwrapped lines, since rich takes a millisecond to lay out a row."""
    columns = []
    for column in shown:
        cells = [TITLES[column], *(line[column] for line in lines)]
        width, is_text = max(map(cell_len, cells)), TITLES[column] in (TITLES.stop, TITLES.window)
        gaps = (" " * (width - cell_len(cell)) for cell in cells)
        padded = zip(cells, gaps, strict=True)
        columns.append([cell + gap if is_text else gap + cell for cell, gap in padded])
    styles = [Style(bold=True), *(Style(color="red") if line.missed else None for line in lines)]
    rows = ("  ".join(row) for row in zip(*columns, strict=True))
    return Segments(map(Segment, rows, styles), new_lines=True)


def _table(titles: list[str], texts: list[str]) -> Table:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for title in titles:
        table.add_column(title, justify="left" if title in texts else "right", overflow="fold")
    return table
