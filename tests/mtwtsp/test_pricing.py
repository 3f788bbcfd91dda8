"""Incremental prices against a scorer that shares no code with them."""

import math

import attrs
import pytest

import heurkit
from heurkit._config.document import Document
from heurkit._config.resolving import resolve
from heurkit._interfaces.component import holding
from heurkit._search.chain_runner import ChainRunner
from heurkit._search.job import Job
from heurkit_mtwtsp import MtwTsp
from heurkit_permutation import OrOpt, PermutationNeighborhood, Swap, TwoOpt
from support import ALL_MOVES, RULES, random_day, score, write


def tour_of(values):
    nodes = values.tolist()
    return nodes[1 : nodes.index(len(nodes) - 1)]


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("seed", range(8))
def test_the_compiled_price_of_every_accepted_move_is_true(rule, seed):
    day = random_day(seed, size=[3, 6, 12, 70][seed % 4], metric=seed >= 6)
    problem = {"instance": write("day.json", day), "windows": rule}
    moves = [*ALL_MOVES, {"kind": "worst-regret"}]
    job = Job(resolve(Document({"problem": problem, "neighborhoods": moves})))
    job.compile()
    program, rng = job._programs[-1], heurkit.Random(seed)
    loop = ChainRunner(program, program.start(rng), rng).loop
    for move in range(1500):
        loop.walk.temperature = [1e9, 30.0, 1.0][move // 500]
        loop.walk.pressure = loop.solution.pressure = 2.0
        loop.run(1)
        assert loop.solution.fault() is None
        scored = score(day, tour_of(loop.solution.values), rule)
        assert (loop.solution.penalty, loop.solution.cost) == pytest.approx(scored, abs=1e-7)
    assert loop.tallies[:, 1].all()


@attrs.frozen
class Shuffle(PermutationNeighborhood):
    def propose(self, tour, rng):
        positions = sorted({tour.pick(rng) for _ in range(3)})
        for position, source in zip(positions, positions[1:] + positions[:1], strict=True):
            tour.put(position, tour.values[source])


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("seed", range(4))
def test_pricing_gives_up_only_on_moves_that_are_over_the_limit(rule, seed):
    day, rng = random_day(seed, size=9, slack=1.5), heurkit.Random(seed)
    problem = MtwTsp(instance=write("day.json", day), windows=rule)
    problem = holding(problem, problem.prepare())
    tour = problem.solution(values := problem.start(rng))
    tour.load(values)
    tour.pressure, decided = 3.0, set()
    moves = [holding(kind(), False) for kind in (Swap, TwoOpt, OrOpt, Shuffle)]
    for move in range(1500):
        tour.limit = 60 * rng.uniform()
        moves[move % 4].propose(tour, rng)
        if not tour.staged:
            continue
        staged = tour.values.copy()
        staged[tour.first : tour.stop] = [tour.drafted(p) for p in range(tour.first, tour.stop)]
        penalty, cost = score(day, tour_of(staged), rule)
        true = cost - tour.cost + 3 * (penalty - tour.penalty)
        for node in set(tour_of(staged)) ^ set(tour_of(tour.values)):
            true += problem.data.min_detour[node] * (-1 if node in tour_of(staged) else 1)
        price = tour.price()
        decided.add(true <= tour.limit)
        if true <= tour.limit:
            assert price == pytest.approx(true)
            tour.accept()
            tour.cost, tour.penalty = tour.new_cost, tour.new_penalty
        else:
            assert price > tour.limit
            tour.reject()
    assert decided == {True, False}


@pytest.mark.parametrize("seed", range(6))
def test_the_places_offered_under_hard_windows_are_exactly_those_on_time(seed):
    day, rng = random_day(seed, size=14, metric=seed % 2, slack=1.4), heurkit.Random(seed)
    problem = MtwTsp(instance=write("day.json", day))
    problem = holding(problem, problem.prepare())
    tour = problem.solution(values := problem.start(rng))
    tour.load(values)
    order = tour_of(values)
    for _ in range(200):
        item = rng.between(1, 14)
        if item in order:
            rest = [node for node in order if node != item]
            assert tour.remove(item, item) == (score(day, rest, "hard")[0] < math.inf)
            order = order if tour.holds(item) else rest
            continue
        trials = {after: [*order[:n], item, *order[n:]] for n, after in enumerate([0, *order])}
        on_time = [after for after in trials if score(day, trials[after], "hard")[0] < math.inf]
        offered = [
            a for a in tour.places(item) if tour.insertion_price(item, a, math.inf) < math.inf
        ]
        assert offered == on_time
        if on_time:
            tour.insert(item, after := on_time[rng.below(len(on_time))])
            order = trials[after]


@pytest.mark.parametrize(
    ("arrival", "start", "penalty"),
    [
        (4, 10, 6),
        (10, 10, 0),
        (20, 20, 0),
        (23, 23, 3),
        (25, 30, 5),
        (28, 30, 2),
        (35, 35, 0),
        (47, 47, 7),
    ],
)
def test_equations_2_and_4_for_the_windows_10_to_20_and_30_to_40(arrival, start, penalty):
    problem = MtwTsp.from_arrays(
        travel=[[0, arrival], [1, 0]], time_windows=[None, [(10, 20), (30, 40)]], windows="nearest"
    )
    result = heurkit.solve(problem, moves=0)
    assert (result.solution["stops"][0]["start"], result.penalty) == (start, penalty)
    assert result.solution["finish"] == start + 1
    assert problem.prepare().serve_nearest(1, arrival) == (start, penalty)


def test_twenty_million_moves_leave_no_drift():
    problem = {"kind": "mtw-tsp", "generate": {"stops": 6}, "windows": "soft"}
    job = Job(resolve(Document({"problem": problem, "neighborhoods": [{"kind": "swap"}]})))
    job.compile()
    program, rng = job._programs[-1], heurkit.Random(1)
    loop = ChainRunner(program, program.start(rng), rng).loop
    loop.walk.temperature = 10.0
    loop.run(20_000_000)
    assert loop.tallies[0, 1] > 2_000_000
    scored = job.problem.score(loop.solution.values)
    assert (loop.solution.cost, loop.solution.penalty) == pytest.approx(scored, rel=1e-11)
