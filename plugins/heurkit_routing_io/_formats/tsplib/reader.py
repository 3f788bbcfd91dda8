"""TSPLIB files of type TSP and ATSP, LKH-3's TSPTW, and VRPLIB's CVRP and VRPTW."""

import math
import re
from typing import Any

import attrs
import numpy as np

from heurkit import InputError, Values
from heurkit_routing._model.attributes import Attribute, Kind
from heurkit_routing._model.faults import Faults, quoted
from heurkit_routing._model.instance import Instance
from heurkit_routing._model.limits import MAX_VEHICLES, require_size
from heurkit_routing._model.matrices import LazyMatrix, read_only
from heurkit_routing._model.roads import Roads
from heurkit_routing._model.stop import Stop, coordinates
from heurkit_routing._model.vehicle import Vehicle
from heurkit_routing._model.windows import OPEN_SHIFT
from heurkit_routing_io._common.preview import Preview
from heurkit_routing_io._formats import benchmarks
from heurkit_routing_io._formats.tsplib.sections import by_node, read_sections
from heurkit_routing_io._formats.tsplib.weights import listed_weights, measured_weights
from heurkit_routing_io._settings import FLEET_SETTINGS, ReadOptions

_TOURS = "TSP", "ATSP", "TSPTW"
_FLEETS = "CVRP", "ACVRP", "DCVRP", "VRPTW", "CVRPTW"
KEYWORD = re.compile(r"^[ \t]*(DIMENSION[ \t]*[: ]|[A-Z_]+_SECTION[ \t:]*$)", re.I | re.M)
_FLEET_TYPE = re.compile(rf"^[ \t]*TYPE[\s:]+({'|'.join(_FLEETS)})\b", re.I | re.M)
_COUNT = re.compile(r"^[ \t]*(DIMENSION|VEHICLES)[ \t:]+([0-9]{1,18})[ \t]*\n", re.I | re.M)
_FLEET_KEYS = "CAPACITY", "DISTANCE", "DEMAND_SECTION"


def lists_fleet(text: str, options: ReadOptions) -> bool:
    return options.vehicles is None and bool(_FLEET_TYPE.search(text))


def preview_tsplib(preview: Preview) -> None:
    counts = {key.upper(): int(count) for key, count in _COUNT.findall(preview.text)[::-1]}
    benchmarks.require_declared_size(counts.get("DIMENSION", 1) - 1, counts.get("VEHICLES", 1))


def read_tsplib(text: str, options: ReadOptions) -> Instance:
    options.require_only("a TSPLIB file", "charset", "rounding", *FLEET_SETTINGS)
    keys, sections = read_sections(text)
    if (kind := keys.get("TYPE", "TSP").split(" ")[0]) not in _TOURS + _FLEETS:
        known = "TSP, ATSP, TSPTW, CVRP and VRPTW"
        raise InputError(f"TYPE: {quoted(kind)} is not solved here; {known} are")
    for key in ("SALESMEN",) if kind in _FLEETS else ("SALESMEN", "VEHICLES"):
        if keys.get(key, "1") != "1":
            advice = "remove it, and set problem.vehicles to the most that may be used"
            raise InputError(f"{key}: must be 1 for a {kind}, not {quoted(keys[key])}; {advice}")
    for key in (keys.keys() | sections.keys()).intersection(() if kind in _FLEETS else _FLEET_KEYS):
        raise InputError(f"{key} is not supported for a {kind}; set TYPE to CVRP or VRPTW")
    if kind.endswith("TW") and "TIME_WINDOW_SECTION" not in sections:
        raise InputError(f"TYPE is {kind}, but there is no TIME_WINDOW_SECTION")
    nodes, roads = _nodes_and_roads(keys, sections, options.rounding)
    depot = nodes.pop(_depot(sections.get("DEPOT_SECTION", np.empty(0)), len(nodes)))
    vehicle = Vehicle(1, depot.as_depot(), shift=depot.windows[0])
    vehicles = [vehicle]
    if kind in _FLEETS:
        vehicles = _fleet(vehicle, nodes, kind, keys, has_demands=bool(depot.demand))
    warnings = [] if isinstance(roads.durations, LazyMatrix) else options.rounding_warnings()
    return Instance(nodes, vehicles, roads=roads, warnings=warnings)


def _fleet(
    vehicle: Vehicle, stops: list[Stop], kind: str, keys: dict[str, str], has_demands: bool
) -> list[Vehicle]:
    """The vehicles of a VRPLIB file. DISTANCE includes service times, so it limits duration."""
    if ("CAPACITY" in keys) != has_demands or not (has_demands or kind == "VRPTW"):
        raise InputError(f"a {kind} needs both a CAPACITY and a DEMAND_SECTION")
    with Faults() as faults:
        given: dict[str, Any] = {
            key: faults.amount(key, _number(key, keys[key]))
            for key in ("CAPACITY", "DISTANCE", "VEHICLES")
            if key in keys
        }
        if given.get("VEHICLES", 0) % 1:
            faults.add("VEHICLES", f"must be a whole number, not {quoted(keys['VEHICLES'])}")
    vehicle = attrs.evolve(vehicle, capacity=given.get("CAPACITY", ()))
    if "DISTANCE" in given and not kind.endswith("TW") and vehicle.shift == OPEN_SHIFT:
        vehicle = attrs.evolve(vehicle, shift=(0.0, given["DISTANCE"]))
    elif "DISTANCE" in given:
        vehicle = attrs.evolve(vehicle, max_duration=given["DISTANCE"])
    count = given["VEHICLES"] if "VEHICLES" in given else _enough_vehicles(vehicle, stops)
    return benchmarks.identical_vehicles(vehicle, int(count), len(stops))


def _enough_vehicles(vehicle: Vehicle, stops: list[Stop]) -> int:
    """A fleet size for a file with none. Without windows, two half-empty routes could be merged."""
    closes = min([vehicle.shift[1], *(stop.windows[-1][1] for stop in stops)])
    if closes < math.inf or not any(vehicle.capacity):
        return MAX_VEHICLES
    demand = sum(stop.demand[0] for stop in stops)
    return min(2 * math.ceil(demand / vehicle.capacity[0]) + 1, MAX_VEHICLES)


def _number(key: str, text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise InputError(f"{key}: {quoted(text)} is not a number") from None


def _nodes_and_roads(
    keys: dict[str, str], sections: dict[str, Values], rounding: str | None
) -> tuple[list[Stop], Roads]:
    if not re.fullmatch(r"0*[1-9][0-9]{0,17}", dimension := keys.get("DIMENSION", "")):
        raise InputError(f"DIMENSION: must be the count of nodes, not {quoted(dimension or None)}")
    require_size((count := int(dimension)) - 1)

    def rows(name: str, width: int) -> Values | None:
        return by_node(name, sections[name], count, width) if name in sections else None

    metric = keys.get("EDGE_WEIGHT_TYPE", "EXPLICIT")
    is_spatial = metric.endswith("3D") or keys.get("NODE_COORD_TYPE") == "THREED_COORDS"
    points = rows("NODE_COORD_SECTION", 3 if is_spatial else 2)
    shown = rows("DISPLAY_DATA_SECTION", 2) if points is None else points
    columns = {
        declared: by_node(declared.section, numbers, count, 1 + (declared.kind is Kind.WINDOWS))
        for declared in Stop.attributes().values()
        if (numbers := sections.get(declared.section)) is not None
    }
    service = benchmarks.read_numbers([(0, keys.get("SERVICE_TIME") or "0")])[0]
    with Faults() as faults:
        defaults = {"windows": [OPEN_SHIFT], "service": faults.amount("SERVICE_TIME", service)}
        nodes = []
        for node in range(count):
            where, values = f"node {node + 1}", dict[str, Any](defaults)
            for declared, column in columns.items():
                values[declared.name] = _value(declared, where, column[node], faults)
            if shown is not None:
                point = faults.point(where, shown[node, :2], False)
                values |= coordinates(point[::-1] if metric == "GEO" else point, False)
                for height in shown[node, 2:]:
                    faults.amount(f"{where}, z", abs(height))
            nodes.append(Stop(node + 1, location=node, **values))
        faults.check()
        if metric != "EXPLICIT":
            return nodes, Roads(measured_weights(metric, points, rounding))
        matrix = listed_weights(keys.get("EDGE_WEIGHT_FORMAT", "FULL_MATRIX"), sections, count)
        faults.matrix("edge weights", matrix, first_row=1)
    return nodes, Roads(read_only(matrix))


def _value(declared: Attribute, where: str, numbers: Values, faults: Faults) -> Any:
    if declared.kind is Kind.WINDOWS:
        return [faults.window(where, numbers)]
    return declared.checked(f"{where}, {declared.name}", numbers.item(), faults)


def _depot(numbers: Values, count: int) -> int:
    depots = [number for number in numbers.tolist() if number != -1] or [1]
    if len(depots) > 1 or depots[0] not in range(1, count + 1):
        raise InputError(f"DEPOT_SECTION: needs one node from 1 to {count}, not {quoted(depots)}")
    return int(depots[0]) - 1
