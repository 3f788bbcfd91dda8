"""Fleets of unlike vehicles, overfull days and long lists of vehicles, with plans known by hand."""

import math

import numpy as np
import pytest

import heurkit
from heurkit._interfaces.component import prepared
from heurkit_mtwtsp import MtwTsp, MtwVrp
from heurkit_routing import Fleet, Instance, Stop, Vehicle
from heurkit_routing._evaluation.priority_levels import FleetPriorityLevels

DEPOT = Stop("depot", x=0, y=0)


def town(count, x, first=1, **attributes):
    return [Stop(id, x=x, y=0, demand=[1], **attributes) for id in range(first, first + count)]


def vehicles(*kinds):
    """Each kind is a count and the attributes. The ids count from 1."""
    listed = [attributes for count, attributes in kinds for _ in range(count)]
    return [Vehicle(id, DEPOT, **attributes) for id, attributes in enumerate(listed, 1)]


def solved(stops, fleet, moves=20_000, **options):
    problem = MtwVrp(instance=Instance(stops, fleet))
    return heurkit.run({"problem": problem}, moves=moves, workers=1, **options)


def in_routes_of(size, count):
    return [list(range(first, first + size)) for first in range(1, size * count, size)]


WITHOUT_SWAP = {"neighborhoods.vehicle-swap.weight": 0, "neighborhoods.empty-route.until": 0}


def test_three_full_vans_merge_on_a_truck_that_no_two_would_pay_for():
    fleet = vehicles((3, {"capacity": [10]}), (1, {"capacity": [30], "rate": 2.5}))
    options = {"start": in_routes_of(10, 3), "settings": {"temperature.start": 1.0}}
    assert solved(town(30, 100), fleet, **options).cost == 2.5 * 200
    options["settings"] |= WITHOUT_SWAP
    assert solved(town(30, 100), fleet, **options).cost == 3 * 200


def test_many_vans_merge_on_a_truck_that_pays_only_when_it_is_full():
    fleet = vehicles((10, {"capacity": [1]}), (1, {"capacity": [10], "rate": 9.5}))
    result = solved(town(10, 100), fleet, start=in_routes_of(1, 10))
    assert result.cost == 9.5 * 200


def test_a_full_truck_is_split_among_vans_although_the_first_van_saves_nothing():
    fleet = vehicles((1, {"capacity": [40], "fixed_cost": 900}), (5, {"capacity": [10]}))
    options = {"start": in_routes_of(40, 1), "settings": {"temperature.start": 1.0}}
    assert solved(town(40, 100), fleet, **options).cost == 4 * 200
    options["settings"] |= WITHOUT_SWAP
    assert solved(town(40, 100), fleet, **options).cost == 900 + 200


def test_the_largest_vehicle_starts_with_the_far_town():
    fleet = vehicles((2, {"capacity": [5]}), (1, {"capacity": [10]}))
    assert solved([*town(10, 1), *town(10, 100, first=11)], fleet, moves=0).cost == 200 + 2 * 2


def crowded_day(seed):
    """Each van has time for just the four stops that were planted for it. 36 others compete."""
    rng, stops, fleet = np.random.default_rng(seed), [], []
    for van in range(6):
        here, clock = (0, 0), 0.0
        for x, y in rng.uniform(-20, 20, (4, 2)):
            clock += math.dist(here, here := (x, y))
            own = {"windows": [(clock - 1, clock + 1)], "service": 30, "priority": 5}
            stops.append(Stop(len(stops), x=x, y=y, skills=[str(van % 3)], **own))
            clock += 30
        shift = 0, clock + math.hypot(*here) + 1
        fleet.append(Vehicle(van, DEPOT, shift=shift, skills=[str(van % 3)]))
    for x, y in rng.uniform(-5, 5, (36, 2)):
        stops.append(Stop(len(stops), x=x, y=y, service=15))
    return stops[::-1], fleet


@pytest.mark.parametrize("seed", range(4))
def test_an_overfull_day_leaves_out_no_priority_that_fits(seed):
    result = solved(*crowded_day(seed), moves=40_000)
    left_out = {stop["id"] for stop in result.solution["left_out"]}
    assert left_out and min(left_out) >= 24


def test_of_equal_loads_the_most_important_are_served_wherever_they_are():
    places = np.random.default_rng(0).uniform(-100, 100, (200, 2))
    stops = [Stop(n, x=x, y=y, demand=[1], priority=n) for n, (x, y) in enumerate(places)]
    result = solved(stops, vehicles((10, {"capacity": [10]})), moves=100_000)
    assert {stop["id"] for stop in result.solution["left_out"]} == set(range(100))


def test_the_level_is_that_of_a_displaced_stop_and_falls_with_the_budget():
    levels = FleetPriorityLevels(np.array([0, 900, 100, 100, 10, 1.0]), stop_count=100)
    scales = []
    for left_out, spent in [([1], 0), *(([1, 2, 3, 4, 5], one) for one in (0, 0.5, 0.7))]:
        levels.adapt(np.array(left_out), spent)
        scales.append(levels.scale)
    # Stop 1 was never served. The ranks are 1, 2.25 and 4.43.
    assert scales == pytest.approx([1, 0.3 / 100, 0.3 / 10, 1])
    assert levels.displaced == 4 and levels.heat == pytest.approx(1 + 9 * 0.04)


def test_a_stop_that_fits_nowhere_does_not_drive_out_the_less_important_ones():
    stops = [*town(30, 100), Stop(31, x=1, y=0, skills=["crane"], priority=100)]
    result = solved(stops, vehicles((3, {"capacity": [10]})))
    assert {step["penalty"] for step in result.trace} == {result.penalty}
    assert [stop["id"] for stop in result.solution["left_out"]] == [31]


MANY = vehicles((2500, {"capacity": [2]}), (2500, {"capacity": [6], "fixed_cost": 10}))


def test_the_search_of_a_long_list_has_as_many_of_each_kind_as_there_are_stops():
    problem = prepared(MtwVrp(instance=Instance(town(7, 100), MANY)), {})
    assert problem.solution(problem.start(heurkit.Random(0))).count_routes() == 2 * 7
    result = solved(town(7, 100), MANY)
    assert result.cost == 2 * 200 + 10
    assert [route["vehicle"] for route in result.solution["routes"]] == [1, 2501]
    assert result.solution["unused_vehicles"] == sorted(set(range(2, 5001)) - {2501})


def test_a_start_may_name_any_vehicle_of_a_long_list():
    start = [[] for _ in MANY]
    start[2000], start[4999] = [1, 2], [3, 4, 5]
    routes = solved(town(5, 100), MANY, moves=0, start=start).solution["routes"]
    assert [(one["vehicle"], one["tour"]) for one in routes] == [(1, [1, 2]), (2501, [3, 4, 5])]


def test_too_many_kinds_are_refused():
    fleet = vehicles(*((1, {"capacity": [size]}) for size in range(1, 2002)))
    with pytest.raises(heurkit.InputError, match=r"2,001 kinds.* limit of 2,000"):
        solved(town(2, 1), fleet)


def test_the_fleet_view_follows_the_staged_edits():
    fleet = vehicles((3, {"capacity": [2]}), (2, {"capacity": [1], "skills": ["crane"]}))
    stops = [*town(2, 1), Stop(3, x=1, y=0, demand=[1], skills=["crane"])]
    problem = prepared(MtwVrp(instance=Instance(stops, fleet)), {})
    tour = problem.solution(values := problem.parse([[1, 2]]))
    tour.load(values)
    view = Fleet(tour)
    assert (view.stop_count, view.type_count, view.capacities.tolist()) == (3, 2, [2, 2, 2, 1, 1])
    assert [view.vehicle_of(stop) for stop in (1, 2, 3)] == [0, 0, -1]
    assert [view.may_serve(vehicle, 3) for vehicle in (0, 3)] == [False, True]
    assert view.may_serve(0, 1) and view.spares().tolist() == [1, 3]
    assert [view.next_spare(vehicle) for vehicle in range(5)] == [-1, 2, -1, 4, -1]
    tour.insert(3, tour.route_of(3).ends()[0])
    assert view.vehicle_of(3) == 3 and view.spares().tolist() == [1, 4]
    with pytest.raises(IndexError, match="count from 0"):
        view.may_serve(-1, 1)


@pytest.mark.parametrize(
    ("move", "message"),
    [
        ({"kind": "ejection"}, "neighborhood 'ejection': it works on a fleet"),
        ({"kind": "ejection", "repair": {"kind": "swap"}}, 'as in . kind = "ruin-recreate"'),
    ],
)
def test_a_misused_move_is_refused_with_its_cause(move, message):
    problem = MtwTsp.from_arrays(xy=[(0, 0), (1, 1)])
    with pytest.raises(heurkit.InputError, match=message):
        heurkit.run({"problem": problem, "neighborhoods": [move]})
