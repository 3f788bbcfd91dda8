"""Shortages in words."""

from collections.abc import Collection

from heurkit_routing._graph.graph import Graph
from heurkit_routing._model.faults import some
from heurkit_routing._model.load_units import LoadUnits
from heurkit_routing._plan.shortages import ALL_DAY, Shortage

STOPS_ALLOWED = "stops allowed"


def resource_name(shortage: Shortage) -> str:
    return {"time": "working time", "stops": STOPS_ALLOWED}.get(shortage.resource, "capacity")


class ShortageWording:
    """Words the shortages among the stops that are not `unservable` even by themselves."""

    def __init__(self, graph: Graph, unservable: Collection[int]) -> None:
        self._graph, self._units = graph, LoadUnits.of(graph.instance)
        self._unservable = unservable

    def sentence(self, shortage: Shortage) -> str:
        """A shortage in words, with its size first."""
        amounts = shortage.size, shortage.needed, shortage.available
        size, needed, available = (self._amount(shortage, amount) for amount in amounts)
        if not shortage.is_proved:
            return (
                f"This plan is short of working time, by at least {size}: its routes leave "
                f"{available} of the shifts unused, and the service that found no place takes "
                f"{needed}."
            )
        by, needs, has = {
            "delivery": (size, f"receive {needed}", f"room for {available}"),
            "pickup": (size, f"hand over {needed}", f"room for {available}"),
            "stops": (size, "need a visit each", f"room for {available}"),
            "time": (f"at least {size}", f"require at least {needed}", available),
        }[shortage.resource]
        stops, vehicles = self._parties(shortage)
        has = f"{'have' if shortage.vehicles[1:] else 'has'} {has}"
        if shortage.period != ALL_DAY:
            has += " for them"
        return (
            f"The day is short of {resource_name(shortage)}, by {by}: "
            f"{stops} {needs}, and {vehicles} {has}."
        )

    def _amount(self, shortage: Shortage, amount: float) -> str:
        if shortage.dimension is not None:
            return self._units.amount(shortage.dimension, amount)
        is_time = shortage.resource == "time"
        return self._graph.instance.timescale.duration(amount) if is_time else f"{amount:,.0f}"

    def _parties(self, shortage: Shortage) -> tuple[str, str]:
        """Words for the stops, and for their vehicles."""
        graph, count, due = self._graph, len(shortage.nodes), ""
        if shortage.period != ALL_DAY:
            period = graph.instance.timescale.window(*(graph.origin + t for t in shortage.period))
            due = f" due {period}"
        fleet = f"{len(shortage.vehicles):,} vehicles" if shortage.vehicles[1:] else "vehicle"
        if len(shortage.vehicles) == len(graph.vehicles):
            stops = "servable stops" if self._unservable else "stops"
            return f"the {count:,} {stops}{due}", f"the {fleet}"
        shared = set.intersection(*(set(graph.nodes[node].skills) for node in shortage.nodes))
        if shortage.vehicles == [one.index for one in graph.vehicles if shared <= set(one.skills)]:
            names = (f"skill {name}" if name.isdecimal() else name for name in sorted(shared))
            return f"the {count:,} stops{due} that need {' and '.join(names)}", f"their {fleet}"
        labels = some([graph.vehicles[index].label for index in shortage.vehicles], 3)
        return f"{count:,} stops{due}", f"the {fleet} that could take them ({labels})"
