import math

import numpy as np
import pytest

import heurkit
from heurkit_mtwtsp import MtwTsp
from support import ALL_MOVES, RULES, STOPS, brute_force, random_day, score, write


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("seed", range(14))
def test_solve_reaches_the_brute_force_optimum(rule, seed):
    day = random_day(
        seed, size=[8, 0, 1, 2, 3, 4, 5, 6, 7][seed % 9], metric=seed % 2, slack=0.6 + seed / 12
    )
    result = heurkit.solve(write("day.json", day), settings={"problem.windows": rule})
    assert (result.penalty, result.cost) == pytest.approx(brute_force(day, rule), abs=1e-6)
    assert (result.penalty, result.cost) == pytest.approx(
        score(day, result.solution["tour"], rule), abs=1e-6
    )


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("seed", range(3))
def test_compressed_annealing_with_block_moves_reaches_it_too(rule, seed):
    day = random_day(100 + seed, size=7)
    tables = {
        "problem": {"instance": write("day.json", day), "windows": rule},
        "neighborhoods": [*ALL_MOVES[:3], ALL_MOVES[3] | {"weight": 0}],
        "temperature": {"kind": "geometric", "rate": 0.95},
        "pressure": {"kind": "exponential", "rate": 0.06, "ratio": 0.75},
        "search": {"kind": "anneal", "moves_per_step": 3000},
        "stop": {"idle_steps": 75},
    }
    result = heurkit.run(tables)
    assert (result.penalty, result.cost) == pytest.approx(brute_force(day, rule))


def planted(size, seed):
    """A tight day with three narrow windows a stop, around a tour that is on time."""
    rng = np.random.default_rng(seed)
    xy = rng.uniform(0, 100, (size + 1, 2))
    arrivals = np.cumsum(np.hypot(*np.diff(xy, axis=0).T))
    width = arrivals[-1] / 40
    opens = np.c_[arrivals - rng.uniform(0, width, size), rng.uniform(0, arrivals[-1], (size, 2))]
    windows = [[(max(a, 0), a + width) for a in row] for row in opens]
    return {"xy": xy, "time_windows": [None, *windows]}


@pytest.mark.parametrize("rule", ["hard", "soft"])
def test_a_tight_day_is_served_on_time_whatever_the_workers(rule):
    problem = MtwTsp.from_arrays(**planted(120, 1), windows=rule)
    one, two = (heurkit.solve(problem, moves=40_000, workers=n) for n in (1, 2))
    assert one.feasible
    assert one.solution == two.solution


def test_units_do_not_matter():
    day = planted(40, 2)
    scaled = {
        "xy": day["xy"] * 1024,
        "time_windows": [None, *np.multiply(day["time_windows"][1:], 1024)],
    }
    small, large = (heurkit.solve(MtwTsp.from_arrays(**one), moves=3000) for one in (day, scaled))
    assert large.solution["tour"] == small.solution["tour"]


def test_a_result_is_never_worse_than_its_start_and_says_what_it_saved():
    good = heurkit.solve(STOPS)
    good.write("good.json")
    hot = {"temperature.start": math.inf}
    again = heurkit.solve(STOPS, start="good.json", moves=50, seed=9, settings=hot)
    assert (again.cost, again.start["saved"]) == (good.cost, 0)
    square = MtwTsp.from_arrays(xy=[(0, 0), (0, 3), (4, 3), (4, 0)])
    assert heurkit.solve(square, start=[2, 1, 3]).start == {
        "cost": 18,
        "penalty": 0,
        "feasible": True,
        "saved": 4,
    }


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize(
    "text", ["Library\nBike shop\nBakery\n", "Depot, Library, Bike shop, Clinic", '["Hotel"]', ""]
)
def test_a_start_may_be_late_or_incomplete(rule, text):
    result = heurkit.solve(
        STOPS, start=write("start.txt", text), moves=2000, settings={"problem.windows": rule}
    )
    assert len(result.solution["tour"]) == 12


@pytest.mark.parametrize(
    ("text", "cause"), [("Hotel, Castle", "no stop 'Castle'"), ("Hotel\nHotel", "more than once")]
)
def test_a_wrong_start_is_refused(text, cause):
    with pytest.raises(heurkit.InputError, match=f"start.txt: .*{cause}"):
        heurkit.solve(STOPS, start=write("start.txt", text))


def test_each_stop_left_out_has_its_reason_and_proofs_are_told_from_guesses():
    travel = np.full((7, 7), 20.0)
    travel[:, 3] = math.inf
    windows = [(0, 100), (0, 5), (90, 99), None, (20, 20), (20, 20), None]
    result = heurkit.solve(MtwTsp.from_arrays(travel=travel, time_windows=windows))
    *proved, guess = result.solution["left_out"]
    assert [(entry["id"], entry["reason"]) for entry in proved] == [
        (1, "closes at 5, and cannot be reached before 20"),
        (
            2,
            "cannot be started before 90, so the route could not finish before 110; "
            "the shift ends at 100",
        ),
        (3, "no road leads to it"),
    ]
    assert guess["id"] in (4, 5)
    assert guess["reason"].startswith("no place was found")
    assert (guess["proved"], result.penalty, result.complete) == (False, 4, False)


def test_stops_that_can_be_reached_only_by_way_of_each_other():
    """The only roads make one ring, so no stop can be served alone."""
    travel = np.full((6, 6), math.inf)
    ring = [0, 3, 1, 5, 2, 4]
    travel[ring, np.roll(ring, -1)] = 1
    for rule in RULES:
        assert (
            heurkit.solve(MtwTsp.from_arrays(travel=travel, windows=rule)).solution["tour"]
            == ring[1:]
        )


def test_soft_windows_never_drive_a_missing_road():
    problem = MtwTsp.from_arrays(travel=[[0, math.inf], [1, 0]], windows="soft")
    with pytest.raises(heurkit.InputError, match="missing road from 0 to 1"):
        heurkit.solve(problem)


def test_the_latest_departure_may_use_later_windows():
    windows = [(0, 200), [(10, 20), (50, 60)], (0, 90)]
    problem = MtwTsp.from_arrays(
        travel=[[0, 10, 99], [99, 0, 30], [10, 99, 0]], time_windows=windows, service=5
    )
    solution = heurkit.solve(problem).solution
    # Stop 2 closes at 90, so stop 1 must be started by 55, and the depot left by 45.
    assert (solution["latest_departure"], solution["finish"]) == (45, 60)


def test_a_service_longer_than_its_window_cannot_end_within_it():
    day = {"xy": [(0, 0), (1, 0), (2, 0)], "service": 10, "within_window": "service"}
    day["time_windows"] = [None, (50, 55), [(0, 5), (20, 30)]]
    hard = heurkit.solve(MtwTsp.from_arrays(**day)).solution
    assert [(stop["id"], stop["start"], stop["window"]) for stop in hard["stops"]] == [
        (2, 20, [20, 30])
    ]
    assert hard["left_out"][0]["reason"] == "its service is longer than each of its windows"
    assert heurkit.solve(MtwTsp.from_arrays(**day, windows="soft")).penalty == 5


SQUARE = [(0, 0), (0, 1), (1, 1), (1, 0)]


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize(
    ("arrays", "settings", "cost"),
    [
        ({"xy": [(5, 5)] * 30}, {}, 0),
        ({"xy": SQUARE, "end": None}, {}, 3),
        ({"xy": SQUARE, "end": 3}, {}, 3),
        ({"xy": SQUARE}, {"temperature.start": 0}, 4),
        ({"xy": SQUARE}, {"temperature.start": math.inf}, 4),
        ({"xy": SQUARE}, {"pressure": {"kind": "constant", "cap": 0}}, 4),
        (
            {"xy": [(5, 5)] * 4},
            {"temperature": {"kind": "geometric"}, "pressure": {"kind": "exponential"}},
            0,
        ),
        ({"xy": SQUARE, "time_windows": [(1e9, 1e9 + 4)] * 4}, {}, 4),
        ({"xy": np.multiply(SQUARE, 1e9)}, {}, 4e9),
    ],
)
def test_degenerate_runs(rule, arrays, settings, cost):
    result = heurkit.solve(
        MtwTsp.from_arrays(**arrays, windows=rule), moves=2000, settings=settings
    )
    assert (result.cost, result.feasible) == (cost, True)


@pytest.mark.parametrize(
    ("arrays", "message"),
    [
        ({}, "give travel, xy or latlon"),
        ({"travel": [[0, 1], [1]]}, "travel: must be numbers"),
        (
            {"travel": [[0, -1], [math.nan, 0]]},
            r"(?s)2 faults.*-1.0 is negative.*nan is not a number",
        ),
        ({"xy": SQUARE, "service": [1, 2]}, "service: has 2 entries, but there are 4"),
        ({"latlon": [(95, 0)]}, "latitude must lie from -90 to 90"),
        ({"xy": SQUARE, "ids": ["a", "b", "c", "a"]}, "an id is repeated"),
        (
            {"xy": SQUARE, "time_windows": [None, (9, 3), None, None]},
            "closes at 3, before it opens",
        ),
    ],
)
def test_bad_arrays_are_refused(arrays, message):
    with pytest.raises(heurkit.InputError, match=message):
        MtwTsp.from_arrays(**arrays)


@pytest.mark.parametrize("count", [1, 2, 3])
def test_generated_instances_are_of_the_papers_kind(count):
    instance = MtwTsp(generate={"stops": 50, "windows": count}).prepare().graph.instance
    assert instance.vehicles[0].start.point == (30, 30)
    for stop in instance.stops:
        assert all(10 <= coordinate <= 50 for coordinate in stop.point)
        assert len(stop.windows) == count
        assert 0 <= stop.windows[0][0] < stop.windows[-1][1] <= 12
        assert sum(closes - opens for opens, closes in stop.windows) <= 6
