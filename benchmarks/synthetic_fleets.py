"""Writes a synthetic day of a fleet as VROOM JSON. The same seed gives the same day."""

import argparse
import json
import random
import sys
from typing import Any

import numpy as np

_HOUR = 3600


def main() -> None:
    families = {"unlike": unlike, "overfull": overfull, "own-ends": own_ends, "large": large}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("family", choices=families)
    parser.add_argument("seed", type=int)
    arguments = parser.parse_args()
    sys.stdout.write(json.dumps(families[arguments.family](arguments.seed)))


def unlike(seed: int) -> dict[str, Any]:
    """336 jobs in nine towns, and 18 vehicles that differ in depot, shift, capacity and skills."""
    rng, count, depots = random.Random(seed), 336, 4
    towns = [(rng.gauss(0, 9), rng.gauss(0, 9)) for _ in range(9)]
    points = [
        (rng.gauss(x, 1.5), rng.gauss(y, 1.5)) for x, y in rng.choices(towns, k=count + depots)
    ]
    jobs = []
    for index in range(count):
        opens = rng.choice([8, 8, 9, 10, 13, 14])
        hours = rng.choice(
            [[(0, 24)], [(opens, opens + 3)], [(opens, opens + 2)], [(8, 11), (14, 17)]]
        )
        job = _job(index, hours, rng.choice([300, 600, 900, 1200]), rng)
        jobs.append(job | {"skills": rng.choice([[], [], [], [1], [2], [3]])})
    lunch = {"id": 1, "service": 1800, "time_windows": [[41400, 48600]]}
    vehicles = [
        _vehicle(index, count + index % depots, 7 + index % 3, 8.5, rng.choice([80, 110, 140]))
        | {"skills": rng.sample([1, 2, 3], rng.randint(1, 2)), "breaks": [lunch]}
        for index in range(18)
    ]
    return _document(vehicles, jobs, points)


def overfull(seed: int) -> dict[str, Any]:
    """The `unlike` day with priorities, and with seven of its vehicles, which cannot serve all."""
    rng, day = random.Random(seed), unlike(seed)
    jobs = [job | {"priority": rng.choice([0, 0, 1, 3, 20])} for job in day["jobs"]]
    return day | {"vehicles": day["vehicles"][:7], "jobs": jobs}


def own_ends(seed: int) -> dict[str, Any]:
    """30 vehicles with their own starts and ends, each with just the time and room for 4 jobs."""
    rng, count, own = random.Random(seed), 30, 4
    points = [(rng.uniform(0, 9), rng.uniform(0, 9)) for _ in range(count * (own + 2))]
    seconds, vehicles, jobs = _seconds(points), [], []
    for index in range(count):
        start, end = index * (own + 2), index * (own + 2) + own + 1
        clock = opens = rng.randint(8 * _HOUR, 9 * _HOUR)
        for place in range(start + 1, end):
            clock += seconds[place - 1][place]
            hours = (clock - rng.randint(0, 900)) / _HOUR, (clock + rng.randint(1, 900)) / _HOUR
            jobs.append(_job(place, [hours], 600, rng))
            clock += 600
        load = sum(job["delivery"][0] for job in jobs[-own:])
        shift = {"time_window": [opens, clock + seconds[end - 1][end]], "end_index": end}
        vehicles.append(_vehicle(index, start, 0, 0, load) | shift)
    return _document(vehicles, rng.sample(jobs, len(jobs)), points)


def large(seed: int) -> dict[str, Any]:
    """5,000 jobs in a city, each with a morning and an afternoon window, and 200 like vehicles."""
    rng, count = random.Random(seed), 5000
    points = [*((rng.gauss(0, 9), rng.gauss(0, 9)) for _ in range(count)), (0, 0)]
    jobs = []
    for index in range(count):
        early, late = rng.randint(8, 11), rng.randint(13, 16)
        hours = [(early, early + 1), (late, late + 1.5)]
        jobs.append(_job(index, hours, rng.choice([300, 600, 900]), rng))
    return _document([_vehicle(index, count, 7, 12, 150) for index in range(200)], jobs, points)


def _job(index: int, hours: list[Any], service: int, rng: random.Random) -> dict[str, Any]:
    return {
        "id": index + 1,
        "location_index": index,
        "service": service,
        "delivery": [rng.randint(1, 9)],
        "time_windows": [[int(_HOUR * end) for end in window] for window in hours],
    }


def _vehicle(index: int, depot: int, opens: int, hours: float, capacity: int) -> dict[str, Any]:
    return {
        "id": index + 1,
        "start_index": depot,
        "end_index": depot,
        "time_window": [opens * _HOUR, int((opens + hours) * _HOUR)],
        "capacity": [capacity],
    }


def _seconds(points: list[Any]) -> Any:
    """The driving times between points in km. Longer legs are driven faster."""
    x, y = np.array(points).T
    return np.rint(130 * np.hypot(x[:, None] - x, y[:, None] - y) ** 0.9).astype(int).tolist()


def _document(vehicles: list[Any], jobs: list[Any], points: list[Any]) -> dict[str, Any]:
    matrices = {"car": {"durations": _seconds(points)}}
    return {"vehicles": vehicles, "jobs": jobs, "matrices": matrices}


if __name__ == "__main__":
    main()
