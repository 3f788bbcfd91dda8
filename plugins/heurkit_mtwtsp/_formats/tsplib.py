"""TSPLIB files of type TSP and ATSP, and LKH-3's TSPTW."""

import math
import re
from collections.abc import Callable

import numpy as np

from heurkit import InputError, Values, suggest
from heurkit_mtwtsp._formats.distances import pairwise
from heurkit_mtwtsp._formats.faults import Faults, quoted, require_size
from heurkit_mtwtsp._formats.numbers import read_numbers
from heurkit_mtwtsp._model.instance import Instance, between_nodes
from heurkit_mtwtsp._model.stop import Stop

_KEYS = {
    *("NAME", "TYPE", "COMMENT", "DIMENSION", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT"),
    *("NODE_COORD_TYPE", "DISPLAY_DATA_TYPE", "SERVICE_TIME", "VEHICLES", "SALESMEN"),
}
_SECTIONS = {
    *("NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "DISPLAY_DATA_SECTION"),
    *("TIME_WINDOW_SECTION", "SERVICE_TIME_SECTION", "DEPOT_SECTION"),
}
_UNSUPPORTED = {
    *("CAPACITY", "DEMAND_SECTION", "DEMAND_DIMENSION", "DISTANCE", "FIXED_EDGES_SECTION"),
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


def _nearest_integer(values: Values) -> Values:
    return np.asarray(np.floor(values + 0.5))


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
    return np.asarray(np.trunc(6378.388 * angle + 1))


_METRICS: dict[str, Callable[[Values, Values], Values]] = {
    "EUC": lambda point, others: _nearest_integer(_length(point, others)),
    "MAN": lambda point, others: _nearest_integer(np.abs(others - point).sum(axis=1)),
    "MAX": lambda point, others: _nearest_integer(np.abs(others - point).max(axis=1)),
    "CEIL": lambda point, others: np.ceil(_length(point, others)),
    "ATT": lambda point, others: np.ceil(_length(point, others, 10)),
    "GEO": _geographic,
}


def read_tsplib(text: str) -> Instance:
    keys, sections = _parts(text)
    if (kind := keys.get("TYPE", "TSP").split(" ")[0]) not in ("TSP", "ATSP", "TSPTW"):
        raise InputError(f"TYPE: {quoted(kind)} is not solved here; TSP, ATSP and TSPTW are")
    for key in ("VEHICLES", "SALESMEN"):
        if keys.get(key, "1") != "1":
            raise InputError(f"{key}: exactly one vehicle is planned, not {quoted(keys[key])}")
    if not re.fullmatch(r"0*[1-9][0-9]{0,17}", keys.get("DIMENSION", "")):
        raise InputError(
            f"DIMENSION: must be the count of nodes, not {quoted(keys.get('DIMENSION'))}"
        )
    count = int(keys["DIMENSION"])
    require_size(count - 1)
    if kind == "TSPTW" and "TIME_WINDOW_SECTION" not in sections:
        raise InputError("TYPE is TSPTW, but there is no TIME_WINDOW_SECTION")

    def rows(name: str, width: int) -> Values | None:
        return _by_node(name, sections[name], count, width) if name in sections else None

    metric = keys.get("EDGE_WEIGHT_TYPE", "EXPLICIT")
    is_spatial = metric.endswith("3D") or keys.get("NODE_COORD_TYPE") == "THREED_COORDS"
    points = rows("NODE_COORD_SECTION", 3 if is_spatial else 2)
    shown = rows("DISPLAY_DATA_SECTION", 2) if points is None else points
    windows, services = rows("TIME_WINDOW_SECTION", 2), rows("SERVICE_TIME_SECTION", 1)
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
            nodes.append(Stop(node + 1, [window], stay, point=point))
        faults.check()
        if metric == "EXPLICIT":
            matrix = _explicit(keys.get("EDGE_WEIGHT_FORMAT", "FULL_MATRIX"), sections, count)
        else:
            matrix = _measured(metric, points)
        faults.matrix("edge weights", matrix, first_row=1)
    depot = _depot(sections.get("DEPOT_SECTION", np.empty(0)), count)
    others = [node for node in range(count) if node != depot]
    travel = between_nodes(matrix, depot, others, depot)
    home = Stop(depot + 1, point=nodes[depot].point)
    stops = [nodes[node] for node in others]
    return Instance(home, stops, home, nodes[depot].windows[0], travel, travel)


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


def _measured(metric: str, points: Values | None) -> Values:
    distances = _METRICS.get(re.sub("_[23]D$", "", metric))
    if distances is None:
        known = "EUC_2D, EUC_3D, MAN_2D, MAN_3D, MAX_2D, MAX_3D, CEIL_2D, ATT, GEO and EXPLICIT"
        raise InputError(f"EDGE_WEIGHT_TYPE: {quoted(metric)} is not read; {known} are")
    if points is None:
        raise InputError(f"EDGE_WEIGHT_TYPE {metric} needs a NODE_COORD_SECTION")
    with np.errstate(all="ignore"):
        return pairwise(points, distances)


def _depot(numbers: Values, count: int) -> int:
    depots = [number for number in numbers.tolist() if number != -1] or [1]
    if len(depots) > 1 or depots[0] not in range(1, count + 1):
        raise InputError(f"DEPOT_SECTION: needs one node from 1 to {count}, not {quoted(depots)}")
    return int(depots[0]) - 1
