"""A constraint for tours that reads a column of the table, and the times of the visits."""

import attrs
import numpy as np

import heurkit
from heurkit_routing import Route, RouteConstraint, Tour


class Clients(heurkit.State):
    of_stop: heurkit.Values
    """A number for each stop's client. 0 is no client."""
    left_at: heurkit.Values
    """When each client was last left, while a route is scored."""


@attrs.frozen
class Spacing(RouteConstraint):
    """Keep the visits to one client apart. The penalty is the time by which gaps fall short."""

    kind = "spacing"

    column: str = heurkit.setting("Client", "The column that says whose visit a row is.")
    gap: float = heurkit.setting(60.0, "From the end of a visit to the next one.", minimum=0)

    def prepare(self, tour: Tour) -> Clients:
        numbers = {"": 0}
        of_stop = [
            numbers.setdefault(cell, len(numbers)) for cell in tour.route.column(self.column)
        ]
        return Clients(of_stop=np.array(of_stop), left_at=np.zeros(len(numbers)))

    @heurkit.kernel
    def score_route(self, route: Route) -> tuple[float, float]:
        clients: Clients = self.data
        clients.left_at.fill(-np.inf)
        short = 0.0
        for stop in route.stops():
            client = clients.of_stop[stop]
            if client:
                short += max(0.0, clients.left_at[client] + self.gap - route.start(stop))
                clients.left_at[client] = route.departure(stop)
        return 0.0, short


@heurkit.hookimpl
def heurkit_components() -> list[type]:
    return [Spacing]
