"""The itinerary for a terminal."""

from rich import box
from rich.console import Group, RenderableType
from rich.table import Table
from rich.text import Text

from heurkit import Result
from heurkit_mtwtsp._model.instance import Instance
from heurkit_mtwtsp._views.plan import Plan
from heurkit_mtwtsp._views.route_plan import TITLES, RoutePlan

_MOST_STOPS = 1000


def show(instance: Instance, result: Result) -> RenderableType:
    """A fleet's summary comes last, where the terminal is left."""
    plan, parts = Plan(instance, result), list[RenderableType]()
    is_long = plan.is_fleet and len(instance.stops) > _MOST_STOPS
    if is_long:
        parts += [Text("For the itineraries of so many stops, use --out plan.html or plan.csv.\n")]
    for route in () if is_long else plan.routes:
        heading = [Text(f"Vehicle {route.name}", style="bold")] if plan.is_fleet else []
        parts += [*heading, _itinerary(route), Text()]
    if plan.is_fleet and plan.routes:
        titles, *rows = plan.tallies()
        parts += [table := _table(titles, titles[:1]), Text()]
        for row in rows:
            table.add_row(*map(Text, row))
    return Group(*parts, Text("\n".join(plan.summary())))


def _itinerary(route: RoutePlan) -> Table:
    columns = route.columns()
    table = _table([TITLES[column] for column in columns], [TITLES.stop, TITLES.window])
    for line in route.lines():
        table.add_row(
            *(Text(line[column]) for column in columns), style="red" if line.missed else None
        )
    return table


def _table(titles: list[str], texts: list[str]) -> Table:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for title in titles:
        table.add_column(title, justify="left" if title in texts else "right", overflow="fold")
    return table
