import math

import attrs
import numpy as np
import pytest

import heurkit
from heurkit._interfaces.component import prepared
from heurkit_mtwtsp import MtwTsp
from heurkit_permutation import PermutationProblem
from heurkit_routing import WorstRegret
from support import brute_force, random_day, write


def on_a_line(*places):
    problem = prepared(MtwTsp.from_arrays(xy=[(0, 0), *places]), {})
    tour = problem.solution(values := np.arange(len(places) + 2))
    tour.load(values)
    return tour


def test_it_takes_out_the_stop_with_the_longest_detour():
    tour = on_a_line((1, 0), (2, 0), (2.5, 9), (3, 0), (4, 0))
    assert WorstRegret(sample=60).costliest(tour, np.zeros(0), heurkit.Random(1)) == 3


def test_it_first_places_the_stop_whose_second_place_is_the_most_worse():
    points = [(0, 0), (10, 0), (10, 10), (0, 10), (5, 4.5), (11, 5), (-1, -1)]
    tour, corners = on_a_line(*points[1:]), [0, 1, 2, 3]
    tour.remove(4, 6)

    def detours(stop):
        legs = {a: (points[a], points[(a + 1) % 4]) for a in corners}
        here = points[stop]
        return sorted(
            (math.dist(a, here) + math.dist(here, b) - 10, n) for n, (a, b) in legs.items()
        )

    regrets = [detours(stop)[1][0] - detours(stop)[0][0] for stop in (4, 5, 6)]
    assert (np.argmax(regrets), detours(5)[0][1]) == (1, 1)
    assert WorstRegret().most_regretted(tour, np.array([4, 5, 6])) == (1, 1)


@pytest.mark.parametrize("seed", range(6))
def test_alone_it_reaches_the_optimum(seed):
    day = random_day(seed, size=7, metric=True, slack=1.5)
    tables = {"problem": {"instance": write("day.json", day)}, "neighborhoods": [WorstRegret()]}
    result = heurkit.run(tables, moves=10_000)
    assert (result.penalty, result.cost) == pytest.approx(brute_force(day, "hard"))


def test_it_is_refused_on_an_order_that_is_no_tour():
    @attrs.frozen
    class Plain(PermutationProblem):
        def size(self):
            return 3

        def score(self, values):
            return 0.0, 0.0

    with pytest.raises(heurkit.InputError, match=r"works on a Tour, but .* is a Permutation"):
        heurkit.run({"problem": Plain(), "neighborhoods": [WorstRegret()]})
