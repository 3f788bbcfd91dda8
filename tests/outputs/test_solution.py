"""Loads, distances, skills and unused vehicles in the result."""

import pytest

import heurkit_routing
from heurkit_routing import Instance, Roads, Stop, Vehicle
from plans import office_day, solved
from support import write
from tables import KM_PER_DEGREE


def test_a_route_has_its_loads_legs_and_skills():
    solution = solved(office_day()).solution
    cold, _ = solution["routes"]
    assert cold["load"] == {"delivery": [150, 3], "pickup": [20, 0], "peak": [150, 3]}
    assert [stop["on_board"] for stop in cold["stops"]] == [[50, 2], [20, 0]]
    legs = [*(stop["leg_distance"] for stop in cold["stops"]), cold["last_leg_distance"]]
    assert [*legs, cold["distance"]] == pytest.approx([10, 20, 30, 60])
    assert cold["skills"] == cold["stops"][0]["skills"] == ["chilled"]
    assert solution["unused_vehicles"] == ["Spare"]
    assert (solution["distance_unit"], solution["load_units"]) == ("km", ["kg", "pallets"])


def test_distances_come_from_the_roads_and_an_open_end_has_none():
    stops = [Stop(1, location=1, windows=(0, 1)), Stop(2, location=2), Stop(3, location=2)]
    van, times = Vehicle(1, Stop(0, location=0), end=None), [[0, 1, 9], [9, 0, 1], [9, 9, 0]]
    roads = Roads(times, distances=[[99, 3, 99], [99, 99, 4], [99, 99, 99]])
    tour = solved(Instance(stops, [van], roads=roads)).solution
    assert [stop["leg_distance"] for stop in tour["stops"]] == [3, 4, 0]
    assert (tour["distance"], tour["distance_unit"]) == (7, None)
    assert "distance" not in solved(Instance(stops, [van], roads=Roads(times))).solution


@pytest.mark.parametrize(
    ("there", "here", "distance", "unit"),
    [
        ({"x": 3, "y": 4}, {"x": 0, "y": 0}, 10, "miles"),
        ({"lat": 1, "lon": 0}, {"lat": 0, "lon": 0}, 2 * KM_PER_DEGREE, "km"),
    ],
)
def test_the_stated_unit_names_all_but_straight_lines_on_the_globe(there, here, distance, unit):
    instance = Instance([Stop(1, **there)], [Vehicle(1, Stop(0, **here))], distance_unit="miles")
    tour = solved(instance).solution
    assert (tour["distance"], tour["distance_unit"]) == (pytest.approx(distance), unit)


def test_vroom_s_distances_are_meters():
    request = {"vehicles": [{"id": 1, "start": [0, 0]}], "jobs": [{"id": 1, "location": [1, 0]}]}
    tour = solved(write("day.json", request)).solution
    assert (tour["distance"], tour["distance_unit"]) == (pytest.approx(1000 * KM_PER_DEGREE), "m")


def test_times_are_not_shown_as_distances_when_a_setting_gives_the_vehicles():
    instance = heurkit_routing.read(write("day.txt", "2\n0 7\n7 0\n0 99\n0 99"), vehicles=1)
    assert "distance" not in solved(instance).solution
