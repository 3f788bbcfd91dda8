"""Days with mixed rules, against brute force."""

import random

import pytest

import heurkit
from heurkit._interfaces.component import prepared
from heurkit_mtwtsp import MtwVrp
from heurkit_routing import Instance, Stop, Vehicle
from rule_days import RULES, best_rank, checked_rank, random_day

OBJECTIVES = [{"travel": 1}, {"duration": 1}, {"finish": 1}, {"travel": 1, "duration": 0.5}]
MOVES = "ruin-recreate", "or-opt", "swap", "2-opt", "tail-exchange", "worst-regret"


def solve(day, weights, **options):
    return heurkit.solve(MtwVrp(instance=day, objective=weights), workers=1, **options)


def mixed_day(seed, size=5):
    rng = random.Random(seed)
    rules = ["prizes" if seed % 2 else "reloads", *(one for one in RULES if rng.random() < 0.5)]
    return random_day(seed, rules, breaks=rng.random() < 0.4, size=size), rng.choice(OBJECTIVES)


@pytest.mark.parametrize("rule", RULES)
def test_each_rule_alone_gives_the_best_plan(rule):
    for seed in range(2):
        day = random_day(seed, [rule])
        result = solve(day, OBJECTIVES[0], moves=6000)
        assert checked_rank(day, result, OBJECTIVES[0]) == best_rank(day, OBJECTIVES[0])


@pytest.mark.parametrize("seed", range(14))
def test_mixed_rules_give_the_best_plan_with_breaks_and_every_objective(seed):
    day, weights = mixed_day(seed)
    assert checked_rank(day, solve(day, weights, moves=12_000), weights) == best_rank(day, weights)


@pytest.mark.parametrize("seed", range(6))
def test_no_move_of_single_nodes_splits_a_request_or_is_mispriced(seed):
    day, weights = random_day(seed, RULES, breaks=seed % 2, size=8), OBJECTIVES[seed % 4]
    settings = {"neighborhoods": [{"kind": kind} for kind in MOVES], "engine.check": True}
    result = solve(day, weights, moves=250, settings=settings | {"engine.compile": False})
    assert checked_rank(day, result, weights)[2] == pytest.approx(result.cost)
    assert all(row["proposed"] for row in result.neighborhoods)


@pytest.mark.parametrize("seed", range(4))
def test_a_result_is_a_start_that_gives_the_same_plan(seed):
    day, weights = mixed_day(seed, size=9)
    first = solve(day, weights, moves=2000)
    assert solve(day, weights, moves=0, start=first).solution == first.solution


def test_a_start_loses_only_the_requests_that_it_breaks():
    day = random_day(0, [], size=3)
    ends = [{"id": id, "location_index": 2} for id in (7, 8, 9, 10)]
    day["jobs"] = [{"id": id, "location_index": 3, "one_of": "a"} for id in (1, 2)]
    day["shipments"] = [{"pickup": ends[n], "delivery": ends[n + 1]} for n in (0, 2)]
    result = solve(day, OBJECTIVES[0], moves=0, start=[8, 7, 1, 2, 9, 10])
    assert result.solution["routes"][0]["tour"] == [1, 9, 10]
    assert [stop["id"] for stop in result.solution["left_out"]] == [7, 8]


def line_of_stops(count, **by_name):
    """Stops one apart. Each keyword is a function of the stop's number."""
    numbers = range(1, count + 1)
    return [Stop(n, x=n, y=0, **{name: of(n) for name, of in by_name.items()}) for n in numbers]


def two_vans(stops, **vehicle):
    vans = [Vehicle(n, start=Stop("depot", x=0, y=0), **vehicle) for n in range(2)]
    return prepared(MtwVrp(instance=Instance(stops, vans)), {})


@pytest.mark.parametrize(
    ("stops", "vehicle", "nearest"),
    [
        (line_of_stops(9, pickup=lambda n: n % 2), {}, {4, 6}),
        (line_of_stops(9, pickup=lambda n: n % 2), {"backhauls": True}, {3, 7}),
    ],
)
def test_the_stops_of_a_cluster_are_each_other_s_near_neighbors(stops, vehicle, nearest):
    problem = two_vans(stops, **vehicle)
    assert set(problem.solution(problem.start(None)).near[5, :2]) == nearest


def test_a_chain_is_longer_the_more_stops_a_plan_serves():
    small, large = (two_vans(line_of_stops(size)).relative_chain_length() for size in (50, 600))
    grouped = two_vans(line_of_stops(600, one_of=lambda n: n % 50)).relative_chain_length()
    assert (small, large > 4) == (1, True)
    assert 600 * grouped == pytest.approx(50 * small)
