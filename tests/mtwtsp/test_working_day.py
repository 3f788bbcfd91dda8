"""Objectives, breaks and priorities, against a brute force."""

import itertools
import math

import pytest

import heurkit
from days import OBJECTIVES, assert_drivable, best_rank, days_of, rank, working_day
from heurkit._config.document import Document
from heurkit._config.resolving import resolve
from heurkit._interfaces.component import holding
from heurkit._search.chain_runner import ChainRunner
from heurkit._search.job import Job
from heurkit_mtwtsp import MtwTsp
from heurkit_permutation import OrOpt, Swap, TwoOpt
from support import ALL_MOVES, write

KINDS = list(itertools.product(OBJECTIVES, [0, 1, 2], [False, True]))
TIMED = [
    (name, breaks) for name, breaks, ranked in KINDS if ranked and (breaks or name != "travel")
]


def rank_of(result, day):
    left_out = [
        day["jobs"][stop["id"] - 1].get("priority", 0) for stop in result.solution["left_out"]
    ]
    return sum(left_out), len(left_out), result.cost, result.solution["finish"]


def loaded(day, objective, rng):
    problem = MtwTsp(instance=write("day.json", day), objective=OBJECTIVES[objective])
    problem = holding(problem, problem.prepare())
    tour = problem.solution(values := problem.start(rng))
    tour.load(values)
    return problem, tour


@pytest.mark.parametrize(("objective", "breaks", "priorities"), KINDS)
@pytest.mark.parametrize("slack", [0.7, 1.6])
def test_the_plan_is_the_best_of_all_and_can_be_driven(objective, breaks, priorities, slack):
    seed = KINDS.index((objective, breaks, priorities)) + round(100 * slack)
    day, weights = (
        working_day(seed, 6 if slack < 1 else 5, breaks, priorities, slack),
        OBJECTIVES[objective],
    )
    result = heurkit.solve(
        write("day.json", day), moves=8000, settings={"problem.objective": weights}
    )
    solution = result.solution
    assert rank_of(result, day) == pytest.approx(best_rank(day, weights))
    assert_drivable(day, solution)
    days = dict(days_of(day, solution["tour"]))
    assert days[solution["departure"]] == solution["finish"]
    assert solution["departure"] == 3 or "duration" in weights
    assert solution["latest_departure"] == max(days) or not solution["tour"]


@pytest.mark.parametrize(
    ("objective", "breaks", "priorities", "compiled"),
    [*((*kind, True) for kind in KINDS), ("blend", 0, True, False), ("blend", 2, True, False)],
)
def test_the_price_of_every_accepted_move_is_true(objective, breaks, priorities, compiled):
    seed = KINDS.index((objective, breaks, priorities))
    day, weights = (
        working_day(seed, 9 if compiled else 7, breaks, priorities, 1.3),
        OBJECTIVES[objective],
    )
    tables = {"problem": {"instance": write("day.json", day), "objective": weights}}
    if not compiled:
        tables |= {
            "neighborhoods": [*ALL_MOVES, {"kind": "worst-regret"}],
            "engine": {"compile": False},
        }
    job = Job(resolve(Document(tables)))
    assert not job.compile()
    program, rng, ranks = job._programs[-1], heurkit.Random(seed), {}
    loop = ChainRunner(program, program.start(rng), rng).loop
    for move in range(270):
        loop.walk.temperature = [1e9, 30.0, 3.0][move // 90]
        loop.walk.pressure = loop.solution.pressure = 20.0
        loop.run(1)
        tour = tuple(loop.solution.route.stops().tolist())
        priority, count, cost, finish = ranks[tour] = ranks.get(tour) or rank(day, tour, weights)
        step = math.gcd(*(job.get("priority", 0) for job in day["jobs"])) or 1
        assert loop.solution.penalty == count + len(day["jobs"]) * priority / step
        assert (loop.solution.cost, loop.solution.rank_among_ties() + 3) == pytest.approx(
            (cost, finish)
        )
        assert job.problem.score(loop.solution.values) == pytest.approx(
            (cost, loop.solution.penalty)
        )
    assert len(ranks) > 10


@pytest.mark.parametrize(("objective", "breaks"), TIMED)
def test_edits_are_allowed_exactly_where_the_day_stays_on_time(objective, breaks):
    day, rng = working_day(breaks + len(objective), 9, breaks, slack=1.4), heurkit.Random(1)
    _, tour = loaded(day, objective, rng)
    order = tour.route.stops().tolist()
    for _ in range(50):
        if (item := rng.between(1, 9)) in order:
            rest = [node for node in order if node != item]
            assert tour.remove(item, item) == any(days_of(day, rest))
            order = order if tour.holds(item) else rest
            continue
        trials = {after: [*order[:n], item, *order[n:]] for n, after in enumerate([0, *order])}
        on_time = [after for after in trials if any(days_of(day, trials[after]))]
        assert on_time == [
            a for a in tour.places(item) if tour.insertion_price(item, a, math.inf) < math.inf
        ]
        if on_time:
            tour.insert(item, after := on_time[rng.below(len(on_time))])
            order = trials[after]
            assert tour.route.arrival(tour.end) == rank(day, order, OBJECTIVES[objective])[3]


@pytest.mark.parametrize(("objective", "breaks"), TIMED)
def test_a_limit_changes_no_price_that_is_under_it(objective, breaks):
    day, rng = working_day(breaks, 9, breaks), heurkit.Random(2)
    for job in day["jobs"][1:]:
        job["time_windows"] = [[0, 1000]]
    day["vehicles"][0]["time_window"][1] = 1000
    _, tour = loaded(day, objective, rng)
    moves, decided = [holding(kind(), False) for kind in (Swap, TwoOpt, OrOpt)], set()
    for move in range(200):
        moves[move % 3].propose(tour, rng)
        tour.limit, tour.pressure = math.inf, 50.0
        true = tour.price()
        tour.limit = 30 * rng.uniform()
        price = tour.price()
        decided.add(is_under := true <= tour.limit)
        assert price == true if is_under else price > tour.limit
        (tour.accept if is_under else tour.reject)()
        if is_under:
            tour.cost, tour.penalty = tour.new_cost, tour.new_penalty
    assert decided == {True, False}
