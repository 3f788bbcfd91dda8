"""Routes as text: a TSPLIB tour, a VRPLIB solution, or a line of ids for each vehicle."""

import csv
import re

from heurkit import InputError
from heurkit_routing._model.instance import Instance
from heurkit_routing._model.stop import Stop

_TOUR_SECTION = re.compile(
    r"^[ \t]*TOUR_SECTION[\s:]+(.*?)(?:(?<!\S)-1\b|\bEOF\b|\Z)", re.I | re.M | re.S
)
_VRPLIB_ROUTE = re.compile(r"^[ \t]*Route[ \t]*#?[ \t]*(\d+)[ \t]*:(.*)", re.I | re.M)
_ITINERARY = re.compile(r"(vehicle.)?order.stop.arrival\b")


def written_routes(instance: Instance, text: str, known: set[str]) -> list[list[str | Stop]]:
    """The ids or the stops on each route. `known` has the ids of the stops and the depots."""
    if _ITINERARY.match(text):
        raise InputError("an itinerary is no start; give the result that --out FILE.json writes")
    if section := _TOUR_SECTION.search(text):
        return [[*_tsplib_tour(instance, section[1].split())]]
    if routes := _VRPLIB_ROUTE.findall(text):
        numbered = _vrplib_numbers(instance)
        lines = _line_of_each_vehicle(instance, routes)
        return [[numbered.get(word, f"#{word}") for word in line.split()] for line in lines]
    lines = text.strip().split("\n") if instance.vehicles[1:] else [text]
    return [[*_words(line, known)] for line in lines]


def _vrplib_numbers(instance: Instance) -> dict[str, Stop]:
    """The nodes by their numbers in a solution, which counts the depots from 0, then the stops."""
    stops, depots = list(instance.stops), instance.depots
    nodes = [*depots, *stops]
    is_vrplib = all(node.location is not None and node.id == node.location + 1 for node in nodes)
    first = (stops[0].location or 1) if is_vrplib and stops and depots[1:] else 1
    if [stop.location for stop in stops] != list(range(first, first + len(stops))):
        first, is_vrplib = 1, False
    numbered = dict(enumerate(stops, first))
    for place in (place for vehicle in instance.vehicles for place in vehicle.reload_places):
        numbered.setdefault((place.location or 0) if is_vrplib else 0, place)
    return {str(number): node for number, node in numbered.items()}


def _line_of_each_vehicle(instance: Instance, routes: list[tuple[str, str]]) -> list[str]:
    """The lines in turn, or by their numbers if there are some for vehicles that were not kept."""
    ids = [str(vehicle.id) for vehicle in instance.vehicles]
    used = [(number, line) for number, line in routes if line.strip()]
    by_number = dict(used)
    if len(routes) > len(ids) and len(by_number) == len(used) and by_number.keys() <= set(ids):
        return [by_number.get(id, "") for id in ids]
    return [line for _, line in routes]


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
