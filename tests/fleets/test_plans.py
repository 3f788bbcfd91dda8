"""Small random fleets against brute force, and each price against a score from scratch."""

import attrs
import numpy as np
import pytest

import heurkit
from days import OBJECTIVES
from fleet_days import FEATURES, TIMED_FEATURES, best_rank, checked_rank, random_fleet, route_cost
from heurkit._interfaces.component import prepared
from heurkit_mtwtsp import MtwVrp, RouteConstraint
from heurkit_permutation import PermutationNeighborhood
from support import write

HOT = {"kind": "constant", "start": float("inf")}
PLAIN_PYTHON = {"compile": False, "check": True}


def solved(day, objective="travel", **options):
    problem = {"kind": "mtw-vrp", "instance": write("day.json", day)}
    tables = options.pop("tables", {})
    config = {"problem": problem | {"objective": OBJECTIVES[objective]}, **tables}
    return heurkit.run(config, workers=1, **options)


def assert_best(day, objective):
    result = solved(day, objective, moves=3000)
    weights = OBJECTIVES[objective]
    assert checked_rank(day, result, weights) == pytest.approx(best_rank(day, weights))
    for stop in filter(lambda stop: stop["proved"], result.solution["left_out"]):
        assert all(route_cost(day, v, [stop["id"]], weights) == np.inf for v in day["vehicles"])


@pytest.mark.parametrize("features", [[], *([one] for one in FEATURES), FEATURES], ids="-".join)
def test_the_plan_is_the_best_of_all(features):
    for seed in range(6):
        assert_best(random_fleet(seed, 5, 1 + seed % 3, features), "travel")


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize(
    "features", [["breaks"], ["durations", "shifts"], TIMED_FEATURES], ids="-".join
)
def test_the_plan_is_the_best_under_every_objective(objective, features):
    for seed in range(10, 14):
        assert_best(random_fleet(seed, 5, 2 + seed % 2, features, slack=0.7), objective)


@pytest.mark.parametrize("objective", ["travel", "blend"])
@pytest.mark.parametrize("seed", range(4))
def test_the_recipe_prices_each_move_as_it_scores(objective, seed):
    features = FEATURES if objective == "travel" else TIMED_FEATURES
    day = random_fleet(seed, 24, 6, features[seed % 2 :: 1 + seed % 2], slack=0.3)
    result = solved(day, objective, moves=1500, tables={"engine": {"check": True}})
    assert result.neighborhoods[0]["accepted"] > 20
    checked_rank(day, result, OBJECTIVES[objective])


@pytest.mark.parametrize("seed", range(8))
def test_a_duration_limit_with_single_windows_allows_just_the_insertions_that_keep_it(seed):
    day = random_fleet(seed, 9, 3, ["durations", "shifts", "depots", "profiles"], slack=1.5)
    for job in day["jobs"]:
        job |= {"time_windows": job["time_windows"][:1], "setup": 0}
    weights, outcomes = OBJECTIVES["travel"], set()
    problem = prepared(MtwVrp(instance=write("day.json", day)), {})
    fleet = problem.solution(values := problem.start(heurkit.Random(0)))
    fleet.load(values)
    assert type(fleet.durations).__name__ == "DurationLimit"
    for stop in range(1, 10):
        if not fleet.holds(stop) or fleet.remove(stop, stop):
            for index, vehicle in enumerate(day["vehicles"]):
                tour = [int(one) for one in fleet.route_of(index).stops() if one != stop]
                for place, after in enumerate([fleet.route_of(index).ends()[0], *tour]):
                    cost = route_cost(day, vehicle, [*tour[:place], stop, *tour[place:]], weights)
                    assert (fleet.insertion_price(stop, after, np.inf) < np.inf) == (cost < np.inf)
                    outcomes.add(cost < np.inf)
        fleet.reject()
    assert outcomes == {True, False}
    checked_rank(day, solved(day, moves=300, tables={"engine": PLAIN_PYTHON}), weights)


@attrs.frozen
class Scramble(PermutationNeighborhood):
    """Knows nothing of fleets: it shuffles a span, or puts an item behind any other."""

    def prepare(self, tour):
        return tour.values[:4].copy()

    @heurkit.kernel
    def propose(self, tour, rng):
        first, other = tour.pick(rng), tour.values[tour.pick(rng)]
        item = tour.values[first]
        if rng.chance(0.5):
            items = self.data[: min(4, tour.last + 1 - first)]
            items[:] = tour.values[first : first + len(items)]
            rng.shuffle(items)
            for offset, one in enumerate(items):
                tour.put(first + offset, one)
        elif item != tour.end and item != other and other != tour.end and tour.holds(other):
            is_out = not tour.holds(item) or tour.remove(item, item)
            if is_out:
                tour.insert(item, other)


@attrs.frozen
class LateStarts(RouteConstraint):
    """Costs a hundredth of each start, and of each leg from the depot and back."""

    @heurkit.kernel
    def score_route(self, route):
        total, stops = route.departure(0) + route.arrival(route.end), route.stops()
        for stop in stops:
            total += route.start(stop)
        if len(stops):
            total += route.travel(0, stops[0]) + route.travel(stops[-1], route.end)
        return total / 100, 0.0


def late_starts(day, routes):
    total = 0.0
    for route in routes:
        vehicle = next(one for one in day["vehicles"] if one["id"] == route["vehicle"])
        matrix = day["matrices"][vehicle.get("profile", "car")]["durations"]
        legs = (vehicle["start_index"], route["tour"][0]), (route["tour"][-1], vehicle["end_index"])
        total += sum(matrix[a][b] for a, b in legs if None not in (a, b)) / vehicle.get(
            "speed_factor", 1
        )
        total += route["departure"] + route["finish"] + sum(s["start"] for s in route["stops"])
    return total / 100


KINDS = "2-opt", "or-opt", "swap", "tail-exchange", "worst-regret"
EVERY_MOVE = [*({"kind": kind} for kind in KINDS), Scramble()]


@pytest.mark.parametrize("seed", range(6))
def test_every_neighborhood_and_a_constraint_work_on_a_fleet(seed):
    features = [["breaks"], TIMED_FEATURES, ["loads", "costs", "durations"]][seed % 3]
    day, objective = random_fleet(seed, 14, 4, features), ["blend", "duration"][seed % 2]
    tables = {"neighborhoods": EVERY_MOVE, "constraints": [LateStarts()], "engine": {"check": True}}
    result = solved(day, objective, moves=2000, tables=tables | {"temperature": HOT})
    assert all(tally["accepted"] for tally in result.neighborhoods)
    (share,) = result.constraints
    assert share["cost"] == pytest.approx(late_starts(day, result.solution["routes"]))
    checked_rank(day, attrs.evolve(result, cost=result.cost - share["cost"]), OBJECTIVES[objective])


@pytest.mark.parametrize("features", [[], FEATURES], ids=["like", "unlike"])
@pytest.mark.parametrize("has_windows", [True, False])
def test_they_do_so_on_a_plain_day_too(features, has_windows):
    day = random_fleet(3, 10, 3, features)
    for job in [] if has_windows else day["jobs"]:
        job["time_windows"] = [[0, 1e15]]
    for vehicle in [] if has_windows else day["vehicles"]:
        vehicle["time_window"][1] = 10**15
    tables = {"neighborhoods": EVERY_MOVE, "constraints": [LateStarts()], "engine": PLAIN_PYTHON}
    result = solved(day, moves=900, tables=tables | {"temperature": HOT})
    assert all(tally["accepted"] for tally in result.neighborhoods)
    assert result.constraints[0]["cost"] == pytest.approx(
        late_starts(day, result.solution["routes"])
    )


def test_a_quick_look_refuses_no_block_move_that_is_allowed():
    for seed, features in enumerate([[], ["loads"], ["costs"], FEATURES]):
        problem = MtwVrp(instance=write("day.json", random_fleet(seed, 8, 3, features, slack=1.5)))
        problem, rng = prepared(problem, {}), np.random.default_rng(seed)
        fleet = problem.solution(values := problem.start(heurkit.Random(0)))
        fleet.load(values)
        allowed = 0
        for _ in range(1500):
            cuts, turns = np.sort(rng.integers(1, len(values) + 1, 4)), rng.random(2) < 0.3
            fleet.swap_blocks(*cuts.tolist(), *turns.tolist())
            draft = values.copy()
            draft[cuts[0] : cuts[3]] = [fleet.drafted(p) for p in range(cuts[0], cuts[3])]
            is_new = not np.array_equal(draft[: draft.argmax()], values[: values.argmax()])
            cost, penalty = (np.inf, np.inf) if fleet.flaw_in(draft) else problem.score(draft)
            change = cost - fleet.cost if penalty < np.inf and is_new else np.inf
            fleet.limit = min(change + 1e-6, 1e9) if penalty == fleet.penalty else 1e9
            assert (fleet.price() <= fleet.limit) == (change < np.inf)
            fleet.reject()
            allowed += change < np.inf
        assert allowed > 5


def test_a_route_is_emptied_if_that_saves_its_fixed_cost():
    """Each of two far towns fills half a vehicle, and the other moves take one stop at a time."""
    xy = np.array([(0, 0), *((900 * (-1) ** (n // 40), n % 40) for n in range(80))])
    vehicle = {"start_index": 0, "end_index": 0, "capacity": [80], "costs": {"fixed": 5000}}
    day = {
        "vehicles": [vehicle] * 3,
        "jobs": [{"id": n, "location_index": n, "delivery": [1]} for n in range(1, 81)],
        "matrices": {"car": {"durations": np.hypot(*(xy[:, None] - xy).T).tolist()}},
    }

    def routes(**settings):
        start = [[], list(range(1, 41)), list(range(41, 81))]
        settings["neighborhoods.tail-exchange.weight"] = 0
        settings["neighborhoods.ejection.weight"] = 0
        settings["neighborhoods.ruin-recreate.max_removed"] = 1
        return solved(day, moves=20_000, start=start, settings=settings).solution["routes"]

    assert [(route["vehicle"], len(route["tour"])) for route in routes()] == [(1, 80)]
    assert len(routes(**{"neighborhoods.empty-route.until": 0})) == 2
