"""The itinerary for a terminal."""

from collections.abc import Iterator

from rich.console import Group, RenderableType
from rich.text import Text

from heurkit import Result
from heurkit_routing._model.instance import Instance
from heurkit_routing_io._views.columns import MEASURES, SCHEDULE, Detail, filled
from heurkit_routing_io._views.itinerary import Itinerary
from heurkit_routing_io._views.plan import Plan
from heurkit_routing_io._views.text_table import TextTable
from heurkit_routing_io._views.unserved import Listing

_MOST_STOPS = 1000
_MOST_LISTED = 10
"""Of the stops that are skipped, and of those that are not chosen."""


def show(instance: Instance, result: Result) -> RenderableType:
    """The itineraries, with a fleet's summary last so that it stays on the screen."""
    plan, parts = Plan(instance, result), list[RenderableType]()
    count = sum(len(route.stops) for route in plan.routes) + len(plan.left_out)
    is_long = plan.is_fleet and count > _MOST_STOPS
    if is_long:
        parts += [Text("For the itineraries of so many stops, use --out plan.html or plan.xlsx.\n")]
    for route in () if is_long else plan.routes:
        if plan.is_fleet:
            workload = plan.workload(route.totals)
            parts.append(
                Text.assemble((f"Vehicle {route.name}", "bold"), workload and f": {workload}")
            )
        parts += [_itinerary(plan, route), Text()]
    for listing in plan.unserved.by_choice:
        parts += [*_first_of(plan, listing), Text()]
    if plan.is_fleet and plan.routes:
        parts += [TextTable(*plan.vehicle_summaries()), Text()]
    notes = [] if plan.is_fleet else plan.notes_on(plan.routes[0], instance.timescale)
    return Group(*parts, Text("\n".join([*plan.summary(), *notes])))


def _itinerary(plan: Plan, route: Itinerary) -> RenderableType:
    columns = filled((*SCHEDULE, *MEASURES, *plan.fields), route.rows, Detail.TERMINAL)
    rows = [[plan.cells.text(column, row) for column in columns] for row in route.rows]
    late = {index for index, row in enumerate(route.rows) if row.missed}
    return TextTable(columns, rows, late)


def _first_of(plan: Plan, listing: Listing) -> Iterator[RenderableType]:
    yield TextTable(*plan.listed(listing._replace(rows=listing.rows[:_MOST_LISTED])))
    if rest := listing.rows[_MOST_LISTED:]:
        yield Text(f"And {len(rest):,} more. To list them, use --out plan.html or plan.xlsx.")
