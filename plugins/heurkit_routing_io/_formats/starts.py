"""Reads the initial routes that a user gives as a start."""

import itertools
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from heurkit import InputError
from heurkit_routing._model.faults import quoted, some
from heurkit_routing._model.instance import Instance
from heurkit_routing._model.limits import MAX_STOPS, LimitError
from heurkit_routing._model.stop import Stop
from heurkit_routing._model.vehicle import Vehicle
from heurkit_routing_io._formats.written_routes import written_routes

Visit: TypeAlias = int | Stop
"""The node of a stop, from 1, or the depot of a reload."""

_WORD = re.compile(r"[^\s,;]+")
_MOST_IDS = 3 * MAX_STOPS
"""Room for every stop, and for a depot between any two."""
_WHAT_A_START_IS = "a start is an earlier result, or a list of stop ids for each vehicle"


class _Key(NamedTuple):
    """A stop of a result, which equals its `Stop.key`."""

    type: str
    id: str


class _ReloadAt(NamedTuple):
    """A reload of a result."""

    at: Any


def read_routes(instance: Instance, start: Any) -> list[list[Visit]]:
    """Each vehicle's visits, from an earlier solution, lists of ids, or text that lists them."""
    names = _Names(instance)
    listed = _given_routes(instance, start, names)
    _require_short(itertools.chain.from_iterable(listed), _MOST_IDS)
    routes = [[names.visit(entry) for entry in route] for route in listed]
    names.check()
    if (spare := len(instance.vehicles) - len(routes)) < 0:
        raise InputError(
            f"it has {len(routes)} routes, but the vehicles are {len(instance.vehicles)}"
        )
    pairs = zip(instance.vehicles, [*routes, *[[]] * spare], strict=True)
    return [_with_reloads(instance, vehicle, route) for vehicle, route in pairs]


class _Names:
    """Finds the stop that each entry of a start names, and collects the faults."""

    def __init__(self, instance: Instance) -> None:
        self._stops = list(instance.stops)
        self._by_key = {stop.key: node for node, stop in enumerate(self._stops, 1)}
        self._by_id = defaultdict[str, list[int]](list)
        for (_, id), node in self._by_key.items():
            self._by_id[id].append(node)
        self._places = {place for one in instance.vehicles for place in one.reload_places}
        self._depots = {str(stop.id) for stop in instance.depots} - self._by_id.keys()
        self._unknown, self._visits, self._bare = list[str](), Counter[int](), Counter[str]()
        self.ids = self._by_id.keys() | self._depots
        self.has_reloads = bool(self._places)
        self.has_shipments = any(type != "job" for type, _ in self._by_key)

    def visit(self, entry: Any) -> Any:
        """A stop's node. A depot or a reload is left for its vehicle, as an id unless a `Stop`."""
        if isinstance(entry, _ReloadAt) or (isinstance(entry, Stop) and entry in self._places):
            return entry
        if isinstance(entry, Stop):
            entry = _Key(*entry.key) if entry.key in self._by_key else entry.id
        if isinstance(entry, _Key):
            node = self._by_key.get(entry)
            name = quoted(entry.id) + f" of the type {entry.type}" * self.has_shipments
        elif (id := str(entry)) in self._depots:
            return id
        else:
            node, name = self._node_of(id), quoted(id)
        if node is None:
            self._unknown.append(name)
        else:
            self._visits[node] += 1
        return node

    def check(self) -> None:
        if self._unknown:
            unknown = some(self._unknown)
            raise InputError(f"the instance has no stop {unknown}; a start may only omit stops")
        for id, count in self._bare.items():
            stops = [self._stops[node - 1] for node in self._by_id[id]]
            if stops[1:] and not (count >= 2 and _is_one_shipment(stops)):
                types = " and a ".join(stop.type for stop in stops)
                advice = "list it twice, or " * _is_one_shipment(stops)
                raise InputError(
                    f"the id {quoted(id)} is shared by a {types}; {advice}give an earlier result, "
                    "whose stops each have a type"
                )
        stops = [self._stops[node - 1] for node, count in self._visits.items() if count > 1]
        if twice := [quoted(str(stop.id)) for stop in stops]:
            raise InputError(f"the start lists {some(twice)} more than once")

    def _node_of(self, id: str) -> int | None:
        """The stop with an id. If a shipment's ends share it, the pickup comes first."""
        if not (nodes := self._by_id.get(id)):
            return None
        self._bare[id] += 1
        nodes = sorted(nodes, key=lambda node: self._stops[node - 1].type != "pickup")
        return nodes[0 if self._bare[id] == 1 else -1]


def _is_one_shipment(stops: Sequence[Stop]) -> bool:
    shipments = {str(stop.shipment) for stop in stops}
    return len(shipments) == 1 and all(stop.type != "job" for stop in stops)


def _with_reloads(instance: Instance, vehicle: Vehicle, route: list[Any]) -> list[Visit]:
    """A route whose depots are reloads between two stops where they may be, and else dropped."""
    positions = [index for index, entry in enumerate(route) if isinstance(entry, int)]
    visits: list[Visit] = []
    for index, entry in enumerate(route):
        if isinstance(entry, int):
            visits.append(entry)
        elif isinstance(entry, _ReloadAt):
            visits.append(_reload_place(instance, vehicle, entry.at))
        elif positions and positions[0] < index < positions[-1]:
            places = [one for one in vehicle.reload_places if entry in (one, str(one.id))]
            visits += [place for place in places[:1] if place != visits[-1]]
    return visits


def _reload_place(instance: Instance, vehicle: Vehicle, at: Any) -> Stop:
    places = {str(instance.reference_to(place)): place for place in vehicle.reload_places}
    if at is None and len(places) == 1:
        return vehicle.reload_places[0]
    if at is not None and str(at) in places:
        return places[str(at)]
    if not places:
        raise InputError(f"{vehicle.title} may not reload; remove the reloads of its route")
    cause = "a reload does not say where it is" if at is None else f"it reloads at {quoted(at)}"
    raise InputError(f"{vehicle.title}: {cause}, but `at` must be one of {some(list(places))}")


def _require_short(words: Iterable[object], most: int) -> None:
    if any(True for _ in itertools.islice(words, most, None)):
        raise LimitError.of("the start lists", f"{MAX_STOPS:,} stops")


def _given_routes(instance: Instance, start: Any, names: _Names) -> Sequence[Any]:
    """The entries of each vehicle's route, in the order of the vehicles."""
    if isinstance(start, Mapping):
        start = _routes_of_solution(start, names)
    if isinstance(start, str):
        longest = max((len(_WORD.findall(id)) for id in names.ids), default=0)
        _require_short(_WORD.finditer(start), _MOST_IDS * (1 + longest))
        return written_routes(instance, start, names.ids)
    if not _is_list(start):
        raise InputError(_WHAT_A_START_IS)
    if len(start) and all(isinstance(route, Mapping) for route in start):
        return _by_vehicle(instance, start, names)
    return start if len(start) and all(map(_is_list, start)) else [start]


def _routes_of_solution(solution: Mapping[str, Any], names: _Names) -> Any:
    """A solution's `routes`, unless it is a single tour, which goes to the first vehicle."""
    routes = solution.get("routes")
    if "tour" not in solution and (routes is not None or "stops" not in solution):
        return routes
    is_listed = isinstance(routes, list) and len(routes) == 1 and isinstance(routes[0], Mapping)
    route = solution["routes"][0] if is_listed and _needs_stops(solution, names) else solution
    return [_timeline(route, names)] if _uses_stops(route, names) else solution["tour"]


def _by_vehicle(
    instance: Instance, earlier: Sequence[Mapping[str, Any]], names: _Names
) -> list[Any]:
    found = {
        str(route.get("vehicle")): _timeline(route, names)
        if _uses_stops(route, names)
        else route.get("tour")
        for route in earlier
    }
    ids = [str(vehicle.id) for vehicle in instance.vehicles]
    if not all(map(_is_list, found.values())):
        raise InputError(_WHAT_A_START_IS)
    if len(found) < len(earlier):
        raise InputError("the start gives one vehicle two routes")
    if unknown := [quoted(name) for name in found if name not in ids]:
        raise InputError(f"the instance has no vehicle {some(unknown)}; remove its route")
    return [found.get(name, []) for name in ids]


def _needs_stops(route: Mapping[str, Any], names: _Names) -> bool:
    """Whether a route's `tour` is absent, or cannot tell the types of stops and the reloads."""
    return "tour" not in route or names.has_reloads or names.has_shipments


def _uses_stops(route: Mapping[str, Any], names: _Names) -> bool:
    return "stops" in route and _needs_stops(route, names)


def _timeline(route: Mapping[str, Any], names: _Names) -> list[_Key | _ReloadAt]:
    """The `stops` of a result's route, with its `reloads` among them."""
    stops, reloads = route["stops"], (route.get("reloads") or []) if names.has_reloads else []
    if not _lists_objects(stops, "id"):
        raise InputError("a route's stops must be a list of objects, each with an id")
    if not _lists_objects(reloads, "stops_before"):
        raise InputError("a route's reloads must be a list of objects, each with stops_before")
    entries: list[_Key | _ReloadAt]
    entries = [_Key(str(stop.get("type") or "job"), str(stop["id"])) for stop in stops]
    for reload in reloads:
        if type(before := reload["stops_before"]) is not int or not 0 <= before <= len(stops):
            raise InputError(
                f"a reload's stops_before must be from 0 to {len(stops)}, not {quoted(before)}"
            )
    for reload in sorted(reloads, key=lambda reload: reload["stops_before"])[::-1]:
        entries.insert(reload["stops_before"], _ReloadAt(reload.get("at")))
    return entries


def _lists_objects(value: Any, key: str) -> bool:
    return _is_list(value) and all(isinstance(item, Mapping) and key in item for item in value)


def _is_list(value: Any) -> bool:
    return isinstance(value, list | tuple | np.ndarray)
