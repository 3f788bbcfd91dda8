"""Reads instances and scores tours independently of heurkit, so that no solver scores itself."""

import itertools
import json
import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

import tsplib

_NEVER = 2e9
"""The latest time that every peer can represent."""


@dataclass(frozen=True)
class Day:
    """A single-vehicle instance. Node 0 is the depot, and its one window is the shift."""

    ids: list[int]
    travel: np.ndarray[Any, Any]
    service: list[float]
    windows: list[list[tuple[float, float]]]
    objective: str = "travel"

    @property
    def has_windows(self) -> bool:
        return any(own != [(0, _NEVER)] for own in self.windows)

    def in_integers(self) -> "Day":
        """The instance in integers, for the peers. Fractional data keeps four decimals."""
        scale = 1 if (self.travel % 1 == 0).all() else 10_000
        return Day(
            self.ids,
            np.rint(self.travel * scale).astype(np.int64),
            [round(time * scale) for time in self.service],
            [[(round(a * scale), round(b * scale)) for a, b in own] for own in self.windows],
            self.objective,
        )


def read(path: Path, objective: str = "travel") -> Day:
    """A TSPTW matrix file, TSPLIB, or VROOM JSON for a round trip with a matrix and windows."""
    text = path.read_text()
    if text.lstrip().startswith("{"):
        document = json.loads(text)
        vehicle, jobs = document["vehicles"][0], document["jobs"]
        rows = [vehicle["start_index"], *(job["location_index"] for job in jobs)]
        travel = np.array(document["matrices"]["car"]["durations"], dtype=float)[np.ix_(rows, rows)]
        shift = vehicle["time_window"]
        windows = [[shift], *(sorted(job.get("time_windows", [shift])) for job in jobs)]
        service = [0, *(job.get("service", 0) for job in jobs)]
        day = Day([0, *(job["id"] for job in jobs)], travel, service, windows, objective)
    elif "DIMENSION" in text:
        count = len(travel := tsplib.matrix(text))
        always = [[(0.0, _NEVER)]] * count
        day = Day(list(range(1, count + 1)), travel, [0] * count, always, objective)
    else:
        numbers = np.loadtxt([" ".join(line.partition("#")[0] for line in text.splitlines())])
        count = int(numbers[0])
        travel, windows = np.split(numbers[1:], [count * count])  # type: ignore[assignment]
        pairs = np.reshape(windows, (count, 1, 2)).tolist()
        day = Day(list(range(count)), travel.reshape(count, count), [0] * count, pairs, objective)
    np.fill_diagonal(day.travel, 0)
    return day


def judge(day: Day, tour: Sequence[int]) -> tuple[str, float]:
    """Whether a tour of nodes is "feasible", "late" or has "dropped" stops, and its cost."""
    if sorted(tour) != list(range(1, len(day.ids))):
        return "dropped", math.nan
    cost = cost_of(day, tour)
    return ("late", math.nan) if cost == math.inf else ("feasible", cost)


def cost_of(day: Day, tour: Sequence[int]) -> float:
    """The objective value of a tour, or infinity if it is late."""
    opens, legs = day.windows[0][0][0], list(itertools.pairwise([0, *tour, 0]))
    if (finish := _finish(day, legs, opens)) == math.inf:
        return math.inf
    if day.objective == "travel":
        return float(sum(day.travel[leg] for leg in legs))
    if day.objective == "finish":
        return finish - opens
    # Some best departure reaches a window exactly as it closes, without having waited.
    work = itertools.accumulate(day.service[here] + day.travel[here, there] for here, there in legs)
    tight = (b - w for (_, there), w in zip(legs, work, strict=True) for _, b in day.windows[there])
    departures = [opens, *(time for time in tight if time > opens)]
    return float(min(_finish(day, legs, time) - time for time in departures))


def _finish(day: Day, legs: list[tuple[int, int]], clock: float) -> float:
    for here, there in legs:
        clock += day.service[here] + day.travel[here, there]
        starts = (max(clock, a) for a, b in day.windows[there] if clock <= b + 1e-6)
        clock = next(starts, math.inf)
    return float(clock)
