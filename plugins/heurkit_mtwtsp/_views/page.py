"""The itinerary as one page that needs no network."""

import base64

import jinja2

from heurkit import Result
from heurkit_mtwtsp._model.instance import Instance
from heurkit_mtwtsp._views.colors import color_of
from heurkit_mtwtsp._views.plan import Plan
from heurkit_mtwtsp._views.plots import map_figure, render, timeline_figure
from heurkit_mtwtsp._views.route_plan import TITLES


def write_page(instance: Instance, result: Result) -> bytes:
    plan = Plan(instance, result)
    map_title, time_title = (
        ("Routes", "Timeline") if plan.is_fleet else ("Route", "Windows and visits")
    )
    figures = {map_title: map_figure(plan)} if instance.has_points else {}
    figures[time_title] = timeline_figure(plan)
    pictures = {
        title: base64.b64encode(render(figure, "svg")).decode() for title, figure in figures.items()
    }
    pages = jinja2.Environment(loader=jinja2.PackageLoader(__package__, "."), autoescape=True)
    page = pages.get_template("page.html")
    return page.render(plan=plan, titles=TITLES, color_of=color_of, pictures=pictures).encode()
