"""Making tours without searching: first ones, repaired ones, and those that a user gives."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import numpy as np

from heurkit import InputError, Random, Values
from heurkit_mtwtsp._formats.faults import quoted, some
from heurkit_mtwtsp._model.day import Day, Ways
from heurkit_mtwtsp._model.instance import Instance
from heurkit_mtwtsp._pricing.network import Network

T = TypeVar("T")

_TOUR_SECTION = re.compile(
    r"^[ \t]*TOUR_SECTION[\s:]+(.*?)(?:(?<!\S)-1\b|\bEOF\b|\Z)", re.I | re.M | re.S
)


def served(values: Values) -> list[int]:
    """The stops before the end mark."""
    nodes: list[int] = values.tolist()
    return nodes[1 : nodes.index(len(nodes) - 1)]


def encode(tour: list[int], size: int) -> Values:
    left_out = sorted(set(range(1, size + 1)) - set(tour))
    return np.array([0, *tour, size + 1, *left_out], dtype=np.int32)


def by_windows(network: Network, rng: Random) -> Values:
    """The stops in the order of a random time in a random window of each."""
    times = {}
    for node, windows in enumerate(network.timetable.windows[1:-1], 1):
        window = network.first_window.item(node) + rng.below(len(windows))
        opens, closes = network.opens.item(window), network.closes.item(window)
        times[node] = opens + (closes - opens) * rng.uniform()
    return encode(sorted(times, key=times.__getitem__), len(times))


def on_time(network: Network, values: Values) -> Values:
    """The tour without each stop that would be late, or would make a break or the end late."""
    timetable, travel = network.timetable, network.travel.item

    def departure(clock: float, before: int, node: int) -> float | None:
        visit = timetable.visit(before, node, clock, "hard", travel(before, node))
        return None if visit.penalty else visit.departure

    def ways(so_far: Ways, before: int, node: int) -> Ways | None:
        return onward if any(onward := day.onward(so_far, before, node)) else None

    if (day := Day(timetable, travel)).is_plain:
        return _kept(values, 0.0, departure)
    return _kept(values, day.departures(), ways)


def _kept(values: Values, first: T, onward: Callable[[T, int, int], T | None]) -> Values:
    """`onward` takes the times at one node to those at the next, or to None if that is late."""
    kept, times = [0], [first]
    for node in served(values):
        if (reached := onward(times[-1], kept[-1], node)) is not None:
            kept.append(node)
            times.append(reached)
    while onward(times[-1], kept[-1], len(values) - 1) is None:
        del kept[-1], times[-1]
    return encode(kept[1:], len(values) - 2)


def completed(network: Network, values: Values) -> Values:
    """The tour with each left-out stop put where it adds the least travel time."""
    count = len(served(values)) + 2
    tour, travel = values[:count], network.travel
    for node in values[count:]:
        detours = travel[tour[:-1], node] + travel[node, tour[1:]] - travel[tour[:-1], tour[1:]]
        tour = np.insert(tour, detours.argmin() + 1, node)
    return tour


def parse(instance: Instance, start: Any) -> Values:
    """A tour out of an earlier solution, a list of ids, or text that lists them."""
    node_of = {str(stop.id): node for node, stop in enumerate(instance.stops, 1)}
    ends = {str(stop.id) for stop in (instance.start, instance.end) if stop} - node_of.keys()
    if isinstance(start, Mapping):
        start = start.get("tour")
    if isinstance(start, str) and (section := _TOUR_SECTION.search(start)):
        start = _tsplib_tour(instance, section[1].split())
    elif isinstance(start, str):
        start = _words(start, node_of.keys() | ends)
    if not isinstance(start, list | tuple | np.ndarray):
        raise InputError("a start is an earlier result, or a list of stop ids")
    ids = [str(word) for word in start if str(word) not in ends]
    if unknown := [quoted(word) for word in ids if word not in node_of]:
        raise InputError(f"the instance has no stop {some(unknown)}; a start may only omit stops")
    if repeated := [quoted(word) for word, count in Counter(ids).items() if count > 1]:
        raise InputError(f"the start lists {some(repeated)} more than once")
    return encode([node_of[word] for word in ids], len(instance.stops))


def _tsplib_tour(instance: Instance, nodes: list[str]) -> list[str]:
    """A cycle that may begin anywhere. It counts from 1, even where the instance counts from 0."""
    ids = {str(stop.id) for stop in (instance.start, *instance.stops, instance.end) if stop}
    if ids == set(map(str, range(len(ids)))) and "0" not in nodes:
        nodes = [str(int(node) - 1) if node.isdecimal() else node for node in nodes]
    depot = str(instance.start.id) if instance.start else None
    first = nodes.index(depot) if depot in nodes else 0
    return nodes[first:] + nodes[:first]


def _words(text: str, known: set[str]) -> list[str]:
    """Ids on lines of their own, or else set apart by commas, semicolons or spaces."""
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
