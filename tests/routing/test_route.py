"""The public view of a tour, against the result's own itinerary and plain arithmetic."""

import itertools
import math

import numpy as np
import pytest

import heurkit
from heurkit._interfaces.component import prepared
from heurkit_mtwtsp import MtwTsp
from support import RULES, random_day, write


def loaded(problem, seed=0):
    problem = prepared(problem, {})
    tour = problem.solution(values := problem.start(heurkit.Random(seed)))
    tour.load(values)
    return problem, tour


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("seed", range(3))
def test_it_gives_the_input_s_numbers_and_the_itinerary_s_times(rule, seed):
    day = random_day(seed, size=9, slack=1.5)
    shift = day["vehicles"][0]["time_window"]
    shift[0] = 17
    problem, tour = loaded(MtwTsp(instance=write("day.json", day), windows=rule), seed)
    route, matrix = tour.route, day["matrices"]["car"]["durations"]
    for node, job in enumerate(day["jobs"], 1):
        assert route.windows(node).tolist() == job["time_windows"]
        assert (route.service(node), route.node(job["id"])) == (job["service"], node)
        assert route.travel(0, node) == route.cost(0, node) == matrix[0][node]
        assert route.travel(node, route.end) == matrix[node][0]
    assert route.windows(0).tolist() == route.windows(route.end).tolist() == [shift]
    described = problem.describe(tour.values)
    assert route.stops().tolist() == described["tour"] != []
    for visit in described["stops"]:
        times = [getattr(route, name)(visit["id"]) for name in ("arrival", "start", "departure")]
        assert times == [visit["arrival"], visit["start"], visit["departure"]]
    assert (route.departure(0), route.arrival(route.end)) == (17, described["finish"])
    for entry in described["left_out"]:
        assert not route.serves(entry["id"])
        with pytest.raises(ValueError, match="not served has no times"):
            route.arrival(entry["id"])


def test_it_follows_edits_and_orders_visits_that_take_no_time():
    _, tour = loaded(MtwTsp.from_arrays(xy=[[0, 0], *[[1, 0]] * 3, *[[0, 0]] * 2]))
    first, second, *rest = tour.route.stops().tolist()
    tour.remove(first, second)
    tour.insert(first, rest[-1])
    order = [0, *rest, first, tour.end]
    for one, other in itertools.product(range(tour.end + 1), repeat=2):
        is_earlier = {one, other} <= set(order) and order.index(one) < order.index(other)
        assert tour.route.precedes(one, other) == is_earlier
    legs = [tour.route.travel(*leg) for leg in itertools.pairwise(order[:-1])]
    assert tour.route.arrival(first) == sum(legs)


def test_before_a_tour_is_loaded_it_says_that_it_has_no_times():
    problem = prepared(MtwTsp(generate={"stops": 3}), {})
    with pytest.raises(ValueError, match="in prepare, the route has no order"):
        problem.solution(problem.start(heurkit.Random(0))).route.arrival(4)


def test_nothing_that_it_gives_can_be_written_to():
    _, tour = loaded(MtwTsp(generate={"stops": 3}, windows="soft"))
    for array in (tour.route.stops(), tour.route.windows(1)):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0


TABLE = """\
name;x;y;window;Zone;Fee;Memo
Mill;1;2;08:00-09:00;;1,5;a
Depot;0;0;;yard;;b
Mill;1;2;11:00-12:00;North;;c
Farm;3;4;;n/a;1.200,25;d
"""


def test_a_table_s_columns_go_by_node_and_its_numbers_by_its_own_marks():
    route = loaded(MtwTsp(instance=write("t.csv", TABLE), speed=60, end_at="anywhere"))[1].route
    assert route.ids == ["Depot", "Mill", "Farm", "end"]
    assert route.column("zone") == ["yard", "North", "", ""]
    assert route.numbers("Fee", blank=-1).tolist() == [-1, 1.5, 1200.25, -1]
    assert route.windows(1).tolist() == [[480, 540], [660, 720]]
    assert route.windows(2).tolist() == [[-math.inf, math.inf]]


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda route: route.column("Zones"), "no column 'Zones'; did you mean 'Zone'"),
        (lambda route: route.numbers("Memo"), "'Memo', at 'Depot': 'b' is not a number"),
        (lambda route: route.node("mil"), "no stop 'mil'; did you mean 'Mill'"),
        (lambda route: route.node("Depot"), "start or the end of the route"),
    ],
)
def test_what_the_table_lacks_is_named(ask, message):
    with pytest.raises(heurkit.InputError, match=message):
        ask(loaded(MtwTsp(instance=write("t.csv", TABLE), speed=60))[1].route)


def test_arrays_take_extra_columns():
    xy, extra = (
        [[0, 0], [1, 1], [2, 2]],
        {"Fee": np.array([np.nan, 2.5, 4]), "Zone": ["a", None, 7]},
    )
    route = loaded(MtwTsp.from_arrays(xy=xy, extra=extra, end=1))[1].route
    assert (route.numbers("Fee").tolist(), route.column("Zone")) == ([0, 4, 2.5], ["a", "7", ""])
    with pytest.raises(heurkit.InputError, match=r"extra\['Fee'\]: has 1 entries"):
        MtwTsp.from_arrays(xy=xy, extra={"Fee": [1]})
    with pytest.raises(heurkit.InputError, match="extra: must map titles to lists"):
        MtwTsp.from_arrays(xy=xy, extra=[1, 2, 3])
