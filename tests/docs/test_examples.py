"""The examples against brute force, and the searches that steer on each kind of problem."""

import importlib
import itertools
import sys

import numpy as np
import pytest

import heurkit
from heurkit.testing import check
from heurkit_mtwtsp import MtwTsp
from support import ROOT, brute_force, random_day, write

EXAMPLES = ROOT / "docs" / "examples"


def example(name):
    if (folder := str(EXAMPLES / f"heurkit-{name}")) not in sys.path:
        sys.path.append(folder)
    return importlib.import_module(f"heurkit_{name}")


def tour():
    day = random_day(3, size=7, metric=True, slack=2)
    return {"problem": MtwTsp(instance=write("day.json", day))}, brute_force(day, "hard")


def knapsack():
    values, *weights = np.random.default_rng(4).integers(1, 50, (4, 12))
    capacities = np.sum(weights, axis=1) // 2
    choices = np.array(list(itertools.product((0, 1), repeat=12)))
    best = (choices[(choices @ np.transpose(weights) <= capacities).all(axis=1)] @ values).max()
    arrays = {"values": values, "weights": weights, "capacities": capacities}
    path = write("k.json", {key: np.array(array).tolist() for key, array in arrays.items()})
    module = example("knapsack")
    moves = [module.Flip(), module.Exchange()]
    return {"problem": module.Knapsack(instance=path), "neighborhoods": moves}, (0, -best)


def assignment():
    """Asymmetric, and with flows on the diagonal."""
    distance, flow = matrices = np.random.default_rng(5).integers(0, 20, (2, 7, 7))
    best = min((distance * flow[np.ix_(p, p)]).sum() for p in itertools.permutations(range(7)))
    path = write("plant.qap", " ".join(map(str, [7, *matrices.flat])))
    moves = [{"kind": kind, "partners": "uniform"} for kind in ("swap", "or-opt")]
    return {"problem": example("qap").Assignment(instance=path), "neighborhoods": moves}, (0, best)


@pytest.mark.parametrize(
    "search",
    [{"kind": "tempering"}, {"kind": "iterated"}, {"kind": "population", "adaptive_weights": True}],
    ids=lambda table: table["kind"],
)
@pytest.mark.parametrize("case", [tour, knapsack, assignment])
def test_each_search_finds_the_optimum_and_takes_one_course_on_any_workers(case, search):
    def course(workers):
        result = heurkit.run(tables | {"search": search}, moves=60_000, workers=workers)
        assert (result.penalty, result.cost) == pytest.approx(best)
        assert result.warnings == []
        return result.solution, result.neighborhoods, [row["cost"] for row in result.trace]

    tables, best = case()
    search = search | ({"chains": 3} if "adaptive_weights" in search else {})
    first = course(1)
    assert first == course(2) == course(5)
    if "adaptive_weights" in search:
        search["adaptive_weights"] = False
        assert course(1)[1] != first[1]


def test_the_assignment_s_prices_are_true_for_every_kind_of_move():
    assert check(example("qap").Assignment).compiled


def test_spacing_reaches_the_optimum_of_its_own_day():
    path = EXAMPLES / "heurkit-spacing" / "visits.csv"
    rows = [line.split(",") for line in path.read_text().splitlines()[2:]]

    def score(order):
        here, clock, cost, short, left = 0j, 480.0, 0.0, 0.0, {}
        for _, x, y, service, _, client in order:
            leg, here = abs(complex(int(x), int(y)) - here), complex(int(x), int(y))
            short += max(0, left.get(client, 0) + 60 - (clock + leg)) if client else 0
            cost, clock = cost + leg, clock + leg + int(service)
            left[client] = clock
        return short, cost + abs(here)

    spacing = example("spacing").Spacing()
    result = heurkit.run({"problem": {"instance": path, "speed": 60}, "constraints": [spacing]})
    assert (result.penalty, result.cost) == pytest.approx(
        min(map(score, itertools.permutations(rows)))
    )
    assert (result.feasible, result.warnings) == (True, [])
    assert result.cost > heurkit.solve(MtwTsp(instance=path, speed=60)).cost
