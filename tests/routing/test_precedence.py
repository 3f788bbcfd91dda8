import itertools
import math
import random

import pytest

import heurkit
from heurkit._interfaces.component import prepared
from heurkit_mtwtsp import MtwTsp
from heurkit_routing import Precedence
from support import STOPS, cli, random_day, score, write
from toys import config


def with_pairs(day, tour, rule, pairs):
    penalty, cost = score(day, tour, rule)
    served = [(tour.index(a), tour.index(b)) for a, b in pairs if a in tour and b in tour]
    return round(penalty + sum(first > second for first, second in served), 8), cost


@pytest.mark.parametrize("rule", ["hard", "soft"])
@pytest.mark.parametrize("seed", range(12))
def test_it_reaches_the_brute_force_optimum(rule, seed):
    """The pairs run against the best free tour, so they bind, and some cannot be kept on time."""
    day, rng = random_day(seed, size=6, metric=seed % 2, slack=2.5), random.Random(seed)
    for job in day["jobs"][seed % 6 :]:
        job["time_windows"] = [day["vehicles"][0]["time_window"]]
    sizes = range(7) if rule == "hard" else [6]
    tours = [tour for size in sizes for tour in itertools.permutations(range(1, 7), size)]
    free = min(tours, key=lambda tour: score(day, tour, rule))
    pairs = rng.sample(list(itertools.combinations(free[::-1], 2)), 3)
    best = min(with_pairs(day, tour, rule, pairs) for tour in tours)
    problem = {"instance": write("day.json", day), "windows": rule}
    result = heurkit.run(
        {"problem": problem, "constraints": [{"kind": "precedence", "pairs": pairs}]}
    )
    assert (result.penalty, result.cost) == pytest.approx(best)
    assert with_pairs(day, result.solution["tour"], rule, pairs) == pytest.approx(best)


def test_the_places_that_it_rules_out_are_exactly_those_that_break_a_pair():
    problem = prepared(MtwTsp.from_arrays(xy=[[node, node % 3] for node in range(7)]), {})
    pairs = [(2, 3), (3, 5), (1, 5)]
    for stop in range(1, 7):
        tour = problem.solution(values := problem.parse([1, 2, 3, 4, 5, 6]))
        tour.heed_constraints([prepared(Precedence(pairs=pairs), {"constraint": (tour,)})])
        tour.load(values)
        tour.remove(stop, stop)
        rest = [node for node in range(1, 7) if node != stop]
        for place, after in enumerate([0, *rest]):
            order = [*rest[:place], stop, *rest[place:]]
            is_kept = all(order.index(a) < order.index(b) for a, b in pairs)
            assert (tour.insertion_price(stop, after, math.inf) < math.inf) == is_kept


@pytest.mark.parametrize(
    ("pairs", "message"),
    [
        (
            [[1, 2], [2, 3], [3, 1]],
            "constraint 'precedence': .*circle.*: 2 before 3 before 1 before 2",
        ),
        ([[2, 2]], "circle"),
        ([[1, 9]], "there is no stop 9; choose from 1, 2, 3"),
        ([[1, 2, 3]], r"two stops, not \[1, 2, 3\]"),
        ([1, 2], "constraints.1.pairs: each entry must be a list"),
    ],
)
def test_bad_pairs_are_refused_before_any_search(pairs, message):
    tables = {"problem": MtwTsp(generate={"stops": 3})}
    tables["constraints"] = [{"kind": "precedence", "pairs": pairs}]
    for run in (heurkit.run, lambda tables: heurkit.compare(tables | {"compare": {}})):
        with pytest.raises(heurkit.InputError, match=message):
            run(tables)


def test_it_is_refused_on_a_problem_that_is_no_tour():
    with pytest.raises(heurkit.InputError, match="'precedence' works on the permutation encoding"):
        heurkit.run(config(constraints=[Precedence()]))


def test_the_command_adds_it_by_set_and_reports_a_breach():
    start = heurkit.solve(STOPS, moves=2000).solution["tour"]
    pairs = f'--set=constraints.precedence.pairs=[["{start[1]}", "{start[0]}"]]'
    done = cli("solve", STOPS, pairs, "--start", write("s.txt", "\n".join(start)), "--moves=0")
    assert done.returncode == 0
    assert "breaks the constraint 'precedence'" in done.stderr
    assert "on time; cost" in done.stdout
    assert "a constraint is broken" in done.stdout
    assert "constraints were not checked for that" in done.stdout
    assert ["precedence", "0", "1"] in [line.split() for line in done.stdout.splitlines()]
