"""Reads homogeneous fleets and scores their routes, independently of heurkit."""

import json
import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import scoring
from scoring import Day

_NEVER = 10**9
_PARTS = {"nearest": (1, 0.5), "dimacs": (10, 0.0)}
"""By rounding rule: the scale factor, and the offset that is added before truncation."""


@dataclass(frozen=True)
class Fleet:
    """A fleet instance in integers, which the peers need. Values are `scale` times the file's."""

    day: Day
    demands: list[int]
    capacity: int
    vehicles: int
    fixed_cost: int = 0
    scale: int = 1


def read(path: Path, rounding: str) -> Fleet:
    """Read a VRPLIB file, or VROOM JSON with identical vehicles."""
    if path.suffix == ".json":
        document = json.loads(path.read_text())
        first, demands = document["vehicles"][0], [job["delivery"][0] for job in document["jobs"]]
        count, fixed = len(document["vehicles"]), first.get("costs", {}).get("fixed", 0)
        day = scoring.read(path).in_integers()
        return Fleet(day, [0, *demands], first["capacity"][0], count, fixed)
    import vrplib

    given, (scale, added) = vrplib.read_instance(path), _PARTS[rounding]
    nodes = given["dimension"]
    service = scale * np.broadcast_to(given.get("service_time", 0), nodes)
    windows = scale * given.get("time_window", np.tile([0, _NEVER // scale], (nodes, 1)))
    day = Day(
        list(range(1, nodes + 1)),
        np.floor(scale * given["edge_weight"] + added + 1e-9).astype(np.int64),
        [0, *service[1:].tolist()],
        [[tuple(window)] for window in windows.tolist()],
    )
    count = given.get("vehicles", 2 * math.ceil(given["demand"].sum() / given["capacity"]) + 1)
    return Fleet(day, given["demand"].tolist(), given["capacity"], count, scale=scale)


def judge(fleet: Fleet, routes: list[list[int]]) -> tuple[str, float]:
    """Whether routes of nodes are "feasible", or what they break, and their cost."""
    if sorted(node for route in routes for node in route) != list(range(1, len(fleet.demands))):
        return "dropped", math.nan
    loads = (sum(fleet.demands[node] for node in route) for route in routes)
    if len(routes) > fleet.vehicles or max(loads) > fleet.capacity:
        return "overloaded", math.nan
    cost = sum(fleet.fixed_cost + scoring.cost_of(fleet.day, route) for route in routes)
    return ("late", math.nan) if cost == math.inf else ("feasible", cost / fleet.scale)
