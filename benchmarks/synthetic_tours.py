"""Writes synthetic days for one vehicle as VROOM JSON. The same name gives the same day.

Each is built around a hidden tour that keeps all its windows, and that is far from the shortest.
"""

import argparse
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import listing

Array = np.ndarray[Any, Any]
Window = list[int]

_SLOTS, _LOOSE_SLOTS, _LOOSE_SERVICE = 12, 6, 300


class Plan(NamedTuple):
    """An instance with a hidden feasible tour. Node 0 is the depot."""

    travel: Array
    service: Array
    arrivals: Array
    """The arrival times of the hidden tour, which never waits."""
    finish: int


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument(
        "names",
        nargs="*",
        metavar="FAMILY-STOPS-SEED",
        help="scatter, slots or loose (default: those that best.csv lists under the folder's name)",
    )
    arguments = parser.parse_args()
    listed = [
        Path(row["file"]).stem for row in listing.rows() if row["set"] == arguments.folder.name
    ]
    names = arguments.names or [name for name in listed if name.split("-")[0] in FAMILIES]
    if not names:
        parser.error(f"best.csv lists no synthetic day under {arguments.folder.name!r}; name one")
    for name in names:
        match name.split("-"):
            case [family, stops, seed] if family in FAMILIES and (stops + seed).isdecimal():
                day = FAMILIES[family](int(stops), int(seed))
            case _:
                parser.error(f"{name!r} is not a name such as loose-200-1")
        arguments.folder.mkdir(parents=True, exist_ok=True)
        (path := arguments.folder / f"{name}.json").write_text(
            json.dumps(day, separators=(",", ":"))
        )
        print(path)


def scatter(stops: int, seed: int) -> dict[str, Any]:
    """Two or three windows a stop, each 3% to 9% of the day, anywhere in it."""
    plan, horizon = _in_a_square(stops, rng := np.random.default_rng([seed, stops, 0]))

    def width() -> int:
        return int(rng.uniform(0.03, 0.09) * horizon)

    def around(arrival: int) -> Window:
        opens = max(0, arrival - int(rng.integers((length := width()) + 1)))
        return [opens, opens + length]

    def anywhere() -> Window:
        return [opens := int(rng.integers(int(horizon * 0.9))), opens + width()]

    return _document(plan, horizon, _several(plan, around, anywhere, rng))


def slots(stops: int, seed: int) -> dict[str, Any]:
    """The day has twelve slots, and each stop offers two or three that do not touch."""
    plan, horizon = _in_a_square(stops, rng := np.random.default_rng([seed, stops, 1]))
    width = -(-horizon // _SLOTS)
    windows = _several(
        plan,
        lambda arrival: _slot(arrival // width, width),
        lambda: _slot(int(rng.integers(_SLOTS)), width),
        rng,
    )
    return _document(plan, horizon, windows)


def loose(stops: int, seed: int) -> dict[str, Any]:
    """Stops in towns of about 25. One in ten has two windows, each a sixth of the day."""
    rng = np.random.default_rng([seed, stops, 2])
    towns = rng.uniform(0, 10_000, (max(3, stops // 25), 2))
    points = towns[rng.integers(len(towns), size=stops + 1)] + rng.normal(0, 400, (stops + 1, 2))
    plan = _hidden_tour(points, np.full(stops + 1, _LOOSE_SERVICE), rng)
    width, windows = -(-plan.finish // _LOOSE_SLOTS), list[list[Window]]()
    for arrival in plan.arrivals[1:].tolist():
        own = [arrival // width] if rng.random() < 0.1 else []
        own += [(slot + int(rng.integers(2, 5))) % _LOOSE_SLOTS for slot in own]
        windows.append([_slot(slot, width) for slot in own])
    return _document(plan, plan.finish, windows)


FAMILIES = {"scatter": scatter, "slots": slots, "loose": loose}


def _in_a_square(stops: int, rng: np.random.Generator) -> tuple[Plan, int]:
    """Uniform points in a square, and a shift end that leaves the hidden tour 5% of slack."""
    points = rng.uniform(0, 1000, (stops + 1, 2))
    points[0] = 500
    plan = _hidden_tour(points, rng.integers(20, 80, stops + 1), rng)
    return plan, int(1.05 * plan.finish)


def _hidden_tour(points: Array, service: Array, rng: np.random.Generator) -> Plan:
    """Build the hidden tour by randomized nearest neighbor."""
    x, y = points.T
    travel = np.rint(np.hypot(x[:, None] - x, y[:, None] - y)).astype(int)
    arrivals, waiting, here, clock = np.zeros_like(service), np.arange(1, len(points)), 0, 0
    while len(waiting):
        rank = min(rng.geometric(0.3), len(waiting)) - 1
        there = waiting[travel[here, waiting].argsort(kind="stable")[rank]]
        arrivals[there] = clock + travel[here, there]
        here, clock, waiting = there, arrivals[there] + service[there], waiting[waiting != there]
    return Plan(travel, service, arrivals, int(clock + travel[here, 0]))


def _several(
    plan: Plan,
    around: Callable[[int], Window],
    other: Callable[[], Window],
    rng: np.random.Generator,
) -> list[list[Window]]:
    """For each stop a window around its hidden arrival, and one or two that stay clear of it."""
    windows = []
    for arrival in plan.arrivals[1:].tolist():
        count, own = rng.integers(2, 4), [around(arrival)]
        while len(own) < count:
            opens, closes = other()
            if not any(opens <= end and start <= closes for start, end in own):
                own.append([opens, closes])
        windows.append(own)
    return windows


def _slot(number: int, width: int) -> Window:
    return [number * width, (number + 1) * width]


def _document(plan: Plan, horizon: int, windows: list[list[Window]]) -> dict[str, Any]:
    jobs = [
        {"id": node, "location_index": node, "service": int(plan.service[node])}
        | ({"time_windows": sorted(own)} if own else {})
        for node, own in enumerate(windows, 1)
    ]
    return {
        "vehicles": [{"id": 1, "start_index": 0, "end_index": 0, "time_window": [0, horizon]}],
        "jobs": jobs,
        "matrices": {"car": {"durations": plan.travel.tolist()}},
    }


if __name__ == "__main__":
    main()
