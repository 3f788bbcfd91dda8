"""Reads the initial routes that a user gives as a start."""

import csv
import itertools
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from heurkit import InputError
from heurkit_routing._model.faults import quoted, repeated, some
from heurkit_routing._model.instance import Instance
from heurkit_routing._model.limits import MAX_STOPS, LimitError
from heurkit_routing._model.stop import Stop

_TOUR_SECTION = re.compile(
    r"^[ \t]*TOUR_SECTION[\s:]+(.*?)(?:(?<!\S)-1\b|\bEOF\b|\Z)", re.I | re.M | re.S
)
_VRPLIB_ROUTE = re.compile(r"^[ \t]*Route[ \t]*#?[ \t]*\d+[ \t]*:(.*)", re.I | re.M)
_ITINERARY = re.compile(r"(vehicle.)?order.stop.arrival\b")
_WORD = re.compile(r"[^\s,;]+")
_MOST_IDS = 3 * MAX_STOPS
"""Room for every stop, and for a depot between any two."""
_WHAT_A_START_IS = "a start is an earlier result, or a list of stop ids for each vehicle"


def read_routes(instance: Instance, start: Any) -> list[list[int]]:
    """Each vehicle's nodes, from an earlier solution, lists of ids, or text that lists them."""
    node_of = {str(stop.id): node for node, stop in enumerate(instance.stops, 1)}
    depots = {str(stop.id) for stop in instance.depots} - node_of.keys()
    listed = _given_routes(instance, start, node_of.keys() | depots)
    _require_short(itertools.chain.from_iterable(listed), _MOST_IDS)
    words = ((str(one.id if isinstance(one, Stop) else one) for one in route) for route in listed)
    given = [[word for word in route if word not in depots] for route in words]
    ids = [word for route in given for word in route]
    if unknown := [quoted(word) for word in ids if word not in node_of]:
        raise InputError(f"the instance has no stop {some(unknown)}; a start may only omit stops")
    if twice := repeated(ids):
        raise InputError(f"the start lists {some(twice)} more than once")
    if (spare := len(instance.vehicles) - len(given)) < 0:
        raise InputError(
            f"it has {len(given)} routes, but the vehicles are {len(instance.vehicles)}"
        )
    nodes = [[node_of[word] for word in route] for route in given]
    return [*nodes, *[[]] * spare]


def _require_short(words: Iterable[object], most: int) -> None:
    if any(True for _ in itertools.islice(words, most, None)):
        raise LimitError.of("the start lists", f"{MAX_STOPS:,} stops")


def _given_routes(instance: Instance, start: Any, known: set[str]) -> Sequence[Any]:
    """The ids on each vehicle's route, in the order of the vehicles."""
    if isinstance(start, Mapping):
        start = start["tour"] if "tour" in start else start.get("routes")
    if isinstance(start, str):
        return _written_routes(instance, start, known)
    if not _is_list(start):
        raise InputError(_WHAT_A_START_IS)
    if len(start) and all(isinstance(route, Mapping) for route in start):
        return _by_vehicle(instance, start)
    return start if len(start) and all(map(_is_list, start)) else [start]


def _by_vehicle(instance: Instance, earlier: Sequence[Mapping[str, Any]]) -> list[Any]:
    found = {str(route.get("vehicle")): route.get("tour") for route in earlier}
    ids = [str(vehicle.id) for vehicle in instance.vehicles]
    if not all(map(_is_list, found.values())):
        raise InputError(_WHAT_A_START_IS)
    if len(found) < len(earlier):
        raise InputError("the start gives one vehicle two routes")
    if unknown := [quoted(name) for name in found if name not in ids]:
        raise InputError(f"the instance has no vehicle {some(unknown)}; remove its route")
    return [found.get(name, []) for name in ids]


def _written_routes(instance: Instance, text: str, known: set[str]) -> list[list[str]]:
    """Parse routes from text. VRPLIB counts stops from 1, and plain text has a line per vehicle."""
    if _ITINERARY.match(text):
        raise InputError("an itinerary is no start; give the result that --out FILE.json writes")
    longest = max((len(_WORD.findall(id)) for id in known), default=0)
    _require_short(_WORD.finditer(text), _MOST_IDS * (1 + longest))
    if section := _TOUR_SECTION.search(text):
        return [_tsplib_tour(instance, section[1].split())]
    if lines := _VRPLIB_ROUTE.findall(text):
        ids = {str(number): str(stop.id) for number, stop in enumerate(instance.stops, 1)}
        return [[ids.get(word, f"#{word}") for word in line.split()] for line in lines]
    lines = text.strip().split("\n") if instance.vehicles[1:] else [text]
    return [_words(line, known) for line in lines]


def _is_list(value: Any) -> bool:
    return isinstance(value, list | tuple | np.ndarray)


def _tsplib_tour(instance: Instance, nodes: list[str]) -> list[str]:
    """A TSPLIB tour, rotated to the depot. Its nodes count from 1 even if the instance's do not."""
    start, end = instance.vehicles[0].start, instance.vehicles[0].end
    ids = {str(stop.id) for stop in (start, *instance.stops, end) if stop}
    if ids == set(map(str, range(len(ids)))) and "0" not in nodes:
        nodes = [str(int(node) - 1) if node.isdecimal() else node for node in nodes]
    depot = str(start.id) if start else None
    first = nodes.index(depot) if depot in nodes else 0
    return nodes[first:] + nodes[:first]


def _words(text: str, known: set[str]) -> list[str]:
    """Split text into ids, which stand one to a line or between commas, semicolons or spaces."""
    words = []
    for line in filter(None, map(str.strip, text.split("\n"))):
        if line in known:
            words.append(line)
            continue
        delimiter = ";" if ";" in line else ","
        try:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            cells = [line]
        for cell in filter(None, map(str.strip, cells)):
            parts = re.split(r"\s+", cell)
            words += parts if cell not in known and known.intersection(parts) else [cell]
    return words
