"""Shortages in words."""

from collections.abc import Collection, Iterator, Sequence
from typing import TypeAlias

from heurkit_routing._graph.graph import Graph
from heurkit_routing._model.faults import some
from heurkit_routing._model.load_units import LoadUnits
from heurkit_routing._model.windows import Window
from heurkit_routing._plan.shortages import ALL_DAY, Shortage, nested

STOPS_ALLOWED = "stops allowed"
_MOST_PARTS = 3
"""The most sentences on the parts of one shortage."""

_Group: TypeAlias = list[Shortage]
"""Shortages that differ only in the dimension of the load, and share a sentence."""


def resource_name(shortage: Shortage) -> str:
    return {"time": "working time", "stops": STOPS_ALLOWED}.get(shortage.resource, "capacity")


class ShortageWording:
    """Words the shortages among the stops that are not `unservable` even by themselves."""

    def __init__(self, graph: Graph, unservable: Collection[int]) -> None:
        self._graph, self._units = graph, LoadUnits.of(graph.instance)
        self._unservable = unservable

    def sentences(self, shortages: Sequence[Shortage]) -> Iterator[tuple[Shortage, str]]:
        """Each proved shortage worth telling and its sentence, with parts after their whole."""
        wholes: dict[object, _Group] = {}
        parts: dict[object, dict[object, _Group]] = {}
        for one, whole in nested(shortages):
            groups = parts.setdefault(_group_key(whole), {}) if whole else wholes
            groups.setdefault(_group_key(one), []).append(one)
        for key, group in wholes.items():
            yield from ((one, self._of_whole(group)) for one in group)
            yield from self._of_parts(list(parts.get(key, {}).values()))

    def of_plan(self, shortage: Shortage) -> str:
        """The sentence for a shortage that only this plan has."""
        size, needed, available = self._amounts([shortage])
        return (
            f"This plan is short of working time, by at least {size}: its routes leave "
            f"{available} of the shifts unused, and the service that found no place takes "
            f"{needed}."
        )

    def _of_whole(self, group: _Group) -> str:
        size, stops, balance = self._phrases(group)
        return f"The day is short of {resource_name(group[0])}, by {size}: {stops} {balance}."

    def _of_parts(self, groups: list[_Group]) -> Iterator[tuple[Shortage, str]]:
        """Of many parts, those that lack the greatest share of their need are spelled out."""
        groups = sorted(groups, key=lambda group: min(one.available / one.needed for one in group))
        count = len(groups) if len(groups) <= _MOST_PARTS else _MOST_PARTS - 1
        for group in groups[:count]:
            size, stops, balance = self._phrases(group)
            yield from (
                (one, f"That includes {size} for {stops}: they {balance}.") for one in group
            )
        rest = (
            f"It also includes shortages for {len(groups) - count} more groups of stops, which "
            "the JSON result lists."
        )
        yield from ((one, rest) for group in groups[count:] for one in group)

    def _phrases(self, group: _Group) -> tuple[str, str, str]:
        """Words for the size, for the stops, and for what they need against what there is."""
        shortage, (size, needed, available) = group[0], self._amounts(group)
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
        if (
            shortage.dimension is not None
            and self._graph.request_set.reloads.keys() & shortage.vehicles
        ):
            has += ", counting every reload"
        return by, stops, f"{needs}, and {vehicles} {has}"

    def _amounts(self, group: _Group) -> list[str]:
        """The size, the need and the supply, each in all the dimensions of a group."""
        by_dimension = (
            [self._amount(one, amount) for amount in (one.size, one.needed, one.available)]
            for one in group
        )
        return [" and ".join(amounts) for amounts in zip(*by_dimension, strict=True)]

    def _amount(self, shortage: Shortage, amount: float) -> str:
        if shortage.dimension is not None:
            return self._units.amount(shortage.dimension, amount)
        is_time = shortage.resource == "time"
        return self._graph.instance.timescale.duration(amount) if is_time else f"{amount:,.0f}"

    def _parties(self, shortage: Shortage) -> tuple[str, str]:
        """Words for the stops, with what they have in common, and for their vehicles."""
        graph, count = self._graph, len(shortage.nodes)
        due = "" if shortage.period == ALL_DAY else self._due(shortage.period)
        fleet = f"{len(shortage.vehicles):,} vehicles" if shortage.vehicles[1:] else "vehicle"
        if len(shortage.vehicles) == len(graph.vehicles):
            stops = "servable stops" if self._unservable else "stops"
            return f"the {count:,} {stops}{due}", f"the {fleet}"
        shared = set.intersection(*(set(graph.nodes[node].skills) for node in shortage.nodes))
        names = (f"skill {name}" if name.isdecimal() else name for name in sorted(shared))
        needing = f" that need {' and '.join(names)}" if shared else ""
        if shortage.vehicles == [one.index for one in graph.vehicles if shared <= set(one.skills)]:
            return f"the {count:,} stops{due}{needing}", f"their {fleet}"
        traits = f"{due or self._due_outside_a_shift(shortage)}{needing}"
        traits = traits or " whose loads, skills or windows rule out the other vehicles"
        labels = some([graph.vehicles[index].label for index in shortage.vehicles], 3)
        return f"{count:,} stops{traits}", f"the only {fleet} that could take them ({labels})"

    def _due_outside_a_shift(self, shortage: Shortage) -> str:
        """When the stops are due, if some vehicle's shift misses all of that time."""
        graph = self._graph
        opens = min(graph.windows[node][0][0] for node in shortage.nodes)
        closes = max(graph.windows[node][-1][1] for node in shortage.nodes)
        is_missed = any(
            end < graph.origin + opens or graph.origin + closes < start
            for start, end in (vehicle.shift for vehicle in graph.vehicles)
        )
        return self._due((opens, closes)) if is_missed else ""

    def _due(self, period: Window) -> str:
        graph = self._graph
        return f" due {graph.instance.timescale.window(*(graph.origin + t for t in period))}"


def _group_key(shortage: Shortage) -> object:
    return shortage.resource, tuple(shortage.nodes), tuple(shortage.vehicles)
