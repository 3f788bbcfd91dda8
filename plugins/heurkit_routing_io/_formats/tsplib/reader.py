"""TSPLIB files of type TSP and ATSP, LKH-3's TSPTW, and VRPLIB's CVRP and VRPTW."""

import math
import re

import attrs
import numpy as np

from heurkit import InputError, Values
from heurkit_routing._model.faults import Faults, quoted
from heurkit_routing._model.instance import Instance, between_nodes
from heurkit_routing._model.limits import require_size
from heurkit_routing._model.stop import OPEN_SHIFT, Stop
from heurkit_routing._model.vehicle import Limits
from heurkit_routing_io._common.fleets import enough_vehicles, like_vehicles, require_claimed_size
from heurkit_routing_io._formats.numbers import read_numbers
from heurkit_routing_io._formats.tsplib.sections import by_node, read_parts
from heurkit_routing_io._formats.tsplib.weights import listed_weights, measured_weights
from heurkit_routing_io._settings import ReadOptions

_TOURS = "TSP", "ATSP", "TSPTW"
_FLEETS = "CVRP", "ACVRP", "DCVRP", "VRPTW", "CVRPTW"
FLEET_TYPE = re.compile(rf"^[ \t]*TYPE[\s:]+({'|'.join(_FLEETS)})\b", re.I | re.M)
_COUNT = re.compile(r"^[ \t]*(DIMENSION|VEHICLES)[ \t:]+([0-9]{1,18})[ \t]*\n", re.I | re.M)
_OF_FLEETS = "CAPACITY", "DISTANCE", "DEMAND_SECTION"


def preview_tsplib(head: str) -> None:
    counts = {key.upper(): int(count) for key, count in _COUNT.findall(head)[::-1]}
    require_claimed_size(counts.get("DIMENSION", 1) - 1, counts.get("VEHICLES", 1))


def read_tsplib(text: str, options: ReadOptions) -> Instance:
    keys, sections = read_parts(text)
    if (kind := keys.get("TYPE", "TSP").split(" ")[0]) not in _TOURS + _FLEETS:
        known = "TSP, ATSP, TSPTW, CVRP and VRPTW"
        raise InputError(f"TYPE: {quoted(kind)} is not solved here; {known} are")
    for key in ("SALESMEN",) if kind in _FLEETS else ("SALESMEN", "VEHICLES"):
        if keys.get(key, "1") != "1":
            advice = "remove it, and set problem.vehicles to the most that may be used"
            raise InputError(f"{key}: must be 1 for a {kind}, not {quoted(keys[key])}; {advice}")
    for key in (keys.keys() | sections.keys()).intersection(() if kind in _FLEETS else _OF_FLEETS):
        raise InputError(f"{key} is not supported for a {kind}; set TYPE to CVRP or VRPTW")
    if kind.endswith("TW") and "TIME_WINDOW_SECTION" not in sections:
        raise InputError(f"TYPE is {kind}, but there is no TIME_WINDOW_SECTION")
    tour = _tour(keys, sections, options)
    return _fleet(tour, kind, keys) if kind in _FLEETS else tour


def _fleet(tour: Instance, kind: str, keys: dict[str, str]) -> Instance:
    """DISTANCE limits the length of a route with its service times, and so its duration."""
    has_demands = all(stop.delivery for stop in tour.stops)
    if ("CAPACITY" in keys) != has_demands or not (has_demands or kind == "VRPTW"):
        raise InputError(f"a {kind} needs both a CAPACITY and a DEMAND_SECTION")
    with Faults() as faults:
        given = {
            key: faults.amount(key, _number(key, keys[key]))
            for key in ("CAPACITY", "DISTANCE", "VEHICLES")
            if key in keys
        }
        if given.get("VEHICLES", 0) % 1:
            faults.add("VEHICLES", f"must be a whole number, not {quoted(keys['VEHICLES'])}")
    limits = Limits(duration=given.get("DISTANCE", math.inf))
    if "DISTANCE" in given and not kind.endswith("TW") and tour.shift == OPEN_SHIFT:
        tour, limits = attrs.evolve(tour, shift=(0.0, limits.duration)), Limits()
    capacity = (given["CAPACITY"],) if "CAPACITY" in given else ()
    count = given.get("VEHICLES", enough_vehicles(tour, given.get("CAPACITY", 0)))
    return like_vehicles(tour, int(count), capacity=capacity, limits=limits)


def _number(key: str, text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise InputError(f"{key}: {quoted(text)} is not a number") from None


def _tour(keys: dict[str, str], sections: dict[str, Values], options: ReadOptions) -> Instance:
    if not re.fullmatch(r"0*[1-9][0-9]{0,17}", keys.get("DIMENSION", "")):
        raise InputError(
            f"DIMENSION: must be the count of nodes, not {quoted(keys.get('DIMENSION'))}"
        )
    count = int(keys["DIMENSION"])
    require_size(count - 1)

    def rows(name: str, width: int) -> Values | None:
        return by_node(name, sections[name], count, width) if name in sections else None

    metric = keys.get("EDGE_WEIGHT_TYPE", "EXPLICIT")
    is_spatial = metric.endswith("3D") or keys.get("NODE_COORD_TYPE") == "THREED_COORDS"
    points = rows("NODE_COORD_SECTION", 3 if is_spatial else 2)
    shown = rows("DISPLAY_DATA_SECTION", 2) if points is None else points
    windows, services = rows("TIME_WINDOW_SECTION", 2), rows("SERVICE_TIME_SECTION", 1)
    demands = rows("DEMAND_SECTION", 1)
    service = read_numbers([(0, keys.get("SERVICE_TIME") or "0")])[0]
    with Faults() as faults:
        nodes = []
        for node in range(count):
            place = f"node {node + 1}"
            window = (0.0, math.inf) if windows is None else faults.window(place, windows[node])
            stay = faults.amount(
                f"{place}, service", service if services is None else services[node, 0]
            )
            point = None if shown is None else faults.point(place, shown[node, :2], False)
            point = point[::-1] if point and metric == "GEO" else point
            load = () if demands is None else (faults.amount(f"{place}, demand", demands[node, 0]),)
            nodes.append(Stop(node + 1, [window], stay, point=point, delivery=load))
        faults.check()
        if metric == "EXPLICIT":
            matrix = listed_weights(keys.get("EDGE_WEIGHT_FORMAT", "FULL_MATRIX"), sections, count)
        else:
            matrix = measured_weights(metric, points, options.rounding)
        faults.matrix("edge weights", matrix, first_row=1)
    depot = _depot(sections.get("DEPOT_SECTION", np.empty(0)), count)
    others = [node for node in range(count) if node != depot]
    travel = between_nodes(matrix, depot, others, depot)
    home = Stop(depot + 1, point=nodes[depot].point)
    stops = [nodes[node] for node in others]
    warnings = options.idle_rounding() if metric == "EXPLICIT" else []
    return Instance(home, stops, home, nodes[depot].windows[0], travel, travel, warnings=warnings)


def _depot(numbers: Values, count: int) -> int:
    depots = [number for number in numbers.tolist() if number != -1] or [1]
    if len(depots) > 1 or depots[0] not in range(1, count + 1):
        raise InputError(f"DEPOT_SECTION: needs one node from 1 to {count}, not {quoted(depots)}")
    return int(depots[0]) - 1
