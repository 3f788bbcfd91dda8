"""What the benchmark formats share: runs of numbers, rounded distances and identical vehicles."""

import functools
import itertools
from collections.abc import Callable, Iterable
from typing import TypeAlias

import attrs
import numpy as np

from heurkit import Values
from heurkit_routing._model.distances import between_points, euclidean
from heurkit_routing._model.faults import Faults, quoted
from heurkit_routing._model.limits import MAX_STOPS, LimitError, require_fleet_size, require_size
from heurkit_routing._model.roads import Roads
from heurkit_routing._model.stop import Stop
from heurkit_routing._model.vehicle import Vehicle

Line: TypeAlias = tuple[int, str]
"""The number of a line, and its text."""

ROUNDINGS: dict[str, Callable[[Values], Values]] = {
    "nearest": lambda lengths: np.floor(lengths + 0.5),
    "dimacs": lambda lengths: np.floor(10 * lengths) / 10,
    "none": lambda lengths: lengths,
}


def euclidean_roads(nodes: Iterable[Stop], rounding: str | None) -> Roads:
    """Straight lines between the nodes, which are not rounded by default."""
    metric = functools.partial(_rounded_lengths, rounding or "none")
    return Roads(between_points(np.array([node.point for node in nodes]), metric))


def rounding_notes(rounding: str | None) -> list[str]:
    return [] if rounding else ["Distances are not rounded (problem.rounding)."]


def _rounded_lengths(rounding: str, points: Values) -> Values:
    return ROUNDINGS[rounding](euclidean(points))


def useful_count(count: int, stops: int) -> int:
    """`count`, capped at the number of stops. The cap is at least 2, so a fleet stays a fleet."""
    return min(count, max(2, stops))


def identical_vehicles(vehicle: Vehicle, count: int, stops: int) -> list[Vehicle]:
    """Copies of `vehicle`, numbered from 1."""
    require_fleet_size("vehicles", count := useful_count(count, stops))
    return [attrs.evolve(vehicle, id=number + 1) for number in range(count)]


def require_declared_size(stops: float, vehicles: float = 1) -> None:
    """Check the counts in a file's header. Vehicles beyond the number of stops do not count."""
    require_size(int(stops))
    require_fleet_size("vehicles", int(max(1, min(vehicles, stops))))


def require_few_rows(lines: Iterable[str]) -> None:
    """Count the lines of numbers, which are those of the vehicles, the depot and the stops."""
    numbered = (line for line in lines if line.lstrip()[:1].isdigit())
    if next(itertools.islice(numbered, MAX_STOPS + 2, None), None):
        raise LimitError.of("the file has", f"{MAX_STOPS:,} stops")


def read_numbers(lines: Iterable[Line]) -> Values:
    """Parse the whitespace-separated numbers of some lines."""
    rows = [np.empty(0)]
    with Faults() as faults:
        for number, line in lines:
            words = line.replace("−", "-").split()
            try:
                rows.append(np.array(words, dtype=np.float64))
            except ValueError:
                word = next((word for word in words if not _is_float(word)), line)
                faults.add(f"line {number}", f"{quoted(word)} is not a number")
    return np.concatenate(rows)


def _is_float(word: str) -> bool:
    try:
        float(word)
    except ValueError:
        return False
    return True
