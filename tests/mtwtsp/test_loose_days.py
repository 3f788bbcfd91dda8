import math
import random

import numpy as np
import pytest

import heurkit
from heurkit._interfaces.component import prepared
from heurkit_mtwtsp import MtwTsp
from heurkit_routing._evaluation.times.gated import GatedTimes
from support import ALL_MOVES, brute_force, random_day, score, write

NEW_MOVES = [{"kind": "variable-depth"}, {"kind": "long-legs"}, {"kind": "recombine", "after": 0}]


def loose_day(seed, size, metric=True, slack=1.0, share=0.2):
    """Only a share of the stops keep their windows."""
    day = random_day(seed, size, metric, slack)
    for job in day["jobs"][int(share * size) :]:
        job["time_windows"] = [day["vehicles"][0]["time_window"]]
    return day


def test_only_a_loose_day_is_timed_by_its_gates():
    def is_gated(share):
        problem = prepared(MtwTsp(instance=write("day.json", loose_day(1, 20, share=share))), {})
        return isinstance(problem.solution(problem.start(heurkit.Random(1))).times, GatedTimes)

    assert [is_gated(share) for share in (0, 0.3, 0.6, 1)] == [True, True, False, False]


@pytest.mark.parametrize("metric", [True, False])
@pytest.mark.parametrize(("size", "slack"), [(9, 0.5), (30, 0.3), (30, 1.0), (140, 0.4)])
def test_every_move_is_priced_as_from_scratch(size, slack, metric):
    day = loose_day(size, size, metric, slack)
    config = {
        "problem": {"instance": write("day.json", day)},
        "neighborhoods": [*ALL_MOVES, *NEW_MOVES],
        "engine": {"check": True},
        "search": {"kind": "anneal"},
    }
    result = heurkit.run(config, moves=100_000 // size)
    assert all(row["proposed"] for row in result.neighborhoods)
    assert (result.penalty, result.cost) == pytest.approx(
        score(day, result.solution["tour"], "hard")
    )


@pytest.mark.parametrize("seed", range(12))
def test_the_tour_is_the_best(seed):
    day = loose_day(seed, 7, metric=seed % 2, slack=0.4 + seed % 3 * 0.3, share=0.3)
    result = heurkit.solve(write("day.json", day), moves=30_000)
    assert (result.penalty, result.cost) == pytest.approx(brute_force(day, "hard"))


def test_a_place_fits_exactly_if_the_tour_is_then_on_time():
    day, rng = loose_day(3, 80, slack=0.35), random.Random(1)
    result = heurkit.solve(write("day.json", day), moves=3000)
    problem = prepared(MtwTsp(instance="day.json"), {})
    tour, verdicts = problem.solution(values := problem.parse(result.solution)), set()
    tour.load(values)
    for _ in range(15):
        order = list(result.solution["tour"])
        for stop in rng.sample(order, 3):
            assert tour.remove(stop, stop)
            order.remove(stop)
        stop = rng.choice(sorted(set(range(1, 81)) - set(order)))
        listed = set(tour.places(stop).tolist())
        for index, after in enumerate([0, *order]):
            fits = score(day, [*order[:index], stop, *order[index:]], "hard")[0] < math.inf
            assert (tour.insertion_price(stop, after, math.inf) < math.inf) == fits
            assert after in listed or not fits
            verdicts.add(fits)
        tour.reject()
    assert verdicts == {True, False}


def ring(size):
    """Stops on a circle in no order, whose best tour is the polygon."""
    angles = 2 * np.pi * np.random.default_rng(1).permutation(size) / size
    return np.c_[np.cos(angles), np.sin(angles)], 2 * size * math.sin(math.pi / size)


@pytest.mark.parametrize("kind", ["variable-depth", "long-legs"])
def test_each_alone_untangles_a_ring(kind):
    xy, best = ring(60)
    config = {"problem": MtwTsp.from_arrays(xy=xy), "neighborhoods": [{"kind": kind}]}
    result = heurkit.run(config, start=list(range(1, 60)), moves=200_000)
    assert result.cost == pytest.approx(best)


def test_variable_depth_follows_one_way_streets():
    order = [0, *np.random.default_rng(1).permutation(range(1, 40)).tolist()]
    travel = np.random.default_rng(2).uniform(5, 9, (40, 40))
    travel[order, np.roll(order, -1)] = 1
    config = {
        "problem": MtwTsp.from_arrays(travel=travel),
        "neighborhoods": [{"kind": "variable-depth"}],
    }
    result = heurkit.run(config, start=list(range(1, 40)), moves=20_000)
    assert result.solution["tour"] == order[1:]


def test_the_first_tour_is_sensible():
    xy, best = ring(500)
    assert heurkit.run({"problem": MtwTsp.from_arrays(xy=xy)}, moves=0).cost < 3 * best


def test_far_partners_let_a_chain_out_of_its_trap():
    """Each stop's near partners are in its own town, and the start visits two towns crosswise."""
    towns = np.repeat([[0, 0], [100, 100], [100, 0], [0, 100]], 20, axis=0)
    xy = towns + np.random.default_rng(1).uniform(0, 1, towns.shape)

    def cost(far):
        config = {"problem": MtwTsp.from_arrays(xy=xy), "neighborhoods": [{"kind": "2-opt", **far}]}
        settings = {"problem.windows": "nearest"}  # which leaves no town out meanwhile
        return heurkit.run(config, start=list(range(1, 80)), moves=300_000, settings=settings).cost

    assert cost({}) < 420 < 470 < cost({"far": 0})
    assert heurkit.run({"problem": MtwTsp.from_arrays(xy=xy)}, moves=100_000).cost < 420


@pytest.mark.parametrize("count", [1, 2])
def test_recombining_joins_the_good_halves_of_two_tours_of_any_chains(count):
    class Halves(heurkit.Search):
        def run(self, engine):
            chains = [engine.new_chain() for _ in range(count)]
            halves = [2, 1, 3, 4, 5, 6, 7, 8, 9], [1, 2, 3, 4, 5, 6, 8, 7, 9]
            for chain, order in zip(chains * 2, halves, strict=False):
                chain.temperature = 0
                chain.load([0, *order, 10])
                engine.step([chain], 1)
            engine.step(chains, 1)
            engine.step(chains, 20)

    angles = 2 * np.pi * np.arange(10) / 10
    config = {
        "problem": MtwTsp.from_arrays(xy=np.c_[np.cos(angles), np.sin(angles)]),
        "neighborhoods": [{"kind": "recombine", "after": 0}],
        "search": Halves(),
    }
    result = heurkit.run(config, start=[5, 1, 7, 3, 9, 2, 6, 4, 8], moves=100)
    assert result.cost == pytest.approx(20 * math.sin(math.pi / 10))


def test_a_few_narrow_windows_among_many_stops_are_all_served():
    """Each slot holds its 6 stops even if every leg crosses the whole square."""
    rng, size = np.random.default_rng(1), 1500
    slots = [(200 * (stop // 10 % 25), 200 * (stop // 10 % 25) + 200) for stop in range(size)]
    windows = [slot if stop % 10 == 1 else None for stop, slot in enumerate(slots)]
    xy, service = rng.uniform(0, 20, (size, 2)), [0, *[2] * (size - 1)]
    problem = MtwTsp.from_arrays(xy=xy, service=service, time_windows=windows)
    assert heurkit.run({"problem": problem}, moves=100_000).complete


def test_room_is_made_for_a_stop_among_others_that_are_far_from_it():
    """The last stop is due so soon that the first, on the way to its town, must wait till night."""
    town = np.random.default_rng(1).uniform(100, 101, (80, 2))
    xy = np.r_[[[0, 0], [20, 60]], town, [[100, 0], [102, 102]]]
    windows = [None, [(0, 100), (2000, 2100)], *[(0, 1000)] * 80, (1500, 1600), (140, 150)]
    problem = MtwTsp.from_arrays(xy=xy, service=[0, *[5] * 83], time_windows=windows)

    def is_served(vacate):
        move = {"kind": "ruin-recreate", "vacate": vacate}
        config = {"problem": problem, "neighborhoods": [move], "search": {"kind": "anneal"}}
        config["pressure"] = {"kind": "constant", "cap": 1000}
        return heurkit.run(config, start=list(range(1, 83)), moves=3000).complete

    assert (is_served(0), is_served(0.5)) == (False, True)
