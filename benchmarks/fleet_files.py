"""Reads fleets, independently of heurkit."""

import json
import math
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import scoring
from scoring import Day

_NEVER = 10**9
_SCALES = {"nearest": 1, "dimacs": 10, "none": 10_000}


class Vehicle(NamedTuple):
    capacity: int
    fixed_cost: int = 0
    rate: float = 1
    depot: int = 0
    max_duration: float = math.inf
    reloads: Collection[int] = ()
    allowed: Collection[int] | None = None


@dataclass(frozen=True)
class Fleet:
    """A fleet instance in the file's units and rounding. The first nodes are the depots."""

    day: Day
    demands: list[int]
    """What each node receives from the depot."""
    vehicles: list[Vehicle]
    scale: int = 1
    """The factor that makes times and costs integers, which the peers need."""
    depots: int = 1
    dialect: str = ""
    """The VRPLIB type of a file with more rules than capacity and windows."""
    loads: dict[int, int] = field(default_factory=dict)
    """What a node adds to the load: a backhaul, or a shipment, which its delivery subtracts."""
    pairs: dict[int, int] = field(default_factory=dict)
    """Each shipment's delivery, by its pickup."""
    releases: dict[int, float] = field(default_factory=dict)
    prizes: dict[int, float] = field(default_factory=dict)
    alternatives: list[list[int]] = field(default_factory=list)

    def scaled(self, values: Any) -> Any:
        """Integers, rounded up so that a plan that is on time in them is on time in the file."""
        return np.ceil(self.scale * np.asarray(values) - 1e-6).astype(np.int64)

    def day_in_integers(self) -> Day:
        windows = [self.scaled(own).tolist() for own in self.day.windows]
        service = self.scaled(self.day.service).tolist()
        return Day(self.day.ids, self.scaled(self.day.travel), service, windows)


def read(path: Path, rounding: str, fixed_cost: int = 0) -> Fleet:
    """Read VRPLIB, VROOM JSON with identical vehicles, or shipments, which take `fixed_cost`."""
    text = path.read_text()
    if path.suffix != ".json":
        is_vrplib = "DIMENSION" in text
        return _vrplib(path, rounding) if is_vrplib else _shipments(text, rounding, fixed_cost)
    document, day = json.loads(text), scoring.read(path)
    vehicles = [
        Vehicle(one["capacity"][0], one.get("costs", {}).get("fixed", 0))
        for one in document["vehicles"]
    ]
    demands = [0, *(job["delivery"][0] for job in document["jobs"])]
    return Fleet(day, demands, vehicles, _scale(day, "none"))


def _rounded(travel: Any, rounding: str) -> Any:
    scale, added = _SCALES[rounding], 0.5 * (rounding == "nearest")
    return travel if rounding == "none" else np.floor(scale * travel + added + 1e-9) / scale


def _scale(day: Day, rounding: str) -> int:
    return 1 if rounding == "none" and (day.travel % 1 == 0).all() else _SCALES[rounding]


def _shipments(text: str, rounding: str, fixed_cost: int) -> Fleet:
    """A file of Li and Lim, or of Sartori and Buriol.

    A node is its id, x, y, load, opening, closing, service, pickup and delivery.
    """
    if "EDGES" in text:
        head, rest = text.replace("EOF", "").split("NODES")
        nodes, travel = (np.loadtxt(part.splitlines()) for part in rest.split("EDGES"))
        count, capacity = len(nodes) // 2, int(head.split("CAPACITY:")[1].split()[0])
    else:
        head, *lines = text.splitlines()
        nodes, (count, capacity) = np.loadtxt(lines), map(int, head.split()[:2])
        travel = _rounded(np.linalg.norm(nodes[:, None, 1:3] - nodes[:, 1:3], axis=2), rounding)
    ids, _, _, loads, opens, closes, service, _, deliveries = nodes.astype(int).T.tolist()
    day = Day(ids, travel, service, [[window] for window in zip(opens, closes, strict=True)])
    return Fleet(
        day,
        [0] * len(ids),
        [Vehicle(capacity, fixed_cost)] * count,
        _scale(day, rounding),
        loads=dict(enumerate(loads)),
        pairs={pickup: delivery for pickup, delivery in enumerate(deliveries) if delivery},
    )


def _vrplib(path: Path, rounding: str) -> Fleet:
    import vrplib

    given = vrplib.read_instance(path)
    nodes, depots = given["dimension"], len(given.get("depot", [0]))
    dialect = "" if given.get("type", "CVRP") in ("CVRP", "VRPTW", "CVRPTW") else given["type"]
    ample = nodes if dialect else 2 * math.ceil(given["demand"].sum() / given["capacity"]) + 1
    count = given.get("vehicles", ample)

    def column(name: str, default: float, length: int = count) -> Any:
        """A section, or else the header's one value for all."""
        return np.broadcast_to(given.get(name, default), length).tolist()

    def node_lists(name: str) -> list[Any]:
        return [(np.atleast_1d(row) - 1).tolist() for row in given.get(name, [])]

    windows = given.get("time_window", np.tile([0, _NEVER // _SCALES[rounding]], (nodes, 1)))
    day = Day(
        list(range(1, nodes + 1)),
        _rounded(given["edge_weight"], rounding),
        [0] * depots + column("service_time", 0, nodes)[depots:],
        [[tuple(window)] for window in windows.tolist()],
    )
    vehicles = map(
        Vehicle,
        column("capacity", math.inf),
        column("vehicles_fixed_cost", 0),
        column("vehicles_unit_distance_cost", 1),
        [depot - 1 for depot in column("vehicles_depot", 1)],
        column("vehicles_max_duration", math.inf),
        node_lists("vehicles_reload_depot") or [()] * count,
        node_lists("vehicles_allowed_clients") or [None] * count,
    )
    return Fleet(
        day,
        given["demand"].tolist(),
        list(vehicles),
        _scale(day, rounding),
        depots,
        dialect,
        loads=dict(enumerate(column("backhaul", 0, nodes))),
        releases=dict(enumerate(column("release_time", 0, nodes))),
        prizes=dict(enumerate(column("prize", 0, nodes))),
        alternatives=node_lists("mutually_exclusive_group"),
    )
