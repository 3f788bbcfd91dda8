"""Writes a plan as one self-contained HTML page: each driver's stops, and then the whole plan."""

import base64
from collections.abc import Iterator
from typing import NamedTuple

import jinja2
from matplotlib.figure import Figure

from heurkit import Result
from heurkit_routing._model.instance import Instance
from heurkit_routing_io._views.colors import color_of
from heurkit_routing_io._views.columns import Detail
from heurkit_routing_io._views.drawing import MOST_LABELS, MOST_NAMES, PAGE_INCHES, PHONE_INCHES
from heurkit_routing_io._views.driver_sheet import DriverSheet, linked_details
from heurkit_routing_io._views.geometry import RouteGeometry, geometries_of
from heurkit_routing_io._views.plan import Plan
from heurkit_routing_io._views.plots import map_figure, render, timeline_figure
from heurkit_routing_io._views.timeline import pages_of

_MOST_OWN_MAPS = 40
_OWN_MAP_INCHES = 4.4


class Picture(NamedTuple):
    wide: str
    narrow: str = ""
    """The version for a phone, where the wide one's text would be too small."""


def write_page(instance: Instance, result: Result) -> bytes:
    plan = Plan(instance, result)
    geometries = dict(enumerate(geometries_of(plan))) if instance.has_points else {}
    has_own_maps = 1 < len(geometries) <= _MOST_OWN_MAPS
    pages = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__, "."),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    page = pages.get_template("page.html").render(
        plan=plan,
        sheets=[DriverSheet(plan, route) for route in plan.routes],
        own_maps=[_own_map(plan, *pair) for pair in geometries.items() if has_own_maps],
        whole_map=_map(plan, geometries) if instance.has_points else None,
        straight_legs=sum(one.straight_legs for one in geometries.values() if plan.is_by_road),
        timelines=list(_timelines(plan)),
        late=any(route.misses_a_window for route in plan.routes),
        summaries=plan.vehicle_summaries(Detail.PAGE),
        details_of=linked_details,
        color_of=color_of,
    )
    return page.encode(errors="replace")


def _own_map(plan: Plan, number: int, geometry: RouteGeometry) -> Picture:
    if len(geometry.route.visits) > MOST_NAMES:
        return _map(plan, {number: geometry})
    return Picture(_encoded(map_figure(plan, {number: geometry}, _OWN_MAP_INCHES, 3.6)))


def _map(plan: Plan, geometries: dict[int, RouteGeometry]) -> Picture:
    is_large = sum(len(geometry.route.visits) for geometry in geometries.values()) > MOST_NAMES
    sizes = (PAGE_INCHES, 8.5 if is_large else 5.5), (PHONE_INCHES, 5.0 if is_large else 4.2)
    return Picture(*(_encoded(map_figure(plan, geometries, *size)) for size in sizes))


def _timelines(plan: Plan) -> Iterator[Picture]:
    is_huge = not plan.is_fleet and len(plan.instance.stops) > MOST_LABELS
    widths = [PAGE_INCHES] if is_huge else [PAGE_INCHES, PHONE_INCHES]
    for rows in pages_of(plan):
        yield Picture(*(_encoded(timeline_figure(plan, width, rows)) for width in widths))


def _encoded(figure: Figure) -> str:
    return f"data:image/svg+xml;base64,{base64.b64encode(render(figure, 'svg')).decode()}"
