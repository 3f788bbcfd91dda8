"""The pickup and delivery formats of Li and Lim, and of Sartori and Buriol."""

import re
from collections.abc import Sequence

import numpy as np

from heurkit import InputError, Values
from heurkit_routing._model.faults import Faults, quoted
from heurkit_routing._model.instance import Instance
from heurkit_routing._model.limits import MAX_VEHICLES, require_size
from heurkit_routing._model.matrices import read_only
from heurkit_routing._model.roads import Roads
from heurkit_routing._model.stop import Stop, coordinates
from heurkit_routing._model.vehicle import Vehicle
from heurkit_routing_io._common.preview import Preview
from heurkit_routing_io._formats import benchmarks
from heurkit_routing_io._formats.benchmarks import Line
from heurkit_routing_io._formats.pairs import PairedNode, paired_stops
from heurkit_routing_io._settings import FLEET_SETTINGS, ReadOptions


def _numbers(count: int) -> str:
    return rf"(?:[ \t]+-?[\d.]+){{{count}}}[ \t]*\n\s*"


LI_LIM = re.compile(rf"\s*\d+{_numbers(2)}0{_numbers(8)}1{_numbers(8)}", re.A)
"""The vehicles' count, capacity and speed, then nine numbers for each of the nodes 0, 1, ..."""
SARTORI = re.compile(r"^[ \t]*ROUTE-TIME[ \t]*:.*\n(?:.*\n){0,19}[ \t]*NODES\s+0[ \t]", re.M)
_SIZE = re.compile(r"^[ \t]*SIZE[ \t]*:[ \t]*([0-9]{1,18})\s", re.M)
_COLUMNS = "its id, two coordinates, demand, window, service time, pickup and delivery"


def preview_li_lim(preview: Preview) -> None:
    with preview.open() as text:
        benchmarks.require_few_rows(text)


def preview_sartori(preview: Preview) -> None:
    if size := _SIZE.search(preview.text):
        require_size(int(size[1]) - 1)


def read_li_lim(text: str, options: ReadOptions) -> Instance:
    options.require_only("a file of Li and Lim", "charset", "rounding", *FLEET_SETTINGS)
    header, *lines = _lines(text)
    count, capacity, speed = benchmarks.read_numbers([header])
    depot, stops = _read_nodes(lines, is_geographic=False)
    return Instance(
        stops,
        _fleet(depot, int(min(count, len(stops))), capacity, len(stops)),
        roads=benchmarks.euclidean_roads([depot, *stops], options.rounding),
        notes=benchmarks.rounding_notes(options.rounding),
        warnings=[f"The speed of {speed:g} is ignored: time is distance."] * (speed not in (0, 1)),
    )


def read_sartori(text: str, options: ReadOptions) -> Instance:
    options.require_only("a file of Sartori and Buriol", "charset", "rounding", *FLEET_SETTINGS)
    header, nodes, edges = _parts(_lines(text))
    depot, stops = _read_nodes(nodes, is_geographic=True)
    if (size := _header_number(header, "SIZE")) != len(nodes):
        raise InputError(f"SIZE is {size:g}, but there are {len(nodes)} NODES")
    warnings = options.rounding_warnings()
    if (limit := _header_number(header, "ROUTE-TIME")) != depot.windows[0][1]:
        warnings.append(f"The ROUTE-TIME of {limit:g} is ignored: the depot's window is the shift.")
    return Instance(
        stops,
        _fleet(depot, MAX_VEHICLES, _header_number(header, "CAPACITY"), len(stops)),
        roads=Roads(_read_matrix(edges, len(nodes))),
        time_unit="minutes",
        warnings=warnings,
    )


def _lines(text: str) -> list[Line]:
    return [(n, line.strip()) for n, line in enumerate(text.split("\n"), 1) if line.strip()]


def _parts(lines: list[Line]) -> tuple[list[Line], list[Line], list[Line]]:
    """The lines of the header, of NODES and of EDGES."""
    texts = [line for _, line in lines] + ["EOF"]
    if "NODES" not in texts or "EDGES" not in texts[texts.index("NODES") :]:
        raise InputError("needs a line NODES before the nodes, and EDGES before the travel times")
    nodes = texts.index("NODES")
    edges = texts.index("EDGES", nodes)
    return lines[:nodes], lines[nodes + 1 : edges], lines[edges + 1 : texts.index("EOF", edges)]


def _header_number(header: list[Line], key: str) -> float:
    parts = ((number, *line.partition(":")) for number, line in header)
    found = benchmarks.read_numbers((n, rest) for n, name, _, rest in parts if name.strip() == key)
    if len(found) != 1:
        raise InputError(f"{key}: must stand once before NODES, with one number")
    return float(found[0])


def _read_matrix(lines: list[Line], count: int) -> Values:
    if len(numbers := benchmarks.read_numbers(lines)) != count**2:
        raise InputError(
            f"EDGES: {count} nodes need {count**2:,} travel times, but there are {len(numbers):,}"
        )
    with Faults() as faults:
        faults.matrix("EDGES", matrix := numbers.reshape(count, count))
    return read_only(matrix)


def _read_nodes(lines: Sequence[Line], is_geographic: bool) -> tuple[Stop, list[Stop]]:
    """The depot, and the ends of the shipments."""
    require_size(len(lines) - 1)
    if not lines:
        raise InputError(f"there is no depot, whose line comes first and has {_COLUMNS}")
    with Faults() as faults:
        depot, *nodes = (_node(id, line, is_geographic, faults) for id, line in enumerate(lines))
        if depot.demand or depot.pickup or depot.delivery:
            faults.add(depot.where, "node 0 is the depot, and cannot be an end of a shipment")
        return depot.stop, paired_stops(nodes, faults)


def _node(id: int, line: Line, is_geographic: bool, faults: Faults) -> PairedNode:
    row, where = benchmarks.read_numbers([line]), f"line {line[0]}"
    if len(row) != 9:
        raise InputError(f"{where}: a node has {_COLUMNS}, not {quoted(line[1])}")
    if row[0] != id:
        raise InputError(f"{where}: the ids count from 0, so this must be {id}, not {row[0]:g}")
    point = faults.point(where, np.flip(row[1:3]) if is_geographic else row[1:3], is_geographic)
    stop = Stop(
        id,
        location=id,
        windows=[faults.window(where, row[4:6])],
        service=faults.amount(f"{where}, service time", row[6]),
        **coordinates(point, is_geographic),
    )
    return PairedNode(where, stop, *row[[3, 7, 8]].tolist())


def _fleet(depot: Stop, count: int, capacity: float, stops: int) -> list[Vehicle]:
    """Up to `count` vehicles. No plan uses more than one for each shipment."""
    with Faults() as faults:
        load = [faults.amount("capacity", capacity)]
    shift = depot.windows[0]
    vehicle = Vehicle(1, depot.as_depot(), shift=shift, just_in_time=False, capacity=load)
    return benchmarks.identical_vehicles(vehicle, count, stops // 2)
