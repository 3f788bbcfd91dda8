"""TSPLIB files of type TSP and ATSP, LKH-3's TSPTW, and VRPLIB's CVRP and VRPTW."""

import re
from typing import Any

import numpy as np

from heurkit import InputError, Values
from heurkit_routing._model.attributes import Attribute, Kind
from heurkit_routing._model.faults import Faults, quoted
from heurkit_routing._model.instance import Instance
from heurkit_routing._model.limits import require_size
from heurkit_routing._model.matrices import LazyMatrix, read_only
from heurkit_routing._model.roads import Roads
from heurkit_routing._model.stop import Stop, coordinates
from heurkit_routing._model.vehicle import Vehicle
from heurkit_routing._model.windows import OPEN_SHIFT
from heurkit_routing_io._common.preview import Preview
from heurkit_routing_io._formats import benchmarks
from heurkit_routing_io._formats.tsplib.fleet import read_fleet
from heurkit_routing_io._formats.tsplib.sections import (
    amount_of,
    by_node,
    read_sections,
    whole_number_of,
)
from heurkit_routing_io._formats.tsplib.weights import listed_weights, measured_weights
from heurkit_routing_io._settings import FLEET_SETTINGS, ReadOptions

_TOURS = "TSP", "ATSP", "TSPTW"
_FLEETS = "CVRP", "ACVRP", "DCVRP", "ADCVRP", "VRPTW", "CVRPTW"
KEYWORD = re.compile(r"^[ \t]*(DIMENSION[ \t]*[: ]|[A-Z_]+_SECTION[ \t:]*$)", re.I | re.M)
_TYPE = re.compile(r"^[ \t]*TYPE[ \t:=]+([^\s:=]+)", re.I | re.M)
_DEMANDS = re.compile(r"^[ \t]*DEMAND_SECTION", re.I | re.M)
_COUNT = re.compile(r"^[ \t]*(DIMENSION|VEHICLES)[ \t:=]+([0-9]{1,18})[ \t]*\n", re.I | re.M)
_FLEET_KEYS = "CAPACITY", "DISTANCE", "DEMAND_SECTION"


def lists_fleet(text: str, options: ReadOptions) -> bool:
    return options.vehicles is None and _type_of(text) in _FLEETS


def _type_of(text: str) -> str:
    """A file's TYPE, which VRPLIB files may omit."""
    if given := _TYPE.search(text):
        return given[1].upper()
    return "CVRP" if _DEMANDS.search(text) else "TSP"


def preview_tsplib(preview: Preview) -> None:
    counts = {key.upper(): int(count) for key, count in _COUNT.findall(preview.text)[::-1]}
    benchmarks.require_declared_size(counts.get("DIMENSION", 1) - 1, counts.get("VEHICLES", 1))


def read_tsplib(text: str, options: ReadOptions) -> Instance:
    options.require_only("a TSPLIB file", "charset", "rounding", *FLEET_SETTINGS)
    keys, sections = read_sections(text)
    if (kind := _type_of(text)) not in _TOURS + _FLEETS:
        known = "TSP, ATSP, TSPTW, CVRP and VRPTW"
        raise InputError(f"TYPE: {quoted(kind)} is not solved here; {known} are")
    for key in () if kind in _FLEETS else ("SALESMEN", "VEHICLES"):
        if keys.get(key, "1") != "1":
            advice = "remove it, and set problem.vehicles to the most that may be used"
            raise InputError(f"{key}: must be 1 for a {kind}, not {quoted(keys[key])}; {advice}")
    for key in (keys.keys() | sections.keys()).intersection(() if kind in _FLEETS else _FLEET_KEYS):
        raise InputError(f"{key} is not supported for a {kind}; set TYPE to CVRP or VRPTW")
    if kind.endswith("TW") and "TIME_WINDOW_SECTION" not in sections:
        raise InputError(f"TYPE is {kind}, but there is no TIME_WINDOW_SECTION")
    warnings = _drop_overridden(keys, sections)
    nodes, roads = _nodes_and_roads(keys, sections, options.rounding)
    depot = nodes.pop(_depot(sections.get("DEPOT_SECTION", np.empty(0)), len(nodes)))
    if kind in _FLEETS:
        vehicles = read_fleet(kind, keys, depot, nodes, roads)
    else:
        vehicles = [Vehicle(1, depot.as_depot(), shift=depot.windows[0])]
    warnings += [] if isinstance(roads.durations, LazyMatrix) else options.rounding_warnings()
    return Instance(nodes, vehicles, roads=roads, warnings=warnings)


def _drop_overridden(keys: dict[str, str], sections: dict[str, Values]) -> list[str]:
    """Remove each section that a keyword overrides, and return warnings of them."""
    overridden = {
        "SERVICE_TIME": ("SERVICE_TIME_SECTION", amount_of(keys, "SERVICE_TIME")),
        "EDGE_WEIGHT_TYPE": ("EDGE_WEIGHT_SECTION", _metric(keys) != "EXPLICIT"),
    }
    return [
        f"{section} is ignored, since {key} is {keys[key]}."
        for key, (section, applies) in overridden.items()
        if applies and sections.pop(section, None) is not None
    ]


def _metric(keys: dict[str, str]) -> str:
    return keys.get("EDGE_WEIGHT_TYPE", "EXPLICIT")


def _nodes_and_roads(
    keys: dict[str, str], sections: dict[str, Values], rounding: str | None
) -> tuple[list[Stop], Roads]:
    if not re.fullmatch(r"0*[1-9][0-9]{0,17}", dimension := keys.get("DIMENSION", "")):
        raise InputError(f"DIMENSION: must be the count of nodes, not {quoted(dimension or None)}")
    require_size((count := int(dimension)) - 1)

    def rows(name: str, width: int) -> Values | None:
        return by_node(name, sections[name], count, width) if name in sections else None

    metric, scale = _metric(keys), whole_number_of(keys, "SCALE")
    is_spatial = metric.endswith("3D") or keys.get("NODE_COORD_TYPE") == "THREED_COORDS"
    points = rows("NODE_COORD_SECTION", 3 if is_spatial else 2)
    shown = rows("DISPLAY_DATA_SECTION", 2) if points is None else points
    columns = {
        declared: by_node(declared.section, numbers, count, 1 + (declared.kind is Kind.WINDOWS))
        for declared in Stop.attributes().values()
        if (numbers := sections.get(declared.section)) is not None
    }
    defaults = {"windows": [OPEN_SHIFT], "service": amount_of(keys, "SERVICE_TIME")}
    with Faults() as faults:
        nodes = []
        for node in range(count):
            where, values = f"node {node + 1}", dict[str, Any](defaults)
            for declared, column in columns.items():
                values[declared.name] = _value(declared, where, column[node], faults)
            if shown is not None:
                point = faults.point(where, shown[node, :2], False)
                values |= coordinates(point[::-1] if metric.startswith("GEO") else point, False)
                for height in shown[node, 2:]:
                    faults.amount(f"{where}, z", abs(height))
            nodes.append(Stop(node + 1, location=node, **values))
        faults.check()
        if metric != "EXPLICIT":
            return nodes, Roads(measured_weights(metric, points, rounding, scale))
        matrix = listed_weights(keys.get("EDGE_WEIGHT_FORMAT", "FULL_MATRIX"), sections, count)
        faults.matrix("edge weights", matrix, first_row=1)
    if scale:
        matrix = benchmarks.ROUNDINGS["nearest"](scale * matrix) / scale
    return nodes, Roads(read_only(matrix))


def _value(declared: Attribute, where: str, numbers: Values, faults: Faults) -> Any:
    if declared.kind is Kind.WINDOWS:
        return [faults.window(where, numbers)]
    return declared.checked(f"{where}, {declared.name}", numbers.item(), faults)


def _depot(numbers: Values, count: int) -> int:
    depots = [number for number in numbers.tolist() if number != -1] or [1]
    if depots[1:] and set(depots) <= set(range(1, count + 1)):
        raise InputError(f"DEPOT_SECTION: lists {len(depots)} depots, but only one is supported")
    if depots[1:] or depots[0] not in range(1, count + 1):
        raise InputError(f"DEPOT_SECTION: needs one node from 1 to {count}, not {quoted(depots)}")
    return int(depots[0]) - 1
