import itertools

import attrs
import numpy as np
import pytest

import heurkit
from heurkit._interfaces.component import holding
from heurkit_permutation import OrOpt, Permutation, PermutationProblem, Swap, TwoOpt
from support import ALL_MOVES


def after(stage, size=6):
    tour = Permutation(np.arange(size + 2))
    stage(tour)
    if tour.staged:
        tour.write_draft()
    return "".join(map(str, tour.draft[1:-1]))


@pytest.mark.parametrize(
    ("stage", "expected"),
    [
        (lambda tour: tour.swap(5, 2), "153426"),
        (lambda tour: tour.swap(3, 4), "124356"),
        (lambda tour: tour.reverse(2, 5), "154326"),
        (lambda tour: tour.move(1, 2, 4), "341256"),
        (lambda tour: tour.move(5, 2, 0, True), "651234"),
        (lambda tour: tour.move(2, 2, 2), "123456"),
        (lambda tour: tour.swap_blocks(1, 3, 4, 7, True, False), "456321"),
        (lambda tour: (tour.put(1, 3), tour.put(2, 1), tour.put(3, 2)), "312456"),
    ],
)
def test_each_way_to_stage_a_move(stage, expected):
    assert after(stage) == expected


@pytest.mark.parametrize("partners", ["near", "uniform"])
@pytest.mark.parametrize(
    ("neighborhood", "settings", "count"),
    [(Swap, {}, 10), (TwoOpt, {}, 10), (OrOpt, {"max_length": 1}, 16)],
)
def test_a_neighborhood_reaches_all_its_neighbors(neighborhood, settings, count, partners):
    """Five items have 5·4/2 pairs, and (5 − 1)² ways to move one."""
    moves, rng = neighborhood(partners=partners, **settings), heurkit.Random(1)
    moves = holding(moves, moves.prepare(None))
    reached = {after(lambda tour: moves.propose(tour, rng), size=5) for _ in range(500)}
    assert len(reached - {"12345"}) == count


JOBS = [(4, 1), (2, 5), (7, 2), (1, 1), (5, 6), (3, 3), (6, 2)]


@attrs.frozen
class Machine(PermutationProblem):
    """Weighted completion time, with no incremental pricing."""

    def prepare(self):
        return np.array(JOBS, dtype=float)

    def size(self):
        return len(JOBS)

    def score(self, values):
        order = values[1 : list(values).index(len(JOBS) + 1)]
        return completion([JOBS[job - 1] for job in order]), 0.0


def completion(jobs):
    ends = itertools.accumulate(length for length, _ in jobs)
    return sum(end * weight for end, (_, weight) in zip(ends, jobs, strict=True))


def test_size_and_score_are_enough_and_score_then_sees_only_whole_orders():
    @attrs.frozen
    class Bare(PermutationProblem):
        def size(self):
            return len(JOBS)

        def score(self, values):
            return completion([JOBS[job - 1] for job in values[1:-1]]), 0.0

    result = heurkit.solve(Bare(), settings={"engine.compile": False, "engine.samples": 100})
    assert result.cost == min(map(completion, itertools.permutations(JOBS)))
    backwards = heurkit.solve(
        Bare(), start=range(7, 0, -1), moves=0, settings={"engine.compile": False}
    )
    assert backwards.cost == completion(JOBS[::-1])
    with pytest.raises(heurkit.InputError, match="start: an order is 0, each item from 1 to 7"):
        heurkit.solve(Bare(), start=[0, 1, 1, 1, 1, 1, 1, 1, 99])


@pytest.mark.parametrize(
    ("override", "hint"),
    [
        ({"score": lambda self, values: 3.0}, r"must return \(cost, penalty\)"),
        ({"solution": lambda self, values: Permutation(values)}, "such as a solution's problem"),
    ],
)
def test_a_common_slip_gets_a_hint(override, hint):
    with pytest.raises(heurkit.PluginError, match=f"problem 'Slip' failed: .*{hint}"):
        heurkit.solve(type("Slip", (Machine,), override)(), settings={"engine.compile": False})


@pytest.mark.parametrize("neighborhood", ALL_MOVES, ids=lambda table: table["kind"])
def test_every_neighborhood_works_on_a_problem_that_only_scores(neighborhood):
    engine = {"compile": False, "check": True, "samples": 30}
    tables = {"problem": Machine(), "neighborhoods": [neighborhood], "engine": engine}
    result = heurkit.run(tables, moves=100 if "ruin" in neighborhood["kind"] else 3000)
    assert result.cost == min(map(completion, itertools.permutations(JOBS)))
