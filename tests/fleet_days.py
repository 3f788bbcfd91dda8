"""Small random fleets with whole times, and a brute force over all plans that uses no heurkit."""

import itertools
import math
import random

import pytest

from days import assert_drivable, days_of, working_day

FEATURES = ["loads", "skills", "depots", "shifts", "costs", "profiles", "limits"]
TIMED_FEATURES = [*FEATURES, "breaks", "durations", "priorities"]


def random_fleet(seed, size, count, features=(), slack=0.55):
    """VROOM JSON. The matrices are arbitrary, and their last row is a second depot."""
    rng = random.Random(seed)
    day = working_day(seed, size, priorities="priorities" in features, slack=slack)
    horizon = day["vehicles"][0]["time_window"][1]

    def matrix():
        return [[rng.randint(1, 25) * (a != b) for b in range(size + 2)] for a in range(size + 2)]

    day["matrices"] = {
        name: {"durations": matrix(), "distances": matrix()} for name in ("car", "bike")
    }
    for job in day["jobs"]:
        if "loads" in features:
            job |= {key: [rng.randint(0, 5), rng.randint(0, 3)] for key in ("delivery", "pickup")}
        if "skills" in features:
            job["skills"] = rng.choice([[], [], [1], [2], [1, 2]])
    day["vehicles"] = [_vehicle(rng, 7 + n, size + 1, horizon, features) for n in range(count)]
    return day


def _vehicle(rng, id, other_depot, horizon, features):
    vehicle = {
        "id": id,
        "start_index": 0,
        "end_index": 0,
        "time_window": [3, horizon],
        "breaks": [],
    }
    if "loads" in features:
        vehicle["capacity"] = [rng.randint(5, 11), rng.randint(3, 8)]
    if "skills" in features:
        vehicle["skills"] = rng.choice([[1], [2], [1, 2]])
    if "depots" in features:
        ends = rng.choice([(0, 0), (0, other_depot), (other_depot, None), (None, other_depot)])
        vehicle["start_index"], vehicle["end_index"] = ends
    if "shifts" in features:
        vehicle["time_window"] = [
            rng.randrange(horizon // 4),
            horizon - rng.randrange(horizon // 4),
        ]
    if "costs" in features:
        rates = {"per_hour": rng.choice([1800, 3600, 7200]), "per_km": rng.choice([0, 500])}
        vehicle["costs"] = rates | {"fixed": rng.choice([0, 10, 90])}
    if "profiles" in features:
        vehicle |= {"profile": rng.choice(["car", "bike"]), "speed_factor": rng.choice([1, 1, 0.5])}
    if "limits" in features:
        limits = {"max_tasks": 2, "max_travel_time": 45, "max_distance": 45}
        vehicle |= dict(rng.sample(sorted(limits.items()), 2))
    if "durations" in features and rng.random() < 0.7:
        vehicle["max_duration"] = rng.randint(horizon // 3, 2 * horizon // 3)
    for number in range(rng.randint(0, 2) if "breaks" in features else 0):
        opens = horizon // 4 + number * horizon // 4 + rng.randrange(horizon // 12)
        windows = [[opens, opens + 3], [opens + 6, opens + 8]]
        vehicle["breaks"].append(
            {"id": number, "time_windows": windows, "service": rng.randint(2, 8)}
        )
    return vehicle


def _between(day, vehicle, name):
    """Its matrix, with row 0 as its start and column 0 as its end."""
    matrix = day["matrices"][vehicle.get("profile", "car")][name]
    stops = range(1, len(day["jobs"]) + 1)
    factor = round(1 / vehicle.get("speed_factor", 1)) if name == "durations" else 1
    return [
        [0 if None in (a, b) else factor * matrix[a][b] for b in (vehicle["end_index"], *stops)]
        for a in (vehicle["start_index"], *stops)
    ]


def _alone(day, vehicle):
    matrices = {"car": {"durations": _between(day, vehicle, "durations")}}
    return day | {"vehicles": [vehicle], "matrices": matrices}


def route_cost(day, vehicle, tour, weights):
    """Infinite if the route breaks a rule."""
    jobs, legs = [day["jobs"][id - 1] for id in tour], list(itertools.pairwise([0, *tour, 0]))
    if not tour:
        return 0
    matrices = (_between(day, vehicle, name) for name in ("durations", "distances"))
    driving, distance = (sum(matrix[a][b] for a, b in legs) for matrix in matrices)
    for axis, capacity in enumerate(vehicle.get("capacity", [])):
        changes = [job["pickup"][axis] - job["delivery"][axis] for job in jobs]
        at_start = sum(job["delivery"][axis] for job in jobs)
        if max(itertools.accumulate([at_start, *changes])) > capacity:
            return math.inf
    used = {"max_tasks": len(tour), "max_travel_time": driving, "max_distance": distance}
    if any(amount > vehicle.get(key, math.inf) for key, amount in used.items()):
        return math.inf
    if any(set(job.get("skills", [])) - set(vehicle.get("skills", [])) for job in jobs):
        return math.inf
    rates, opens = vehicle.get("costs", {}), vehicle["time_window"][0]
    travel = driving * rates.get("per_hour", 3600) / 3600 + distance * rates.get("per_km", 0) / 1000
    is_free = "duration" in weights or "max_duration" in vehicle
    days = itertools.islice(days_of(_alone(day, vehicle), tour), None if is_free else 1)
    terms = (
        {"travel": travel, "finish": finish - opens, "duration": finish - departure}
        for departure, finish in days
        if finish - departure <= vehicle.get("max_duration", math.inf)
    )
    costs = (sum(weight * one[name] for name, weight in weights.items()) for one in terms)
    return rates.get("fixed", 0) + min(costs, default=math.inf)


def best_rank(day, weights):
    """The priority and the number of the stops left out, and the cost."""
    ids = frozenset(job["id"] for job in day["jobs"])
    sets = [frozenset(one) for n in range(len(ids) + 1) for one in itertools.combinations(ids, n)]
    least = {frozenset(): 0}
    for vehicle in day["vehicles"]:
        own = {
            stops: min(route_cost(day, vehicle, t, weights) for t in itertools.permutations(stops))
            for stops in sets
        }
        least = {
            stops: min(cost + own[stops - done] for done, cost in least.items() if done <= stops)
            for stops in sets
        }
    return min(
        (*_absence(day, ids - stops), cost) for stops, cost in least.items() if cost < math.inf
    )


def _absence(day, left_out):
    return sum(day["jobs"][id - 1].get("priority", 0) for id in left_out), len(left_out)


def checked_rank(day, result, weights):
    """That of a result, whose routes must be drivable at the times and the costs that it gives."""
    solution, vehicles = result.solution, {vehicle["id"]: vehicle for vehicle in day["vehicles"]}
    routes = solution.get("routes", [solution | {"vehicle": min(vehicles), "cost": result.cost}])
    for route in filter(lambda route: route["tour"], routes):
        vehicle = vehicles.pop(route["vehicle"])
        assert route["cost"] == pytest.approx(route_cost(day, vehicle, route["tour"], weights))
        assert route["finish"] - route["departure"] <= vehicle.get("max_duration", math.inf) + 1e-6
        assert_drivable(_alone(day, vehicle), route)
    left_out = [stop["id"] for stop in solution["left_out"]]
    served = [id for route in routes for id in route["tour"]]
    assert sorted(served + left_out) == [job["id"] for job in day["jobs"]]
    assert result.cost == pytest.approx(sum(route["cost"] for route in routes))
    return (*_absence(day, left_out), result.cost)
