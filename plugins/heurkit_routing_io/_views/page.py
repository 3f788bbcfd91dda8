"""Writes a plan as self-contained HTML pages: the whole plan for the office, and each driver's."""

import base64
import functools
import unicodedata
import urllib.parse
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import jinja2
from matplotlib.figure import Figure

from heurkit import Result
from heurkit_routing._model.instance import Instance
from heurkit_routing_io._views.cells import counted
from heurkit_routing_io._views.colors import color_of
from heurkit_routing_io._views.drawing import MOST_LABELS, MOST_NAMES, PAGE_INCHES, PHONE_INCHES
from heurkit_routing_io._views.driver_sheet import DriverSheet, linked_details
from heurkit_routing_io._views.geometry import RouteGeometry, geometries_of
from heurkit_routing_io._views.names import unique_names
from heurkit_routing_io._views.plan import Plan
from heurkit_routing_io._views.plots import map_figure, render, timeline_figure
from heurkit_routing_io._views.timeline import pages_of
from heurkit_routing_io._views.visits import full_label

_MOST_OWN_MAPS = 40
_OWN_MAP_INCHES = 4.4
_LONGEST_NAME = 60
_DEVICES = "con", "prn", "aux", "nul", *(f"{port}{n}" for port in ("com", "lpt") for n in range(10))
"""Names that no file can have on Windows."""


class Picture(NamedTuple):
    wide: str
    narrow: str = ""
    """The version for a phone, where the wide one's text would be too small."""


def write_page(instance: Instance, result: Result) -> bytes:
    return _Pages(Plan(instance, result)).for_the_office()


def write_pages(instance: Instance, result: Result, folder: str) -> tuple[bytes, dict[str, bytes]]:
    """The office's page, and a fleet's pages for its drivers by file name, to go in `folder`."""
    plan = Plan(instance, result)
    pages, names = _Pages(plan), _file_names(plan) if plan.is_fleet else []
    links = [urllib.parse.quote(f"{folder}/{name}", errors="surrogateescape") for name in names]
    return pages.for_the_office(links), dict(zip(names, pages.for_drivers(), strict=False))


class _Pages:
    def __init__(self, plan: Plan) -> None:
        self._plan, self._sheets = plan, [DriverSheet(plan, route) for route in plan.routes]
        self._geometries = dict(enumerate(geometries_of(plan))) if plan.instance.has_points else {}
        self._own_map = functools.cache(self._draw_own_map)
        self._templates = jinja2.Environment(
            loader=jinja2.PackageLoader(__package__, "."),
            autoescape=True,
            trim_blocks=True,
            lstrip_blocks=True,
        )
        self._templates.globals.update(color_of=color_of, counted=counted, full_label=full_label)

    def for_the_office(self, links: Sequence[str] = ()) -> bytes:
        plan, geometries = self._plan, self._geometries
        return self._render(
            "page.html",
            plan=plan,
            sheets=self._sheets,
            links=links,
            own_maps=list(map(self._own_map, geometries)) if len(geometries) > 1 else [],
            whole_map=_map(plan, geometries, is_whole=True) if plan.instance.has_points else None,
            straight_legs=sum(one.straight_legs for one in geometries.values() if plan.is_by_road),
            timelines=list(_timelines(plan)),
            late=any(route.misses_a_window for route in plan.routes),
            details_of=functools.partial(linked_details, cells=plan.clock_cells),
        )

    def for_drivers(self) -> Iterator[bytes]:
        """The template is given one route and its map, so it cannot show any other."""
        for number, sheet in enumerate(self._sheets):
            yield self._render("driver.html", sheet=sheet, own_map=self._own_map(number))

    def _draw_own_map(self, number: int) -> Picture | None:
        if not 0 < len(self._geometries) <= _MOST_OWN_MAPS:
            return None
        plan, own = self._plan, {number: self._geometries[number]}
        if len(plan.routes[number].stops) > MOST_NAMES:
            return _map(plan, own, is_whole=False)
        return Picture(_encoded(map_figure(plan, own, _OWN_MAP_INCHES, 3.6, is_whole=False)))

    def _render(self, template: str, **values: Any) -> bytes:
        return self._templates.get_template(template).render(**values).encode(errors="replace")


def _file_names(plan: Plan) -> list[str]:
    """The name of each route's page. A vehicle keeps its name whichever others are used."""
    fleet = plan.instance.vehicles
    unique = unique_names((_file_stem(one.label) for one in fleet), _LONGEST_NAME, _DEVICES)
    names = dict(zip((vehicle.id for vehicle in fleet), unique, strict=True))
    return [f"{names[route.vehicle.id]}.html" for route in plan.routes]


def _file_stem(label: str) -> str:
    """The letters and digits of a label, in any script, with hyphens for all else."""
    characters = unicodedata.normalize("NFC", label)
    kept = (one if unicodedata.category(one)[0] in "LMN" else " " for one in characters)
    return "-".join("".join(kept).split()) or "vehicle"


def _map(plan: Plan, geometries: dict[int, RouteGeometry], is_whole: bool) -> Picture:
    is_large = sum(len(geometry.route.stops) for geometry in geometries.values()) > MOST_NAMES
    sizes = (PAGE_INCHES, 8.5 if is_large else 5.5), (PHONE_INCHES, 5.0 if is_large else 4.2)
    return Picture(*(_encoded(map_figure(plan, geometries, *size, is_whole)) for size in sizes))


def _timelines(plan: Plan) -> Iterator[Picture]:
    is_huge = not plan.is_fleet and len(plan.instance.stops) > MOST_LABELS
    widths = [PAGE_INCHES] if is_huge else [PAGE_INCHES, PHONE_INCHES]
    for rows in pages_of(plan):
        yield Picture(*(_encoded(timeline_figure(plan, width, rows)) for width in widths))


def _encoded(figure: Figure) -> str:
    return f"data:image/svg+xml;base64,{base64.b64encode(render(figure, 'svg')).decode()}"
