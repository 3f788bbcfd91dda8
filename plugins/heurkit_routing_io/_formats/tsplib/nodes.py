"""The depots and the stops of a TSPLIB file."""

from collections.abc import Iterator, Mapping
from typing import Any

import attrs

from heurkit import InputError, Values
from heurkit_routing._model.attributes import Attribute
from heurkit_routing._model.faults import Faults, quoted
from heurkit_routing._model.stop import Stop, coordinates
from heurkit_routing._model.windows import OPEN_SHIFT
from heurkit_routing_io._formats.benchmarks import read_numbers
from heurkit_routing_io._formats.pairs import PairedNode, paired_stops
from heurkit_routing_io._formats.tsplib.document import Document
from heurkit_routing_io._formats.tsplib.sections import (
    NodeSet,
    columns_of,
    fixed_rows,
    read_columns,
    split_ids,
)

GROUPS, PAIRS = "MUTUALLY_EXCLUSIVE_GROUP_SECTION", "PICKUP_AND_DELIVERY_SECTION"
_ZERO_MEANS_NONE = "prize", "release"


def stop_columns() -> dict[str, Attribute]:
    return columns_of(Stop, {"LINEHAUL_SECTION": "demand", "BACKHAUL_SECTION": "pickup"})


def read_nodes(
    document: Document, count: int, points: Values | None, is_lat_lon: bool
) -> tuple[dict[int, Stop], list[Stop]]:
    """The depots by their ids, each with its window, and the stops."""
    depot_ids = _depot_ids(document, count)
    with Faults() as faults:
        rows = read_columns(document, stop_columns(), "node", count, faults)
        faults.check()
        clients = NodeSet("stop", frozenset(range(1, count + 1)).difference(depot_ids))
        for node, group in _groups(document, clients):
            rows[node - 1]["one_of"] = group
        nodes = {}
        for id, row in enumerate(rows, 1):
            given = {name: one for name, one in row.items() if one or name not in _ZERO_MEANS_NONE}
            if points is not None:
                given |= _position(f"node {id}", points[id - 1], is_lat_lon, faults)
            given.setdefault("windows", [OPEN_SHIFT])
            nodes[id] = Stop(id, location=id - 1, **given)
            if id in depot_ids and len(nodes[id].windows) > 1:
                faults.add(f"node {id}", "a depot's window is the shift, so it can have only one")
        if PAIRS in document:
            nodes = _with_pairs(document, nodes, clients, faults)
    return {id: nodes.pop(id) for id in depot_ids}, list(nodes.values())


def _position(where: str, numbers: Values, is_lat_lon: bool, faults: Faults) -> dict[str, Any]:
    point = faults.point(where, numbers[:2], False)
    for height in numbers[2:]:
        faults.amount(f"{where}, z", abs(height))
    return coordinates(point[::-1] if is_lat_lon else point, False)


def _depot_ids(document: Document, count: int) -> list[int]:
    numbers = read_numbers(document.sections.get("DEPOT_SECTION", ())).tolist()
    ids = [number for number in numbers if number != -1] or [1]
    if len(set(ids)) < len(ids) or not set(ids) <= set(range(1, count + 1)):
        raise InputError(
            f"DEPOT_SECTION: needs distinct nodes from 1 to {count}, not {quoted(ids)}"
        )
    return [int(id) for id in ids]


def _groups(document: Document, clients: NodeSet) -> Iterator[tuple[int, int | str]]:
    """Each stop that has alternatives, with the id of its group."""
    found: dict[int, float] = {}
    for group, line in split_ids(document.sections.get(GROUPS, ())):
        for node in clients.listed_in(GROUPS, line):
            if found.setdefault(node, group) != group:
                cause = f"node {node} is in group {found[node]:g} too, but can be in only one"
                raise InputError(f"line {line[0]}, {GROUPS}: {cause}")
            yield node, int(group) if group.is_integer() else str(group)


def _with_pairs(
    document: Document, nodes: Mapping[int, Stop], clients: NodeSet, faults: Faults
) -> dict[int, Stop]:
    """The nodes with the demand, window, service time, pickup and delivery that each row lists."""
    for section, declared in stop_columns().items():
        if declared.name in ("demand", "pickup", "windows", "service") and document.gives(section):
            raise InputError(
                f"{PAIRS} holds the loads and the times; remove {section} or its keyword"
            )
    rows, paired = fixed_rows(PAIRS, document.sections[PAIRS], len(nodes), 6).tolist(), []
    for (id, node), (demand, *window, service, pickup, delivery) in zip(
        nodes.items(), rows, strict=True
    ):
        where = f"{PAIRS}, node {id}"
        times: dict[str, Any] = {"windows": [faults.window(where, window)]}
        times["service"] = faults.amount(f"{where}, service time", service)
        timed = attrs.evolve(node, **times)
        paired.append(PairedNode(where, timed, demand, pickup, delivery))
    ends = paired_stops([one for one in paired if one.stop.id in clients.ids], faults)
    return {int(stop.id): stop for stop in (*(one.stop for one in paired), *ends)}
