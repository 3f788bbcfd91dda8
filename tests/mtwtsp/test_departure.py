"""When the route leaves, which of two equal tours it takes, and what it advises."""

import math

import attrs
import numpy as np
import pytest

import heurkit
from heurkit._cli import main
from heurkit_mtwtsp import MtwTsp, RouteConstraint
from support import STOPS, write

EPOCH = 1_804_000_000


def on_a_line(*windows, shift=None, **settings):
    """Stops 10 apart, which only one order serves at the least cost, with a service of 5."""
    size = len(windows) + 1
    travel = [[10 if b == (a + 1) % size else 500 for b in range(size)] for a in range(size)]
    problem = MtwTsp.from_arrays(
        travel=travel, time_windows=[shift, *windows], service=5, **settings
    )
    return heurkit.solve(problem, moves=500)


@pytest.mark.parametrize(
    ("windows", "settings", "departure", "finish"),
    [
        ([(540, 600), (700, 800)], {}, 530, 715),
        ([(540, 600), (700, 800)], {"windows": "soft"}, 530, 715),
        ([(540, 600), (700, 800)], {"objective": "finish"}, 530, 715),
        ([(540, 600), (700, 800)], {"objective": "duration"}, 590, 715),
        ([(540, 600), (700, 800)], {"shift": (0, 900)}, 0, 715),
        ([(540, 600), (700, 800)], {"shift": (480, math.inf)}, 480, 715),
        ([None, (700, 800)], {}, 675, 715),
        ([None, (EPOCH, EPOCH + 9)], {}, EPOCH - 25, EPOCH + 15),
        ([(0, 300), (700, 800)], {}, 290, 715),
        ([(0, 5), (700, 800)], {"windows": "soft"}, 0, 715),
        ([(800, 900)], {"breaks": [{"window": (600, 700), "duration": 30}]}, 790, 815),
        # Leaving at 790 would fall within the break.
        ([(800, 900)], {"breaks": [{"window": (770, 780), "duration": 25}]}, 765, 815),
    ],
)
def test_with_no_shift_the_route_leaves_just_in_time(windows, settings, departure, finish):
    result = on_a_line(*windows, **settings)
    assert (result.solution["departure"], result.solution["finish"]) == (departure, finish)
    assert any("The shift has no start" in note for note in result.notes) == (
        "shift" not in settings
    )
    assert not result.warnings


def test_a_break_outside_the_route_lies_next_to_it():
    anytime, early = {"window": "always", "duration": 30}, {"window": (500, 600), "duration": 9}
    for breaks, starts in (([anytime], [815]), ([anytime, early], [570, 600])):
        solution = on_a_line((800, 900), breaks=breaks).solution
        assert [one["start"] for one in solution["breaks"]] == starts


def test_fractions_beside_unix_times_put_no_stop_into_its_next_window():
    legs = np.random.default_rng(1).uniform(1, 9, 301)
    travel = np.full((301, 301), 1e6)
    travel[range(301), [*range(1, 301), 0]] = legs
    windows = [None] * 299 + [
        [(EPOCH, EPOCH + 1), (EPOCH + 500, EPOCH + 501)],
        (EPOCH + 99, EPOCH + 100),
    ]
    problem = MtwTsp.from_arrays(travel=travel, time_windows=windows, objective="duration")
    solution = heurkit.solve(problem, moves=0, start=[*range(1, 301)]).solution
    assert solution["stops"][-2]["start"] == pytest.approx(EPOCH + 1, abs=1e-5)


@pytest.mark.parametrize(
    ("depot", "hours", "is_warned", "departure"),
    [
        ("", "before 12:00", True, 0),
        ("until 17:00", "before 12:00", True, 0),
        ("until 17:00", "09:00-12:00", False, 480),
        ("00:00-17:00", "09:00-12:00", False, 0),
        ("2027-03-02", "2027-03-02 09:00-12:00", False, 480),
        ("", "22:00-06:00", True, 0),
        ("07:00", "before 12:00", False, 420),
        ("", "", False, 0),
    ],
)
def test_a_table_that_fixes_no_time_is_warned_of_midnight(depot, hours, is_warned, departure):
    path = write("stops.csv", f"name,x,y,windows\nDepot,0,0,{depot}\nMill,3,4,{hours}\n")
    result = heurkit.solve(path, moves=10, settings={"problem.speed": 5})
    warned = [
        text
        for text in result.warnings
        if "starts at midnight" in text and "depot a window" in text
    ]
    assert (bool(warned), result.solution["departure"]) == (is_warned, departure)


@attrs.frozen
class Witness(RouteConstraint):
    """Its cost tells the times that it saw."""

    def score_route(self, route):
        nodes = [0, *route.stops(), route.end]
        return sum(
            route.arrival(n) + 2 * route.start(n) + 4 * route.departure(n) for n in nodes
        ), 0.0


@pytest.mark.parametrize("objective", ["travel", "duration"])
@pytest.mark.parametrize("breaks", [[], [{"window": "09:00-10:00", "duration": 20}]])
def test_a_constraint_sees_the_times_of_the_result(objective, breaks):
    problem = {"instance": write("s.csv", STOPS.read_text("utf-8").replace("08:00-17:00", ""))}
    problem |= {"objective": objective, "breaks": breaks}
    result = heurkit.run(
        {"problem": problem, "constraints": [Witness()], "engine": {"compile": False}}, moves=30
    )
    solution = result.solution
    visits = sum(
        one["arrival"] + 2 * one["start"] + 4 * one["departure"] for one in solution["stops"]
    )
    assert solution["departure"] > 400
    assert result.constraints[0]["cost"] == pytest.approx(
        visits + 7 * (solution["departure"] + solution["finish"])
    )


@pytest.mark.parametrize("rule", ["hard", "soft"])
@pytest.mark.parametrize("late", [1, 40])
def test_of_a_loop_and_its_reverse_the_one_that_ends_earlier_wins(rule, late):
    angles = np.linspace(0, 2 * math.pi, 41, endpoint=False)
    windows = [(0, 9000), *((1000, 9000) if node == late else None for node in range(1, 41))]
    xy = 50 * np.transpose([np.cos(angles), np.sin(angles)])
    problem = MtwTsp.from_arrays(xy=xy, time_windows=windows, windows=rule)
    for start in ([*range(1, 41)], [*range(40, 0, -1)]):
        solution = heurkit.solve(problem, moves=200, start=start).solution
        assert solution["tour"][-1] == late
        assert solution["finish"] == pytest.approx(1000 + 100 * math.sin(math.pi / 41))


@pytest.mark.parametrize(("objective", "is_advised"), [("travel", True), ("duration", False)])
def test_a_day_of_waiting_says_which_setting_would_shorten_it(objective, is_advised, capsys):
    assert (
        main(["solve", str(STOPS), "--set", f"problem.objective={objective}", "--out=r.json"]) == 0
    )
    assert capsys.readouterr().out.count("problem.objective=duration") == is_advised
    assert ("problem.objective=duration" in heurkit.Result.read("r.json").notes[-1]) == is_advised
