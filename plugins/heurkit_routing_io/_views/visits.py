"""A route of a result as one sequence of visits, to stops and to the places of reloads."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from heurkit_routing._model.instance import Instance
from heurkit_routing._model.stop import Stop


class Visit(NamedTuple):
    place: Stop
    data: dict[str, Any]
    """Its entry among the route's `stops` or `reloads`."""
    order: int | None
    """The number of a stop on its route, from 1. A reload has none."""

    @property
    def is_pickup(self) -> bool:
        """Whether it is the first of a pair of stops."""
        return self.order is not None and self.data.get("partner", -1) >= self.order


class StopIndex:
    """Finds the stops that a result names. A job and a shipment may share an id."""

    def __init__(self, instance: Instance) -> None:
        self._by_key = {stop.key: stop for stop in instance.stops}

    def find(self, entry: Mapping[str, Any]) -> Stop:
        """The stop of an entry. The results of earlier releases have only jobs, and no `type`."""
        return self._by_key[entry.get("type", "job"), str(entry["id"])]


def visits_of(route: dict[str, Any], instance: Instance, stops: StopIndex) -> list[Visit]:
    """The stops and the reloads of a route, in driving order."""
    visits = [Visit(stops.find(one), one, order) for order, one in enumerate(route["stops"], 1)]
    depots = {(instance.reference_to(one), one.id): one for one in instance.depots}
    for one in reversed(route.get("reloads", [])):
        visits.insert(one["stops_before"], Visit(depots[one["at"], one["id"]], one, None))
    return visits


def full_label(stop: Stop) -> str:
    """A label that tells an end of a shipment from any other stop with its id."""
    return stop.label if stop.type == "job" else f"{stop.type} {stop.label}"
