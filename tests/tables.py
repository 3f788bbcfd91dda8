"""Shared by the tests of tables: small ones, written a column at a time."""

import csv
import io
import math

from heurkit._config.document import Document
from heurkit._config.resolving import resolve
from heurkit._interfaces.component import holding, prepared
from heurkit_mtwtsp import MtwTsp
from heurkit_routing._graph.graph import Graph
from heurkit_routing._graph.vehicle_pool import VehiclePool
from support import write

KM_PER_DEGREE = 6371 * math.pi / 180
PLACES = {"name": ["Depot", "Mill", "Farm"], "lat": [50, 50.02, 50.05], "lon": [8, 8.03, 8.01]}


def table(columns=(), base=PLACES):
    """CSV text of the three places, with more columns or others. None drops one."""
    kept = {title: cells for title, cells in (base | dict(columns)).items() if cells is not None}
    text = io.StringIO()
    csv.writer(text).writerows([kept, *zip(*kept.values(), strict=True)])
    return text.getvalue()


def problem(content, name="stops.csv", **settings):
    path = write(name, content) if isinstance(content, str | bytes) else content
    unread = MtwTsp(instance=path, **settings)
    return holding(unread, unread.prepare())


def read(content, **settings):
    return problem(content, **settings).data.graph.instance


def fleet_problem(content, **settings):
    """Of whichever kind the table and the settings ask for."""
    path = write("stops.csv", content) if isinstance(content, str) else content
    return prepared(resolve(Document({"problem": {"instance": path, **settings}})).problem, {})


def fleet_of(cells=(), **settings):
    return fleet_problem(table(cells), **settings).data.graph.instance


def legs(instance):
    """The first vehicle's `travel` and `cost` from its start, by way of the stops, to its end."""
    return Graph(VehiclePool(instance), service_within=False).vehicles[0].leg_costs.multiplied


def warnings(content, **settings):
    return "\n".join(problem(content, **settings).warnings())


def hours(text):
    """Minutes since midnight of "9:00-12:00 14:00-15:30"."""
    clocks = ([end.split(":") for end in window.split("-")] for window in text.split())
    return tuple(tuple(60 * int(hour) + int(minute) for hour, minute in ends) for ends in clocks)


def essence(instance):
    stops = [(stop.id, stop.point, stop.service, stop.windows) for stop in instance.stops]
    return instance.vehicles[0].shift, stops, legs(instance).travel[:].round(9).tolist()
