"""The itinerary for a terminal."""

from rich.console import Group, RenderableType
from rich.text import Text

from heurkit import Result
from heurkit_routing._model.instance import Instance
from heurkit_routing_io._views.columns import MEASURES, SCHEDULE, Detail, filled
from heurkit_routing_io._views.itinerary import Itinerary
from heurkit_routing_io._views.plan import Plan
from heurkit_routing_io._views.text_table import TextTable

_MOST_STOPS = 1000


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
        parts += [TextTable(*plan.vehicle_summaries()), Text()]
    notes = [] if plan.is_fleet else plan.notes_on(plan.routes[0], instance.timescale)
    return Group(*parts, Text("\n".join([*plan.summary(), *notes])))


def _itinerary(plan: Plan, route: Itinerary) -> RenderableType:
    columns = filled((*SCHEDULE, *MEASURES), route.rows, Detail.TERMINAL)
    rows = [[plan.cells.text(column, row) for column in columns] for row in route.rows]
    late = {index for index, row in enumerate(route.rows) if row.missed}
    return TextTable(columns, rows, late)
