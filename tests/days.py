"""Working days with whole times, and a brute force over all departures that uses no heurkit."""

import itertools
import math
import random

import pytest

from support import random_day

OBJECTIVES = {
    "travel": {"travel": 1},
    "finish": {"finish": 1},
    "duration": {"duration": 1},
    "blend": {"travel": 1, "finish": 0.25, "duration": 0.5},
}


def working_day(seed, size, breaks=0, priorities=False, slack=1.0):
    """VROOM JSON. The shift starts late, and each break has two windows in its part of it."""
    day, rng = random_day(seed, size, slack=slack), random.Random(seed + 1)
    (vehicle,) = day["vehicles"]
    horizon = vehicle["time_window"][1]
    vehicle["time_window"][0], vehicle["breaks"] = 3, []
    for number in range(breaks):
        part = range(number * horizon // breaks + 3, (number + 1) * horizon // breaks - 12)
        ends = sorted(rng.sample(part, 4))
        windows = [[ends[0], min(ends[1], ends[0] + 9)], [ends[2], min(ends[3], ends[2] + 9)]]
        vehicle["breaks"].append(
            {"id": number, "time_windows": windows, "service": rng.randint(2, 12)}
        )
    for job in day["jobs"]:
        job["setup"] = rng.choice([0, 0, 2])
        job |= {"priority": rng.choice([0, 0, 1, 2, 5])} if priorities else {}
    return day


def _begin(task, time):
    start = math.inf
    for opens, closes in task["time_windows"]:
        if time <= closes and opens < start:
            start = opens
    return start if start > time else time


def _rested(breaks, time):
    for one in breaks:
        time = _begin(one, time) + one["service"]
    return time


def _finish(day, tour, departure):
    """The earliest return. `clocks` has the earliest time for each number of breaks taken."""
    (vehicle,), matrix = day["vehicles"], day["matrices"]["car"]["durations"]
    breaks, (opens, closes) = vehicle["breaks"], vehicle["time_window"]
    numbers = range(len(breaks) + 1)
    clocks = [departure if _rested(breaks[:n], opens) <= departure else math.inf for n in numbers]
    for here, there in itertools.pairwise([0, *tour, 0]):
        leaving, clocks = clocks, [math.inf] * len(clocks)
        for taken, rested in enumerate(leaving):
            driven = rested + matrix[here][there]
            clocks[taken] = min(clocks[taken], driven)
            for until, one in enumerate(breaks[taken:] if rested < math.inf else (), taken + 1):
                rested, driven = _begin(one, rested) + one["service"], driven + one["service"]
                clocks[until] = min(clocks[until], max(rested, driven))
        if there:
            job = day["jobs"][there - 1]
            clocks = [_begin(job, clock) + job["service"] + job["setup"] for clock in clocks]
        if min(clocks) == math.inf:
            return math.inf
    fitting = (clock for n, clock in enumerate(clocks) if _rested(breaks[n:], clock) <= closes)
    return min(fitting, default=math.inf)


def days_of(day, tour):
    """Each whole departure that is on time, with its earliest return."""
    (opens, closes), breaks = day["vehicles"][0]["time_window"], day["vehicles"][0]["breaks"]
    # Leaving later mends a late day only if that puts one more break before the departure.
    chances = {_rested(breaks[:count], opens) for count in range(len(breaks) + 1)}
    finish = math.inf
    for departure in range(opens, closes + 1):
        if finish < math.inf or departure in chances:
            finish = _finish(day, tour, departure)
        if finish < math.inf:
            yield departure, finish
        elif departure == opens:
            return


def rank(day, tour, weights):
    """The priority and the number of the stops left out, the cost and the finish. None if late."""
    matrix, opens = day["matrices"]["car"]["durations"], day["vehicles"][0]["time_window"][0]
    travel = sum(matrix[here][there] for here, there in itertools.pairwise([0, *tour, 0]))
    days = itertools.islice(days_of(day, tour), None if "duration" in weights else 1)
    terms = ({"travel": travel, "finish": b - opens, "duration": b - a} for a, b in days)
    costs = [
        (sum(w * one[name] for name, w in weights.items()), one["finish"] + opens) for one in terms
    ]
    left_out = [job.get("priority", 0) for job in day["jobs"] if job["id"] not in tour]
    return (sum(left_out), len(left_out), *min(costs)) if costs else None


def best_rank(day, weights):
    """Sets of stops are tried from the best down, until one has a tour."""
    priority = {job["id"]: job.get("priority", 0) for job in day["jobs"]}

    def worth(stops):
        return sum(map(priority.get, stops)), len(stops)

    sets = (one for n in range(len(priority) + 1) for one in itertools.combinations(priority, n))
    for _, equals in itertools.groupby(sorted(sets, key=worth, reverse=True), worth):
        tours = (tour for stops in equals for tour in itertools.permutations(stops))
        if ranks := list(filter(None, (rank(day, tour, weights) for tour in tours))):
            return min(ranks)
    raise AssertionError("the empty tour is always on time")


def assert_drivable(day, solution):
    """Each task lies in one of its windows and the shift, and each leg has its time to itself."""
    (vehicle,), matrix = day["vehicles"], day["matrices"]["car"]["durations"]
    rests, busy = [], [(solution["departure"],) * 2]
    for task, taken in zip(
        vehicle["breaks"] if solution["tour"] else [], solution["breaks"], strict=True
    ):
        assert _begin(task, taken["start"]) == taken["start"] == taken["end"] - task["service"]
        assert taken["stops_before"] == sum(
            stop["start"] < taken["end"] and stop["departure"] <= taken["start"]
            for stop in solution["stops"]
        )
        rests.append((taken["start"], taken["end"]))
    for stop in solution["stops"]:
        job = day["jobs"][stop["id"] - 1]
        assert _begin(job, stop["start"]) == stop["start"] >= stop["arrival"] + stop["wait"]
        assert stop["window"][0] <= stop["start"] <= stop["window"][1]
        assert stop["departure"] == stop["start"] + job["service"] + job["setup"]
        busy.append((stop["start"], stop["departure"]))
    busy.append((solution["finish"],) * 2)
    opens, closes = vehicle["time_window"]
    times = [opens, *itertools.chain(*sorted(busy + rests)), closes]
    assert times == sorted(times) and rests == sorted(rests)
    legs = itertools.pairwise([0, *solution["tour"], 0])
    for (here, there), ((_, left), (due, _)) in zip(legs, itertools.pairwise(busy), strict=True):
        assert matrix[here][there] + sum(b - a for a, b in rests if left <= a < due) <= due - left
    assert sum(solution["totals"].values()) == pytest.approx(
        solution["finish"] - solution["departure"]
    )
