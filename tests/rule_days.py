"""Small random days with mixed rules, and a brute force over all plans that uses no heurkit."""

import itertools
import math
import random

RULES = ["shipments", "reloads", "releases", "prizes", "alternatives", "order", "backhauls"]
_HORIZON, _PLACES, _RANKS = 90, 8, {"first": 0, None: 1, "last": 2}


def random_day(seed, rules, breaks=False, size=5):
    """VROOM JSON with whole times. Places 0 and 1 are depots, and distances are along a grid."""
    rng = random.Random(seed)
    points = [(rng.randrange(9), rng.randrange(9)) for _ in range(_PLACES)]
    matrix = [[abs(a - c) + abs(b - d) for c, d in points] for a, b in points]
    pairs = rng.randint(1, 2) if "shipments" in rules else 0
    return {
        "vehicles": [_vehicle(rng, id, rules, breaks) for id in range(1, rng.randint(1, 2) + 1)],
        "jobs": [_job(rng, id, rules) for id in range(1, size - 2 * pairs + 1)],
        "shipments": [_shipment(rng, id, rules) for id in range(1, pairs + 1)],
        "matrices": {"car": {"durations": matrix}},
    }


def _task(rng, id):
    opens = sorted(rng.sample(range(0, _HORIZON - 10, 20), rng.randint(1, 2)))
    windows = [[start, start + rng.randint(8, 19)] for start in opens]
    task = {"id": id, "location_index": rng.randrange(2, _PLACES), "service": rng.randint(0, 3)}
    return task | ({"time_windows": windows} if rng.random() < 0.6 else {})


def _sometimes(rng, rules, chances):
    return {key: value for rule, key, p, value in chances if rule in rules and rng.random() < p}


def _job(rng, id, rules):
    load = {rng.choice(["delivery", "delivery", "pickup"]): [rng.randint(2, 7)]}
    chances = [
        ("releases", "release", 0.5, rng.randint(1, 35)),
        ("prizes", "prize", 0.5, rng.randint(0, 14)),
        ("alternatives", "one_of", 0.7, rng.choice("ab")),
        ("order", "order", 0.4, rng.choice(["first", "last"])),
    ]
    return (
        _task(rng, id)
        | load
        | {"priority": rng.choice([0, 0, 5])}
        | _sometimes(rng, rules, chances)
    )


def _shipment(rng, id, rules):
    ends = {"pickup": _task(rng, id), "delivery": _task(rng, id + 2)}
    prize = _sometimes(rng, rules, [("prizes", "prize", 0.5, rng.randint(5, 25))])
    return ends | {"amount": [rng.randint(1, 7)]} | prize


def _vehicle(rng, id, rules, breaks):
    opens = rng.randint(10, 50)
    reload = {"service": rng.randint(0, 3), "max": rng.randint(1, 2)}
    chances = [
        ("reloads", "reload", 0.9, reload | rng.choice([{}, {}, {"at": [1]}])),
        ("backhauls", "backhauls", 0.8, True),
    ]
    return {
        "id": id,
        "start_index": 0,
        "end_index": rng.choice([0, 0, 1]),
        "time_window": [rng.choice([0, 4]), _HORIZON],
        "capacity": [rng.randint(7, 11)],
        "costs": {"fixed": rng.choice([0, 9])},
        "breaks": [{"id": 1, "time_windows": [[opens, opens + 6]], "service": 5}] if breaks else [],
        **_sometimes(rng, rules, chances),
    }


def tasks_of(day):
    """Each job and each end of a shipment by its type and id, with the request that it is of."""
    tasks = {
        ("job", job["id"]): job | {"type": "job", "request": ("job", job.get("one_of", job["id"]))}
        for job in day["jobs"]
    }
    for number, shipment in enumerate(day["shipments"]):
        shared = {key: shipment[key] for key in ("amount", "prize") if key in shipment}
        for end in ("pickup", "delivery"):
            task = shipment[end] | shared | {"type": end, "request": ("shipment", number)}
            tasks[end, task["id"]] = task
    return tasks


def _is_good_trip(vehicle, trip):
    load, aboard = sum(task.get("delivery", [0])[0] for task in trip), set()
    loads = [load]
    for task in trip:
        if task["type"] == "delivery" and task["request"] not in aboard:
            return False
        aboard ^= set() if task["type"] == "job" else {task["request"]}
        sign = 1 if task["type"] == "pickup" else -1
        load += sign * task.get("amount", [0])[0]
        load += task.get("pickup", [0])[0] - task.get("delivery", [0])[0]
        loads.append(load)
    fetches = ["pickup" in task for task in trip if task["type"] == "job"]
    is_mixed = fetches != sorted(fetches) or fetches[:1] == [True]
    return not (
        aboard or max(loads) > vehicle["capacity"][0] or (is_mixed and "backhauls" in vehicle)
    )


def _start(windows, time):
    return min((max(time, a) for a, b in windows if time <= b), default=math.inf)


def _finish(vehicle, visits, departure):
    """The earliest return, given each visit as its leg, its windows and its service."""
    rest = vehicle["breaks"][0] if vehicle["breaks"] else None
    owing, rested = departure, math.inf if rest else departure
    if rest and rest["time_windows"][0][0] + rest["service"] <= departure:
        rested = departure
    for leg, windows, service in visits:
        rested += leg
        if rest:
            resumes = _start(rest["time_windows"], owing) + rest["service"]
            rested = min(rested, max(resumes, owing + leg + rest["service"]))
        owing, rested = (_start(windows, time) + service for time in (owing + leg, rested))
    return owing if rest and _start(rest["time_windows"], owing) < math.inf else rested


def route_cost(day, vehicle, trips, weights):
    """The cost of some lists of tasks with a reload between each two, or infinity."""
    ranks = [_RANKS[task.get("order")] for trip in trips for task in trip]
    if ranks != sorted(ranks) or not all(_is_good_trip(vehicle, trip) for trip in trips):
        return math.inf
    reload, (opens, closes) = vehicle.get("reload", {}), vehicle["time_window"]
    releases = [max((task.get("release", 0) for task in trip), default=0) for trip in trips]
    tasks = list(trips[0])
    for trip, release in zip(trips[1:], releases[1:], strict=True):
        place = {"location_index": reload.get("at", [0])[0], "service": reload["service"]}
        tasks += [place | {"time_windows": [[release, closes]]}, *trip]
    tasks.append({"location_index": vehicle["end_index"], "service": 0})
    places = itertools.pairwise([0, *(task["location_index"] for task in tasks)])
    legs = [day["matrices"]["car"]["durations"][a][b] for a, b in places]
    visits = [
        (leg, task.get("time_windows", [[0, closes]]), task["service"])
        for leg, task in zip(legs, tasks, strict=True)
    ]
    least = math.inf
    for departure in range(max(opens, releases[0]), closes):
        if (finish := _finish(vehicle, visits, departure)) <= closes:
            terms = {"travel": sum(legs), "finish": finish - opens, "duration": finish - departure}
            least = min(least, sum(weight * terms[name] for name, weight in weights.items()))
            if weights == {"travel": 1}:
                break
        elif _finish(vehicle | {"breaks": []}, visits, departure) > closes:
            break
    return vehicle["costs"]["fixed"] + least


def _least_cost(day, vehicle, tasks, weights):
    reloads = range(vehicle.get("reload", {}).get("max", 0) + 1)
    cuts = [c for n in reloads for c in itertools.combinations(range(len(tasks) + 1), n)]
    return min(
        route_cost(
            day, vehicle, [order[a:b] for a, b in itertools.pairwise([0, *cut, None])], weights
        )
        for order in itertools.permutations(tasks)
        for cut in cuts
    )


def absence(tasks, served):
    """The priority and the number of the tasks left out, and the prizes lost."""
    requests = [tasks[key]["request"] for key in served]
    if any(requests.count(one) > 1 for one in requests if one[0] == "job"):
        return math.inf, math.inf, math.inf
    waiting, prizes = [task for task in tasks.values() if task["request"] not in requests], {}
    for task in (task for task in waiting if "prize" in task):
        prizes[task["request"]] = max(task["prize"], prizes.get(task["request"], 0))
    left_out = [task for task in waiting if task["request"] not in prizes]
    return sum(task.get("priority", 0) for task in left_out), len(left_out), sum(prizes.values())


def best_rank(day, weights):
    """The priority and the number of the tasks left out, and the cost."""
    tasks = tasks_of(day)
    subsets = (itertools.combinations(tasks, n) for n in range(1, len(tasks) + 1))
    sets = [
        frozenset(one) for one in itertools.chain(*subsets) if absence(tasks, one)[0] < math.inf
    ]
    least = {frozenset(): 0}
    for vehicle in day["vehicles"]:
        own = {keys: _least_cost(day, vehicle, [tasks[k] for k in keys], weights) for keys in sets}
        own[frozenset()] = 0
        least = {
            keys: min(cost + own[keys - done] for done, cost in least.items() if done <= keys)
            for keys in own
        }
    ranks = ((absence(tasks, keys), cost) for keys, cost in least.items() if cost < math.inf)
    return min((priority, count, cost + lost) for (priority, count, lost), cost in ranks)


def checked_rank(day, result, weights):
    """That of a result, whose routes must be feasible at the costs that it gives."""
    tasks, vehicles = tasks_of(day), {vehicle["id"]: vehicle for vehicle in day["vehicles"]}
    served, cost = [], 0
    for route in result.solution["routes"]:
        keys = [(stop["type"], stop["id"]) for stop in route["stops"]]
        cuts = itertools.pairwise([0, *(one["stops_before"] for one in route["reloads"]), None])
        trips = [[tasks[key] for key in keys[a:b]] for a, b in cuts]
        cost += route_cost(day, vehicles.pop(route["vehicle"]), trips, weights)
        served += keys
    priority, count, lost = absence(tasks, served)
    unserved = (result.solution.get(key, []) for key in ("left_out", "skipped", "not_chosen"))
    listed = [(stop["type"], stop["id"]) for stop in itertools.chain(*unserved)]
    assert sorted(served + listed) == sorted(tasks)
    assert len(result.solution["left_out"]) == count
    assert sum(stop["prize"] for stop in result.solution["skipped"]) == lost
    assert math.isclose(result.cost, cost + lost, abs_tol=1e-6), (result.cost, cost, lost)
    return priority, count, cost + lost
