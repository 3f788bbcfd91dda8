"""TSPLIB files of type TSP and ATSP, LKH-3's TSPTW, and VRPLIB's CVRP and VRPTW."""

import math
import re
from collections.abc import Callable

import attrs
import numpy as np

from heurkit import InputError, Values, suggest
from heurkit_mtwtsp._formats.distances import ROUNDINGS, pairwise
from heurkit_mtwtsp._formats.faults import Faults, quoted, require_size
from heurkit_mtwtsp._formats.fleets import enough_vehicles, like_vehicles
from heurkit_mtwtsp._formats.numbers import read_numbers
from heurkit_mtwtsp._formats.options import ReadOptions
from heurkit_mtwtsp._model.instance import Instance, between_nodes
from heurkit_mtwtsp._model.stop import OPEN_SHIFT, Stop
from heurkit_mtwtsp._model.vehicle import Limits

_TOURS = "TSP", "ATSP", "TSPTW"
_FLEETS = "CVRP", "ACVRP", "DCVRP", "VRPTW", "CVRPTW"
FLEET_TYPE = re.compile(rf"^[ \t]*TYPE[\s:]+({'|'.join(_FLEETS)})\b", re.I | re.M)
_OF_FLEETS = "CAPACITY", "DISTANCE", "DEMAND_SECTION"
_KEYS = {
    *("CAPACITY", "DISTANCE"),
    *("NAME", "TYPE", "COMMENT", "DIMENSION", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT"),
    *("NODE_COORD_TYPE", "DISPLAY_DATA_TYPE", "SERVICE_TIME", "VEHICLES", "SALESMEN"),
}
_SECTIONS = {
    *("NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "DISPLAY_DATA_SECTION"),
    *("TIME_WINDOW_SECTION", "SERVICE_TIME_SECTION", "DEPOT_SECTION", "DEMAND_SECTION"),
}
_UNSUPPORTED = {
    *("DEMAND_DIMENSION", "FIXED_EDGES_SECTION"),
    *("EDGE_DATA_FORMAT", "EDGE_DATA_SECTION", "PICKUP_AND_DELIVERY_SECTION", "BACKHAUL_SECTION"),
    *("DRAFT_LIMIT_SECTION", "GTSP_SETS", "GTSP_SET_SECTION", "CTSP_SET_SECTION", "RISK_THRESHOLD"),
    *("REQUIRED_NODES_SECTION", "RELEASE_TIME_SECTION", "PRIZE_SECTION", "SCALE", "GRID_SIZE"),
}
"""Keywords of TSPLIB, LKH-3 and VRPLIB that would change the answer."""
# A column-wise triangle lists the same numbers as the opposite row-wise one.
_TRIANGLES: dict[str, Callable[[int], Values]] = {
    name: lambda count, upper=upper, offset=offset: (  # type: ignore[misc]
        np.tri(count, k=offset, dtype=bool).T if upper else np.tri(count, k=offset, dtype=bool)
    )
    for names, upper, offset in (
        (("UPPER_ROW", "LOWER_COL"), True, -1),
        (("LOWER_ROW", "UPPER_COL"), False, -1),
        (("UPPER_DIAG_ROW", "LOWER_DIAG_COL"), True, 0),
        (("LOWER_DIAG_ROW", "UPPER_DIAG_COL"), False, 0),
    )
    for name in names
}


def _length(point: Values, others: Values, scale: float = 1.0) -> Values:
    return np.asarray(np.sqrt(((others - point) ** 2).sum(axis=1) / scale))


def _geographic(point: Values, others: Values) -> Values:
    """TSPLIB's own sphere and its own π. Coordinates are degrees.minutes."""
    here, there = (
        3.141592 * (np.trunc(p) + 5 * (p - np.trunc(p)) / 3) / 180 for p in (point, others)
    )
    across = np.cos(here[1] - there[:, 1])
    near, far = np.cos(here[0] - there[:, 0]), np.cos(here[0] + there[:, 0])
    angle = np.arccos((((1 + across) * near - (1 - across) * far) / 2).clip(-1, 1))
    return np.asarray(6378.388 * angle)


_METRICS: dict[str, tuple[Callable[[Values, Values], Values], Callable[[Values], Values]]] = {
    "EUC": (_length, ROUNDINGS["nearest"]),
    "MAN": (lambda point, others: np.abs(others - point).sum(axis=1), ROUNDINGS["nearest"]),
    "MAX": (lambda point, others: np.abs(others - point).max(axis=1), ROUNDINGS["nearest"]),
    "CEIL": (_length, np.ceil),
    "ATT": (lambda point, others: _length(point, others, 10), np.ceil),
    "GEO": (_geographic, lambda lengths: np.trunc(lengths + 1)),
}
"""Each with its own rounding."""


def read_tsplib(text: str, options: ReadOptions) -> Instance:
    keys, sections = _parts(text)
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
        return _by_node(name, sections[name], count, width) if name in sections else None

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
            matrix = _explicit(keys.get("EDGE_WEIGHT_FORMAT", "FULL_MATRIX"), sections, count)
        else:
            matrix = _measured(metric, points, options.rounding)
        faults.matrix("edge weights", matrix, first_row=1)
    depot = _depot(sections.get("DEPOT_SECTION", np.empty(0)), count)
    others = [node for node in range(count) if node != depot]
    travel = between_nodes(matrix, depot, others, depot)
    home = Stop(depot + 1, point=nodes[depot].point)
    stops = [nodes[node] for node in others]
    warnings = options.idle_rounding() if metric == "EXPLICIT" else []
    return Instance(home, stops, home, nodes[depot].windows[0], travel, travel, warnings=warnings)


def _parts(text: str) -> tuple[dict[str, str], dict[str, Values]]:
    """The values of the keywords, and the numbers of each section."""
    keys: dict[str, str] = {}
    sections: dict[str, list[tuple[int, str]]] = {}
    section = None
    for number, line in enumerate(text.split("\n"), 1):
        line = line.strip()
        heading = re.match(r"([A-Za-z_]+)[\s:]*(.*)", line)
        if not line or line.startswith("#"):
            continue
        if not heading:
            if section is None:
                raise InputError(f"line {number}: {quoted(line)} stands outside any section")
            section.append((number, line))
            continue
        word, rest = heading[1].upper(), heading[2]
        if word == "EOF":
            break
        if word in sections or (word in keys and word != "COMMENT"):
            raise InputError(f"line {number}: {word} stands twice")
        if word in _SECTIONS:
            section = sections[word] = [(number, rest)]
        elif word in _KEYS:
            keys[word], section = rest.upper(), None
        elif word == "TOUR_SECTION":
            raise InputError(
                f"line {number}: this is a tour; give it to --start, beside its instance"
            )
        elif word in _UNSUPPORTED:
            cause = "is a known keyword, but is not supported; remove it to solve without it"
            raise InputError(f"line {number}: {word} {cause}")
        else:
            advice = suggest(word, [known.lower() for known in _KEYS | _SECTIONS])
            raise InputError(f"line {number}: {quoted(word)} is unknown; {advice}")
    return keys, {name: read_numbers(lines) for name, lines in sections.items()}


def _by_node(name: str, numbers: Values, count: int, width: int) -> Values:
    """A section's rows, in the order of their ids."""
    if len(numbers) != count * (width + 1):
        raise InputError(
            f"{name}: needs {count} lines of an id and {width} numbers, which is "
            f"{count * (width + 1)} numbers, but has {len(numbers)}"
        )
    rows = numbers.reshape(count, width + 1)
    if missing := sorted(set(range(1, count + 1)) - set(rows[:, 0])):
        raise InputError(
            f"{name}: ids run from 1 to {count}, each once, but {missing[0]} is missing"
        )
    return rows[rows[:, 0].argsort(), 1:]


def _explicit(layout: str, sections: dict[str, Values], count: int) -> Values:
    if "EDGE_WEIGHT_SECTION" not in sections:
        raise InputError("needs an EDGE_WEIGHT_SECTION, or an EDGE_WEIGHT_TYPE such as EUC_2D")
    if layout != "FULL_MATRIX" and layout not in _TRIANGLES:
        raise InputError(f"EDGE_WEIGHT_FORMAT: {quoted(layout)} is none of TSPLIB's matrix layouts")
    numbers = sections["EDGE_WEIGHT_SECTION"]
    is_given = _TRIANGLES[layout](count) if layout in _TRIANGLES else None
    needed = count**2 if is_given is None else np.count_nonzero(is_given)
    if len(numbers) != needed:
        raise InputError(
            f"EDGE_WEIGHT_SECTION: {layout} for {count} nodes needs {needed:,} numbers, "
            f"but has {len(numbers):,}"
        )
    if is_given is None:
        return numbers.reshape(count, count)
    matrix = np.zeros((count, count))
    matrix[is_given] = matrix.T[is_given] = numbers
    return matrix


def _measured(metric: str, points: Values | None, rounding: str | None) -> Values:
    if (name := re.sub("_[23]D$", "", metric)) not in _METRICS:
        known = "EUC_2D, EUC_3D, MAN_2D, MAN_3D, MAX_2D, MAX_3D, CEIL_2D, ATT, GEO and EXPLICIT"
        raise InputError(f"EDGE_WEIGHT_TYPE: {quoted(metric)} is not read; {known} are")
    if points is None:
        raise InputError(f"EDGE_WEIGHT_TYPE {metric} needs a NODE_COORD_SECTION")
    distances, rounded = _METRICS[name]
    rounded = ROUNDINGS[rounding] if rounding else rounded
    with np.errstate(all="ignore"):
        return pairwise(points, lambda point, others: rounded(distances(point, others)))


def _depot(numbers: Values, count: int) -> int:
    depots = [number for number in numbers.tolist() if number != -1] or [1]
    if len(depots) > 1 or depots[0] not in range(1, count + 1):
        raise InputError(f"DEPOT_SECTION: needs one node from 1 to {count}, not {quoted(depots)}")
    return int(depots[0]) - 1
